"""The review site in a spec."""

from sapflow.spec.options import Options


class Review(Options):
    """What the review site holds."""

    subjects: bool = True
    """Whether it holds anything about single subjects: profiles, the subjects behind a number, listings, and their
    findings. Without them, `sapflow explain` gives only filters and unrounded values."""
