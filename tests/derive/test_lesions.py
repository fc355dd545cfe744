"""RECIST 1.1 from lesions. Each expected response is worked out by hand from the guideline."""

import re
from datetime import date, timedelta

import pandas as pd
import pytest

from helpers import SPECS, Derived, day, read_adam, succeed
from sample_data.generator.lesions import add_lesions
from sample_data.generator.tables import Dice, Tables
from sapflow.derive.recist.rules import overall_response

SPEC = """
endpoints:
  SDIAM: {{kind: sum_of_diameters, {sums}}}
  RECIST: {{kind: recist_response, lesions: SDIAM, {response}}}
  OVR: {{kind: tumor_assessments, endpoint: RECIST, disease_after_cr: as_recorded}}
  PFS: {{kind: progression_free_survival, assessments: OVR}}
  BEST: {{kind: best_change, measurements: SDIAM}}
"""
ROLES = {"T": "TARGET", "L": "TARGET", "N": "NON-TARGET", "M": "NON-TARGET", "X": "NEW"}


def derive(folder, course, sums="", response="", tu=(), errors_expected=False, **datasets):
    """Time points on days 1, 51, 101... as "T1=20 N1=PRESENT@55 | ...". T and L (a node) are targets, N and M (a node)
    non-targets, and X is new. A size may name its test, as in L1:LDIAM=30."""
    tr, lesions = [], {}
    for index, point in enumerate(course.split("|")):
        for item in point.split():
            (name, _, test), (result, _, on) = item.split("=")[0].partition(":"), item.split("=")[1].partition("@")
            size = result if result[-1:].isdigit() else ""
            test = test or ("TUMSTATE" if not size else "SAXIS" if name[0] in "LM" else "LDIAM")
            when = "" if on == "?" else day(int(on or 1 + 50 * index))
            record = {"TRLNKID": name, "TRTESTCD": test, "TRSTRESC": result.replace("_", " "), "TRSTRESN": size}
            tr.append({"USUBJID": "A", **record, "VISIT": f"V{index}", "TRDTC": when, "TRSEQ": len(tr) + 1})
            if name[0] in ROLES and not set(name) & set("./"):
                site = "Lymph node, axillary" if name[0] in "LM" else name
                lesions[name] = {"USUBJID": "A", "TULNKID": name, "TUSTRESC": ROLES[name[0]], "TULOC": site}
    adsl = [{"USUBJID": "A", "TRTSDT": day(1), "DTHDT": "", "LSTALVDT": day(400)}]
    datasets = {"adsl": adsl, "tu": [*lesions.values(), *tu], "tr": tr} | datasets
    return Derived(folder, SPEC.format(sums=sums, response=response), errors_expected, **datasets)


def responses(derived):
    return " ".join(derived.values("adrs", "AVALC", "RECIST"))


