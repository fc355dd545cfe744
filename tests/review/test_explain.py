"""`sapflow explain`, on the study of conftest.py."""

import re
import shutil

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers import day, run_output, sapflow, succeed, write_study
from sapflow.display import Display, Section, Table
from sapflow.review import store
from sapflow.review.identifiers import names_subjects


def explained(run, *arguments):
    """The lines, with a bar for each gap between columns."""
    return [re.sub(" {2,}", " | ", line.strip()) for line in succeed("explain", run, *arguments).stdout.splitlines()]


def after(lines, start, count):
    at = next(i for i, line in enumerate(lines) if line.startswith(start))
    return lines[at + 1 : at + 1 + count]


def test_a_count_shows_its_filters_subjects_and_unrounded_value(run):
    lines = explained(run, "--output", "age", "--row", "SEX > M", "--column", "A")
    assert "Population | Treated adults: TRTSDT is not missing and (AGE >= 18 or AGE is missing)" in lines
    assert lines[-8:] == [
        "Row | SEX > M | [SEX = 'M']",
        "Column | A | [ARM = 'A']",
        "Printed | 2 (66.7)",
        f"Unrounded | n = 2, percent = {200 / 3}, denominator = 3",
        "Numerator: 2 subjects",
        "S2, S3",
        "Denominator: 3 subjects",
        "S1, S2, S3",
    ]


def test_a_mean_rests_only_on_the_subjects_with_a_value(run, small):
    lines = explained(run, "--output", "age", "--row", "mean", "--column", "total")
    assert lines[-2:] == ["Analyzed: 4 subjects", f"S1, S2, S3, {small.odd_subject}"]
    assert lines[-3].startswith("Unrounded | mean = 60.75, sd = 8.22")  # the root of 202.75 / 3


def test_an_event_outside_the_filter_does_not_put_its_subject_in_the_numerator(run):
    lines = explained(run, "--output", "ae", "--row", "Nausea", "--column", "A")
    assert {"Dataset | adae", "Where | TRTEMFL = 'Y'"} <= set(lines)
    assert after(lines, "Numerator", 1) == ["S1"]


def test_a_median_and_a_number_at_risk(run):
    # Arm A: S1 is censored on day 56, S2 progresses on day 127, and S3 is censored on day 1.
    median = explained(run, "--output", "pfs", "--row", "Median", "--column", "A")
    assert median[-4:] == ["With the event or response: 1 subject", "S2", "Analyzed: 3 subjects", "S1, S2, S3"]
    at_risk = explained(run, "--output", "km", "--row", "at risk > 50", "--column", "A")
    assert after(at_risk, "Numerator", 1) == ["S1, S2"]


def test_sections_whole_rows_a_columns_n_and_listings(run, small):
    women = explained(run, "--output", "bysex", "--section", "F", "--row", "n", "--column", "Total")
    assert ("Section | F | [SEX = 'F']" in women, women[-1]) == (True, "S1")
    assert sum(line.startswith("Column") for line in explained(run, "--output", "age", "--row", "SEX > F")) == 3
    assert explained(run, "--output", "age", "--column", "B")[-1] == f"S4, {small.odd_subject}"
    assert "SEX > F | SEX = 'F'" in explained(run, "--output", "age")
    assert after(explained(run, "--output", "list"), "Listed: 5 records of 4", 1)[0].startswith("S1(x2), S2, S3")


def test_assessments_after_new_therapy_count_as_assessments_but_not_for_pfs(run):
    lines = explained(run, "--subject", "S1", "--endpoint", "pfs")
    assert after(lines, "PFS:", 2)[1].startswith(
        f"{day(56)} | 56 | censored, 56 DAYS | New anticancer therapy. Censored at: Last evaluable assessment"
    )
    assert after(lines, "Records of OVR", 5)[1:] == [
        f"{day(1)} | 1 | SD | not counted | Not after TRTSDT | ADRS.AVALC #1",
        f"{day(56)} | 56 | PR | decides | ADRS.AVALC #2",
        f"{day(112)} | 112 | PR | not counted | After the censoring date: New anticancer therapy | ADRS.AVALC #3",
        f"{day(168)} | 168 | PD | not counted | After the censoring date: New anticancer therapy | ADRS.AVALC #4",
    ]
    assert f"{day(112)} | 112 | PR | counted | ADRS.AVALC #3" in after(lines, "OVR:", 5)
    assert {f"{day(70)} | 70 | ADSL | NACTDT", "censor > new_therapy | NACTDT"} <= set(lines)
    assert not any(line.startswith("BOR") for line in lines)


@pytest.mark.parametrize(
    ("subject", "endpoint", "expected"),
    [
        ("S1", "BOR", ["Not after TRTSDT", "decides", *[f"After new anticancer therapy on {day(70)}"] * 2]),
        ("S2", "BOR", ["decides", "counted", "confirms", "counted", "After the first progression"]),
        ("S2", "PFS", ["counted", "Not evaluable", "counted", "decides", "After the first progression"]),
        ("S3", "PFS", ["No baseline assessment"]),
    ],
)
def test_what_each_assessment_is_to_an_endpoint(run, subject, endpoint, expected):
    lines = after(explained(run, "--subject", subject, "--endpoint", endpoint), "Records of OVR", len(expected) + 1)
    assert [line.split(" | ")[-2] for line in lines[1:]] == expected


