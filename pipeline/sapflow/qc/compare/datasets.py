"""Compare two datasets, row by row and variable by variable."""

from collections.abc import Iterator, Sequence

import numpy as np

from sapflow.datasets.table import Column, Indices, Mask, missing_letters
from sapflow.qc.compare.classes import number_class, text_class
from sapflow.qc.compare.matching import IDENTIFIERS, Matcher, Pairing
from sapflow.qc.compare.model import ABSENT, Comparison, Difference, Rules, Topic, plural
from sapflow.qc.compare.patterns import subset_pattern, value_patterns
from sapflow.qc.compare.variables import Side, Values, Variable, format_of, shared_variables

NOISE = 1e-12
"""Numbers that differ by a smaller share of their size are equal, unless both are whole."""
NOISE_AT_ZERO = 1e-14
"""What is left of a subtraction that should give 0."""
NOISE_IN_SECONDS = 2e-6
_RULE = ("EVNTDESC", "CNSDTDSC", "REASON")
_SOURCE = ("SRCDOM", "SRCVAR", "SRCSEQ")
_SIDES = ("BASE", "OTHER")


def compare_datasets(base: Side, other: Side, rules: Rules) -> Comparison:
    """Keys that a side lacks are inferred instead."""
    variables = {variable.name: variable for variable in shared_variables(base, other)}
    notes = [
        *dict.fromkeys(base.doubts + other.doubts),
        *(variable.note for variable in variables.values() if variable.note),
    ]
    sizes = len(base.dataset), len(other.dataset)
    matcher = Matcher(variables, *sizes)
    lacking = [key for key in rules.keys if key not in variables]
    given = bool(rules.keys) and not lacking
    keys, unique = (list(rules.keys), True) if given else matcher.infer_keys()
    if lacking:
        notes.append(f"{', '.join(lacking)} is not on both sides, so the keys are inferred.")
    if not unique and max(sizes) > 1:
        notes.append(
            "No variables tell all rows apart, so rows are paired by their content. Name the keys with --keys."
        )
    pairing = matcher.pair(keys)
    rows = _Rows((base, other), variables, keys, pairing)

    of_subjects = bool(keys) and keys[0] in IDENTIFIERS  # then a record that is there twice is a duplicate too
    attributes = list(_attributes(base, other))
    if not rules.attributes:
        notes += [
            f"The {d.kind} of {d.column or 'the dataset'} differs: '{d.base}' and '{d.other}'." for d in attributes
        ]
    topics = [
        Topic.of("Datasets", list(_as_a_whole(sizes, keys, pairing))),
        Topic.of("Variables", list(_variables(base, other, variables))),
        Topic.of("Attributes", attributes if rules.attributes else []),
        *([rows.duplicates(matcher, keys if unique else list(variables))] if unique or of_subjects else []),
        rows.alone(0, pairing.only_base),
        rows.alone(1, pairing.only_other),
        *(rows.values(v, Rules() if v.name in keys else rules) for v in variables.values()),
    ]
    by = f" by {', '.join(keys)}{'' if given else ' (inferred)'}" if keys else ""
    extent = f"{plural(len(pairing.base), 'row')} and {plural(len(variables), 'variable')} compared{by}"
    return Comparison("dataset", extent, [topic for topic in topics if topic.count], notes)


def unequal(base: Values, other: Values, rules: Rules) -> Mask:
    ours, theirs, type = base.column.values, other.column.values, base.column.type
    differs: Mask = ours != theirs
    if type == "text":
        return differs
    suspects = slice(None) if differs.all() else np.flatnonzero(differs)
    a, b = ours[suspects], theirs[suspects]
    with np.errstate(all="ignore"):
        if type == "number":
            size = np.maximum(abs(a), abs(b))
            allowed = np.maximum(rules.tolerance, rules.relative_tolerance * size)
            noise = np.where((a == 0) | (b == 0), NOISE_AT_ZERO, NOISE * size)
            allowed += np.where((a == np.floor(a)) & (b == np.floor(b)), 0, noise)
            close = (abs(a - b) <= allowed) & np.isfinite(size)
        else:
            close = abs(a - b) <= NOISE_IN_SECONDS
    differs[suspects] = ~(close | (np.isnan(a) & np.isnan(b) & (missing_letters(a) == missing_letters(b))))
    if base.unread is not None or other.unread is not None:
        differs |= ("" if base.unread is None else base.unread) != ("" if other.unread is None else other.unread)
    return differs


def _as_a_whole(sizes: tuple[int, int], keys: Sequence[str], pairing: Pairing) -> Iterator[Difference]:
    counts = plural(sizes[0], "row"), plural(sizes[1], "row")
    if not all(sizes):
        yield Difference("empty", "", "", *counts, "An empty dataset confirms nothing.")
    elif not len(pairing.base):
        yield Difference("keys", "", ", ".join(keys), *counts, "The two sides have no key in common.")


def _variables(base: Side, other: Side, shared: dict[str, Variable]) -> Iterator[Difference]:
    for name in base.dataset.columns | other.dataset.columns:
        if name not in shared:
            ours, theirs = ("present" if name in side.dataset.columns else ABSENT for side in (base, other))
            yield Difference("variable", "", name, ours, theirs)
        elif clash := shared[name].clash:
            yield Difference("type", "", name, *clash)


