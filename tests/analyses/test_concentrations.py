"""The summary of concentrations, worked out by hand."""

import pytest

from helpers import run_output, sapflow, write_study

ADSL = "USUBJID,ARM\n1,A\n2,A\n3,A\n4,A\n5,B"
ADPC = """
    USUBJID,PARAM,AVISIT,AVISITN,ATPT,ATPTN,AVALC,AVAL
    1,Drug,Day 1,1,End of infusion,2,2,2
    2,Drug,Day 1,1,End of infusion,2,8,8
    3,Drug,Day 1,1,End of infusion,2,<1,0.5
    4,Drug,Day 1,1,End of infusion,2,ND,
    1,Drug,Day 1,1,Pre-dose,1,<1,0.5
"""
OUTPUT = """kind: concentration_table, timepoint: ATPT, below_limit: "AVALC =: '<'", decimals: 0"""
PEAK = "Day 1, End of infusion"


def column_a(results, time, line):
    return results.line(time, line, section="Drug").split(" | ")[0]


def test_values_below_the_limit_count_as_zero_but_not_in_geometric_statistics(tmp_path):
    results = run_output(tmp_path, OUTPUT, adsl=ADSL, adpc=ADPC)
    assert results.row_labels("T")[:2] == [("Day 1, Pre-dose", "n"), ("Day 1, Pre-dose", "NALQ")]
    # 0, 2, 8: variance (68 - 100/3) / 2 = 17.33. Logs of 2 and 8: variance 2 ln²2 = 0.961; √(e^0.961 - 1) = 1.270.
    expected = {"n": "3", "NALQ": "2", "Mean (SD)": "3.3 4.16", "CV (%)": "124.9", "Min, Max": "0 8"}
    expected |= {"Geometric mean": "4.0", "Geometric CV (%)": "127.0"}
    assert {line: column_a(results, PEAK, line) for line in expected} == expected
    assert [column_a(results, "Day 1, Pre-dose", line) for line in ("n", "NALQ", "CV (%)")] == ["1", "0", "NE"]


@pytest.mark.parametrize(("rule", "n", "mean", "geometric"), [("missing", "2", 5, "4.0"), ("value", "3", 3.5, "2.0")])
def test_other_rules_for_values_below_the_limit(tmp_path, rule, n, mean, geometric):
    results = run_output(tmp_path, f"{OUTPUT}, below_limit_as: {rule}", adsl=ADSL, adpc=ADPC)
    assert [column_a(results, PEAK, line) for line in ("n", "NALQ", "Geometric mean")] == [n, "2", geometric]
    assert results.value("T", (PEAK, "Mean (SD)"), "A", "mean", section="Drug") == mean


def test_a_zero_that_is_not_marked_as_below_the_limit_is_refused(tmp_path):
    spec = f"populations: {{all: {{}}}}\noutputs: [{{id: T, title: T, population: all, {OUTPUT}}}]"
    path = write_study(tmp_path, spec, adsl=ADSL, adpc=ADPC.replace("8,8", "0,0"))
    result = sapflow("run", path, "--out", tmp_path / "run")
    assert result.exit_code and "0 or less" in " ".join(result.output.split())
