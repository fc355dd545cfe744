"""Whether a record belongs to a treatment period: TRTEMFL for events, ONTRTFL for measurements and medications."""

from typing import Literal

import numpy as np

from sapflow.datasets.table import Column, Floats, Mask, group_codes
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.spec.models import VariableOptions
from sapflow.spec.options import Kind, Many, Options
from sapflow.spec.where import Expression


class Episodes(Options):
    """How to tell that a record only continues an event that began before treatment."""

    by: Many[Expression] = [Expression("AEDECOD")]
    """What the records of one episode share."""
    grade: Expression = Expression("AETOXGR")
    """Their severity, as a number."""


class OnTreatment(VariableOptions):
    """Y for a record in the period from the first dose to some days after the last; otherwise blank."""

    records: Literal["events", "measurements", "medications"] = "events"
    """Events count from the first dose on, measurements after it, medications if taken at any time in it."""
    days_after: Expression | None
    """The greatest difference from the last dose. `null` sets no limit, nor does a missing last dose."""
    date: Expression | None = None
    """By default ADT for measurements, and otherwise ASTDT."""
    end: Expression = Expression("AENDT")
    """The end of an event or medication. An undated one counts unless it ended before the first dose."""
    time: Expression | None = None
    """The record's time of day. On the day of the first dose, times decide if both are known."""
    first_dose: Expression = Expression("TRTSDT")
    """The period's first dose."""
    first_dose_time: Expression | None = None
    """Its time of day."""
    last_dose: Expression = Expression("TRTEDT")
    """The period's last dose."""
    before: Expression | None = None
    """A date before which the period ends in any case, such as the start of the next period or of new therapy."""
    episodes: Episodes | None = None
    """An event that continues one from before the first dose counts only once its grade is worse."""


def on_treatment(study: Study, records: Records, options: OnTreatment) -> Column:
    measured = options.records == "measurements"
    date = records.dates(options.date or Expression("ADT" if measured else "ASTDT"))
    first = records.dates(options.first_dose)
    started = (date > first) | ((date == first) & _counts_on_first_day(records, options))
    too_late = date >= records.dates(options.before)
    if options.days_after is not None:
        too_late |= date - records.dates(options.last_dose) > records.numbers(options.days_after)
    if measured:
        return Column.flag(started & ~too_late, "")

    has_end = "end" in options.model_fields_set or "AENDT" in records.names
    end = records.dates(options.end if has_end else None)
    ongoing = ~np.isnan(first) & ~(end < first)
    counts = (ongoing if options.records == "medications" else started | (np.isnan(date) & ongoing)) & ~too_late
    if options.episodes:
        counts &= ~_continuing(records, options.episodes, date, end, earlier=(date <= first) & ~started)
    return Column.flag(counts, "")


def _counts_on_first_day(records: Records, options: OnTreatment) -> Mask:
    """Without times, an event on the day of the first dose follows it, and a measurement precedes it."""
    time = dose_time = np.full(len(records), np.nan)
    if options.time is not None and options.first_dose_time is not None:
        time, dose_time = (records.typed(e, "time").values for e in (options.time, options.first_dose_time))
    return np.asarray(time > dose_time if options.records == "measurements" else ~(time < dose_time))


def _continuing(records: Records, rule: Episodes, start: Floats, end: Floats, earlier: Mask) -> Mask:
    """Records that follow on from a pre-treatment one without a break, while none is worse than it was."""
    group = group_codes([Column(records.subject, "number"), *map(records.evaluate, rule.by)])
    grade, until = records.numbers(rule.grade), np.nan_to_num(end, nan=np.inf) + 1
    continuing = np.zeros(len(records), dtype=bool)
    candidates = np.flatnonzero(np.isin(group, group[earlier]) & ~np.isnan(start))
    current, reach, grade_at_first_dose = -1, -np.inf, np.nan
    for i in candidates[np.lexsort([key[candidates] for key in (grade, start, ~earlier, group)])].tolist():
        if group[i] != current:
            current, reach = group[i], -np.inf
        if earlier[i]:
            reach, grade_at_first_dose = until[i], grade[i]
        elif start[i] <= reach and grade[i] <= grade_at_first_dose:
            continuing[i], reach = True, max(reach, until[i])
        else:
            reach = -np.inf
    return continuing


VARIABLES = {"on_treatment": Kind(OnTreatment, on_treatment)}
