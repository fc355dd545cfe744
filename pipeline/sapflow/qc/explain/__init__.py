"""Explain a number or a subject, from a run folder alone."""
