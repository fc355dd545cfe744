"""Statistics of a sequential, multiple assignment, randomized trial (SMART) with two stages."""
