"""PSA response and PSA progression, after PCWG3.

Thresholds hold on the values as they were recorded: 10.1 - 8.1 is a rise of 2.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from pydantic import Field

from sapflow.datasets.table import NAN, Column
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.measurements import MeasuredSeries, Series, Value, no_change_possible
from sapflow.derive.study import Study
from sapflow.derive.time_to_event import Outcome, TimesToEvent, censored_at_origin, times_to_event
from sapflow.derive.variables import DECIMAL_PLACES
from sapflow.spec.models import EndpointOptions
from sapflow.spec.options import Count, Kind, Name
from sapflow.spec.where import Expression

_NOISE = 10.0**-DECIMAL_PLACES


class PsaRule(EndpointOptions):
    measurements: Name
    """The PSA values: an endpoint of kind measurements."""
    confirm_days: Count | None = 21
    """The least difference between a value and the one that confirms it. `null` asks for no confirmation."""
    confirm_by: Literal["consecutive", "any"] = "consecutive"
    """Whether every value up to the confirming one must pass the test, or any later value may confirm."""
    until: Expression | None = None
    """A subject's date after which values do not count, such as new therapy."""
    no_values: Literal["N", "MISSING"] = "N"
    """The result of a subject who has no value at all."""


class PsaProgression(PsaRule):
    """Y or N: a rise over the nadir, which is the lowest of baseline and all earlier values."""

    rise_percent: float = Field(25, ge=0)
    """The least rise relative to the nadir."""
    rise: float = Field(2, ge=0)
    """The least rise in the unit of the values, ng/mL."""
    from_days: Count = 84
    """The least difference from the origin for a value to be a progression."""
    confirm_without_decline: bool = False
    """Whether a rise needs confirmation also when PSA never fell below baseline."""


class PsaResponse(PsaRule):
    """Y or N: a fall from baseline."""

    decline_percent: float = Field(50, gt=0, le=100)
    """The least fall."""
    before: Name | None = None
    """A psa_progression, strictly before which the confirmation must be dated."""


class Verdict(NamedTuple):
    met: bool
    reason: str
    at: Value | None = None
    confirmed_by: Value | None = None


def progression(series: Series, rule: PsaProgression) -> Verdict:
    """The first value, late enough, that is far enough above its nadir.

    After a decline from baseline, the rise must be confirmed against that same nadir.
    """
    if series.baseline != series.baseline:
        return Verdict(False, "No baseline value")
    nadir, reason = series.baseline, "No qualifying rise" if series.values else "No post-baseline value"
    for index, value in enumerate(series.values):
        if value.date - series.origin >= rule.from_days and _is_rise(value.value, nadir, rule):
            over = "nadir" if nadir < series.baseline else "baseline"
            if rule.confirm_days is None or (over == "baseline" and not rule.confirm_without_decline):
                return Verdict(True, f"Rise over {over} {nadir:g}", value)
            confirming = confirmation(series.values[index:], partial(_is_rise, nadir=nadir, rule=rule), rule)
            if confirming:
                return Verdict(True, f"Confirmed rise over {over} {nadir:g}", value, confirming)
            reason = "Rise not confirmed"
        nadir = min(nadir, value.value)
    return Verdict(False, reason)


def response(series: Series, progressed: float, rule: PsaResponse) -> Verdict:
    """The first value far enough below baseline that is confirmed before PSA progression."""
    if obstacle := no_change_possible(series):
        return Verdict(False, obstacle)

    def is_decline(value: float) -> bool:
        return _at_least(series.baseline - value, series.baseline * rule.decline_percent / 100)

    decline = f"Decline of at least {rule.decline_percent:g}%"
    reason = f"No {decline.lower()}"
    for index, value in enumerate(series.values):
        if is_decline(value.value):
            confirming = None if rule.confirm_days is None else confirmation(series.values[index:], is_decline, rule)
            if rule.confirm_days is not None and confirming is None:
                reason = f"{decline}, not confirmed"
            elif (confirming or value).date >= progressed:
                return Verdict(False, f"{decline}, but not established before PSA progression")
            else:
                return Verdict(True, f"{decline}, confirmed" if confirming else decline, value, confirming)
    return Verdict(False, reason)


