"""The mCRPC spec on three awkward subjects, worked out by hand. There is no central review.

1, in arm B, starts monotherapy on day 22 at 10:00 and is still on therapy, though not dosed since.
2, in arm A1, completed therapy. His bone scans meet the 2+2 rule, but the CRF has no progression.
3, in arm C, has no measurable disease and a complete response, and no concentration data.
"""

import json

import pandas as pd
import pytest

from helpers import ROOT, SPECS, Results, day, read_adam, read_csv, succeed

SUBJECT = {"RFICDT": day(-9), "TRTSDT": day(1), "TRTSTM": "09:00", "LSTALVDT": day(200), "HRDIRT": "Positive"}
SUBJECT |= {"BLASSFL": "Y", "MEASFL": "Y", "BONELES": 2, "HEIGHTBL": 180, "WEIGHTBL": 80}
DOSE = {"EXCAT": "STUDY DRUG", "EXTRT": "NIVOLUMAB", "APERIODC": "Combination", "EXDOSE": 480, "ASTTM": "10:00"}
EVENT = {"USUBJID": "1", "AEBODSYS": "Gut", "AEDECOD": "Nausea", "AETOXGR": 2, "AEREL": "NOT RELATED"}
HGB = {"USUBJID": "1", "PARAMCD": "HGB", "PARAM": "Hemoglobin", "AVALU": "g/dL", "ANRLO": 13, "ANRHI": 17}
SCANS = [("2", 56, "PR", 2), ("2", 112, "PR", 4), ("3", 56, "CR", 0), ("3", 112, "CR", 0)]
RECORDS = {
    "adsl": [
        SUBJECT | {"USUBJID": "1", "COHORT": "B", "TRTEDT": day(22), "EOTSTT": "ONGOING"},
        SUBJECT | {"USUBJID": "2", "COHORT": "A1", "TRTEDT": day(1), "EOTSTT": "COMPLETED"},
        SUBJECT | {"USUBJID": "3", "COHORT": "C", "EOTSTT": "DISCONTINUED", "MEASFL": "N", "BONELES": 0},
    ],
    "adex": [
        DOSE | {"USUBJID": "1", "ASTDT": day(1), "AENDT": day(1), "EXDOSE": 360},
        DOSE | {"USUBJID": "1", "ASTDT": day(22), "AENDT": day(22), "APERIODC": "Monotherapy"},
        DOSE | {"USUBJID": "2", "ASTDT": day(1), "AENDT": day(2), "ASTTM": "23:45", "AENTM": "00:15"},
        DOSE | {"USUBJID": "3", "ASTDT": day(1), "AENDT": day(1)},
    ],
    "adae": [
        EVENT | {"AESEQ": 1, "AESTDTC": day(-5)},
        EVENT | {"AESEQ": 2, "AESTDTC": day(5), "AEREL": "RELATED"},
        EVENT | {"AESEQ": 3, "AESTDTC": f"{day(22)}T08:00", "AEDECOD": "Vomiting"},
        EVENT | {"AESEQ": 4, "AESTDTC": day(70), "AEDECOD": "Colitis"},
    ],
    "adlb": [
        HGB | {"ASEQ": number, "AVISITN": number, "AVISIT": f"Day {number}", "ADT": day(number), "AVAL": value}
        for number, value in ((1, 14), (22, 9), (40, 7))
    ],
    "adrs": [
        {"USUBJID": subject, "EVAL": "INVESTIGATOR", "PARAMCD": "SFTRESP", "ADT": day(number), "AVALC": response}
        for subject, number, response, _ in SCANS
    ],
    "adbone": [{"USUBJID": s, "EVAL": "INVESTIGATOR", "ADT": day(number), "NEWLES": n} for s, number, _, n in SCANS],
    "adcm": [{"USUBJID": "2", "CMCAT": "SUBSEQUENT CANCER THERAPY", "CMCLAS": "Other", "CMDECOD": "Radium-223"}],
    "adpc": [{"USUBJID": "2", "PARAM": "Rucaparib", "AVISITN": 2, "AVISIT": "Cycle 2", "ADT": day(29), "AVALC": 900}],
}
A1, B, C = ((f"Cohort {cohort}", "Total") for cohort in ("A1", "B", "C"))


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    for path in (ROOT / "sample_data" / "mcrpc").glob("[ap]*"):
        sample = pd.read_parquet(path) if path.suffix == ".parquet" else pd.read_csv(path)
        frame = pd.DataFrame(RECORDS.get(path.stem, []), columns=sample.columns)
        (sample if path.stem == "aeterms" else frame).to_csv(folder / f"{path.stem}.csv", index=False)
    arguments = "--data", folder, "--out", folder / "run", "--formats", "xlsx", "--jobs", 1
    succeed("run", SPECS / "mcrpc_phase2.yaml", *arguments)
    return folder / "run"


pytestmark = pytest.mark.xdist_group("awkward_mcrpc")


def test_without_a_central_review_its_outputs_are_not_made(run):
    made = json.loads((run / "manifest.json").read_text())["outputs"]
    assert "14.2.1.1" in made
    assert [output["title"] for output in made.values() if "Central Review" in output["title"]] == []


def test_the_crf_decides_the_investigators_progression(run):
    assert read_adam(run, "adrs", "USUBJID", "PARAMCD")["2", "CBOR"][0]["AVALC"] == "PR"
    times = read_adam(run, "adtte", "USUBJID", "PARAMCD")
    assert [(times["2", code][0]["ADT"], times["2", code][0]["CNSR"]) for code in ("RPFS", "RPFSS")] == [
        (day(112), 1),
        (day(56), 0),
    ]
    assert [row["subject"] for row in read_csv(run / "findings.csv") if row["check"] == "progression_disagrees"] == [
        "2"
    ]


def test_the_periods_of_events_and_laboratory_values(run):
    events = read_adam(run, "adae", "AESEQ")
    flags = ["".join(events[n,][0][f] or "-" for f in ("TRTEMFL", "TECOMBFL", "TEMONOFL")) for n in (1, 2, 3, 4)]
    assert flags == ["---", "YY-", "YY-", "Y-Y"]
    results = Results(run)
    assert results.value("14.3.4.2.2", ("Anemia", "Baseline: Grade 0", "Worst: Grade 2"), "Total", "n") == 1
    assert results.value("14.3.4.2.3", ("Anemia", "Baseline: Grade 2", "Worst: Grade 3"), "Total", "n") == 1
    assert results.value("14.1.4.2", ("Hemoglobin (g/dL)", "≥11"), B, "n") == 1


def test_therapy_and_populations(run):
    results = Results(run)
    assert results.value("14.1.6.4.1", ("Nivolumab (minutes)", "Median"), A1, "median") == 30
    assert results.value("14.1.6.1", ("Cumulative dose (mg)", "Median"), A1, "median", section="Nivolumab") == 480
    assert [results.value("14.1.7.0", "Events, n (%)", column, "n") for column in (A1, B)] == [1, 0]
    assert results.value("14.1.11", ("Any subsequent therapy", "Type", "Other"), A1, "n") == 1
    assert results.value("14.2.4.3.1", (), C, "N") == 1
    assert read_adam(run, "adsl", "USUBJID")["3",][0]["PKFL"] == "N"
