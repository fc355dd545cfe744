"""The prostate cancer trial's dosing, trough concentrations, and other cancer therapy."""

from sample_data.generator.mcrpc_course import Course
from sample_data.generator.safety import Treated, medication
from sample_data.generator.tables import Dice, Row, Tables, after, clock

COMBINATION_CYCLES = 10
_DELAYS = {"Adverse event": 6, "Scheduling": 3, "Other": 1}
_CATEGORIES = {
    # category: the terms that it holds, and those of them that may be immune-mediated
    "Endocrine": (("Hypothyroidism", "Adrenal insufficiency"), 2),
    "Gastrointestinal": (("Colitis", "Diarrhoea"), 2),
    "Hepatic": (("Alanine aminotransferase increased", "Aspartate aminotransferase increased"), 2),
    "Pulmonary": (("Pneumonitis",), 1),
    "Renal": (("Acute kidney injury",), 1),
    "Skin": (("Rash", "Pruritus"), 1),
    "Hypersensitivity/infusion reaction": (("Hypersensitivity", "Infusion related reaction"), 2),
}
_LATER = {
    "Chemotherapy": ("Cabazitaxel", "Docetaxel", "Carboplatin"),
    "Hormonal": ("Abiraterone", "Enzalutamide"),
    "Immunotherapy": ("Sipuleucel-T",),
    "Other": ("Radium-223",),
}


def term_list() -> list[Row]:
    """An invented stand-in for a sponsor's lists of select and immune-mediated events."""
    return [
        {"LIST": name, "CATEGORY": category, "AEDECOD": term}
        for category, (terms, immune) in _CATEGORIES.items()
        for name, listed in (("SELECT", terms), ("IMMUNE", terms[:immune]))
        for term in listed
    ]


def dose(tables: Tables, course: Course) -> Treated:
    dice, day, visits = Dice(f"{course.subject} dosing"), 0, list[int]()
    surface, per_m2, delay = ((course.height or 175) * course.weight / 3600) ** 0.5, 75, ""

    def give(drug: str, first: int, last: int, amount: int, category: str = "STUDY DRUG", **more: object) -> None:
        tables.add(
            "adex",
            course.subject,
            "EXSEQ",
            EXCAT=category,
            EXTRT=drug,
            APERIODC="Monotherapy" if course.cohort == "B" and len(visits) > COMBINATION_CYCLES else "Combination",
            ASTDT=after(course.start, first),
            AENDT=after(course.start, last),
            EXDOSE=amount,
            EXLOT=f"{drug[0]}{1800 + (course.start.toordinal() + first) // 90 % 100}",
            **more,
        )

    def infuse(drug: str, amount: int, start: int, minutes: int, reduced: str = "") -> None:
        interrupted, slowed = dice.chance(0.015), dice.chance(0.012)
        give(
            drug,
            day,
            day,
            amount,
            ASTTM=clock(start),
            AENTM=""
            if dice.chance(0.01)
            else clock(start + minutes + dice.randint(-2, 6) + 25 * (interrupted + slowed)),
            DLYREAS=delay,
            INTREAS=dice.pick({"Hypersensitivity reaction": 2, "Infusion line problem": 1}) if interrupted else "",
            RATEREAS=dice.pick({"Hypersensitivity reaction": 2, "Other": 1}) if slowed else "",
            REDREAS=reduced,
        )

    while day <= course.off_treatment and day < 730:
        visits.append(day)
        with_docetaxel = course.cohort == "B" and len(visits) <= COMBINATION_CYCLES
        minute = dice.randint(510, 780) if day else course.first_dose_minute
        infuse("NIVOLUMAB", 360 if with_docetaxel else 480, minute, 30)
        if with_docetaxel:
            reduce = day > 0 and per_m2 > 45 and dice.chance(0.05)
            per_m2 -= 15 * reduce
            infuse("DOCETAXEL", round(per_m2 * surface), minute + 120, 60, "Adverse event" * reduce)
            give("DEXAMETHASONE", day, day, 24, "SUPPORTIVE")
            give("PREDNISONE", day, min(day + 20, course.off_treatment), 10, "SUPPORTIVE")
        delay = dice.pick(_DELAYS) if dice.chance(0.1) else ""
        day += (21 if with_docetaxel else 28) + (
            dice.pick({5: 2, 7: 4, 14: 2, 28: 1}) if delay else dice.pick({0: 8, 1: 1})
        )

    last_dose = visits[-1]
    if course.cohort != "B":
        drug, amount, step = ("ENZALUTAMIDE", 160, 40) if course.cohort == "C" else ("RUCAPARIB", 1200, 200)
        first, reason = 0, ""
        while first <= course.off_treatment:
            last = min(first + dice.waiting_time(600 if course.cohort == "C" else 170), course.off_treatment)
            give(drug, first, last, amount, REDREAS=reason)
            last_dose, first = max(last_dose, last), last + dice.randint(3, 15)
            reason = dice.pick({"Adverse event": 8, "Other": 1}) if amount > 3 * step and dice.chance(0.6) else ""
            amount -= step * bool(reason)
        _troughs(tables, course, drug, visits)
    return Treated(course.subject, course.start, last_dose, course.last_seen, course.weight, visits)


