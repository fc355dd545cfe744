"""Analyses, one kind of output to a file: derived data in, results and their arrangement out."""
