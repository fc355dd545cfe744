"""A SMART from its spec. The sample's expected values are from R 4.2.2's survival package and lm().

There, each pathway is a weighted counting-process dataset, split at the second randomization: survfit() with robust
errors gives the estimates, and the score residuals of coxph() at zero give the tests.
"""

import re
from xml.etree import ElementTree

import pytest

from helpers import ROOT, SPECS, Results, day, read_adam, read_csv, sapflow, succeed, write_study
from sapflow.display import Box
from sapflow.render.diagram import draw_diagram
from sapflow.render.page import LayoutError


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("smart")
    text = (SPECS / "melanoma_smart.yaml").read_text(encoding="utf-8").replace("data: ..", f"data: {ROOT.as_posix()}")
    (folder / "spec.yaml").write_text(text.replace("subjects: 570", "subjects: 570\n        trials: 50"), "utf-8")
    succeed("run", folder / "spec.yaml", "--out", folder / "run", "--formats", "html", "--jobs", 1)
    return folder / "run"


@pytest.fixture(scope="module")
def sample(run):
    return Results(run)


def values(results, output, statistic, row=""):
    rows = (r for r in results.rows if r["output"] == output and r["statistic"] == statistic)
    return [float(r["value"]) for r in rows if row in " > ".join(r[f"row{i}"] for i in (1, 2, 3))]


def test_the_sample_covers_its_paper_without_a_finding(run):
    assert read_csv(run / "findings.csv") == []
    assert [row for row in read_csv(run / "results" / "coverage.csv") if row["note"] == "NOT COVERED"] == []


def test_a_blinded_run_shows_nothing_that_tells_an_arm(run, tmp_path):
    succeed("run", run.parent / "spec.yaml", "--blinded", "--out", tmp_path, "--formats", "xlsx", "--jobs", 1)
    assert {row["output"] for row in Results(tmp_path).rows} == {"9.2", "14.1.2", "16.2.1"}
    subject = next(iter(read_adam(tmp_path, "adsl", "USUBJID").values()))[0]
    assert "RESPW12" in subject and not {"TRT01P", "TRT02P", "RAND2DT"} & set(subject)


def test_sample_sizes_are_inflated_for_the_response_rates(sample):
    # rpact gives 179.2, 239.9 and 802.8. Responders are 40%, and non-responders to one arm 30%.
    assert values(sample, "9.2", "subjects", "First treatment") == [180, 180, 240, 240]
    assert values(sample, "9.2", "subjects", "Continue") == [180, 450, 240, 600]
    assert values(sample, "9.2", "subjects", "Ipilimumab")[:2] == [803, 2677]
    assert values(sample, "9.2", "survival", "Pathway") == pytest.approx([69, 68, 75, 74, 80, 74])


def test_the_flow_counts_what_the_file_holds(sample):
    adsl = read_csv(ROOT / "sample_data" / "melanoma_smart" / "adsl.csv")
    ways = [(row["TRT01P"], row["RESPW12"], row["TRT02P"]) for row in adsl]
    assert values(sample, "14.1.1", "n", "Subgroup 4") == [ways.count(("Anti-PD-1", "Responder", "Discontinue"))]
    assert sum(values(sample, "14.1.1", "n", "Subgroup") + values(sample, "14.1.1", "n", "Not assessed")) == 570


@pytest.mark.parametrize(
    ("output", "ratio", "p", "subjects"),
    [
        ("14.2.1", [0.78989861833, 0.6310250226, 0.98877192648], 0.039021842783, 570),
        ("14.2.2", [0.54461134562, 0.34255420279, 0.86585280626], 0.0091034818963, 245),
        ("14.2.3", [0.70153540279, 0.48554775231, 1.0136014821], 0.057643447779, 168),
    ],
)
def test_stage_wise_comparisons(sample, output, ratio, p, subjects):
    found = [values(sample, output, name, "Hazard ratio")[0] for name in ("estimate", "lower", "upper")]
    assert (found, values(sample, output, "p_value")) == (pytest.approx(ratio), pytest.approx([p]))
    assert sum(values(sample, output, "N")) == subjects


