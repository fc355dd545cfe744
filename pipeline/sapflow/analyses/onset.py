"""The table of time to onset and to resolution of adverse events."""

import numpy as np

from sapflow.analyses import cells
from sapflow.analyses.continuous import ONE_PLACE, summary_rows
from sapflow.analyses.groups import Group
from sapflow.analyses.scope import Scope, TimeUnit, traced
from sapflow.analyses.summary import TableOptions, finish
from sapflow.analyses.survival import Times, method_note
from sapflow.derive.event_timing import ONSET, RESOLUTION, EventTimes
from sapflow.derive.records import Records
from sapflow.display import Cell, Row, Table
from sapflow.spec.options import Kind, Name


class OnsetTable(TableOptions):
    """For each category of events: subjects, time to onset, medication, and time to resolution."""

    endpoint: Name
    """An endpoint of kind event_timing."""
    unit: TimeUnit = "weeks"
    """The unit in which times are shown."""
    medicated_label: str = "Given immune-modulating medication"
    """The label of the subjects with MEDFL."""


def onset_table(scope: Scope, options: OnsetTable) -> Table:
    with_medication = scope.study.endpoint(options.endpoint, EventTimes).options.medicated is not None
    records, groups = scope.records(endpoint=options.endpoint), scope.groups(options)
    categories = sorted(set(records.column("PARCAT1").values[scope.subjects[records.subject]]))
    scope.notes += [
        "Onset is of the first event. Resolution is of the longest run of overlapping events, censored if open.",
        "The first row of a category is a percentage of N, and the others of that row.",
        method_note(scope, options.unit),
    ]
    blocks = [_category(scope, groups, records, category, with_medication, options) for category in categories]
    return finish(scope, options, groups, blocks)


def _category(
    scope: Scope,
    groups: list[Group],
    records: Records,
    category: str,
    with_medication: bool,
    options: OnsetTable,
) -> list[Row]:
    own = records.column("PARCAT1").values == category
    days, scale = records.column("AVAL").values, 1 / scope.conventions.days_per(options.unit)
    onsets, courses = (own & (records.column("PARAMCD").values == code) for code in (ONSET, RESOLUTION))
    affected, resolved = scope.having(records, own), records.column("CNSR").values == 0
    top = f"{category}, n (%)"
    onset = f"Time to onset ({options.unit})"
    resolution = f"Time to resolution ({options.unit})"

    timed = np.flatnonzero(courses & ~np.isnan(days))
    times = Times(records, timed, days[timed], resolved[timed])
    medians = [times.curve(scope, group).quantile(0.5) for group in groups]
    anyone = [bool((group.members & affected).any()) for group in groups]
    followed, ended = (scope.having(records, own) for own in (timed, timed[resolved[timed]]))
    medicated = scope.having(records, own & (records.column("MEDFL").values == "Y"))

    def shown(row: list[Cell]) -> list[Cell]:
        return cells.or_dashes(traced(groups, row, followed, ended), anyone)

    return [
        Row((top,), scope.counts(groups, affected)),
        Row((top, onset)),
        *summary_rows(
            (top, onset),
            groups,
            records.subject[onsets],
            days[onsets] * scale,
            ["median", "min_max"],
            ONE_PLACE,
        ),
        *[Row((top, f"{options.medicated_label}, n (%)"), scope.counts(groups, medicated, affected))] * with_medication,
        Row(
            (top, "Resolved, n (%)"),
            scope.counts(groups, scope.having(records, courses & resolved), affected),
        ),
        Row((top, resolution)),
        Row(
            (top, resolution, "Median"),
            shown([cells.number("estimate", m.estimate * scale, 1) for m in medians]),
        ),
        Row(
            (top, resolution, scope.interval_label),
            shown([cells.limits(m.lower, m.upper, 1, scale) for m in medians]),
        ),
    ]


OUTPUTS = {"onset_table": Kind(OnsetTable, onset_table)}
