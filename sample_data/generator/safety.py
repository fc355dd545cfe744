"""Adverse events, medications, laboratory values and vital signs, for any of the sample studies."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from sample_data.generator.tables import Dice, Tables, after, clock


@dataclass
class Treated:
    """A treated subject. Days count from the first dose, which is 0."""

    subject: str
    start: date
    last_dose: int
    last_seen: int
    weight: float
    visits: list[int]
    """The days of the treatment cycles."""


class Term(NamedTuple):
    body_system: str
    risk: float
    severe: float = 0.1
    """The share of grade 3 or worse."""
    related: float = 0.55


GENERAL, GUT = "General disorders and administration site conditions", "Gastrointestinal disorders"
BLOOD, SKIN = "Blood and lymphatic system disorders", "Skin and subcutaneous tissue disorders"
MUSCLES, NERVES = "Musculoskeletal and connective tissue disorders", "Nervous system disorders"
LUNGS, INFECTIONS = "Respiratory, thoracic and mediastinal disorders", "Infections and infestations"
METABOLISM, KIDNEYS = "Metabolism and nutrition disorders", "Renal and urinary disorders"

TERMS = {
    "Fatigue": Term(GENERAL, 0.36),
    "Pyrexia": Term(GENERAL, 0.1, 0.03),
    "Oedema peripheral": Term(GENERAL, 0.12, 0.02, 0.3),
    "Nausea": Term(GUT, 0.28, 0.04),
    "Diarrhoea": Term(GUT, 0.22),
    "Constipation": Term(GUT, 0.2, 0.02, 0.3),
    "Vomiting": Term(GUT, 0.13, 0.05),
    "Colitis": Term(GUT, 0.025, 0.5, 0.95),
    "Anaemia": Term(BLOOD, 0.2, 0.35),
    "Neutropenia": Term(BLOOD, 0.05, 0.6, 0.9),
    "Febrile neutropenia": Term(BLOOD, 0.01, 1, 0.95),
    "Rash": Term(SKIN, 0.12, 0.05, 0.85),
    "Pruritus": Term(SKIN, 0.1, 0, 0.85),
    "Alopecia": Term(SKIN, 0.03, 0, 0.95),
    "Back pain": Term(MUSCLES, 0.17, 0.12, 0.05),
    "Arthralgia": Term(MUSCLES, 0.14, 0.04, 0.3),
    "Headache": Term(NERVES, 0.08, 0.02, 0.3),
    "Neuropathy peripheral": Term(NERVES, 0.04, 0.08, 0.8),
    "Dyspnoea": Term(LUNGS, 0.1, 0.1, 0.2),
    "Cough": Term(LUNGS, 0.1, 0, 0.15),
    "Pneumonitis": Term(LUNGS, 0.03, 0.4, 0.95),
    "Urinary tract infection": Term(INFECTIONS, 0.07, 0.25, 0.03),
    "Pneumonia": Term(INFECTIONS, 0.04, 0.7, 0.1),
    "Decreased appetite": Term(METABOLISM, 0.22, 0.03),
    "Acute kidney injury": Term(KIDNEYS, 0.03, 0.5, 0.3),
    "Proteinuria": Term(KIDNEYS, 0.01, 0.1, 0.7),
    "Alanine aminotransferase increased": Term("Investigations", 0.07, 0.3, 0.85),
    "Aspartate aminotransferase increased": Term("Investigations", 0.06, 0.25, 0.85),
    "Weight decreased": Term("Investigations", 0.09, 0.02, 0.3),
    "Hypothyroidism": Term("Endocrine disorders", 0.07, 0, 0.95),
    "Adrenal insufficiency": Term("Endocrine disorders", 0.02, 0.4, 0.95),
    "Hypertension": Term("Vascular disorders", 0.06, 0.35, 0.3),
    "Infusion related reaction": Term("Injury, poisoning and procedural complications", 0.04, 0.05, 1),
    "Hypersensitivity": Term("Immune system disorders", 0.015, 0.2, 0.9),
}
AT_INFUSION = ("Infusion related reaction", "Hypersensitivity", "Anaphylactic reaction", "Urticaria")
_MEDICATIONS = {
    "Analgesics": ("Paracetamol", "Oxycodone", "Morphine"),
    "Antiemetics": ("Ondansetron", "Metoclopramide"),
    "Antithrombotic agents": ("Acetylsalicylic acid", "Enoxaparin"),
    "Drugs for acid related disorders": ("Omeprazole", "Pantoprazole"),
    "Lipid modifying agents": ("Atorvastatin",),
    "Agents acting on the renin-angiotensin system": ("Lisinopril", "Losartan"),
}
_HISTORY = {
    "Hypertension": ("Vascular disorders", 0.5),
    "Type 2 diabetes mellitus": (METABOLISM, 0.18),
    "Hyperlipidaemia": (METABOLISM, 0.3),
    "Osteoarthritis": (MUSCLES, 0.15),
    "Atrial fibrillation": ("Cardiac disorders", 0.08),
}


def adverse_events(
    tables: Tables, treated: Treated, risks: Mapping[str, float], terms: Mapping[str, Term] = TERMS
) -> None:
    """`risks` replaces the usual risk of some terms."""
    dice = Dice(f"{treated.subject} events")
    window = min(treated.last_dose + 110, treated.last_seen)
    onsets = []
    for name, term in terms.items():
        risk = risks.get(name, term.risk)
        while dice.chance(risk):
            onset = dice.randint(-20, 0) if dice.chance(0.04) else int(window * dice.random() ** 1.9)
            onsets.append((dice.choice(treated.visits) if name in AT_INFUSION else onset, name))
            risk = 0.15
    for onset, name in sorted(onsets):
        term = terms[name]
        grade = dice.pick({3: 6, 4: 1}) if dice.chance(term.severe) else dice.pick({1: 3, 2: 2})
        end = onset + (0 if name in AT_INFUSION else dice.waiting_time(18, 0.9))
        resolved = end <= treated.last_seen and dice.chance(0.8)
        action = {
            "DOSE NOT CHANGED": 5,
            "DRUG INTERRUPTED": 4 * (grade > 2) + 0.3,
            "DOSE REDUCED": grade - 1.0,
        }
        action["DRUG WITHDRAWN"] = 12 * (grade > 1 and abs(onset - treated.last_dose) < 20)
        start = dice.partial(after(treated.start, onset), 0.04, 0.01)
        timed = onset == 0 and len(start) == 10
        tables.add(
            "adae",
            treated.subject,
            "AESEQ",
            AEBODSYS=term.body_system,
            AEDECOD=name,
            AESTDTC="" if dice.chance(0.004) else start + (f"T{clock(dice.randint(420, 1200))}" if timed else ""),
            AEENDTC=dice.partial(after(treated.start, end), 0.04) if resolved else "",
            AETOXGR=None if dice.chance(0.003) else grade,
            AESER="Y" if dice.chance({1: 0.01, 2: 0.04, 3: 0.4, 4: 0.8}[grade]) else "N",
            AEREL="RELATED" if onset >= 0 and dice.chance(term.related) else "NOT RELATED",
            AEACN=dice.pick(action) if 0 <= onset <= treated.last_dose + 20 else "NOT APPLICABLE",
            AEOUT="RECOVERED/RESOLVED" if resolved else "NOT RECOVERED/NOT RESOLVED",
        )


def fatal_event(tables: Tables, treated: Treated, name: str, related: bool) -> None:
    end = after(treated.start, treated.last_seen)
    tables.add(
        "adae",
        treated.subject,
        "AESEQ",
        AEBODSYS=TERMS[name].body_system,
        AEDECOD=name,
        AESTDTC=max(after(end, -9), after(treated.start, 1)).isoformat(),
        AEENDTC=end.isoformat(),
        AETOXGR=5,
        AESER="Y",
        AEREL="RELATED" if related else "NOT RELATED",
        AEACN="NOT APPLICABLE",
        AEOUT="FATAL",
    )


def medication(
    tables: Tables,
    subject: str,
    category: str,
    drug_class: str,
    name: str,
    start: str,
    end: str,
    **more: object,
) -> None:
    tables.add(
        "adcm",
        subject,
        "CMSEQ",
        CMCAT=category,
        CMCLAS=drug_class,
        CMDECOD=name,
        CMSTDTC=start,
        CMENDTC=end,
        **more,
    )


def usual_medications(tables: Tables, treated: Treated) -> None:
    dice = Dice(f"{treated.subject} medications")
    for drug_class, names in _MEDICATIONS.items():
        if dice.chance(0.35):
            first = dice.randint(-900, -10) if dice.chance(0.5) else dice.randint(0, treated.last_dose)
            last = first + dice.waiting_time(200)
            end = dice.partial(after(treated.start, last), 0.1) if last <= treated.last_seen else ""
            start = dice.partial(after(treated.start, first), 0.2, 0.2 * (first < -400))
            medication(tables, treated.subject, "GENERAL", drug_class, dice.choice(names), start, end)


def history(tables: Tables, treated: Treated) -> None:
    """Medical history, and the physical examination at baseline."""
    dice = Dice(f"{treated.subject} history")
    for name, (body_system, prevalence) in _HISTORY.items():
        if dice.chance(prevalence):
            since = dice.partial(after(treated.start, -dice.randint(400, 6000)), 0.3, 0.6)
            tables.add("admh", treated.subject, MHBODSYS=body_system, MHDECOD=name, MHSTDTC=since)
    for system in ("Abdomen", "Cardiovascular", "Extremities", "Lungs", "Neck", "Skin"):
        tables.add("adpe", treated.subject, PETEST=system, AVALC="ABNORMAL" if dice.chance(0.07) else "NORMAL")


class Test(NamedTuple):
    name: str
    unit: str
    low: float
    high: float
    median: float
    spread: float
    decimals: int
    flare: float = 1
    """The factor by which it moves in a subject who has a toxicity."""


TESTS = {
    "HGB": Test("Hemoglobin", "g/L", 125, 170, 126, 0.09, 0, 0.68),
    "PLAT": Test("Platelets", "10^9/L", 150, 400, 235, 0.25, 0, 0.3),
    "WBC": Test("Leukocytes", "10^9/L", 4, 11, 6.3, 0.25, 1, 0.35),
    "NEUT": Test("Neutrophils", "10^9/L", 1.8, 7.5, 3.9, 0.3, 2, 0.2),
    "LYM": Test("Lymphocytes", "10^9/L", 1, 4, 1.4, 0.3, 2, 0.4),
    "INR": Test("Prothrombin INR", "ratio", 0.8, 1.2, 1.0, 0.08, 2, 1.8),
    "ALT": Test("Alanine aminotransferase", "U/L", 7, 45, 21, 0.35, 0, 9),
    "AST": Test("Aspartate aminotransferase", "U/L", 10, 40, 24, 0.3, 0, 6),
    "ALP": Test("Alkaline phosphatase", "U/L", 40, 130, 110, 0.55, 0, 2),
    "BILI": Test("Bilirubin", "umol/L", 3, 21, 9, 0.3, 0, 7),
    "CREAT": Test("Creatinine", "umol/L", 60, 110, 84, 0.17, 0, 2),
    "SODIUM": Test("Sodium", "mmol/L", 135, 145, 139, 0.015, 0, 0.93),
    "K": Test("Potassium", "mmol/L", 3.5, 5.1, 4.3, 0.07, 1, 0.72),
    "LIPASE": Test("Lipase", "U/L", 10, 60, 30, 0.4, 0, 4),
    "AMYLASE": Test("Amylase", "U/L", 28, 100, 58, 0.3, 0, 3),
    "LDH": Test("Lactate dehydrogenase", "U/L", 120, 246, 235, 0.4, 0),
    "TSH": Test("Thyrotropin", "mU/L", 0.4, 4.5, 1.8, 0.45, 2, 6),
    "CORTISOL": Test("Cortisol", "nmol/L", 140, 690, 350, 0.3, 0, 0.25),
}
VITAL_SIGNS = {
    "SYSBP": Test("Systolic blood pressure", "mmHg", 90, 140, 131, 0.09, 0),
    "DIABP": Test("Diastolic blood pressure", "mmHg", 60, 90, 77, 0.1, 0),
    "PULSE": Test("Pulse rate", "beats/min", 60, 100, 75, 0.12, 0),
    "TEMP": Test("Temperature", "C", 36, 37.5, 36.6, 0.007, 1),
    "OXYSAT": Test("Oxygen saturation", "%", 94, 100, 97, 0.01, 0),
}
_TOGETHER = {"AST": "ALT", "BILI": "ALT", "WBC": "NEUT"}


def measurements(
    tables: Tables, dataset: str, treated: Treated, tests: Mapping[str, Test], cycles: Sequence[int]
) -> None:
    """Each test at screening, on day 1 of these cycles, and after the last dose."""
    visits = [(0, "Screening", -Dice(treated.subject).randint(1, 12))]
    visits += [(cycle, f"Cycle {cycle}", treated.visits[cycle - 1]) for cycle in cycles if cycle <= len(treated.visits)]
    visits += [(99, "Follow-up", treated.last_dose + 28)] * (treated.last_dose + 28 <= treated.last_seen)
    for code, test in tests.items():
        dice, course = (
            Dice(f"{treated.subject} {code}"),
            Dice(f"{treated.subject} {_TOGETHER.get(code, code)} course"),
        )
        peak = course.randint(20, 200) if course.chance(0.045 if code == "BILI" else 0.17) else -1000
        own = dice.around(test.median, test.spread)
        for number, visit, day in visits:
            toxicity = test.flare ** math.exp(-(((day - peak) / 30) ** 2)) if day > 0 else 1
            value = min(dice.around(own, test.spread * 0.5) * toxicity, 100 if test.unit == "%" else math.inf)
            if not dice.chance(0.03):
                tables.add(
                    dataset,
                    treated.subject,
                    "ASEQ",
                    PARAMCD=code,
                    PARAM=f"{test.name} ({test.unit})",
                    AVISITN=number,
                    AVISIT=visit,
                    ADT=after(treated.start, day),
                    AVAL=None if dice.chance(0.005) else float(round(value, test.decimals)),
                    AVALU=test.unit,
                    ANRLO=float(test.low),
                    ANRHI=float(test.high),
                )
