"""Snapshots, data cuts and blinding in a spec."""

from sapflow.spec.options import Options


class Snapshot(Options):
    """A named look at the data."""


class CutRule(Options):
    """How one dataset is cut."""


class Blinding(Options):
    """What an open report hides."""
