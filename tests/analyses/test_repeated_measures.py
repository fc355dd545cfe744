"""The outputs of the mixed model. With complete data and no covariate, each visit is a two-sample t test."""

import math

import numpy as np
import pytest

from helpers import read_csv, run_output, sapflow, write_study
from sapflow.stats.linear_model import FixedEffects
from sapflow.stats.mmrm import Mmrm

MODEL = "dataset: adqs, control: A"
COMPLETE = {"A": [(1, 2), (2, 5), (3, 2)], "B": [(4, 9), (6, 7), (8, 11)]}
DIFFERENCE = "Difference from A (SE)"


def datasets(arms, **extra):
    adsl, adqs = [], []
    for arm, subjects in arms.items():
        for values in subjects:
            adsl.append({"USUBJID": f"S{len(adsl)}", "ARM": arm} | {k: v[len(adsl)] for k, v in extra.items()})
            adqs += [
                {"USUBJID": adsl[-1]["USUBJID"], "PARAM": "Score", "AVISIT": f"V{visit}", "CHG": value}
                for visit, value in enumerate(values, 1)
            ]
    return {"adsl": adsl, "adqs": adqs}


def messages(folder):
    return [row["message"] for row in read_csv(folder / "run" / "findings.csv")]


def test_complete_data_give_the_pooled_t_test(tmp_path):
    """V1: means 2 and 6, pooled variance (2 + 8) / 4, SE sqrt(2.5 * 2/3) = 1.291, and t(0.975, 4) = 2.776.
    The subjects' averages: means 2.5 and 7.5, pooled variance (2 + 6) / 4."""
    results = run_output(tmp_path, f"kind: mmrm_table, {MODEL}", **datasets(COMPLETE))
    assert results.line("V1", "LS mean (SE)", section="Score") == "2.0 0.91 | 6.0 0.91"
    assert results.line("V1", DIFFERENCE, section="Score") == "4.0 1.29"
    assert results.line("V1", "95% CI of difference", section="Score") == "0.4 7.6"
    assert results.line("V1", "p-value", section="Score") == "0.0363"
    average = [
        results.value("T", ("Average over visits", DIFFERENCE), "B", name, section="Score")
        for name in ("estimate", "se", "df")
    ]
    assert average == pytest.approx([5, math.sqrt(2 * 2 / 3), 4], rel=1e-4)


def test_the_plot_draws_the_same_means(tmp_path):
    results = run_output(tmp_path, f"kind: mmrm_plot, {MODEL}", **datasets(COMPLETE))
    drawn = [results.value("T", "V1", "B", name, section="Score") for name in ("n", "estimate", "upper")]
    assert drawn == pytest.approx([3, 6, 6 + 2.776445 * math.sqrt(2.5 / 3)], rel=1e-4)


@pytest.mark.parametrize(
    ("arms", "why"),
    [
        ({"A": [(1, 2), (2, 4), (3, 6)], "B": [(4, 8), (6, 12), (8, 16)]}, "does not converge"),
        ({"A": [(1, None), (2, None), (None, 2), (None, 5)], "B": [(4, None), (None, 7)]}, "no subject in common"),
        ({"A": [(0, 2), (0, 5), (0, 2)], "B": [(0, 9), (0, 7), (0, 11)]}, "no variation"),
        ({"A": [(1, 2), (2, None), (3, None)], "B": [(4, 9), (6, None)]}, "no variation"),
        ({"A": [(1, 2), (2, 5), (3, None)], "B": [(4, 9), (6, None), (9, None)]}, "does not converge"),
    ],
)
def test_a_model_that_cannot_be_fitted_prints_no_number(tmp_path, arms, why):
    results = run_output(tmp_path, f"kind: mmrm_table, {MODEL}", **datasets(arms))
    assert {row["text"] for row in results.rows if row["statistic"] not in ("n", "N", "df")} == {"NE"}
    (message,) = messages(tmp_path)
    assert why in message


def test_an_arm_without_values_at_a_visit_has_no_mean_there(tmp_path):
    arms = {"A": [(1, 2), (2, 5), (3, 2), (2, 4)], "B": [(4, None), (6, None), (8, None)]}
    results = run_output(tmp_path, f"kind: mmrm_table, {MODEL}", **datasets(arms))
    assert results.text("T", ("V1", DIFFERENCE), "B", "estimate", section="Score") == "4.0"
    for visit in ("V2", "Average over visits"):
        assert results.line(visit, DIFFERENCE, section="Score") == "NE NE"
    assert messages(tmp_path) == ["The LS mean of Score in B at V2 is not estimable: it has no value there."]


def test_a_factor_that_repeats_the_arm_leaves_nothing_estimable(tmp_path):
    results = run_output(tmp_path, f"kind: mmrm_table, factors: SITE, {MODEL}", **datasets(COMPLETE, SITE="111222"))
    assert results.line("V1", DIFFERENCE, section="Score") == "NE NE"
    assert "confounded" in messages(tmp_path)[0]


def test_a_subject_without_a_covariate_is_left_out_and_named(tmp_path):
    """At V1, the slope on BASE within arms is 0, so the difference stays 4."""
    data = datasets(COMPLETE | {"B": [*COMPLETE["B"], (90, 90)]}, BASE=[1, 4, 1, 2, 5, 2, None])
    results = run_output(tmp_path, f"kind: mmrm_table, covariates: BASE, by_visit: BASE, {MODEL}", **data)
    assert results.line("Subjects in the model", section="Score") == "3 | 3"
    assert results.value("T", ("V1", DIFFERENCE), "B", "estimate", section="Score") == pytest.approx(4)
    assert results.value("T", ("V1", DIFFERENCE), "B", "df", section="Score") == pytest.approx(3, rel=1e-4)
    assert messages(tmp_path)[0].endswith("left out: S6")


def test_an_interaction_needs_its_main_effect(tmp_path):
    output = f"{{id: T, title: T, population: all, columns: arm, kind: mmrm_table, by_visit: BASE, {MODEL}}}"
    spec = f"populations: {{all: {{}}}}\ncolumns: {{arm: ARM}}\noutputs: [{output}]"
    result = sapflow("check", write_study(tmp_path, spec, **datasets(COMPLETE)))
    assert result.exit_code == 2 and "must be in 'covariates' or 'factors'" in " ".join(result.output.split())


def test_units_and_the_order_of_records_do_not_matter():
    random = np.random.default_rng(5)
    subject, visit = np.divmod(random.permutation(240)[:190], 4)
    y, base = random.normal(size=190) + random.normal(size=60)[subject], random.normal(size=60)[subject]

    def difference(order, scale, shift):
        variables = {"arm": subject[order] % 2, "visit": visit[order], "base": base[order] * scale + shift}
        design = FixedEffects(variables, [["arm", "visit"], ["base"]])
        fit = Mmrm(y[order] * scale + shift, design.matrix, subject[order], visit[order])
        means = [design.least_squares_mean(arm=arm, visit=3) for arm in (0, 1)]
        found = fit.estimate(means[1] - means[0], "kenward-roger")
        return [found.estimate / scale, found.se / scale, found.df]

    for scale, shift in ((1e9, 1e12), (1e-7, 0)):
        assert difference(np.argsort(y), scale, shift) == pytest.approx(difference(slice(None), 1, 0), rel=1e-5)
