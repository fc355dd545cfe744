"""What each strategy does to one subject, worked out by hand. With 1 added, AVAL is the study day of the end."""

import pytest

from helpers import Derived, day

MISSED = "{strategy: hypothetical, missed_assessments: {gaps: {days: 100}}}"


def derive(folder, scans, endpoint, events, more="", censor="", errors_expected=False, **days):
    dates = {"TRTSDT": 1, "DTHDT": None, "NACTDT": None, "EOTDT": None, "LSTALVDT": 300} | days
    adsl = [{"USUBJID": "1", "ARM": "A", "WHY": "AE"} | {name: day(number) for name, number in dates.items()}]
    rows = [f"1,{day(int(scan.split()[1]))},{scan.split()[0]}" for scan in scans.split(",") if scan]
    summary = "risk_difference" if endpoint == "BOR" else "hazard_ratio"
    spec = f"""
populations: {{all: {{}}}}
columns: {{arms: ARM}}
endpoints:
  OVR: {{kind: tumor_assessments}}
  PD: {{kind: progression_free_survival, assessments: OVR, censor: {{{censor}}}}}
  OS: {{kind: overall_survival}}
  BOR: {{kind: best_overall_response, assessments: OVR, confirm: 28}}
  DOR: {{kind: duration_of_response, response: BOR, ends_with: PD}}
estimands:
  E: {{population: all, columns: arms, control: A, endpoint: {endpoint}, summary: {summary},
      intercurrent_events: {{{events}}}}}
{more}"""
    return Derived(folder, spec, errors_expected, adsl=adsl, adrs="\n".join(["USUBJID,ADT,AVALC", *rows]))


def therapy(strategy, more=""):
    return f"Therapy: {{strategy: {strategy}, date: NACTDT{more}}}"


FOR_TOXICITY, FOR_OTHER = (therapy("composite", f", where: WHY = '{why}'") for why in ("AE", "OTHER"))
BOTH = therapy("hypothetical") + ", Stopped: {strategy: composite, date: EOTDT}"


@pytest.mark.parametrize(
    ("scans", "endpoint", "events", "facts", "expected"),
    [
        ("SD 56, PD 112", "PD", therapy("hypothetical"), {"NACTDT": 70}, (56, 1, "Therapy", "ADRS")),
        ("SD 56, PD 112", "PD", therapy("composite"), {"NACTDT": 70}, (70, 0, "Therapy", "ADSL")),
        ("SD 56, PD 112", "PD", therapy("composite"), {"NACTDT": 112}, (112, 0, "Disease progression", "ADRS")),
        ("SD 56, PD 112", "PD", therapy("hypothetical"), {"NACTDT": 112}, (112, 0, "Disease progression", "ADRS")),
        ("SD 56, SD 112", "PD", FOR_TOXICITY, {"NACTDT": 70}, (70, 0, "Therapy", "ADSL")),
        ("PD 112", "PD", FOR_OTHER, {"NACTDT": 70}, (112, 0, "Disease progression", "ADRS")),
        ("SD 56, PD 112", "PD", BOTH, {"NACTDT": 70, "EOTDT": 60}, (60, 0, "Stopped", "ADSL")),
        ("SD 56, PD 112", "PD", BOTH, {"NACTDT": 70, "EOTDT": 80}, (56, 1, "Therapy", "ADRS")),
        ("SD 56, PD 157", "PD", f"Gap: {MISSED}", {}, (56, 1, "Event after missed assessments", "ADRS")),
        ("SD 56, PD 156", "PD", f"Gap: {MISSED}", {}, (156, 0, "Disease progression", "ADRS")),
        ("SD 56", "OS", therapy("hypothetical"), {"NACTDT": 70, "DTHDT": 300}, (70, 1, "Therapy", "ADSL")),
        ("SD 56", "OS", therapy("hypothetical"), {"NACTDT": 300, "DTHDT": 300}, (300, 0, "Death", "ADSL")),
        ("SD 56", "OS", therapy("composite"), {"NACTDT": 70}, (70, 0, "Therapy", "ADSL")),
    ],
)
def test_strategies_for_a_time_to_event(tmp_path, scans, endpoint, events, facts, expected):
    record = derive(tmp_path, scans, endpoint, events, **facts).one("adtte", "E")
    assert (record["AVAL"], record["CNSR"], record["EVNTDESC"], record["SRCDOM"]) == expected


