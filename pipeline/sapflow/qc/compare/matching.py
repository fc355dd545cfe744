"""Find the keys of two datasets, and pair their rows."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sapflow.datasets.table import Column, Indices, group_codes, missing_letters
from sapflow.qc.compare.variables import RESULT_KEYS, Values, Variable, loosely

IDENTIFIERS = ("USUBJID", "SUBJID")
_STRUCTURE = (
    r".*TESTCD|PARAM|PARCAT\d|BASETYPE",
    "AVISITN?",
    "VISIT(NUM)?",
    "ATPTN?|..TPT(NUM)?|DTYPE",
    "(?!SRC).{1,3}SEQ",
)
_USUAL_KEYS = (*_STRUCTURE, "..(LNKID|EVAL|EVALID)", "..(DECOD|TERM|TRT)", "ADTM?|ASTDTM?|..(ST)?DTC")
"""In the order in which they are tried."""


_Quantifier = Callable[[Iterable[object]], bool]


class Pairing(NamedTuple):
    """Row positions. `base[i]` is paired with `other[i]`."""

    base: Indices
    other: Indices
    only_base: Indices
    only_other: Indices


class Matcher:
    """Works on codes: an integer for each row of BASE and then of OTHER, equal where the values are."""

    def __init__(self, variables: dict[str, Variable], base_rows: int, other_rows: int) -> None:
        self.variables, self.split, self.rows = variables, base_rows, base_rows + other_rows
        self._known: dict[tuple[str, ...], Indices] = {(): np.zeros(self.rows, dtype=np.intp)}

    def codes(self, keys: Sequence[str]) -> Indices:
        names = tuple(keys)
        if names not in self._known:
            last = self.variables[names[-1]]
            self._known[names] = _combined([self.codes(names[:-1]), _codes(last.base, last.other)])
        return self._known[names]

    def counts(self, keys: Sequence[str]) -> tuple[Indices, Indices]:
        """How many rows of each side have each code."""
        codes = self.codes(keys)
        size = int(codes.max(initial=-1)) + 1
        return np.bincount(codes[: self.split], minlength=size), np.bincount(codes[self.split :], minlength=size)

    def infer_keys(self) -> tuple[list[str], bool]:
        """The keys, and whether they should be unique, as they are on at least one side."""
        names = list(self.variables)
        if {"STATISTIC", "STAT_NAME"} & set(names):
            keys = [name for name in names if RESULT_KEYS.fullmatch(name)]
        else:
            keys = [name for name in IDENTIFIERS if name in names][:1] + ["PARAMCD"] * ("PARAMCD" in names)
        usual = [name for pattern in _USUAL_KEYS for name in names if re.fullmatch(pattern, name)]
        rest = [name for name in names if name not in usual and self._may_be_key(name)]
        if not keys and not usual and self.rows > 2:
            keys = [name for name in rest[:1] if self._unique([name], any)]
        for name in [*usual, *rest]:
            # Where one side is unique already, only a visit or the like explains the other's further rows.
            sides = any if re.fullmatch("|".join(_STRUCTURE), name) else all
            if name in keys or self._unique(keys, all if sides is any else any):
                continue
            if self._helps(keys, name, sides):
                keys.append(name)
            else:
                self._known.pop((*keys, name), None)
        return keys, bool(keys) and self._unique(keys, any)

    def pair(self, keys: Sequence[str]) -> Pairing:
        """By key; among duplicates, equal rows first; and last by keys that differ only in their spelling."""
        codes, counts = self.codes(keys), self.counts(keys)
        partner = np.full(self.rows, -1, dtype=np.intp)
        repeated = ((counts[0] > 1) | (counts[1] > 1))[codes]
        single = np.flatnonzero(~repeated)
        self._join(single, codes[single], partner)
        if repeated.any():
            rows = np.flatnonzero(repeated)
            content = [_codes(*self._at(variable, rows), sort=True) for variable in self.variables.values()]
            self._join(rows, _combined([codes[rows], *content]), partner)
            rows = rows[np.lexsort(content[::-1])] if content else rows
            rows = rows[partner[rows] < 0]
            self._join(rows, codes[rows], partner)
        left = np.flatnonzero(partner < 0)
        if keys and len(left) and left[0] < self.split <= left[-1]:
            spelled = [np.concatenate([loosely(v) for v in self._at(self.variables[key], left)]) for key in keys]
            self._join(left, group_codes([Column(texts, "text") for texts in spelled]), partner)
        ours, theirs = partner[: self.split], partner[self.split :]
        paired = np.flatnonzero(ours >= 0)
        return Pairing(paired, ours[paired] - self.split, np.flatnonzero(ours < 0), np.flatnonzero(theirs < 0))

    def _at(self, variable: Variable, rows: Indices) -> tuple[Values, Values]:
        return variable.base.take(rows[rows < self.split]), variable.other.take(rows[rows >= self.split] - self.split)

    def _join(self, rows: Indices, codes: Indices, partner: Indices) -> None:
        """Pair the first row of each code on one side with the first on the other, and so on."""
        in_base = rows < self.split
        by_side = codes * 2 + in_base
        if len(rows) and np.bincount(by_side).max() > 1:
            codes = _combined([codes, pd.Series(by_side).groupby(by_side).cumcount().to_numpy()])
        holder = np.full(int(codes.max(initial=-1)) + 1, -1, dtype=np.intp)
        holder[codes[~in_base]] = rows[~in_base]
        ours, theirs = rows[in_base], holder[codes[in_base]]
        partner[ours], partner[theirs[theirs >= 0]] = theirs, ours[theirs >= 0]

    def _unique(self, keys: Sequence[str], sides: _Quantifier) -> bool:
        """A side with less than half the other's rows says little about the keys."""
        largest = max(self.split, self.rows - self.split)
        return sides(counts.max(initial=0) <= 1 for counts in self.counts(keys) if 2 * counts.sum() >= largest)

    def _helps(self, keys: list[str], name: str, sides: _Quantifier) -> bool:
        """Whether a further key tells rows apart, and the sides mostly agree on it."""
        before, after = self.counts(keys), self.counts([*keys, name])
        finer = sides(np.count_nonzero(new) > np.count_nonzero(old) for old, new in zip(before, after, strict=True))
        return finer and bool(2 * np.minimum(*after).sum() >= np.minimum(*before).sum())

    def _may_be_key(self, name: str) -> bool:
        column = self.variables[name].base.column
        if re.fullmatch(r"AVALC?|VALUE|TEXT|STAT|BASE|P?CHG|CNSR", name):
            return False
        return column.type != "number" or bool(
            np.all(np.isnan(column.values) | (np.floor(column.values) == column.values))
        )


def _codes(*sides: Values, sort: bool = False) -> Indices:
    values = np.concatenate([side.column.values for side in sides])
    parts: list[NDArray[Any]] = [pd.factorize(values, sort=sort)[0] + 1]
    if values.dtype != object and (letters := missing_letters(values)).any():
        parts.append(letters.astype(np.intp))
    if any(side.unread is not None for side in sides):
        unread = [np.full(len(s.column.values), "", dtype=object) if s.unread is None else s.unread for s in sides]
        parts.append(pd.factorize(np.concatenate(unread), sort=sort)[0])
    return _combined(parts, sort)


def _combined(parts: Iterable[Indices], sort: bool = False) -> Indices:
    codes, *rest = parts
    for part in rest:
        codes = pd.factorize(codes * (int(part.max(initial=0)) + 1) + part, sort=sort)[0]
    return codes
