"""The phase 3 sample, and the pilot's published comparison.

The sample's expected values come from an R program (survival 3.5-3) that derives PFS itself from adsl and adrs.
"""

import json

import pytest

from helpers import SPECS, Results, read_csv, succeed
from sapflow.stats.rounding import fixed

SPEC = SPECS / "phase3_pfs.yaml"
VERSUS, RATIO = "DRUG-123 vs Placebo", "Hazard ratio vs Placebo (95% CI)"


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("phase3")
    only = "14.2.1.1.1,14.2.1.2.1,14.2.1.3.1,14.2.1.5.1,14.2.1.6.1,14.2.1.7.1,14.2.1.8.1,14.2.3.1"
    succeed("run", SPEC, "--out", folder, "--only", only, "--formats", "html", "--jobs", 1)
    return folder


@pytest.mark.xdist_group("phase3")
def test_the_primary_and_sensitivity_analyses_equal_those_in_r(run):
    results = Results(run)
    for row, events, log_ratio, se in [
        ("Progression-free survival [1]", 297, -0.430951361, 0.12008309773),
        ("PFS unstratified [2]", 297, -0.41768667831, 0.1173423138),
        ("PFS with strata per the case report form [3]", 297, -0.43057288503, 0.12141869924),
        ("PFS adjusted for covariates [4]", 297, -0.42889849685, 0.12154715052),
        ("PFS counting events after missed assessments [1]", 310, -0.42463755605, 0.11753752245),
        ("PFS censored at subsequent therapy [1]", 274, -0.43711741997, 0.12554048884),
        ("PFS with discontinuation or subsequent therapy as an event [1]", 356, -0.3117011698, 0.10995818467),
    ]:
        arms = [results.value("14.2.3.1", row, ("Events/subjects", arm), "events") for arm in VERSUS.split(" vs ")]
        found = [
            results.value("14.2.3.1", row, (VERSUS, "Hazard ratio (95% CI)"), s) for s in ("log_estimate", "log_se")
        ]
        assert (sum(arms), *found) == pytest.approx((events, log_ratio, se), rel=1e-8), row


@pytest.mark.xdist_group("phase3")
@pytest.mark.parametrize(
    ("output", "row", "group", "statistic", "expected"),
    [
        ("1.1", ("Stratified log-rank test", "Two-sided p-value"), "DRUG-123", "chisq", 12.992032391),
        ("2.1", "Hazard ratio", VERSUS, "log_estimate", -0.430951361),
        ("3.1", "Sex: F", VERSUS, "log_estimate", -0.41440523875),
        ("5.1", ("Treatment by time", "Coefficient (SE)"), "DRUG-123", "estimate", 0.065656819159),
        ("6.1", ("After 3, up to 6 months", RATIO), "DRUG-123", "log_estimate", -0.491662873276),
        ("7.1", ("Restricted mean up to 6 months", "Mean (months) (95% CI)"), "Placebo", "estimate", 4.3551634401),
        ("7.1", ("Restricted mean up to 6 months", "Mean (months) (95% CI)"), "Placebo", "se", 0.108957120651),
        ("8.1", ("Time to censoring (months)", "Median"), "Total", "estimate", 5.5523613963),
    ],
)
def test_the_supporting_analyses_equal_those_in_r(run, output, row, group, statistic, expected):
    assert Results(run).value(f"14.2.1.{output}", row, group, statistic) == pytest.approx(expected, rel=1e-8)


@pytest.mark.xdist_group("phase3")
def test_every_section_of_the_protocol_is_covered(run):
    assert "sap_coverage" not in {row["check"] for row in read_csv(run / "findings.csv")}


def test_the_pilots_published_log_rank_test_and_cox_model(shared, tmp_path):
    data = shared / "data" / "pilot"
    only = ("--only", "14-7.03", "--formats", "rtf", "--jobs", 1)
    succeed("run", SPECS / "cdisc_pilot.yaml", "--data", data, "--out", tmp_path, *only)
    results, whole = Results(tmp_path), json.loads((data / "published.json").read_text())
    published = next(part for part in whole.values() if isinstance(part, dict) and "log_rank" in part)
    overall = results.line("Unstratified log-rank test", "All arms: chi-square (df)", output="14-7.03")
    assert overall == "{chisq} {df}".format(**published["log_rank"])
    assert len(published["cox"]["values"]) == 2
    for arm, printed in published["cox"]["values"].items():
        assert fixed(results.value("14-7.03", RATIO, arm, "log_estimate"), 6) == printed["log_hr"]
        assert fixed(results.value("14-7.03", RATIO, arm, "log_se"), 7) == printed["se"]
