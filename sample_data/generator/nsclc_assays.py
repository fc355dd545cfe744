"""Drug concentrations and anti-drug antibodies in the lung cancer bridging trial."""

from collections.abc import Iterator

from sample_data.generator.nsclc_course import Course
from sample_data.generator.tables import Dice, Tables, after, clock

INFUSION_MINUTES, LIMIT = 90, 0.25
"""The limit of quantification is in µg/mL."""


def infusion_start(course: Course, cycle: int) -> int:
    """The minute of the day."""
    return Dice(f"{course.subject} infusion {cycle}").randint(540, 720)


def _visits(course: Course) -> Iterator[tuple[int, str, int]]:
    yield from ((cycle, f"Cycle {cycle}", course.cycles[cycle - 1]) for cycle in (1, 5) if cycle <= len(course.cycles))
    if course.off_treatment + 7 <= course.last_seen:
        yield 98, "End of treatment", course.off_treatment + 7


def concentrations(tables: Tables, course: Course) -> None:
    dice = Dice(f"{course.subject} concentrations")
    peak, trough = dice.around(305, 0.2), dice.around(102, 0.33)
    for number, visit, day in _visits(course):
        if number == 98:
            samples = [(0, "", dice.randint(480, 700), 2 * trough * 0.5 ** ((day - course.cycles[-1]) / 20))]
        else:
            start = infusion_start(course, number)
            before = trough if number > 1 else dice.pick({0: 95, 0.012: 3, 0.09: 2}) * peak
            early, late = dice.randint(5, 60) if dice.chance(0.99) else -12, dice.pick({0: 97, 80: 3})
            samples = [
                (1, "Pre-dose (trough)", start - early, before),
                (2, "End of infusion (peak)", start + INFUSION_MINUTES + dice.randint(0, 12) + late, peak + before),
            ]
        for order, timepoint, minute, expected in samples:
            anomalous = bool(expected) and dice.chance(0.008)
            value = expected * dice.around(0.03 if anomalous else 1, 0.1)
            result = f"<{LIMIT}" if value < LIMIT else f"{value:.3g}"
            tables.add(
                "adpc",
                course.subject,
                "ASEQ",
                PARAM="Serum bevacizumab (µg/mL)",
                AVISITN=number,
                AVISIT=visit,
                ATPTN=order or None,
                ATPT=timepoint,
                NOMMIN={0: None, 1: 0, 2: INFUSION_MINUTES}[order],
                ADT=after(course.start, day),
                ATM=clock(minute),
                AVALC=dice.pick({result: 97, "ND": 2, "NS": 1}),
                ANOMFL="Y" if anomalous else "",
            )


def antibodies(tables: Tables, course: Course) -> None:
    """Only a sample that is positive for binding antibodies has a titer and a neutralizing result."""
    dice = Dice(f"{course.subject} antibodies")
    titer = dice.choice((20, 40)) if dice.chance(0.06) else 0
    responds, neutralizing = dice.chance(0.5 if titer else 0.11), dice.chance(0.25)
    for number, visit, day in _visits(course):
        if number > 1:
            titer = (titer or 10) * dice.choice((1, 4, 4, 8)) if responds and dice.chance(0.7) else 0
        result = "ND" if dice.chance(0.02) else "POSITIVE" if titer else "NEGATIVE"
        results = {("ADA", "Anti-drug antibody"): result}
        if result == "POSITIVE":
            results["NAB", "Neutralizing antibody"] = "POSITIVE" if neutralizing else "NEGATIVE"
        for (code, name), text in results.items():
            tables.add(
                "adis",
                course.subject,
                "ASEQ",
                PARAMCD=code,
                PARAM=name,
                AVISITN=number,
                AVISIT=visit,
                ADT=after(course.start, day),
                AVALC=text,
                TITER=titer if (code, text) == ("ADA", "POSITIVE") else None,
            )
