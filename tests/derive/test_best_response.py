"""Best overall response, worked out by hand. Days are study days: the origin is day 1."""

import pytest

from helpers import Derived, day

WINDOWS = """[{target: 42, from: 22, to: 63}, {target: 84, from: 64, to: 105},
              {target: 126, from: 106, to: 147}, {target: 168, from: 148, to: 200}]"""
BRIDGING = f"confirm: 28, sd_minimum_days: 35, windows: {WINDOWS}, respond_by_day: 147"


def derive(folder, scans, options="", assessments="", therapy=None, **keywords):
    """`scans` is like "PR 43, SD 85"."""
    rows = [f"1,{day(int(scan.split()[1]))},{scan.split()[0]}" for scan in scans.split(",") if scan]
    spec = f"""
endpoints:
  OVR: {{kind: tumor_assessments, {assessments}}}
  BOR: {{kind: best_overall_response, assessments: OVR, {options}}}
"""
    adsl = f"USUBJID,TRTSDT,NACTDT\n1,{day(1)},{day(therapy)}"
    return Derived(folder, spec, adsl=adsl, adrs="\n".join(["USUBJID,ADT,AVALC", *rows]), **keywords)


def best(*arguments, **keywords):
    record = derive(*arguments, **keywords).one("adrs", "BOR")
    return record["AVALC"], record["ADY"]


TABLE_2 = [
    ("CR CR PD", "CR"),
    ("CR NE CR PD", "CR"),
    ("PR CR CR PD", "CR"),
    ("PR CR PD", "PR"),
    ("PR PR PD", "PR"),
    ("PR NE PR PD", "PR"),
    ("PR PR CR PD", "PR"),
    ("CR PR", "SD"),
    ("CR PD", "SD"),
    ("PR PD", "SD"),
    ("SD CR PD", "SD"),
    ("NE CR PD", "SD"),
    ("SD PR PD", "SD"),
    ("NE PR PD", "SD"),
    ("SD PD", "SD"),
    ("PD", "PD"),
    ("NE PD", "PD"),
    ("NE NE PD", "NE"),
]


@pytest.mark.parametrize(("responses", "expected"), TABLE_2)
def test_table_2_of_the_bridging_sap(tmp_path, responses, expected):
    """Its 16 rows; the two that read "SD or NE" appear once for each. The last assumes no response."""
    scans = ", ".join(f"{response} {42 * visit}" for visit, response in enumerate(responses.split(), 1))
    assert best(tmp_path, scans, BRIDGING + ", pd_by_day: 105")[0] == expected


@pytest.mark.parametrize(
    ("scans", "expected"),
    [
        ("CR 60, CR 87, PD 126", ("SD", 60)),  # 27 days apart, but the minimum for SD is met
        ("PR 30, PD 64", ("PD", 64)),  # neither confirmed nor lasting
        ("PR 60, PR 88", ("PR", 60)),
    ],
)
def test_footnotes_of_table_2(tmp_path, scans, expected):
    assert best(tmp_path, scans, BRIDGING) == expected


@pytest.mark.parametrize(
    ("scan_day", "visit"),
    [
        (21, ""),
        (22, 42),
        (63, 42),
        (64, 84),
        (105, 84),
        (106, 126),
        (147, 126),
        (148, 168),
        (200, 168),
        (201, ""),
    ],
)
def test_window_edges_of_appendix_1(tmp_path, scan_day, visit):
    record = derive(tmp_path, f"PR {scan_day}", f"windows: {WINDOWS}").one("adrs", "BOR")
    assert (record["AVALC"], record["AVISIT"]) == (("PR", f"Day {visit}") if visit else ("NE", ""))


@pytest.mark.parametrize(
    ("scans", "windows", "expected"),
    [
        ("PR 25, PR 60", "", ("SD", 60)),  # one time point cannot confirm itself
        ("PR 40, SD 50, PR 84", "", ("SD", 50)),
        ("PR 40, SD 50, PR 84", "pick: closest", ("PR", 40)),
        ("SD 40, PR 50, PR 84", "pick: last", ("PR", 50)),
        ("PR 42, NE 50, PR 84", "pick: last", ("PR", 42)),
        ("PR 42, PD 60", "pick: closest", ("PD", 60)),
        ("PD 15, PR 42, PR 84", "", ("PD", 15)),
        ("PD 15", "outside: drop", ("NE", None)),
        ("PR 10, PR 42", "outside: keep", ("PR", 10)),
    ],
)
def test_scans_cluster_into_time_points(tmp_path, scans, windows, expected):
    options = f"confirm: 28, sd_minimum_days: 35, windows: {{days: {WINDOWS}, {windows}}}"
    assert best(tmp_path, scans, options) == expected


