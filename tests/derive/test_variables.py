import pytest

from helpers import Derived, day

DEATH = "missing_day: first, not_before: OTHERDT, fallback: OTHERDT, fallback_if_blank: CAUSE ne ''"
PROGRESSION = "missing_day: first, not_after: OTHERDT"
OTHER = "missing_day: middle, missing_month: middle"
EVENT = "missing_day: first, missing_month: first, prefer: OTHERDT, end: ENDDTC"


@pytest.mark.parametrize(
    ("rule", "text", "more", "expected"),
    [
        # The rules of section 8.1 of the mCRPC SAP. OTHERDT is 2020-03-10.
        (DEATH, "2020-04", {}, ("2020-04-01", "D")),
        (DEATH, "2020-03", {}, ("2020-03-10", "D")),
        (DEATH, "2020", {}, ("2020-03-10", "M")),
        (DEATH, "2020---23", {}, ("2020-03-10", "M")),
        (DEATH, "--03-23", {}, ("2020-03-10", "Y")),
        (DEATH, "", {"CAUSE": "Disease"}, ("2020-03-10", "Y")),
        (DEATH, "", {}, ("", "")),
        (DEATH, "2020-03-05", {}, ("2020-03-05", "")),
        (PROGRESSION, "2020-02", {}, ("2020-02-01", "D")),
        (PROGRESSION, "2020-04", {}, ("2020-03-10", "D")),
        (PROGRESSION, "2020", {}, ("", "")),
        (OTHER, "2020-02", {}, ("2020-02-15", "D")),
        (OTHER, "2020", {}, ("2020-07-01", "M")),
        ("missing_day: last", "2020-02", {}, ("2020-02-29", "D")),
        ("missing_day: last", "UNFEB2019", {}, ("2019-02-28", "D")),
        (EVENT, "2020-03", {}, ("2020-03-10", "D")),
        (EVENT, "2020-04", {}, ("2020-04-01", "D")),
        (EVENT, "2020", {"ENDDTC": "2020-03"}, ("2020-03-10", "M")),
        (EVENT, "2020", {"ENDDTC": "2020-02"}, ("2020-01-01", "M")),
        (OTHER + ", end: ENDDTC", "2014", {"ENDDTC": "2014-04"}, ("2014-04-30", "M")),
        (EVENT, "2020-03-02T10:30", {}, ("2020-03-02", "")),
    ],
)
def test_partial_dates(tmp_path, rule, text, more, expected):
    adsl = [{"USUBJID": "1", "XDTC": text, "OTHERDT": "2020-03-10", "CAUSE": "", "ENDDTC": ""} | more]
    record = Derived(tmp_path, f"variables: {{XDT: {{kind: date, of: XDTC, {rule}}}}}", adsl=adsl).one("adsl")
    assert (record["XDT"], record["XDTF"]) == expected


@pytest.mark.parametrize("text", ["2020-02-30", "2020-13", "soon"])
def test_text_that_is_no_date_is_an_error(tmp_path, text):
    derived = Derived(tmp_path, "variables: {XDT: {kind: date, of: XDTC}}", True, adsl=f"USUBJID,XDTC\n1,{text}")
    assert derived.checks == ["wrong_type"]


def test_a_column_with_partial_dates_can_be_replaced_by_its_imputed_form(tmp_path):
    spec = "variables: {DTHDT: {kind: date, of: DTHDT, missing_day: first}}"
    derived = Derived(tmp_path, spec, adsl="USUBJID,DTHDT\n1,2020-03\n2,2020-03-09")
    assert derived.values("adsl", "DTHDT") == ["2020-03-01", "2020-03-09"]


def subject_values(folder, definition, values, **datasets):
    adsl = [{"USUBJID": f"S{i}", "X": value, "TRTSDT": day(1)} for i, value in enumerate(values)]
    spec = f"variables: {{NEW: {{{definition}}}}}\npopulations: {{some: {{where: USUBJID ne 'S3'}}}}"
    return Derived(folder, spec, adsl=adsl, **datasets).values("adsl", "NEW")


