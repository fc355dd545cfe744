"""`sapflow design`, the planning outputs, and the mathematics that the reference cases do not reach."""

import itertools
import math
import re
import shlex

import numpy as np
import pytest
from scipy import integrate, stats

from helpers import ROOT, SPECS, Results, sapflow, succeed, write_study
from sapflow.design import logrank_size
from sapflow.design.group_sequential import Spending, efficacy_bounds
from sapflow.design.simon import simon_designs

TRACK_4 = "multistage --p0 0.2 --p1 0.4 --subjects 19,36 --alpha 0.1 --power 0.9"
LOOKS = "group_sequential --alpha 0.05 --sided 2"


def printed(call):
    return " ".join(succeed("design", *shlex.split(call)).output.split())


@pytest.mark.parametrize(
    ("call", "expected"),
    [  # from clinfun, rpact and R's binom.test
        ("simon --p0 0.1 --p1 0.3 --alpha 0.1 --power=0.9", "Optimal 10.0 30.0 12 1 35 5 9.8 90.1 65.9 19.8"),
        (f"{LOOKS} --events 160,230", "Efficacy bound, Z 2.44702 1.99897"),
        (
            f"{LOOKS} --events 160,230 --hazard-ratio 0.65 --power 0.9",
            "single look 226.5 227 Events, with 2 looks 229.6",
        ),
        (f"{LOOKS} --events 160,220 --hazard-ratio 0.65 --power 0.9", "warning: group_sequential: 220 events give"),
        (f"{LOOKS} --events 40,75,100 --spending hwang_shih_decani --gamma -2", "Z 2.59024 2.29935 2.08297"),
        (
            "logrank_size --alpha 0.05 --sided 2 --power 0.8 --control-survival 0.68 --treatment-survival 0.8 "
            "--accrual-months 12 --follow-up-months 30 --formulas schoenfeld,freedman",
            "Schoenfeld 179.2 180 Freedman 188.2 189",
        ),
        (
            "logrank-size --alpha 0.025 --sided 1 --power 0.9 --hazard-ratio 0.75 --interim-at 0.5,0.75",
            "with 3 looks 517.1 518",
        ),
        ("exact_intervals --subjects 51,60,24 --responders 18,43,10", "22.4 49.9 43 of 60 71.7 58.6 82.5"),
        ("exact_intervals --subjects 24 --responders 10", "41.7 22.1 63.4"),
        ("binomial_power --subjects 48 --p0 0.1 --p1 0.25 --alpha 0.1", "9 4.6 88.1 93.5 93.5 91.1"),
        (f"{TRACK_4} --futile-at-most 3,9 --efficacious-at-least 10", "stated alpha of 10%: its alpha is 15.75%"),
        ("maurer_bretz --weights '{A: 1, B: 0}' --transitions '{}'", "no alpha can reach B"),
        ("simon --help", "--max-subjects Where the search ends. [default: 150]"),
        ("--help", "simon Simon's optimal"),
    ],
)
def test_a_design_on_the_command_line(call, expected):
    assert expected in printed(call)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (f"{TRACK_4} --futile-at-most 3,9 --efficacious-at-least 11", "leaves 10 of 36 responders undecided"),
        (f"{TRACK_4} --futile-at-most 3,10 --efficacious-at-least 10", "both futile and efficacious"),
        (f"{TRACK_4} --futile-at-most 3,9,10 --efficacious-at-least 11", "each of the 2 stages"),
        (f"{TRACK_4} --futile-at-most 19,19 --efficacious-at-least 20", "futile with any count"),
        ("simon --p0 0.1 --p1 0.12 --alpha 0.1 --power 0.9", "Raise 'max_subjects'"),
        ("simon --p0 0.3 --p1 0.1 --alpha 0.1 --power 0.9", "'p1' must be above 'p0'"),
        ("simon --p0 10 --p1 0.3 --alpha 0.1 --power 0.9", "--p0: simon > p0: should be less than 1"),
        ("simon --alfa 0.1", "Did you mean '--alpha'?"),
        ("simon --p0 --p1 0.3", "--p0: it needs a value"),
        ("simon --p0 0.1 --p0 0.2", "given twice"),
        ("simons", "Did you mean 'simon'?"),
        ("absent.yaml", "cannot read the spec"),
        (f"{LOOKS} --events 230,160", "must rise"),
        (f"{LOOKS} --events 160,230 --gamma 1", "go together"),
        (f"{LOOKS} --events 160,230 --futility '{{z: [0, 1]}}'", "is for interim looks"),
        (f"{LOOKS} --events 160,230 --futility '{{z: 0'", "not a YAML list or mapping"),
        ("logrank_size --alpha 0.05 --sided 2 --power 0.9 --hazard-ratio 0.7 --accrual-months 12", "the subjects need"),
    ],
)
def test_a_mistake_is_explained(call, message):
    result = sapflow("design", *shlex.split(call))
    assert (result.exit_code, message in result.output) == (2, True), result.output


