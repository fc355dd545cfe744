"""A randomized bridging trial of two bevacizumab products in lung cancer: 216 subjects, with an extension."""

from datetime import date

from sample_data.generator import nsclc_assays, safety
from sample_data.generator.lesions import add_lesions
from sample_data.generator.nsclc_course import CYCLES_TO_WEEK_25, Course, plan_course
from sample_data.generator.safety import Term, Test
from sample_data.generator.tables import Dice, Row, Tables, after, clock

TEST, REFERENCE = "PF-06439535 (CN)", "Bevacizumab-EU"
SUBJECTS, NOT_TREATED, WRONG_PRODUCT = 216, (57, 140), (33, 171)

_VESSELS, _IMMUNE = "Vascular disorders", "Immune system disorders"
_UNUSUAL = ("Colitis", "Pneumonitis", "Hypothyroidism", "Adrenal insufficiency", "Oedema peripheral")
_TERMS = {name: term for name, term in safety.TERMS.items() if name not in _UNUSUAL} | {
    "Thrombocytopenia": Term(safety.BLOOD, 0.2, 0.25, 0.95),
    "Epistaxis": Term(safety.LUNGS, 0.13, 0, 0.8),
    "Haemoptysis": Term(safety.LUNGS, 0.05, 0.15, 0.6),
    "Pulmonary embolism": Term(safety.LUNGS, 0.02, 1, 0.7),
    "Deep vein thrombosis": Term(_VESSELS, 0.025, 0.3, 0.7),
    "Cerebral infarction": Term(safety.NERVES, 0.015, 0.8, 0.7),
    "Intestinal perforation": Term(safety.GUT, 0.012, 1, 0.9),
    "Cardiac failure": Term("Cardiac disorders", 0.012, 0.6, 0.6),
    "Ejection fraction decreased": Term("Investigations", 0.02, 0.2, 0.7),
    "Anaphylactic reaction": Term(_IMMUNE, 0.012, 1, 1),
    "Urticaria": Term(safety.SKIN, 0.03, 0, 0.9),
}
_RISKS = {"Alopecia": 0.45, "Neutropenia": 0.4, "Anaemia": 0.35, "Neuropathy peripheral": 0.25, "Hypertension": 0.2}
_RISKS |= {
    "Proteinuria": 0.16,
    "Infusion related reaction": 0.07,
    "Hypersensitivity": 0.04,
    "Febrile neutropenia": 0.04,
}
_LISTS = {
    ("TIER 1", "Hypertension"): ("Hypertension",),
    ("TIER 1", "Proteinuria"): ("Proteinuria",),
    ("TIER 1", "Bleeding"): ("Epistaxis", "Haemoptysis"),
    ("TIER 1", "Venous thromboembolism"): ("Pulmonary embolism", "Deep vein thrombosis"),
    ("TIER 1", "Arterial thromboembolism"): ("Cerebral infarction",),
    ("TIER 1", "Gastrointestinal perforation"): ("Intestinal perforation",),
    ("TIER 1", "Cardiotoxicity"): ("Cardiac failure", "Ejection fraction decreased"),
    ("QUERY", "Anaphylactic reaction"): ("Anaphylactic reaction",),
    ("QUERY", "Angioedema"): ("Urticaria",),
    ("QUERY", "Hypersensitivity"): ("Anaphylactic reaction", "Hypersensitivity", "Urticaria", "Rash"),
}
"""Invented for the sample. They are not MedDRA's queries."""
_LABORATORY = {
    code: safety.TESTS[code]
    for code in ("HGB", "PLAT", "WBC", "NEUT", "ALT", "AST", "BILI", "CREAT", "SODIUM", "K", "LDH")
} | {"UREA": Test("Urea", "mmol/L", 2.5, 7.8, 5.2, 0.25, 1, 1.8)}
_LVEF = {"LVEF": Test("Left ventricular ejection fraction", "%", 50, 75, 63, 0.07, 0, 0.74)}
_VITAL_SIGNS = {code: safety.VITAL_SIGNS[code] for code in ("SYSBP", "DIABP", "PULSE")}
_DEVIATIONS = {
    # The category, whether it affects pharmacokinetics, and the chance.
    "Entered without meeting an inclusion criterion": ("MAJOR", "N", 0.025),
    "Took a prohibited medication": ("MAJOR", "Y", 0.02),
    "Serum samples stored wrongly": ("MINOR", "Y", 0.015),
    "Visit outside its window": ("MINOR", "N", 0.15),
}


