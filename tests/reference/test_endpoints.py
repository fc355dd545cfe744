"""The starter specs against the reference folder's answers, read back from the XPT files by pyreadstat."""

import pytest

from helpers import SPECS, read_adam, read_csv, succeed


def derive(spec, folder, run):
    if not (folder / "expected.csv").exists():
        pytest.skip(f"the reference folder has no {folder.name}/expected.csv")
    succeed("derive", SPECS / spec, "--data", folder, "--out", run)
    return read_csv(folder / "expected.csv")


def test_prostate_endpoints(reference, tmp_path):
    expected = derive("starter_prostate.yaml", reference / "prostate", tmp_path)
    derived = {}
    for dataset in ("adrs", "adpsa", "adtte", "adexsum"):
        derived |= read_adam(tmp_path, dataset, "USUBJID", "PARAMCD", "PARCAT1")
    for row in expected:
        (record,) = derived.pop((row["USUBJID"], row["PARAMCD"], row["PARCAT1"]))
        for name in ("AVALC", "ADT"):
            assert not row[name] or record[name] == row[name], (row, record)
        for name in ("AVAL", "CNSR"):
            assert not row[name] or record[name] == pytest.approx(float(row[name]), abs=1e-8), (row, record)
    parameters = {row["PARAMCD"] for row in expected}
    assert [key for key in derived if key[1] in parameters] == []


def test_recist_endpoints(reference, tmp_path):
    expected = derive("starter_recist.yaml", reference / "response", tmp_path)
    derived = read_adam(tmp_path, "adrs", "USUBJID", "PARAMCD") | read_adam(tmp_path, "adtte", "USUBJID", "PARAMCD")
    for row in expected:
        for code in ("BOR", "CBOR", "CBOR2"):
            (record,) = derived[row["USUBJID"], code]
            assert (record["AVALC"], record["ADT"]) == (row[code], row[f"{code}_ADT"]), record
        for code in ("PFS", "OS", "DOR"):
            found = [(r["ADT"], f"{r['AVAL']:g}", f"{r['CNSR']:g}") for r in derived.get((row["USUBJID"], code), [])]
            wanted = (row[f"{code}_ADT"], row[f"{code}_AVAL"], row[f"{code}_CNSR"])
            assert found == ([wanted] if any(wanted) else []), (code, row)
        if row["PFS_CNSR"] == "0":
            assert derived[row["USUBJID"], "PFS"][0]["EVNTDESC"].lower() == row["PFS_EVNTDESC"].lower()
