"""Quality control: compare, verify, diff and explain."""
