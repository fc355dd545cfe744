"""PSA rules, worked out by hand. Days are study days, so 84 days after the first dose is day 85."""

import pytest

from helpers import Derived, day


def derive(folder, values, response="", progression="", **keywords):
    spec = f"""
endpoints:
  PSA: {{kind: measurements, dataset: adlb, adam: adpsa}}
  PROG: {{kind: psa_progression, measurements: PSA, {progression}}}
  RESP: {{kind: psa_response, measurements: PSA, before: PROG, {response}}}
  BEST: {{kind: best_change, measurements: PSA}}
  TTPSA: {{kind: time_to_psa_progression, progression: PROG}}
"""
    pairs = values.items() if isinstance(values, dict) else values
    adlb = "\n".join(["USUBJID,ADT,AVAL", *(f"1,{day(number)},{value}" for number, value in pairs)])
    return Derived(folder, spec, adsl=f"USUBJID,TRTSDT\n1,{day(1)}", adlb=adlb, **keywords)


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        ({1: 10, 30: 5, 51: 5}, "", "Y"),
        ({1: 10, 30: 5, 50: 5}, "", "N"),
        ({1: 10, 30: 5.01, 51: 5}, "", "N"),
        ({1: 10, 30: 5, 40: 6, 51: 5}, "", "N"),
        ({1: 10, 30: 5, 40: 6, 51: 5}, "confirm_by: any", "Y"),
        ({1: 10, 30: 5, 40: "", 51: 5}, "", "Y"),
        ({1: 10, 30: 5}, "confirm_days: null", "Y"),
        ({1: 0.3, 30: 0.03, 60: 0.03}, "decline_percent: 90", "Y"),
        ({-9: 40, 1: 8, 30: 5, 60: 5}, "", "N"),
        ({1: 0, 30: 0, 60: 0}, "", "N"),
        ({30: 5, 60: 1}, "", "N"),
        ({1: 100, 70: 10, 91: 40, 120: 45}, "", "N"),  # the confirming value is itself the progression
        ({1: 100, 69: 10, 90: 10, 91: 40, 120: 45}, "", "Y"),
    ],
)
def test_response(tmp_path, values, options, expected):
    assert derive(tmp_path, values, options).one("adpsa", "RESP")["AVALC"] == expected


@pytest.mark.parametrize(
    ("values", "options", "expected"),
    [
        ({1: 8, 85: 10}, "", (85, 0)),  # no decline, so no confirmation
        ({1: 8, 84: 10}, "", (84, 1)),
        ({1: 8, 85: 10}, "confirm_without_decline: true", (85, 1)),
        ({1: 20, 30: 8, 90: 10, 111: 10}, "", (90, 0)),
        ({1: 20, 30: 8, 90: 10, 110: 10}, "", (110, 1)),
        ({1: 20, 30: 8, 90: 15, 120: 10}, "", (90, 0)),  # the second value may be lower
        ({1: 20, 30: 8, 90: 15, 100: 9, 120: 15}, "", (120, 1)),
        ({1: 20, 30: 6.1, 90: 8.1, 120: 8.1}, "", (90, 0)),  # 8.1 - 6.1 is 2, though not in floating point
        ({1: 20, 30: 8.8, 90: 11.0, 120: 11.0}, "", (90, 0)),  # and 11 is 1.25 times 8.8
        ({1: 20, 30: 2, 90: 3.9, 120: 3.9}, "", (120, 1)),
        ({30: 2, 90: 50}, "", (90, 1)),
        ({1: 20}, "", (1, 1)),
    ],
)
def test_time_to_progression(tmp_path, values, options, expected):
    record = derive(tmp_path, values, progression=options).one("adtte", "TTPSA")
    assert (record["AVAL"], record["CNSR"]) == expected


def test_values_carry_baseline_change_and_nadir_and_the_best_is_the_lowest(tmp_path):
    derived = derive(tmp_path, {-5: 30, 1: 20, 30: 25, 60: 5, 90: 8})
    assert derived.values("adpsa", "ABLFL", "PSA") == ["", "Y", "", "", ""]
    assert derived.values("adpsa", "PCHG", "PSA") == [None, None, 25, -75, -60]
    assert derived.values("adpsa", "NADIR", "PSA") == [None, None, 20, 20, 5]
    assert [derived.one("adpsa", "BEST")[name] for name in ("AVAL", "ADT", "SRCSEQ")] == [-75, day(60), 5]


def test_different_values_on_one_day_are_an_error(tmp_path):
    assert derive(tmp_path, [(1, 20), (30, 5), (30, 15)], errors_expected=True).checks == ["ambiguous_record"]
    assert derive(tmp_path, [(1, 20), (30, 5), (30, 5)]).one("adpsa", "BEST")["AVAL"] == -75
