"""Group-sequential decisions, on trials whose log-rank test can be worked by hand.

Each arm has 200 subjects. A look's events all fall on one day, so that with d events among n at risk, d1 and n1 of
them on treatment, the day adds d n1 / n - d1 to the score and d (n - d) n1 (n - n1) / (n^2 (n - 1)) to its variance.
Expected bounds are rpact's.
"""

import math
import re

import pytest

from helpers import Results, day, read_csv, sapflow, succeed, write_study
from sapflow.analyses.build import analyse
from sapflow.display import Figure
from sapflow.findings import InputError
from sapflow.run.prepare import prepare
from sapflow.run.views import View

SPEC = """
populations: {all: {}}
columns: {arms: {variable: ARM, levels: [Drug, Placebo]}}
snapshots: {interim: {cutoff: 2020-02-01}, safety: {cutoff: 2020-03-01}, final: {cutoff: 2020-12-01}}
cut: {adsl: {date: RANDDT, clear: [ADT, BDT], cap: LSTALVDT}}
blinding: {arms: ARM, method: dummy}
endpoints:
  A: {kind: overall_survival, origin: RANDDT, death: ADT}
  B: {extends: A, death: BDT}
estimands:
  EA: {population: all, columns: arms, control: Placebo, endpoint: A, summary: hazard_ratio}
  EB: {extends: EA, endpoint: B}
defaults: {group_sequential: {alpha: 0.05, sided: 2, snapshots: [interim, final]}}
outputs:
  - {id: T, kind: sequential_decisions, design: both, title: Decisions}
  - {id: F, kind: boundary_plot, design: both, title: Bounds}
designs:
"""
SEQUENCE = "kind: fixed_sequence, hypotheses: [A, B]"
STRONG, WEAK = [(60, 100), (30, 40)], [(72, 88), (25, 45)]
"""The events on drug and on placebo, at the interim look and after it: 160 and 230 in all."""


def z_by_hand(*days):
    score, variance, n1, n = 0, 0, 200, 400
    for d1, d0 in days:
        d = d1 + d0
        score, variance = score + d * n1 / n - d1, variance + d * (n - d) * n1 * (n - n1) / (n * n * (n - 1))
        n1, n = n1 - d1, n - d
    return score / math.sqrt(variance)


def trial(folder, a, b=((20, 55), (25, 50)), of_a="", of_b="", strategy=SEQUENCE):
    def dates(days, arm):
        found = [day(10)] * days[0][arm] + [day(100)] * days[1][arm]
        return found + [""] * (200 - len(found))

    adsl = [
        {"USUBJID": f"{i}-{(i + arm) % 2}", "ARM": name, "RANDDT": day(1), "ADT": adt, "BDT": bdt, "LSTALVDT": day(300)}
        for arm, name in enumerate(("Drug", "Placebo"))
        for i, (adt, bdt) in enumerate(zip(dates(a, arm), dates(b, arm), strict=True))
    ]
    designs = f"""\
  A: {{kind: group_sequential, estimand: EA, events: [160, 230], {of_a}}}
  B: {{kind: group_sequential, estimand: EB, events: [75, 150], {of_b}}}
  both: {{{strategy}}}
"""
    return write_study(folder, SPEC + designs, adsl=sorted(adsl, key=lambda row: row["USUBJID"]))


class Run:
    def __init__(self, spec, *flags, only="T"):
        self.folder = spec.parent / "-".join(["run", *flags])
        succeed("run", spec, "--out", self.folder, "--formats", "html", "--only", only, "--jobs", 1, *flags)
        self.results = Results(self.folder)
        self.findings = " ".join(row["message"] for row in read_csv(self.folder / "findings.csv"))

    def line(self, row):
        return self.results.line(row)

    def value(self, row, statistic, *column):
        return self.results.value("T", row, column, statistic)


def test_a_closed_gate_prints_not_tested_and_no_p_value_however_small(tmp_path):
    run = Run(trial(tmp_path, WEAK), "--snapshot", "interim", only="T,F")
    assert run.line("Decision") == "Continue | Not yet held | Not tested | Not yet held"
    assert run.line("Efficacy bound, Z") == "2.44702 | 1.99897"
    assert run.value("Log-rank Z", "z", "A", "interim") == pytest.approx(z_by_hand(WEAK[0]))
    assert run.line("Log-rank p, two-sided") == "0.10290"  # z = 8 / 4.9051
    shown = [row["section"] for row in run.results.rows if row["row1"] == "Observed"]
    assert shown == ["A"]


