"""Each kind of table on a few subjects, counted by hand. Columns are arm A, arm B and the total."""

import pytest

from helpers import Results, day, run_output, sapflow, succeed, write_study

ADSL = [
    {
        "USUBJID": str(i),
        "ARM": arm,
        "SEX": sex,
        "AGE": age,
        "TRTSDT": day(1),
        "DTHDT": day(death),
        "LSTALVDT": day(death or 100),
    }
    for i, (arm, sex, age, death) in enumerate(
        [("A", "F", 50, 10), ("A", "M", 61, 20), ("A", "M", 70, 30), ("A", "", None, None), ("B", "F", 40, 50)], 1
    )
]
ADAE = """
USUBJID,AEBODSYS,AEDECOD,AETOXGR,AESER
1,Gut,Nausea,1,N
1,Gut,Nausea,3,N
1,Gut,Colitis,2,N
2,Gut,Nausea,,N
5,Skin,Rash,2,N
"""
OS = "endpoints: {OS: {kind: overall_survival}}"


def table(folder, output, spec="", **datasets):
    return run_output(folder, output, spec, **{"adsl": ADSL} | datasets)


def test_summaries_of_numbers_and_categories(tmp_path):
    results = table(tmp_path, "kind: summary_table, rows: [AGE, SEX, {variable: SEX, label: Known, missing: null}]")
    assert results.line() == "4 | 1 | 5"
    assert results.line("AGE", "Mean (SD)") == "60.3 10.02 | 40.0 NE | 55.3 13.05"
    assert results.line("AGE", "Missing") == "1 | 0 | 1"
    assert results.line("SEX", "M") == "2 50.0 | 0 | 2 40.0"
    assert results.line("SEX", "Missing") == "1 25.0 | 0 | 1 20.0"
    assert results.line("Known", "M") == "2 66.7 | 0 | 2 50.0"
    assert results.value("T", ("AGE", "Mean (SD)"), "A", "mean") == pytest.approx(181 / 3, abs=1e-13)


def test_a_subject_without_a_record_is_in_n_and_is_missing(tmp_path):
    results = table(
        tmp_path, "kind: summary_table, rows: [{variable: V, dataset: x}]", x="USUBJID,V\n1,a\n2,a\n3,a\n5,a"
    )
    assert (results.line("V", "a"), results.line("V", "Missing")) == (
        "3 75.0 | 1 100.0 | 4 80.0",
        "1 25.0 | 0 | 1 20.0",
    )


def test_nested_and_pooled_columns_have_pooled_n(tmp_path):
    spec = """
    populations: {all: {}}
    columns:
      nested:
        - {variable: ARM, levels: {B: Second, A: First, C: Third}, pooled: {Both: [A, B]}}
        - {variable: SEX, total: All}
    outputs:
      - {id: T, kind: summary_table, title: T, population: all, columns: nested,
         rows: [{label: Old, where: AGE > 55}]}
    """
    succeed("run", write_study(tmp_path, spec, adsl=ADSL), "--out", tmp_path / "run", "--formats", "rtf")
    results = Results(tmp_path / "run")
    assert [row["group1"] for row in results.rows if row["statistic"] == "N"][::4] == [
        "Second",
        "First",
        "Both",
        "Third",
    ]
    assert results.line() == "1 | 0 | 0 | 1 | 1 | 2 | 1 | 4 | 2 | 2 | 1 | 5 | 0 | 0 | 0 | 0"  # F, M, Missing, All
    assert results.text("T", "Old", ("Both", "All"), "percent") == "40.0"


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("kind: summary_table, rows: [{variable: SEX, levels: [F]}]", "'M', which 'levels' does not list"),
        ("kind: summary_table, rows: [{variable: AETOXGR, dataset: adae}]", "several values"),
        ("kind: response_table, endpoint: BOR", "one record for each subject"),
        ("kind: survival_table, dataset: adae", "several records"),
    ],
)
def test_what_would_miscount_is_refused(tmp_path, output, cause):
    spec = f"""
    populations: {{all: {{}}, a: {{where: ARM = 'A'}}}}
    endpoints:
      OVR: {{kind: tumor_assessments}}
      BOR: {{kind: best_overall_response, assessments: OVR, population: a}}
    outputs: [{{id: T, title: T, population: all, {output}}}]
    """
    result = sapflow(
        "run", write_study(tmp_path, spec, adsl=ADSL, adae=ADAE, adrs="USUBJID,ADT,AVALC"), "--out", tmp_path / "run"
    )
    assert (result.exit_code, cause in result.stderr, (tmp_path / "run").exists()) == (2, True, False)


