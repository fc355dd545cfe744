"""Compare datasets, printed tables and whole deliveries with a second programmer's."""
