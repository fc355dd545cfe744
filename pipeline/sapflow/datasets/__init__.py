"""Read, check and write datasets, and evaluate expressions on them."""