def test_a_rejection_opens_the_gate_at_the_same_look_and_stands_at_the_next(tmp_path):
    spec = trial(tmp_path, STRONG, b=[(30, 45), (25, 50)])
    interim, final = Run(spec, "--snapshot", "interim"), Run(spec, "--snapshot", "final")
    assert interim.line("Decision") == "Null rejected | Rejected earlier | Continue | Not yet held"
    assert final.line("Decision") == "Null rejected | Rejected earlier | Continue | Null rejected"
    assert final.line("Efficacy bound, Z") == "2.44702 | 1.99897 | 2.96259 | 1.96860"
    assert final.value("Log-rank Z", "z", "B", "final") == pytest.approx(z_by_hand((30, 45), (25, 50)))
    assert "is rebuilt from today's data" in final.findings


@pytest.mark.parametrize(
    ("later", "held", "bounds", "spent"),
    [
        ((35, 50), 160, "2.44702 | 2.00630", "0.01440 | 0.05000"),  # 245 events: over-running
        ((25, 33), 160, "2.44702 | 1.99231", "0.01440 | 0.05000"),  # 218: under-running
        ((31, 45), 171, "2.35199 | 2.01473", "0.01867 | 0.05000"),  # 236, after a look that today's data put at 160
    ],
)
def test_the_final_look_spends_what_the_interim_left_as_it_was_held(tmp_path, later, held, bounds, spent):
    record = f"held: {{interim: {{events: {held}, p_one_sided: 0.05}}}}"
    run = Run(trial(tmp_path, [WEAK[0], later], of_a=record), "--snapshot", "final")
    assert run.line("Efficacy bound, Z").startswith(bounds)
    assert run.line("Cumulative alpha spent, two-sided").startswith(spent)
    assert run.line("Log-rank Z").startswith("1.64485")


def test_the_line_that_a_look_offers_gives_the_same_final_table_as_rebuilding_it(tmp_path):
    spec = trial(tmp_path / "rebuilt", WEAK)
    offered = Run(spec, "--snapshot", "interim").findings.split("To keep this look as it was held, add to design ")
    of_a, of_b = (text[3:].strip() for text in offered[1:])
    assert of_b == "held: {interim: {events: 75}}"
    recorded = Run(trial(tmp_path / "held", WEAK, of_a=of_a, of_b=of_b), "--snapshot", "final")
    rebuilt = Run(spec, "--snapshot", "final")
    assert [row["text"] for row in recorded.results.rows] == [row["text"] for row in rebuilt.results.rows]
    assert recorded.line("Decision") == "Continue | Null rejected | Not tested | Null rejected"
    assert "rebuilt" not in recorded.findings


def test_a_crossed_futility_bound_changes_no_efficacy_bound_and_bars_no_later_success(tmp_path):
    run = Run(trial(tmp_path, [(81, 79), (2, 68)], of_a="futility: {hazard_ratio: 1}"), "--snapshot", "final")
    assert run.line("Decision").startswith("Futility bound crossed | Null rejected")
    assert run.line("Efficacy bound, Z").startswith("2.44702 | 1.99897")


def test_futility_by_beta_spending_is_that_of_rpact(tmp_path):
    rule = "power: 0.9, futility: {spending: obrien_fleming}"
    run = Run(trial(tmp_path, [(75, 85), (0, 0)], of_a=rule), "--snapshot", "interim")
    assert run.line("Futility bound, Z") == "1.13017"
    assert run.line("Decision").startswith("Futility bound crossed")


def test_harm_is_no_success_and_opens_no_gate(tmp_path):
    run = Run(trial(tmp_path, [(100, 60), (40, 30)]), "--snapshot", "interim")
    assert run.line("Decision") == "Crossed in favor of control | Not yet held | Not tested | Not yet held"


def test_in_a_graph_a_hypothesis_falls_only_with_the_alpha_that_it_gains(tmp_path):
    """A has z = 2.65, between its bounds at half the alpha, 2.78, and at all of it, 2.45."""
    graph = "kind: maurer_bretz, weights: {A: 0.5, B: 0.5}, transitions: {A: {B: 1}, B: {A: 1}}"
    a = [(67, 93), (0, 0)]
    gains = Run(trial(tmp_path / "gains", a, strategy=graph), "--snapshot", "interim")
    alone = Run(trial(tmp_path / "alone", a, b=[(37, 38), (0, 0)], strategy=graph), "--snapshot", "interim")
    assert gains.line("Decision") == "Null rejected | Rejected earlier | Null rejected | Rejected earlier"
    assert gains.line("Alpha of the hypothesis, two-sided") == "0.05000 | 0.05000 | 0.02500 | 0.02500"
    assert alone.line("Decision") == "Continue | Not yet held | Continue | Not yet held"


def test_an_interim_look_past_the_planned_events_leaves_no_alpha(tmp_path):
    run = Run(trial(tmp_path, [(112, 123), (0, 60)]), "--snapshot", "final")
    assert run.line("Efficacy bound, Z") == "1.95996"
    assert run.line("Decision").startswith("Continue | Null not rejected")


