"""The prostate cancer trial's lesions, scans and PSA values."""

import math

from sample_data.generator.mcrpc_course import Course
from sample_data.generator.safety import Treated
from sample_data.generator.tables import Dice, Row, Tables, after

INVESTIGATOR, CENTRAL = "INVESTIGATOR", "INDEPENDENT ASSESSOR"
_SITES = {"Lymph node": 60, "Lung": 14, "Liver": 9, "Adrenal gland": 5, "Prostate": 7, "Other soft tissue": 5}


def assess(tables: Tables, course: Course) -> Row:
    """Add baseline lesions, soft-tissue responses and bone scans, and give what ADSL says of them."""
    dice, subject = Dice(f"{course.subject} disease"), course.subject
    assessed = course.measurable or not dice.chance(0.04)
    soft_tissue = course.measurable or (assessed and dice.chance(0.35))
    bone = dice.pick({0: 12 * soft_tissue, 1: 6, 2: 8, 3: 8, 5: 25, 9: 25, 15: 16})
    targets = [dice.randint(16, 55) for _ in range(dice.randint(1, 4))] if course.measurable else []
    for diameter in [*targets, *[None] * (soft_tissue * dice.randint(not targets, 2))]:
        role = "TARGET" if diameter else "NON-TARGET"
        tables.add("adtu", subject, "TUSEQ", TUROLE=role, TULOC=dice.pick(_SITES), DIAMETER=diameter)
    if bone and assessed:
        tables.add("adtu", subject, "TUSEQ", TUROLE="NON-TARGET", TULOC="Bone", DIAMETER=None)
    if targets:
        tables.add(
            "adtr",
            subject,
            PARAMCD="SUMDIAM",
            ADT=after(course.start, -dice.randint(3, 20)),
            AVAL=sum(targets),
        )

    depth = dice.pick({0.0: 1, dice.uniform(0.25, 0.62): 7}) if course.responds else dice.uniform(0.76, 1.12)
    flare = dice.chance(0.12)
    recorded = _scans(tables, course, INVESTIGATOR, course.progression, sum(targets), depth, soft_tissue, bone, flare)
    if not dice.chance(0.03):
        shift = dice.pick({0: 70, -70: 15, 90: 15})
        depth *= dice.around(1, 0.15)
        _scans(tables, course, CENTRAL, course.progression + shift, sum(targets), depth, soft_tissue, bone, flare)
    return {
        "BLASSFL": "Y" if assessed else "N",
        "MEASFL": "Y" if course.measurable else "N",
        "BONELES": bone if assessed else None,
        "PDDTC": "" if recorded is None else dice.partial(after(course.start, recorded), 0.04),
    }


def _scans(
    tables: Tables,
    course: Course,
    evaluator: str,
    progression: int,
    baseline: int,
    depth: float,
    soft_tissue: bool,
    bone: int,
    flare: bool,
) -> int | None:
    """One evaluator's reads, and the day that they would record as the progression."""
    dice, subject = Dice(f"{course.subject} {evaluator}"), course.subject
    nadir, new_lesions, progressed = baseline, 0, []
    for day in course.scans:
        date, worse = after(course.start, day), day >= progression
        size = round(baseline * (depth + (1 - depth) * math.exp(-day / 45))) if depth or day < 100 else 0
        if worse and not course.in_bone:
            size, response = round(nadir * dice.uniform(1.25, 1.6) + 5), "PD"
        elif dice.chance(0.04):
            response = "NE"
        elif baseline:
            response = "CR" if size == 0 else "PR" if size <= 0.7 * baseline else "SD"
        else:
            response = "NON-CR/NON-PD" if soft_tissue else "NED"
        nadir = min(nadir, size)
        if worse and course.in_bone:
            new_lesions += dice.randint(2, 4)
        elif flare and bone and day < 84:
            new_lesions = 2
        progressed += [day] * worse

        tables.add("adrs", subject, "RSSEQ", EVAL=evaluator, PARAMCD="SFTRESP", ADT=date, AVALC=response)
        lesions = None if dice.chance(0.02) and not worse else new_lesions
        tables.add("adbone", subject, "ASEQ", EVAL=evaluator, ADT=date, NEWLES=lesions)
        if baseline and evaluator == INVESTIGATOR and response != "NE":
            tables.add("adtr", subject, PARAMCD="SUMDIAM", ADT=date, AVAL=size)
    return progressed[0] if len(progressed) > course.in_bone else None


def psa(tables: Tables, course: Course, treated: Treated) -> None:
    dice = Dice(f"{course.subject} psa")
    baseline = dice.around(55, 1.3)
    floor = dice.uniform(0.02, 0.45) if course.psa_responds else dice.uniform(0.6, 1.3)
    turns = course.progression * dice.uniform(0.3, 0.9) if floor < 1 else 0
    follow_up = [course.off_treatment + 28] * (course.off_treatment + 28 <= course.last_seen)
    for day in [-dice.randint(2, 14), *treated.visits, *follow_up]:
        elapsed = max(day, 0)
        level = (floor + (1 - floor) * math.exp(-elapsed / 28)) * math.exp(max(elapsed - turns, 0) / 130)
        value = None if dice.chance(0.03) else round(dice.around(baseline * level, 0.06), 2)
        tables.add("psa", course.subject, "ASEQ", PARAMCD="PSA", ADT=after(course.start, day), AVAL=value)