def test_an_estimand_shows_its_strategies_and_what_they_set_aside(tmp_path):
    spec = """
    populations: {all: {}}
    columns: {arm: ARM}
    endpoints: {OVR: {kind: tumor_assessments}, PD: {kind: progression_free_survival, assessments: OVR}}
    estimands:
      PFS: {population: all, columns: arm, control: B, endpoint: PD, summary: hazard_ratio,
            intercurrent_events: {Surgery: {date: SURGDT, strategy: hypothetical}}}
    """
    adsl = f"USUBJID,ARM,TRTSDT,DTHDT,SURGDT\n1,A,{day(1)},,{day(50)}\n2,B,{day(1)},,"
    path = write_study(tmp_path, spec, adsl=adsl, adrs=f"USUBJID,ADT,AVALC\n1,{day(43)},SD\n1,{day(85)},PD")
    succeed("derive", path, "--out", tmp_path / "run")
    lines = explained(tmp_path / "run", "--subject", "1", "--endpoint", "PFS")
    counted = [line.split(" | ")[-2] for line in after(lines, "Records of OVR, as they count for PFS", 3)[1:]]
    assert counted == ["decides", "After the censoring date: Surgery"]
    assert "intercurrent_events > Surgery > strategy | hypothetical" in lines


def test_windows_and_a_last_day_set_records_aside_after_derive_alone(tmp_path):
    spec = """
    endpoints:
      OVR: {kind: tumor_assessments}
      BOR: {kind: best_overall_response, assessments: OVR, respond_by_day: 70,
            windows: {pick: last, days: [{target: 43, from: 36, to: 50}, {target: 85, from: 78, to: 92}]}}
      PSA: {kind: measurements, dataset: psa, adam: adpsa}
      BEST: {kind: best_change, measurements: PSA, until: TRTSDT + 30}
    """
    adrs = [{"USUBJID": "1", "ADT": day(d), "AVALC": "SD"} for d in (20, 40, 45, 85)]
    psa = [{"USUBJID": "1", "ADT": day(d), "AVAL": v} for d, v in ((1, 10), (20, 8), (40, 1))]
    path = write_study(tmp_path, spec, adsl=f"USUBJID,TRTSDT\n1,{day(1)}", adrs=adrs, psa=psa)
    succeed("derive", path, "--out", tmp_path / "run")
    lines = explained(tmp_path / "run", "--subject", "1")
    assert [line.split(" | ")[-2] for line in after(lines, "Records of OVR", 5)[1:]] == [
        "Outside every window",
        "Another stands for Day 43",
        "decides",
        "After day 70, when it can only confirm",
    ]
    baseline, lowest, late = after(lines, "Records of PSA", 4)[1:]
    assert ("| baseline" in baseline, "| decides" in lowest, f"After TRTSDT + 30 ({day(31)})" in late) == (True,) * 3


def test_a_whole_profile_has_events_findings_and_the_reason_for_no_record(run, small):
    assert f"{day(-5)} | -6 | ADAE | Nausea | AENDT {day(-5)} | Not flagged: TRTEMFL" in explained(
        run, "--subject", "S3"
    )
    assert "there is no response" in after(explained(run, "--subject", small.odd_subject), "Findings", 1)[0]
    assert after(explained(run, "--subject", "S6"), "BOR", 1) == ["No record: not in Treated."]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give either --subject"),
        (["--subject", "S1", "--output", "age"], "give either --subject"),
        (["--subject", "s1"], "unknown subject 's1'. Did you mean 'S1'?"),
        (["--subject", "S1", "--endpoint", "PFSS"], "Did you mean 'PFS'?"),
        (["--output", "ages"], "Did you mean 'age'?"),
        (["--output", "age", "--row", "Weight"], "there is no row 'Weight'"),
        (["--output", "pfs", "--row", "95% CI", "--column", "A"], "fits several. Name one:\n  Time to event"),
        (["--output", "bysex", "--row", "Median", "--column", "A"], "--section: several sections"),
        (["--output", "km", "--column", "A"], "--row must say"),
        (["--output", "list", "--row", "1"], "a listing shows"),
    ],
)
def test_a_wrong_call_is_told_what_would_do(run, arguments, message):
    result = sapflow("explain", run, *arguments)
    assert (result.exit_code, result.stdout, message in result.stderr) == (2, "", True), result.stderr


