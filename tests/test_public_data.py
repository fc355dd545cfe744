"""Whole runs on public data, against figures that others published or derived."""

import json

import pandas as pd
import pyreadstat
import pytest

from helpers import SPECS, Results, read_adam, read_csv, succeed
from sapflow.stats.rounding import fixed

LABELS = {
    "AGE": "Age (years)",
    "MMSETOT": "MMSE total",
    "DURDIS": "Duration of disease (months)",
    "EDUCLVL": "Years of education",
    "WEIGHTBL": "Baseline weight (kg)",
    "HEIGHTBL": "Baseline height (cm)",
    "BMIBL": "Baseline BMI (kg/m²)",
    "AGEGR1": "Age group",
    "SEX": "Sex",
    "AVGDD": "Average daily dose (mg)",
    "CUMDOSE": "Cumulative dose (mg)",
}
LINES = {
    "n": "n",
    "mean": "Mean (SD)",
    "sd": "Mean (SD)",
    "median": "Median",
    "min": "Min, Max",
    "max": "Min, Max",
}


def test_pharmaverse_endpoints_equal_admiraloncos(shared, tmp_path):
    data = shared / "data" / "pharmaverse"
    succeed("derive", SPECS / "pharmaverse_onco.yaml", "--data", data, "--out", tmp_path)
    derived = read_adam(tmp_path, "adrs", "USUBJID", "PARAMCD") | read_adam(tmp_path, "adtte", "USUBJID", "PARAMCD")
    for row in read_csv(data / "rs_onco_expected.csv"):
        (record,) = derived.pop((row["USUBJID"], row["PARAMCD"]))
        if row["CNSR"]:
            assert (record["STARTDT"], record["AVAL"], record["CNSR"]) == (
                row["STARTDT"],
                int(row["AVAL"]),
                int(row["CNSR"]),
            )
        else:
            assert record["AVALC"] == row["AVALC"]
        assert record["ADT"] == row["ADT"]
    assert {code for _, code in derived} == {"OVR", "OVRIR", "CBORIR"}


@pytest.fixture(scope="module")
def published(shared):
    return json.loads((shared / "data" / "pilot" / "published.json").read_text())


@pytest.fixture(scope="module")
def pilot(shared, tmp_path_factory):
    run = tmp_path_factory.mktemp("pilot")
    succeed(
        "run",
        SPECS / "cdisc_pilot.yaml",
        "--data",
        shared / "data" / "pilot",
        "--out",
        run,
        "--formats",
        "rtf",
    )
    return Results(run)


def assert_count(pilot, output, row, arm, printed):
    assert pilot.value(output, row, arm, "n") == printed["n"]
    if printed["pct"]:
        places = len(printed["pct"].partition(".")[2])
        assert fixed(pilot.value(output, row, arm, "percent"), places) == printed["pct"]


def test_pilot_populations(pilot, published):
    for label, arms in published["populations"]["values"].items():
        for arm, printed in arms.items():
            assert_count(pilot, "14-1.01", label, arm, printed)


def test_pilot_demographics_and_exposure(pilot, published):
    """All agree but the five exact ties that the publication, made in R, printed rounded down."""
    differing = [
        (printed, pilot.text(output, (LABELS[variable], LINES[statistic]), arm, statistic))
        for output, part in (("14-2.01", "demographics"), ("14-4.01", "exposure"))
        for variable, arms in published[part]["continuous"].items()
        for arm, statistics in arms.items()
        for statistic, printed in statistics.items()
    ]
    ties = [(tie["published"], tie["half_up"]) for tie in published["rounding_differences"]]
    assert sorted(pair for pair in differing if str(pair[0]) != pair[1]) == sorted(ties)
    for variable, levels in published["demographics"]["categorical"].items():
        for level, arms in levels.items():
            for arm, printed in arms.items():
                assert_count(pilot, "14-2.01", (LABELS[variable], level), arm, printed)


@pytest.mark.parametrize(("output", "part"), [("14-5.01", "teae"), ("14-5.02", "serious_teae")])
def test_pilot_adverse_events(pilot, published, output, part):
    rows = {
        tuple(filter(None, (r["AEBODSYS"], r["AEDECOD"]))) or ("ANY BODY SYSTEM",): r for r in published[part]["rows"]
    }
    assert sorted(pilot.row_labels(output)) == sorted(rows)
    for arm, size in published[part]["N"].items():
        assert pilot.value(output, (), arm, "N") == size
        for keys, row in rows.items():
            assert_count(pilot, output, keys, arm, row[arm])
            assert pilot.value(output, keys, arm, "events") == row[arm]["events"]


def test_pilot_kaplan_meier(pilot, published):
    event = published["time_to_dermatologic_event"]
    for arm, printed in event["kaplan_meier"]["values"].items():
        assert pilot.value("14-7.01", "Events, n (%)", arm, "n") == printed["events"]
        for name, label in (("q25", "25th percentile"), ("median", "Median"), ("q75", "75th percentile")):
            row = ("Time to event (days)", label)
            found = {limit: pilot.value("14-7.01", (*row, "95% CI"), arm, limit) for limit in ("lower", "upper")}
            assert found | {"estimate": pilot.value("14-7.01", row, arm, "estimate")} == printed[name]
        at_risk = [pilot.value("14-7.02", ("Number at risk", str(d)), arm, "at_risk") for d in event["at_risk"]["days"]]
        assert at_risk == event["at_risk"]["values"][arm]


def test_pharmaverse_treatment_emergence_and_grades_equal_admirals(shared, tmp_path):
    data = shared / "data" / "pharmaverse"
    succeed("derive", SPECS / "pharmaverse_safety.yaml", "--data", data, "--out", tmp_path)

    def beside_theirs(name, sequence, variables):
        ours = pyreadstat.read_xport(tmp_path / "adam" / f"{name}.xpt", usecols=["USUBJID", sequence, *variables])[0]
        theirs = pd.read_parquet(data / "adam" / f"{name}.parquet")
        theirs = theirs[theirs["DTYPE"].isna()] if "DTYPE" in theirs else theirs
        return theirs.merge(ours, on=["USUBJID", sequence], suffixes=("", "_OURS"), validate="1:1")

    events = beside_theirs("adae", "AESEQ", ["TRTEMFL"])
    assert len(events) == 1191
    assert events["TRTEMFL"].fillna("").tolist() == events["TRTEMFL_OURS"].tolist()
    values = beside_theirs("adlb", "LBSEQ", ["ATOXGRL", "ATOXGRH"])
    for grade in ("ATOXGRL", "ATOXGRH"):
        graded = values[values[grade].notna()]
        assert len(graded) > 10_000
        assert graded[graded[grade] != graded[f"{grade}_OURS"]].empty


def test_pharmaverse_pcwg3_equals_the_vignette(shared, tmp_path):
    data = shared / "data" / "pharmaverse"
    succeed("derive", SPECS / "pharmaverse_pcwg3.yaml", "--data", data, "--out", tmp_path)
    keys = ("USUBJID", "PARAMCD", "ADT", "AVALC")
    expected = {tuple(row[key] for key in keys) for row in read_csv(data / "pcwg3_expected.csv")}
    subjects, parameters = ({row[i] for row in expected} for i in (0, 1))
    derived = read_adam(tmp_path, "adrs", *keys) | read_adam(tmp_path, "adpsa", *keys)
    assert {row for row in derived if row[0] in subjects and row[1] in parameters} == expected
