from datetime import date, datetime
from unittest.mock import patch

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers import Derived
from sapflow.datasets.read import find_file, read_dataset
from sapflow.findings import InputError
from sapflow.spec.models import DatasetOptions

CLEAN = "USUBJID,SITE,CODE,TERM,AVAL,ADT\n001,07,NA,Müde,1.5,2020-01-02\n002,10,NE,,,\n"
EXPECTED = {
    "USUBJID": ("text", ["001", "002"]),
    "SITE": ("text", ["07", "10"]),
    "CODE": ("text", ["NA", "NE"]),
    "TERM": ("text", ["Müde", ""]),
    "AVAL": ("number", ["1.5", ""]),
    "ADT": ("date", ["2020-01-02", ""]),
}


def content(path, **options):
    dataset, _ = read_dataset(path, DatasetOptions(**options))
    return {name: (column.type, column.texts().tolist()) for name, column in dataset.columns.items()}


def csv_file(folder, text, encoding="utf-8"):
    (folder / "data.csv").write_bytes(text.encode(encoding))
    return folder / "data.csv"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8"),
        (CLEAN.replace("\n", "\r\n"), "utf-8-sig"),
        (CLEAN.replace(",", "\t"), "utf-16"),
        (CLEAN, "cp1252"),
        (CLEAN.replace("ü", "u\u0308"), "utf-8"),
        (CLEAN.replace(",", ";").replace("1.5", "1,5"), "utf-8"),
        ("sep=|\n" + CLEAN.replace(",", "|"), "utf-8"),
        (CLEAN.replace(",", " , ").replace("USUBJID", "usubjid"), "utf-8"),
        ("Listing of 2020, final\n\n" + CLEAN.replace("\n002", "\n,,,,,\n\n002"), "utf-8"),
        (CLEAN.replace("ADT\n", "ADT\nUnique Subject Identifier,Site,Code,Term,Value,Date\n"), "utf-8"),
        (CLEAN.replace(",,,\n", ",,.,NA\n"), "utf-8"),
        *(
            (CLEAN.replace("2020-01-02", text), "utf-8")
            for text in ("02JAN2020", "2-Jan-2020", "2020/1/2", "2020-01-02T09:30", "43832", "21916")
        ),
    ],
)
@pytest.mark.parametrize("as_large", [False, True])
def test_csv_as_people_save_it(tmp_path, monkeypatch, text, encoding, as_large):
    if as_large:
        monkeypatch.setattr("sapflow.datasets.text_files._LARGE", 0)
        monkeypatch.setattr("sapflow.datasets.table._MANY", 0)
    assert content(csv_file(tmp_path, text, encoding)) == EXPECTED


def test_every_format_gives_the_same(tmp_path):
    frame = pd.DataFrame({name: values for name, (_, values) in EXPECTED.items()})
    frame["AVAL"], frame["ADT"] = [1.5, None], [date(2020, 1, 2), None]
    frame.to_excel(tmp_path / "a.xlsx", index=False)
    frame.to_parquet(tmp_path / "a.parquet")
    frame.astype({"ADT": "datetime64[ns]", "AVAL": "float32", "TERM": "category"}).to_parquet(tmp_path / "b.parquet")
    for version in (5, 8):
        pyreadstat.write_xport(frame, tmp_path / f"v{version}.xpt", file_format_version=version)
    assert [content(path) for path in tmp_path.iterdir()] == [EXPECTED] * 5


def test_labels_and_times_of_parquet(tmp_path):
    field = pa.field("ADTM", pa.timestamp("ms"), metadata={"label": "When"})
    table = pa.table([pa.array([datetime(1959, 12, 31, 23, 59, 59)], field.type)], schema=pa.schema([field]))
    pq.write_table(table, tmp_path / "a.parquet")
    column = read_dataset(tmp_path / "a.parquet", DatasetOptions())[0].columns["ADTM"]
    assert (column.label, column.type, column.values.tolist()) == ("When", "datetime", [-1])


