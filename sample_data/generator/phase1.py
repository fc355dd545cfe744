"""A first-in-human study: accelerated titration, 3+3 and an expansion, with a course that is planned here."""

import math
from datetime import date
from typing import NamedTuple

from sample_data.generator import safety
from sample_data.generator.lesions import add_lesions
from sample_data.generator.tables import Dice, Tables, after

FIRST_DOSE, LAST_DAY = date(2022, 2, 7), 900
HOURS = (0, 0.5, 1, 2, 3, 4, 6, 8, 12, 24)
LIMIT = 1.0
_TESTS = ("HGB", "PLAT", "NEUT", "ALT", "AST", "BILI", "CREAT", "K")
_NEXT_RESPONSE = {
    "": {"SD": 50, "PR": 24, "PD": 22, "NE": 4},
    "SD": {"SD": 52, "PR": 16, "PD": 32},
    "PR": {"PR": 70, "CR": 10, "PD": 20},
    "CR": {"CR": 85, "PD": 15},
}


class Event(NamedTuple):
    term: str
    grade: int
    day: int
    days: int
    related: bool = True


class Planned(NamedTuple):
    dose: int
    enrolled: int
    """Days after the study's first dose."""
    event: Event | None = None
    stops_on_day: int = 0


DOSE_FINDING = (
    Planned(10, 0),
    Planned(20, 36, Event("Diarrhoea", 3, 12, 2)),  # no DLT: it resolves within 3 days
    Planned(40, 72, Event("Neutropenia", 4, 18, 5)),  # no DLT: under 7 days
    Planned(40, 79, Event("Alanine aminotransferase increased", 3, 15, 11)),
    Planned(40, 86, Event("Pneumonia", 3, 20, 9, related=False)),
    Planned(40, 122, stops_on_day=16),  # not evaluable, and replaced
    Planned(40, 129, Event("Fatigue", 3, 29, 10)),  # no DLT: after the window
    Planned(40, 136),
    Planned(40, 150, Event("Neutropenia", 4, 21, 8), stops_on_day=22),
    Planned(20, 186),
    Planned(20, 193),
    Planned(20, 229),
    Planned(20, 236, Event("Rash", 3, 28, 6)),
    Planned(20, 243),
)
EXPANSION = tuple(Planned(20, 290 + 21 * n) for n in range(22))


def phase1() -> Tables:
    tables = Tables()
    for number, plan in enumerate((*DOSE_FINDING, *EXPANSION), 1):
        _subject(tables, f"SYN-{number:03}", plan, number <= len(DOSE_FINDING))
    return tables


def _subject(tables: Tables, subject: str, plan: Planned, finding: bool) -> None:
    dice, start, horizon = Dice(f"phase 1 {subject}"), after(FIRST_DOSE, plan.enrolled), LAST_DAY - plan.enrolled
    scans = [] if plan.stops_on_day else _scans(dice, start, horizon)
    add_lesions(tables, subject, after(start, -dice.randint(2, 20)), scans)
    for visit, day, response in scans:
        tables.add("rs", subject, "RSSEQ", VISIT=visit, RSDTC=day, RSSTRESC=response)

    last_dose, reason = horizon, ""
    if plan.stops_on_day:
        last_dose, reason = plan.stops_on_day - 1, "Adverse event" if plan.event else "Withdrawal of consent"
    elif scans[-1][2] == "PD":
        last_dose, reason = (scans[-1][1] - start).days, "Progressive disease"
    elif horizon - (scans[-1][1] - start).days > 62:
        last_dose, reason = (scans[-1][1] - start).days + 5, dice.choice(["Adverse event", "Physician decision"])
    death = last_dose + 10 + dice.waiting_time(200) if reason else math.inf
    last_seen = last_dose if reason == "Withdrawal of consent" else int(min(death, horizon))
    therapy = last_dose + dice.randint(20, 60)
    weight = round(dice.around(74, 0.18), 1)
    tables.add(
        "adsl",
        subject,
        PART="Dose finding" if finding else "Expansion",
        DOSE=plan.dose,
        AGE=dice.randint(38, 79),
        SEX=dice.choice("FM"),
        RACE=dice.pick({"White": 7, "Black or African American": 2, "Asian": 2}),
        WEIGHTBL=weight,
        ECOGBL=dice.randint(0, 1),
        TUMTYPE=dice.choice(["Colorectal", "Non-small cell lung", "Ovarian", "Pancreatic"]),
        PRIORLN=dice.randint(1, 5),
        TARGALT=dice.pick({"Present": 5, "Absent": 4, "": 1}),
        TRTSDT=start,
        TRTEDT=after(start, last_dose),
        EOTSTT="DISCONTINUED" if reason else "ONGOING",
        EOTDT=after(start, last_dose) if reason else None,
        DCTREAS=reason,
        NACTDT=after(start, therapy) if therapy < last_seen and dice.chance(0.5) else None,
        DTHDT=after(start, death) if death == last_seen else None,
        DTHCAUS="Disease progression" if death == last_seen else "",
        LSTALVDT=after(start, last_seen),
    )
    treated = safety.Treated(subject, start, last_dose, last_seen, weight, list(range(0, last_dose + 1, 28)))
    _doses(tables, dice, treated, plan.dose)
    _events(tables, treated, plan, finding, reason)
    _concentrations(tables, dice, treated, plan.dose)
    safety.measurements(tables, "adlb", treated, {code: safety.TESTS[code] for code in _TESTS}, [2, 3, 4, 6])
    safety.measurements(tables, "advs", treated, dict(list(safety.VITAL_SIGNS.items())[:3]), [2, 4])


