"""What an estimand's p-value counts for in a trial with group-sequential tests, for the outputs that print one."""

from typing import NamedTuple

from sapflow.analyses.designs.hypotheses import GroupSequential, Strategy
from sapflow.analyses.designs.looks import DUMMY, Decision, Hypothesis, monitor
from sapflow.analyses.designs.sequential_decisions import SequentialDecisions
from sapflow.analyses.scope import Scope
from sapflow.derive.study import entry
from sapflow.spec.models import Spec

_NOMINAL = "Only the log-rank tests of the testing strategy control the type I error. Other p-values are nominal."
_AT_A_BOUND = {
    Decision.CONTINUE: "does not cross the efficacy bound of this look",
    Decision.FUTILE: "does not cross the efficacy bound of this look",
    Decision.NOT_REJECTED: "does not cross the efficacy bound of this look",
    Decision.REJECTED: "crosses the efficacy bound of this look",
    Decision.HARM: "crosses the bound of this look in favor of control",
}


class Standing(NamedTuple):
    remark: str = ""
    """Goes beside a p-value that is no test."""
    note: str = ""


class _Aside(Scope):
    """The decision table reports the doubts about a look, so the outputs that only quote it do not."""

    def warn(self, check: str, message: str) -> None:
        pass


def standing_of(scope: Scope, name: str) -> str:
    """Say in a footnote whether the estimand is tested in this run. Gives the words for a p-value that is no test."""
    study = scope.study
    designs = _in_force(study.spec)
    if not designs:
        return ""
    if study.look.blinded:
        scope.notes.append(DUMMY)
        return "dummy arms"
    key, estimand = entry(study.spec.estimands, name, "estimand")
    is_whole = (study.population(estimand.population) == scope.subjects).all()
    testing = [design for design in designs if is_whole and key.upper() in _estimands(study.spec, design)]
    everyone = study.population(None)
    found = [
        _standing(hypothesis, study.look.snapshot, f" (design '{design}')" * (len(testing) > 1))
        for design in testing
        for hypothesis in monitor(_Aside(study, everyone, everyone), design)
        if str(hypothesis.design.estimand).upper() == key.upper()
    ] or [Standing("nominal", _NOMINAL)]
    scope.notes += [standing.note for standing in found]
    remarks = {standing.remark for standing in found}
    return remarks.pop() if len(remarks) == 1 else ""


def note_nominal(scope: Scope) -> None:
    """For a p-value that no design can test."""
    if _in_force(scope.study.spec):
        scope.notes.append(_NOMINAL)


def _in_force(spec: Spec) -> list[str]:
    """The designs whose decisions the spec prints; failing that, all that can be monitored."""
    printed = [o.design.upper() for o in spec.outputs.values() if isinstance(o, SequentialDecisions)]
    usable = [name for name in spec.designs if _estimands(spec, name)]
    if printed:
        return [name for name in usable if name.upper() in printed]
    strategies = [design for name in usable if isinstance(design := spec.designs[name], Strategy)]
    members = {member.upper() for strategy in strategies for member in strategy.graph.weights}
    return [name for name in usable if name.upper() not in members]


def _estimands(spec: Spec, name: str) -> list[str]:
    """Those that a design tests; none if it is only for planning."""
    design, by_name = spec.designs[name], {key.upper(): own for key, own in spec.designs.items()}
    members = [by_name.get(key.upper()) for key in design.graph.weights] if isinstance(design, Strategy) else [design]
    named = [own.estimand for own in members if isinstance(own, GroupSequential) and own.snapshots]
    found = [estimand.upper() for estimand in named if estimand]
    return found if len(found) == len(members) else []


def _standing(hypothesis: Hypothesis, look: str | None, under: str) -> Standing:
    label, outcome = hypothesis.label + under, hypothesis.outcomes.get(look or "")
    if outcome and outcome.bound and outcome.decision in _AT_A_BOUND:
        return Standing("", f"{label}: the log-rank test {_AT_A_BOUND[outcome.decision]}.")
    if outcome and outcome.decision == Decision.REJECTED_EARLIER:
        return Standing("nominal", f"{label}: the null was rejected at an earlier look, so its p-values are nominal.")
    reasons = {
        Decision.NOT_TESTED: "the testing strategy gives it no alpha",
        Decision.NOT_ESTIMABLE: "this look has no test",
    }
    why = reasons[outcome.decision] if outcome else "this run is not one of its looks"
    return Standing("not tested; nominal", f"{label} is not tested, because {why}. Its p-values are nominal only.")
