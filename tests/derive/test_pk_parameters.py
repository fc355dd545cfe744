"""Pharmacokinetic parameters of profiles that halve every 4 hours, so that their areas are known exactly."""

import math

import pytest

from helpers import Derived, run_output
from sapflow.stats.nca import Profile

RATE = math.log(2) / 4
HALVING = {0: "<1", 2: 80, 6: 40, 10: 20, 14: 10}
"""80 on the way up, then (80 - 10) / RATE, and 10 / RATE beyond."""
PK = """
endpoints:
  PK: {{kind: pk_parameters, unit: ng/mL, below_limit: "AVALC =: '<'", value: AVALC, dose: DOSE, {}}}
"""
GAP = {0: "<1", 1: 6, 2: 9, 4: "<1", 8: 4, 12: 2.5, 24: 0.7, 36: 0.2}


def samples(profile, visit="Day 1", subject="A", **more):
    common = {"USUBJID": subject, "PARAM": "Drug", "AVISIT": visit, "DOSE": 10} | more
    return [common | {"ARRLT": time, "AVALC": value} for time, value in profile.items()]


def derive(folder, adpc, options="", **more):
    derived = Derived(folder, PK.format(options), adsl="USUBJID\nA", adpc=adpc, **more)
    rows = derived.rows("adpp") if not more else []
    derived.value = {(row["AVISIT"], row["PARAMCD"]): row["AVAL"] for row in rows}
    derived.left_out = {row["PARAMCD"] for row in rows if not row["ANL01FL"]}
    return derived


def test_a_single_dose(tmp_path):
    derived = derive(tmp_path, samples(HALVING)[::-1], "interval_hours: 8")
    whole = 80 + 80 / RATE
    expected = {"CMAX": 80, "TMAX": 2, "CLST": 10, "TLST": 14, "LAMZ": RATE, "LAMZHL": 4, "LAMZNPT": 3, "R2ADJ": 1}
    expected |= {"AUCLST": 80 + 70 / RATE, "AUCIFO": whole, "AUCPEO": 1000 / RATE / whole}
    expected |= {"AUCTAU": 80 + (80 - 80 * 0.5**1.5) / RATE, "CLF": 10_000 / whole, "VZF": 10_000 / whole / RATE}
    assert {code: value for (_, code), value in derived.value.items()} == pytest.approx(expected)
    assert (derived.checks, derived.one("adpp", "CMAX")["SRCSEQ"]) == ([], 5)  # the file's row of the peak


def test_steady_state_takes_clearance_from_the_dosing_interval(tmp_path):
    """The interval ends 4 hours after the last sample, so both areas are extrapolated by one half-life."""
    later = samples({-0.2: 10, 2: 160, 6: 80, 10: 40, 14: 20}, "Day 15")
    derived = derive(tmp_path, samples(HALVING) + later, "interval_hours: 18, steady_state: AVISIT = 'Day 15'")
    area = 170 + 150 / RATE
    found = [derived.value["Day 15", code] for code in ("AUCTAU", "CLF", "ARAUC")]
    assert found == pytest.approx([area, 10_000 / area, area / (80 + 75 / RATE)])
    assert ("Day 15", "AUCIFO") not in derived.value


def test_a_profile_without_time_0_starts_from_0():
    assert Profile([2, 6], [80, 40], "linear").auc_last == 80 + 240


def test_no_accumulation_ratio_after_a_change_of_dose(tmp_path):
    adpc = samples(HALVING) + samples(HALVING, "Day 15", DOSE=5)
    derived = derive(tmp_path, adpc, "interval_hours: 14, steady_state: AVISIT = 'Day 15'")
    assert derived.one("adpp", "ARAUC")["REASON"] == "The dose has changed"