def _attributes(base: Side, other: Side) -> Iterator[Difference]:
    """A side has an attribute if any of its variables does."""
    labels = base.dataset.label, other.dataset.label
    if all(labels) and labels[0] != labels[1]:
        yield Difference("label", "", "", *labels)
    readers = {
        "label": lambda column: column.label.strip(),
        "length": lambda column: str(column.length or ""),
        "SAS format": format_of,
    }
    for kind, read in readers.items():
        ours, theirs = ({name: read(c) for name, c in side.dataset.columns.items()} for side in (base, other))
        if any(ours.values()) and any(theirs.values()):
            for name, text in ours.items():
                if text != theirs.get(name, text) and (kind != "length" or (text and theirs[name])):
                    yield Difference(kind, "", name, text or ABSENT, theirs[name] or ABSENT)


class _Rows:
    """The topics that are about rows. A side is 0 for BASE and 1 for OTHER."""

    def __init__(self, sides: tuple[Side, Side], shared: dict[str, Variable], keys: list[str], pairing: Pairing):
        self.keys, self.pairing = keys, pairing
        self.datasets = [side.dataset for side in sides]
        self.values_of = [{name: Values(c) for name, c in dataset.columns.items()} for dataset in self.datasets]
        for name, variable in shared.items():
            self.values_of[0][name], self.values_of[1][name] = variable.base, variable.other

    def key(self, side: int, row: int) -> str:
        named = [(key, self.values_of[side][key].text(row)) for key in self.keys]
        return ", ".join(f"{key}={text}" for key, text in named if text) or self._place(side, row)

    def duplicates(self, matcher: Matcher, keys: list[str]) -> Topic:
        counts, codes = matcher.counts(keys), matcher.codes(keys)
        repeated = np.flatnonzero((counts[0] > 1) | (counts[1] > 1))
        example = np.empty(len(counts[0]), dtype=np.intp)
        example[codes] = np.arange(len(codes))

        def describe(code: int) -> Difference:
            side = int(example[code] >= matcher.split)
            key = self.key(side, int(example[code]) - side * matcher.split)
            return Difference("duplicate", key, "", plural(counts[0][code], "row"), plural(counts[1][code], "row"))

        return Topic("Duplicate keys", len(repeated), map(describe, repeated.tolist()))

    def alone(self, side: int, rows: Indices) -> Topic:
        def describe(row: int) -> Difference:
            named = sorted((name, values.text(row)) for name, values in self.values_of[side].items())
            content = ", ".join(f"{name}={text}" for name, text in named if text and name not in self.keys) or "present"
            traces = ("", self._trace(side, row)) if side else (self._trace(side, row), "")
            texts = (ABSENT, content) if side else (content, ABSENT)
            return Difference("row", self.key(side, row), "", *texts, _attributed(*traces))

        patterns = subset_pattern(self._columns(side), rows, np.arange(len(self.datasets[side])))
        return Topic(f"Rows only in {_SIDES[side]}", len(rows), map(describe, rows.tolist()), patterns)

    def values(self, variable: Variable, rules: Rules) -> Topic:
        name, base, other = variable.name, variable.base, variable.other
        all_paired = not len(self.pairing.only_base)  # then they are in BASE's order
        paired = base if all_paired else base.take(self.pairing.base), other.take(self.pairing.other)
        differs = unequal(*paired, rules)
        found = np.flatnonzero(differs)
        patterns = []
        if len(found):
            everywhere = len(found) == len(differs) or bool((differs | paired[0].column.missing).all())
            differing = [values if len(found) == len(differs) else values.take(found) for values in paired]
            patterns = value_patterns(name, differing[0], differing[1], everywhere)
        if len(found) and not everywhere:
            patterns += self._subset(0, name, found) or [f"{text} in OTHER" for text in self._subset(1, name, found)]

        def describe(pair: np.intp) -> Difference:
            i, j = int(self.pairing.base[pair]), int(self.pairing.other[pair])
            note = _attributed(self._trace(0, i), self._trace(1, j))
            return Difference(_class(base, i, other, j), self.key(0, i), name, base.shown(i), other.shown(j), note)

        return Topic(name, len(found), map(describe, found), patterns)

    def _subset(self, side: int, name: str, pairs: Indices) -> list[str]:
        """What, on one side, singles out the pairs of rows in which a variable differs."""
        rows = self.pairing.other if side else self.pairing.base
        return subset_pattern({n: c for n, c in self._columns(side).items() if n != name}, rows[pairs], rows)

    def _columns(self, side: int) -> dict[str, Column]:
        return {name: values.column for name, values in self.values_of[side].items()}

    def _place(self, side: int, row: int) -> str:
        rows = self.datasets[side].rows
        return f"row {rows[row] if len(rows) else row + 1}"

    def _trace(self, side: int, row: int) -> str:
        """The rule and the source record that a derived record names."""
        values = self.values_of[side]
        if values.keys().isdisjoint(_RULE + _SOURCE):
            return ""
        rule, source = ([values[n].text(row) if n in values else "" for n in names] for names in (_RULE, _SOURCE))
        parts = ["; ".join(dict.fromkeys(filter(None, rule)))]
        if source[0]:
            parts.append(f"from {'.'.join(filter(None, source[:2]))}" + f", record {source[2]}" * bool(source[2]))
        return ", ".join(filter(None, parts))


def _attributed(base: str, other: str) -> str:
    named = [("Both", base)] if base == other else zip(_SIDES, (base, other), strict=True)
    return " ".join(f"{side}: {trace}." for side, trace in named if trace)


def _class(base: Values, i: int, other: Values, j: int) -> str:
    unread = (base.unread is not None and base.unread[i]) or (other.unread is not None and other.unread[j])
    if unread or base.column.type == "text":
        return text_class(base.text(i), other.text(j))
    kind = number_class(base.column.values[i], other.column.values[j])
    return "value" if kind == "rounding" and base.column.type != "number" else kind