def test_incidence_counts_subjects_once_and_events_each(tmp_path):
    results = table(tmp_path, "kind: incidence_table, events: true", adae=ADAE)
    assert results.row_labels("T")[1:] == [("Gut",), ("Gut", "Nausea"), ("Gut", "Colitis"), ("Skin",), ("Skin", "Rash")]
    assert results.line("Subjects with any event") == "2 50.0 4 | 1 100.0 1 | 3 60.0 5"
    assert results.line("Gut", "Nausea") == "2 50.0 3 | 0 | 2 40.0 3"


def test_incidence_by_worst_grade_threshold_and_exposure(tmp_path):
    columns = table(
        tmp_path, "kind: incidence_table, grades: {variable: AETOXGR, show: {1-2: [1, 2], 3+: [3, 4, 5]}}", adae=ADAE
    )
    assert columns.line("Gut").startswith("2 50.0 | 0 | 1 25.0 | ")
    assert columns.line("Gut", "Colitis").startswith("1 25.0 | 1 25.0 | 0 | ")
    rows = table(
        tmp_path,
        "kind: incidence_table, terms: AEDECOD, grades: {variable: AETOXGR, layout: rows}, min_percent: 50",
        adae=ADAE,
    )
    assert [keys for keys in rows.row_labels("T") if keys[0] in ("Nausea", "Colitis")] == [
        ("Nausea",),
        ("Nausea", "Grade 3"),
        ("Nausea", "Grade not reported"),
    ]
    rates = table(tmp_path, "kind: incidence_table, exposure_days: 365.25 / 2", adae=ADAE)
    assert (rates.line("Person-years"), rates.line("Gut")) == ("2.0 | 0.5 | 2.5", "4 200.0 | 0 | 4 160.0")


def test_a_filter_that_matches_nothing_prints_zeros(tmp_path):
    results = table(tmp_path, "kind: incidence_table, where: AESER = 'Y'", adae=ADAE)
    assert (results.line(), results.line("Subjects with any event")) == ("4 | 1 | 5", "0 | 0 | 0")


def test_response_rates_with_exact_limits(tmp_path):
    """For 1 of 1 the lower limit is 2.5%, and for 0 of 4 the upper is 1 - 0.025^(1/4) = 60.2%."""
    spec = "endpoints: {OVR: {kind: tumor_assessments}, BOR: {kind: best_overall_response, assessments: OVR}}"
    adrs = f"USUBJID,ADT,AVALC\n5,{day(45)},PR\n4,{day(45)},SD"
    results = table(tmp_path, "kind: response_table, endpoint: BOR", spec, adrs=adrs)
    assert results.line("Objective response (CR or PR), n (%)", "95% CI").startswith("0.0 60.2 | 2.5 100.0")
    assert results.line("Best overall response, n (%)", "Not evaluable") == "3 75.0 | 0 | 3 60.0"
    subgroups = table(tmp_path, "kind: subgroup_table, endpoint: BOR, subgroups: SEX, more_than: 1", spec, adrs=adrs)
    assert (subgroups.line("SEX: F", "n"), subgroups.line("SEX: F", "Rate, %")) == ("1 | 1 | 2", "50.0")
    assert ("SEX: Missing", "n") not in subgroups.row_labels("T")
    forest = table(tmp_path, "kind: forest_plot, endpoint: BOR, subgroups: SEX, more_than: 1", spec, adrs=adrs)
    assert forest.line("SEX: F") == "1 2 50.0 1.3 98.7"  # the lower limit is 1 - sqrt(0.975)