@pytest.mark.parametrize(
    ("value", "type", "expected"),
    [
        ("03/04/2020", "dmy", "2020-04-03"),
        ("03/04/2020", "mdy", "2020-03-04"),
        ("9000", "excel_date", "1924-08-21"),
        ("9000", "sas_date", "1984-08-22"),
    ],
)
def test_an_ambiguous_date_is_refused_until_its_type_is_given(tmp_path, value, type, expected):
    adsl = f"USUBJID,TRTSDT\n1,{value}"
    (finding,) = Derived(tmp_path, "variables: {D: {kind: study_day, of: TRTSDT}}", True, adsl=adsl).findings
    assert all(part in str(finding) for part in ("adsl.csv row 2", "TRTSDT", type, "'types'"))
    assert content(tmp_path / "adsl.csv", types={"TRTSDT": type})["TRTSDT"] == ("date", [expected])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("USUBJID,A\n1,2,3", "row 2: this row has 3 cells"),
        ("USUBJID,A,B\n1,2,3\n1,2", "row 3: this row has 2 cells"),
        ('USUBJID,A\n1,"2\n2,3', "row 2: not valid CSV"),
        ("USUBJID,A,a\n1,2,3", "two columns are named A"),
        ("USUBJID;DOSE\n1;480\n2;1.200", "row 3: DOSE: '1.200' may have .* 'decimal'"),
        ("USUBJID,AGE\n1,60\nTotal,60", "row 3: 'Total' looks like a row of totals"),
        ("", "the file is empty"),
    ],
)
def test_a_damaged_csv_is_refused(tmp_path, text, expected):
    with pytest.raises(InputError, match=expected):
        content(csv_file(tmp_path, text))


@pytest.mark.parametrize("suffix", ["xpt", "sas7bdat", "xlsx", "parquet"])
def test_a_file_that_is_not_of_its_format_is_refused(tmp_path, suffix):
    (tmp_path / f"a.{suffix}").write_text(CLEAN)
    with pytest.raises(InputError, match=f"a.{suffix}: "):
        content(tmp_path / f"a.{suffix}")


def test_a_workbook_with_several_sheets_needs_one_chosen(tmp_path):
    book = openpyxl.Workbook()
    for name in ("one", "two"):
        sheet = book.create_sheet(name)
        sheet.append(["USUBJID"])
        sheet.append([name])
    book.create_sheet("notes").append(["Read me"])
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="holds the sheets one, two\\."):
        content(tmp_path / "a.xlsx")
    assert content(tmp_path / "a.xlsx", member="TWO") == {"USUBJID": ("text", ["two"])}


def test_a_dataset_is_found_in_any_case_but_not_twice(tmp_path):
    (tmp_path / "ADSL.CSV").touch()
    assert find_file(tmp_path, "adsl").name == "ADSL.CSV"
    (tmp_path / "adsl.xpt").touch()
    with pytest.raises(InputError, match=r"could be ADSL\.CSV and adsl\.xpt"):
        find_file(tmp_path, "adsl")


def test_a_sponsors_names_are_mapped(tmp_path):
    spec = "datasets: {adsl: {file: demog, columns: {USUBJID: Patient, ARM: treatment}}}"
    assert Derived(tmp_path, spec, demog="PATIENT,Treatment\n7,A").values("adsl", "ARM") == ["A"]


def doubts(path, **options):
    return "\n".join(finding.message for finding in read_dataset(path, DatasetOptions(**options))[1])


def test_a_mapped_column_is_read_as_if_it_had_the_specs_name(tmp_path):
    theirs = "Patient,Test,Safety,Start,Death,Result"
    rows = "\n1,psa,y,2020-01-02T09:30,.,1.10\n2,PSA,Y,2020-01-03,,2"
    ours = ["USUBJID", "PARAMCD", "SAFFL", "ASTDT", "DTHDT", "AVALC"]
    found = content(csv_file(tmp_path, theirs + rows), columns=dict(zip(ours, theirs.split(","), strict=True)))
    assert [found[name] for name in ours[1:]] == [
        ("text", ["PSA", "PSA"]),
        ("text", ["Y", "Y"]),
        ("date", ["2020-01-02", "2020-01-03"]),
        ("date", ["", ""]),
        ("text", ["1.10", "2"]),
    ]


def test_a_type_may_be_given_under_the_files_name(tmp_path):
    path = csv_file(tmp_path, "USUBJID,Scan\n1,03/04/2020")
    assert content(path, columns={"ADT": "Scan"}, types={"scan": "dmy"})["ADT"] == ("date", ["2020-04-03"])