def confirmation(values: list[Value], passes: Callable[[float], bool], rule: PsaRule) -> Value | None:
    """The first value that is late enough to confirm `values[0]` and passes the same test."""
    for later in values[1:]:
        if not passes(later.value):
            if rule.confirm_by == "consecutive":
                return None
        elif later.date - values[0].date >= (rule.confirm_days or 0):
            return later
    return None


def _is_rise(value: float, nadir: float, rule: PsaProgression) -> bool:
    return _at_least(value - nadir, rule.rise) and _at_least(value - nadir, nadir * rule.rise_percent / 100)


def _at_least(amount: float, threshold: float) -> bool:
    return amount - threshold > -_NOISE


@dataclass(eq=False)
class PsaProgressions(Endpoint):
    verdicts: dict[int, Verdict]
    series: dict[int, Series]
    measured: MeasuredSeries

    described_as = "an endpoint of kind psa_progression"


def psa_progression(study: Study, name: str, options: PsaProgression) -> PsaProgressions:
    measured, series = _series(study, options)
    verdicts = {subject: progression(one, options) for subject, one in series.items()}
    return PsaProgressions(
        adam.positions(verdicts),
        _columns(verdicts, series, options),
        measured.adam,
        verdicts,
        series,
        measured,
    )


def psa_response(study: Study, name: str, options: PsaResponse) -> Endpoint:
    measured, series = _series(study, options)
    progressions = study.endpoint(options.before, PsaProgressions).verdicts if options.before else {}
    progressed = {subject: verdict.at.date for subject, verdict in progressions.items() if verdict.at}
    verdicts = {subject: response(one, progressed.get(subject, NAN), options) for subject, one in series.items()}
    return Endpoint(adam.positions(verdicts), _columns(verdicts, series, options), measured.adam)


class TimeToPsaProgression(EndpointOptions):
    """Time to PSA progression, or else censored at the last PSA value or the origin. Goes to ADTTE."""

    progression: Name
    """The endpoint of kind psa_progression."""


def time_to_psa_progression(study: Study, name: str, options: TimeToPsaProgression) -> TimesToEvent:
    progressions = study.endpoint(options.progression, PsaProgressions)
    start, members = progressions.measured.options.origin, study.population(options.population)

    def outcome(verdict: Verdict, series: Series) -> Outcome:
        if verdict.at:
            return Outcome(verdict.at.date, "PSA progression", verdict.at.trace)
        if not series.values:
            return censored_at_origin(series.origin, start, "No post-baseline PSA value")
        reason = "No PSA progression" if series.baseline == series.baseline else "No baseline PSA value"
        return Outcome(series.values[-1].date, reason, series.values[-1].trace, "Last PSA value")

    outcomes = {s: outcome(v, progressions.series[s]) for s, v in progressions.verdicts.items() if members[s]}
    return times_to_event(study, name, study.subjects.dates(start), outcomes, options.population is not None)


def _series(study: Study, options: PsaRule) -> tuple[MeasuredSeries, dict[int, Series]]:
    measured = study.endpoint(options.measurements, MeasuredSeries)
    members, until = study.population(options.population), study.subjects.dates(options.until).tolist()
    return measured, {s: series.up_to(until[s]) for s, series in measured.series.items() if members[s]}


def _columns(verdicts: dict[int, Verdict], series: dict[int, Series], rule: PsaRule) -> dict[str, Column]:
    """A Y is dated at the value that met the rule, and an N at the last value."""
    results = list(verdicts.values())
    cited = [v.at or (series[s].values[-1] if series[s].values else series[s].at_baseline) for s, v in verdicts.items()]
    return adam.columns(
        [value.trace if value else Trace() for value in cited],
        ADT=[value.date if value else NAN for value in cited],
        AVALC=["Y" if r.met else "N" if value else rule.no_values for r, value in zip(results, cited, strict=True)],
        CONFDT=[result.confirmed_by.date if result.confirmed_by else NAN for result in results],
        REASON=[result.reason for result in results],
    )


ENDPOINTS = {
    "psa_response": Kind(PsaResponse, psa_response),
    "psa_progression": Kind(PsaProgression, psa_progression),
    "time_to_psa_progression": Kind(TimeToPsaProgression, time_to_psa_progression),
}
