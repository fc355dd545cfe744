"""The built-in kinds of output and design. Each file names its own, as a plugin does."""

from sapflow import analyses
from sapflow.spec.options import kinds_in

OUTPUTS = kinds_in(analyses, "OUTPUTS")
DESIGNS = kinds_in(analyses, "DESIGNS")
"""The function of a design takes its options and the conventions, and gives the sections of its planning figures."""