def test_survival_table(tmp_path):
    """Arm A steps to 3/4, 1/2 and 1/4 on days 10, 20 and 30, and is censored on day 100."""
    results = table(tmp_path, "kind: survival_table, endpoint: OS, unit: days, rates_at_days: [20, 101]", OS)
    assert results.line("Events, n (%)", "Death") == "3 75.0 | 1 100.0 | 4 80.0"
    assert results.line("Censored, n (%)", "Alive") == "1 25.0 | 0 | 1 20.0"
    assert results.line("Time to event (days)", "Median") == "25.0 | 50.0 | 30.0"
    assert results.line("Time to event (days)", "75th percentile") == "NE | 50.0 | 50.0"
    assert (results.line("Event-free at 20 days, %"), results.line("Event-free at 20 days, %", "At risk")) == (
        "50.0 | 100.0 | 60.0",
        "3 | 1 | 4",
    )
    assert results.line("Event-free at 101 days, %") == "NE | 0.0 | NE"
    plot = table(tmp_path, "kind: kaplan_meier_plot, endpoint: OS, unit: days, tick_every: 50", OS)
    assert [plot.line("Number at risk", tick) for tick in ("0", "50", "100")] == ["4 | 1 | 5", "1 | 1 | 2", "1 | 0 | 1"]


ADEX = f"""
USUBJID,EXTRT,ASTDT,AENDT,EXDOSE,WHY,DAYS
1,X,{day(1)},,10,,
1,X,{day(21)},,10,Other,10
1,X,{day(31)},,10,Illness,2
2,X,{day(1)},,9,,
"""


def test_exposure_and_modifications_count_those_who_received_the_drug(tmp_path):
    spec = "endpoints: {EX: {kind: exposure, drugs: {X: {planned_dose: 10, cycle_days: 10}}}}"
    results = table(tmp_path, "kind: exposure_table, endpoint: EX, unit: days, longer_than: 30", spec, adex=ADEX)
    assert results.line(section="X") == "2 | 2"
    assert results.line("Relative dose intensity (%)", "Min, Max", section="X") == "75.0 90.0 | 75.0 90.0"
    assert results.line("Relative dose intensity (%)", "≥90 to <110, n (%)", section="X") == "1 50.0 | 1 50.0"
    assert results.line("Duration of therapy (days)", ">30 days, n (%)", section="X") == "1 50.0 | 1 50.0"
    delays = table(
        tmp_path,
        "kind: modification_table, what: delay, where: WHY ne '', reason: WHY, length: DAYS, length_cuts: 8",
        adex=ADEX,
    )
    assert delays.line("Number of delays per subject, n (%)", "2") == "1 50.0 | 1 50.0"
    assert delays.line("Reason for the first delay, n (%)", "Other") == "1 100.0 | 1 100.0"
    assert delays.line("Length of each delay (days)", "≥8, n (%)") == "1 50.0 | 1 50.0"


ADLB = """
USUBJID,PARAM,AVISITN,AVISIT,AVAL,CHG,ABLFL,TERM,GRADE,BGRADE
1,Hb,0,Screening,10,,Y,Anemia,1,1
1,Hb,10,Week 10,7,-3,,Anemia,3,1
1,Hb,2,Week 2,9,-1,,Anemia,2,1
2,Hb,2,Week 2,14,,,Anemia,0,
"""
GRADES = "where: ABLFL ne 'Y', grades: {term: TERM, value: GRADE, baseline: BGRADE}"