def study() -> Tables:
    tables, blocks = Tables(), dict[tuple[str, str], list[str]]()
    left = dict.fromkeys((TEST, REFERENCE), SUBJECTS // 2)
    for number in range(1, SUBJECTS + 1):
        dice = Dice(f"nsclc {number}")
        sex = dice.pick({"M": 6, "F": 4})
        smoking = "Y" if dice.chance(0.72 if sex == "M" else 0.2) else "N"
        block = blocks.setdefault((sex, smoking), [])
        block += [] if block else dice.sample([TEST, REFERENCE] * 2, 4)
        arm = block.pop()
        arm = arm if left[arm] else _other(arm)
        left[arm] -= 1
        site, randomized = 1000 + dice.randint(1, 32), after(date(2020, 1, 6), 1.6 * number + dice.randint(0, 4))
        row = tables.add("adsl", f"SYN-{site}-{number:03}", SITEID=str(site), RANDDT=randomized, TRT01P=arm)
        row |= {"SEX": sex, "SMOKFL": smoking} | _baseline(dice, sex)
        if number in NOT_TREATED:
            row |= {"EOSDT": after(randomized, 2), "DCSREAS": "Withdrawal by subject"}
            continue
        product = _other(arm) if number in WRONG_PRODUCT else arm
        course = plan_course(row["USUBJID"], product, after(randomized, dice.pick({0: 5, 1: 4, 2: 1})))
        _assess(tables, course, randomized)
        _deviations(tables, course, wrong_product=product != arm)
        row |= _treat(tables, course, row["WEIGHTBL"])
    tables["aeterms"] = [
        {"LIST": name, "CATEGORY": category, "AEDECOD": term}
        for (name, category), terms in _LISTS.items()
        for term in terms
    ]
    return tables


def _other(arm: str) -> str:
    return REFERENCE if arm == TEST else TEST


def _baseline(dice: Dice, sex: str) -> Row:
    height = round(dice.gauss(169 if sex == "M" else 157, 6))
    return {
        "AGE": min(max(round(dice.gauss(58, 9)), 28), 78),
        "ETHNIC": dice.pick({"Han Chinese": 94, "Other Chinese": 6}),
        "HEIGHTBL": height,
        "WEIGHTBL": round(dice.around(22.6, 0.13) * (height / 100) ** 2, 1),
        "ECOGBL": dice.pick({0: 28, 1: 72}),
        "STAGE": dice.pick({"IIIB": 10, "IV": 78, "Recurrent": 12}),
        "PRSURGFL": dice.pick({"Y": 14, "N": 86}),
        "PRRADFL": dice.pick({"Y": 6, "N": 94}),
        "PRSYSFL": dice.pick({"Y": 7, "N": 93}),
    }


def _assess(tables: Tables, course: Course, randomized: date) -> None:
    scans = [(f"Week {week}", after(course.start, day), response) for week, day, response in course.scans]
    for visit, day, response in scans:
        tables.add("adrs", course.subject, "ASEQ", AVISIT=visit, ADT=day, AVALC=response)
    add_lesions(tables, course.subject, after(randomized, -9), scans)


def _deviations(tables: Tables, course: Course, wrong_product: bool) -> None:
    dice = Dice(f"{course.subject} deviations")
    for term, (category, affects_pk, chance) in {
        "Given the other arm's product": ("MAJOR", "Y", float(wrong_product)),
        **_DEVIATIONS,
    }.items():
        if dice.chance(chance):
            day = dice.choice(course.cycles[:CYCLES_TO_WEEK_25]) * (not term.startswith(("Given", "Entered")))
            values = {"DVTERM": term, "DVCAT": category, "DVPKFL": affects_pk, "ASTDT": after(course.start, day)}
            tables.add("addv", course.subject, "DVSEQ", **values)


def _dose(tables: Tables, course: Course, weight: float) -> None:
    dice = Dice(f"{course.subject} doses")
    for cycle, day in enumerate(course.cycles, 1):
        start, complete = nsclc_assays.infusion_start(course, cycle), not dice.chance(0.012)
        doses = {course.product if cycle <= CYCLES_TO_WEEK_25 else TEST: 15 * weight * (1 if complete else 0.4)}
        if cycle <= course.chemotherapy_cycles:
            doses |= {"Paclitaxel": 175 * (weight / 23) ** 0.5, "Carboplatin": dice.around(620, 0.08)}
        for position, (drug, dose) in enumerate(doses.items()):
            tables.add(
                "adex",
                course.subject,
                "EXSEQ",
                EXTRT=drug,
                EXCAT=drug.upper() if position else "BEVACIZUMAB",
                AVISITN=cycle,
                AVISIT=f"Cycle {cycle}",
                ASTDT=after(course.start, day),
                ASTTM=clock(start + (0, 120, 310)[position]),
                EXDOSE=round(dose),
                EXCOMPFL="Y" if complete or position else "N",
            )


def _adverse_events(tables: Tables, course: Course, treated: safety.Treated) -> None:
    dice, first = Dice(f"{course.subject} causality"), len(tables["adae"])
    safety.adverse_events(tables, treated, _RISKS, _TERMS)
    if course.stop_reason == "Death":
        safety.fatal_event(tables, treated, "Pneumonia", related=dice.chance(0.3))
    specific = {term for (name, _), terms in _LISTS.items() if name == "TIER 1" for term in terms}
    for row in tables["adae"][first:]:
        related, term, start = row["AEREL"] == "RELATED", row["AEDECOD"], row["AESTDTC"]
        at_infusion = term in safety.AT_INFUSION
        row["AERELBEV"] = "Y" if related and dice.chance(0.95 if term in specific else 0.3) else "N"
        row["AEIRRFL"] = "Y" if at_infusion and (term.startswith("Infusion") or dice.chance(0.7)) else "N"
        # Collected at the first visit since its onset; an undated event at some early visit, or at screening.
        days = [after(course.start, day) for day in (*course.cycles, course.last_seen)]
        earliest = dice.choice([after(course.start, -5), *days[:4]])
        row["AECOLDT"] = next((day for day in days if day.isoformat() >= start[:10]), days[-1]) if start else earliest


def _treat(tables: Tables, course: Course, weight: float) -> Row:
    """Add the subject's records, and give what ADSL says of the time on study."""
    treated = safety.Treated(course.subject, course.start, course.cycles[-1], course.last_seen, weight, course.cycles)
    _dose(tables, course, weight)
    _adverse_events(tables, course, treated)
    safety.usual_medications(tables, treated)
    if course.new_therapy:
        start = after(course.start, course.new_therapy).isoformat()
        safety.medication(tables, course.subject, "NEW ANTICANCER THERAPY", "Antineoplastics", "Pemetrexed", start, "")
    safety.history(tables, treated)
    safety.measurements(tables, "adlb", treated, _LABORATORY, (2, 3, 4, 5, 7, 9, 13, 17))
    safety.measurements(tables, "advs", treated, _VITAL_SIGNS, (1, 5, 9))
    first = len(tables["adef"])
    safety.measurements(tables, "adef", treated, _LVEF, (5, 9))
    for row in tables["adef"][first:]:
        row["METHOD"] = Dice(course.subject).pick({"ECHO": 9, "MUGA": 1})
    nsclc_assays.concentrations(tables, course)
    nsclc_assays.antibodies(tables, course)

    left_early = course.stop_reason in ("Withdrawal by subject", "Lost to follow-up")
    end = after(course.start, course.last_seen)
    return {
        "W25DT": None if course.week_25 is None else after(course.start, course.week_25),
        "EOTDT": after(course.start, course.off_treatment),
        "DCTREAS": course.stop_reason,
        "EOSDT": end,
        "DCSREAS": "Death" if course.died else course.stop_reason if left_early else "Follow-up completed",
        "DTHDT": end if course.died else None,
        "DTHCAUS": ("Adverse event" if course.stop_reason == "Death" else "Disease") if course.died else "",
    }


STUDIES = {"nsclc": study}