@pytest.mark.parametrize(
    ("profile", "options", "area"),
    [
        ({0: "<1", 1: 4, 2: "<1", 3: 4, 4: "<1"}, "", 6),
        ({0: "<1", 1: 4, 2: "<1", 3: 4, 4: "<1"}, "embedded_below_limit: missing", 10),
        (GAP, "embedded_below_limit: missing", 82.0180745425775),  # PKNCA 0.12.1
        (GAP, "trapezoids: log_down_to_zero", 53.023522606931),  # NonCompart 0.8.0
        (GAP, "", 53.023522606931 + 9 * 2 / 2),
        ({1: 4, 2: "", 3: 2}, "trapezoids: linear", 8),
        ({1: 4, 3: 2}, "trapezoids: linear, interval_hours: 3, steady_state: ARRLT > 0", 9),  # starts from 2
        ({0: "<1", 1: "<1"}, "", 0),
    ],
)
def test_areas_with_gaps(tmp_path, profile, options, area):
    assert derive(tmp_path, samples(profile), options).value["Day 1", "AUCLST"] == pytest.approx(area)


@pytest.mark.parametrize(
    ("profile", "options", "codes"),
    [
        (HALVING, "max_extrapolated_percent: 10", "AUCIFO CLF VZF"),  # 10.7%
        (HALVING, "max_extrapolated_percent: 11", ""),
        (HALVING | {10: 39}, "min_adjusted_r2: 0.8", "AUCIFO AUCPEO CLF VZF LAMZ LAMZHL"),
        (HALVING | {14: 60}, "", "AUCIFO AUCPEO CLF VZF LAMZ LAMZHL LAMZNPT R2ADJ"),
    ],
)
def test_what_rests_on_a_doubtful_terminal_phase_is_set_aside(tmp_path, profile, options, codes):
    derived = derive(tmp_path, samples(profile), options)
    assert (derived.left_out, derived.checks) == (set(codes.split()), ["pk_parameter"] * bool(codes))


@pytest.mark.parametrize(
    ("more", "message"),
    [(samples({6: 41}), "second sample at 6 h"), (samples({7: -1}), "negative"), (samples({7: 9}, DOSE=5), "differs")],
)
def test_contradictory_samples_are_errors(tmp_path, more, message):
    (error,) = derive(tmp_path, samples(HALVING) + more, errors_expected=True).findings
    assert error.severity == "error" and message in error.message


TWO = {
    "adsl": "USUBJID,ARM\nA,Low\nB,Low",
    "adpc": samples(HALVING) + samples({0: "<1", 2: 20, 6: 10, 10: 5, 14: "<1"}, subject="B"),
}


def test_the_table_of_parameters(tmp_path):
    """Of 80 and 20 the geometric mean is 40. The variance of their logs is ln(4)^2 / 2, so the CV is 127.0%."""
    results = run_output(tmp_path, "kind: pk_parameter_table, endpoint: PK", PK.format(""), **TWO)
    lines = [("Cmax (ng/mL)", "Geometric mean"), ("Cmax (ng/mL)", "Geometric CV (%)"), ("Half-life (h)", "n")]
    found = [results.line(*line, section="Drug, Day 1") for line in [*lines, ("Tmax (h)", "Median")]]
    assert found == ["40.0 | 40.0", "127.0 | 127.0", "1 | 1", "2.00 | 2.00"]


@pytest.mark.parametrize(("show", "at_2", "at_14"), [("mean_sd", 50, 5), ("geometric_mean", 40, 10)])
def test_the_plot_of_concentrations(tmp_path, show, at_2, at_14):
    output = f"kind: concentration_plot, time: ARRLT, value: AVALC, below_limit: \"AVALC =: '<'\", show: {show}"
    results = run_output(tmp_path, output, **TWO)
    found = [results.value("T", time, "Low", "estimate", section="Drug, Day 1") for time in ("2 h", "14 h")]
    assert found == pytest.approx([at_2, at_14])


def test_the_plot_takes_only_the_last_of_several_samples_before_the_dose(tmp_path):
    adpc = "USUBJID,PARAM,AVISIT,NRRLT,AVAL\n1,Drug,Day 1,0,4\n1,Drug,Day 1,-1,2\n1,Drug,Day 1,2,9"
    output = "kind: concentration_plot, below_limit: AVAL = 0"
    results = run_output(tmp_path, output, adsl="USUBJID,ARM\n1,A", adpc=adpc)
    assert [results.value("T", "0 h", "A", name, section="Drug, Day 1") for name in ("n", "estimate")] == [1, 4]
