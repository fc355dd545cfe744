"""Compare two printed tables by what they show."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple

from sapflow.qc.compare.alignment import Pairs, align, in_sequence, squeezed
from sapflow.qc.compare.classes import text_class, within_tolerance
from sapflow.qc.compare.model import ABSENT, MISSING, Comparison, Difference, Rules, Topic, plural
from sapflow.qc.compare.printed import Printed, PrintedColumn, PrintedRow

_MOVES_NAMED = 5


class _Match(NamedTuple):
    """Columns that show the same results. One side may divide them, into n and % for example."""

    base: list[int]
    other: list[int]
    name: str
    headings: tuple[str, str]


def compare_tables(base: Printed, other: Printed, rules: Rules) -> Comparison:
    matches = _match_columns(base.columns, other.columns)
    ours, theirs = _regrouped(base, [m.base for m in matches]), _regrouped(other, [m.other for m in matches])
    pairs = align(ours, theirs)
    names = _row_names(ours), _row_names(theirs)
    cells = [
        difference
        for i, j in pairs
        for difference in _cell_differences(names[0][i], ours[i], theirs[j], matches, rules)
    ]
    framed = not (base.bare or other.bare)
    topics = [
        Topic.of("Tables", list(_as_a_whole(base, other))),
        Topic.of("Titles", list(_line_differences("title", base.titles, other.titles)) if framed else []),
        Topic.of("Columns", list(dict.fromkeys(_column_differences(base, other, matches)))),
        Topic.of("Rows", list(_row_differences((base.rows, other.rows), names, pairs))),
        Topic("Cells", len(cells), cells, _patterns(cells, len(matches))),
        Topic.of("Footnotes", list(_line_differences("footnote", base.footnotes, other.footnotes)) if framed else []),
    ]
    notes = [] if framed else ["One side holds only cells, so titles and footnotes are not compared."]
    if not all(column.named for column in (*base.columns, *other.columns)):
        notes.append("Columns without a heading are paired from left to right, and their N is not compared.")
    extent = f"{plural(len(pairs), 'row')} and {plural(len(matches), 'column')} compared"
    return Comparison("table", extent, [topic for topic in topics if topic.count], notes)


def _as_a_whole(base: Printed, other: Printed) -> Iterator[Difference]:
    if not all(side.rows or side.titles or side.columns or side.pictures for side in (base, other)):
        counts = plural(len(base.rows), "row"), plural(len(other.rows), "row")
        yield Difference("empty", "", "", *counts, "An empty table confirms nothing.")
    for number, digests in enumerate(zip_longest(base.pictures, other.pictures, fillvalue=ABSENT), 1):
        if digests[0] != digests[1]:
            note = "The pictures are not the same bytes. Compare them by eye."
            yield Difference("figure", f"Picture {number}", "", digests[0], digests[1], note)


def _line_differences(kind: str, base: list[str], other: list[str]) -> Iterator[Difference]:
    """Where a line is broken does not matter."""
    for action, i, i_end, j, j_end in SequenceMatcher(None, base, other, autojunk=False).get_opcodes():
        ours, theirs = base[i:i_end], other[j:j_end]
        if action != "equal" and " ".join(ours) != " ".join(theirs) and " ".join(base) != " ".join(other):
            pairs = zip(ours, theirs, strict=True) if len(ours) == len(theirs) else [(" ".join(ours), " ".join(theirs))]
            yield from (Difference(kind, "", "", a or ABSENT, b or ABSENT) for a, b in pairs)


def _match_columns(base: list[PrintedColumn], other: list[PrintedColumn]) -> list[_Match]:
    """By heading; then one column with all that its heading spans on the other side; then from left to right."""
    free = dict(enumerate(base)), dict(enumerate(other))
    found: list[tuple[list[int], list[int], str, str]] = []

    def take(ours: list[int], theirs: list[int], *headings: str) -> None:
        found.append((ours, theirs, headings[0], headings[1]))
        for side, positions in zip(free, (ours, theirs), strict=True):
            for position in positions:
                del side[position]

    def key(levels: Sequence[str]) -> str:
        return squeezed("".join(levels))

    for i, column in list(free[0].items()):
        same = [j for j, candidate in free[1].items() if key(candidate.levels) == key(column.levels)]
        if same:
            take([i], same[:1], " ".join(column.levels), " ".join(other[same[0]].levels))
    for side in (0, 1):
        for i, column in list(free[side].items()):
            under = [
                j for j, c in free[1 - side].items() if len(c.levels) > 1 and key(c.levels[:-1]) == key(column.levels)
            ]
            if under:
                take(*(([i], under) if side == 0 else (under, [i])), column.name, column.name)
    if len(free[0]) == len(free[1]) or not all(column.named for side in free for column in side.values()):
        for i, j in list(zip(*free, strict=False)):
            take([i], [j], " ".join(base[i].levels), " ".join(other[j].levels))
    seen: Counter[str] = Counter()
    matches = []
    for ours, theirs, heading, other_heading in sorted(found):
        name = heading if base[ours[0]].named else other_heading
        seen[name] += 1
        name = f"{name or 'Column'} #{seen[name]}" if seen[name] > 1 or not name else name
        matches.append(_Match(ours, theirs, name, (heading, other_heading)))
    return matches


def _column_differences(base: Printed, other: Printed, matches: list[_Match]) -> Iterator[Difference]:
    bare = base.bare or other.bare
    if base.stub != other.stub and not bare:
        yield Difference("heading", "", "Row labels", base.stub or MISSING, other.stub or MISSING)
    for match in matches:
        ours, theirs = base.columns[match.base[0]], other.columns[match.other[0]]
        headings = tuple(map(squeezed, match.headings)) if bare else match.headings
        if ours.named and theirs.named and headings[0] != headings[1]:
            kind = text_class(*match.headings)
            yield Difference(kind if kind in ("spacing", "format") else "heading", "", match.name, *match.headings)
        if ours.sizes != theirs.sizes and not any(s.bare and not c.sizes for s, c in ((base, ours), (other, theirs))):
            sizes = ", ".join(ours.sizes) or MISSING, ", ".join(theirs.sizes) or MISSING
            yield Difference("N", "", ours.sized or theirs.sized, *sizes)
    for side, printed in enumerate((base, other)):
        matched = {position for match in matches for position in (match.other if side else match.base)}
        for position, column in enumerate(printed.columns):
            if position not in matched:
                yield Difference("column", "", column.name, *((ABSENT, "present") if side else ("present", ABSENT)))
    in_other = sorted(matches, key=lambda match: match.other)
    if in_other != matches and not bare:
        orders = ", ".join(match.name for match in matches), ", ".join(match.name for match in in_other)
        yield Difference("order", "", "Columns", *orders)


def _regrouped(printed: Printed, groups: list[list[int]]) -> list[PrintedRow]:
    """The rows, with a cell for each pair of matched columns."""

    def joined(cells: dict[int, str]) -> dict[int, str]:
        texts = (" ".join(cells[i] for i in group if i in cells) for group in groups) if cells else ()
        return {position: text for position, text in enumerate(texts) if text}

    return [replace(row, cells=joined(row.cells), dittos=joined(row.dittos)) for row in printed.rows]


def _row_names(rows: list[PrintedRow]) -> list[str]:
    """Labels that repeat are told apart by the heading row above them, and then by number."""
    counts, names, heading = Counter(row.path for row in rows), [], ""
    seen: Counter[str] = Counter()
    for row in rows:
        heading = heading if row.cells else row.label
        path = (heading, *row.path) if counts[row.path] > 1 and len(row.path) == 1 and row.cells else row.path
        name = " > ".join(filter(None, path))
        seen[name] += 1
        names.append(f"{name} #{seen[name]}".strip() if seen[name] > 1 or not name else name)
    return names


def _row_differences(
    rows: tuple[list[PrintedRow], list[PrintedRow]], names: tuple[list[str], list[str]], pairs: Pairs
) -> Iterator[Difference]:
    for side in (0, 1):
        paired = {pair[side] for pair in pairs}
        for i, row in enumerate(rows[side]):
            if i not in paired:
                content = " | ".join(text for _, text in sorted(row.cells.items())) or "present"
                yield Difference("row", names[side][i], "", *((ABSENT, content) if side else (content, ABSENT)))
    before = None
    for i, j in pairs:
        ours, theirs = rows[0][i], rows[1][j]
        labels = ours.label, theirs.label
        parts = [(a, b) for a, b in zip_longest(*(label.split(" > ") for label in labels)) if a != b]
        # A label that several rows take over from the first of them is reported once.
        inherited = parts == before and (" > " in ours.label or not (ours.labelled or theirs.labelled))
        before = parts
        if parts and not inherited and " > ".join(ours.path) != " > ".join(theirs.path):
            kind = text_class(*labels)
            kind = kind if kind in ("spacing", "format") else "label"
            yield Difference(kind, names[0][i], "Row labels", labels[0] or MISSING, labels[1] or MISSING)
    if moved := sorted(set(pairs) - set(in_sequence(pairs))):
        places = (", ".join(str(pair[side] + 1) for pair in moved) for side in (0, 1))
        more = f" and {len(moved) - _MOVES_NAMED:,} more" * (len(moved) > _MOVES_NAMED)
        note = f"Moved: {'; '.join(names[0][i] for i, _ in moved[:_MOVES_NAMED])}{more}."
        yield Difference("order", "Rows", "", f"at {next(places)}", f"at {next(places)}", note)


def _cell_differences(
    name: str, base: PrintedRow, other: PrintedRow, matches: list[_Match], rules: Rules
) -> Iterator[Difference]:
    for position, match in enumerate(matches):
        ours, theirs = base.cells.get(position, ""), other.cells.get(position, "")
        # A listing repeats its keys at the top of a page, which the other side may not start at this row.
        repeated = base.dittos.get(position, ours) == other.dittos.get(position, theirs)
        if ours == theirs or (repeated and base.labelled != other.labelled):
            continue
        if not within_tolerance(ours, theirs, rules):
            yield Difference(text_class(ours, theirs), name, match.name, ours or MISSING, theirs or MISSING)


def _patterns(cells: list[Difference], columns: int) -> list[str]:
    if len(cells) < 2:
        return []
    kinds, rows, places = ({getattr(cell, part) for cell in cells} for part in ("kind", "row", "column"))
    patterns = []
    if kinds <= {"spacing", "format"}:
        patterns.append("every number agrees; only the way in which they are written differs")
    elif kinds == {"rounding"}:
        patterns.append("every difference may come from rounding")
    if len(places) == 1 and columns > 1:
        patterns.append(f"only the column {cells[0].column}")
    if len(rows) == 1:
        patterns.append(f"only the row {cells[0].row}")
    swapped = Counter((cell.row, cell.base) for cell in cells) == Counter((cell.row, cell.other) for cell in cells)
    if len(places) == 2 and swapped:
        patterns.append(f"the values of {' and '.join(sorted(places))} are swapped")
    return patterns
