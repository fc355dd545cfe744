"""SAS's formats: public files with known content, and our XPT files as pyreadstat reads them."""

from datetime import date, datetime

import numpy as np
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from helpers import Derived, sapflow, write_study
from sapflow.datasets.read import read_file
from sapflow.datasets.source import Source
from sapflow.datasets.table import Column, Dataset, missing_letters, special_missing
from sapflow.datasets.xpt_layout import from_ibm, to_ibm
from sapflow.datasets.xpt_write import write_xpt
from sapflow.findings import InputError

CREATED = datetime(2024, 5, 6, 7, 8, 9)


@pytest.fixture
def read(shared):
    def read(name, **options):
        return read_file(Source(shared / "data" / "formats" / name.rpartition(".")[2] / name, **options))

    return read


def texts(dataset):
    return [column.texts().tolist() for column in dataset.columns.values()]


@pytest.mark.parametrize("name", ["sample_utf8.sas7bdat", "sample_rdc.sas7bdat", "sample_v5.xpt"])
def test_the_sample_in_each_form(read, name):
    columns = texts(read(name))
    assert [column[0] for column in columns] == [
        "a",
        "1.1",
        "2018-05-06",
        "2018-05-06T10:10:10",
        "1",
        "1",
        "10:10:10",
    ]
    assert columns[2][1:] == ["1880-05-06", "1960-01-01", "1583-01-01", ""]


@pytest.mark.parametrize(
    ("name", "options", "shape", "first"),
    [
        ("datetime_wlatin1.sas7bdat", {}, (4, 5), ["2015-02-02T14:42:12", *["2015-02-02"] * 3, "14:42:12"]),
        *(
            (f"wide_{kind}.sas7bdat", {}, (10, 100), ["0.636", "pear", "84", "1965-12-10"])
            for kind in ("plain", "rle", "rdc_bigendian")
        ),
        ("utf8_declared_latin1.sas7bdat", {"encoding": "utf-8"}, (10, 100), ["0.636", "高雄市"]),
        ("japanese_cp932.sas7bdat", {}, (56, 1), ["眠気"]),
        ("chinese_cp950.sas7bdat", {}, (1, 1), ["我愛你"]),
        ("chinese_column_name.sas7bdat", {}, (1, 1), ["123"]),
        ("latin1_text.sas7bdat", {}, (10000, 1), ["ÿ"]),
        ("deleted_rows.sas7bdat", {}, (36, 8), []),
        ("time_formats.sas7bdat", {}, (1, 7), ["10:10:10"] * 7),
        ("dates_v8.xpt", {}, (19, 9), ["1959-12-30T23:59:59"]),
        ("v8xport.xpt", {}, (5, 4), ["shirts", "cotton", "2256354", "83952175"]),
        ("no_observations.xpt", {}, (0, 1), []),
        ("multiple_datasets.xpt", {"member": "b"}, (1, 1), ["data-in-dataset-b"]),
        ("utf8.xpt", {}, (1, 1), ["ελληνικά"]),
        ("nonascii_value.xpt", {}, (1, 1), ["MICROS µµ"]),
    ],
)
def test_public_files(read, name, options, shape, first):
    dataset = read(name, **options)
    assert (len(dataset), len(dataset.columns)) == shape
    assert [column[0] for column in texts(dataset)[: len(first)]] == first


def test_formats_that_show_a_date_but_store_seconds(read):
    shown = [column[0] for column in texts(read("date_formats.sas7bdat"))]
    assert (shown.count("2017-03-14"), shown.count("2017-03-14T15:36:56")) == (49, 18)


def test_special_missing_values_keep_their_letter_and_zero_is_zero(read):
    values = np.concatenate([column.values for column in read("special_missing.sas7bdat").columns.values()])
    assert bytes(missing_letters(values)) == b"ABCXYZ_\0\0"
    (column,) = read("numeric_variations.xpt").columns.values()
    assert bytes(missing_letters(column.values[:28])) == b"\0_ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    assert (len(column.values), column.missing.sum(), column.values[28:31].tolist()) == (
        202,
        28,
        [-10, 0, 10],
    )


def test_the_first_and_last_dates_of_sas(read):
    (dates,) = (c for c in read("datetime_variations.xpt").columns.values() if c.type == "date")
    assert dates.texts()[[29, 33, 34]].tolist() == ["1960-01-01", "1582-01-01", "9999-12-31"]


@pytest.mark.parametrize(("name", "cause"), [("cport.xpt", "PROC CIMPORT"), ("multiple_datasets.xpt", "members A, B")])
def test_refusals(read, name, cause):
    with pytest.raises(InputError, match=cause):
        read(name)


