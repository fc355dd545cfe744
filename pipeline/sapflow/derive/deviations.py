"""Protocol deviations that can be programmed: each criterion is a rule in the spec."""

from dataclasses import dataclass

import numpy as np
from pydantic import Field

from sapflow.datasets.table import Column
from sapflow.derive import adam
from sapflow.derive.adam import Endpoint, Trace
from sapflow.derive.study import Study
from sapflow.findings import collect
from sapflow.spec.models import EndpointOptions
from sapflow.spec.options import Kind, Name, Options
from sapflow.spec.where import Expression


class DeviationCriterion(Options):
    """What makes a deviation. A condition on subjects alone will do."""

    shorthand = "where"

    where: Expression
    """The condition, on subjects or on the records of `dataset`."""
    dataset: Name | None = None
    """The dataset of which any such record is a deviation."""
    absent: bool = False
    """The deviation is to have no such record."""
    subjects: Expression | None = None
    """The subjects that the criterion applies to."""


class DeviationRules(EndpointOptions):
    """A record for each subject and criterion that was broken, with DVCAT and DVTERM. Goes to ADDV."""

    criteria: dict[str, dict[str, DeviationCriterion]] = Field(min_length=1)
    """By category, and then by the text of the criterion."""


@dataclass(eq=False)
class Deviations(Endpoint):
    criteria: dict[str, dict[str, DeviationCriterion]]

    described_as = "an endpoint of kind deviations"


def deviations(study: Study, name: str, options: DeviationRules) -> Deviations:
    rules = [(category, term, rule) for category, terms in options.criteria.items() for term, rule in terms.items()]
    found = collect(lambda named: _broken(study, named[2], options.population), rules)
    rows = [
        (subject, trace, *named)
        for named, broken in zip(rules, found, strict=True)
        for subject, trace in broken.items()
    ]
    columns = adam.columns([row[1] for row in rows], REASON=["No such record" if row[4].absent else "" for row in rows])
    columns["DVCAT"] = Column.of([row[2] for row in rows], "text", "Category for Protocol Deviation")
    columns["DVTERM"] = Column.of([row[3] for row in rows], "text", "Protocol Deviation Term")
    return Deviations(adam.positions(row[0] for row in rows), columns, "addv", options.criteria)


def _broken(study: Study, rule: DeviationCriterion, population: str | None) -> dict[int, Trace]:
    """The subjects who break a rule, each with the first record that does."""
    source = study.source(rule.dataset, None)
    concerned = study.population(population) & study.subjects.where(rule.subjects)
    matching = np.flatnonzero(source.where(rule.where) & concerned[source.subject])
    if rule.absent:
        concerned[source.subject[matching]] = False
        return dict.fromkeys(np.flatnonzero(concerned).tolist(), Trace.to(source.name, rule.where))
    matching = matching[np.lexsort((-source.sequence[matching], source.subject[matching]))]
    return dict(zip(source.subject[matching].tolist(), source.traces(rule.where, matching), strict=True))


ENDPOINTS = {"deviations": Kind(DeviationRules, deviations)}
