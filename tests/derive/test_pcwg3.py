"""The 2+2 rule and the combined response, worked out by hand. The flare window ends on day 84."""

import pytest

from helpers import Derived, day

ADSL = f"USUBJID,TRTSDT\n1,{day(1)}"


def bone(folder, scans, options=""):
    spec = f"endpoints: {{BONE: {{kind: bone_scans, dataset: scans, new_lesions: NEW, {options}}}}}"
    rows = "\n".join(["USUBJID,ADT,NEW", *(f"1,{day(number)},{count}" for number, count in scans.items())])
    return Derived(folder, spec, adsl=ADSL, scans=rows).rows("adrs")


@pytest.mark.parametrize(
    ("scans", "options", "expected"),
    [
        # In the flare window
        ({56: 2, 98: 4}, "", "PD PD"),  # 2 and 2 further, six weeks later: dated at the first scan
        ({56: 2, 97: 4}, "", "PDu PDu"),  # a day short of six weeks
        ({56: 2, 97: 4, 140: 4}, "", "PD PD PD"),
        ({56: 2, 112: 3}, "", "NON-PD NON-PD"),  # flare
        ({56: 5, 112: 5, 168: 5}, "", "NON-PD NON-PD NON-PD"),  # flare lesions never count again
        ({56: 2}, "", "PDu"),
        ({56: 1, 112: 2}, "", "NON-PD NON-PD"),
        ({84: 2, 140: 2}, "", "NON-PD NON-PD"),
        ({56: 2, 112: "", 168: 4}, "", "PD NE PD"),  # an unevaluable scan neither confirms nor refutes
        # After it
        ({56: 0, 112: 2, 154: 2}, "", "NON-PD PD PD"),
        ({56: 0, 112: 2, 153: 2}, "", "NON-PD PDu PDu"),
        ({56: 0, 112: 2}, "", "NON-PD PDu"),
        ({56: 0, 112: 2, 168: 1}, "", "NON-PD NON-PD NON-PD"),
        ({56: 0, 112: 2, 130: 0, 168: 2}, "", "NON-PD NON-PD NON-PD PDu"),
        ({56: 0, 112: 1, 168: 2, 252: 2}, "", "NON-PD NON-PD PD PD"),  # dated at the second lesion
        ({56: 1, 112: 3, 168: 3}, "", "NON-PD PD PD"),
        ({56: 3, 112: 4, 168: 5, 252: 5}, "", "NON-PD NON-PD PD PD"),  # against the flare scan
        # Two scans in the window: the first is the reference
        ({42: 1, 80: 2, 140: 3, 200: 3}, "", "NON-PD NON-PD PD PD"),
        ({42: 2, 84: 3, 130: 5}, "", "NON-PD NON-PD PDu"),
        # No scan in the window
        ({85: 2, 140: 2}, "", "PD PD"),
        ({85: 2, 140: 2}, "late_first_scan: as_flare", "NON-PD NON-PD"),
        # Other ways to record
        ({56: 0, 112: 1, 168: 1, 252: 0}, "counted_since: previous_scan", "NON-PD NON-PD PD PD"),
        ({-7: 3, 56: 0, 112: 1}, "no_lesions_at_baseline: USUBJID = '1'", "NED NON-PD"),
    ],
)
def test_two_plus_two(tmp_path, scans, options, expected):
    assert " ".join(record["AVALC"] for record in bone(tmp_path, scans, options)) == expected


def test_a_progression_names_the_scan_that_confirmed_it(tmp_path):
    assert bone(tmp_path, {56: 0, 112: 2, 130: 2, 168: 2})[1]["CONFDT"] == day(168)


def combined(folder, scans, options=""):
    spec = f"""
    endpoints:
      OVR: {{kind: pcwg3_response, soft_tissue: {{dataset: rs, where: T = 'S'}},
            bone: {{dataset: rs, where: T = 'B'}}, {options}}}
    """
    rows = "\n".join(["USUBJID,T,ADT,AVALC", *(f"1,{test},{day(number)},{code}" for test, number, code in scans)])
    return [(record["AVALC"], record["ADT"]) for record in Derived(folder, spec, adsl=ADSL, rs=rows).rows("adrs")]


@pytest.mark.parametrize(
    "row",
    [
        "PD NED PD",
        "CR PD PD",
        "PR NE PR",
        "SD PDu SD",
        "NON-CR/NON-PD NON-PD NON-CR/NON-PD",
        "NE NON-PD NE",
        "CR NED CR",
        "CR NON-PD PR",
        "CR PDu PR",
        "CR NE PR",
        "NED NON-PD NON-CR/NON-PD",
        "NED PDu PDu",
        "NED NED NE",
        "NED NE NE",
    ],
)
def test_soft_tissue_and_bone_combine(tmp_path, row):
    soft_tissue, in_bone, expected = row.split()
    assert combined(tmp_path, [("S", 56, soft_tissue), ("B", 56, in_bone)]) == [(expected, day(56))]


def test_cr_with_bone_disease_needs_target_lesions_to_be_pr(tmp_path):
    found = combined(tmp_path, [("S", 56, "CR"), ("B", 56, "NON-PD")], "target_lesions: USUBJID = '2'")
    assert found == [("NON-CR/NON-PD", day(56))]


def test_a_bone_progression_before_the_recorded_one_keeps_the_soft_tissue_response(tmp_path):
    scans = [(test, number, code) for number in (56, 112) for test, code in (("S", "PR"), ("B", "PD"))]
    assert combined(tmp_path, scans, "progression_date: TRTSDT + 111") == [("PR", day(56)), ("PD", day(112))]


def test_scans_of_different_days_pair_up_and_a_progression_keeps_its_own_date(tmp_path):
    scans = [("S", 56, "CR"), ("B", 59, "NED"), ("S", 112, "CR"), ("B", 165, "PD"), ("S", 168, "CR")]
    assert combined(tmp_path, scans) == [("CR", day(59)), ("PR", day(112)), ("PD", day(165))]