@pytest.mark.parametrize(
    ("course", "expected"),
    [
        ("T1=60 | T1=42.1 | T1=42", "SD PR"),  # 70% of 60 is 42
        ("T1=10.1 T2=20.2 | T1=7.07 T2=14.14", "PR"),  # exactly 30%, in numbers that binary cannot hold
        ("T1=50 | T1=59.9 | T1=60", "SD PD"),  # 120% of 50 is 60
        ("T1=40 | T1=20 | T1=24.9 | T1=25", "PR PR PD"),  # 24.5% but only 4.9 mm; PD although 37.5% under baseline
        ("T1=100 | T1=65 | T1=75", "PR SD"),
        ("T1=20 L1=20 | T1=0 L1=10 | T1=0 L1=9.9", "PR CR"),
        ("L1=20 L1:LDIAM=50 | L1=19 L1:LDIAM=20", "SD"),  # by the short axis
        ("L1:DIAMETER=20 L1:LPERP=20 | L1:DIAMETER=15 L1:LPERP=14", "SD"),
        ("L1=20 L2=20 | L1=4 L2=4 | L1=9 L2=9", "CR CR"),  # normal nodes, although the sum rises by 125% and 10 mm
        ("L1=20 L2=20 | L1=2 L2=2 | L1=9.5", "CR NE"),
        ("T1=30 T2=30 | T1=5 | T1=30 T2=30", "NE SD"),  # an incomplete sum is no nadir
        ("T1=30 T2=30 | T1=71 | T1=72", "NE PD"),
        ("T1=30 T2=30 | T1=0 T2=NOT_EVALUABLE", "NE"),
        ("T1=30 | T1=TOO_SMALL | T1=9.9 | T1=ABSENT", "PR PR CR"),  # 5 mm, from which 9.9 is no progression
        ("T1=30 | T1=0 | T1=2", "CR PD"),
        ("L1=30 | L1=9 | L1=10", "CR PD"),
        ("T1=30 N1=PRESENT | T1=0 N1=PRESENT | T1=2 N1=PRESENT | T1=5 N1=PRESENT", "PR PR PD"),  # no CR before
        ("T1=30 N1=PRESENT | T1=0 N1=ABSENT | T1=0 N1=EQUIVOCAL | T1=0 N1=PRESENT", "CR PR PD"),
        ("T1=30 N1=PRESENT | T1=30 | T1=0 | T1=0 N1=UNEQUIVOCAL", "SD PR PD"),
        ("N1=PRESENT N2=PRESENT | N1=ABSENT N2=PRESENT | N1=PRESENT | N1=ABSENT N2=ABSENT", "NON-CR/NON-PD NE CR"),
        ("N1=PRESENT N2=PRESENT | N1=EQUIVOCAL N2=PRESENT | N1=UNEQUIVOCAL", "NON-CR/NON-PD PD"),
        ("M1=12 | M1=10 | M1=9", "NON-CR/NON-PD CR"),
        ("T1=30 | T1=10 X1=PRESENT | T1=10", "PD PD"),
        ("T1=30 | X1=8", "PD"),
        ("T1=30 | T1=30 X1=EQUIVOCAL | T1=30 X1=ABSENT | T1=30 X1=UNEQUIVOCAL", "SD SD PD"),
        ("T1=30 | T1=30 X1=EQUIVOCAL | T1=30 | T1=30 X1=UNEQUIVOCAL", "PD PD PD"),
        ("T1=50 | T1.1=20 T1.2=16 | T1.1=20 | T1=0 T1.1=20 | T1=35", "SD NE NE PR"),  # split, then whole again
        ("T1=50 | T1.1=20 T1.2=20 | T1.1=10 T1.2.1=10 T1.2.2=10 | T1.1=10 T1.2.1=10", "SD PR NE"),
        ("T1=20 T2=20 T3=10 | T1/T2=30 T3=10 | T1=0 T2=0 T1/T2=38 T3=10", "SD PD"),  # 48 is 120% of 40
        ("T1=30 | T1.1=15 T1.2=15 | T1.1/T1.2=21", "SD PR"),
        ("L1=20 L2=20 | L1/L2=9", "CR"),
    ],
)
def test_time_point_responses(tmp_path, course, expected):
    derived = derive(tmp_path, course)
    assert (responses(derived), set(derived.checks) - {"disease_after_cr"}) == (expected, set())


def test_the_table_of_overall_responses():
    columns = ("CR", "NON-CR/NON-PD", "NE", "PD", "")
    table = {
        "CR": ["CR", "PR", "PR", "PD", "CR"],
        "PR": ["PR", "PR", "PR", "PD", "PR"],
        "SD": ["SD", "SD", "SD", "PD", "SD"],
        "NE": ["NE", "NE", "NE", "PD", "NE"],
        "PD": ["PD"] * 5,
        "": ["CR", "NON-CR/NON-PD", "NE", "PD", "NED"],
    }
    assert {target: [overall_response(target, other, False) for other in columns] for target in table} == table
    assert {overall_response(target, other, True) for target in table for other in columns} == {"PD"}


@pytest.mark.parametrize(
    ("course", "options", "expected"),
    [
        ("T1=30 | T1=0 | T1=4 | T1=5", {"response": "reappearance: by_size"}, "CR PR PD"),
        (
            "T1=30 | T1=30 X1=EQUIVOCAL | T1=30 X1=PRESENT",
            {"response": "equivocal_new_lesion: when_confirmed"},
            "SD PD",
        ),
        ("T1=30 | T1=TOO_SMALL | T1=8", {"sums": "too_small_mm: 3"}, "PR PD"),
        ("N1=PRESENT | N1=WORSE", {"sums": "codes: {Worse: UNEQUIVOCAL}"}, "PD"),
    ],
)
def test_options(tmp_path, course, options, expected):
    assert responses(derive(tmp_path, course, **options)) == expected


