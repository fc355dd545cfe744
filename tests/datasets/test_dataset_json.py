import json

import pytest

from sapflow.datasets.read import read_file
from sapflow.datasets.source import Source
from sapflow.findings import InputError

COLUMNS = [
    {"name": "USUBJID", "label": "Subject", "dataType": "string", "length": 3},
    {"name": "DOSE", "label": "Dose", "dataType": "decimal", "targetDataType": "decimal"},
    {"name": "ADT", "label": "Date", "dataType": "date", "targetDataType": "integer", "displayFormat": "DATE9."},
    {"name": "AESTDTC", "label": "Start", "dataType": "date"},
    {"name": "SEEN", "label": "Seen", "dataType": "boolean"},
]
ROWS = [["001", "0.10", "1960-01-03", "2020-03", True], ["002", None, None, "", False]]


def read(folder, suffix=".json", rows=ROWS, **head):
    head = {"records": 2, "columns": COLUMNS, **head}
    lines = [head | {"rows": rows}] if suffix == ".json" else [head, *rows]
    (folder / f"a{suffix}").write_text("\r\n".join(map(json.dumps, lines)) + "\r\n", encoding="utf-8-sig")
    return read_file(Source(folder / f"a{suffix}"))


@pytest.mark.parametrize("suffix", [".json", ".ndjson"])
def test_types_labels_and_missing_values(tmp_path, suffix):
    columns = read(tmp_path, suffix).columns
    assert [(column.type, *column.texts()) for column in columns.values()] == [
        ("text", "001", "002"),
        ("number", "0.1", ""),
        ("date", "1960-01-03", ""),
        ("text", "2020-03", ""),
        ("number", "1", "0"),
    ]
    assert (columns["ADT"].values[0], columns["ADT"].format, columns["USUBJID"].length) == (2, "DATE9.", 3)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"records": 3}, "announces 3 records, but holds 2"),
        ({"columns": None}, "not Dataset-JSON 1.1"),
        ({"rows": [ROWS[0], ["002"]]}, "row 2: a row must be a list of 5"),
        ({"rows": [ROWS[0], [2, *ROWS[1][1:]]]}, "row 2: USUBJID is declared as string, but holds 2"),
        ({"rows": [ROWS[0], ["2", "", "2020-03", "", None]]}, "row 2: ADT must be a complete ISO 8601 date"),
        ({"records": "2"}, "'records' must be a whole number without quotes"),
    ],
)
def test_refusals(tmp_path, changes, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, **changes)


def test_japanese_terms(shared):
    dataset = read_file(Source(shared / "data" / "formats" / "dataset-json" / "ae_japanese.json"))
    assert (len(dataset), len(dataset.columns)) == (1191, 36)
    assert dataset.columns["AETERM"].values[0] == "アプリケーションサイトの紅斑"