def test_a_frame_that_pandas_saved(tmp_path):
    frame = pd.DataFrame({"Scan": pd.to_datetime(["2020-01-02"] * 3)}, index=[7, 2, 3])
    frame.to_parquet(tmp_path / "a.parquet")
    found = content(tmp_path / "a.parquet", columns={"ADT": "Scan"})
    assert (list(found), found["ADT"]) == (["SCAN", "ADT"], ("date", ["2020-01-02"] * 3))


@pytest.mark.parametrize("title", ["", "Export\n\n", "Export;\n"])
def test_a_header_of_unknown_names_is_found_above_decimal_commas(tmp_path, title):
    path = csv_file(tmp_path, f"{title}Low;High\n1,5;2,5\n3,5;4,5\n")
    assert content(path) == {"LOW": ("number", ["1.5", "3.5"]), "HIGH": ("number", ["2.5", "4.5"])}
    assert ("was taken as the header" in doubts(path)) == bool(title)


@pytest.mark.parametrize(("second", "subjects"), [("Screening no.,Age", ["1", "2"]), ("ABC,50", ["ABC", "1", "2"])])
def test_a_row_of_labels_is_no_subject(tmp_path, second, subjects):
    path = csv_file(tmp_path, f"USUBJID,AGE\n{second}\n1,60\n2,70")
    assert content(path)["USUBJID"][1] == subjects
    assert ("row 2 was read as labels" in doubts(path)) == (len(subjects) == 2)


@pytest.mark.parametrize(("value", "warns"), [("70 kg", True), ('"70,5"', True), ("<0.1", False), ("007", False)])
def test_a_cell_that_makes_numbers_text_is_named(tmp_path, value, warns):
    path = csv_file(tmp_path, f"USUBJID,WEIGHT\n1,60\n2,61\n3,{value}\n4,62")
    assert ("in row 4" in doubts(path)) == warns
    assert not doubts(path, types={"WEIGHT": "text"})


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("{columns: {Patient: USUBJID}}", "the spec's name comes first, as in USUBJID: Patient"),
        ("{file: ../adae}", "must lie within the data folder"),
        ("{columns: {USUBJID: Patient}, types: {DAY: dmy}}", "give sas_date or excel_date"),
        ("{columns: {USUBJID: Patient}, types: {END: mdy}}", "is not a date in the order mdy"),
        ("{columns: {USUBJID: Patient}}", "as by leading zeros"),
    ],
)
def test_a_mistake_in_mapping_has_its_remedy(tmp_path, entry, cause):
    files = {"adsl": "USUBJID\n01\n02", "adae": "Patient,DAY,END\n1,21916,18/09/2021\n2,,"}
    with pytest.raises(InputError, match=cause):
        Derived(tmp_path, f"datasets: {{adsl: , adae: {entry}}}", **files)


def test_every_fault_of_the_data_is_reported_with_its_row(tmp_path):
    spec = "datasets: {adsl: adsl, adex: {keys: [USUBJID, ASTDT]}, adae: adae}"
    adsl = "USUBJID,TRTSDT,DTHDT\n1,2020-01-05,2020-01-04\n2,,\n2,,"
    adex = "USUBJID,ASTDT,AENDT\n1,2020-01-05,2020-01-04\n1,2020-01-05,\n9,,\n,2020-01-01,"
    findings = Derived(tmp_path, spec, True, adsl=adsl, adex=adex, adae="SUBJID\n1").findings
    assert {(f.severity, f.check, f.where.rpartition("ad")[2]) for f in findings} == {
        ("error", "date_order", "sl.csv row 2"),
        ("error", "duplicate_key", "sl.csv row 4"),
        ("error", "date_order", "ex.csv row 2"),
        ("error", "duplicate_key", "ex.csv row 3"),
        ("error", "unknown_subject", "ex.csv row 4"),
        ("error", "blank_subject", "ex.csv row 5"),
        ("error", "missing_column", "ae.csv"),
    }


