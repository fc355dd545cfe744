"""A two-stage rule, futile at 0 of 3 and at 2 of 5, on arms that are written as one letter for each subject."""

import pandas as pd
import pytest

from helpers import ROOT, SPECS, Results, day, read_csv, sapflow, succeed, write_study

SPEC = """
populations: {all: {}}
columns: {arms: ARM, with_total: {variable: ARM, total: true}}
endpoints:
  OVR: {kind: tumor_assessments}
  BOR: {kind: best_overall_response, assessments: OVR}
designs:
  D: {kind: multistage, p0: 0.1, p1: 0.6, subjects: [3, 5], futile_at_most: [0, 2], efficacious_at_least: 3}
defaults: {outputs: {population: all, columns: arms, title: Decisions}}
outputs: [{id: T, kind: stage_decisions, designs: D, endpoint: BOR, pending: ONGOING = 'Y', %s}]
"""
SUBJECTS = {"R": ("PR", "N"), "r": ("PR", "Y"), "N": ("PD", "N"), "U": ("NE", "N"), "p": ("SD", "Y"), "u": ("NE", "Y")}
"""A response, and whether the subject is still on treatment."""


def study(folder, arms, keys="", previous=None):
    """Identifiers fall as the dates of entry rise, so that neither the file's order nor theirs gives the answer."""
    adsl, adrs = [], []
    for arm, letters in enumerate(arms):
        for i, letter in enumerate(letters):
            subject, (response, ongoing) = f"S{arm}-{9 - i}", SUBJECTS[letter]
            before = (previous or {}).get(subject, "")
            adsl.append({"USUBJID": subject, "ARM": letters, "TRTSDT": day(i + 1), "ONGOING": ongoing, "PREV": before})
            adrs.append({"USUBJID": subject, "ADT": day(i + 60), "AVALC": response})
    return write_study(folder, SPEC % keys, adsl=adsl[::-1], adrs=adrs)


def decide(folder, *arms, **keys):
    succeed("run", study(folder, arms, **keys), "--out", folder / "run", "--formats", "html")
    results = Results(folder / "run")
    return lambda arm, section="Current decision": results.line("D", arm, section=section)


def test_each_state_of_an_arm(tmp_path):
    expected = {  # stage, needed, known, pending, responders, the bounds, decision
        "NN": "1 | 3 | 2 | 0 | 0 | 0 | Stage not yet complete",
        "NNN": "1 | 3 | 3 | 0 | 0 | 0 | Stop for futility",
        "NNp": "1 | 3 | 2 | 1 | 0 | 0 | Stage not yet complete",
        "NNuR": "1 | 3 | 2 | 1 | 0 | 0 | Stage not yet complete",
        "NNr": "1 | 3 | 3 | 0 | 1 | 0 | Continue",
        "NNRR": "2 | 5 | 4 | 0 | 2 | 2 | 3 | Stage not yet complete",
        "NNRRR": "2 | 5 | 5 | 0 | 3 | 2 | 3 | Efficacious",
        "NNURRR": "1 | 3 | 3 | 0 | 0 | 0 | Stop for futility",
        "NNRRNRp": "2 | 5 | 5 | 0 | 2 | 2 | 3 | Stop for futility",
    }
    line = decide(tmp_path, *expected)
    assert {arm: line(arm) for arm in expected} == expected
    assert line("NNRRR, stage 1", "Stage by stage") == "3 | 3 | 0 | 1 | 0 | Continue"
    assert line("NNURRR", "Subjects") == "6 | 3 | 0 | 0 | 0 | 3 | 3 50.0 | 11.8 88.2"


def test_an_unevaluable_subject_gives_way_to_the_next_but_a_pending_one_holds_the_place(tmp_path):
    line = decide(tmp_path, "NNURRR", "NNuRRRN", keys="unevaluable: replaced")
    assert line("NNURRR").endswith("Efficacious")
    assert line("NNURRR", "Subjects").startswith("6 | 5 | 0 | 1 | 0 | 0 |")
    assert line("NNuRRRN").endswith("Stage not yet complete")


