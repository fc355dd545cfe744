"""What lets a reviewer check a run: consistency checks, the subjects behind numbers, and subjects' profiles."""
