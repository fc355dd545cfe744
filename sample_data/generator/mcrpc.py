"""A phase 2 trial in castration-resistant prostate cancer: 330 treated subjects in four cohorts."""

from datetime import date

from sample_data.generator import mcrpc_disease, mcrpc_therapy, safety
from sample_data.generator.mcrpc_course import Course, plan_course
from sample_data.generator.tables import Dice, Row, Tables, after, clock

PLANNED = {"A1": (40, 40), "A2": (60, 40), "B": (25, 60), "C": (25, 40)}
"""Subjects with and without homologous recombination deficiency (HRD)."""
NOT_TREATED = 42
_COUNTRIES = {
    "USA": ("US", 38),
    "FRA": ("EU", 12),
    "DEU": ("EU", 10),
    "ESP": ("EU", 12),
    "AUS": ("ROW", 14),
    "BRA": ("ROW", 14),
}
_RISKS = {
    "A": {
        "Nausea": 0.45,
        "Anaemia": 0.38,
        "Alanine aminotransferase increased": 0.25,
        "Aspartate aminotransferase increased": 0.2,
    },
    "B": {
        "Alopecia": 0.35,
        "Neutropenia": 0.2,
        "Febrile neutropenia": 0.06,
        "Neuropathy peripheral": 0.22,
        "Diarrhoea": 0.36,
    },
    "C": {"Hypertension": 0.14, "Fatigue": 0.42},
}


def study() -> Tables:
    tables = Tables()
    slots = [
        (cohort, hrd)
        for cohort, sizes in PLANNED.items()
        for hrd, n in zip((True, False), sizes, strict=True)
        for _ in range(n)
    ]
    slots += [("", False)] * NOT_TREATED
    Dice("slots").shuffle(slots)
    for number, (cohort, hrd) in enumerate(slots, 1):
        dice = Dice(f"mcrpc {number}")
        country = dice.pick({name: share for name, (_, share) in _COUNTRIES.items()})
        site = 100 * (list(_COUNTRIES).index(country) + 1) + dice.randint(1, 6 if country == "USA" else 2)
        consent = after(date(2018, 1, 8), 450 * (number / len(slots)) ** 0.8 + dice.randint(0, 6))
        row = tables.add(
            "adsl",
            f"SYN-{site}-{number:03}",
            SITEID=str(site),
            COUNTRY=country,
            REGION=_COUNTRIES[country][0],
            RFICDT=consent,
            AGE=min(max(round(dice.gauss(69, 7.5)), 44), 90),
            SEX="M",
            RACE=dice.pick(
                {
                    "White": 80,
                    "Black or African American": 9,
                    "Asian": 5,
                    "Other": 5,
                    "American Indian or Alaska Native": 1,
                }
            ),
            COHORT=cohort,
        )
        if cohort:
            course = plan_course(row["USUBJID"], cohort, hrd, after(consent, dice.randint(7, 28)))
            row |= _baseline(dice, course) | _treat(tables, course)
        else:
            row["NTRTREAS"] = dice.pick({"Screen failure": 8, "Withdrawal by subject": 2, "No open cohort": 1})
    tables["aeterms"] = mcrpc_therapy.term_list()
    return tables


def _baseline(dice: Dice, course: Course) -> Row:
    status = "Positive" if course.hrd else dice.pick({"Negative": 9, "Not evaluable": 1})
    return {
        "HRDIRT": status,
        "HRDCRF": status if dice.chance(0.82) else dice.pick({"Positive": 1, "Negative": 2, "Not evaluable": 2, "": 1}),
        "MEASIRT": "Y" if course.measurable != dice.chance(0.04) else "N",
        "HEIGHTBL": course.height,
        "WEIGHTBL": course.weight,
        "ECOGBL": dice.pick({0: 47, 1: 52, 2: 1}),
        "DIAGDTC": dice.partial(after(course.start, -dice.around(1600, 0.7) - 200), 0.2, 0.1),
        "STAGEDX": dice.pick({"I": 4, "IIA": 10, "IIB": 14, "III": 22, "IV": 48, "": 2}),
        "MSTATDX": dice.pick({"M0": 48, "M1": 42, "Unknown": 8, "": 2}),
        "CELLDX": dice.pick({"Adenocarcinoma": 94, "Other": 3, "Unknown": 2, "": 1}),
        "GLEASON": dice.pick({6: 6, 7: 28, 8: 22, 9: 34, 10: 6, None: 4}),
        "STAGEEN": dice.pick({"IV": 99, "": 1}),
        "MSTATEN": dice.pick({"M1": 99, "": 1}),
        "CELLEN": dice.pick({"Adenocarcinoma": 96, "Other": 3, "": 1}),
        "BRAINFL": dice.pick({"N": 98, "Y": 2}),
        "SMOKING": dice.pick({"Current/former": 48, "Never smoked": 46, "Unknown": 4, "": 2}),
        "TESTOBL": round(dice.around(12, 0.6)),
        "BPI3BL": dice.pick({0: 35, 1: 22, 2: 18, 3: 14, 4: 9, 5: 2}),
    }


def _treat(tables: Tables, course: Course) -> Row:
    """Add the subject's records, and give what ADSL says of the time on study."""
    dice = Dice(f"{course.subject} outcome")
    disease = mcrpc_disease.assess(tables, course)
    treated = mcrpc_therapy.dose(tables, course)
    mcrpc_therapy.prior_therapy(tables, course)
    safety.adverse_events(tables, treated, _RISKS[course.cohort[0]])
    safety.usual_medications(tables, treated)
    mcrpc_therapy.later_therapy(tables, course)
    safety.history(tables, treated)
    safety.measurements(tables, "adlb", treated, safety.TESTS, (1, 2, 3, 4, 7, 11, 13))  # 11 starts monotherapy
    safety.measurements(tables, "advs", treated, safety.VITAL_SIGNS, (1, 2, 4, 8))
    mcrpc_disease.psa(tables, course, treated)

    end = after(course.start, course.last_seen)
    death = dice.partial(end, 0.08, 0.02) if course.died and not dice.chance(0.01) else ""
    contact = (
        end if len(death) == 10 or not course.died else after(end, -min(5, course.last_seen - course.off_treatment))
    )
    cause = (
        dice.pick(
            {
                "Disease": 85,
                "Other": 9,
                "Study drug toxicity": 15 * (course.last_seen - treated.last_dose < 60),
                "Unknown": 4,
            }
        )
        if course.died
        else ""
    )
    if cause == "Study drug toxicity" or (cause == "Other" and course.last_seen - treated.last_dose <= 100):
        safety.fatal_event(tables, treated, "Pneumonia" if cause == "Other" else "Pneumonitis", cause != "Other")
    return disease | {
        "TRTSDT": course.start,
        "TRTSTM": clock(course.first_dose_minute),
        "TRTEDT": after(course.start, treated.last_dose),
        "EOTSTT": "DISCONTINUED" if course.stop_reason else "ONGOING",
        "DCTREAS": course.stop_reason,
        "EOTDT": after(course.start, course.off_treatment) if course.stop_reason else None,
        "DTHDTC": death,
        "DTHCAUS": cause,
        "LSTALVDT": max(contact, after(course.start, course.last_visit)),
    }


STUDIES = {"mcrpc": study}
