"""The small studies of the starter specs. The benchmarks make them at any size."""

from datetime import date
from typing import Any

from sample_data.generator.tables import Dice, Tables, after

_NEXT_RESPONSE = {
    "": {"SD": 52, "PR": 25, "PD": 13, "NE": 6, "NON-CR/NON-PD": 4},
    "SD": {"SD": 52, "PR": 16, "PD": 25, "NE": 7},
    "PR": {"PR": 62, "CR": 9, "SD": 5, "PD": 17, "NE": 7},
    "CR": {"CR": 82, "PD": 12, "NE": 6},
    "NON-CR/NON-PD": {"NON-CR/NON-PD": 72, "PD": 22, "NE": 6},
}


def _scans(tables: Tables, dice: Dice, subject: str, start: date, every: int, count: int, go_on: bool) -> date:
    """A subject's responses, and the date of the last. With `go_on`, scans continue after progression."""
    state, day = "", start
    for _ in range(count):
        day = after(day, every + dice.randint(-5, 5))
        response = "PD" if state == "PD" else dice.pick(_NEXT_RESPONSE[state])
        tables.add("adrs", subject, PARAMCD="OVR", ADT=day, AVALC=response)
        state = state if response == "NE" else response
        if state == "PD" and not go_on:
            break
    return day


def _survival(dice: Dice, last_seen: date) -> dict[str, Any]:
    end = after(last_seen, dice.waiting_time(150))
    return {"DTHDT": end if dice.chance(0.5) else None, "LSTALVDT": end}


def recist(subjects: int = 60, scans_each: int | None = None) -> Tables:
    tables = Tables()
    for number in range(1, subjects + 1):
        dice, subject = Dice(f"recist {number}"), f"SYN-{number:05}"
        start = after(date(2021, 1, 4), dice.randint(0, 400))
        last = _scans(tables, dice, subject, start, 45, scans_each or dice.randint(0, 10), scans_each is not None)
        tables.add("adsl", subject, ARM=f"Arm {'AB'[number % 2]}", RANDDT=start, **_survival(dice, last))
    return tables


def prostate(subjects: int = 48) -> Tables:
    tables = Tables()
    for number in range(1, subjects + 1):
        dice, subject = Dice(f"prostate {number}"), f"SYN-{number:06}"
        arm, start = ("A1", "A2", "B", "C")[number % 4], after(date(2021, 1, 4), dice.randint(0, 400))
        height, weight = dice.randint(160, 190), round(dice.uniform(60, 110), 1)
        last_scan = _scans(tables, dice, subject, start, 56, dice.randint(1, 7), go_on=False)
        days = (last_scan - start).days

        psa, fall = dice.around(40, 1), dice.uniform(0.45, 1.15)
        for visit, elapsed in enumerate(range(-2, days, 28)):
            tables.add("adlb", subject, PARAMCD="PSA", ADT=after(start, elapsed), AVAL=round(psa, 1))
            psa *= dice.around(fall if visit < 3 else 1.2, 0.1)

        def dose(drug: str, first: int, last: int, amount: float, subject: str = subject, start: date = start) -> None:
            tables.add(
                "adex",
                subject,
                EXTRT=drug,
                ASTDT=after(start, first),
                AENDT=after(start, last),
                EXDOSE=amount,
            )

        elapsed = 0
        while elapsed < days:
            dose("NIVOLUMAB", elapsed, elapsed, 360 if arm == "B" else 480)
            if arm == "B":
                dose(
                    "DOCETAXEL",
                    elapsed,
                    elapsed,
                    round(dice.pick({75: 4, 60: 1}) * (height * weight / 3600) ** 0.5),
                )
            elapsed += (21 if arm == "B" else 28) + dice.pick({0: 5, 7: 1})
        if arm != "B":
            drug, full = ("ENZALUTAMIDE", 160) if arm == "C" else ("RUCAPARIB", 1200)
            dose(drug, 0, days // 2, full)
            dose(drug, days // 2 + dice.randint(1, 10), days, full * dice.pick({4: 2, 3: 1}) // 4)

        survival = _survival(dice, last_scan)
        tables.add(
            "adsl",
            subject,
            ARM=arm,
            TRTSDT=start,
            TRTEDT=last_scan,
            **survival,
            NACTDT=after(last_scan, dice.randint(-20, 0)) if dice.chance(0.25) else None,
            BLASSFL="N" if number % 23 == 0 else "Y",
            MEASFL="Y" if number % 23 and dice.chance(0.7) else "N",
            HEIGHTBL=height,
            WEIGHTBL=weight,
        )
    return tables


STUDIES = {"starter_prostate": prostate, "starter_recist": recist}