def test_a_look_without_new_events_is_not_estimable(tmp_path):
    run = Run(trial(tmp_path, [WEAK[0], (0, 0)]), "--snapshot", "final")
    assert run.line("Decision") == "Continue | NE | Not tested | Not tested"
    assert "it adds no events" in run.findings


@pytest.mark.parametrize("flags", [("--snapshot", "safety"), ("--cutoff", "2020-12-01"), ()])
def test_only_a_look_that_is_named_tests_anything(tmp_path, flags):
    run = Run(trial(tmp_path, STRONG), *flags, only="T,F")
    assert set(run.line("Decision").split(" | ")) == {"None in this run"}
    assert not [row for row in run.results.rows if row["row1"] in ("Log-rank Z", "Observed")]
    assert ("Name the look with --snapshot: interim or final" in run.findings) == ("--snapshot" not in flags)


def said(spec, view, output):
    """All the words of an output that is added to the spec."""
    spec.write_text(spec.read_text().replace("outputs:\n", f"outputs:\n  - {{id: P, title: P, {output}}}\n"))
    study = prepare(spec, None, view=view).study
    display = analyse(study, study.spec.outputs["P"])[0]
    body = display.sections[0].body
    shown = body.remarks if isinstance(body, Figure) else [c.text for b in body.blocks for r in b for c in r.cells]
    return " ".join([*shown, *display.footnotes])


@pytest.mark.parametrize(
    ("a", "view", "output", "words"),
    [
        (WEAK, View("interim"), "survival_comparison, estimand: EB", "Not tested; nominal"),
        (WEAK, View("interim"), "kaplan_meier_plot, estimand: EB", "p < 0.0001 (not tested; nominal)"),
        (WEAK, View("interim"), "sensitivity_table, estimands: [EA, EB]", "B is not tested, because the testing"),
        (WEAK, View("interim"), "survival_comparison, estimand: EA", "A: the log-rank test does not cross"),
        (WEAK, View("final"), "survival_comparison, estimand: EB", "B: the log-rank test crosses the efficacy"),
        (STRONG, View("final"), "survival_comparison, estimand: EA", "rejected at an earlier look"),
        (STRONG, View(), "survival_comparison, estimand: EA", "because this run is not one of its looks"),
        (STRONG, View("interim"), "rmst_table, estimand: EA", "Other p-values are nominal"),
        (STRONG, View("interim", blinded=True), "kaplan_meier_plot, estimand: EA", "(dummy arms)"),
    ],
)
def test_other_outputs_say_what_their_p_value_counts_for(tmp_path, a, view, output, words):
    assert words in said(trial(tmp_path, a), view, f"kind: {output}")


def test_a_part_of_the_population_gets_no_decision(tmp_path):
    part = "by: \"ifc(missing(BDT), 'alive', 'dead')\""
    words = said(trial(tmp_path / "plot", STRONG), View("interim"), f"kind: kaplan_meier_plot, estimand: EA, {part}")
    assert ("(nominal)" in words, "bound" in words) == (True, False)
    with pytest.raises(InputError, match="whole population"):
        said(trial(tmp_path / "table", STRONG), View("interim"), f"kind: sequential_decisions, design: both, {part}")


def test_no_file_of_a_blinded_run_holds_the_recorded_result(tmp_path):
    spec = trial(tmp_path, WEAK, of_a="held: {interim: {events: 160, p_one_sided: 0.0123457}}")

    def holders(*flags):
        files = [path for path in Run(spec, "--snapshot", "final", *flags).folder.rglob("*") if path.is_file()]
        return {path.name for path in files if re.search(rb"0\.0123457|0\.02469", path.read_bytes())}

    assert {"ard.csv", "1-spec.yaml"} <= holders()
    assert holders("--blinded") == set()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"of_a": "held: {interim: {events: 231, p_one_sided: 0.1}}"}, "has 230 events, but an earlier one had 231"),
        ({"of_a": "held: {interim: {events: 160}}"}, "needs 'p_one_sided'"),
        ({"of_a": "held: {safety: {events: 160}}"}, "which 'snapshots' does not name"),
        ({"of_a": "snapshots: [final, interim]"}, "in the order of time"),
        ({"of_b": "alpha: 0.01"}, "A and B differ in 'alpha' or 'sided'"),
        ({"strategy": "kind: maurer_bretz, weights: {A: 0.6, B: 0.6}, transitions: {}"}, "weights add up to 1.2"),
        ({"strategy": "kind: fixed_sequence, hypotheses: [A, C]"}, "unknown design 'C'"),
    ],
)
def test_a_contradiction_is_refused(tmp_path, keys, message):
    result = sapflow("run", trial(tmp_path, WEAK, **keys), "--snapshot", "final", "--out", tmp_path / "run")
    assert result.exit_code == 2
    assert message in result.output
    assert "spec.yaml line" in result.output