@pytest.mark.parametrize("name", ["adsl", "adae", "adtte", "sdtm/ae"])
def test_the_pilots_files_read_as_in_pyreadstat(shared, name):
    path = shared / "data" / "pilot" / f"{name}.xpt"
    theirs, meta = pyreadstat.read_xport(path, disable_datetime_conversion=True)
    for variable, column in read_file(Source(path)).columns.items():
        np.testing.assert_array_equal(
            column.values, theirs[variable].str.strip() if column.type == "text" else theirs[variable]
        )
        assert column.label == meta.column_names_to_labels[variable]


def test_what_we_write_is_what_pyreadstat_reads(tmp_path):
    columns = {
        "T": Column.of(["µg", "", "x" * 200], "text", "é" * 20),
        "X": Column.of([0, -1 / 3, None], "number"),
        "ADT": Column.of([21916, None, -1], "date"),
        "ADTM": Column.of([86399, 0, 0], "datetime"),
        "M": Column(special_missing(np.array([65, 0, 95])), "number"),
    }
    write_xpt(tmp_path / "a.xpt", "adx", Dataset(columns, "A label"), CREATED)
    frame, meta = pyreadstat.read_xport(tmp_path / "a.xpt")
    assert frame["T"].tolist() == ["µg", "", "x" * 200]
    assert (frame["X"].tolist()[:2], frame["X"].isna().sum(), frame["M"].isna().all()) == (
        [0, -1 / 3],
        1,
        True,
    )
    assert (frame["ADT"][0], frame["ADT"][2], frame["ADTM"][0]) == (
        date(2020, 1, 2),
        date(1959, 12, 31),
        datetime(1960, 1, 1, 23, 59, 59),
    )
    assert (meta.table_name, meta.file_label, meta.column_labels[0], meta.creation_time) == (
        "ADX",
        "A label",
        "é" * 20,
        CREATED,
    )
    assert bytes(missing_letters(read_file(Source(tmp_path / "a.xpt")).columns["M"].values)) == b"A\0_"


def test_ibm_floats_by_hand():
    assert [bytes(cells).hex() for cells in to_ibm(np.array([1, -118.625]))] == [
        "4110000000000000",
        "c276a00000000000",
    ]


@given(st.lists(st.floats(1e-70, 1e70) | st.floats(-1e70, -1e-70), min_size=1))
def test_ibm_floats_lose_nothing(values):
    assert from_ibm(to_ibm(np.array(values))).tolist() == values


@pytest.mark.parametrize(
    "columns",
    [
        {"T": Column.of(["é" * 101], "text")},
        {"T": Column.of([""], "text", "é" * 44)},
        {"NINECHARS": Column.of([1], "number")},
        {"X": Column.of([1e80], "number")},
    ],
)
def test_a_breached_limit_is_an_error_and_nothing_is_cut(tmp_path, columns):
    with pytest.raises(InputError):
        write_xpt(tmp_path / "a.xpt", "a", Dataset(columns), CREATED)
    assert not (tmp_path / "a.xpt").exists()


def test_an_input_column_that_xpt_cannot_hold_is_usable_but_not_copied(tmp_path):
    derived = Derived(tmp_path, "variables: {W: {kind: formula, value: BODY_WEIGHT}}", adsl="USUBJID,BODY_WEIGHT\n1,80")
    assert (derived.one("adsl"), derived.checks) == ({"USUBJID": "1", "W": 80}, ["xpt_limit"])


@pytest.mark.parametrize("lost", [1, 80, 1200])
def test_a_file_that_is_cut_short_is_refused(tmp_path, lost):
    write_xpt(tmp_path / "a.xpt", "a", Dataset({"T": Column.of(["x" * 190] * 3, "text")}), CREATED)
    (tmp_path / "a.xpt").write_bytes((tmp_path / "a.xpt").read_bytes()[:-lost])
    with pytest.raises(InputError, match=r"cut short|empty"):
        read_file(Source(tmp_path / "a.xpt"))


@pytest.mark.parametrize(("listed", "status"), [("[]", 2), ("[comment]", 0)])
def test_a_locked_run_loses_no_column_unasked(tmp_path, listed, status):
    spec = f"datasets: {{adsl: {{not_copied: {listed}}}}}\npopulations: {{all: {{}}}}\n"
    spec += "outputs: [{id: T, kind: summary_table, title: T, population: all, rows: [AGE]}]"
    path = write_study(tmp_path, spec, adsl=f"USUBJID,AGE,COMMENT\n1,60,{'é' * 101}")
    result = sapflow("run", path, "--lock", "--out", tmp_path / "run", "--formats", "rtf")
    assert (result.exit_code, "COMMENT holds 202 bytes" in result.output) == (status, bool(status))
