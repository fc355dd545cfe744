"""The kinds of design, and the outputs that plan and monitor them."""
