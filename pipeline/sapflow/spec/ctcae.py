"""Grading criteria as data: the built-in ones in ctcae.yaml, and a study's own in the same form."""

import re
from functools import cache
from pathlib import Path
from typing import Annotated, Literal, get_args

from pydantic import Field

from sapflow.spec.document import read_document
from sapflow.spec.options import Many, Options, Positive
from sapflow.spec.where import Expression

Version = Literal["4.03", "5.0", "6.0"]


class Criterion(Options):
    """The grades of a term. Conditions may use AVAL, LLN, ULN, BASE, BNRIND, SYMPTOMS and FASTING."""

    term: Many[str]
    """The CTCAE term, in any letter case."""
    grades: dict[Annotated[int, Field(ge=1, le=5)], Expression] = Field(min_length=1)
    """Each grade, and the condition for at least that grade."""
    unit: Many[str] = []
    """The unit of the thresholds. Without one they are ratios, and any unit will do."""
    versions: Many[Version] = list(get_args(Version))
    """The versions that it holds for."""
    when: Expression | None = None
    """The records that it holds for."""


class Criteria(Options):
    units: dict[str, dict[str, Positive]]
    criteria: list[Criterion]

    def factor(self, recorded: str, wanted: list[str]) -> float | None:
        """What turns a value in the recorded unit into one of the wanted units; None if nothing is known to."""
        factors = {plain_unit(unit): 1.0 for unit in wanted}
        for unit, others in self.units.items():
            if plain_unit(unit) in factors:
                factors |= {plain_unit(other): factor for other, factor in others.items()}
        return factors.get(plain_unit(recorded)) if wanted else 1.0


def plain_unit(unit: str) -> str:
    """One spelling for "x10E9/L", "10*9/l" and "10⁹/L". G/L, in capitals, is 10^9/L to some and g/L to others."""
    if unit.strip() == "G/L":
        return unit
    unit = unit.lower().translate(str.maketrans("µμ³⁶⁹", "uu369", " "))
    return (
        re.sub(r"^[x×*]?10(?:\^|\*\*?|e)?(\d)", r"10^\1", unit)
        .replace("mm^3", "mm3")
        .replace("mcl", "ul")
        .replace("iu/", "u/")
    )


@cache
def built_in() -> Criteria:
    return Criteria.model_validate(read_document(Path(__file__).with_suffix(".yaml"))[0])
