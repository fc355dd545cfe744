"""The phase 3 sample, and the pilot's published comparison.

The sample's expected values come from an R program (survival 3.5-3) that cuts adsl and adrs and derives from them.
"""

import json

import pytest

from helpers import ROOT, SPECS, Results, read_adam, read_csv, succeed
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
        ("Progression-free survival [1]", 306, -0.3208944608, 0.11795928948),
        ("PFS unstratified [2]", 306, -0.30474824978, 0.1150526225),
        ("PFS with strata per the case report form [3]", 306, -0.31089457453, 0.11941653636),
        ("PFS adjusted for covariates [4]", 306, -0.31713851275, 0.11929455286),
        ("PFS counting events after missed assessments [1]", 319, -0.31546299956, 0.1155570394),
        ("PFS censored at subsequent therapy [1]", 281, -0.33924075506, 0.12339514826),
        ("PFS with discontinuation or subsequent therapy as an event [1]", 362, -0.24070868234, 0.10867960894),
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
        ("1.1", ("Stratified log-rank test", "Two-sided p-value"), "DRUG-123", "chisq", 7.4517995472),
        ("2.1", "Hazard ratio", VERSUS, "log_estimate", -0.3208944608),
        ("3.1", "Sex: F", VERSUS, "log_estimate", -0.32220215908),
        ("5.1", ("Treatment by time", "Coefficient (SE)"), "DRUG-123", "estimate", 0.081313527327),
        ("6.1", ("After 3, up to 6 months", RATIO), "DRUG-123", "log_estimate", -0.2307549955),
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


def test_at_the_interim_the_trial_continues_and_survival_is_not_tested(tmp_path):
    only = "14.2.1.1.2,14.2.2.2,14.2.4.2.1"
    succeed("run", SPEC, "--snapshot", "interim", "--out", tmp_path, "--only", only, "--formats", "rtf", "--jobs", 1)
    results, against = Results(tmp_path), "Against Placebo"
    assert results.line("Decision", output="14.2.2.2") == "Continue | Not yet held | Not tested | Not yet held"
    assert results.line("Log-rank Z", output="14.2.2.2") == "2.24187"
    assert results.value("14.2.1.1.2", RATIO, "DRUG-123", "log_estimate") == pytest.approx(-0.46650949496)
    assert "Not tested; nominal" in (tmp_path / "tlf" / "14.2.1.1.2.rtf").read_text()
    assert results.value("14.2.4.2.1", (against, "CMH chi-square"), "DRUG-123", "chisq") == pytest.approx(2.875760476)
    assert results.line(against, "Risk difference, % (95% CI)", output="14.2.4.2.1") == "5.4 -0.9 11.8"
    doses = {(row["USUBJID"], row["ASTDT"]) for row in read_csv(ROOT / "sample_data" / "phase3" / "adex.csv")}
    assert {key for key in read_adam(tmp_path, "adsl", "USUBJID", "TRTEDT") if key[1]} <= doses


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
