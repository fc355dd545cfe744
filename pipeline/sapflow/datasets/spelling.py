"""Numbers and dates as other countries and spreadsheets spell them."""

import re
from collections.abc import Iterable, Mapping

import numpy as np

from sapflow.datasets.convert import MISSING_NUMBER
from sapflow.datasets.source import Source, Unreadable
from sapflow.datasets.table import Column, Indices, Texts, distinct, map_distinct

_GROUPED = r"[1-9]\d{{0,2}}(?:[{0} \u00a0\u202f']\d{{3}})+"
_WITH_MARK = {
    "comma": re.compile(rf"[<>= ]*[+-]?(?:{_GROUPED.format('.')}|\d*)(?:,\d+)?(?:[eE][+-]?\d+)?(?<=\d)"),
    "point": re.compile(rf"[<>= ]*[+-]?(?:{_GROUPED.format(',')}|\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?<=\d)"),
}
_BLANKS = dict.fromkeys(" \u00a0\u202f'")
_TO_PLAIN = {"comma": str.maketrans({".": None, ",": "."} | _BLANKS), "point": str.maketrans({",": None} | _BLANKS)}

SAS_1990, SAS_2050, EXCEL_1910, EXCEL_2060 = 10958, 32873, 3654, 58441
_MAY_BE_LONG_AGO = re.compile("BRTH|BIRTH|DOB|^MH")


def plain_numbers(cells: dict[str, Texts], rows: Indices, source: Source, semicolons: bool) -> dict[str, Texts]:
    """Columns of numbers with a decimal point and no thousands separator, however the file writes them.

    Without the dataset's `decimal`, only a file with semicolons may have decimal commas. Its numbers then have to
    show which mark it uses: 1.200 alone could be either.
    """
    if source.decimal is None and not semicolons:
        return cells
    values = {name: [v for v in distinct(texts) if v not in MISSING_NUMBER] for name, texts in cells.items()}
    fitting = {name: [mark for mark in _WITH_MARK if _all_fit(found, mark)] for name, found in values.items()}
    shown = {marks[0] for marks in fitting.values() if len(marks) == 1}
    respelled = {}
    for name, marks in fitting.items():
        if source.decimal:
            marks = [mark for mark in marks if mark == source.decimal]
        elif len(marks) == 2 and len(shown) == 1:
            marks = list(shown)
        elif len(marks) == 2 and (value := next((v for v in values[name] if "." in v or "," in v), None)):
            problem = f"{name}: '{value}' may have a decimal mark or a thousands separator"
            row = int(rows[np.argmax(cells[name] == value)])
            raise Unreadable(f"{problem}. Give the dataset's 'decimal' as point or comma.", row)
        if marks:
            respelled[name] = _translated(cells[name], _TO_PLAIN[marks[0]])
    return cells | respelled


def _all_fit(values: Iterable[str], mark: str) -> bool:
    return all(_WITH_MARK[mark].fullmatch(value) for value in values)


def _translated(texts: Texts, table: Mapping[int, str | None]) -> Texts:
    return map_distinct(texts, lambda text: text if text in MISSING_NUMBER else text.translate(table))


def day_counts(columns: Mapping[str, Column]) -> dict[str, str]:
    """The type, excel_date or sas_date, of each column of numbers that is named as a date and can be only one.

    The two counts are 60 years apart. A number is Excel's if SAS's day would be after 2050. It is SAS's if that
    day is in 1990 to 2050, unless the file has Excel's too or the date may lie before 1990, as a birth does.
    """
    types = {}
    for name, column in columns.items():
        if name.endswith("DT") and column.type == "number" and not column.format and not column.missing.all():
            lowest, highest = np.nanmin(column.values), np.nanmax(column.values)
            if lowest >= EXCEL_1910 and SAS_2050 < highest < EXCEL_2060:
                types[name] = "excel_date"
            elif lowest >= SAS_1990 and highest <= SAS_2050 and not _MAY_BE_LONG_AGO.search(name):
                types[name] = "sas_date"
    excel = {name: type for name, type in types.items() if type == "excel_date"}
    return excel or types