def test_rerandomized_subjects_count_up_to_the_limit_and_nobody_counts_twice(tmp_path):
    previous = {"S1-9": "S0-9", "S1-8": "S0-8", "S2-7": "S0-7", "S0-7": "S2-9"}
    line = decide(tmp_path, "NNN", "NRNN", "NNR", keys="previous_id: PREV, rerandomized_limit: 1", previous=previous)
    assert line("NRNN").endswith("Stop for futility")
    assert line("NRNN", "Subjects").startswith("4 | 3 | 1 | 0 | 1 | 0 |")
    assert line("NNR").endswith("Stage not yet complete")
    findings = {row["subject"]: row["message"] for row in read_csv(tmp_path / "run" / "findings.csv")}
    assert "beyond 'rerandomized_limit'" in findings["S1-8"]
    assert "already counts there" in findings["S2-7"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("columns: with_total", "without a total"),
        ("entered: PREV", "the subject's stage is unknown"),
    ],
)
def test_what_would_give_a_wrong_decision_is_refused(tmp_path, keys, message):
    result = sapflow("check", study(tmp_path, ["NNR"], keys))
    assert (result.exit_code, message in result.output) == (2, True)


def test_the_platform_sample_at_a_snapshot_equals_a_count_straight_from_its_files(tmp_path):
    only = ("--only", "14.2.1.1", "--formats", "html", "--snapshot", "review_2022")
    succeed("run", SPECS / "platform_phase2.yaml", "--out", tmp_path, *only)
    adsl, adrs = (pd.read_csv(ROOT / "sample_data" / "platform" / f"{name}.csv") for name in ("adsl", "adrs"))
    scans = adrs[adrs["ADT"] <= "2022-06-30"]
    confirmed = scans[scans["AVALC"].isin(["CR", "PR"])].groupby("USUBJID").size().loc[lambda n: n >= 2].index
    arm = adsl.query("TUMOR == 'Lung' and TRACK == 'Track 1b' and TRT01P == 'Combination A'")
    first = arm[arm["USUBJID"].isin(scans["USUBJID"])].sort_values(["TRTSDT", "USUBJID"]).head(20)
    row, results = ("Lung track 1b, PD-L1 positive", "Combination A, stage 1"), Results(tmp_path)
    seen = results.value("14.2.1.1", row, ("Responders", "Seen"), "n", section="Stage by stage")
    assert seen == first["USUBJID"].isin(confirmed).sum() > 0
    (finding,) = (row for row in read_csv(tmp_path / "findings.csv") if row["check"] == "design")
    assert finding["message"].startswith("lung_5: the rule does not deliver the stated power of 90%")


@pytest.mark.parametrize(
    ("latest", "death", "decision"),
    [("PR", None, "Stage not yet complete"), ("SD", None, "Stop for futility"), ("PR", 260, "Stop for futility")],
)
def test_the_platform_does_not_stop_while_a_late_response_awaits_confirmation(tmp_path, latest, death, decision):
    """Lung track 3 is futile with 1 of 12. Subject 0 has responded, and subject 1 is on treatment after 36 weeks."""
    common = dict.fromkeys(("PREVID", "EOTREAS", "DTHDT"), "") | {"TUMOR": "Lung", "TRACK": "Track 3", "PDL1": 1}
    common |= {"TRT01P": "A", "RANDDT": day(1), "TRTSDT": day(1), "EOTDT": day(260), "LSTALVDT": day(260)}
    adsl = [{"USUBJID": f"S{i}"} | common for i in range(12)]
    adsl[1] |= {"EOTDT": "", "DTHDT": day(death)}
    adrs = [
        {"USUBJID": f"S{i}", "PARAMCD": "OVR", "ADT": day(n), "AVALC": response}
        for i, course in enumerate([("PR", "PR"), ("SD", latest), *[("SD", "PD")] * 10])
        for n, response in zip((200, 250), course, strict=True)
    ]
    write_study(tmp_path, "", adsl=adsl, adrs=adrs)
    only = "--only", "14.2.1.1", "--formats", "xlsx", "--jobs", 1
    succeed("run", SPECS / "platform_phase2.yaml", "--data", tmp_path, "--out", tmp_path / "run", *only)
    line = Results(tmp_path / "run").line("Lung track 3", "A", section="Current decision", output="14.2.1.1")
    assert line.endswith(decision)