def test_a_folder_that_is_not_a_run_or_was_edited_is_refused(run, tmp_path):
    assert "not a run folder" in sapflow("explain", tmp_path, "--subject", "S1").stderr
    copy = shutil.copytree(run, tmp_path / "copy")
    path = copy / store.output_file("age")
    path.write_bytes(path.read_bytes().replace(b"66.7", b"67.7"))
    assert "has changed since the run" in sapflow("explain", copy, "--output", "age").stderr
    (copy / "adam" / "adtte.xpt").unlink()
    assert "adtte.xpt: the file is missing" in sapflow("explain", copy, "--subject", "S1").stderr


PLUGIN = """
from sapflow.analyses import cells
from sapflow.analyses.scope import GroupedOptions, table
from sapflow.display import Row
from sapflow.spec.options import Kind

def bare(scope, options):
    groups = scope.groups(options)
    return table(groups, [[Row(("Score",), [cells.number("score", 1.25, 1) for _ in groups])]])

OUTPUTS = {"bare": Kind(GroupedOptions, bare)}
"""


def test_a_number_without_a_basis_claims_only_its_column(tmp_path):
    (tmp_path / "ours.py").write_text(PLUGIN)
    run_output(tmp_path, "kind: bare", "plugins: ours.py", "rtf", adsl="USUBJID,ARM\n1,A\n2,B")
    lines = explained(tmp_path / "run", "--output", "T", "--row", "Score", "--column", "B")
    assert lines[-3].startswith("This number is traced only to its column")
    assert lines[-2:] == ["Column: 1 subject", "2"]


def test_without_subjects_the_site_names_none_and_explain_gives_the_rest(run_without_subjects):
    run = run_without_subjects
    site = [run / "index.html", *(run / "html").iterdir(), *(run / "review").rglob("*.*")]
    assert {"age.html", "bars.html", "bars.js"} <= {path.name for path in site}
    assert [path.name for path in site if re.search(r'[">; ]S[1-6][ "<&]', path.read_text(encoding="utf-8"))] == []
    assert {"list.html", "list.js", "study.js", "subject.html", "0.js"}.isdisjoint(path.name for path in site)
    lines = explained(run, "--output", "age", "--row", "M", "--column", "A")
    assert (lines[-2].startswith("Unrounded | n = 2"), lines[-1].startswith("No subjects are listed")) == (True, True)
    assert "review > subjects" in sapflow("explain", run, "--subject", "S1").stderr


@pytest.mark.parametrize(
    ("footnote", "named"), [("Left out: 101-7, 101-9.", True), ("Day 12 of 101-70.", False), ("12", True)]
)
def test_a_footnote_can_name_a_subject(footnote, named):
    display = Display("T", "Title", "", [Section("", Table([], []))], [footnote], "")
    assert names_subjects(display, frozenset({"101-7", "12"})) == named


def test_a_blinded_and_cut_run_shows_neither_arms_nor_later_data(small, tmp_path):
    more = """
blinding: {arms: ARM}
cut: {adsl: {date: undated, clear: [NACTDT, DTHDT], cap: TRTEDT}, adrs: ADT, adae: ASTDT}
"""
    spec, adsl = small.write(tmp_path, more), tmp_path / "adsl.csv"
    adsl.write_bytes(adsl.read_bytes().replace(b",A,", b",Secret,"))
    succeed("run", spec, "--out", tmp_path / "run", "--formats", "html", "--jobs", 1, "--blinded", "--cutoff", day(60))
    site = "".join(path.read_text(encoding="utf-8") for path in (tmp_path / "run" / "review").rglob("*.js"))
    assert [text in site for text in (day(56), "Secret", day(70), day(112))] == [True, False, False, False]
    assert f"(Blinded; Data cutoff {day(60)})" in explained(tmp_path / "run", "--subject", "S1")


def test_the_files_are_the_same_each_time_and_follow_partial_runs_and_the_option(run, small, tmp_path):
    def files(folder):
        return {path.relative_to(folder): path.read_bytes() for path in (folder / "review").rglob("*.js")}

    again = ("run", small.write(tmp_path), "--out", tmp_path / "run", "--formats", "html", "--jobs", 1)
    succeed(*again, "--only", "pfs")
    assert after(explained(tmp_path / "run", "--output", "pfs", "--row", "Events", "--column", "A"), "Num", 1) == ["S2"]
    succeed(*again)
    succeed(*again, "--only", "age")
    same = files(run).keys() - {next(path for path in files(run) if path.parent.name == "subjects")}  # cites paths
    assert {path: files(tmp_path / "run")[path] for path in same} == {path: files(run)[path] for path in same}
    assert files(tmp_path / "run").keys() == files(run).keys()
    small.write(tmp_path, "review: {subjects: false}")
    succeed(*again, "--only", "age")
    assert {path.name for path in files(tmp_path / "run")} == {"age.js", "site.js"}


@given(st.lists(st.integers(0, 99), max_size=60))
def test_a_set_of_subjects_is_stored_with_its_repeats(positions):
    members = np.array(positions, dtype=np.intp)
    assert store.unpack(store.pack(members, 100)).tolist() == sorted(positions)
    assert store.unpack(store.pack(np.isin(np.arange(100), members), 100)).tolist() == sorted(set(positions))
