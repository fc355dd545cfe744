"""The prostate starter after a data cut, against the reference folder's answers."""

import re

import pytest

from helpers import SPECS, read_adam, read_csv, succeed


def test_prostate_endpoints_at_the_cutoff(reference, tmp_path):
    folder = reference / "prostate"
    if not (folder / "expected_at_cutoff.csv").exists():
        pytest.skip("the reference folder has no prostate/expected_at_cutoff.csv")
    readme = (folder / "README.md").read_text(encoding="utf-8") if (folder / "README.md").exists() else ""
    cutoff = next(iter(re.findall(r"data cut on (\d{4}-\d\d-\d\d)", readme)), "2019-06-30")
    succeed("derive", SPECS / "starter_prostate.yaml", "--data", folder, "--cutoff", cutoff, "--out", tmp_path)

    found = {}
    for dataset in ("adrs", "adpsa", "adtte", "adexsum"):
        found |= read_adam(tmp_path, dataset, "USUBJID", "PARAMCD", "PARCAT1")
    rows = read_csv(folder / "expected_at_cutoff.csv")
    expected = {(row["USUBJID"], row["PARAMCD"], row["PARCAT1"]): row for row in rows}
    parameters = {row["PARAMCD"] for row in rows}
    assert {key for key in found if key[1] in parameters} == set(expected)
    for key, row in expected.items():
        wanted = {name: row[name] for name in ("AVALC", "ADT") if row[name]}
        wanted |= {name: pytest.approx(float(row[name]), abs=1e-8) for name in ("AVAL", "CNSR") if row[name]}
        assert [{name: record[name] for name in wanted} for record in found[key]] == [wanted], key
