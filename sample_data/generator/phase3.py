"""The phase 3 trial: 600 subjects, randomized in blocks within twelve strata and followed past the final analysis."""

from collections import defaultdict
from datetime import date

from sample_data.generator import safety
from sample_data.generator.lesions import add_lesions
from sample_data.generator.phase3_course import NEVER, Course, plan_course
from sample_data.generator.safety import Test, Treated
from sample_data.generator.tables import Dice, Row, Tables, after

SUBJECTS = 600
FIRST_RANDOMIZED = date(2024, 1, 15)
DRUG, PLACEBO = "DRUG-123", "Placebo"
_BIOMARKER = {"<1": 0.12, "1 to <10": 0.38, ">=10": 0.5}
_LABS = {code: safety.TESTS[code] for code in ("HGB", "PLAT", "NEUT", "ALT", "AST", "ALP", "BILI", "CREAT", "K")}
_VITAL_SIGNS = {code: safety.VITAL_SIGNS[code] for code in ("SYSBP", "DIABP", "PULSE", "TEMP")}
_VITAL_SIGNS["RESP"] = Test("Respiratory rate", "breaths/min", 12, 20, 16, 0.1, 0)
_ECG = {
    "QT": Test("QT interval", "ms", 330, 440, 385, 0.045, 0, 1.13),
    "RR": Test("RR interval", "ms", 600, 1000, 830, 0.1, 0),
}
_CHEMOTHERAPY = {"Anaemia": 0.45, "Neutropenia": 0.22, "Nausea": 0.4, "Alopecia": 0.2, "Neuropathy peripheral": 0.2}
_WITHOUT_DRUG = {"Hypothyroidism": 0.02, "Rash": 0.05, "Pruritus": 0.04, "Colitis": 0.005, "Pneumonitis": 0.005}
_SCALES = ("GHS", "PF")


def study() -> Tables:
    tables, dice = Tables(), Dice("phase 3 accrual")
    days = sorted(730 * dice.random() ** 0.27 for _ in range(SUBJECTS - 1))  # sites open slowly
    blocks: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for number, day in enumerate([0, *days], start=1):
        subject = f"301-{number:04}"
        row = _baseline(subject)
        block = blocks[row["METIRT"], row["AAIRT"], row["BIOIRT"]]
        if not block:
            block += dice.sample([DRUG, PLACEBO] * 2, 4)
        arm = block.pop()
        risk = (1.2 if row["METEDC"] == "Yes" else 0.88) * (1.15 if row["ECOGBL"] else 0.9)
        course = plan_course(subject, after(FIRST_RANDOMIZED, day), arm == DRUG, row["BIOEDC"], risk)
        _tumor_assessments(tables, course, row["MEASFL"] == "Y")
        _questionnaires(tables, course)
        tables.add("adsl", subject, TRT01P=arm, **row, **_follow_up(course), **_treatment(tables, course, row))
    del tables["adpe"]
    return tables


def _baseline(subject: str) -> Row:
    dice = Dice(f"{subject} baseline")
    randomized = {"MET": dice.pick({"Yes": 4, "No": 6}), "AA": dice.pick({"Yes": 6, "No": 4})}
    randomized["BIO"] = dice.pick(_BIOMARKER)
    corrected = {
        name: dice.choice(list(_BIOMARKER) if name == "BIO" else ["Yes", "No"]) if dice.chance(0.04) else level
        for name, level in randomized.items()
    }
    return {
        "AGE": min(max(round(dice.gauss(59, 11)), 22), 86),
        "SEX": dice.pick({"F": 55, "M": 45}),
        "RACE": dice.pick({"White": 62, "Asian": 22, "Black or African American": 9, "Other": 7}),
        "REGION": dice.pick({"Europe": 4, "North America": 3, "Asia-Pacific": 3}),
        "HEIGHTBL": round(dice.gauss(168, 9)),
        "WEIGHTBL": round(dice.around(70, 0.18), 1),
        "ECOGBL": dice.pick({0: 56, 1: 43.5, 2: 0.5}),
        "DISSTAT": dice.pick({"Metastatic": 5, "Recurrent": 4, "Persistent": 1}),
        "DIAGMTH": round(dice.around(20, 0.6), 1),
        "PRLINES": dice.pick({1: 99, 2: 1}),
        "MEASFL": "N" if dice.chance(0.015) else "Y",
        **{f"{name}IRT": level for name, level in randomized.items()},
        **{f"{name}EDC": level for name, level in corrected.items()},
    }