def test_second_stage_times_count_from_the_second_randomization(sample):
    assert values(sample, "14.2.3", "estimate", "Median") == pytest.approx([13.66735, 20.07392])


def test_pathway_survival(sample):
    def found(statistic, row):
        return pytest.approx(values(sample, "14.2.4.1", statistic, row))

    risk_set = "12 months, % > Weighted risk set"
    assert found("estimate", risk_set) == [68.549072, 62.952180, 77.045088, 71.566714, 79.446708, 76.562294]
    assert found("se", risk_set) == [3.6330566, 3.8244324, 3.2786655, 3.5733503, 2.7806097, 2.9981959]
    assert found("estimate", "Median") == [21.913758, 18.562628, 32.887064, 24.312115, 37.256674, 30.028747]
    inverse = [48.592651, 41.016411, 58.974785, 51.509716, 61.312265, 56.360455]
    assert found("estimate", "24 months, % > Inverse") == inverse


def test_weighted_log_rank_tests(sample):
    pairs = {"1 vs 2": -2.3101315505, "1 vs 3": 1.9090726529, "1 vs 4": -0.068850028614, "2 vs 5": 3.4442638336}
    assert {pair: values(sample, "14.2.4.3", "z", pair)[0] for pair in pairs} == pytest.approx(pairs)
    overall = [values(sample, "14.2.4.3", name, "All 6")[0] for name in ("chisq", "df", "p_value")]
    assert overall == pytest.approx([12.956807918, 4, 0.011488777794])


@pytest.mark.parametrize(
    ("stage", "coefficients"),
    [
        ("First treatment", [3.0516432981, -2.6431496048, -2.0082012599]),
        ("Non-responder to Anti-PD-1", [2.7432336944, -1.708381318, -0.69788869831, 0.59351307809]),
        ("Responder to Combination", [-10.252652026, -7.2523662087, 0.23075043863, -1.8921882665]),
    ],
)
def test_q_learning(sample, stage, coefficients):
    assert values(sample, "14.2.5", "estimate", stage)[:-1] == pytest.approx(coefficients)


SPEC = """
populations: {all: {}}
endpoints: {OS: {kind: overall_survival, origin: RANDDT}}
designs:
  two:
    kind: smart
    arms: {A: {R: [X, Y], N: Z}, B: {R: {X: 2, Y: 1}, N: Z}}
    response: RESP
    second_stage_date: RAND2DT
    %s
defaults: {outputs: {population: all, design: two, endpoint: OS, title: Title}}
outputs: [{id: T, %s}]
"""
PLANNING = (
    "planning: {accrual_months: 12, follow_up_months: 30, response_rates: {A: {R: 0.4, N: 0.6}, B: {R: 0.6, N: 0.4}}"
)


def small(folder, output, design="", **first_subject):
    ways = [(arm, *way) for arm in "AB" for way in (("R", "X"), ("R", "Y"), ("N", "Z"))] * 2
    adsl = [
        {"USUBJID": f"S{i:02}", "TRT01P": arm, "RESP": response, "TRT02P": then, "RANDDT": day(1), "RAND2DT": day(20)}
        | {"DTHDT": day(40 + 9 * i if i < 8 else None), "LSTALVDT": day(40 + 9 * i), "AGE": 50 + i}
        for i, (arm, response, then) in enumerate(ways)
    ]
    adsl[0] |= first_subject
    spec = write_study(folder, SPEC % (design, output), adsl=adsl)
    return sapflow("run", spec, "--out", folder / "run", "--formats", "xlsx")


def checks(folder):
    return {row["check"] for row in read_csv(folder / "run" / "findings.csv")}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"TRT01P": "C"}, "TRT01P is 'C', which is no arm"),
        ({"TRT01P": ""}, "TRT01P is missing"),
        ({"RESP": "r"}, "Did you mean 'R'"),
        ({"TRT02P": "Z"}, "does not follow R in A"),
        ({"RESP": ""}, "but RESP is missing"),
        ({"RAND2DT": ""}, "but RAND2DT is missing"),
        ({"RAND2DT": day(-5)}, "is before OS starts"),
    ],
)
def test_data_that_contradict_the_design_are_refused(tmp_path, change, message):
    result = small(tmp_path, "kind: smart_tests", **change)
    assert result.exit_code == 2
    assert re.search(f"subject S00: .*{message}", " ".join(result.output.split()))


