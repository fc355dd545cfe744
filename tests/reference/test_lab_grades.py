import pytest

from helpers import Derived, read_csv

VERSIONS = {"V4": "4.03", "V5": "5.0", "V6": "6.0"}
SPEC = """
datasets:
  adsl:
  adlb:
    variables:
      $v$s:
        for_each: [%s]
        kind: ctcae_grade
        version: "$version"
        term: ATOXDSC$s
        unit: UNIT
        pre_treatment: null
"""


def test_ctcae_grades(reference, tmp_path):
    if not (reference / "lab_grades.csv").exists():
        pytest.skip("the reference folder has no lab_grades.csv")
    cases = read_csv(reference / "lab_grades.csv")
    each = ", ".join(f"{{v: {v}, version: {version}, s: {s}}}" for v, version in VERSIONS.items() for s in "LH")
    inputs = [{"USUBJID": "1"} | {k: v for k, v in case.items() if k[:2] not in VERSIONS} for case in cases]
    derived = Derived(tmp_path, SPEC % each, adsl="USUBJID\n1", adlb=inputs).rows("adlb")
    wrong = [
        (case, version, side, row[version + side[0]])
        for case, row in zip(cases, derived, strict=True)
        for version in VERSIONS
        for side in ("LOW", "HIGH")
        if row[version + side[0]] != case[f"{version}_{side}"]
    ]
    assert wrong == []