def test_of_the_platforms_twelve_rules_only_lung_track_5_misses_its_claim():
    output = succeed("design", SPECS / "platform_phase2.yaml").output
    assert re.findall(r"warning: .*?line \d+: (\w+): ", output) == ["lung_5"]
    assert output.count("Alpha, at p0") == 12
    assert "Alpha, at p0 14.0 3.0 3.0 97.3 27.4" in printed(f"'{SPECS / 'platform_phase2.yaml'}' lung_1b")


def test_the_tables_of_several_designs_are_joined(tmp_path):
    spec = """
        designs:
          A: {kind: exact_intervals, label: Cohort A, subjects: 30, responders: [6, 11]}
          B: {kind: exact_intervals, subjects: 39, responders: 10}
        outputs: [{id: T, kind: design_table, designs: [A, B], title: Precision}]
    """
    succeed("run", write_study(tmp_path, spec, adsl="USUBJID\n1"), "--out", tmp_path / "run", "--formats", "html")
    results = Results(tmp_path / "run")
    assert results.line("Cohort A", "11 of 30") == "36.7 | 19.9 | 56.1"
    assert results.line("B", "10 of 39") == "25.6 | 13.0 | 42.1"


@pytest.mark.parametrize("page", ["designs.md", "group-sequential.md"])
def test_the_design_commands_of_the_docs_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / "docs" / page).read_text(encoding="utf-8").replace("\\\n", "")
    calls = re.findall(r"^sapflow design ([^#\n]+)", text, re.MULTILINE)
    assert calls
    assert all(printed(call) for call in calls)


@pytest.mark.parametrize("events", [(115, 218.5, 230), (100, 229, 230), (20, 30, 400)])
def test_bounds_spend_exactly_alpha_also_at_close_looks(events):
    """Given the second of three Z, the others are independent, so that one quadrature gives the error."""
    z = [bound.z for bound in efficacy_bounds(events, 230, True, 0.025, Spending("pocock"), False)]
    first, last = math.sqrt(events[0] / events[1]), math.sqrt(events[1] / events[2])

    def stays(x):
        below = (math.erfc((r * x - b) / math.sqrt(2 - 2 * r * r)) / 2 for b, r in ((z[0], first), (z[2], last)))
        return math.exp(-x * x / 2) / math.sqrt(2 * math.pi) * math.prod(below)

    assert 1 - integrate.quad(stays, -10, z[1], epsabs=1e-12)[0] == pytest.approx(0.025, abs=1e-9)


@pytest.mark.parametrize(
    ("p0", "p1", "alpha", "power"), [(0.1, 0.5, 0.05, 0.8), (0.5, 0.85, 0.1, 0.85), (0.3, 0.7, 0.2, 0.9)]
)
def test_the_simon_search_finds_what_trying_every_design_finds(p0, p1, alpha, power):
    most, feasible = 18, []
    for n1, n in itertools.combinations(range(1, most + 1), 2):
        first, second = np.arange(n1 + 1)[:, None], np.arange(n - n1 + 1)
        null, target = (stats.binom.pmf(first, n1, p) * stats.binom.pmf(second, n - n1, p) for p in (p0, p1))
        for r1, r in itertools.product(range(n1), range(n)):
            succeeds = (first > r1) & (first + second > r)
            if null[succeeds].sum() <= alpha and target[succeeds].sum() >= power:
                feasible.append((n1 + (n - n1) * null[r1 + 1 :].sum(), n))
    optimal, minimax = simon_designs(p0, p1, alpha, power, most)
    assert optimal.characteristics(p0).expected_subjects == pytest.approx(min(feasible)[0])
    found = minimax.stages[-1].subjects, minimax.characteristics(p0).expected_subjects
    assert found == pytest.approx(min((n, expected) for expected, n in feasible))


def test_the_chance_of_an_event_with_dropout_is_its_integral():
    def density(time):
        return 0.1 * math.exp(-0.12 * time) * min(1, (18 - time) / 12)

    expected = integrate.quad(density, 0, 18, points=[6])[0]
    assert logrank_size.FollowUp(12, 6, dropout_hazard=0.02).event_probability(0.1) == pytest.approx(expected)