def test_grades_that_share_a_label_are_one_row(tmp_path):
    adlb = "USUBJID,TERM,GRADE,BGRADE\n1,Anemia,1,0\n1,Anemia,3,0\n2,Anemia,4,1\n3,Anemia,2,2"
    grades = "grades: {term: TERM, value: GRADE, baseline: BGRADE, levels: {0: Low, 1: Low, 2: Low, 3: High, 4: High}}"
    worst = table(tmp_path, f"kind: worst_grade_table, pooled: {{}}, {grades}", adlb=adlb)
    assert [worst.text("T", ("Anemia", row), "Total", "n") for row in ("n", "Low", "High")] == ["3", "1", "2"]
    shift = table(tmp_path, f"kind: shift_table, {grades}", adlb=adlb)
    assert shift.text("T", ("Anemia", "Baseline: Low", "Worst: High"), "Total", "n") == "2"


def test_laboratory_tables(tmp_path):
    worst = table(tmp_path, f"kind: worst_grade_table, {GRADES}", adlb=ADLB)
    assert [worst.line("Anemia", row) for row in ("n", "Grade 2", "Grade 3-4")] == [
        "2 | 0 | 2",
        "0 | 0 | 0",
        "1 50.0 | 0 | 1 50.0",
    ]
    shift = table(tmp_path, f"kind: shift_table, {GRADES}", adlb=ADLB)
    assert [keys[1:] for keys in shift.row_labels("T") if len(keys) == 3] == [
        ("Baseline: Grade 1", "Worst: Grade 3"),
        ("Baseline: Missing", "Worst: Grade 0"),
    ]
    visits = table(
        tmp_path,
        "kind: visit_table, dataset: adlb, baseline: ABLFL = 'Y', values: {Value: AVAL, Change: CHG}",
        adlb=ADLB,
    )
    assert list(dict.fromkeys(keys[0] for keys in visits.row_labels("T"))) == ["Baseline", "Week 2", "Week 10"]
    assert visits.line("Week 2", "Value", "Median", section="Hb") == "11.5 |  | 11.5"
    assert visits.line("Week 2", "Change", "n", section="Hb") == "1 | 0 | 1"
    plot = table(tmp_path, "kind: visit_plot, dataset: adlb, show: mean_se", adlb=ADLB)
    assert [
        plot.value("T", "Week 2", "A", name, section="Hb") for name in ("lower", "estimate", "upper")
    ] == pytest.approx([9, 11.5, 14])


def test_liver_table_and_plot(tmp_path):
    samples = [("1", "ALT", 60), ("1", "BILI", 25), ("2", "AST", 30), ("2", "BILI", 5), ("3", "ALP", 9)]
    adlb = [{"USUBJID": s, "PARAMCD": test, "ADT": day(5), "AVAL": value, "ANRHI": 10} for s, test, value in samples]
    spec = "endpoints: {L: {kind: liver_tests}}"
    results = table(tmp_path, "kind: liver_table, endpoint: L", spec, adlb=adlb)
    assert (
        results.line("ALT or AST", ">3 × ULN")
        == results.line("Laboratory criteria of Hy's law", "Met")
        == "1 50.0 | 0 | 1 50.0"
    )
    plot = table(tmp_path, "kind: liver_plot, endpoint: L", spec, adlb=adlb)
    assert [plot.value("T", ("Point", "1"), "A", axis) for axis in "xy"] == [6, 2.5]


