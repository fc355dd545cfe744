"""The design of a sequential, multiple assignment, randomized trial (SMART), and its outputs."""
