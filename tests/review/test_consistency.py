"""Each consistency check, with a fault planted in a copy of a built-in kind of output."""

import json

import pytest

from helpers import read_csv, sapflow

PLUGIN = """
from sapflow.analyses import cells
from sapflow.analyses.kinds import OUTPUTS as BUILT_IN
from sapflow.spec.options import Kind

def faulty(scope, options):
    table = BUILT_IN["KIND"].function(scope, options)
    rows = {row.label: row for block in table.blocks for row in block}
    FAULT
    return table

OUTPUTS = {"faulty": Kind(BUILT_IN["KIND"].options, faulty)}
"""
DEMOGRAPHICS = ("summary_table", "rows: [SEX]")


def run_with(small, folder, kind, keys, fault, more=""):
    spec = small.write(folder, f"plugins: ours.py\n{more}")
    (folder / "ours.py").write_text(PLUGIN.replace("KIND", kind).replace("FAULT", fault))
    entry = f"  - {{id: bad, kind: faulty, title: Bad, {keys}}}\nassumptions:"
    spec.write_text(spec.read_text(encoding="utf-8").replace("assumptions:", entry), encoding="utf-8")
    result = sapflow("run", spec, "--out", folder / "run", "--only", "age,bysex,ae,bad", "--formats", "html")
    findings = [row for row in read_csv(folder / "run" / "findings.csv") if row["where"].startswith("output ")]
    return result, [(row["where"], row["check"], row["message"]) for row in findings]


@pytest.mark.parametrize(
    ("kind", "keys", "fault", "check", "message"),
    [
        (
            *DEMOGRAPHICS,
            "table.headings[0] = table.headings[0]._replace(n=cells.result('N', 4))",
            "one_n",
            "the column 'A' has N=4, but 'Treated' has 3 there",
        ),
        (
            *DEMOGRAPHICS,
            "rows['M'].cells[0] = cells.count(1, 3, 1)",
            "categories_add_up",
            "the rows from 'SEX > F' to 'M' in 'A' add up to 2, but divide 3 subjects",
        ),
        (
            "survival_table",
            "endpoint: PFS",
            "table.blocks[1].remove(rows['No baseline assessment'])",
            "categories_add_up",
            "in 'A' add up to 1, but divide 2 subjects",
        ),
        (
            "incidence_table",
            "where: TRTEMFL = 'Y'",
            "rows['Nausea'].cells[0] = cells.count(3, 3, 1)",
            "term_within_class",
            "'Gut > Nausea' in 'A' counts 3, but 'Gut' only 2",
        ),
    ],
)
def test_an_output_that_is_certainly_wrong_is_not_made(small, tmp_path, kind, keys, fault, check, message):
    result, findings = run_with(small, tmp_path, kind, keys, fault)
    assert (result.exit_code, message in result.stderr) == (1, True), result.output
    assert {where for where, _, _ in findings} == {"output bad"}
    assert any(name == check and message in text for _, name, text in findings)
    manifest = json.loads((tmp_path / "run" / "manifest.json").read_text(encoding="utf-8"))
    assert (list(manifest["outputs"]), list(manifest["failures"])) == (["age", "bysex", "ae"], ["bad"])
    assert "A consistency check failed" in (tmp_path / "run" / "index.html").read_text(encoding="utf-8")


def test_as_a_warning_it_is_made_and_check_reports_it_too(small, tmp_path):
    fault = "rows['M'].cells[0] = cells.count(1, 3, 1)"
    result, findings = run_with(small, tmp_path, *DEMOGRAPHICS, fault, "checks: {consistency: warning}")
    assert (result.exit_code, len(findings), (tmp_path / "run" / "html" / "bad.html").exists()) == (0, 1, True)
    assert "add up to 2" in sapflow("check", tmp_path / "spec.yaml").stdout


@pytest.mark.parametrize(
    ("fault", "check", "message"),
    [
        (
            "rows['M'].cells[0] = cells.count(2, 4, 1)._replace(basis=rows['M'].cells[0].basis)",
            "recount",
            "percent of 'SEX > M' in 'A' is 50, but the subjects behind it give 66.6667",
        ),
        (
            "scope.subjects = scope.subjects & (scope.identifiers != 'S1'); columns = dict(scope.columns); "
            "table = BUILT_IN['summary_table'].function(scope, options); scope.columns.update(columns)",
            "one_n",
            "the column 'A' has N=2, but 'Treated' has 3 there",
        ),
    ],
)
def test_numbers_that_may_only_be_described_wrongly_give_a_warning(small, tmp_path, fault, check, message):
    result, findings = run_with(small, tmp_path, *DEMOGRAPHICS, fault)
    assert (result.exit_code, findings[0]) == (0, ("output bad", check, message))


def test_two_populations_with_one_label(small, tmp_path):
    spec = small.write(tmp_path)
    text = spec.read_text(encoding="utf-8").replace("Treated adults", "Treated").replace(">= 18", ">= 60")
    spec.write_text(text, encoding="utf-8")
    told = sapflow("check", spec).stdout
    assert "output ae: 'Treated' has 5 subjects here, but 4 in age" in told
    assert "output bysex: 'Treated' has 5 subjects here" in told


def test_a_sound_study_passes_checks_that_each_compared_something(run):
    index = (run / "index.html").read_text(encoding="utf-8")
    assert (index.count('<td class="good">passed'), "A consistency check failed" in index) == (4, False)
