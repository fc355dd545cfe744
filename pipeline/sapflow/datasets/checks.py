"""What is checked in every input dataset before anything is derived from it."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from sapflow.datasets.table import Column, Dataset, Indices, Mask, group_codes
from sapflow.findings import Finding, Severity

IMPOSSIBLE_ORDERS = (
    ("TRTSDT", "TRTEDT"),
    ("TRTSDT", "DTHDT"),
    ("RANDDT", "DTHDT"),
    ("ASTDT", "AENDT"),
)
"""Pairs of ADaM dates of which the second cannot come before the first."""
DOUBTFUL_ORDERS = (
    ("RANDDT", "TRTSDT"),
    ("TRTEDT", "DTHDT"),
    ("TRTSDT", "LSTALVDT"),
    ("RANDDT", "LSTALVDT"),
    ("LSTALVDT", "DTHDT"),
)
"""Pairs that real studies do hold in the wrong order, and that the rules can work with."""


def finding(dataset: Dataset, position: int, check: str, message: str, severity: Severity) -> Finding:
    subject = dataset.columns["USUBJID"].values[position] if "USUBJID" in dataset.columns else ""
    return Finding(check, message, dataset.locate(position), subject, severity)


def blank_subjects(dataset: Dataset) -> Iterator[Finding]:
    for position in np.flatnonzero(dataset.columns["USUBJID"].missing).tolist():
        yield finding(dataset, position, "blank_subject", "USUBJID is blank", "error")


def unknown_subjects(dataset: Dataset, unknown: Mask, severity: Severity) -> Iterator[Finding]:
    positions = np.flatnonzero(unknown & ~dataset.columns["USUBJID"].missing)
    codes = pd.factorize(dataset.columns["USUBJID"].values[positions])[0]
    _, firsts, counts = np.unique(codes, return_index=True, return_counts=True)
    outcome = "Add the subject, or set checks > unknown_subject to warning." if severity == "error" else "Left out."
    if unknown.all() and len(firsts) > 1:
        outcome = f"No subject of this dataset is: do the identifiers differ in form, as by leading zeros? {outcome}"
    for first, count in zip(positions[firsts].tolist(), counts.tolist(), strict=True):
        message = f"is not in ADSL, but has {count} record{'s' * (count > 1)} here. {outcome}"
        yield finding(dataset, first, "unknown_subject", message, severity)


def repeats(columns: Sequence[Column]) -> Iterator[tuple[int, int]]:
    """Each record that repeats an earlier one's values in these columns, with that earlier one."""
    codes = group_codes(columns)
    first: Indices = np.unique(codes, return_index=True)[1][codes]
    for position in np.flatnonzero(first != np.arange(len(codes))).tolist():
        yield position, int(first[position])


def duplicate_keys(dataset: Dataset, keys: dict[str, Column]) -> Iterator[Finding]:
    texts = None
    for position, first in repeats(list(keys.values())):
        texts = texts or {name: column.texts() for name, column in keys.items()}
        shared = ", ".join(f"{name} = {values[position]}" for name, values in texts.items())
        message = f"has the same key as row {dataset.rows[first]} ({shared}). Remove or correct one of them."
        yield finding(dataset, position, "duplicate_key", message, "error")


def date_order(dataset: Dataset, dates: dict[str, Column], impossible: Severity) -> Iterator[Finding]:
    for earlier, later in (*IMPOSSIBLE_ORDERS, *DOUBTFUL_ORDERS):
        if earlier in dates and later in dates:
            severity = impossible if (earlier, later) in IMPOSSIBLE_ORDERS else "warning"
            wrong = np.flatnonzero(dates[later].values < dates[earlier].values)
            starts, ends = dates[earlier].take(wrong).texts(), dates[later].take(wrong).texts()
            for position, start, end in zip(wrong.tolist(), starts, ends, strict=True):
                message = f"{later} ({end}) is before {earlier} ({start}).{date_order_remedy(severity)}"
                yield finding(dataset, position, "date_order", message, severity)


def date_order_remedy(severity: Severity) -> str:
    return " Correct the dates, or set checks > date_order to warning." if severity == "error" else ""