def _troughs(tables: Tables, course: Course, drug: str, visits: list[int]) -> None:
    dice = Dice(f"{course.subject} troughs")
    own = dice.around(1400 if drug == "RUCAPARIB" else 11500, 0.4)
    for cycle in (1, 2, 3, 4, 7):
        if cycle <= len(visits) and not dice.chance(0.08):
            result = "<5" if cycle == 1 or dice.chance(0.01) else str(round(dice.around(own, 0.25)))
            date = after(course.start, visits[cycle - 1])
            tables.add(
                "adpc",
                course.subject,
                PARAM=drug.title(),
                AVISITN=cycle,
                AVISIT=f"Cycle {cycle}",
                ADT=date,
                AVALC=result,
            )


def prior_therapy(tables: Tables, course: Course) -> None:
    dice, cohort = Dice(f"{course.subject} prior"), course.cohort
    therapies = [
        ("LHRH/GnRH analogues", "Leuprorelin", 0.95, "Hormone-sensitive"),
        ("Anti-androgens", "Bicalutamide", 0.55, "Hormone-sensitive"),
        ("Anti-androgens", "Enzalutamide", 0.02 if cohort == "C" else 0.55, "mCRPC"),
        ("Androgen synthesis inhibitors", "Abiraterone", 0.98 if cohort == "C" else 0.8, "mCRPC"),
        ("Taxanes", "Docetaxel", 0.98 if cohort == "A1" else 0.01, "mCRPC"),
        ("Taxanes", "Docetaxel", 0.01 if cohort == "B" else 0.12, "Hormone-sensitive"),
        ("Platinum compounds", "Carboplatin", 0.01, "mCRPC"),
        ("Checkpoint inhibitors", "Ipilimumab", 0.005, "mCRPC"),
        ("5-alpha reductase inhibitors", "Finasteride", 0.02, ""),
    ]
    for drug_class, name, probability, setting in therapies:
        if dice.chance(probability):
            end = -dice.randint(500, 900) if setting == "Hormone-sensitive" else -dice.randint(30, 250)
            dates = (dice.partial(after(course.start, day), 0.3) for day in (end - dice.randint(120, 500), end))
            medication(tables, course.subject, "PRIOR CANCER THERAPY", drug_class, name, *dates, SETTING=setting)
    if dice.chance(0.22):
        since = dice.partial(after(course.start, -dice.randint(60, 700)), 0.3)
        medication(tables, course.subject, "GENERAL", "Bisphosphonates", "Zoledronic acid", since, "")
    for category, probability, sites in (
        ("SURGERY", 0.48, {"Prostate": 1}),
        ("RADIOTHERAPY", 0.6, {"Pelvis": 3, "Spine": 2}),
    ):
        if dice.chance(probability):
            end_date = after(course.start, -dice.around(800, 1) - 40)
            tables.add("adpr", course.subject, PRCAT=category, PRLOC=dice.pick(sites), PRENDT=end_date)


def later_therapy(tables: Tables, course: Course) -> None:
    """Immune-modulating medication for the subject's adverse events, and subsequent cancer therapy."""
    dice, subject = Dice(f"{course.subject} later"), course.subject
    immune = {row["AEDECOD"] for row in term_list() if row["LIST"] == "IMMUNE"} - {"Hypothyroidism"}
    for event in [row for row in tables["adae"][-60:] if row["USUBJID"] == subject]:
        if event["AEDECOD"] in immune and event["AEREL"] == "RELATED" and dice.chance(0.2 * (event["AETOXGR"] or 1)):
            drug_class, name = dice.pick(
                {("Corticosteroids", "Prednisolone"): 9, ("Immunosuppressants", "Infliximab"): 1}
            )
            dates = event["AESTDTC"][:10], event["AEENDTC"]
            medication(tables, subject, "GENERAL", drug_class, name, *dates, CMAESEQ=event["AESEQ"])
    if dice.chance(0.015):
        day = after(course.start, course.off_treatment // 2).isoformat()
        medication(tables, subject, "GENERAL", "Live vaccines", "Varicella zoster vaccine", day, day)
    day_number = course.new_therapy
    while day_number is not None and day_number < course.last_seen:
        kind = dice.pick({"Chemotherapy": 55, "Hormonal": 27, "Immunotherapy": 6, "Other": 12})
        start = dice.partial(after(course.start, day_number), 0.06)
        medication(tables, subject, "SUBSEQUENT CANCER THERAPY", kind, dice.choice(_LATER[kind]), start, "")
        day_number += dice.randint(120, 700)
