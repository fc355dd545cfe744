"""The rules of RECIST 1.1 for one time point (Eisenhauer et al., Eur J Cancer 2009;45:228-247). Sizes are in mm."""

import math
from collections.abc import Collection, Iterable, Mapping
from typing import Literal, NamedTuple

from sapflow.stats.rounding import fixed

NORMAL_NODE_BELOW = 10
MEASURABLE_FROM = {False: 10, True: 15}
"""At baseline, by whether the lesion is a node."""
MOST_TARGETS, MOST_PER_ORGAN = 5, 2
PARTIAL_RESPONSE_PERCENT = 30
PROGRESSION_PERCENT, PROGRESSION_MM = 20, 5

State = Literal["ABSENT", "PRESENT", "EQUIVOCAL", "UNEQUIVOCAL", "TOO SMALL", "NOT EVALUABLE"]


class Verdict(NamedTuple):
    response: str
    """Empty for a kind of lesion that the subject does not have."""
    reason: str


class Targets(NamedTuple):
    """The target lesions at one time point."""

    total: float
    """The sum of those that were measured; NaN if none was."""
    unmeasured: list[str]
    remaining: list[str]
    """Those that were measured and have not resolved."""


def resolved(diameter: float, nodal: bool) -> bool:
    """A node has resolved when its short axis is under 10 mm, and any other lesion when it has gone."""
    return diameter < NORMAL_NODE_BELOW if nodal else diameter == 0


def _at_least(value: float, limit: float) -> bool:
    return round(value - limit, 8) >= 0  # 70% of 60 is 42, whatever binary fractions make of it


def target_response(targets: Targets, baseline: float, nadir: float) -> Verdict:
    """Nodes of normal size are CR whatever their sum. An incomplete sum can show progression, but nothing else."""
    total = targets.total
    if not targets.unmeasured and not targets.remaining:
        return Verdict("CR", "all targets resolved")
    rise = total - nadir
    if targets.remaining and _at_least(rise, PROGRESSION_MM) and _at_least(100 * rise, PROGRESSION_PERCENT * nadir):
        percent = f" ({fixed(100 * rise / nadir, 1)}%)" if nadir else ""
        which = "incomplete sum" if targets.unmeasured else "sum"
        return Verdict("PD", f"{which} {round(rise, 6):g} mm{percent} above nadir")
    if targets.unmeasured:
        return Verdict("NE", f"{names(targets.unmeasured)} not measured")
    if not baseline > 0:
        return Verdict("NE", "no baseline sum")
    shrunk = _at_least(100 * (baseline - total), PARTIAL_RESPONSE_PERCENT * baseline)
    return Verdict("PR" if shrunk else "SD", f"sum {fixed(100 * (total - baseline) / baseline, 1)}% from baseline")


def non_target_response(states: Mapping[str, State], unassessed: list[str]) -> Verdict:
    """Equivocal progression is no progression."""
    if progressed := [lesion for lesion, state in states.items() if state == "UNEQUIVOCAL"]:
        return Verdict("PD", f"unequivocal progression of {names(progressed)}")
    if unassessed:
        return Verdict("NE", f"{names(unassessed)} not assessed")
    if all(state == "ABSENT" for state in states.values()):
        return Verdict("CR", "all non-targets absent")
    return Verdict("NON-CR/NON-PD", "non-targets persist")


def overall_response(target: str, non_target: str, new_lesion: bool) -> str:
    """Tables 1 and 2 of the guideline. Without any lesion at baseline there is no evidence of disease."""
    if new_lesion or "PD" in (target, non_target):
        return "PD"
    if not target:
        return non_target or "NED"
    return "PR" if target == "CR" and non_target not in ("CR", "") else target


def parts(lesion: str, known: Collection[str]) -> list[str]:
    """The lesions that merged into this one, which SDTM names as in T02/T03; or else the lesion itself."""
    pieces = lesion.split("/")
    return pieces if all(piece in known or parent(piece, known) for piece in pieces) else [lesion]


def parent(lesion: str, known: Collection[str]) -> str:
    """The lesion of which this is a fragment, which SDTM names as in T04.1; empty if it is none."""
    whole = lesion.rpartition(".")[0]
    return whole if whole and (whole in known or parent(whole, known)) else ""


def unaccounted(lesion: str, assessed: Collection[str], fragments: Mapping[str, list[str]]) -> list[str]:
    """What is missing of a lesion. One that has split needs all its fragments, unless it is assessed whole again."""
    missing = [name for fragment in fragments.get(lesion, []) for name in unaccounted(fragment, assessed, fragments)]
    if any(name.startswith(f"{lesion}.") for name in assessed):
        return missing
    return [] if lesion in assessed else [lesion]


def total_of(diameters: Collection[float]) -> float:
    return round(math.fsum(diameters), 10) if diameters else math.nan


def names(lesions: Iterable[str]) -> str:
    """A list that is short enough for a reason in a derived dataset."""
    first, *others = lesions
    return f"{first} and {len(others)} more" if len(others) > 2 else ", ".join([first, *others])
