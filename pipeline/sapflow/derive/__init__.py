"""Derivations, one clinical concept to a file: columns in, columns out, and no I/O."""
