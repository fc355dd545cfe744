"""Read lesions: what each one is (as in SDTM's TU), and what was seen of it at each time point (as in TR)."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple, get_args

import numpy as np

from sapflow.datasets.table import NAN, Indices, map_distinct
from sapflow.derive.adam import Trace
from sapflow.derive.assessments import check_against_death, report_unknown_code
from sapflow.derive.recist import rules
from sapflow.derive.recist.rules import State
from sapflow.derive.records import Records
from sapflow.derive.study import Study
from sapflow.spec.models import EndpointOptions
from sapflow.spec.options import Many, Name, Options, Positive
from sapflow.spec.where import Expression

TARGET, NON_TARGET, NEW = "TARGET", "NON-TARGET", "NEW"
_STATES: dict[str, State] = {state: state for state in get_args(State)} | {
    "NON-PATHOLOGICAL": "ABSENT",
    "PATHOLOGICAL": "PRESENT",
    "EQUIVOCAL PROGRESSION": "EQUIVOCAL",
    "UNEQUIVOCAL PROGRESSION": "UNEQUIVOCAL",
    "TOO SMALL TO MEASURE": "TOO SMALL",
    "NE": "NOT EVALUABLE",
    "NOT DONE": "NOT EVALUABLE",
    "NOT ASSESSED": "NOT EVALUABLE",
}


class Identification(Options):
    """What each lesion is. The name of a dataset with SDTM's TU variables will do."""

    shorthand = "dataset"

    dataset: Name = "tu"
    """The dataset. It may be that of the results, if that says what each lesion is."""
    where: Expression | None = None
    """Selects one evaluator's lesions."""
    lesion: Expression = Expression("TULNKID")
    """The lesion's identifier. T04.1 is a fragment of T04, and T02/T03 is those two merged."""
    role: Expression = Expression("TUSTRESC")
    """TARGET, NON-TARGET or NEW."""
    organ: Expression = Expression("TULOC")
    """Its site, for the check of at most two target lesions in an organ."""
    nodal: Expression = Expression("upcase(TULOC) contains 'LYMPH NODE'")
    """A condition that holds for lymph nodes."""
    date: Expression = Expression("TUDTC")
    """When it was found. Only needed for a new lesion that has no results."""


class Tests(Options):
    """The codes of the tests. Of several that a lesion has at a time point, the first here counts."""

    diameter: Many[Name] = ["DIAMETER", "LDIAM"]
    """The size of a lesion that is not a node."""
    short_axis: Many[Name] = ["SAXIS", "DIAMETER", "LPERP"]
    """The size of a node."""
    state: Many[Name] = ["TUMSTATE", "LNSTATE"]
    """Whether a lesion is present."""


class LesionOptions(EndpointOptions):
    dataset: Name = "tr"
    """The results, with a record for each lesion, time point and test."""
    where: Expression | None = None
    """Selects one evaluator's results."""
    lesions: Identification = Identification()
    """What each lesion is."""
    lesion: Expression = Expression("TRLNKID")
    """The lesion's identifier."""
    visit: Expression = Expression("VISIT")
    """What the records of one time point share."""
    date: Expression = Expression("TRDTC")
    """The date of the scan."""
    test: Expression = Expression("TRTESTCD")
    """The code of the test."""
    tests: Tests = Tests()
    """What each code means. Records of other tests are not read."""
    value: Expression = Expression("TRSTRESN")
    """The size in mm. If the dataset has TRSTRESU and this key is not given, other units are refused."""
    result: Expression = Expression("TRSTRESC")
    """Where there is no size: ABSENT, PRESENT, EQUIVOCAL, UNEQUIVOCAL, TOO SMALL or NOT EVALUABLE."""
    codes: dict[str, State] = {}
    """The study's own results, and the one that each stands for."""
    too_small_mm: Positive = 5
    """The size of a lesion that is too small to measure and has no size recorded."""
    origin: Expression = Expression("TRTSDT")
    """The subject's day 1. Time points that begin on or before it are baseline."""
    within_days: Positive = 28
    """The scans of a time point are queried if they lie further apart."""


class Lesion(NamedTuple):
    role: str
    nodal: bool
    organ: str
    position: int


class Seen(NamedTuple):
    """One lesion at one time point."""

    date: float
    size: float
    state: State
    trace: Trace
    position: int


@dataclass
class TimePoint:
    visit: str
    seen: dict[str, Seen] = field(default_factory=dict)

    @property
    def start(self) -> float:
        return min(seen.date for seen in self.seen.values())


