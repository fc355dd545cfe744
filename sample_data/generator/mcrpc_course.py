"""What truly happens to a subject of the prostate cancer trial. The datasets are observations of it."""

from dataclasses import dataclass
from datetime import date

from sample_data.generator.tables import Dice

DATA_END = date(2020, 6, 30)
_OUTLOOK = {
    # (cohort, HRD): median days to progression, and the chances that the tumour and the PSA respond
    ("A1", True): (180, 0.2, 0.2),
    ("A1", False): (115, 0.05, 0.06),
    ("A2", True): (320, 0.3, 0.42),
    ("A2", False): (165, 0.07, 0.14),
    ("B", True): (290, 0.42, 0.52),
    ("B", False): (260, 0.42, 0.46),
    ("C", True): (190, 0.18, 0.36),
    ("C", False): (175, 0.14, 0.3),
}


@dataclass
class Course:
    """Days count from the first dose, which is 0."""

    subject: str
    cohort: str
    hrd: bool
    start: date
    first_dose_minute: int
    height: int | None
    weight: float
    measurable: bool
    responds: bool
    psa_responds: bool
    progression: int
    in_bone: bool
    scans: list[int]
    off_treatment: int
    stop_reason: str
    """Empty while treatment goes on."""
    new_therapy: int | None
    died: bool
    last_seen: int

    @property
    def last_visit(self) -> int:
        return max([self.off_treatment, *self.scans])


def plan_course(subject: str, cohort: str, hrd: bool, start: date) -> Course:
    dice = Dice(f"{subject} course")
    median, tumor_response, psa_response = _OUTLOOK[cohort, hrd]
    responds = dice.chance(tumor_response)
    progression = dice.waiting_time(median, 1.3) + 110 * responds
    death = dice.randint(25, 160) if dice.chance(0.04) else progression + dice.waiting_time(300)
    lost = dice.randint(10, 500) if dice.chance(0.05) else 10_000
    last_seen = min(death, lost, (DATA_END - start).days - dice.randint(0, 25))

    scheduled = [56, 112, *range(168, 1000, 84)]
    scans = [day + dice.randint(-5, 6) for day in scheduled if not dice.chance(0.06)]
    seen = next((day for day in scans if day >= progression), 10_000)
    in_bone = dice.chance(0.4)
    scans = sorted({day for day in scans if day <= seen} | ({seen + dice.randint(42, 56)} if in_bone else set()))

    reasons = {
        "Disease progression": max(scans, default=0) + dice.pick({3: 8, 60: 1}) if seen < 10_000 else 10_000,
        "Study drug toxicity": dice.waiting_time(1500, 0.9),
        "Adverse event unrelated to study drug": dice.waiting_time(3500, 1),
        "Withdrawal by subject": lost,
        "Death": death,
    }
    reason = min(reasons, key=reasons.__getitem__)
    off_treatment = min(reasons[reason], last_seen)
    new_therapy = off_treatment + dice.randint(14, 120)
    return Course(
        subject=subject,
        cohort=cohort,
        hrd=hrd,
        start=start,
        first_dose_minute=dice.randint(510, 780),
        height=None if dice.chance(0.015) else round(dice.gauss(175, 7)),
        weight=round(dice.around(84, 0.16), 1),
        measurable=dice.chance(0.62),
        responds=responds,
        psa_responds=dice.chance(0.8 if responds else psa_response * 0.75),
        progression=progression,
        in_bone=in_bone,
        scans=[day for day in scans if day <= last_seen],
        off_treatment=off_treatment,
        stop_reason=reason if reasons[reason] <= last_seen else "",
        new_therapy=new_therapy if new_therapy < last_seen and dice.chance(0.6) else None,
        died=death == last_seen,
        last_seen=last_seen,
    )
