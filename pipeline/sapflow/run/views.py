"""The view of the data that a call asks for: a snapshot, a cutoff, blinding. It is taken before any derivation."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache
from typing import NamedTuple

from sapflow.datasets.cut import Counted
from sapflow.datasets.dates import date_text
from sapflow.derive.study import Study, entry
from sapflow.findings import Finding, InputError, unknown
from sapflow.run.blinding import WITHHELD, blinded_study
from sapflow.run.cutting import Cutter, Read, check_rules, cutoff_at_event
from sapflow.spec.load import Kinds
from sapflow.spec.models import Population, Spec
from sapflow.spec.snapshots import Look, Snapshot, read_day


@dataclass(frozen=True)
class View:
    """--snapshot, --cutoff and --blinded, as they were given."""

    snapshot: str | None = None
    cutoff: str | None = None
    blinded: bool = False

    @property
    def suffix(self) -> str:
        """What sets its default run folder apart."""
        parts = [self.snapshot, self.cutoff, "blinded" if self.blinded else None]
        return "".join("-" + "".join(c if c.isalnum() else "-" for c in part.lower()) for part in parts if part)


ALL_DATA = View()


class Viewed(NamedTuple):
    study: Study
    caption: str
    left_out: dict[str, str]
    counts: dict[str, list[Counted]]
    """The cut report of each dataset that has been read."""


def take_view(spec: Spec, kinds: Kinds, read: Read, view: View, findings: list[Finding]) -> Viewed:
    """The study as the view shows it. `findings` becomes its list of findings."""
    name, snapshot = None, Snapshot()
    if view.snapshot is not None:
        try:
            name, snapshot = entry(spec.snapshots, view.snapshot, "snapshot")
        except InputError as error:
            raise error.placed("--snapshot") from None
    cutter = _cutter(spec, kinds, read, snapshot, view.cutoff, findings)
    narrowed = _narrowed(spec, name, snapshot)
    study = (
        blinded_study(narrowed, kinds, cutter.read, findings) if view.blinded else Study(narrowed, kinds, cutter.read)
    )
    study.findings = findings
    study.look = Look(
        name,
        cutter.cutoff,
        spec.blinding.method if view.blinded and spec.blinding else None,
        cache(lambda other: take_view(spec, kinds, read, View(other, None, view.blinded), []).study),
    )
    left_out = {}
    if name is not None:
        wanted = _matching(spec, ["*"] if snapshot.outputs is None else snapshot.outputs) - _matching(
            spec, snapshot.omit
        )
        left_out = {output: f"Not part of the snapshot {name}" for output in spec.outputs if output not in wanted}
    if view.blinded and spec.blinding:
        left_out |= dict.fromkeys(sorted(_matching(spec, spec.blinding.omit)), WITHHELD)
    return Viewed(study, _caption(name, snapshot, cutter.cutoff), left_out, cutter.counts)


def check_views(spec: Spec) -> Iterator[Finding]:
    """Mistakes that would otherwise show only on the day of a snapshot."""
    snapshots = [snapshot for snapshot in spec.snapshots.values() if snapshot is not None]
    yield from check_rules(spec, any(s.cutoff or s.events or s.per_subject for s in snapshots))
    patterns = [pattern for snapshot in snapshots for pattern in [*(snapshot.outputs or []), *snapshot.omit]]
    for pattern in [*patterns, *(spec.blinding.omit if spec.blinding else [])]:
        if not _matching(spec, [pattern]):
            yield from unknown("output", pattern, spec.outputs).findings
    for events in (snapshot.events for snapshot in snapshots if snapshot.events):
        if events.endpoint.upper() not in map(str.upper, spec.endpoints):
            yield from unknown("endpoint", events.endpoint, spec.endpoints).findings


def _cutter(
    spec: Spec, kinds: Kinds, read: Read, snapshot: Snapshot, given: str | None, findings: list[Finding]
) -> Cutter:
    try:
        cutoff = read_day(given) if given is not None else read_day(snapshot.cutoff) if snapshot.cutoff else math.nan
    except ValueError as error:
        raise InputError(Finding("call", str(error), "--cutoff")) from None
    if problems := list(check_rules(spec, bool(given or snapshot.cutoff or snapshot.events or snapshot.per_subject))):
        raise InputError(*problems)

    def at(day: float, findings: list[Finding]) -> Cutter:
        cutter = Cutter(spec, read, day, findings=findings)
        if snapshot.per_subject is None:
            return cutter
        return cutter.per_subject(Study(spec, kinds, Cutter(spec, read, day).read), snapshot.per_subject)

    if snapshot.events and given is None:
        cutoff = cutoff_at_event(snapshot.events, lambda day: Study(spec, kinds, at(day, []).read))
    return at(cutoff, findings)


def _narrowed(spec: Spec, name: str | None, snapshot: Snapshot) -> Spec:
    """The spec, with every population inside the snapshot's subjects."""
    if snapshot.subjects is None:
        return spec
    outer, label = f"snapshot {name}", snapshot.subjects.label
    populations: dict[str, Population | None] = {outer: Population(label=label, where=snapshot.subjects.where)}
    for key, own in spec.populations.items():
        populations[key] = own and own.model_copy(
            update={"within": own.within or outer, "label": f"{own.label or key}, {label}"}
        )
    return replace(spec, populations=populations)


def _matching(spec: Spec, patterns: Sequence[str]) -> set[str]:
    return {output for output in spec.outputs if any(fnmatchcase(output, pattern) for pattern in patterns)}


def _caption(name: str | None, snapshot: Snapshot, cutoff: float) -> str:
    limits = [date_text(cutoff), f"each subject's {snapshot.per_subject.date}" if snapshot.per_subject else ""]
    parts = [f"Snapshot: {snapshot.label or name}"] if name else []
    if name or any(limits):
        parts.append(f"Data cutoff: {' or, if earlier, '.join(filter(None, limits)) or 'none'}")
    return "; ".join(parts)
