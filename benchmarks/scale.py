"""Large studies: 100,000 subjects, a pooled safety analysis and a long listing."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.measure import SPECS, Figure, whole_process
from sample_data.generator import starters
from sample_data.generator.tables import write_study

POOLED = Path(__file__).with_name("pooled_safety.yaml")
SUBJECTS, VISITS, EVENTS_EACH = 10_000, 25, 5
TESTS = [
    # The code, unit, limits of normal, and low and high CTCAE terms.
    ("ALT", "U/L", 7, 40, "", "Alanine aminotransferase increased"),
    ("AST", "U/L", 10, 40, "", "Aspartate aminotransferase increased"),
    ("ALP", "U/L", 40, 130, "", "Alkaline phosphatase increased"),
    ("BILI", "umol/L", 3, 21, "", "Blood bilirubin increased"),
    ("CREAT", "umol/L", 60, 110, "", "Creatinine increased"),
    ("GGT", "U/L", 8, 60, "", "GGT increased"),
    ("CK", "U/L", 30, 200, "", "CPK increased"),
    ("ALB", "g/L", 35, 50, "Hypoalbuminemia", ""),
    ("HGB", "g/L", 120, 160, "Anemia", "Hemoglobin increased"),
    ("PLAT", "10^9/L", 150, 400, "Platelet count decreased", ""),
    ("WBC", "10^9/L", 4, 11, "White blood cell decreased", "Leukocytosis"),
    ("NEUT", "10^9/L", 2, 7.5, "Neutrophil count decreased", ""),
    ("LYM", "10^9/L", 1, 4, "Lymphocyte count decreased", "Lymphocyte count increased"),
    ("SODIUM", "mmol/L", 135, 145, "Hyponatremia", "Hypernatremia"),
    ("K", "mmol/L", 3.5, 5.1, "Hypokalemia", "Hyperkalemia"),
    ("CA", "mmol/L", 2.1, 2.6, "Hypocalcemia", "Hypercalcemia"),
    ("MG", "mmol/L", 0.7, 1.0, "Hypomagnesemia", "Hypermagnesemia"),
    ("CHOL", "mmol/L", 3, 5.2, "", "Cholesterol high"),
    ("UREA", "mmol/L", 2.5, 7.8, "", ""),
    ("LDH", "U/L", 120, 250, "", ""),
]


def prostate(work: Path) -> Iterator[Figure]:
    for subjects, target in ((10_000, "a twelfth of the next, or more"), (100_000, "20 s, 2000 MB")):
        data = work / str(subjects)
        write_study(data, starters.prostate(subjects), largest_csv=sys.maxsize)
        command = ("derive", SPECS / "starter_prostate.yaml", "--data", data, "--out", data / "run")
        yield whole_process(f"derive, starter_prostate: {subjects:,} subjects (CSV)", target, *command, repeats=3)


def pooled(work: Path) -> Iterator[Figure]:
    write_pooled(work)
    run = ("run", POOLED, "--data", work, "--out")
    what = "run, pooled safety: 10,000 subjects, 5,000,000 laboratory rows (Parquet), 9 outputs, four formats"
    yield whole_process(what, "120 s, 6000 MB", *run, work / "all", repeats=1)
    what = "run, a listing of 50,000 rows, RTF and PDF"
    yield whole_process(what, "30 s, 1500 MB", *run, work / "one", "--only", "9", "--formats", "rtf,pdf", repeats=1)


def write_pooled(folder: Path) -> None:
    random = np.random.default_rng(1)
    names = np.array([f"SYN-{number:05}" for number in range(SUBJECTS)], dtype=object)
    start = np.datetime64("2020-01-01", "s") + _days(random.integers(0, 700, SUBJECTS))
    adsl = {
        "USUBJID": names,
        "STUDYID": random.choice([f"STUDY-{n}" for n in range(1, 9)], SUBJECTS),
        "TRT01A": random.choice(["Placebo", "Low dose", "High dose"], SUBJECTS),
        "AGE": random.integers(18, 90, SUBJECTS),
        "SEX": random.choice(["F", "M"], SUBJECTS),
        "TRTSDT": start,
        "TRTEDT": start + _days(random.integers(100, 500, SUBJECTS)),
    }
    pd.DataFrame(adsl).to_parquet(folder / "adsl.parquet")

    subject = np.repeat(np.arange(SUBJECTS), EVENTS_EACH)
    term, onset = random.zipf(1.4, len(subject)) % 400, start[subject] + _days(random.integers(-20, 400, len(subject)))
    adae = {
        "USUBJID": names[subject],
        "AESEQ": np.tile(np.arange(1, EVENTS_EACH + 1), SUBJECTS),
        "AEBODSYS": [f"Synthetic organ class {number % 25 + 1}" for number in term],
        "AEDECOD": [f"Synthetic preferred term {number + 1}" for number in term],
        "ASTDT": onset,
        "AENDT": onset + _days(random.integers(0, 40, len(subject))),
        "AETOXGR": random.choice([1, 2, 3, 4], len(subject), p=[0.5, 0.3, 0.15, 0.05]),
        "AESER": random.choice(["N", "Y"], len(subject), p=[0.9, 0.1]),
    }
    pd.DataFrame(adae).to_parquet(folder / "adae.parquet")

    subject, test, visit = (index.ravel() for index in np.indices((SUBJECTS, len(TESTS), VISITS)))
    adlb = pd.DataFrame(TESTS, columns=["PARAMCD", "AVALU", "ANRLO", "ANRHI", "ATOXDSCL", "ATOXDSCH"])
    adlb = adlb.assign(PARAM=adlb["PARAMCD"] + " (" + adlb["AVALU"] + ")").take(test).reset_index(drop=True)
    spread = np.log(adlb["ANRHI"] / adlb["ANRLO"]) / 3
    adlb.assign(
        USUBJID=names[subject],
        LBSEQ=test * VISITS + visit + 1,
        AVISITN=visit,
        AVISIT=np.array(["Baseline", *(f"Week {3 * n}" for n in range(1, VISITS))], dtype=object)[visit],
        ADT=start[subject] + _days(21 * visit - 1),
        AVAL=(np.sqrt(adlb["ANRLO"] * adlb["ANRHI"]) * np.exp(spread * random.normal(size=len(adlb)))).round(1),
    ).to_parquet(folder / "adlb.parquet")


def _days(counts: np.ndarray) -> np.ndarray:
    return counts.astype("timedelta64[D]")


BENCHMARKS = {"prostate": prostate, "pooled": pooled}
