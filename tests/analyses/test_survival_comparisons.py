"""Outputs that compare a time to event, and the rule that collapses strata."""

import math

import pytest

from helpers import Results, read_csv, sapflow, succeed, write_study
from sapflow.analyses.build import analyse
from sapflow.run.prepare import prepare

BY_HAND = [("B", 9, 0), ("A", 1, 0), ("A", 6, 0), ("A", 1, 1), ("B", 8, 1), ("B", 6, 0)]
"""Arm, day and CNSR. tests/stats/test_survival_models.py works out its ratios."""
RATIO = "Hazard ratio vs B (95% CI)"
RULE = "{estimand: E, min_events: 10, steps: [{merge: BIO, levels: [low, mid]}, {drop: F2}, {drop: F1}]}"


def study(folder, rows, outputs, estimand="", more=""):
    """Each row is a subject's arm, day, CNSR and any further variables."""
    adsl = [{"USUBJID": i, "ARM": arm} | (rest[0] if rest else {}) for i, (arm, _, _, *rest) in enumerate(rows)]
    adtte = [{"USUBJID": i, "AVAL": row[1], "CNSR": row[2]} for i, row in enumerate(rows)]
    spec = f"""
populations: {{all: {{}}}}
columns: {{arms: {{variable: ARM, total: true}}}}
defaults: {{outputs: {{title: Title, estimand: E, unit: days}}}}
estimands:
  E: {{population: all, columns: arms, control: B, dataset: adtte, summary: hazard_ratio, {estimand}}}
{more}
outputs: [{outputs}]"""
    return write_study(folder, spec, adsl=adsl, adtte=adtte)


def run(folder, *arguments, **keys):
    succeed("run", study(folder, *arguments, **keys), "--out", folder / "run", "--formats", "rtf", "--jobs", 1)
    return Results(folder / "run")


def findings(folder):
    return [(row["check"], row["message"]) for row in read_csv(folder / "run" / "findings.csv")]


@pytest.mark.parametrize(
    ("estimand", "more", "ratio"),
    [
        ("", "", (3 + math.sqrt(33)) / 2),
        ("ties: efron", "", 5.348721),
        ("", "conventions: {software: r}", 5.348721),
        ("ties: breslow", "conventions: {software: r}", (3 + math.sqrt(33)) / 2),
    ],
)
def test_ties_follow_the_estimand_and_then_the_conventions(tmp_path, estimand, more, ratio):
    results = run(tmp_path, BY_HAND, "{id: T, kind: survival_comparison, one_sided: true}", estimand, more)
    assert results.value("T", RATIO, "A", "estimate") == pytest.approx(ratio)
    assert results.line("Unstratified log-rank test", "Two-sided p-value") == "0.1573"
    assert results.line("Unstratified log-rank test", "One-sided p-value") == "0.9214"


def test_the_plot_states_the_comparison(tmp_path):
    prepared = prepare(study(tmp_path, BY_HAND, "{id: T, kind: kaplan_meier_plot}"), None).study
    (remark,) = analyse(prepared, prepared.spec.outputs["T"])[0].sections[0].body.remarks
    assert remark == "A vs B: hazard ratio 4.37 (95% CI 0.37, 51.24); unstratified log-rank p = 0.1573"


def test_an_arm_without_events_gives_ne_a_footnote_and_a_finding(tmp_path):
    rows = [(arm, time, 1 if arm == "A" else censored) for arm, time, censored in BY_HAND]
    assert run(tmp_path, rows, "{id: T, kind: survival_comparison}").line(RATIO) == "NE NE NE"
    sentence = "The hazard ratio (E) is not estimable: A has no events."
    assert findings(tmp_path) == [("not_estimable", sentence)]
    assert sentence in (tmp_path / "run" / "tlf" / "T.rtf").read_text()


def test_many_subgroups_without_a_ratio_still_fit_a_page(tmp_path):
    results = run(tmp_path, BY_HAND * 5, "{id: T, kind: hazard_ratio_plot, subgroups: USUBJID}")
    assert results.value("T", "All subjects", "A vs B", "estimate") == pytest.approx((3 + math.sqrt(33)) / 2)
    assert [check for check, _ in findings(tmp_path)] == ["not_estimable"] * 30


def test_a_period_without_an_estimate_leaves_the_others(tmp_path):
    results = run(tmp_path, BY_HAND, "{id: T, kind: piecewise_table, cuts: 6}")
    assert results.line("Up to 6 days", "Events") == "2 | 1"
    assert results.value("T", ("Up to 6 days", RATIO), "A", "estimate") == pytest.approx((3 + math.sqrt(33)) / 2)
    assert results.line("After 6 days", RATIO) == "NE NE NE"


def test_restricted_means_stop_where_follow_up_does(tmp_path):
    """Up to day 6, arm A's curve is 1 for a day and 2/3 for five; B's is 1. A's ends there, censored."""
    rows = [*BY_HAND[:2], ("A", 6, 1), *BY_HAND[3:]]
    results = run(tmp_path, rows, "{id: T, kind: rmst_table}, {id: U, kind: rmst_table, up_to: 7}")
    difference = "Difference (days) from B (95% CI)"
    assert results.value("T", ("Restricted mean up to 6.00 days", difference), "A", "estimate") == pytest.approx(-5 / 3)
    assert results.line("Restricted mean up to 7 days", difference, output="U") == "NE NE NE"
    assert [check for check, _ in findings(tmp_path)] == ["not_estimable"]