def test_sums_and_nadirs(tmp_path):
    derived = derive(tmp_path, "T1=30 L1=20 | T1=25 L1=15 | T1=5 | T1=28 L1=16")
    found = [(r["AVAL"], r["NADIR"], r["PCHG"], r["ABLFL"], r["ANL01FL"]) for r in derived.rows("adtr", "SDIAM")]
    assert found == [(50, None, None, "Y", ""), (40, 50, -20, "", "Y"), (5, 40, None, "", ""), (44, 40, -12, "", "Y")]
    assert derived.values("adtr", "LESIONS", "SDIAM")[1:3] == ["L1 15; T1 25", "T1 5"]
    assert derived.one("adtr", "BEST")["AVAL"] == -20


def test_baseline_is_each_lesions_last_size_up_to_the_origin(tmp_path):
    derived = derive(tmp_path, "T1=20@-20 T2=30@-20 | T1=25@-2 T2=NE@-2 N1=PRESENT@3 | T1=20 T2=20 N1=PRESENT")
    assert (derived.values("adtr", "AVAL", "SDIAM"), responses(derived)) == ([55, 40], "SD")


def test_progression_takes_the_first_scan_that_shows_it_and_other_responses_the_last_scan(tmp_path):
    course = "T1=30 N1=PRESENT | T1=20@50 N1=PRESENT@54 | T1=20@98 N1=UNEQUIVOCAL@103 X1=PRESENT@101"
    derived = derive(tmp_path, course)
    assert derived.values("adrs", "ADY", "RECIST") == [54, 101]
    assert [derived.one("adtte")[name] for name in ("ADT", "CNSR", "SRCDOM", "SRCSEQ")] == [day(101), 0, "TR", 7]


def test_a_new_lesion_without_results_counts(tmp_path):
    new = {"USUBJID": "A", "TULNKID": "X1", "TUSTRESC": "NEW", "VISIT": "V1", "TUDTC": day(49)}
    derived = derive(tmp_path, "T1=30 | T1=20", tu=[new])
    row = derived.one("adrs", "RECIST")
    assert (row["AVALC"], row["ADY"], row["SRCDOM"], derived.checks) == ("PD", 49, "TU", ["doubtful_lesion"])


@pytest.mark.parametrize(
    ("course", "expected", "message"),
    [
        (" | T1=30 | T1=30 X1=PRESENT", "NE PD", "there is no baseline"),
        ("T1=30 | T1=10 T2=10", "NE", "T2 has no size at baseline"),
        ("T1=9 | T1=9", "SD", "under the 10 mm"),
        ("L1=14 | L1=14", "SD", "under the 15 mm"),
        ("L1=20 L2=20 L3=20 | L1=20", "NE", "3 target lesions in lymph nodes"),
        ("T1=20 T2=20 T3=20 T4=20 T5=20 T6=20 | T1=20", "NE", "6 target lesions"),
        ("T1=20 | T1=20 T1=20", "SD", "count once"),
        ("T1=20 T2=20 | T1=20 T2=20@?", "SD", "takes the last date"),
        ("T1=20 | T1=40@? | T1=20", "SD", "does not count"),
        ("T1=20 T2=20 | T1=20 T2=20@90", "SD", "span 39 days"),
        ("T1=20 | T1=20 T1=ABSENT", "SD", "absent, yet measures 20 mm"),
    ],
)
def test_doubtful_lesions_are_findings(tmp_path, course, expected, message):
    derived = derive(tmp_path, course)
    (finding,) = derived.findings
    assert (responses(derived), message in finding.message) == (expected, True), finding


@pytest.mark.parametrize(
    ("course", "message"),
    [
        ("T1=20 | T1=20 T1=21", "second LDIAM at V1"),
        ("T1=20 | T1=20 T1.1=10", "count twice"),
        ("T1=20 T2=20 | T1/T2=20 T2=10", "count twice"),
        ("T1=20 | T1=20 Q1=10", "lesion Q1 is not in tu"),
        ("T1=20 | T1=-2", "negative"),
        ("N1=PRESENT | N1=PRESNT", "Did you mean 'PRESENT'"),
        ("T1:SIZE=20", "under 'tests'"),
    ],
)
def test_contradictory_lesions_are_errors(tmp_path, course, message):
    (error,) = [f for f in derive(tmp_path, course, errors_expected=True).findings if f.severity == "error"]
    assert message in error.message and "tr.csv row" in error.where


