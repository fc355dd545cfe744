"""Treatment periods, grades, event timing, liver tests and deviations. Dosing is from day 1, 09:00, to day 100."""

import pytest

from helpers import Derived, day

ADSL = f"USUBJID,TRTSDT,TRTSTM,TRTEDT,NACTDT,DTHDT,LSTALVDT\n1,{day(1)},09:00,{day(100)},{day(120)},,{day(200)}"
TIMED = "time: ASTTM, first_dose_time: TRTSTM"


def record_values(folder, definition, records, **keywords):
    spec = f"datasets: {{adsl: adsl, data: {{variables: {{NEW: {{{definition}}}}}}}}}"
    derived = Derived(folder, spec, adsl=ADSL, data=[{"USUBJID": "1"} | record for record in records], **keywords)
    return derived.values("data", "NEW"), derived.checks


def flags(folder, options, events):
    names = ("ASTDT", "AENDT", "ASTTM", "AETOXGR")
    records = [
        dict(zip(names, (day(start), day(end), *rest, "", ""), strict=False), AEDECOD="X")
        for start, end, *rest in events
    ]
    found, _ = record_values(folder, f"kind: on_treatment, date: ASTDT, {options}", records)
    return "".join(flag or "-" for flag in found)


@pytest.mark.parametrize(
    ("options", "events", "expected"),
    [
        ("days_after: 30", [(0, 9), (1, 9), (130, None), (131, None)], "-YY-"),
        ("days_after: 100", [(200, None), (201, None)], "Y-"),
        ("days_after: 30, before: NACTDT", [(119, None), (120, None)], "Y-"),
        ("days_after: 30", [(None, None), (None, 1), (None, 0)], "YY-"),
        (f"days_after: 30, {TIMED}", [(1, 1, "08:59"), (1, 1, "09:00"), (1, 1, ""), (2, 2, "08:00")], "-YYY"),
        (
            f"days_after: 30, records: measurements, {TIMED}",
            [(1, 1, "09:00"), (1, 1, "09:01"), (1, 1, ""), (2, 2)],
            "-Y-Y",
        ),
        ("days_after: 30, records: medications", [(-9, 0), (-9, 1), (-9, None), (131, None)], "-YY-"),
        # Grade 3 improving to 2 is not emergent; worsening is, as is all that follows, and so is a new episode.
        ("days_after: 30, episodes: {}", [(-9, 10, "", 3), (11, 20, "", 2), (21, 30, "", 3)], "---"),
        ("days_after: 30, episodes: {}", [(-9, 10, "", 2), (11, 20, "", 3), (21, 30, "", 1)], "-YY"),
        ("days_after: 30, episodes: {}", [(-9, 10, "", 3), (12, 20, "", 2)], "-Y"),
        ("days_after: 30, episodes: {}", [(-30, -10, "", 3), (-9, 10, "", 1), (11, 20, "", 2)], "--Y"),
    ],
)
def test_on_treatment(tmp_path, options, events, expected):
    assert flags(tmp_path, options, events) == expected


def grade(folder, term, value, unit, options="version: '5.0'", study_day=20, **more):
    record = {
        "ADT": day(study_day),
        "AVAL": value,
        "AVALU": unit,
        "ANRLO": "",
        "ANRHI": "",
        "BASE": "",
    } | more
    (found,), checks = record_values(folder, f"kind: ctcae_grade, term: \"'{term}'\", {options}", [record])
    return found, checks


@pytest.mark.parametrize(
    ("term", "value", "unit", "expected"),
    [
        ("Hypoalbuminemia", 25, "g/L", "2"),
        ("Hypoalbuminemia", 2.5, "g/dL", "2"),
        ("Platelet count decreased", 49_999, "/mm3", "3"),
        ("Platelet count decreased", 50, "x10E3/µL", "2"),
        ("neutrophil count decreased", 0.4, "10*9/l", "4"),
        ("Hypoglycemia", 54, "mg/dL", "2"),
        ("Hyperkalemia", 6.1, "mEq/L", "3"),
    ],
)
def test_units(tmp_path, term, value, unit, expected):
    assert grade(tmp_path, term, value, unit) == (expected, [])


@pytest.mark.parametrize(
    ("term", "unit"), [("Hypoalbuminemia", "furlongs"), ("Hypoalbuminemia", ""), ("Hypocalcemia", "mEq/L")]
)
def test_an_unknown_unit_is_a_finding_and_never_grade_0(tmp_path, term, unit):
    assert grade(tmp_path, term, 40, unit, ANRLO=35) == ("", ["unknown_unit"])


@pytest.mark.parametrize(
    ("term", "value", "low", "high"),
    [("Lipase increased", 30, 0, 0), ("Lipase increased", 30, 60, 10), ("Hypokalemia", -99, 3.5, 5)],
)
def test_an_impossible_value_or_range_is_a_finding_and_never_grade_4(tmp_path, term, value, low, high):
    assert grade(tmp_path, term, value, "mmol/L", ANRLO=low, ANRHI=high) == ("", ["doubtful_value"])


