"""The one place where a number is rounded."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

SIGNIFICANT_DIGITS = 13
"""Digits past these are floating-point noise: a mean computed as 42.649999999999991 is the tie 42.65."""
_CONTEXT = Context(prec=400, rounding=ROUND_HALF_UP)


def round_half_away(value: float, digits: int = 0) -> Decimal:
    """Round a finite number with ties away from zero, as SAS does. Zero has no sign."""
    needed = digits + 4 + (math.floor(math.log10(abs(value))) if value else 0)
    exact = Decimal(f"{value:.{SIGNIFICANT_DIGITS}g}" if needed <= SIGNIFICANT_DIGITS else repr(float(value)))
    rounded = exact.quantize(Decimal(1).scaleb(-digits), context=_CONTEXT)
    return rounded if rounded else rounded.copy_abs()


@lru_cache(maxsize=2**16)
def fixed(value: float, digits: int = 0) -> str:
    """A number with exactly these decimal places, or NE if it is not estimable."""
    return f"{round_half_away(value, digits):f}" if math.isfinite(value) else "NE"
