"""The bridging study's spec: its own rules on planted subjects, and its numbers against its files."""

import shutil

import pandas as pd
import pytest

from helpers import ROOT, SPECS, Results, read_adam, read_csv, succeed

SPEC, SAMPLE = SPECS / "nsclc_bridging.yaml", ROOT / "sample_data" / "nsclc"
TEST, REFERENCE = "PF-06439535 (CN)", "Bevacizumab-EU"
OUTPUTS = "14.1.1,14.1.6.1,14.2.2,14.3.1.1,14.3.1.3,14.3.3.5,14.4.1,14.4.2"
pytestmark = pytest.mark.xdist_group("bridging")

EVENTS = {
    # Of NO-RAND, who is dosed at 10:00 on 10 March and 31 March. Start, end, collection; and what is derived.
    ("2020-04-28", "", "2020-05-01"): ("2020-04-28", "", "Y"),
    ("2020-04-29", "", "2020-05-01"): ("2020-04-29", "", ""),
    ("2020-03", "", "2020-03-31"): ("2020-03-10", "", "Y"),
    ("2020", "2020-03", ""): ("2020-03-10", "2020-03-10", "Y"),
    ("2020-03", "", "2020-03-09"): ("2020-03-01", "", ""),
    ("2020-03", "2020-03-09", "2020-03-31"): ("2020-03-01", "2020-03-09", ""),
    ("2020-02", "", "2020-03-31"): ("2020-02-01", "", ""),
    ("2020-03-10T09:59", "", "2020-03-10"): ("2020-03-10", "", ""),
    ("2020-03-10T10:00", "", "2020-03-10"): ("2020-03-10", "", "Y"),
    ("", "2020-03", "2020-03-31"): ("", "2020-03-01", "Y"),
    ("2020-03-20", "2020-03", "2020-03-31"): ("2020-03-20", "2020-03-20", "Y"),
    ("2020-04", "2020", "2020-05-01"): ("2020-04-01", "2020-04-01", "Y"),
    ("", "", "2020-03-09"): ("", "", ""),
    ("", "", "2020-03-10"): ("", "", "Y"),
}