def test_a_value_on_a_multiple_of_uln_is_not_above_it(tmp_path):
    assert grade(tmp_path, "Blood bilirubin increased", 2.1, "mg/dL", ANRHI=0.7) == ("2", [])


@pytest.mark.parametrize(("unit", "checks"), [("mg/dL", ["mixed_units"]), ("µmol/l", [])])
def test_grading_against_a_baseline_needs_one_unit(tmp_path, unit, checks):
    same = {"AVAL": 80, "ANRLO": 60, "ANRHI": 110, "BASE": 80}
    records = [same | {"ADT": day(1), "AVALU": unit}, same | {"ADT": day(20), "AVALU": "umol/L"}]
    definition = "kind: ctcae_grade, term: \"'Creatinine increased'\", version: '4.03'"
    assert record_values(tmp_path, definition, records)[1] == checks


def test_a_baseline_is_graded_against_uln_and_later_values_against_it(tmp_path):
    values = {
        "term": "Alanine aminotransferase increased",
        "value": 80,
        "unit": "U/L",
        "ANRHI": 40,
        "BASE": 80,
    }
    assert grade(tmp_path, study_day=1, **values) == ("1", [])
    assert grade(tmp_path, study_day=2, **values) == ("0", [])


def test_symptoms_fasting_and_a_studys_own_criteria(tmp_path):
    assert grade(tmp_path, "Hypokalemia", 3.2, "mmol/L", "version: '5.0', symptoms: false", ANRLO=3.5)[0] == "1"
    assert grade(tmp_path, "Hyperglycemia", 9, "mmol/L", "version: '4.03', fasting: AVAL > 0", ANRHI=6)[0] == "2"
    own = "version: '5.0', criteria: [{term: Hyponatremia, unit: mmol/L, grades: {1: AVAL < LLN, 3: AVAL < 130}}]"
    assert grade(tmp_path, "Hyponatremia", 129.5, "mmol/L", own, ANRLO=135)[0] == "3"
    assert grade(tmp_path, "Hyperglycemia", 20, "mmol/L") == ("", ["not_graded"])


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ([(10, 14), (15, 20), (50, 58)], [10, 11, 0]),  # days 10 to 20 are one episode
        ([(10, 14), (16, 17), (50, 58)], [10, 9, 0]),
        ([(10, 60), (20, 25)], [10, 51, 0]),
        ([(10, 90), (191, None)], [10, 10, 1]),  # an open episode decides, and is censored on day 200
    ],
)
def test_onset_and_resolution(tmp_path, events, expected):
    adae = [{"USUBJID": "1", "CAT": "Skin", "ASTDT": day(start), "AENDT": day(end)} for start, end in events]
    derived = Derived(tmp_path, "endpoints: {T: {kind: event_timing, category: CAT}}", adsl=ADSL, adae=adae)
    onset, resolution = derived.rows("adaette")
    assert [onset["AVAL"], resolution["AVAL"], resolution["CNSR"]] == expected


@pytest.mark.parametrize(
    ("samples", "options", "expected"),
    [
        ([("ALT", 10, 31), ("BILI", 40, 21)], "", "Y"),
        ([("AST", 40, 31), ("BILI", 10, 21)], "", "Y"),
        ([("ALT", 10, 31), ("BILI", 41, 21)], "", "N"),
        ([("ALT", 10, 30), ("BILI", 10, 20)], "", "N"),
        ([("ALT", 10, 30), ("BILI", 10, 20)], "inclusive: true", "Y"),
        ([("ALT", 10, 31), ("BILI", 20, 21), ("ALP", 15, 20)], "", "N"),
        ([("ALT", 10, 31), ("BILI", 20, 21), ("ALP", 21, 20)], "", "Y"),
        ([("ALT", 10, 31), ("BILI", 20, 21), ("ALP", 15, 20)], "alp_below: null", "Y"),
    ],
)
def test_hys_law(tmp_path, samples, options, expected):
    adlb = [
        {"USUBJID": "1", "PARAMCD": test, "ADT": day(on), "AVAL": value, "ANRHI": 10} for test, on, value in samples
    ]
    derived = Derived(tmp_path, f"endpoints: {{L: {{kind: liver_tests, {options}}}}}", adsl=ADSL, adlb=adlb)
    assert derived.one("addili", "HYSLAW")["AVALC"] == expected


def test_deviations(tmp_path):
    spec = """
    endpoints:
      DV:
        kind: deviations
        criteria:
          Entry:
            Old: AGE > 80
            Platinum: {dataset: adcm, where: DRUG = 'P'}
            No taxane: {subjects: ARM = 'A', dataset: adcm, where: DRUG = 'T', absent: true}
    """
    adcm = "USUBJID,CMSEQ,DRUG\n1,1,T\n1,3,P\n1,2,P"
    rows = Derived(tmp_path, spec, adsl="USUBJID,ARM,AGE\n1,A,81\n2,A,80\n3,B,50", adcm=adcm).rows("addv")
    found = [(row["USUBJID"], row["DVTERM"], row["SRCDOM"], row["SRCSEQ"]) for row in rows]
    assert found == [
        ("1", "Old", "ADSL", None),
        ("1", "Platinum", "ADCM", 2),
        ("2", "No taxane", "ADCM", None),
    ]
