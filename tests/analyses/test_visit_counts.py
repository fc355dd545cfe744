"""Categories and shifts at each visit, counted by hand."""

from helpers import read_csv, run_output

DATA = {
    "adsl": "USUBJID,ARM\n1,A\n2,A\n3,A\n4,A",
    "adlb": """
        USUBJID,PARAM,AVISIT,AVISITN,ANRIND,BNRIND
        1,Urea,Week 10,10,HIGH,NORMAL
        1,Urea,Week 2,2,HIGH,NORMAL
        2,Urea,Week 2,2,HIGH,
        3,Urea,Week 2,2,NORMAL,NORMAL
        4,Urea,Week 2,2,,NORMAL
        4,Urea,,,HIGH,NORMAL
    """,
}
OUTPUT = "kind: visit_count_table, dataset: adlb, columns: null, value: ANRIND, levels: [LOW, NORMAL, HIGH]"


def week_2(results):
    return {
        row: results.line(visit, row, section="Urea") for visit, row in results.row_labels("T") if visit == "Week 2"
    }


def test_categories_are_of_the_subjects_with_a_value_at_the_visit(tmp_path):
    results = run_output(tmp_path, f"{OUTPUT}, counts: {{Unknown before: BNRIND = ''}}", **DATA)
    assert results.row_labels("T")[0] == ("Week 2", "n")
    assert week_2(results) == {"n": "3", "LOW": "0", "NORMAL": "1 33.3", "HIGH": "2 66.7", "Unknown before": "1 33.3"}
    assert [row["check"] for row in read_csv(tmp_path / "run" / "findings.csv")] == ["no_visit"]


def test_shifts_include_a_missing_baseline(tmp_path):
    shifts = week_2(run_output(tmp_path, f"{OUTPUT}, shift_from: BNRIND", **DATA))
    assert shifts == {"n": "3", **dict.fromkeys(["NORMAL → NORMAL", "NORMAL → HIGH", "Missing → HIGH"], "1 33.3")}
