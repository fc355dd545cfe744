"""A platform of three studies, whose arms stand at every point of their multi-stage rules."""

from datetime import date
from typing import NamedTuple

from sample_data.generator.tables import Dice, Row, Tables, after

FIRST_DAY, LAST_DAY = date(2021, 1, 4), date(2023, 12, 29)
SCAN_EVERY = 56


class Arm(NamedTuple):
    name: str
    subjects: int
    response_rate: float
    opens: int = 0
    """Days after the platform's first day."""
    accrual: int = 720


# The tumor, the track, the PD-L1 percentages of the group, whether it has had immunotherapy, and its arms.
TRACKS = [
    ("Lung", "1b", (1, 100), False, [Arm("A", 40, 0.45), Arm("B", 23, 0.05, accrual=300)]),
    ("Lung", "2", (0, 0), False, [Arm("A", 76, 0.165), Arm("B", 30, 0.25, 500, 580)]),
    ("Lung", "4", (0, 0), False, [Arm("C", 40, 0.45), Arm("D", 22, 0.08, accrual=300)]),
    ("Lung", "4", (1, 49), False, [Arm("C", 45, 0.65), Arm("D", 14, 0.4, 800, 280)]),
    ("Lung", "4", (50, 100), False, [Arm("C", 28, 0.75), Arm("D", 17, 0.97, 200, 500)]),
    ("Lung", "3", (0, 100), True, [Arm("A", 15, 0.03, 200, 250), Arm("B", 42, 0.33, 200, 600)]),
    ("Lung", "5", (0, 100), True, [Arm("C", 41, 0.32, 300, 520), Arm("D", 40, 0.1, 300, 520)]),
    ("Gastric", "1", (1, 100), False, [Arm("A", 69, 0.52), Arm("B", 27, 0.2, accrual=400)]),
    ("Gastric", "1", (0, 0), False, [Arm("A", 34, 0.33, 300, 780), Arm("B", 22, 0.08, accrual=400)]),
    ("Gastric", "2", (0, 100), True, [Arm("A", 47, 0.22, 250, 600), Arm("B", 11, 0.1, 800, 280)]),
    ("Renal", "1", (0, 100), False, [Arm("A", 68, 0.42), Arm("B", 28, 0.2, accrual=400)]),
    ("Renal", "2", (0, 100), True, [Arm("A", 26, 0.02, 250, 400), Arm("B", 47, 0.22, 250, 600)]),
]


def platform() -> Tables:
    tables, progressed = Tables(), list[Row]()
    for tumor, track, pd_l1, experienced, arms in TRACKS:
        for arm in arms:
            entry = Dice(f"platform {tumor} {track} {pd_l1} {arm.name}")
            for elapsed in sorted(entry.randint(0, arm.accrual) for _ in range(arm.subjects)):
                subject = f"SYN-{len(tables['adsl']) + 1:04}"
                dice, start = Dice(f"platform {subject}"), after(FIRST_DAY, arm.opens + elapsed)
                free = [row for row in progressed if row["TUMOR"] == tumor and after(row["EOTDT"], 28) <= start]
                earlier = dice.choice(free) if experienced and free and dice.chance(0.12) else None
                if earlier:
                    progressed.remove(earlier)
                row = tables.add(
                    "adsl",
                    subject,
                    PREVID=earlier["USUBJID"] if earlier else "",
                    TUMOR=tumor,
                    TRACK=f"Track {track}",
                    TRT01P=f"Combination {arm.name}",
                    AGE=earlier["AGE"] + 1 if earlier else dice.randint(42, 82),
                    SEX=earlier["SEX"] if earlier else dice.pick({"M": 3, "F": 2}),
                    PDL1=earlier["PDL1"] if earlier else dice.randint(*pd_l1),
                    PRIORIO="Y" if experienced else "N",
                    RANDDT=after(start, -dice.randint(0, 3)),
                    TRTSDT=start,
                    **_course(tables, dice, subject, start, arm.response_rate),
                )
                if row["EOTREAS"] == "Progression" and (not experienced or track == "5"):
                    progressed.append(row)
    return tables


def _course(tables: Tables, dice: Dice, subject: str, start: date, response_rate: float) -> Row:
    """The subject's scans, and how treatment ended if it has by the last day."""
    if dice.chance(0.05):
        scans, end, reason = list[str](), after(start, dice.randint(5, 45)), "Withdrawal"
    else:
        if dice.chance(response_rate):
            scans = ["SD"] * dice.randint(0, 1) + [dice.pick({"PR": 8, "CR": 1})] * dice.randint(2, 8)
        else:
            scans = dice.pick({"": 5, "SD": 3, "SD SD": 2, "SD NE SD SD": 1, "PR": 1}).split()
        scans, end, reason = [*scans, "PD"], start, "Progression"
    for number, response in enumerate(scans, 1):
        end = after(start, number * SCAN_EVERY + dice.randint(-4, 4))
        if end <= LAST_DAY:
            tables.add("adrs", subject, PARAMCD="OVR", ADT=end, AVALC=response)
    ended = end <= LAST_DAY
    if not scans and dice.chance(0.4):
        reason = "Death"
    return {
        "EOTDT": end if ended else None,
        "EOTREAS": reason if ended else "",
        "DTHDT": end if ended and reason == "Death" else None,
        "LSTALVDT": min(end, LAST_DAY),
    }


STUDIES = {"platform": platform}
