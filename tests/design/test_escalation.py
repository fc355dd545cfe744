"""Accelerated titration and 3+3: the rule, its probabilities, the DLT window and the monitoring table."""

import re
import shutil

import pytest

from helpers import ROOT, SPECS, Derived, Results, day, read_csv, run_output, sapflow, succeed, write_study
from sapflow.design.escalation import Level, Rule, escalation_probability

TITRATION = Rule(start=1, accelerated_until=3)


def levels(text):
    """Doses from the lowest, with a letter for each subject: y has a DLT, n has none, p is pending, x unevaluable."""
    return [
        Level(tuple(c == "y" for c in part if c in "yn"), part.count("p"), part.count("x")) for part in text.split()
    ]


@pytest.mark.parametrize(
    ("rule", "state", "step"),
    [
        (TITRATION, "- - - -", ("enrol", 1, 1)),
        (TITRATION, "- p - -", ("wait", 1, 1)),
        (TITRATION, "- x - -", ("enrol", 1, 1)),
        (TITRATION, "- n - -", ("enrol", 2, 1)),
        (TITRATION, "- n n -", ("enrol", 3, 3)),
        (TITRATION, "- y - -", ("enrol", 1, 2)),
        (TITRATION, "- ynn - -", ("enrol", 1, 3)),
        (TITRATION, "- ynnnnn - -", ("enrol", 2, 3)),
        (TITRATION, "- ynnnnn n -", ("enrol", 2, 2)),
        (TITRATION, "- yy - -", ("enrol", 0, 3)),
        (TITRATION, "- n n nynnny", ("enrol", 2, 2)),
        (TITRATION, "- n nnn nynnny", ("enrol", 2, 3)),
        (TITRATION, "- n nnnnyn nynnny", ("mtd", 2, 0)),
        (TITRATION, "- n nyny yy", ("enrol", 1, 2)),
        (TITRATION, "- n n nnn", ("enrol", 3, 3)),
        (TITRATION, "- n n nnnnny", ("mtd", 3, 0)),
        (TITRATION, "yny yy - -", ("stop", 0, 0)),
        (Rule(), "nnn - -", ("enrol", 1, 3)),
        (Rule(), "npx - -", ("enrol", 0, 1)),
        (Rule(), "nnnp - -", ("wait", 0, 1)),
        (Rule(), "nnn yyp -", ("enrol", 0, 3)),
        (Rule(), "nnnp nnnnnn yy", ("wait", 0, 1)),
        (Rule(), "nnnnnyy - -", ("enrol", 1, 3)),  # 2 of 7
        (Rule(), "nnnnnyyny - -", ("stop", 0, 0)),  # 3 of 9
        (Rule(), "yynnnnnnn - -", ("stop", 0, 0)),  # closed by the first six
        (Rule(mtd_subjects=3), "nnn yy -", ("mtd", 0, 0)),
    ],
)
def test_the_next_step(rule, state, step):
    assert rule.next_step(levels(state)) == step


@pytest.mark.parametrize(
    ("state", "early"),
    [("- n nny yy", []), ("- - n -", [1]), ("- ynn p -", [1]), ("- ynnnnn n n", [2]), ("- yy n -", [1])],
)
def test_escalations_that_the_rule_did_not_allow(state, early):
    assert TITRATION.left_early(levels(state)) == early


def test_the_probability_of_escalation():
    """At 20%: 0.8^3 + 3 (0.2)(0.8^2)(0.8^3), and 0.8 + 0.2 (0.8^5). At 50%: 1/8 + 3/64, and 1/2 + 1/64."""
    found = [escalation_probability(rate, accelerated) for rate in (0.2, 0.5) for accelerated in (False, True)]
    assert found == pytest.approx([0.708608, 0.865536, 11 / 64, 33 / 64])


def test_whole_trials_by_hand():
    """At 50%, at most 1 of 6 has probability 7/64, and half of all first cohorts have 2 DLTs or more."""
    assert Rule().behaviour([0.5]) == ([7 / 64], [4.5])
    # A safe first dose is the MTD unless the second is, and then needs 3 subjects, not 6.
    assert Rule().behaviour([0, 0.5]) == ([57 / 64, 7 / 64], [6 - 3 * 7 / 64, 4.5])
    assert Rule(mtd_subjects=3).behaviour([0.5, 1]).selected == [11 / 64, 0]
    assert Rule(accelerated_until=1).behaviour([0.5, 0]).selected == [0, 33 / 64]


