"""Censoring rules, worked out by hand. Days are study days, so with 1 added AVAL is the day of the end."""

import pytest

from helpers import Derived, day

SCHEDULE = "missed_assessments: {schedule: [{every_weeks: 8, until_week: 24}, {every_weeks: 12}], window_days: 7}"
GAPS = "missed_assessments: {gaps: [{days: 100}, {from_day: 120, days: 150}]}"
THERAPY, MISSED = "New anticancer therapy", "Event after missed assessments"


def derive(folder, scans, censor="", more="", assessments="", errors_expected=False, baseline="Y", **days):
    dates = {"TRTSDT": 1, "DTHDT": None, "NACTDT": None, "PDDT": None, "LSTALVDT": None} | days
    adsl = [{"USUBJID": "1", "BLASSFL": baseline} | {name: day(number) for name, number in dates.items()}]
    rows = [f"1,{day(int(scan.split()[1]))},{scan.split()[0]}" for scan in scans.split(",") if scan]
    spec = f"""
endpoints:
  OVR: {{kind: tumor_assessments, {assessments}}}
  PFS: {{kind: progression_free_survival, assessments: OVR, censor: {{{censor}}}}}
  OS: {{kind: overall_survival}}
  CBOR: {{kind: best_overall_response, assessments: OVR, confirm: 28}}
  DOR: {{kind: duration_of_response, response: CBOR, ends_with: PFS}}
  TTR: {{kind: time_to_response, response: CBOR, non_responders: censor}}
{more}"""
    return Derived(folder, spec, errors_expected, adsl=adsl, adrs="\n".join(["USUBJID,ADT,AVALC", *rows]))


def outcome(derived, code="PFS"):
    record = derived.one("adtte", code)
    return record["AVAL"], record["CNSR"], record["EVNTDESC"]


@pytest.mark.parametrize(
    ("scans", "censor", "facts", "expected"),
    [
        ("SD 56, PD 112", "", {"NACTDT": 70}, (112, 0, "Disease progression")),
        ("SD 56, PD 112", "new_therapy: NACTDT", {"NACTDT": 70}, (56, 1, THERAPY)),
        ("SD 56, PD 112", "new_therapy: NACTDT", {"NACTDT": 112}, (112, 0, "Disease progression")),
        ("SD 56, SD 70", "new_therapy: NACTDT", {"NACTDT": 70, "DTHDT": 90}, (70, 1, THERAPY)),
        ("SD 56", "new_therapy: NACTDT", {"NACTDT": 30}, (1, 1, THERAPY)),
        ("SD 56, PD 112", "", {"DTHDT": 112}, (112, 0, "Disease progression")),
        ("SD 56, NE 112", "", {}, (56, 1, "No progression or death")),
        ("SD 56, NE 112", "at: last_assessment", {}, (112, 1, "No progression or death")),
        ("NE 56", "", {}, (1, 1, "No evaluable post-baseline assessment")),
        ("", "", {"DTHDT": 40}, (40, 0, "Death")),
        (
            "",
            "death_without_assessment: censor",
            {"DTHDT": 40},
            (1, 1, "No evaluable post-baseline assessment"),
        ),
        ("PD 56", "no_baseline: true", {"baseline": "N"}, (1, 1, "No baseline assessment")),
        ("PD 56", "no_baseline: true", {"baseline": "N", "DTHDT": 90}, (90, 0, "Death")),
        (
            "PD 56",
            "no_baseline: true, death_without_baseline: censor",
            {"baseline": "", "DTHDT": 90},
            (1, 1, "No baseline assessment"),
        ),
        # From the baseline or week 8, two intervals are 112 days; with the window, 119.
        ("PD 120", SCHEDULE, {}, (120, 0, "Disease progression")),
        ("PD 121", SCHEDULE, {}, (1, 1, MISSED)),
        ("SD 57, NE 113, PD 176", SCHEDULE, {}, (176, 0, "Disease progression")),
        ("SD 57, NE 113, PD 177", SCHEDULE, {}, (57, 1, MISSED)),
        # From week 16 the missed ones are weeks 24 and 36: 140 + 7 days. From week 24 on, 168 + 7.
        ("SD 110", SCHEDULE, {"DTHDT": 257}, (257, 0, "Death")),
        ("SD 110", SCHEDULE, {"DTHDT": 258}, (110, 1, MISSED)),
        ("SD 169, PD 344", SCHEDULE, {}, (344, 0, "Disease progression")),
        ("SD 169, PD 345", SCHEDULE, {}, (169, 1, MISSED)),
        ("SD 119, PD 220", GAPS, {}, (119, 1, MISSED)),
        ("SD 120, PD 270", GAPS, {}, (270, 0, "Disease progression")),
    ],
)
def test_progression_free_survival(tmp_path, scans, censor, facts, expected):
    assert outcome(derive(tmp_path, scans, censor, **facts)) == expected