@pytest.mark.parametrize(
    ("definition", "values", "expected"),
    [
        ("kind: categories, of: X, cuts: [65, 75]", [64, 65, 75, None], ["<65", "≥65 to <75", "≥75", ""]),
        (
            "kind: categories, of: X, cuts: 7, cut_belongs: below, missing: NR",
            [7, 8, None],
            ["≤7", ">7", "NR"],
        ),
        ("kind: categories, of: X - 8.1, cuts: 2", [10.1], ["≥2"]),
        ("kind: median_split, of: X, population: some", [1, 2, 3, 500], ["< median", *["≥ median"] * 3]),
        ("kind: cases, when: {big: X > 5, some: X > 1}, otherwise: none", [9, 2, 1], ["big", "some", "none"]),
        ("kind: recode, of: X, values: {1: one}", [1, 2], ["one", "2"]),
        ("kind: study_day, of: TRTSDT + X", [-1, 0, 1], [-1, 1, 2]),
        (
            "kind: numeric_result, of: X, below: half, not_done: ND",
            ["<0.5", ">9", "2", "ND"],
            [0.25, 9, 2, None],
        ),
        ("kind: flag, where: X = 1", [1, 2], ["Y", "N"]),
    ],
)
def test_subject_variables(tmp_path, definition, values, expected):
    assert subject_values(tmp_path, definition, values) == expected


LAB = f"USUBJID,ADT,AVAL\nS0,{day(-5)},9\nS0,{day(0)},10\nS0,{day(1)},\nS0,{day(2)},2\nS1,{day(3)},4"


@pytest.mark.parametrize(
    ("definition", "expected"),
    [
        ("kind: baseline", [10, None, None]),
        ("kind: baseline, fetch: ADT", [day(0), "", ""]),
        ("kind: flag, where: AVAL > 5", ["Y", "N", "N"]),
        ("kind: lookup, take: max", [10, 4, None]),
        ("kind: lookup, take: sum", [21, 4, None]),
        ("kind: lookup, take: count", [4, 1, 0]),
        ("kind: lookup, take: last, order: ADT", [2, 4, None]),
        ("kind: lookup, take: min, value: ADT, where: ADT > TRTSDT", [day(2), day(3), ""]),
        ("kind: lookup, match: {ADT: TRTSDT + X}", [2, 4, None]),
    ],
)
def test_values_from_another_dataset(tmp_path, definition, expected):
    assert subject_values(tmp_path, f"{definition}, dataset: adlb", [1, 2, 3], adlb=LAB) == expected


def test_a_lookup_never_picks_one_of_several_values_by_chance(tmp_path):
    derived = Derived(
        tmp_path, "variables: {NEW: {kind: lookup, dataset: adlb}}", True, adsl="USUBJID\nS0\nS1", adlb=LAB
    )
    assert set(derived.checks) == {"ambiguous_record"}


def test_baseline_uses_times_where_both_are_known_and_then_the_order(tmp_path):
    spec = """
    datasets:
      adsl:
      adlb:
        variables:
          ABLFL: {kind: baseline_flag, time: ATM, origin_time: TRTSTM, order: ENTRY}
          PREV: {kind: previous, of: AVAL, order: [ADT, ATM, ENTRY], by: PARAMCD}
    """
    rows = [
        ("A", "08:00", 2, 1),
        ("A", "09:00", 3, 2),
        ("A", "09:00", 4, 3),
        ("A", "09:01", 5, 4),
        ("B", "", 6, 5),
    ]
    adlb = [dict(zip(("PARAMCD", "ATM", "AVAL", "ENTRY"), row, strict=True), USUBJID="1", ADT=day(1)) for row in rows]
    derived = Derived(tmp_path, spec, adsl=f"USUBJID,TRTSDT,TRTSTM\n1,{day(1)},09:00", adlb=adlb)
    assert derived.values("adlb", "ABLFL") == ["", "", "Y", "", "Y"]
    assert derived.values("adlb", "PREV") == [None, 2, 3, 4, None]


def test_a_reference_list_gives_categories_in_any_letter_case(tmp_path):
    spec = """
    datasets:
      adsl:
      terms: {reference: true}
      adae: {variables: {CAT: {kind: lookup, dataset: terms, match: {PT: AEDECOD}, value: GROUP}}}
    """
    derived = Derived(
        tmp_path,
        spec,
        adsl="USUBJID\n1",
        terms="PT,GROUP\nRASH,Skin",
        adae="USUBJID,AEDECOD\n1,Rash\n1,Cough",
    )
    assert derived.values("adae", "CAT") == ["Skin", ""]