def _follow_up(course: Course) -> Row:
    end = after(course.start, course.last_seen)
    reason = "Death" if course.died else "Withdrawal by subject" if course.withdrew else ""
    cause = Dice(f"{course.subject} death").pick({"Disease": 88, "Adverse event": 7, "Unknown": 5})
    return {
        "RANDDT": course.start,
        "NACTDT": None if course.new_therapy is None else after(course.start, course.new_therapy),
        "DTHDT": end if course.died else None,
        "DTHCAUS": cause if course.died else "",
        "LSTALVDT": end,
        "EOSDT": end if reason else None,
        "DCSREAS": reason,
    }


def _tumor_assessments(tables: Tables, course: Course, measurable: bool) -> None:
    dice = Dice(f"{course.subject} reading")
    unreadable = [day for day in course.scans if day < course.progression and dice.chance(0.02)]
    centrally = course.progression + dice.pick({0: 80, -42: 14, NEVER: 6})
    for evaluator, progression in (("INV", course.progression), ("BICR", centrally)):
        doubts = evaluator != "INV" and dice.chance(0.1)
        visits = []
        for day in course.scans:
            response = "NE" if day in unreadable else course.response_on(day, progression)
            if response in ("CR", "PR", "SD"):
                response = "NON-CR/NON-PD" if not measurable else "SD" if doubts else response
            visits.append((f"Week {round(day / 42) * 6}", after(course.start, day), response))
        for visit, scanned, response in visits:
            tables.add("adrs", course.subject, "ASEQ", EVAL=evaluator, AVISIT=visit, ADT=scanned, AVALC=response)
        if evaluator == "INV":
            baseline = after(course.start, -dice.randint(2, 21))
            add_lesions(tables, course.subject, baseline, visits, measurable=measurable, disagreement=0.02)


def _questionnaires(tables: Tables, course: Course) -> None:
    dice = Dice(f"{course.subject} questionnaires")
    for code in _SCALES:
        own, wander = dice.gauss(66, 13), 0.0
        for week in range(0, 31, 6):
            wander = 0.5 * wander + dice.gauss(0, 8)
            decline = (0.1 if course.on_drug else 0.25) * week + 6 * (7 * week > course.progression - 30 and week > 0)
            if 7 * week <= min(course.off_treatment + 30, course.last_seen) and not dice.chance(0.05):
                visit = {"AVISITN": week, "AVISIT": f"Week {week}" if week else "Baseline"}
                score = min(max(round(own + wander - decline), 0), 100)
                day = after(course.start, 7 * week)
                tables.add("adqs", course.subject, "ASEQ", PARAMCD=code, **visit, ADT=day, AVAL=score)


