"""The estimands of a spec."""

from sapflow.spec.options import Options


class Estimand(Options):
    """What a comparison estimates."""
