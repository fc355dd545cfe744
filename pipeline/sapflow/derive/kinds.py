"""The built-in kinds of variable and endpoint. Each file names its own, as a plugin does."""

from sapflow import derive
from sapflow.spec.options import kinds_in

VARIABLES = kinds_in(derive, "VARIABLES")
ENDPOINTS = kinds_in(derive, "ENDPOINTS")