@pytest.mark.parametrize(
    ("cell", "value", "cause"),
    [("XFD1048576", 1, "row 1,048,576 and column 16,384"), ("B2", "=1+1", "formula in cell B2 has never been")],
)
def test_a_workbook_that_would_explode_or_mislead_is_refused(tmp_path, cell, value, cause):
    book = openpyxl.Workbook()
    book.active.append(["USUBJID", "AGE"])
    book.active[cell] = value
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=cause):
        content(tmp_path / "a.xlsx")


def test_a_workbook_that_expands_too_far_is_refused(tmp_path, monkeypatch):
    pd.DataFrame({"USUBJID": range(5000)}).to_excel(tmp_path / "a.xlsx", index=False)
    monkeypatch.setattr("sapflow.datasets.workbooks.MAX_EXPANDED_BYTES", 100_000)
    with pytest.raises(InputError, match="expands to over 100,000 bytes"):
        content(tmp_path / "a.xlsx")


def test_an_error_in_a_cell_is_a_finding(tmp_path):
    book = openpyxl.Workbook()
    for row in (["USUBJID", "BMI"], ["1", "#DIV/0!"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    (finding,) = read_dataset(tmp_path / "a.xlsx", DatasetOptions())[1]
    assert "#DIV/0!" in finding.message


def test_a_column_is_unpacked_only_when_it_is_used(tmp_path, monkeypatch):
    pd.DataFrame({"USUBJID": ["1", "2"], "USED": [1.5, 2.5], "IDLE": ["a", "b"]}).to_parquet(tmp_path / "a.parquet")
    asked, read = [], pq.ParquetFile.read
    monkeypatch.setattr(pq.ParquetFile, "read", lambda file, names: asked.extend(names) or read(file, names))
    last = read_dataset(tmp_path / "a.parquet", DatasetOptions())[0].take(np.array([1]))
    assert (len(last), last.columns["USED"].values.tolist(), last.columns["USED"].texts()[0]) == (1, [2.5], "2.5")
    assert asked == ["USED"]


def test_a_long_integer_stays_exact(tmp_path):
    pd.DataFrame({"KIT": [2**53 + 1]}).to_parquet(tmp_path / "a.parquet")
    assert content(tmp_path / "a.parquet") == {"KIT": ("text", ["9007199254740993"])}


@pytest.mark.parametrize(
    ("text", "decimal", "expected"),
    [
        ("USUBJID;A;B\n1;1.200;0,5", None, ["1200", "0.5"]),
        ("USUBJID;A;B\n1;1.200;0.5", None, ["1.2", "0.5"]),
        ("USUBJID;A;B\n1;<0,1;1 234,5", None, ["<0.1", "1234.5"]),
        ("USUBJID\tA\tB\n1\t1.200\t1,200", "comma", ["1200", "1.2"]),
        ('USUBJID,A,B\n1,1.200,"1,200"', "point", ["1.2", "1200"]),
        ('USUBJID,A,B\n1,1.200,"1,200"', None, ["1.2", "1,200"]),
    ],
)
def test_decimal_marks_and_thousands(tmp_path, text, decimal, expected):
    found = content(csv_file(tmp_path, text), decimal=decimal)
    assert found["A"][1] + found["B"][1] == expected


def test_a_day_count_is_a_date_only_where_it_can_be_nothing_else(tmp_path):
    found = content(csv_file(tmp_path, "USUBJID,TRTSDT,DIAGDT,PSADT\n1,43832,30000,6"))
    assert [found[name][0] for name in ("TRTSDT", "DIAGDT", "PSADT")] == ["date", "number", "number"]
    assert content(csv_file(tmp_path, "USUBJID,BRTHDT\n1,21916"))["BRTHDT"][0] == "number"


@given(st.lists(st.sampled_from(["1", "a", " ", ",", ",", "\n", "\r\n", "\r", "é", "\ufeff", "NA"]), max_size=14))
def test_the_reader_of_large_files_agrees_with_the_careful_one(tmp_path_factory, pieces):
    path = csv_file(tmp_path_factory.getbasetemp(), "USUBJID,A\n" + "".join(pieces))

    def outcome():
        try:
            return content(path), read_dataset(path, DatasetOptions())[0].rows.tolist()
        except InputError as error:
            return str(error)

    careful = outcome()
    with patch("sapflow.datasets.text_files._LARGE", 0):
        assert outcome() == careful