def test_a_missing_covariate_is_reported(tmp_path):
    rows = [(*row, {"AGE": age}) for row, age in zip([*BY_HAND, ("A", 7, 0)], [1, 2, 3, 1, 2, 1, None], strict=True)]
    run(tmp_path, rows, "{id: T, kind: survival_comparison}", "covariates: [AGE]")
    assert findings(tmp_path) == [("missing_covariate", "AGE is missing, so 'E' leaves them out")]


def stratified(events):
    """Subjects in the 12 strata. `events` gives each one's events, and each has one censored subject besides."""
    cells = [{"F1": f1, "F2": f2, "BIO": bio} for f1 in "ab" for f2 in "ab" for bio in ("low", "mid", "high")]
    return [
        ("AB"[i % 2], 1 + (7 * i + k) % 30, int(i == count), cell)
        for k, (cell, count) in enumerate(zip(cells, events, strict=True))
        for i in range(count + 1)
    ]


@pytest.mark.parametrize(
    ("events", "strata", "same_as"),
    [
        ([10] * 12, [12], "[F1, F2, BIO]"),
        ([9] + [10] * 11, [12, 8], "[F1, F2, BIO = 'high']"),
        ([5, 5, 9] + [10] * 9, [12, 8, 4], "[F1, BIO = 'high']"),
        ([5, 5, 0, 5, 5, 9] + [10] * 6, [12, 8, 4, 2], "[BIO = 'high']"),
        ([5, 5, 2] * 4, [12, 8, 4, 2], "[BIO = 'high']"),
    ],
)
def test_strata_collapse_in_order_until_each_has_ten_events(tmp_path, events, strata, same_as):
    more = f"""  F: {{extends: E, strata: plain}}
  G: {{extends: E, strata: other}}
strata:
  rule: {{factors: [F1, F2, BIO], collapse: {RULE}}}
  other: {{factors: [F1, F2, BIO], follows: rule}}
  plain: {same_as}"""
    outputs = "{id: S, kind: strata_table, strata: rule, population: all}"
    outputs += ", {id: T, kind: sensitivity_table, estimands: [E, F, G]}"
    results = run(tmp_path, stratified(events), outputs, "strata: rule", more)
    assert [int(row["text"]) for row in results.rows if row["statistic"] == "strata"] == strata
    for statistic in ("estimate", "chisq"):
        ruled, stated, following = (float(row["value"]) for row in results.rows if row["statistic"] == statistic)
        assert ruled == following == pytest.approx(stated, rel=1e-12)
    assert ("small_stratum" in dict(findings(tmp_path))) == (sum(events[2::3]) < 10)


def test_a_level_that_nobody_has_yet_is_a_warning_and_the_rule_goes_on(tmp_path):
    rows = [row for row in stratified([0, 5, 10] * 4) if row[3]["BIO"] != "low"]
    more = f"strata: {{rule: {{factors: [F1, F2, BIO], collapse: {RULE}}}}}"
    results = run(tmp_path, rows, "{id: S, kind: strata_table, strata: rule, population: all}", more=more)
    assert [int(row["text"]) for row in results.rows if row["statistic"] == "strata"] == [8, 8, 4]
    assert [check for check, _ in findings(tmp_path)] == ["absent_level"]


def test_the_models_of_an_effect_that_varies_in_time_are_cross_checked(tmp_path):
    outputs = "{id: T, kind: proportional_hazards_table}, {id: U, kind: piecewise_table, cuts: 15}"
    spec = study(tmp_path, stratified([3] * 12), outputs, "ties: efron")
    result = succeed("run", spec, "--out", tmp_path / "run", "--formats", "rtf", "--jobs", 1, "--crosscheck")
    assert "lifelines agrees on 4 fits" in result.stdout


@pytest.mark.parametrize(
    ("output", "estimand", "more", "message"),
    [
        ("", "strata: s", "strata: {s: [F3]}", "F3 is missing: no stratum"),
        ("", "strata: s", f"strata: {{s: {{factors: [F1, BIO], collapse: {RULE}}}}}", "a step names F2"),
        (
            "",
            "strata: s",
            f"strata: {{s: {{factors: [F1, F2, BIO], collapse: {RULE.replace('mid', 'med')}}}}}",
            "'mid'?",
        ),
        ("", "strata: t", "", "unknown set of strata 't'"),
        ("estimand: F", "", "", "unknown estimand 'F'"),
        ("estimand: F", "", "  F: {extends: E, control: C}", "unknown level of ARM 'C'"),
        ("dataset: adtte", "", "", "so leave out 'dataset'"),
    ],
)
def test_mistakes_are_explained(tmp_path, output, estimand, more, message):
    rows = [(*row[:3], row[3] | {"F3": "x" if i else ""}) for i, row in enumerate(stratified([10] * 12))]
    result = sapflow("check", study(tmp_path, rows, f"{{id: T, kind: survival_comparison, {output}}}", estimand, more))
    assert result.exit_code == 2
    assert message in " ".join(result.output.split())


def test_the_estimand_table_states_what_the_keys_do(tmp_path):
    more = """  F: {extends: E, label: Other, strata: s, ties: efron, intercurrent_events: {Stopping: treatment_policy}}
strata: {s: [ARM]}"""
    outputs = "{id: T, kind: estimand_table, estimands: E}, {id: U, extends: T, estimands: F, differences_from: E}"
    prepared = prepare(study(tmp_path, BY_HAND, outputs, more=more), None).study
    whole, differing = (analyse(prepared, own)[0].sections[0].body for own in prepared.spec.outputs.values())
    assert whole.columns[2].texts == ["A vs B", "all", "adtte", "None is named.", "Hazard ratio, unstratified"]
    assert differing.columns[2].texts == [
        "Stopping: treatment policy (the outcome counts regardless).",
        "Hazard ratio, stratified (s), with Efron's ties",
    ]
