"""The review site in a spec."""

from sapflow.spec.options import Options


class Review(Options):
    """What the review site holds."""
