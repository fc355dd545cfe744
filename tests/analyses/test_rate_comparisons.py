"""Rates compared between arms. The intervals are those of ratesci, exact2x2 and mantelhaen.test in R."""

import pytest

from helpers import read_csv, run_output, sapflow, write_study

ENDPOINTS = """
endpoints:
  OVR: {kind: tumor_assessments}
  BOR: {kind: best_overall_response, assessments: OVR}
strata: {site: [SITE]}
"""
COMPARISON = "kind: rate_comparison, endpoint: BOR, control: B"
DIFFERENCE, RATIO, ODDS = (
    ("Against B", f"{name} (95% CI)") for name in ("Risk difference, %", "Risk ratio", "Odds ratio")
)
UNBALANCED = [(15, 20, 9, 40), (4, 35, 1, 12), (30, 41, 6, 19)]


def trial(*strata):
    """Datasets with x1 of n1 responders in arm A and x2 of n2 in B, for each site."""
    adsl, adrs = [], []
    for site, (x1, n1, x2, n2) in enumerate(strata):
        for arm, x, n in (("A", x1, n1), ("B", x2, n2)):
            for i in range(n):
                subject = {"USUBJID": f"{arm}{site}-{i}"}
                adsl.append(subject | {"ARM": arm, "SITE": f"S{site}", "TRTSDT": "2020-01-01"})
                adrs.append(subject | {"ADT": "2020-03-01", "AVALC": "PR" if i < x else "PD"})
    return {"adsl": adsl, "adrs": adrs}


def warnings(folder):
    return [row["message"] for row in read_csv(folder / "run" / "findings.csv") if row["severity"] == "warning"]


def test_a_plain_comparison_at_its_own_level(tmp_path):
    results = run_output(tmp_path, f"{COMPARISON}, confidence: 0.9", ENDPOINTS, **trial((54, 108, 47, 106)))
    assert results.line("Responders, n/N (%)") == "54 108 50.0 | 47 106 44.3"
    assert results.line("Against B", "Risk difference, % (90% CI)") == "5.7 -5.6 16.8"
    assert results.line("Against B", "Risk ratio (90% CI)") == "1.128 0.888 1.436"


@pytest.mark.parametrize(
    ("options", "software", "difference", "chisq"),
    [("", "sas", "35.2 20.8 48.3", "22.040"), (", weights: mantel_haenszel", "r", "36.0 21.2 49.3", "20.336")],
)
def test_a_stratified_comparison(tmp_path, options, software, difference, chisq):
    output = f"{COMPARISON}, strata: site, measures: [risk_difference, odds_ratio], cmh: true{options}"
    results = run_output(tmp_path, output, f"{ENDPOINTS}conventions: {{software: {software}}}", **trial(*UNBALANCED))
    assert results.line(*DIFFERENCE) == difference
    assert results.line(*ODDS) == "6.051 2.667 13.732"
    assert (results.line("Against B", "CMH chi-square"), results.line("Against B", "CMH p-value")) == (chisq, "<0.0001")


def test_a_stratum_with_one_arm_is_left_out_and_reported(tmp_path):
    datasets = trial((9, 25, 4, 24), (2, 3, 0, 0), (14, 33, 10, 35))
    results = run_output(tmp_path, f"{COMPARISON}, strata: site", ENDPOINTS, **datasets)
    assert results.line(*RATIO) == "1.682 0.976 2.956"
    assert warnings(tmp_path) == ["The comparison of A vs B leaves out 3 subjects in strata that hold only one arm."]


def test_without_control_responders_a_ratio_has_only_its_lower_limit(tmp_path):
    output = f"{COMPARISON}, measures: [risk_ratio, odds_ratio]"
    results = run_output(tmp_path, output, ENDPOINTS, **trial((5, 56, 0, 29)))
    assert (results.line(*RATIO), results.line(*ODDS)) == ("NE 0.717 NE", "NE NE NE")
    assert "The risk ratio of A vs B is not estimable: no subject in B has the outcome." in warnings(tmp_path)


@pytest.mark.parametrize(("software", "expected"), [("sas", "0.0 NE NE"), ("r", "0.0 -16.6 28.4")])
def test_without_any_responder_only_r_gives_an_interval(tmp_path, software, expected):
    spec = f"{ENDPOINTS}conventions: {{software: {software}}}"
    assert run_output(tmp_path, COMPARISON, spec, **trial((0, 10, 0, 20))).line(*DIFFERENCE) == expected


def test_the_forest_plot_compares_within_each_subgroup_that_is_large_enough(tmp_path):
    output = "kind: rate_forest_plot, endpoint: BOR, control: B, measure: risk_ratio, subgroups: SITE, more_than: 5"
    results = run_output(tmp_path, output, ENDPOINTS, **trial((56, 70, 48, 80), (9, 10, 3, 10), (1, 2, 1, 3)))
    assert results.row_labels("T") == [("All subjects",), ("SITE: S0",), ("SITE: S1",)]
    assert results.line("SITE: S1") == "9 10 90.0 | 3 10 30.0 | 3.000 1.328 8.692"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("control: Placebo", "unknown level of ARM 'Placebo'"),
        ("control: B, responses: [CR, pr]", "Did you mean 'PR'?"),
        ("control: B, columns: null", "needs 'columns'"),
    ],
)
def test_mistakes_are_explained(tmp_path, options, message):
    spec = f"""{ENDPOINTS}
populations: {{all: {{}}}}
columns: {{arm: ARM}}
defaults: {{outputs: {{columns: arm}}}}
outputs: [{{id: T, title: T, population: all, kind: rate_comparison, endpoint: BOR, {options}}}]"""
    result = sapflow("run", write_study(tmp_path, spec, **trial((1, 2, 1, 2))), "--out", tmp_path / "run")
    assert result.exit_code and message in " ".join(result.output.split())


