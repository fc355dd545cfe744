"""One subject's course in the lung cancer bridging trial: scans, cycles, and how they end. The first dose is day 0."""

from dataclasses import dataclass
from datetime import date

from sample_data.generator.tables import Dice

CYCLE, CYCLES_TO_WEEK_25 = 21, 8
LAST_DAY = 520
"""The study ends here for everyone who is still treated."""


@dataclass
class Course:
    subject: str
    start: date
    product: str
    """The bevacizumab product of the first dose."""
    cycles: list[int]
    chemotherapy_cycles: int
    scans: list[tuple[int, int, str]]
    """The scheduled week, the day and the response."""
    off_treatment: int
    stop_reason: str
    last_seen: int
    died: bool
    week_25: int | None
    new_therapy: int | None


def plan_course(subject: str, product: str, start: date) -> Course:
    dice = Dice(f"{subject} course")
    progression = dice.waiting_time(235, 1.5) + 20
    other = dice.waiting_time(520, 0.9)
    death = progression + dice.waiting_time(260, 1.0) if dice.chance(0.95) else dice.randint(15, 160)
    schedule = [0]
    while schedule[-1] + CYCLE + 7 < LAST_DAY:
        schedule.append(schedule[-1] + CYCLE + dice.pick({0: 86, 1: 8, 4: 4, 7: 2}))
    scans = _scans(dice, progression, schedule[CYCLES_TO_WEEK_25])
    seen_to_progress = next((day for _, day, response in scans if response == "PD"), max(progression, 210))
    ends = {
        "Progressive disease": seen_to_progress,
        dice.pick({"Adverse event": 6, "Withdrawal by subject": 3, "Lost to follow-up": 1}): other,
        "Death": death,
        "Study completed": LAST_DAY,
    }
    reason = min(ends, key=lambda name: ends[name])
    stop = ends[reason]
    last_seen = min(death, stop + (0 if reason in ("Withdrawal by subject", "Lost to follow-up") else 70))
    therapy = stop + dice.randint(10, 45) if reason in ("Progressive disease", "Adverse event") else None
    visit = schedule[CYCLES_TO_WEEK_25]
    return Course(
        subject,
        start,
        product,
        [day for day in schedule if day < stop],
        dice.pick({4: 3, 5: 1, 6: 6}),
        [scan for scan in scans if scan[1] <= last_seen],
        stop,
        reason,
        last_seen,
        last_seen == death,
        visit if visit <= last_seen else None,
        therapy if therapy and therapy <= last_seen and dice.chance(0.6) else None,
    )


def _scans(dice: Dice, progression: int, week_25: int) -> list[tuple[int, int, str]]:
    """Every six weeks until progression. The last is no later than the week 25 visit."""
    responds_from = dice.pick({1: 40, 2: 16, 3: 5, 4: 2, 9: 37})
    complete_from = responds_from + 1 if dice.chance(0.05) else 9
    scans: list[tuple[int, int, str]] = []
    for number in range(1, 5):
        day = min(42 * number + dice.randint(-5, 4), week_25)
        response = "CR" if number >= complete_from else "PR" if number >= responds_from else "SD"
        if day >= progression:
            return [*scans, (6 * number + 1, day, "PD")]
        if not dice.chance(0.02):
            scans.append((6 * number + 1, day, "NE" if dice.chance(0.03) else response))
    return scans