@dataclass
class Disease:
    """One subject's lesions."""

    lesions: dict[str, Lesion] = field(default_factory=dict)
    points: list[TimePoint] = field(default_factory=list)
    """By date."""

    def sources(self, name: str) -> list[str]:
        """The lesions that this one is, or that it split or merged from."""
        found = []
        for part in rules.parts(name, self.lesions):
            while whole := rules.parent(part, self.lesions):
                part = whole
            found.append(part)
        return found

    def lesion(self, name: str) -> Lesion | None:
        """A fragment is what its lesion was. A merged lesion is a target if any part is, and a node if all are."""
        sources = [self.lesions[source] for source in self.sources(name) if source in self.lesions]
        if len(sources) < 2:
            return sources[0] if sources else None
        first = min(sources, key=lambda source: (TARGET, NON_TARGET, NEW).index(source.role))
        return first._replace(nodal=all(source.nodal for source in sources))

    def original(self, role: str) -> list[str]:
        return [name for name, lesion in self.lesions.items() if lesion.role == role and self.sources(name) == [name]]


class _Result(NamedTuple):
    position: int
    subject: int
    lesion: str
    visit: str
    date: float
    test: str
    size: float
    text: str
    size_trace: Trace
    text_trace: Trace


def read_lesions(study: Study, options: LesionOptions) -> dict[int, Disease]:
    source, identified = study.dataset(options.dataset), study.dataset(options.lesions.dataset)
    diseases = _identify(study, identified, options)
    grouped: dict[tuple[int, str], dict[str, list[_Result]]] = defaultdict(lambda: defaultdict(list))
    for result in _results(study, source, options):
        grouped[result.subject, result.visit][result.lesion].append(result)

    states = _STATES | {code.upper(): state for code, state in options.codes.items()}
    for (subject, visit), by_lesion in grouped.items():
        disease, point = diseases[subject], TimePoint(visit)
        for name, results in by_lesion.items():
            if lesion := disease.lesion(name):
                point.seen[name] = _seen(study, source, lesion, results, states, options)
            else:
                message = f"lesion {name} is not in {identified.name}. Do the two 'where' select the same evaluator?"
                source.report(results[0].position, "unknown_lesion", message, "error")
        if point.seen and _date_scans(source, point, options):
            disease.points.append(point)
    for disease in diseases.values():
        _add_new_without_results(identified, disease, options)
        disease.points.sort(key=lambda point: (point.start, point.visit))
    return dict(sorted(diseases.items()))


def _identify(study: Study, source: Records, options: LesionOptions) -> dict[int, Disease]:
    keys = options.lesions
    selected = study.select(source, keys.where, options.population)
    names, roles, organs = (source.texts(key, selected) for key in (keys.lesion, keys.role, keys.organ))
    roles = map_distinct(roles, lambda role: role.upper().replace("NON TARGET", NON_TARGET).replace(" LESION", ""))
    lesions = map(Lesion, roles, source.where(keys.nodal)[selected].tolist(), organs, selected.tolist())
    diseases: dict[int, Disease] = defaultdict(Disease)
    for subject, name, lesion in zip(source.subject[selected].tolist(), names, lesions, strict=True):
        if not name or lesion.role not in (TARGET, NON_TARGET, NEW):
            message = (
                f"a lesion needs an identifier ({keys.lesion} is '{name}') and the role TARGET, NON-TARGET or NEW "
                f"({keys.role} is '{lesion.role}'). Leave other records out with 'where'."
            )
            source.report(lesion.position, "unknown_lesion", message, "error")
        elif (first := diseases[subject].lesions.setdefault(name, lesion))[:2] != lesion[:2]:
            message = f"{source.describe(first.position)} says otherwise what lesion {name} is. Select one evaluator."
            source.report(lesion.position, "duplicate_key", message, "error")
    return diseases


def _results(study: Study, source: Records, options: LesionOptions) -> list[_Result]:
    selected, tests = study.select(source, options.where, options.population), options.tests
    wanted = np.isin(source.texts(options.test, selected), [*tests.diameter, *tests.short_axis, *tests.state])
    if len(selected) and not wanted.any():
        message = f"no {options.test} is a known test. Name the study's codes under 'tests'."
        source.report(int(selected[0]), "unknown_test", message, "error")
    selected = selected[wanted]
    selected = selected[np.argsort(source.sequence[selected], kind="stable")]
    date, size = source.dates(options.date, selected), source.numbers(options.value, selected)
    lesion, visit, test, text = (
        source.texts(key, selected) for key in (options.lesion, options.visit, options.test, options.result)
    )
    check_against_death(study, source, selected, date)
    _check_units(source, selected[size > 0], options)
    for position in selected[size < 0].tolist():
        source.report(position, "doubtful_value", f"the size of a lesion ({options.value}) is negative", "error")
    for position in selected[visit == ""].tolist():
        message = f"{options.visit} is missing, so the record has no time point. Fill it in, or name another 'visit'."
        source.report(position, "unusable_assessment", message, "error")
    numbers = selected.tolist(), source.subject[selected].tolist()
    traces = source.traces(options.value, selected), source.traces(options.result, selected)
    text = map_distinct(text, str.upper)
    return list(map(_Result, *numbers, lesion, visit, date.tolist(), test, size.tolist(), text, *traces))


