"""What the rule of each track says of each of its arms, from the responses so far."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from pydantic import Field

from sapflow.analyses import cells
from sapflow.analyses.designs.planning import check_labels, design_named, doubts_of, plain_table, words
from sapflow.analyses.designs.staged import BOUND_HEADINGS, StagedDesign, bound_cells
from sapflow.analyses.groups import Group, how_many
from sapflow.analyses.scope import GroupedOptions, Scope
from sapflow.datasets.table import Mask
from sapflow.derive.best_response import BestResponses
from sapflow.design.stage_monitoring import Outcome, StageResult, stages_reached
from sapflow.display import Cell, Row, Section
from sapflow.findings import InputError, collect, spec_error, where_of
from sapflow.spec.options import Count, Kind, Many, Name
from sapflow.spec.snapshots import withheld
from sapflow.spec.where import Expression

_DECISIONS = {
    "incomplete": "Stage not yet complete",
    "continue": "Continue",
    "futile": "Stop for futility",
    "efficacious": "Efficacious",
}
"""In the results table, each is coded by its position, from 0."""


class StageDecisions(GroupedOptions):
    """For each track and arm: continue, stop for futility, efficacious, or stage not yet complete. `columns` gives
    the arms. Further parts show each stage, and account for every subject."""

    designs: Many[Name] = Field(min_length=1)
    """Designs of kind multistage or simon, each with its track as `population`."""
    endpoint: Name
    """An endpoint of kind best_overall_response."""
    responses: Many[Literal["CR", "PR", "SD", "NON-CR/NON-PD"]] = Field(["CR", "PR"], min_length=1)
    """The best responses that count."""
    entered: Expression = Expression("TRTSDT")
    """The subject's date, time or number that orders entry. USUBJID breaks ties."""
    pending: Expression
    """A condition on subjects who may yet respond, such as those on treatment. Unless they have, their stage waits."""
    unevaluable: Literal["non_responder", "replaced"] = "non_responder"
    """Whether a subject who ends as not evaluable counts as a non-responder, or gives way to the next subject."""
    previous_id: Expression | None = None
    """For a re-randomized subject, the USUBJID of their earlier entry. Nobody counts twice in one arm of a track."""
    rerandomized_limit: Count | None = None
    """The most re-randomized subjects who count in one arm of a track. By default all do."""


@dataclass
class _Arm:
    """One arm of one track. Subjects are positions in ADSL, in their order of entry."""

    keys: tuple[str, str]
    members: Mask
    queue: list[int] = field(default_factory=list)
    """Those who can count."""
    unevaluable: list[int] = field(default_factory=list)
    barred: list[int] = field(default_factory=list)
    """Re-randomized subjects who do not count."""
    stages: list[StageResult] = field(default_factory=list)

    def count(self, subjects: Iterable[int]) -> Cell:
        counted = np.zeros_like(self.members)
        counted[list(subjects)] = True
        return cells.number("n", how_many(counted)).about(self.members, None, counted)


class _Subjects:
    """What the rules need to know of each subject."""

    def __init__(self, scope: Scope, options: StageDecisions) -> None:
        self.options, self.records = options, scope.study.subjects
        scope.study.endpoint(options.endpoint, BestResponses)
        best = scope.one_each(options.endpoint)
        response = best.column("AVALC").values
        self.responded = scope.having(best, np.isin(response, options.responses))
        self.pending = scope.having(best, best.where(options.pending)) & ~self.responded
        self.unevaluable = scope.having(best, np.isin(response, ("NE", "MISSING"))) & ~self.pending
        self.order = self._in_order(scope.subjects)
        self.identifiers = scope.identifiers.tolist()
        self.previous = self._previous(scope.subjects)

    def _in_order(self, members: Mask) -> list[int]:
        entered = self.records.evaluate(self.options.entered)
        if entered.type == "text":
            entered = self.records.typed(self.options.entered, "date")
        if undated := np.flatnonzero(members & entered.missing).tolist():
            message = f"{self.options.entered} is missing, so the subject's stage is unknown. Correct it."
            raise InputError(*(self.records.finding(s, "missing_entry", message, "error") for s in undated))
        return [s for s in np.argsort(entered.values, kind="stable").tolist() if members[s]]

    def _previous(self, members: Mask) -> dict[str, str]:
        """The earlier entry of each re-randomized subject."""
        key = self.options.previous_id
        earlier = self.records.texts(key).tolist() if key else [""] * len(members)
        known = set(self.identifiers)
        for s in np.flatnonzero(members).tolist():
            if earlier[s] and (earlier[s] not in known or earlier[s] == self.identifiers[s]):
                message = f"{key} is '{earlier[s]}', which is no other subject in ADSL. It counts as re-randomized."
                self.records.report(s, "rerandomized", message)
        return {own: before for own, before in zip(self.identifiers, earlier, strict=True) if before}

    def person(self, subject: int) -> str:
        """The USUBJID of the first entry."""
        entries = [self.identifiers[subject]]
        while entries[-1] in self.previous and entries[-1] not in entries[:-1]:
            entries.append(self.previous[entries[-1]])
        return str(entries[-1])

    def is_rerandomized(self, subject: int) -> bool:
        return self.identifiers[subject] in self.previous

    def outcome(self, subject: int) -> Outcome:
        return "responder" if self.responded[subject] else "pending" if self.pending[subject] else "non_responder"

    def queue(self, arm: _Arm) -> None:
        """Sort the arm's subjects into those who can count and those who cannot."""
        persons, places = set(), self.options.rerandomized_limit
        for s in (s for s in self.order if arm.members[s]):
            if self.unevaluable[s] and self.options.unevaluable == "replaced":
                arm.unevaluable.append(s)
            elif self.person(s) in persons or (self.is_rerandomized(s) and places == 0):
                arm.barred.append(s)
                why = "already counts there" if self.person(s) in persons else "is beyond 'rerandomized_limit'"
                self.records.report(s, "rerandomized", f"not counted in {', '.join(arm.keys)}: the subject {why}")
            else:
                arm.queue.append(s)
                persons.add(self.person(s))
                if places and self.is_rerandomized(s):
                    places -= 1