def events(**terms):
    """108 subjects in each arm, and for each term the numbers of them who have it, twice each, at grades 1 and 3."""
    adsl = [{"USUBJID": f"{arm}{i}", "ARM": arm} for arm in "AB" for i in range(108)]
    adae = [
        {"USUBJID": f"{arm}{i}", "AEDECOD": term, "AETOXGR": 3 if again and i < 3 and arm == "A" else 1}
        for term, counts in terms.items()
        for arm, n in zip("AB", counts, strict=True)
        for i in range(n)
        for again in (False, True)
    ]
    return {"adsl": adsl, "adae": adae}


TIERS = """control: B, common_percent: 10,
    prespecified: {Bleeding: AEDECOD = 'Epistaxis', Severe rash: AEDECOD = 'Rash' and AETOXGR = 3}"""
EVENTS = events(Epistaxis=(12, 5), Rash=(5, 12), Nausea=(12, 5), Cough=(10, 10))


def test_tiers_sort_events_and_give_each_tier_its_statistics(tmp_path):
    results = run_output(tmp_path, f"kind: tier_table, {TIERS}", **EVENTS)
    assert [keys[0] for keys in results.row_labels("T")] == ["Bleeding", "Severe rash", "Nausea", "Rash", "Cough"]
    first, second = "Tier 1: prespecified events", "Tier 2: common events"
    assert results.line("Bleeding", section=first) == "12 11.1 | 5 4.6 | 6.5 -0.9 14.6 | 0.0887"
    assert results.line("Severe rash", section=first) == "3 2.8 | 0 | 2.8 -0.8 8.0 | 0.0949"
    assert results.line("Rash", section=second) == "5 4.6 | 12 11.1 | -6.5 -14.6 0.9"  # all grades
    assert results.line("Cough", section="Tier 3: other events") == "10 9.3 | 10 9.3"


def test_the_plot_of_tiers_holds_the_tables_numbers(tmp_path):
    results = run_output(tmp_path, f"kind: tier_plot, tiers: 2, {TIERS}", **EVENTS)
    assert results.row_labels("T") == [("Nausea",), ("Rash",)]
    assert results.line("Nausea", section="Tier 2: common events") == "12 108 11.1 | 5 108 4.6 | 6.5 -0.9 14.6"


def test_a_term_at_exactly_the_limit_is_common(tmp_path):
    output = "kind: tier_table, control: B, common_percent: 25, method: miettinen_nurminen, tiers: 2"
    assert run_output(tmp_path, output, **events(Nausea=(1, 27), Cough=(26, 26))).row_labels("T") == [("Nausea",)]


def test_many_events_that_nobody_had_leave_room_for_the_plot(tmp_path):
    absent = ", ".join(f"Event {i}: AEDECOD = 'Term {i}'" for i in range(12))
    output = f"kind: tier_plot, tiers: 1, control: B, common_percent: 10, prespecified: {{{absent}}}"
    results = run_output(tmp_path, output, formats="rtf", **EVENTS)
    assert results.line("Event 3", section="Tier 1: prespecified events") == "0 108 0.0 | 0 108 0.0 | 0.0 NE NE NE"
    assert sum("for Event 3 " in message for message in warnings(tmp_path)) == 2
    assert (tmp_path / "run" / "tlf" / "T.rtf").read_text().count("The p-value is not estimable where no subject") == 1


def test_an_estimands_own_summary_is_shown_by_default(tmp_path):
    estimand = "estimands: {ORR: {population: all, columns: arm, control: B, endpoint: BOR, summary: odds_ratio}}"
    results = run_output(tmp_path, "kind: rate_comparison, estimand: ORR", ENDPOINTS + estimand, **trial((6, 8, 2, 8)))
    assert results.line(*ODDS).startswith("9.000 ")  # (6 / 2) / (2 / 6)
    assert results.line(*DIFFERENCE).startswith("50.0 ")


def test_many_subgroups_without_an_estimate_still_fit_a_page(tmp_path):
    output = "kind: rate_forest_plot, endpoint: BOR, control: B, subgroups: USUBJID"
    results = run_output(tmp_path, output, ENDPOINTS, **trial((10, 20, 5, 20)))
    assert next(float(row["value"]) for row in results.rows if row["statistic"] == "estimate") == pytest.approx(25)
    assert len(warnings(tmp_path)) == 40


@pytest.mark.parametrize("kind", ["subgroup_table", "forest_plot"])
def test_a_misspelt_response_is_refused_in_subgroups_too(tmp_path, kind):
    output = f"{{id: T, kind: {kind}, title: T, population: all, endpoint: BOR, subgroups: SITE, responses: [cr, pr]}}"
    spec = f"{ENDPOINTS}populations: {{all: {{}}}}\noutputs: [{output}]"
    result = sapflow("check", write_study(tmp_path, spec, **trial((1, 2, 1, 2))))
    assert (result.exit_code, "unknown value of BOR 'cr'. Did you mean 'CR'?" in result.stderr) == (2, True)