def _treatment(tables: Tables, course: Course, baseline: Row) -> Row:
    if course.first_dose is None:
        return dict.fromkeys(("TRT01A", "TRTSDT", "TRTEDT", "EOTSTT", "EOTDT", "DCTREAS"))
    dice, first = Dice(f"{course.subject} treatment"), after(course.start, course.first_dose)
    receives_drug = course.on_drug != dice.chance(0.006)
    cycles = _doses(tables, course, first, baseline, dice)
    last_seen = course.last_seen - course.first_dose
    treated = Treated(course.subject, first, cycles[-1], last_seen, baseline["WEIGHTBL"], cycles)

    earlier = len(tables["adae"])
    safety.adverse_events(tables, treated, _CHEMOTHERAPY | ({} if receives_drug else _WITHOUT_DRUG))
    if _follow_up(course)["DTHCAUS"] == "Adverse event":
        safety.fatal_event(tables, treated, "Pneumonia", related=False)
    for event in tables["adae"][earlier:]:
        event["AERELC"] = (
            "RELATED" if dice.chance(0.85 if event["AEDECOD"] in _CHEMOTHERAPY else 0.2) else "NOT RELATED"
        )
    safety.usual_medications(tables, treated)
    safety.history(tables, treated)
    safety.measurements(tables, "adlb", treated, _LABS, [2, 3, 4, 6])
    safety.measurements(tables, "advs", treated, _VITAL_SIGNS, [2, 4, 6])
    _electrocardiograms(tables, treated)
    if receives_drug:
        _concentrations(tables, treated, dice)
    return {
        "TRT01A": DRUG if receives_drug else PLACEBO,
        "TRTSDT": first,
        "TRTEDT": after(first, cycles[-1]),
        "EOTSTT": "DISCONTINUED" if course.stop_reason else "ONGOING",
        "EOTDT": after(course.start, course.off_treatment) if course.stop_reason else None,
        "DCTREAS": course.stop_reason,
    }


def _doses(tables: Tables, course: Course, first: date, baseline: Row, dice: Dice) -> list[int]:
    """The blinded drug every three weeks, with cisplatin for six cycles. Gives the days of the cycles."""
    surface, level = (baseline["HEIGHTBL"] * baseline["WEIGHTBL"] / 3600) ** 0.5, 75
    day, cycles, held = 0, list[int](), ""
    while not cycles or after(first, day) <= after(course.start, course.off_treatment):
        cycles.append(day)
        reduced = "Adverse event" if 1 < len(cycles) <= 6 and level > 50 and dice.chance(0.07) else ""
        level -= 15 * bool(reduced)
        doses = [("STUDY DRUG", 200, ""), ("CISPLATIN", round(level * surface), reduced)]
        for drug, dose, reason in doses[: 2 if len(cycles) <= 6 else 1]:
            given = {"EXTRT": drug, "CYCLE": len(cycles), "ASTDT": after(first, day), "EXDOSE": dose}
            tables.add("adex", course.subject, "ASEQ", **given, INTREAS=held, REDREAS=reason)
        held = dice.pick({"Adverse event": 3, "Scheduling": 1}) if dice.chance(0.07) else ""
        day += 21 + (dice.randint(7, 21) if held else 0)
    return cycles


def _electrocardiograms(tables: Tables, treated: Treated) -> None:
    """QT with Fridericia's correction, from the two intervals of each recording."""
    measured = Tables()
    safety.measurements(measured, "adeg", treated, _ECG, [2, 4])
    rr = {row["AVISIT"]: row["AVAL"] for row in measured["adeg"] if row["PARAMCD"] == "RR"}
    for row in measured["adeg"]:
        if row["PARAMCD"] == "QT" and row["AVAL"] and rr.get(row["AVISIT"]):
            kept = {name: row[name] for name in ("AVISITN", "AVISIT", "ADT")}
            tables.add("adeg", treated.subject, "ASEQ", **kept, QT=round(row["AVAL"]), RR=round(rr[row["AVISIT"]]))


def _concentrations(tables: Tables, treated: Treated, dice: Dice) -> None:
    peak = dice.around(66, 0.22)
    for cycle in (cycle for cycle in (1, 2, 4, 8) if cycle <= len(treated.visits)):
        trough = 0.4 * peak * (1 - 0.5 ** (cycle - 1))
        for number, (time, level) in enumerate((("Predose", trough), ("End of infusion", trough + peak))):
            when = {"AVISITN": cycle, "AVISIT": f"Cycle {cycle}", "ATPTN": number, "ATPT": time}
            result = f"{level * dice.around(1, 0.15):.1f}" if level else "<0.1"
            day = after(treated.start, treated.visits[cycle - 1])
            tables.add("adpc", treated.subject, "ASEQ", **when, ADT=day, AVALC=result)


STUDIES = {"phase3": study}