def stage_decisions(scope: Scope, options: StageDecisions) -> list[Section]:
    if scope.study.look.blinded == "pooled" and options.columns:
        raise withheld("a decision on each arm")
    subjects = _Subjects(scope, options)
    tracks = collect(lambda name: _track(scope, options, subjects, name), options.designs)
    check_labels(options.designs, [arms[0].keys[0] for arms in tracks])
    placed = np.logical_or.reduce([arm.members for arms in tracks for arm in arms])
    for s in np.flatnonzero(scope.subjects & ~placed).tolist():
        subjects.records.report(s, "no_track", f"the subject is in none of the tracks of output {scope.output}")
    scope.notes += _notes(options)

    now, history, accounts = [], [], []
    for arms in tracks:
        heading = Row(arms[0].keys[:1])
        now.append([heading, *(Row(a.keys, [_stage(a), *_judged(subjects, a, a.stages[-1])]) for a in arms)])
        accounts.append([heading, *(Row(arm.keys, _account(scope, subjects, arm)) for arm in arms)])
        history.append([heading])
        for arm in arms:
            history[-1] += [
                Row((arm.keys[0], f"{arm.keys[1]}, stage {at.number}"), _judged(subjects, arm, at)) for at in arm.stages
            ]
    counts = [("Subjects", part) for part in ("Needed", "Known", "Pending")]
    judged = [*counts, ("Responders", "Seen"), *BOUND_HEADINGS, "Decision"]
    left_out = [("Not counted", why) for why in ("Not evaluable", "Re-randomized", "Over-enrolled")]
    counted = [("Counted", "All"), ("Counted", "Re-randomized")]
    overall = [("Responders among all who entered", part) for part in ("n (%)", scope.interval_label)]
    return [
        Section("Current decision", plain_table("Track and arm", ["Stage", *judged], *now)),
        Section("Stage by stage", plain_table("Track and arm", judged, *history)),
        Section("Subjects", plain_table("Track and arm", ["Entered", *counted, *left_out, *overall], *accounts)),
    ]


def _track(scope: Scope, options: StageDecisions, subjects: _Subjects, name: str) -> list[_Arm]:
    key, design = design_named(scope, name, StagedDesign, "one of kind multistage or simon")
    label, members = design.label or str(key), scope.study.population(design.population) & scope.subjects
    try:
        rule, doubts = design.rule, design.shortfalls()
    except InputError as error:
        raise error.placed(where_of(key)) from None
    scope.study.findings += doubts_of(key, doubts)
    scope.notes += [f"{label}: {doubt}" for doubt in doubts]
    groups = [Group(group.path, group.members & members) for group in scope.groups(options)]
    if (np.sum([group.members for group in groups], axis=0) > 1).any():
        raise spec_error("each arm is judged on its own: use a column set without a total or pools", options.columns)
    arms = [_Arm((label, group.label), group.members) for group in groups if group.size]
    for arm in (arms := arms or [_Arm((label, "No subjects"), members)]):
        subjects.queue(arm)
        arm.stages = stages_reached(rule, [subjects.outcome(s) for s in arm.queue])
    return arms


def _stage(arm: _Arm) -> Cell:
    return cells.number("stage", arm.stages[-1].number)


def _judged(subjects: _Subjects, arm: _Arm, at: StageResult) -> list[Cell]:
    own = arm.queue[: at.stage.subjects]
    responders = arm.count(s for s in own if subjects.responded[s])
    decision = words("decision", list(_DECISIONS).index(at.verdict), _DECISIONS[at.verdict])
    return [
        cells.number("needed", at.stage.subjects),
        arm.count(s for s in own if not subjects.pending[s]),
        arm.count(s for s in own if subjects.pending[s]),
        responders,
        *bound_cells(at.stage),
        decision._replace(basis=responders.basis),
    ]


def _account(scope: Scope, subjects: _Subjects, arm: _Arm) -> list[Cell]:
    needed, group = arm.stages[-1].stage.subjects, [Group(arm.keys, arm.members)]
    counted, beyond = arm.queue[:needed], arm.queue[needed:]
    parts = [counted, filter(subjects.is_rerandomized, counted), arm.unevaluable, arm.barred, beyond]
    limits = scope.exact_limits(group, subjects.responded) if arm.members.any() else [cells.DASH]
    entered = cells.number("N", how_many(arm.members)).about(arm.members)
    return [entered, *map(arm.count, parts), *scope.counts(group, subjects.responded), *limits]


def _notes(options: StageDecisions) -> list[str]:
    unevaluable = "is replaced by the next" if options.unevaluable == "replaced" else "counts as a non-responder"
    notes = [
        "A stage is judged on its planned number of subjects, in order of entry, once none of them is pending. "
        "Subjects over-enrolled beyond it do not change its decision.",
        f"Responders have a best response of {' or '.join(options.responses)}.",
        f"Pending: no response so far, and {options.pending}. A subject who ends as not evaluable {unevaluable}.",
    ]
    if options.previous_id:
        limit = (
            "" if options.rerandomized_limit is None else f", up to {options.rerandomized_limit} in an arm of a track"
        )
        notes.append(f"Re-randomized subjects count{limit}, but nobody counts twice in the same arm of a track.")
    return notes


OUTPUTS = {"stage_decisions": Kind(StageDecisions, stage_decisions)}