def _check_units(source: Records, measured: Indices, options: LesionOptions) -> None:
    if "TRSTRESU" in source.own_names and "value" not in options.model_fields_set:
        units = map_distinct(source.texts(Expression("TRSTRESU"), measured), str.lower)
        for i in np.flatnonzero((units != "mm") & (units != "")).tolist():
            message = f"TRSTRESU is '{units[i]}', but sizes must be in mm. Give 'value' an expression that converts it."
            source.report(int(measured[i]), "wrong_unit", message, "error")


def _seen(
    study: Study,
    source: Records,
    lesion: Lesion,
    results: list[_Result],
    states: dict[str, State],
    options: LesionOptions,
) -> Seen:
    """A lesion's size and state. Where only one of them is recorded, it says what it can of the other."""
    by_test: dict[str, _Result] = {}
    for result in results:
        first = by_test.setdefault(result.test, result)
        if first is not result:
            _report_repeat(source, first, result)
    sizes = [by_test[t] for t in (options.tests.short_axis if lesion.nodal else options.tests.diameter) if t in by_test]
    measured = next((result for result in sizes if result.size == result.size), None)
    described = [by_test[t] for t in options.tests.state if t in by_test] + ([] if measured else sizes)
    stated = next((result for result in described if result.text), None)
    if stated and stated.text not in states:
        report_unknown_code(study, source, stated.position, stated.text, get_args(State))
    state = states.get(stated.text, "NOT EVALUABLE") if stated else "NOT EVALUABLE"

    if measured is None:
        size = {"ABSENT": 0.0, "TOO SMALL": options.too_small_mm}.get(state, NAN)
        if lesion.nodal and state == "TOO SMALL":
            state = "ABSENT"
        record = stated or results[0]
        return Seen(record.date, size, state, record.text_trace, record.position)
    gone = rules.resolved(measured.size, lesion.nodal)
    if stated and state == "ABSENT" and not gone:
        message = f"lesion {measured.lesion} is absent, yet measures {measured.size:g} mm. Query it."
        source.report(measured.position, "doubtful_lesion", message)
    if stated and lesion.role != TARGET:
        return Seen(stated.date, measured.size, state, stated.text_trace, stated.position)
    return Seen(measured.date, measured.size, "ABSENT" if gone else "PRESENT", measured.size_trace, measured.position)


def _report_repeat(source: Records, first: _Result, again: _Result) -> None:
    message = (
        f"lesion {again.lesion} has a second {again.test} at {again.visit}, after {source.describe(first.position)}"
    )
    if repr((first.date, first.size, first.text)) == repr((again.date, again.size, again.text)):  # NaN equals NaN
        source.report(again.position, "repeated_record", f"{message}. They agree, and count once.")
    else:
        remedy = "Select one evaluator with 'where', or name a 'visit' that tells the time points apart."
        source.report(again.position, "duplicate_key", f"{message}. {remedy}", "error")


def _date_scans(source: Records, point: TimePoint, options: LesionOptions) -> bool:
    """Give undated scans the last date of their time point, and say whether it has one."""
    dates = [seen.date for seen in point.seen.values() if not math.isnan(seen.date)]
    for name, seen in point.seen.items():
        if math.isnan(seen.date) and dates:
            point.seen[name] = seen._replace(date=max(dates))
        if math.isnan(seen.date) and (seen.state != "NOT EVALUABLE"):
            outcome = "takes the last date of that time point" if dates else "does not count"
            source.report(seen.position, "unusable_assessment", f"{name} at {point.visit} has no date, and {outcome}")
    if dates and max(dates) - min(dates) > options.within_days:
        message = f"the scans of {point.visit} span {max(dates) - min(dates):g} days. Are they one time point?"
        source.report(max(point.seen.values()).position, "doubtful_time_point", message)
    return bool(dates)


def _add_new_without_results(source: Records, disease: Disease, options: LesionOptions) -> None:
    """A new lesion that is only identified is present on that day, at its visit or at a time point of its own."""
    for name in disease.original(NEW):
        if any(name in disease.sources(other) for point in disease.points for other in point.seen):
            continue
        position = disease.lesions[name].position
        record = np.array([position])
        date = float(source.dates(options.lesions.date, record)[0])
        if math.isnan(date):
            message = f"new lesion {name} has neither results nor a date. Supply one of them."
            source.report(position, "unusable_assessment", message, "error")
            continue
        source.report(position, "doubtful_lesion", f"new lesion {name} has no results, and counts as unequivocal")
        visit = source.texts(options.visit, record)[0] if set(options.visit.names) <= set(source.names) else ""
        point = next((point for point in disease.points if point.visit == visit or point.start == date), None)
        if point is None:
            disease.points.append(point := TimePoint(visit or f"New lesion {name}"))
        point.seen[name] = Seen(date, NAN, "UNEQUIVOCAL", source.traces(options.lesions.role, record)[0], position)