def test_scans_after_new_therapy_leave_before_they_are_clustered(tmp_path):
    assert best(tmp_path, "PR 40, PD 50", f"windows: {WINDOWS}, new_therapy: NACTDT", therapy=45) == (
        "PR",
        40,
    )


@pytest.mark.parametrize(
    ("scans", "options", "expected"),
    [
        ("CR 50, CR 64", "confirm: 28", ("SD", 50)),
        ("CR 50, CR 64, CR 78", "confirm: 28", ("CR", 50)),
        ("PR 50, SD 80, PR 110", "confirm: 28", ("SD", 50)),
        ("PR 50, SD 80, PR 110", "confirm: {max_sd: 1}", ("PR", 50)),
        ("PR 50, NE 80, NE 110, PR 140", "confirm: 28", ("SD", 50)),
        ("PR 50, NE 80, NE 110, PR 140", "confirm: {max_ne: any}", ("PR", 50)),
        ("SD 42", "", ("NE", 42)),
        ("SD 43", "", ("SD", 43)),
        ("NON-CR/NON-PD 43, PD 90", "", ("NON-CR/NON-PD", 43)),
        ("SD 50, PR 148, PR 190", "confirm: 28, respond_by_day: 147", ("SD", 50)),
        ("SD 50, PR 147, PR 200", "confirm: {by_day: 200}, respond_by_day: 147", ("PR", 147)),
        ("SD 50, PR 147, PR 201", "confirm: {by_day: 200}, respond_by_day: 147", ("SD", 50)),
        ("PD 200", "", ("PD", 200)),
        ("PD 200", "pd_by_day: 120", ("NE", 200)),
        ("CR 50, CR 90", "no_disease_at_baseline: USUBJID = '1'", ("NED", 50)),
        ("NED 50, PD 90", "no_disease_at_baseline: USUBJID = '1'", ("PD", 90)),
        ("PR 1, SD 50", "", ("SD", 50)),
        ("", "", ("NE", None)),
        ("", "no_assessment: MISSING", ("MISSING", None)),
    ],
)
def test_options(tmp_path, scans, options, expected):
    assert best(tmp_path, scans, options) == expected


@pytest.mark.parametrize(("rule", "expected"), [("progression", "PD"), ("revise_cr", "PR"), ("as_recorded", "SD")])
def test_pr_after_cr_follows_the_option_and_is_always_a_query(tmp_path, rule, expected):
    derived = derive(tmp_path, "CR 20, PR 60", "confirm: 28", f"disease_after_cr: {rule}")
    assert derived.one("adrs", "BOR")["AVALC"] == expected
    assert derived.checks == ["disease_after_cr"]


def test_new_therapy_before_the_only_scan_gives_ne_with_that_reason(tmp_path):
    record = derive(tmp_path, "SD 56", "new_therapy: NACTDT, no_assessment: MISSING", therapy=30).one("adrs", "BOR")
    assert (record["AVALC"], record["REASON"]) == ("NE", "New anticancer therapy before the first assessment")


def test_the_result_cites_its_record_and_the_others_say_why_they_do_not_count(tmp_path):
    derived = derive(tmp_path, "PR 90, SD -3, PR 50, PD 130, CR 170", "confirm: 28")
    record = derived.one("adrs", "BOR")
    assert (record["SRCDOM"], record["SRCVAR"], record["SRCSEQ"], record["CONFDT"]) == (
        "ADRS",
        "AVALC",
        4,
        day(90),
    )
    assert derived.values("adrs", "REASON", "OVR") == [
        "Not after TRTSDT",
        "",
        "",
        "",
        "After the first progression",
    ]


def test_two_responses_on_one_day_are_an_error_unless_the_worst_is_asked_for(tmp_path):
    assert derive(tmp_path, "PR 50, SD 50", errors_expected=True).checks == ["duplicate_key"]
    assert best(tmp_path, "PR 50, NE 50, SD 50", "", "same_day: worst") == ("SD", 50)


def test_an_unknown_code_is_an_error_unless_it_is_mapped(tmp_path):
    (finding,) = derive(tmp_path, "Partial 50", errors_expected=True).findings
    assert (finding.severity, finding.check, finding.where[-14:]) == (
        "error",
        "unknown_response",
        "adrs.csv row 2",
    )
    assert best(tmp_path, "Partial 50", "", "codes: {PARTIAL: PR}") == ("PR", 50)
