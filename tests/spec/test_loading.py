"""Mistakes in a spec get their line and a remedy. The spec's own text starts on line 4."""

import pytest

from helpers import HEAD, sapflow, write_study
from sapflow.run.prepare import prepare

ADSL = "USUBJID,ARM,AGE,COUNTRY,TRTSDT,DTHDT,LSTALVDT\n1,A,50,NO,2020-01-01,,2020-02-01"
EVERYONE = "populations: {all: {}}\n"


def errors(folder, spec):
    result = sapflow("check", write_study(folder, spec, adsl=ADSL))
    assert result.exit_code == 2
    return [line.partition("spec.yaml ")[2] for line in result.stderr.splitlines()]


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("populatons: {}", "line 4: unknown key 'populatons'. Did you mean 'populations'?"),
        ("populations:\n  p:\n    wher: AGE > 1", "line 6: unknown key 'wher'. Did you mean 'where'?"),
        ("populations:\n  p:\n    where: AEG > 1", "has no variable 'AEG'. Did you mean 'AGE'?"),
        ("populations:\n  p: {}\n  p: {}", "line 6: 'p' is given twice (first on line 5)"),
        ("populations:\n  p: {label: Big, small ones}", "line 5: unknown key 'small ones'. Inside {...}"),
        (
            "populations:\n  p: {within: q}\n  q: {within: p}",
            "in a circle: population p -> population q -> population p",
        ),
        ("populations:\n  p: {where: AGE >}", "line 5: p > where: cannot read the expression"),
        (
            "endpoints:\n  OS: {kind: overal_survival}",
            "line 5: unknown kind of endpoint 'overal_survival'. Did you mean",
        ),
        (
            "endpoints:\n  SURVIVAL1: {kind: overall_survival}",
            "line 5: endpoint 'SURVIVAL1' goes into an XPT file",
        ),
        ("endpoints:\n  OS: {kind: overall_survival, origin: RANDDT}", "has no variable 'RANDDT'"),
        (
            "endpoints:\n  OS: {kind: overall_survival}\n  B: {kind: best_overall_response, assessments: OS}",
            "line 6: 'OS' is of kind",
        ),
        ("endpoints:\n  A: {extends: B}", "line 5: unknown entry to extend 'B'"),
        ("endpoints:\n  B:\n    kind: best_overall_response", "line 5: B: the key 'assessments' is required"),
        (
            "conventions:\n  km_limits: loglog",
            "line 5: conventions > km_limits: 'loglog' is not allowed. Did you mean 'log-log'?",
        ),
        ("conventions:\n  confidence: 95", "line 5: conventions > confidence: should be less than 1"),
        ("defaults:\n  outputs: {colums: a}", "line 5: unknown key 'colums'. Did you mean 'columns'?"),
        ("datasets:\n  adsl:\n  adea:", "line 6: "),
        ("a: [1,\n\tb: 2", "not valid YAML"),
        (
            EVERYONE + "outputs:\n  - {id: ../x, kind: summary_table, title: T, population: all, rows: [AGE]}",
            "line 6: ../x > id: an id names a file",
        ),
        (
            EVERYONE + "outputs:\n  - {id: a, kind: summary_table, title: T, population: al, rows: [AGE]}",
            "line 6: unknown population 'al'",
        ),
        (
            EVERYONE + "outputs:\n  - {id: a, kind: summary_table, title: T, population: all, rows: [AGE, AGE]}",
            "two rows are labelled",
        ),
        ("variables:\n  V: {kind: formula, value: AGE, label: " + "é" * 21 + "}", ""),
    ],
)
def test_a_mistake_is_one_error_with_its_place(tmp_path, spec, expected):
    (message,) = errors(tmp_path, spec)
    assert expected in message


def test_all_mistakes_are_reported_together_and_only_once(tmp_path):
    spec = """
    populations:
      bad: {where: NOPE = 1}
      dependent: {within: bad}
      all: {lable: All}
    outputs:
      - {id: a, kind: summary_table, title: T, population: dependent, rows: [AGE]}
      - {id: b, kind: summary_table, title: T, population: all, rows: [ONE, TWO]}
    """
    assert sorted(message.split(":")[0] for message in errors(tmp_path, spec)) == [
        "line 10",
        "line 10",
        "line 5",
        "line 7",
    ]


def test_text_stays_as_typed_and_entries_repeat_inherit_and_take_defaults(tmp_path):
    spec = """
    populations:
      in_$c: {for_each: {c: [NO, SE]}, where: COUNTRY = '$c'}
    defaults:
      outputs: {population: in_NO, unit: weeks}
      summary_table: {title: Default}
    outputs:
      - {id: 14.10, kind: summary_table, rows: [{variable: COUNTRY, levels: [NO]}]}
      - {id: "14.1$n", for_each: [{n: 1, rows: [AGE]}], extends: 14.10, rows: $rows, title: "Costs $5"}
    """
    prepared = prepare(write_study(tmp_path, spec, adsl=ADSL), None)
    prepared.refuse_errors()
    first, second = prepared.study.spec.outputs.values()
    assert (first.id, first.title, first.rows[0].levels) == ("14.10", "Default", {"NO": "NO"})
    assert (second.id, second.title, second.population, str(second.rows[0].variable)) == (
        "14.11",
        "Costs $5",
        "in_NO",
        "AGE",
    )
    assert [prepared.study.population(name).tolist() for name in ("in_NO", "in_SE")] == [[True], [False]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spec_saved_by_a_windows_editor(tmp_path, encoding):
    path = write_study(tmp_path, "populations: {p: {label: Größe}}", adsl=ADSL)
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert prepare(path, None).study.spec.populations["p"].label == "Größe"


BOMB = "a0: &a0 [x]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "starts with 'format_version: 1'"),
        ("format_version: 2", "reads format_version 1, not 2"),
        (HEAD + BOMB, "exceeds"),
        (HEAD + "a: " + "[" * 50_000 + "]" * 50_000, "exceed"),
        (HEAD + "a: &a [*a]", "unknown anchor"),
        (HEAD + 'templates: "C:\\Users"', "in single quotes"),
        (HEAD + "---\nb: 1", "one YAML document"),
    ],
    ids=range(7),
)
def test_what_is_no_spec_is_refused(tmp_path, text, expected):
    (tmp_path / "spec.yaml").write_text(text)
    result = sapflow("check", tmp_path / "spec.yaml")
    assert (result.exit_code, expected in result.stderr) == (2, True)


TEN = list(range(10))


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("populations:\n  p0: {}\n" + "".join(f"  p{i + 1}: {{extends: p{i}}}\n" for i in range(60)), "at most 50"),
        ("populations:\n" + "".join(f"  p{i}: {{within: p{i + 1}}}\n" for i in range(400)), "at most 50"),
        (
            "variables:\n" + "".join(f"  V{i}: {{kind: formula, value: V{i + 1} + 1}}\n" for i in range(200)),
            "at most 50",
        ),
        (
            f"populations:\n  p$a$b$c: {{for_each: {{a: {TEN}, b: {TEN}, c: {TEN}}}, sap: {TEN * 200}}}",
            "1,000,000 values",
        ),
        (f"populations:\n  p: {{for_each: {{a: [{'x' * 5000}]}}, label: {'$a' * 5000}}}", "5,000,000 characters"),
    ],
    ids=range(5),
)
def test_a_spec_that_grows_without_measure_is_refused(tmp_path, spec, expected):
    result = sapflow("check", write_study(tmp_path, spec, adsl=ADSL))
    assert (result.exit_code, expected in result.stderr) == (2, True)
