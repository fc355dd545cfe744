"""Dose intensity, worked out by hand."""

import pytest

from helpers import Derived, day


def derive(folder, drug, records, options="", height=180):
    rows = [f"1,drug,{day(start)},{day(end)},{dose}" for start, end, dose in records]
    derived = Derived(
        folder,
        f"endpoints: {{EX: {{kind: exposure, drugs: {{DRUG: {{{drug}}}}}, {options}}}}}",
        adsl=f"USUBJID,HEIGHTBL,WEIGHTBL\n1,{height},80",
        adex="\n".join(["USUBJID,EXTRT,ASTDT,AENDT,EXDOSE", *rows]),
    )
    return [derived.one("adexsum", code)["AVAL"] for code in ("NDOSES", "CUMDOSE", "TRTDURD", "RDI")], derived.checks


TWO_DOSES = [(1, 1, 150), (29, None, 120)]


@pytest.mark.parametrize(
    ("drug", "records", "options", "expected"),
    [
        # 1200 of (63 + 28) * 480 / 28 = 1560; the dose of 0 is not the last dose
        (
            "planned_dose: 480, cycle_days: 28",
            [(1, 1, 480), (29, 29, 480), (64, 64, 240), (92, 92, 0)],
            "",
            [3, 1200, 64, 1200 / 15.6],
        ),
        # 180 cm and 80 kg are 2 m² by Mosteller: 135 of (28 + 21) * 75 / 21 = 175
        ("planned_dose: 75, cycle_days: 21, per: m2", TWO_DOSES, "", [2, 135, 29, 135 / 1.75]),
        # and 1.99642 m² by Du Bois
        (
            "planned_dose: 75, cycle_days: 21, per: m2",
            TWO_DOSES,
            "body_surface: dubois",
            [2, 270 / 1.99642, 29, 270 / 1.99642 / 1.75],
        ),
        ("planned_dose: 150, cycle_days: 28, per: m2, recorded: as_planned", TWO_DOSES, "", [2, 270, 29, 90]),
        ("planned_dose: 3, cycle_days: 14, per: kg", [(1, 1, 240), (15, 15, 120)], "", [2, 4.5, 15, 75]),
        # 10 days of 1200 and 5 of 800, in 20 days
        (
            "planned_dose: 1200, cycle_days: 1",
            [(1, 10, 1200), (16, 20, 800)],
            "",
            [15, 16000, 20, 16000 / 240],
        ),
        ("planned_dose: 100, cycle_days: 1", [(1, 10, 900)], "dose_is: total", [10, 900, 10, 90]),
        # two cycles of 360 on time, then 480 and a week late 480: 720 + (35 + 28) * 480 / 28 = 1800
        (
            "planned_dose: 480, cycle_days: 28, regimens: {where: EXDOSE = 360, planned_dose: 360, cycle_days: 21}",
            [(1, 1, 360), (22, 22, 360), (43, 43, 480), (78, 78, 480)],
            "",
            [4, 1680, 78, 1680 / 18],
        ),
    ],
)
def test_doses_duration_and_intensity(tmp_path, drug, records, options, expected):
    assert derive(tmp_path, drug, records, options) == (pytest.approx(expected, rel=1e-5), [])


def test_what_a_record_lacks_leaves_results_missing_and_is_reported(tmp_path):
    daily = "planned_dose: 100, cycle_days: 1"
    assert derive(tmp_path, daily, [(1, 10, 100), (11, None, 100)]) == ([None] * 4, ["incomplete_dose"])
    assert derive(tmp_path, daily, [(1, 10, "")]) == ([10, None, 10, None], ["incomplete_dose"])
    assert derive(tmp_path, daily + ", per: m2", [(1, 10, 100)], height="") == (
        [10, None, 10, None],
        ["incomplete_dose"],
    )
    assert derive(tmp_path, daily, [(1, 10, 100), (10, 10, 100)])[1] == ["overlapping_doses"]
