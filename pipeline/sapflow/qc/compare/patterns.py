"""Say what a variable's differences have in common."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from sapflow.datasets.dates import EXCEL_EPOCH, UNIX_EPOCH
from sapflow.datasets.table import Column, Floats, Indices
from sapflow.qc.compare.model import plural
from sapflow.qc.compare.variables import Values

_FACTORS = {30.4375: "days in a month", 365.25: "days in a year", 7.0: "days in a week", 100.0: "percent"}
_EPOCHS = {-EXCEL_EPOCH: "Excel's and SAS's", UNIX_EPOCH: "R's and SAS's"}
_EXPLAINING = ("EVNTDESC", "CNSDTDSC", "REASON", "PARAMCD")
"""Preferred, where several variables single out the same rows."""
_MOST_RECODED = 4
_SAMPLE = 1000


def value_patterns(name: str, base: Values, other: Values, everywhere: bool) -> list[str]:
    """From the values of the rows that differ. `everywhere` says that no row with a value agrees."""
    ours, theirs = base.column, other.column
    if len(ours.values) < 2:
        return []
    every = f"every {name}" if everywhere else f"every {name} that differs"
    if base.unread is not None or other.unread is not None:
        for side, values in (("BASE", base), ("OTHER", other)):
            if values.unread is not None and (values.unread != "").all():
                return [f"{every} is, in {side}, text that is not plainly a {ours.type}"]
        return []
    for side, blank, filled in (("OTHER", theirs, ours), ("BASE", ours, theirs)):
        if blank.take(np.arange(2)).missing.all() and blank.missing.all() and not filled.missing.any():
            zero = " and 0 on the other side" * (filled.type == "number" and not filled.values.any())
            return [f"{every} is missing in {side}{zero}"]
    if ours.type == "text":
        return list(_text_patterns(every, base, other))
    if not (np.isfinite(ours.values).all() and np.isfinite(theirs.values).all()):
        return []
    with np.errstate(all="ignore"):
        return [f"{every} {pattern}" for pattern in _number_patterns(ours.type, ours.values, theirs.values)][:1]


def subset_pattern(columns: Mapping[str, Column], rows: Indices, among: Indices) -> list[str]:
    """The one value of a variable that singles out these rows, if there is one."""
    if not 2 <= len(rows) < len(among):
        return []
    found = []
    for name, column in columns.items():
        value = column.values[rows[0]]
        if value != "" and (column.values[rows[:20]] == value).all() and (column.values[rows] == value).all():
            alike = int((column.values[among] == value).sum())
            if alike < len(among) and 2 * len(rows) >= alike:
                found.append((alike, name not in _EXPLAINING, name, Values(column).text(rows[0])))
    if not found:
        return []
    alike, _, name, text = min(found)
    share = f"all {alike:,}" if alike == len(rows) else f"{len(rows):,} of {alike:,}"
    return [f"only rows where {name} is '{text}' ({share} such rows)"]


def _text_patterns(every: str, base: Values, other: Values) -> Iterator[str]:
    ours, theirs = base.column.values, other.column.values
    sample = list(zip(ours[:_SAMPLE], theirs[:_SAMPLE], strict=True))

    def always(test: "np.ufunc") -> bool:
        return all(test(a, b) for a, b in sample) and bool(test(ours, theirs).all())

    if always(np.frompyfunc(lambda a, b: a.casefold() == b.casefold(), 2, 1)):
        yield f"{every} differs only in letter case"
    elif always(np.frompyfunc(lambda a, b: a.lstrip("0") == b.lstrip("0"), 2, 1)):
        yield f"{every} differs only in leading zeros"
    elif len(set(sample)) <= min(_MOST_RECODED, len(sample) // 2):
        pairs = pd.DataFrame({"base": ours, "other": theirs}).drop_duplicates().index
        if len(pairs) <= _MOST_RECODED:
            yield "recoded: " + ", ".join(f"{base.shown(i)[:40]} to {other.shown(i)[:40]}" for i in pairs)
    else:
        for side, short, long in (("OTHER", theirs, ours), ("BASE", ours, theirs)):
            length = max(map(len, short[:_SAMPLE]))
            if all(whole[:length].rstrip() == cut for cut, whole in zip(short, long, strict=True)):
                yield f"{every} is cut to {length} characters in {side}"


def _number_patterns(type: str, ours: Floats, theirs: Floats) -> Iterator[str]:
    shift = float(theirs[0] - ours[0])
    if _constant(theirs - ours, 1e-9):
        if type == "number":
            yield f"is {abs(shift):.9g} {'higher' if shift > 0 else 'lower'} in OTHER"
        else:
            unit = "day" if type == "date" else "second"
            size = plural(int(abs(shift)), unit) if shift.is_integer() else f"{abs(shift):.6g} {unit}s"
            epochs = _EPOCHS.get(int(abs(shift))) if type == "date" else None
            why = f" (the gap between {epochs} day 0)" if epochs else ""
            yield f"is {size} {'later' if shift > 0 else 'earlier'} in OTHER{why}"
    if type != "number":
        return
    if np.isin(ours[:_SAMPLE], (0, 1)).all() and (ours + theirs == 1).all():
        yield "has 0 and 1 the other way round"
    for side, rounded, exact in (("OTHER", theirs, ours), ("BASE", ours, theirs)):
        for places in range(10):
            if _is_rounded(rounded[:_SAMPLE], exact[:_SAMPLE], places) and _is_rounded(rounded, exact, places):
                yield f"is rounded to {plural(places, 'decimal')} in {side}"
    ratio = theirs / ours
    if _constant(ratio, 1e-6):
        factor, way = (ratio[0], "OTHER is BASE times") if abs(ratio[0]) >= 1 else (1 / ratio[0], "BASE is OTHER times")
        meaning = "".join(f", {text}" for known, text in _FACTORS.items() if abs(factor / known - 1) < 1e-6)
        yield f"is off by a constant factor of {factor:.7g} ({way} that{meaning})"


def _constant(values: Floats, noise: float) -> bool:
    return bool(np.isfinite(values[0]) and values[0] and np.ptp(values) <= noise * abs(values[0]))


def _is_rounded(rounded: Floats, exact: Floats, places: int) -> bool:
    scaled = rounded * 10.0**places
    return bool((abs(scaled - np.round(scaled)) < 1e-6).all() and (abs(scaled - exact * 10.0**places) < 0.500001).all())