DLT = """
endpoints:
  DLT: {kind: dose_limiting_toxicity, window_days: 28, where: AEREL = 'Y',
        criteria: {Severe: GRADE >= 4, Long: GRADE = 3}, undecided: GRADE = 2,
        observed_until: LASTDT, withdrawn: OFF = 'Y', requires: {Enough doses: DOSES >= 21}}
"""


def study(*subjects):
    """Each subject's dose, last day, whether off study, doses taken, and events as (day, grade, related)."""
    adsl, adae = [], []
    for number, (dose, last, off, doses, *events) in enumerate(subjects, 10):
        adsl.append({"USUBJID": f"S{number}", "ARM": dose, "TRTSDT": day(1), "LASTDT": day(last), "OFF": off})
        adsl[-1]["DOSES"] = doses
        for on, grade, related in [(1, 1, "Y"), *events]:
            adae.append(
                {"USUBJID": f"S{number}", "AEDECOD": "Rash", "ASTDT": day(on), "GRADE": grade, "AEREL": related}
            )
    return {"adsl": adsl, "adae": adae}


@pytest.mark.parametrize(
    ("subject", "records"),
    [
        ((28, "N", 28), [("N", 28, "Completed the window without a DLT")]),
        ((27, "N", 27), [("PENDING", 27, "Still in the window")]),
        ((27, "Y", 27), [("NE", 27, "Withdrew before the end of the window")]),
        ((60, "N", 20), [("NE", 28, "Not met: Enough doses")]),
        ((5, "Y", 3, (28, 3, "Y"), (1, 4, "Y"), (2, 2, "Y")), [("Y", 1, "Severe"), ("Y", 28, "Long")]),
        ((60, "N", 28, (0, 4, "Y"), (29, 4, "Y"), (9, 4, "N")), [("N", 28, "Completed the window without a DLT")]),
        ((29, "N", 28, (28, 2, "Y")), [("PENDING", 28, "An event may yet become a DLT")]),
        ((60, "N", 28, (None, 4, "Y")), [("Y", None, "Severe")]),
    ],
)
def test_the_dlt_window(tmp_path, subject, records):
    derived = Derived(tmp_path, DLT, **study((10, *subject)))
    assert [(row["AVALC"], row["ADY"], row["REASON"]) for row in derived.rows("addlt")] == records
    assert derived.checks == ["undated_event"] * (records[0][1] is None)


SUBJECTS = {"n": (28, "N", 28), "y": (28, "N", 28, (9, 4, "Y")), "p": (9, "N", 9), "x": (9, "Y", 9)}
DESIGN = "designs: {D: {kind: three_plus_three, doses: {5: 5 mg, 10: 10 mg, 20: 20 mg}, start: 10}}\n"


@pytest.mark.parametrize(
    ("state", "status", "action", "findings"),
    [
        ("- nnn -", "Not opened | Passed | Not opened", "Escalate: enroll 3 at 20 mg", 0),
        ("- nynxp -", "Not opened | Open | Not opened", "Enroll 2 more at 10 mg", 0),
        ("- yyp -", "Not opened | Too toxic | Not opened", "De-escalate: enroll 3 at 5 mg", 0),
        ("- nny ppp", "Not opened | Left early | Open", "Await 3 at 20 mg", 1),
        ("- nnnnnnn yy", "Not opened | MTD | Too toxic", "Dose finding is complete", 1),
    ],
)
def test_the_monitoring_table(tmp_path, state, status, action, findings):
    subjects = [
        (dose, *SUBJECTS[c]) for dose, part in zip((5, 10, 20), state.split(), strict=True) for c in part.strip("-")
    ]
    output = "kind: escalation_table, design: D, endpoint: DLT, dose: ARM"
    results = run_output(tmp_path, output, DLT + DESIGN, **study(*subjects))
    assert (results.line("Status"), results.line("Next action")) == (status, action)
    assert len(read_csv(tmp_path / "run" / "findings.csv")) == findings


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("doses: [20, 10]", "must rise"),
        ("doses: [10, 20], start: 15", "not one of 'doses'"),
        ("doses: [10, 20], start: 20, accelerated_until: 10", "above the starting dose"),
        ("doses: [10, 20], scenarios: {A: [0.1]}", "has 1 rates"),
    ],
)
def test_a_design_that_makes_no_sense_is_refused(tmp_path, keys, message):
    spec = write_study(tmp_path, f"designs: {{D: {{kind: three_plus_three, {keys}}}}}", adsl="USUBJID\nA")
    result = sapflow("check", spec)
    assert result.exit_code == 2 and message in " ".join(result.output.split())