def test_a_recorded_progression_date_replaces_the_pd_responses(tmp_path):
    recorded = derive(tmp_path, "SD 56, SD 112, PD 168", assessments="progression_date: PDDT", PDDT=100)
    assert outcome(recorded) == (100, 0, "Disease progression")
    assert (recorded.one("adtte", "PFS")["SRCDOM"], recorded.one("adtte", "PFS")["SRCVAR"]) == (
        "ADSL",
        "PDDT",
    )
    unrecorded = derive(tmp_path, "SD 56, PD 112", assessments="progression_date: PDDT")
    assert (outcome(unrecorded)[:2], unrecorded.checks) == ((56, 1), ["progression_disagrees"])


def test_an_ne_assessment_can_be_declared_adequate(tmp_path):
    assert outcome(derive(tmp_path, "SD 56, NE 112", assessments="adequate: ADT is not missing"))[:2] == (
        112,
        1,
    )


def test_duration_of_and_time_to_response_start_at_the_first_confirmed_response(tmp_path):
    derived = derive(tmp_path, "PR 30, SD 60, PR 90, CR 120, CR 150, PD 200")
    assert outcome(derived, "DOR") == (111, 0, "Disease progression")
    assert outcome(derived, "TTR") == (90, 0, "Response")
    other = derive(tmp_path, "PR 30, SD 60, NE 90")
    assert (other.rows("adtte", "DOR"), outcome(other, "TTR")) == ([], (60, 1, "No response"))


@pytest.mark.parametrize(
    ("facts", "expected"),
    [({"DTHDT": 80}, (80, 0, "Death")), ({"LSTALVDT": 60}, (60, 1, "Alive")), ({}, (1, 1, "No follow-up"))],
)
def test_overall_survival(tmp_path, facts, expected):
    assert outcome(derive(tmp_path, "", **facts), "OS") == expected


def test_a_duration_need_not_add_a_day(tmp_path):
    assert outcome(derive(tmp_path, "", more="conventions: {duration_adds_one_day: false}", DTHDT=80), "OS")[0] == 79


def test_a_death_without_a_first_dose_keeps_its_date_and_is_reported(tmp_path):
    derived = derive(tmp_path, "", TRTSDT=None, DTHDT=80)
    record = derived.one("adtte", "OS")
    assert (record["ADT"], record["AVAL"], record["CNSR"]) == (day(80), None, 0)
    assert {(finding.check, finding.subject) for finding in derived.findings if finding.subject} == {("no_origin", "1")}


def test_impossible_orders_are_errors_and_never_give_a_negative_time(tmp_path):
    assert derive(tmp_path, "SD 56", DTHDT=50, errors_expected=True).findings[0].severity == "error"
    derived = derive(tmp_path, "", more="checks: {date_order: warning}", DTHDT=-5)
    assert (outcome(derived, "OS")[0], set(derived.checks)) == (None, {"date_order"})


def test_a_declared_event_is_the_earliest_of_its_sources(tmp_path):
    spec = """  TTF:
    kind: time_to_event
    events: [{date: NACTDT, description: Therapy}, {dataset: adrs, where: AVALC = 'PD', date: ADT, description: PD}]
    censor_at: {dataset: adrs, date: ADT, description: On study}"""
    assert outcome(derive(tmp_path, "SD 50, PD 90", more=spec, NACTDT=95), "TTF") == (90, 0, "PD")
    assert outcome(derive(tmp_path, "SD 50, PD 90", more=spec, NACTDT=90), "TTF") == (90, 0, "Therapy")
    assert outcome(derive(tmp_path, "SD 50, SD 90", more=spec), "TTF") == (90, 1, "On study")
