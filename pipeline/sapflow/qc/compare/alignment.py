"""Pair the rows of two printed tables, so that one inserted row is one difference."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise

from sapflow.qc.compare.printed import PrintedRow

Pairs = list[tuple[int, int]]
Key = Callable[[PrintedRow], Hashable]
_LARGEST_SEARCH = 4_000_000
"""Pairs of rows between two that are surely paired."""


def squeezed(text: str) -> str:
    return "".join(text.split()).casefold()


def _path(row: PrintedRow) -> Hashable:
    return squeezed(">".join(row.path))


def _label(row: PrintedRow) -> Hashable:
    return squeezed(row.label)


def _cells(row: PrintedRow) -> Hashable:
    return tuple(squeezed(text) for _, text in sorted((row.dittos | row.cells).items()))


def _content(row: PrintedRow) -> Hashable:
    return _label(row), _cells(row)


def align(base: Sequence[PrintedRow], other: Sequence[PrintedRow]) -> Pairs:
    """First the rows that their headings and label single out. Then, between those, rows with the same content,
    the same label, or the same cells. Last, equal rows that have moved."""
    pairs = _unique(base, other, _path, [])
    pairs += _unique(base, other, lambda row: (_path(row), _cells(row)), pairs)
    for key in (_content, _label, _cells):
        pairs += list(_between(base, other, key, pairs))
    pairs += _unique(base, other, _content, pairs)
    return sorted(pairs)


def in_sequence(pairs: Pairs) -> Pairs:
    """The longest run of pairs that are in the same order on both sides."""
    pairs = sorted(pairs)
    ends: list[int] = []
    lengths = []
    for _, j in pairs:
        lengths.append(bisect_left(ends, j))
        ends[lengths[-1] : lengths[-1] + 1] = [j]
    run: Pairs = []
    for pair, length in zip(reversed(pairs), reversed(lengths), strict=True):
        if length == len(ends) - len(run) - 1:
            run.append(pair)
    return run[::-1]


def _unique(base: Sequence[PrintedRow], other: Sequence[PrintedRow], key: Key, done: Pairs) -> Pairs:
    places = []
    for side, rows in enumerate((base, other)):
        taken = {pair[side] for pair in done}
        keys = {i: key(row) for i, row in enumerate(rows) if i not in taken}
        counts = Counter(keys.values())
        places.append({value: i for i, value in keys.items() if counts[value] == 1})
    return [(i, places[1][value]) for value, i in places[0].items() if value in places[1]]


def _between(
    base: Sequence[PrintedRow], other: Sequence[PrintedRow], key: Key, done: Pairs
) -> Iterator[tuple[int, int]]:
    taken = {i for i, _ in done}, {j for _, j in done}
    for before, after in pairwise([(-1, -1), *in_sequence(done), (len(base), len(other))]):
        ours, theirs = ([i for i in range(before[s] + 1, after[s]) if i not in taken[s]] for s in (0, 1))
        if not (ours and theirs):
            continue
        keys = [key(base[i]) for i in ours], [key(other[j]) for j in theirs]
        if keys[0] == keys[1] or len(ours) * len(theirs) > _LARGEST_SEARCH:
            yield from ((i, j) for i, j, a, b in zip(ours, theirs, *keys, strict=False) if a == b)
        else:
            for i, j, size in SequenceMatcher(None, *keys, autojunk=False).get_matching_blocks():
                yield from zip(ours[i : i + size], theirs[j : j + size], strict=True)