def test_onset_concordance_and_deviations(tmp_path):
    adae = f"USUBJID,CAT,ASTDT,AENDT\n1,Skin,{day(2)},{day(5)}\n4,Skin,{day(4)},\n3,Skin,{day(9)},{day(18)}"
    onset = table(
        tmp_path,
        "kind: onset_table, endpoint: T, unit: days",
        "endpoints: {T: {kind: event_timing, category: CAT}}",
        adae=adae,
    )
    assert onset.line("Skin, n (%)", "Resolved, n (%)") == "2 66.7 | 0 | 2 66.7"
    assert onset.line("Skin, n (%)", "Time to resolution (days)", "Median") == "10.0 | 10.0"  # of 4, 10 and 97+
    pair = "{label: Sex, of: {CRF: SEX, Guess: \"ifc(ARM = 'A', 'M', 'F')\"}}"
    concordance = table(tmp_path, f"kind: concordance_table, compare: {pair}")
    assert concordance.line("Sex", "Concordant, n (%)") == "2 66.7 | 1 100.0 | 3 75.0"
    assert concordance.line("Sex", "CRF: F", "Guess: M") == "1 33.3 | 0 | 1 25.0"
    spec = "endpoints: {DV: {kind: deviations, criteria: {Entry: {Old: AGE > 60, Male: SEX = 'M', Never: AGE > 99}}}}"
    deviations = table(tmp_path, "kind: deviation_table, endpoint: DV", spec)
    assert (deviations.line("Entry"), deviations.line("Entry", "Never")) == ("2 50.0 | 0 | 2 40.0", "0 | 0 | 0")


def test_plots_of_single_subjects(tmp_path):
    spec = "endpoints: {M: {kind: measurements, dataset: x, adam: adx}, B: {kind: best_change, measurements: M}}"
    x = "\n".join(
        [
            "USUBJID,ADT,AVAL",
            *(f"{s},{day(d)},{v}" for s, d, v in [(1, 1, 10), (1, 8, 4), (5, 1, 10), (5, 8, 35), (2, 8, 1)]),
        ]
    )
    waterfall = table(tmp_path, "kind: waterfall_plot, endpoint: B", spec, x=x)
    assert [waterfall.value("T", ("Bar", s), arm, "value") for s, arm in (("1", "A"), ("5", "B"))] == [-60, 250]
    assert waterfall.line("Subjects") == "1 4 | 1 1"
    assert (
        table(tmp_path, "kind: spider_plot, endpoint: M", spec, x=x).value("T", ("Line", "1", "Day 8"), "A", "value")
        == -60
    )
    swimmer = table(tmp_path, "kind: swimmer_plot, end: LSTALVDT, marks: {Death: DTHDT}, unit: days")
    assert [(row["row2"], row["value"]) for row in swimmer.rows if row["row1"] == "Bar"][:2] == [
        ("4", "100"),
        ("5", "50"),
    ]


@pytest.mark.parametrize(("below", "made"), [(80, False), (81, True)])
def test_a_trigger_decides_whether_an_output_is_made_and_the_coverage_says_so(tmp_path, below, made):
    output = (
        f"kind: summary_table, sap: 6.2, rows: [AGE], only_if: {{rate_of: ARM = 'A', population: all, below: {below}}}"
    )
    results = table(tmp_path, output, "sap_sections: {6: Methods, 6.2: Sensitivity, 7: Forgotten}")
    assert bool(results.rows) == made
    coverage = (tmp_path / "run" / "results" / "coverage.csv").read_text()
    assert ("holds for 4 of 5 subjects" in coverage) != made
    assert "6,Methods,,See its subsections." in coverage
    assert "7,Forgotten,,NOT COVERED" in coverage
    assert "sap_coverage" in (tmp_path / "run" / "findings.csv").read_text()


@pytest.mark.parametrize("output", ["kind: incidence_table, terms: AEDECOD", "kind: summary_table, rows: [SITE]"])
def test_a_category_spelt_in_two_ways_is_refused(tmp_path, output):
    spec = f"populations: {{all: {{}}}}\noutputs: [{{id: T, title: T, population: all, {output}}}]"
    rows = "1,Dry skin\n2,DRY\u00a0SKIN"
    result = sapflow(
        "check", write_study(tmp_path, spec, adsl=f"USUBJID,SITE\n{rows}", adae=f"USUBJID,AEDECOD\n{rows}")
    )
    assert (result.exit_code, "and 'Dry skin', which would be counted apart" in result.stderr) == (2, True)