def _scans(dice: Dice, start: date, horizon: int) -> list[tuple[str, date, str]]:
    scans, state = [], ""
    for week in range(8, (horizon - 4) // 7 + 1, 8):
        response = dice.pick(_NEXT_RESPONSE[state])
        scans.append((f"Week {week}", after(start, 7 * week + dice.randint(-3, 3)), response))
        state = state if response == "NE" else response
        if state == "PD" or dice.chance(0.05):
            break
    return scans


def _doses(tables: Tables, dice: Dice, treated: safety.Treated, dose: int) -> None:
    spans = [(0, treated.last_dose, dose)]
    if treated.last_dose > 90 and dice.chance(dose / 80):
        pause = dice.randint(35, 70)
        spans = [(0, pause, dose), (pause + dice.randint(4, 12), treated.last_dose, dose // 2)]
    for first, last, amount in spans:
        dates = {"ASTDT": after(treated.start, first), "AENDT": after(treated.start, last)}
        tables.add("adex", treated.subject, "EXSEQ", EXTRT="DRUG-123", **dates, EXDOSE=amount)


def _events(tables: Tables, treated: safety.Treated, plan: Planned, finding: bool, reason: str) -> None:
    """In dose finding, the planned event is the only severe one near the window. An event withdraws the drug only
    if that is the reason for stopping."""
    before = len(tables["adae"])
    safety.adverse_events(tables, treated, {"Infusion related reaction": 0})
    for row in tables["adae"][before:]:
        if finding and row["AESTDTC"][:7] <= after(treated.start, 28).isoformat()[:7]:
            row["AETOXGR"] = min(row["AETOXGR"] or 1, 2)
        if row["AEACN"] == "DRUG WITHDRAWN":
            row["AEACN"] = "DOSE NOT CHANGED"
    events = [(plan.event, bool(plan.stops_on_day))] if plan.event else []
    if reason == "Adverse event" and not plan.stops_on_day:
        events.append((Event("Fatigue", 3, treated.last_dose - 1, 7), True))
    for event, withdraws in events:
        tables.add(
            "adae",
            treated.subject,
            "AESEQ",
            AEBODSYS=safety.TERMS[event.term].body_system,
            AEDECOD=event.term,
            AESTDTC=after(treated.start, event.day - 1).isoformat(),
            AEENDTC=after(treated.start, event.day + event.days - 2).isoformat(),
            AETOXGR=event.grade,
            AESER="Y" if event.days > 7 else "N",
            AEREL="RELATED" if event.related else "NOT RELATED",
            AEACN="DRUG WITHDRAWN" if withdraws else "DOSE NOT CHANGED",
            AEOUT="RECOVERED/RESOLVED",
        )
    for row in tables["adae"][before:]:
        row |= {"AEBLEED": "N", "AESRCDLT": "N"}


def _concentrations(tables: Tables, dice: Dice, treated: safety.Treated, dose: int) -> None:
    """One compartment with first-order absorption: after the first dose, and at steady state on day 15."""
    clearance, absorption = dice.around(14, 0.3), dice.around(1.3, 0.35)
    volume = dice.around(130, 0.2) * treated.weight / 74
    elimination = clearance / volume
    scale = 1000 * dose * absorption / (volume * (absorption - elimination))
    for day in (1, 15):
        for nominal in HOURS:
            actual = (
                round(nominal + dice.gauss(0, 0.03 + 0.008 * nominal), 2) if nominal else -dice.randint(5, 40) / 100
            )
            since = actual if nominal else 24 * (day > 1)
            slow, fast = (math.exp(-k * since) / (1 - (day > 1) * math.exp(-24 * k)) for k in (elimination, absorption))
            value = scale * (slow - fast) * dice.around(1, 0.07)
            tables.add(
                "adpc",
                treated.subject,
                "PCSEQ",
                PARAM="DRUG-123 in plasma",
                AVISITN=day,
                AVISIT=f"Cycle 1 Day {day}",
                ADT=after(treated.start, day - 1 + (nominal == 24)),
                ATPT=f"{nominal:g} h" if nominal else "Pre-dose",
                ATPTN=nominal,
                ARRLT=actual,
                AVALC="" if nominal and dice.chance(0.015) else f"<{LIMIT:g}" if value < LIMIT else f"{value:.1f}",
                DOSEA=dose,
            )


STUDIES = {"phase1": phase1}
