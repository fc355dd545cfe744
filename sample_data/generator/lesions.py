"""Lesion records, as in SDTM's TU and TR, that give the time-point responses that are asked for."""

from collections.abc import Sequence
from datetime import date

from sample_data.generator.tables import Dice, Tables

_ORGANS = ("LIVER", "LUNG", "LYMPH NODE", "ADRENAL GLAND", "PERITONEUM")


def add_lesions(
    tables: Tables,
    subject: str,
    baseline: date,
    responses: Sequence[tuple[str, date, str]],
    evaluator: str = "INVESTIGATOR",
    measurable: bool = True,
    disagreement: float = 0.04,
) -> None:
    """Add one evaluator's lesions to `tu` and `tr`, from the (visit, date, response) of each time point.

    With the chance `disagreement`, a last SD is given the sizes of a PR. A course that no lesions can give, such as
    PR after CR, disagrees too. NON-CR/NON-PD needs `measurable` to be false.
    """
    dice = Dice(f"lesions {subject} {evaluator}")
    organs = dice.sample(_ORGANS, dice.randint(1, 3)) if measurable else []
    first = {f"T{n:02}": dice.randint(24, 60) for n in range(1, len(organs) + 1)}
    nodes = {name for name, organ in zip(first, organs, strict=True) if organ == "LYMPH NODE"}
    has_non_target = not measurable or dice.chance(0.6)

    def identify(name: str, role: str, organ: str, visit: str, day: date) -> None:
        tables.add(
            "tu", subject, "TUSEQ", TULNKID=name, TUSTRESC=role, TULOC=organ, TUEVAL=evaluator, VISIT=visit, TUDTC=day
        )

    def record(name: str, result: int | str, visit: str, day: date) -> None:
        test = "TUMSTATE" if name not in first else "SAXIS" if name in nodes else "LDIAM"
        size = result if isinstance(result, int) else None
        keys = {"TRLNKID": name, "TRTESTCD": test, "TRSTRESC": str(result), "TRSTRESN": size}
        tables.add("tr", subject, "TRSEQ", **keys, TREVAL=evaluator, VISIT=visit, TRDTC=day)

    for name, organ in zip(first, organs, strict=True):
        identify(name, "TARGET", organ, "Screening", baseline)
        record(name, first[name], "Screening", baseline)
    if has_non_target:
        identify("NT01", "NON-TARGET", "BONE", "Screening", baseline)
        record("NT01", "PRESENT", "Screening", baseline)

    share = lowest = 1.0
    new_lesion = False
    for index, (visit, day, response) in enumerate(responses):
        state = "ABSENT" if response == "CR" else "PRESENT"
        if response == "PD" and not new_lesion and (not measurable or dice.chance(0.35)):
            new_lesion = True
            identify("NEW01", "NEW", "BRAIN", visit, day)
        elif response == "PD":
            share = max(share, lowest * dice.uniform(1.3, 1.6), lowest + 0.3)
        elif response in ("PR", "SD"):
            share = _share(dice, response, lowest, any(later == "SD" for _, _, later in responses[index + 1 :]))
        planted = response == "SD" and index == len(responses) - 1 - (responses[-1][2] == "PD")
        if planted and dice.chance(disagreement):
            share = 0.66
        if response == "CR":
            share = 0
        sizes: dict[str, int | str] = {name: max(round(share * mm), 6 * (name in nodes)) for name, mm in first.items()}
        if response == "NE":
            sizes = dict.fromkeys(first, "NOT EVALUABLE")
            state = "NOT EVALUABLE"
        for name, size in sizes.items():
            record(name, size, visit, day)
        if has_non_target:
            record("NT01", state, visit, day)
        if new_lesion:
            record("NEW01", "UNEQUIVOCAL", visit, day)
        if first and response != "NE":
            lowest = min(lowest, sum(map(int, sizes.values())) / sum(first.values()))


def _share(dice: Dice, response: str, lowest: float, stable_later: bool) -> float:
    """The sum as a share of baseline, clear of the limits of RECIST by more than rounding to whole mm can move it."""
    if response == "PR":
        return 0.67 if stable_later else max(0.43, min(lowest * dice.uniform(0.75, 1.04), dice.uniform(0.45, 0.66)))
    return 0.73 if lowest < 0.7 else max(0.75, lowest * dice.uniform(0.85, 1.1))