def test_centimetres_are_refused_unless_converted(tmp_path):
    tr = f"USUBJID,TRLNKID,TRTESTCD,TRSTRESC,TRSTRESN,TRSTRESU,VISIT,TRDTC\nA,T1,LDIAM,3,3,cm,V0,{day(1)}"
    assert "wrong_unit" in derive(tmp_path, "T1=30", tr=tr, errors_expected=True).checks
    assert derive(tmp_path, "T1=30", "value: 10 * TRSTRESN", tr=tr).one("adtr", "SDIAM")["AVAL"] == 30


def test_disagreements_with_the_recorded_response(tmp_path):
    recorded = [("V1", 52, "Stable"), ("V2", 101, "SD"), ("V9", 170, "PR"), ("V4", 205, "PD")]
    rs = [{"USUBJID": "A", "VISIT": visit, "RSDTC": day(n), "RSSTRESC": text} for visit, n, text in recorded]
    derived = derive(tmp_path, "T1=50 | T1=50 | T1=30 | T1=30 | T1=50", "", "recorded: {codes: {Stable: SD}}", rs=rs)
    assert [(r["AVALC"], r["RECRESP"], r["DISAGREE"]) for r in derived.rows("adrs", "RECIST")] == [
        ("SD", "SD", ""),
        ("PR", "SD", "Response differs"),
        ("PR", "", "Not recorded"),
        ("NE", "PR", "Response differs"),
        ("PD", "PD", "Date of PD differs"),
    ]
    assert derived.checks == ["response_disagrees"] * 4
    cited = [re.search(r"\w+\.csv row \d", finding.where)[0] for finding in derived.findings]
    assert sorted(cited) == ["adsl.csv row 2", "rs.csv row 3", "rs.csv row 4", "rs.csv row 5"]  # V3 has no record


def test_generated_lesions_give_the_responses_asked_for(tmp_path):
    tables, asked, start = Tables(), [], date(2020, 1, 1)
    courses = ["SD SD PR PR CR CR PD", "PR NE PR SD PD PD", "NE SD PD", "CR NE PD", "PR PR PR PR PR PD", "SD " * 6]
    for number in range(120):
        subject, measurable = f"S{number:03}", number % 10 > 0
        course = (Dice(number).choice(courses) if measurable else "NON-CR/NON-PD NE CR PD").split()
        visits = [(f"V{n}", start + timedelta(40 * n), response) for n, response in enumerate(course, 1)]
        tables.add("adsl", subject, TRTSDT=start, DTHDT="", LSTALVDT=day(400))
        add_lesions(tables, subject, start, visits, measurable=measurable, disagreement=0)
        asked += course
    derived = Derived(tmp_path, SPEC.format(sums="", response=""), **tables)
    assert (responses(derived).split(), derived.checks) == (asked, [])


def test_pharmaverse_sums_nadirs_and_responses(shared, tmp_path):
    data = shared / "data" / "pharmaverse"
    succeed("derive", SPECS / "pharmaverse_lesions.yaml", "--data", data, "--out", tmp_path)
    ours = {
        key[1:]: r
        for key, (r,) in read_adam(tmp_path, "adtr", "PARAMCD", "USUBJID", "ADT").items()
        if key[0] == "SDIAM"
    }
    theirs = pd.read_parquet(data / "adam" / "adtr_onco.parquet").query("PARAMCD == 'SDIAM'")
    assert len(ours) == len(theirs) == 25
    for row in theirs.to_dict("records"):
        record, names = ours[row["USUBJID"], row["ADT"].isoformat()], ("AVAL", "BASE", "NADIR", "ADY")
        assert [record[name] for name in names] == pytest.approx([row[name] for name in names], nan_ok=True)
        assert record["ABLFL"] + record["ANL01FL"] == (row["ANL01FL"] or "")

    derived = read_adam(tmp_path, "adrs", "PARAMCD", "USUBJID", "AVISIT")
    readers = {"": "RECIST", "RADIOLOGIST 1": "RECIST1", "RADIOLOGIST 2": "RECIST2"}
    recorded = pd.read_parquet(data / "sdtm" / "rs_onco_recist.parquet").fillna("").itertuples()
    pairs = [(r, derived[readers[r.RSEVALID], r.USUBJID, r.VISIT][0]) for r in recorded]
    # A lesion is back at 4.95 mm after a CR. That is PD, but this reader went by the 5 mm rule.
    assert [
        (r.RSEVALID, r.USUBJID, r.RSSTRESC, d["AVALC"], d["REASON"]) for r, d in pairs if d["AVALC"] != r.RSSTRESC
    ] == [("RADIOLOGIST 2", "01-701-1133", "PR", "PD", "T01 back after CR")]
    assert len(pairs) == 66