def planted():
    """Subjects beside the sample's: each is named for what is special about it."""
    rows = {name: [] for name in ("adsl", "adex", "adae", "adcm", "adpc")}
    for subject in ("NO-RAND", "THERAPY", "THERAPY-MONTH", "AT-5", "OVER-5", "CHEMO-ONLY", "NO-VISIT"):
        own = {"USUBJID": subject}
        randomized = {} if subject == "NO-RAND" else {"RANDDT": "2020-03-10", "TRT01P": TEST}
        died = {"DTHDT": "2020-09-26", "DTHCAUS": "Disease"} if subject == "NO-VISIT" else {}  # on day 201
        rows["adsl"].append(own | randomized | died | {"SEX": "F", "SMOKFL": "N"})
        drug = ("Paclitaxel", "PACLITAXEL") if subject == "CHEMO-ONLY" else (TEST, "BEVACIZUMAB")
        for cycle, date in enumerate(("2020-03-10", "2020-03-31"), 1):
            dose = {"EXTRT": drug[0], "EXCAT": drug[1], "ASTDT": date, "ASTTM": "10:00", "EXDOSE": 900}
            rows["adex"].append(own | dose | {"EXSEQ": cycle, "AVISITN": cycle, "AVISIT": f"Cycle {cycle}"})
    events = [("NO-RAND", *dates) for dates in EVENTS]
    events += [("THERAPY", start, "", "2020-05-01") for start in ("2020-04-10", "2020-04-11")]
    events += [("NO-VISIT", start, "", start) for start in ("2020-09-25", "2020-09-26")]
    for number, event in enumerate(events):
        coded = {"AESEQ": number, "AEBODSYS": "Planted", "AEDECOD": "Planted", "AETOXGR": 1}
        rows["adae"].append(dict(zip(("USUBJID", "AESTDTC", "AEENDTC", "AECOLDT"), event, strict=True)) | coded)
    fatal = {"AESTDTC": "2020-09-25", "AEENDTC": "2020-09-26", "AETOXGR": 5, "AEOUT": "FATAL"}
    rows["adae"][-2] |= fatal
    for subject, start in (("THERAPY", "2020-04-10"), ("THERAPY-MONTH", "2020-03"), ("NO-VISIT", "")):
        rows["adcm"].append({"USUBJID": subject, "CMSEQ": 1, "CMCAT": "NEW ANTICANCER THERAPY", "CMSTDTC": start})
    undated = {"CMSEQ": 2, "CMCAT": "GENERAL", "CMCLAS": "Planted", "CMDECOD": "Ended", "CMENDTC": "2020-03-09"}
    rows["adcm"].append({"USUBJID": "THERAPY"} | undated)
    for subject, before in (("AT-5", "15.05"), ("OVER-5", "15.1")):
        for order, time, result in ((1, "09:30", before), (2, "11:30", "301")):
            visit = {"PARAM": "Planted", "AVISIT": "Cycle 1", "AVISITN": 1, "ADT": "2020-03-10", "ATM": time}
            rows["adpc"].append({"USUBJID": subject, "ATPTN": order, "ATPT": time, "AVALC": result} | visit)
    return rows


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """The same outputs of all the data, and of the week 25 snapshot."""
    folder = tmp_path_factory.mktemp("bridging")
    shutil.copytree(SAMPLE, folder / "data")
    for name, rows in planted().items():
        sample = pd.read_csv(SAMPLE / f"{name}.csv", dtype=str)
        pd.concat([sample, pd.DataFrame(rows, dtype=str)]).to_csv(folder / "data" / f"{name}.csv", index=False)
    common = ("run", SPEC, "--data", folder / "data", "--only", OUTPUTS, "--formats", "xlsx", "--jobs", 1)
    succeed(*common, "--out", folder / "all")
    succeed(*common, "--out", folder / "week25", "--snapshot", "week25")
    return folder / "all", folder / "week25"


def test_misallocated_subjects_are_in_the_right_populations(runs):
    adsl = {subject: record for (subject,), (record,) in read_adam(runs[0], "adsl", "USUBJID").items()}

    def flags(ending):
        (record,) = (record for subject, record in adsl.items() if subject.endswith(ending))
        return record["ITTFL"], record["SAFFL"], record["PPROTFL"], record["TRT01A"] == record["TRT01P"]

    assert flags("NO-RAND") == ("N", "Y", "N", False)
    assert flags("-057") == ("Y", "N", "N", False)  # not treated
    assert flags("-033") == ("Y", "Y", "N", False)  # given the other product
    assert flags("CHEMO-ONLY") == ("Y", "Y", "N", True)
    assert flags("AT-5") == ("Y", "Y", "Y", True)


def test_dates_are_imputed_and_the_period_ends_as_the_sap_says(runs):
    adae = read_adam(runs[0], "adae", "USUBJID")
    assert [(r["ASTDT"], r["AENDT"], r["TRTEMFL"]) for r in adae["NO-RAND",]] == list(EVENTS.values())
    assert [record["TRTEMFL"] for record in adae["THERAPY",]] == ["Y", ""]


def test_therapy_with_a_partial_or_no_start_is_not_misplaced_or_lost(runs):
    assert read_adam(runs[0], "adsl", "USUBJID")["THERAPY-MONTH",][0]["NACTDT"] == "2020-03-10"
    findings = read_csv(runs[0] / "findings.csv")
    assert [row["subject"] for row in findings if row["check"] == "date_not_imputed"] == ["NO-VISIT"]
    assert Results(runs[0]).value("14.1.6.1", ("Planted", "Ended"), TEST, "n") == 1