@pytest.mark.parametrize(
    ("scans", "events", "therapy_day", "expected"),
    [
        ("PR 56, PR 112", therapy("treatment_policy"), 70, ("Y", "PR confirmed by PR 56 days later")),
        ("PR 56, PR 112", therapy("composite"), 111, ("N", "Therapy")),
        ("PR 56, PR 112", therapy("hypothetical"), 111, ("N", "Therapy")),
        ("PR 56, PR 112", therapy("composite"), 112, ("Y", "PR confirmed by PR 56 days later")),
        ("PR 56, CR 112, CR 168", therapy("composite"), 120, ("Y", "PR confirmed by CR 56 days later")),
        ("SD 56", therapy("composite"), 70, ("N", "SD at least 42 days from the origin")),
        ("PR 56, PR 112", "Toxicity: {strategy: composite, where: WHY = 'AE'}", None, ("N", "Toxicity")),
    ],
)
def test_strategies_for_a_response(tmp_path, scans, events, therapy_day, expected):
    record = derive(tmp_path, scans, "BOR", events, NACTDT=therapy_day).one("adrs", "E")
    assert (record["AVALC"], record["REASON"]) == expected


def test_a_sensitivity_analysis_has_records_of_its_own_only_if_they_differ(tmp_path):
    more = """  SAME: {extends: E, ties: efron}
  EVENT: {extends: E, intercurrent_events: {Therapy: {strategy: composite}}}
  POLICY: {extends: E, intercurrent_events: {Therapy: null}}"""
    derived = derive(tmp_path, "SD 56, PD 112", "PD", therapy("hypothetical"), more, NACTDT=70)
    assert {row["PARAMCD"]: row["AVAL"] for row in derived.rows("adtte")} == {
        "PD": 112,
        "OS": 300,
        "E": 56,
        "EVENT": 70,
    }


@pytest.mark.parametrize(
    ("endpoint", "events", "keys", "message"),
    [
        ("PD", therapy("treatment_policy"), {"censor": "new_therapy: NACTDT"}, "but PD has 'new_therapy'"),
        (
            "PD",
            "Died: {strategy: composite, date: DTHDT}",
            {"censor": "death_without_assessment: censor"},
            "but PD has",
        ),
        ("PD", "Therapy: hypothetical", {}, "needs 'date' or 'missed_assessments'"),
        ("PD", "Toxicity: {strategy: composite, where: WHY = 'AE'}", {}, "needs a 'date'"),
        ("PD", "Therapy: {strategy: treatment_policy, date: NACDT}", {}, "Did you mean 'NACTDT'?"),
        ("OS", f"Gap: {MISSED}", {}, "need an endpoint of kind progression_free_survival"),
        ("DOR", therapy("hypothetical"), {}, "unlike DOR"),
        ("OVR", therapy("hypothetical"), {}, "a time-to-event endpoint is needed"),
        ("PD", therapy("composite"), {"more": "  OS: {extends: E}"}, "a name that no endpoint has"),
        ("BOR", "", {"more": "  F: {extends: E, responses: [CR, RP]}"}, "unknown result of BOR 'RP'"),
    ],
)
def test_a_strategy_that_cannot_be_carried_out_is_an_error_with_its_line(tmp_path, endpoint, events, keys, message):
    findings = derive(tmp_path, "SD 56", endpoint, events, errors_expected=True, **keys).findings
    (error,) = [finding for finding in findings if finding.severity == "error"]
    assert message in error.message
    assert "spec.yaml line" in error.where
