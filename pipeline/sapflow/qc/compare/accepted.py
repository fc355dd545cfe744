"""Differences that a reviewer has accepted. An acceptance lapses when either value changes."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

from sapflow.datasets.source import Source, Unreadable
from sapflow.datasets.workbooks import all_sheets
from sapflow.findings import Finding, InputError
from sapflow.qc.compare.model import Comparison, Difference, Item, Listed, Rules, plural
from sapflow.qc.compare.variables import UNTYPED, read_side
from sapflow.render.text import printable

COLUMNS = ("item", "class", "row", "column", "base", "other", "reason", "reviewer")
SHEET = "Differences"
MOST_LISTED = 1000
"""Of the open differences of one variable or sort. The rest are counted."""
LONGEST = 32_000
"""Characters of a value in a workbook's cell."""

Accepted = dict[str, list[Difference]]
"""By the item's name in lower case."""


def read_accepted(path: Path) -> Accepted:
    """A row with neither reason nor reviewer is a difference that is still open."""
    if path.suffix.lower() not in UNTYPED:
        raise InputError(Finding("accepted", "accepted differences are kept in a .csv or .xlsx file", str(path)))
    dataset = read_side(path, SHEET if has_differences_sheet(path) else None, header="REVIEWER").dataset
    if lacking := [name for name in COLUMNS if name.upper() not in dataset.columns]:
        remedy = "Start from a report that --report writes as .xlsx or .csv, and fill in reason and reviewer."
        raise InputError(Finding("accepted", f"there is no column {', '.join(lacking)}. {remedy}", str(path)))
    accepted: Accepted = defaultdict(list)
    errors = []
    records = zip(*(dataset.columns[name.upper()].values for name in COLUMNS), strict=True)
    for position, (item, kind, row, column, base, other, reason, reviewer) in enumerate(records):
        if reason and reviewer:
            accepted[item.casefold()].append(Difference(kind, row, column, base, other, "", reason, reviewer))
        elif reason or reviewer:
            message = f"the {'reviewer' if reason else 'reason'} is empty. An acceptance needs a reason and a reviewer."
            errors.append(Finding("accepted", message, dataset.locate(position)))
    if errors:
        raise InputError(*errors)
    return accepted


def judge(item: Item, comparison: Comparison, accepted: Accepted, rules: Rules) -> Item:
    """Divide an item's differences into the open, the accepted and the ignored."""
    entries = accepted.get(item.name.casefold(), [])
    exact = {_identity(entry): entry for entry in entries}
    by_place = {identity[:2]: entry for identity, entry in exact.items() if any(identity[:2])}
    unused = dict(exact)
    ignored: Counter[str] = Counter()
    for topic in comparison.topics:
        first: list[Difference] = []
        closed = 0
        for difference in topic.differences:
            identity = _identity(difference) if entries else ()
            if difference.kind in rules.ignore:
                ignored[difference.kind] += 1
            elif entry := exact.get(identity):
                item.accepted.append(difference._replace(reason=entry.reason, reviewer=entry.reviewer))
                unused.pop(identity, None)
            else:
                if entry := by_place.get(identity[:2]):
                    lapse = f"The acceptance by {entry.reviewer} has lapsed: it was for {entry.base} and {entry.other}."
                    difference = difference._replace(note=f"{lapse} {difference.note}".strip())
                    unused.pop(_identity(entry), None)
                first.append(difference)
                if len(first) == MOST_LISTED:
                    break
                continue
            closed += 1
        if first:
            item.open.append(Listed(topic.name, topic.count - closed, first, topic.patterns))
    item.extent, item.notes = comparison.extent, list(comparison.notes)
    item.notes += [f"Ignored: {plural(count, 'difference')} of the class {kind}." for kind, count in ignored.items()]
    if all(topic.total == len(topic.first) for topic in item.open):
        item.notes += [f"An acceptance fits no difference: {_place(entry)}." for entry in unused.values()]
    return item


def _identity(difference: Difference) -> tuple[str, ...]:
    """Its place and values, as a file gives them back."""
    row, column, base, other = _as_stored(difference[1:5])
    return row, column.casefold(), base, other


def _as_stored(texts: Iterable[str]) -> list[str]:
    return [unicodedata.normalize("NFC", printable(text)).strip() for text in texts]


def _place(difference: Difference) -> str:
    return ", ".join(filter(None, difference[1:5]))


def has_differences_sheet(path: Path) -> bool:
    try:
        return path.suffix.lower() == ".xlsx" and SHEET in all_sheets(Source(path))
    except (Unreadable, OSError):  # reading the file as a dataset says why
        return False
