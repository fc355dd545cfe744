"""What truly happens to a subject of the phase 3 trial. The datasets are observations of it."""

from dataclasses import dataclass
from datetime import date

from sample_data.generator.tables import Dice

DATA_END = date(2026, 3, 13)
NEVER = 10_000
CONTROL_MEDIAN = 150
"""Days to progression. A scan finds it some weeks later."""
_SCHEDULED = [*range(42, 337, 42), *range(420, 1000, 84)]
_BENEFIT = {"<1": 1.0, "1 to <10": 1.1, ">=10": 1.3}
"""The factor by which the drug delays progression, at each level of the biomarker."""


@dataclass
class Course:
    """Days count from randomization, which is 0."""

    subject: str
    start: date
    on_drug: bool
    first_dose: int | None
    best: str
    """The response that the tumour reaches."""
    responds_from: int
    progression: int
    scans: list[int]
    off_treatment: int
    stop_reason: str
    """Empty while treatment goes on."""
    new_therapy: int | None
    died: bool
    withdrew: bool
    last_seen: int

    def response_on(self, day: int, progression: int) -> str:
        return "PD" if day >= progression else self.best if day >= self.responds_from else "SD"


def plan_course(subject: str, start: date, on_drug: bool, biomarker: str, risk: float) -> Course:
    dice, benefit = Dice(f"{subject} phase 3 course"), _BENEFIT[biomarker] if on_drug else 1
    best = dice.pick({"CR": 1, "PR": 5}) if dice.chance(0.36 * benefit) else "SD"
    progression = dice.waiting_time(CONTROL_MEDIAN * benefit / risk * (0.85 if best == "SD" else 1.3), 1.35)
    death = dice.randint(15, 200) if dice.chance(0.04) else progression + dice.waiting_time(130 * benefit)
    lost = dice.randint(5, 500) if dice.chance(0.06) else NEVER
    last_seen = min(death, lost, (DATA_END - start).days)

    skipped = dice.randint(0, 3) if dice.chance(0.07) else NEVER
    attended = [day for i, day in enumerate(_SCHEDULED) if not (skipped <= i < skipped + 2 or dice.chance(0.03))]
    scans = [day + dice.randint(-3, 4) for day in attended]
    seen = next((day for day in scans if day >= progression), NEVER)
    reasons = {
        "Disease progression": seen + dice.randint(1, 8),
        "Adverse event": 5 + dice.waiting_time(650 if on_drug else 1000, 0.9),
        "Withdrawal by subject": lost,
        "Death": death,
    }
    reason = min(reasons, key=reasons.__getitem__)
    off_treatment = min(reasons[reason], last_seen)
    new_therapy = off_treatment + dice.randint(10, 60)
    return Course(
        subject=subject,
        start=start,
        on_drug=on_drug,
        first_dose=None if dice.chance(0.012) else dice.randint(0, 3),
        best=best,
        responds_from=dice.pick({30: 3, 70: 1}),
        progression=progression,
        scans=[day for day in scans if day <= min(seen, last_seen)],
        off_treatment=off_treatment,
        stop_reason=reason if reasons[reason] <= last_seen else "",
        new_therapy=new_therapy if new_therapy < last_seen and dice.chance(0.65) else None,
        died=death == last_seen,
        withdrew=lost == last_seen,
        last_seen=last_seen,
    )