@pytest.mark.parametrize(
    ("output", "design", "message"),
    [
        ("kind: smart_comparison, response: R, control: X", "", "not randomized alike"),
        ("kind: smart_comparison, response: N, control: Z", "", "does not randomize 'N' again"),
        ("kind: smart_comparison, control: X", "", "unknown treatment 'X'"),
        ("kind: smart_flow", "arm_ratio: [1, 2, 3]", "a number for each of the 2 arms"),
        ("kind: smart_flow", PLANNING.replace("N: 0.6", "N: 0.5") + "}", "add up to 1"),
        (
            "kind: design_table, designs: two",
            PLANNING + ", simulation: {subjects: 99, second_stage_weeks: 26, subgroup_survival: [.99,.5,.5,.5,.5,.5]}}",
            "of subgroup 1 is above the share",
        ),
        ("kind: smart_q_learning, horizon_months: 2, covariates: {x: 'ifn(AGE > 50, AGE, .)'}", "", "is missing"),
    ],
)
def test_mistakes_in_the_spec_are_named(tmp_path, output, design, message):
    result = small(tmp_path, output, design)
    assert result.exit_code == 2
    assert message in " ".join(result.output.split())


def test_inflation_follows_unequal_ratios(tmp_path):
    comparison = ", comparisons: {response: R, arm: B, survival: {Y: 0.68, X: 0.8}}}\n    arm_ratio: [1, 3]"
    assert small(tmp_path, "kind: design_table, designs: two", PLANNING + comparison).exit_code == 0
    # 2:1 needs 104.87 * 9/8 = 117.98 events. A subject has one with probability (0.6836 + 2 * 0.4869) / 3.
    # Those compared are 3/4 * 0.6 of the trial.
    assert values(Results(tmp_path / "run"), "T", "subjects") == [214, 476]


def test_a_responder_who_is_not_randomized_again_counts_in_every_pathway(tmp_path):
    assert small(tmp_path, "kind: smart_survival_table, rates_at_months: 2", TRT02P="", RAND2DT="").exit_code == 0
    assert values(Results(tmp_path / "run"), "T", "N") == [4, 5, 4, 4]
    assert "not_rerandomized" in checks(tmp_path)


@pytest.mark.parametrize(
    "output",
    [
        "kind: smart_survival_table, rates_at_months: 12",
        "kind: smart_q_learning, horizon_months: 12, resamples: 20",
        "kind: smart_q_learning, horizon_months: 2, resamples: 20, covariates: {Age: AGE}",
    ],
)
def test_what_the_data_cannot_tell_is_not_estimated(tmp_path, output):
    assert small(tmp_path, output).exit_code == 0
    rows = [row for row in Results(tmp_path / "run").rows if row["statistic"] == "estimate"]
    assert {row["text"] for row in rows if "Median" not in row["row1"]} == {"NE"}
    assert "not_estimable" in checks(tmp_path)


def test_the_unrestricted_estimator_warns_if_anyone_outlives_follow_up(tmp_path):
    small(tmp_path, "kind: smart_survival_table, rates_at_months: 2, estimators: inverse_probability_unrestricted")
    assert "biased_estimate" in checks(tmp_path)


def test_a_diagram_keeps_text_as_text_and_shrinks_to_fit():
    def drawn(leaves):
        boxes = [Box("<b> & {}"), *(Box(f"Leaf {i}", 0, 1) for i in range(leaves))]
        return ElementTree.fromstring(draw_diagram(boxes, (600, 300), 8))

    assert "<b> & {}" in drawn(2).itertext()
    tops = [float(text.get("y")) for text in drawn(20).iterfind(".//{*}text")]
    assert len(set(tops[1:])) == 20
    assert 0 < min(tops) < max(tops) < 300
    with pytest.raises(LayoutError, match="does not fit"):
        drawn(60)