def test_the_sample_study_finds_the_course_that_its_generator_planned(tmp_path):
    succeed("run", SPECS / "phase1_escalation.yaml", "--out", tmp_path, "--formats", "xlsx", "--jobs", 1)
    results = Results(tmp_path)
    assert results.line("Evaluable", output="14.3.1.1") == "0 | 1 | 6 | 6 | 13"
    assert results.line("Subjects with a DLT, n (%)", output="14.3.1.1") == "0 | 1 16.7 | 2 33.3 | 3 23.1"
    assert results.line("MTD", output="14.3.1.1") == "20 mg"
    withdrawn = results.line("Leading to discontinuation", output="14.3.2.1")
    assert withdrawn == results.line("Discontinued treatment", "Reason", "Adverse event", output="14.1.2")
    for visit in ("Day 1", "Day 15"):  # the generator's clearance is 14 L/h, with a CV of 30%
        section = f"DRUG-123 in plasma, Cycle 1 {visit}"
        clearance = results.value("14.4.2", ("CL/F (L/h)", "Geometric mean"), "20 mg", "geomean", section=section)
        assert clearance == pytest.approx(14, rel=0.15)
    assert [row for row in read_csv(tmp_path / "results" / "coverage.csv") if row["note"] == "NOT COVERED"] == []


@pytest.mark.parametrize(
    ("cutoff", "action"), [("2022-04-15", "Escalate: enroll 3 at 40 mg"), ("2022-07-30", "Await 1 at 40 mg")]
)
def test_an_earlier_review_of_the_sample_study(tmp_path, cutoff, action):
    """On 30 July the last subject's grade 4 neutropenia has lasted 4 days, so it is not yet the second DLT."""
    only = "--only", "14.3.1.1", "--formats", "xlsx", "--jobs", 1
    succeed(
        "run", SPECS / "phase1_escalation.yaml", "--snapshot", "review", "--cutoff", cutoff, "--out", tmp_path, *only
    )
    assert Results(tmp_path).line("Next action", output="14.3.1.1") == action


def test_the_sample_spec_on_incomplete_events_and_a_reduced_dose(tmp_path):
    data = shutil.copytree(ROOT / "sample_data" / "phase1", tmp_path / "data")
    with (data / "adae.csv").open("a", encoding="utf-8") as file:
        for subject, month, grade, related in (
            (10, "08", 4, ""),
            (11, "08", "", "RELATED"),
            (12, "09", 4, "POSSIBLY RELATED"),
        ):
            dates = f"2022-{month}-25,2022-{month}-27"
            file.write(
                f"SYN-0{subject},99,Skin,Rash,{dates},{grade},N,{related},DOSE NOT CHANGED,RECOVERED/RESOLVED,N,N\n"
            )
    text = (data / "adpc.csv").read_text(encoding="utf-8")
    (data / "adpc.csv").write_text(re.sub(r"(?m)^(SYN-003,.*Day 15.*),40$", r"\1,20", text), encoding="utf-8")
    only = "--only", "14.3.1.1,14.4.2", "--formats", "xlsx", "--jobs", 1
    succeed("run", SPECS / "phase1_escalation.yaml", "--data", data, "--out", tmp_path / "run", *only)
    results = Results(tmp_path / "run")
    assert results.line("Pending", output="14.3.1.1") == "0 | 0 | 1 | 0 | 1"
    assert results.line("Subjects with a DLT, n (%)", output="14.3.1.1") == "0 | 3 60.0 | 2 33.3 | 5 41.7"
    assert results.line("Next action", output="14.3.1.1") == "Enroll 2 more at 10 mg"
    for visit, counts in (("Day 1", "1 | 28 | 7"), ("Day 15", "1 | 28 | 6")):
        section = f"DRUG-123 in plasma, Cycle 1 {visit}"
        assert results.line("Cmax (ng/mL)", "n", output="14.4.2", section=section) == counts


def test_planning_at_the_terminal():
    assert "70.9" in succeed("design", "three_plus_three", "--doses", "10,20,40", "--dlt-rates", "0.2").output
