"""`sapflow diff`, on two transfers of a small study. Day 1 is 2020-01-01, and the old cutoff is day 100."""

import re

import pytest

from helpers import day, sapflow, succeed, write_study

SPEC = """
cut: {adsl: {date: TRTSDT, clear: DTHDT, cap: LSTALVDT}, adrs: ADT}
populations: {all: {}}
endpoints:
  OVR: {kind: tumor_assessments, where: PARAMCD = 'OVR'}
  CBOR: {kind: best_overall_response, assessments: OVR, confirm: {days: 28}, sd_minimum_days: 42}
  OS: {kind: overall_survival}
outputs: [{id: T, kind: response_table, endpoint: CBOR, population: all, title: Response}]
"""
SCANS = [("A", 50, "PR"), ("B", 50, "PR"), ("B", 90, "PR"), ("C", 50, "SD"), ("C", 60, "NE"), ("D", 50, "SD")]


def run(folder, name, *arguments, scans=SCANS, alive=100, death=None, spec=SPEC, start=1):
    adsl = [{"USUBJID": s, "TRTSDT": day(1), "DTHDT": "", "LSTALVDT": day(alive)} for s in "ABCD"]
    adsl[0] |= {"LSTALVDT": day(alive - 5), "TRTSDT": day(start)}
    if death:
        adsl[3] |= {"DTHDT": day(death), "LSTALVDT": day(death)}
    adrs = [
        {"USUBJID": s, "PARAMCD": code[0] if code else "OVR", "ADT": day(number), "AVALC": value}
        for s, number, value, *code in scans
    ]
    succeed(
        "run", write_study(folder, spec, adsl=adsl, adrs=adrs), "--out", folder / name, "--formats", "rtf", *arguments
    )
    return folder / name


def parts(old, new):
    result = sapflow("diff", old, new)
    assert result.exit_code == 1
    _, *pieces = re.split(r"\n\n(.+)\n-+\n", result.stdout)
    return {title: text.strip("\n").split("\n") for title, text in zip(pieces[::2], pieces[1::2], strict=True)}


@pytest.mark.parametrize("old_cut", [("--cutoff", day(100)), ()])
def test_changes_to_earlier_data_are_set_apart_from_follow_up_and_each_outcome_has_its_cause(tmp_path, old_cut):
    old = run(tmp_path, "old", *old_cut)
    scans = [("A", 120, "PR"), ("D", 50, "SD"), ("C", 50, "SD"), ("B", 90, "PD"), ("B", 50, "PR"), ("A", 50, "PR")]
    found = parts(old, run(tmp_path, "new", scans=[*scans, ("D", 20, "NE")], alive=150, death=130))
    assert found["Source records changed, up to the old cutoff"] == [
        f"B  adrs.csv row 5 changed (PARAMCD OVR, ADT {day(90)}): AVALC PR -> PD",
        f"C  adrs.csv row 6 removed: PARAMCD OVR, ADT {day(60)}, AVALC NE",
        f"D  adrs.csv row 8 added: PARAMCD OVR, ADT {day(20)}, AVALC NE",
    ]
    assert found["Responses and events that changed, but not by follow-up"] == [
        f"B CBOR: PR on {day(50)} -> SD on {day(50)}",
        f"    cause: adrs.csv row 5 changed (PARAMCD OVR, ADT {day(90)}): AVALC PR -> PD",
    ]
    assert found["Source records of new follow-up"] == [
        "adsl, subjects: 4; records: 0 added, 4 updated (LSTALVDT 4, DTHDT 1)",
        "adrs, subjects: 1; records: 1 added",
    ]
    assert found["Responses and events that changed by follow-up"] == [
        f"A CBOR: SD on {day(50)} -> PR on {day(50)}",
        f"    cause: adrs.csv row 2 added: PARAMCD OVR, ADT {day(120)}, AVALC PR",
        f"D OS: censored (Alive) on {day(100)} -> event (Death) on {day(130)}",
        f"    cause: adsl.csv row 5 changed: DTHDT (missing) -> {day(130)}, LSTALVDT {day(100)} -> {day(130)}",
        "OS: 3 more with the same outcome, such as censoring, at a later date",
    ]
    assert "Table cells that moved" not in found  # one responder was lost, and one gained


def test_a_change_to_the_spec_is_shown_with_the_subjects_and_cells_that_it_moved(tmp_path):
    old = run(tmp_path, "old")
    assert "No differences" in succeed("diff", old, run(tmp_path, "same", scans=SCANS[::-1])).stdout
    found = parts(old, run(tmp_path, "new", spec=SPEC.replace("days: 28", "days: 41")))
    assert [line[0] for line in found["Changes to the spec"] if "confirm" in line] == ["-", "+"]
    subject, cause = found["Responses and events that changed, but not by follow-up"]
    assert (subject.startswith("B CBOR: PR"), "the spec" in cause) == (True, True)
    assert (
        "    Objective response (CR or PR), n (%) | Total | n, percent: 1, 25.0 -> 0" in found["Table cells that moved"]
    )


def test_a_changed_rule_is_not_put_down_to_follow_up_but_a_changed_title_is_no_rule(tmp_path):
    old = run(tmp_path, "old")
    found = parts(old, run(tmp_path, "rule", spec=SPEC.replace("days: 28", "days: 41"), alive=150))
    subject, *causes = found["Responses and events that changed, but not by follow-up"]
    assert (subject.startswith("B CBOR: PR"), "the spec's derivations" in causes[-1]) == (True, True)
    new = run(tmp_path, "title", spec=SPEC.replace("title: Response", "title: BOR"), scans=[*SCANS, ("A", 120, "PR")])
    assert "possible cause" not in sapflow("diff", old, new).stdout


def test_a_corrected_origin_moves_a_time_and_another_series_confirms_nothing(tmp_path):
    scans = [*SCANS, ("A", 120, "PR", "CENTRAL"), ("A", 120, "PR")]
    found = parts(run(tmp_path, "old"), run(tmp_path, "new", scans=scans, start=3))
    assert found["Responses and events that changed, but not by follow-up"] == [
        f"A OS: censored (Alive) on {day(95)} -> censored (Alive) on {day(95)}, counted from {day(1)} -> {day(3)}",
        f"    cause: adsl.csv row 2 changed: TRTSDT {day(1)} -> {day(3)}",
    ]
    causes = [line for line in found["Responses and events that changed by follow-up"] if "  cause" in line]
    assert causes == [f"    cause: adrs.csv row 9 added: PARAMCD OVR, ADT {day(120)}, AVALC PR"]


def test_a_damaged_run_is_named_and_not_compared(tmp_path):
    old = run(tmp_path, "old")
    (old / "source" / "data" / "adrs.parquet").write_text("damaged")
    result = sapflow("diff", old, old)
    assert (result.exit_code, "adrs.parquet: this file of the run is missing or damaged" in result.stderr) == (2, True)
