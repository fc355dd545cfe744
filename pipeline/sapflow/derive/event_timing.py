"""Time to onset and time to resolution of adverse events, by category.

Onset is the start of the subject's first event in the category. Events that overlap or follow each
other without a free day are one episode. The time to resolution is the length of the longest episode;
if an episode has not resolved, it is that one's length so far, and censored. Both count both ends.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sapflow.datasets.table import NAN, Column
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.study import Study
from sapflow.spec.models import EndpointOptions
from sapflow.spec.options import Kind, Name
from sapflow.spec.where import Expression

ONSET, RESOLUTION = "AEONSET", "AERESOL"


class EventTiming(EndpointOptions):
    """For each subject and category (PARCAT1): AEONSET and AERESOL, in days. Goes to ADAETTE."""

    dataset: Name = "adae"
    """The events."""
    where: Expression | None = None
    """Which events count."""
    category: Expression
    """Their category. An event without one does not count."""
    start: Expression = Expression("ASTDT")
    """An event's first day."""
    end: Expression = Expression("AENDT")
    """Its last day; missing if it has not resolved."""
    unresolved: Expression | None = None
    """Events that have an end but did not resolve, such as `AEOUT = 'FATAL'`."""
    origin: Expression = Expression("TRTSDT")
    """The subject's day 1."""
    last_seen: Expression = Expression("coalesce(DTHDT, LSTALVDT)")
    """The subject's date at which an open episode is censored."""
    medicated: Expression | None = None
    """Events that were treated, such as with immune-modulating medication. Any of them sets MEDFL."""


@dataclass(eq=False)
class EventTimes(Endpoint):
    options: EventTiming

    described_as = "an endpoint of kind event_timing"


class Episode(NamedTuple):
    start: float
    end: float
    resolved: bool
    trace: Trace


def deciding_episode(events: list[Episode]) -> Episode:
    """The episode that gives the time to resolution, from events in the order of their starts."""
    episodes = [events[0]]
    for event in events[1:]:
        last = episodes[-1]
        if event.start <= last.end + 1 or not last.resolved:
            episodes[-1] = last._replace(end=max(last.end, event.end), resolved=last.resolved and event.resolved)
        else:
            episodes.append(event)
    return max(episodes, key=lambda episode: (not episode.resolved, episode.end - episode.start))


def event_timing(study: Study, name: str, options: EventTiming) -> EventTimes:
    source = study.dataset(options.dataset)
    selected = np.flatnonzero(source.where(options.where) & study.population(options.population)[source.subject])
    selected = selected[source.texts(options.category, selected) != ""]
    selected = selected[np.lexsort((source.sequence[selected], source.dates(options.start, selected)))]
    start, end = source.dates(options.start, selected), source.dates(options.end, selected)
    resolved = ~np.isnan(end) & ~source.where(options.unresolved, default=False)[selected]
    end = np.where(
        np.isnan(end), np.fmax(start, study.subjects.dates(options.last_seen)[source.subject[selected]]), end
    )
    medicated = source.where(options.medicated, default=False)[selected]

    events = list(map(Episode, start.tolist(), end.tolist(), resolved.tolist(), source.traces(options.start, selected)))
    groups: dict[tuple[int, str], list[int]] = {}
    for i, key in enumerate(
        zip(source.subject[selected].tolist(), source.texts(options.category, selected), strict=True)
    ):
        groups.setdefault(key, []).append(i)
        if np.isnan(start[i]):
            source.report(int(selected[i]), "undated_event", f"the event has no start, so it adds no time to {name}")

    origin, rows = study.subjects.dates(options.origin), []
    for (subject, category), members in sorted(groups.items()):
        dated = [events[i] for i in members if not np.isnan(start[i])] or [events[members[0]]._replace(end=NAN)]
        onset = Episode(origin[subject], dated[0].start, True, dated[0].trace)
        flag = "Y" if medicated[members].any() else ""
        rows += [(subject, category, flag, onset), (subject, category, flag, deciding_episode(dated))]

    spans = [row[3] for row in rows]
    columns = adam.columns(
        [span.trace for span in spans],
        PARAMCD=[ONSET, RESOLUTION] * len(groups),
        PARAM=["Time to onset", "Time to resolution"] * len(groups),
        PARCAT1=[row[1] for row in rows],
        PARCAT2=[name.upper()] * len(rows),
        STARTDT=[span.start for span in spans],
        ADT=[span.end for span in spans],
        AVAL=[span.end - span.start + 1 if span.end >= span.start else NAN for span in spans],
        AVALU=["DAYS"] * len(rows),
        CNSR=[not span.resolved for span in spans],
        EVNTDESC=[
            ("Resolved" if span.resolved else "Not resolved") if i % 2 else "Onset" for i, span in enumerate(spans)
        ],
    )
    columns["MEDFL"] = Column.of([row[2] for row in rows], "text", "Treated With Medication Flag")
    return EventTimes(adam.positions(row[0] for row in rows), columns, "adaette", options)


ENDPOINTS = {"event_timing": Kind(EventTiming, event_timing)}
