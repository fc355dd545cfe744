"""Two folders, their reports, and accepted differences."""

import json
import shutil
from xml.etree import ElementTree

import openpyxl
import pytest

from helpers import ROOT, sapflow, succeed

SAMPLE = ROOT / "sample_data" / "qc_delivery"


@pytest.fixture
def pair(tmp_path):
    for side, age in (("base", "=1+1"), ("other", "<b>61</b>")):
        (tmp_path / side).mkdir()
        (tmp_path / side / "adsl.csv").write_text(f"USUBJID,AGE\n001,{age}\n002,70\n")
    return tmp_path / "base", tmp_path / "other"


def test_the_sample_delivery(tmp_path):
    reports = [part for suffix in ("json", "xml", "html") for part in ("--report", tmp_path / f"qc.{suffix}")]
    result = sapflow("compare", SAMPLE / "production", SAMPLE / "qc", "--accepted", SAMPLE / "accepted.csv", *reports)
    assert result.exit_code == 1
    assert {item["name"]: item["status"] for item in json.loads((tmp_path / "qc.json").read_text())["items"]} == {
        "adexsum": "different",
        "adsl": "accepted",
        "adtte": "different",
        "14.1.1": "matched",
        "14.3.1": "different",
        "14.3.2": "unpaired",
    }
    for text in ("a constant factor of 30.4375", "only rows where EVNTDESC is", "from ADRS.ADT, record", "Headache"):
        assert text in result.output
        assert text in (tmp_path / "qc.html").read_text(encoding="utf-8")
    suite = ElementTree.parse(tmp_path / "qc.xml").find("testsuite")
    assert (len(suite.findall("testcase")), len(suite.findall("testcase/failure"))) == (6, 4)


def test_an_acceptance_holds_until_either_value_changes(pair, tmp_path):
    accepted = tmp_path / "accepted.xlsx"
    assert sapflow("compare", *pair, "--report", accepted, "--report", tmp_path / "r.html").exit_code == 1
    assert "&lt;b&gt;61" in (tmp_path / "r.html").read_text(encoding="utf-8")
    book = openpyxl.load_workbook(accepted)
    sheet = book["Differences"]
    assert (sheet["E2"].value, sheet["E2"].data_type) == ("=1+1", "s")
    assert sapflow("compare", *pair, "--accepted", accepted).exit_code == 1

    accepted = tmp_path / "accepted.csv"
    line = ",".join(cell.value for cell in sheet[2][:6])
    accepted.write_text(f"item,class,row,column,base,other,reason,reviewer\n{line},Known,\n")
    result = sapflow("compare", *pair, "--accepted", accepted)
    assert result.exit_code == 2
    assert "row 2: the reviewer is empty" in result.output
    accepted.write_text(accepted.read_text().replace("Known,", "Known,AB"))
    assert "1 accepted" in succeed("compare", *pair, "--accepted", accepted).output
    for folder in pair:
        before = (folder / "adsl.csv").read_text()
        (folder / "adsl.csv").write_text(before.replace("001,", "001,x"))
        result = sapflow("compare", *pair, "--accepted", accepted)
        assert result.exit_code == 1
        assert "The acceptance by AB has lapsed" in result.output
        (folder / "adsl.csv").write_text(before)


def test_the_workbook_report_serves_as_the_file_of_acceptances(tmp_path):
    sides, accepted = (SAMPLE / "production", SAMPLE / "qc"), tmp_path / "qc.xlsx"
    sapflow("compare", *sides, "--report", accepted)
    book = openpyxl.load_workbook(accepted)
    for row in book["Differences"].iter_rows(min_row=2):
        row[6].value, row[7].value = "Reviewed", "AB"
    book.save(accepted)
    assert "1 matched, 5 accepted" in succeed("compare", *sides, "--accepted", accepted).output


def test_one_unreadable_file_does_not_stop_the_rest(pair):
    for folder in pair:
        (folder / "adae.xpt").write_text("damaged")
        (folder / "notes.pdf").write_text("")
    result = sapflow("compare", *pair)
    assert result.exit_code == 2
    assert "1 different, 1 unreadable" in result.output
    assert "notes.pdf" in result.output


def test_a_run_folder_gets_the_status_for_its_review_site(tmp_path):
    run, qc = tmp_path / "run", tmp_path / "qc"
    for folder in (run / "adam", qc):
        folder.mkdir(parents=True)
        shutil.copy(SAMPLE / "production" / "adsl.xpt", folder)
    (run / "findings.csv").write_text("severity\n")
    (run / "manifest.json").write_text('{"files": {"adam/adsl.xpt": {"made_from": "abc"}}}')
    for _ in range(2):
        succeed("compare", run, qc, "--report", run / "qc.json")
    status = json.loads((run / "qc.js").read_text().removeprefix("window.SAPFLOW_QC = ").rstrip(";\n"))
    assert [(item["base"], item["status"]) for item in status["items"]] == [("adam/adsl.xpt", "matched")]
    assert status["made_from"] == {"adam/adsl.xpt": "abc"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("base nowhere", "no such file or folder"),
        ("base other/adsl.csv", "this is a folder"),
        ("base other --keys USUBJD", "Did you mean 'USUBJID'?"),
        ("base other --tolerance -1", "0 or more"),
        ("base other --tolerance nan", "0 or more"),
        ("base other --ignore value", "cannot be ignored"),
        ("base other --encoding hex", "unknown encoding"),
        ("base other --report r.doc", "a report's name ends in"),
        ("base other --report other/adsl.csv", "would overwrite an input"),
        ("base other --accepted base/adsl.csv", "there is no column item"),
        ("base other --accepted none.csv", "none.csv"),
    ],
)
def test_a_wrong_call(pair, monkeypatch, arguments, message):
    monkeypatch.chdir(pair[0].parent)
    result = sapflow("compare", *arguments.split())
    assert result.exit_code == 2
    assert message in result.output


@pytest.mark.parametrize("key", ["USUBJID", "STATISTIC"])
def test_the_row_numbers_of_r_are_no_variable(tmp_path, key):
    (tmp_path / "a.csv").write_text(f"{key},AGE\n001,60\n002,70\n")
    (tmp_path / "b.csv").write_text(f'"","{key}","AGE"\n"5","002",70\n"1","001",60\n')
    assert "b.csv: the first column has no name" in succeed("compare", tmp_path / "a.csv", tmp_path / "b.csv").output