def test_without_a_week_25_visit_the_primary_report_ends_on_day_200(runs):
    assert [record["APERIOD"] for record in read_adam(runs[0], "adae", "USUBJID")["NO-VISIT",]] == [1, 2]
    (known,) = read_adam(runs[1], "adae", "USUBJID")["NO-VISIT",]
    assert (known["ASTDT"], known["AENDT"], known["AETOXGR"]) == ("2020-09-25", "", 4)  # it turns fatal a day later
    assert [read_adam(run, "adsl", "USUBJID")["NO-VISIT",][0]["DTHFL"] for run in runs] == ["N", "N"]


def test_the_pk_estimand_leaves_out_samples_after_an_incomplete_dose(runs):
    doses = pd.read_csv(SAMPLE / "adex.csv").query("EXCOMPFL == 'N' and EXCAT == 'BEVACIZUMAB'")
    samples = read_adam(runs[0], "adpc", "USUBJID")
    first = doses.groupby("USUBJID")["ASTDT"].min()
    later = [record for subject, date in first.items() for record in samples[subject,] if record["ADT"] > date]
    assert {bool(record["EXCLREAS"]) for record in later} == {True}
    assert "Incomplete dose" in {record["INTEREV"] for record in later}


def test_a_blinded_review_has_the_analysis_sets_but_no_product(runs, tmp_path):
    data = runs[0].parent / "data"
    only = ("--only", "14.1.1,14.1.1.1,14.1.5.2,14.2.2", "--formats", "xlsx", "--jobs", 1)
    succeed("run", SPEC, "--data", data, "--out", tmp_path, "--blinded", *only)
    blinded, row = Results(tmp_path), ("Analyzed", "Efficacy: per protocol")
    assert {result["output"] for result in blinded.rows} == {"14.1.1", "14.1.5.2"}
    assert blinded.value("14.1.1", row, "Total", "n") == Results(runs[0]).value("14.1.1", row, "Total", "n")
    assert not any(REFERENCE.encode() in path.read_bytes() for path in tmp_path.glob("adam/*.xpt"))


def test_a_pre_dose_value_excludes_only_above_5_percent_of_the_peak(runs):
    assert Results(runs[0]).value("14.4.1", ("Cycle 1, 09:30", "Median"), TEST, "median", section="Planted") == 15.05


def test_responders_equal_a_count_straight_from_the_files(runs):
    """The sample has one scan in each window, so a response is confirmed by the next evaluable scan."""
    adsl = pd.read_csv(SAMPLE / "adsl.csv", index_col="USUBJID")
    therapy = pd.read_csv(SAMPLE / "adcm.csv").query("CMCAT != 'GENERAL'").set_index("USUBJID")["CMSTDTC"]
    scans = pd.read_csv(SAMPLE / "adrs.csv").query("AVALC != 'NE'")
    scans = scans[scans["ADT"] <= scans["USUBJID"].map(therapy).fillna("9999")]
    responds = scans["AVALC"].isin(["CR", "PR"])
    confirmed = responds & responds.groupby(scans["USUBJID"]).shift(-1, fill_value=False)
    expected = adsl.loc[scans["USUBJID"][confirmed].unique(), "TRT01P"].value_counts()
    for arm in (TEST, REFERENCE):
        assert Results(runs[0]).value("14.2.2", "Objective response, n/N (%)", arm, "n") == expected[arm]


def test_data_after_week_25_do_not_reach_the_primary_report(runs):
    def numbers(run):
        return [(key, row["value"]) for key, row in Results(run)._by_key.items()]

    assert numbers(runs[0]) == numbers(runs[1])
    assert len(read_adam(runs[0], "adex", "USUBJID", "EXSEQ")) > len(read_adam(runs[1], "adex", "USUBJID", "EXSEQ"))


def test_every_section_of_the_sap_is_covered(runs):
    coverage = read_csv(runs[0] / "results" / "coverage.csv")
    assert len(coverage) > 45
    assert [row["section"] for row in coverage if row["note"] == "NOT COVERED"] == []
