"""The table that states each estimand, written from the keys that derive and analyze it."""

from dataclasses import replace

from sapflow.analyses.comparison import arms_of
from sapflow.analyses.scope import Scope
from sapflow.derive.estimands import check_estimand
from sapflow.derive.study import entry
from sapflow.display import Listing, ListingColumn
from sapflow.spec.estimands import Estimand, IntercurrentEvent
from sapflow.spec.models import OutputOptions
from sapflow.spec.options import Kind, Many, Name

_EVENT, _SEPARATOR = "Intercurrent event", ": "
_SUMMARIES = {
    "hazard_ratio": "Hazard ratio",
    "rmst_difference": "Difference in restricted mean survival time",
    "risk_difference": "Difference in proportions",
    "risk_ratio": "Ratio of proportions",
    "odds_ratio": "Odds ratio",
}


class EstimandTable(OutputOptions):
    """The five attributes of each estimand."""

    estimands: Many[Name] = []
    """The estimands, in order. By default all."""
    differences_from: Name | None = None
    """Show only what differs from this estimand, as for its sensitivity analyses."""

    needs_population = False


class Statements(Listing):
    """A table of sentences, which wrap as a listing's do."""

    name = "Table"


def estimand_table(scope: Scope, options: EstimandTable) -> Statements:
    columns = [ListingColumn("Estimand", [], key=True), ListingColumn("Attribute", []), ListingColumn("Definition", [])]
    primary: list[tuple[str, str]] = []
    if options.differences_from:
        name, estimand = check_estimand(scope.study, options.differences_from)
        primary = _attributes(scope, estimand)
        scope.notes.append(f"All that is not shown is as for the estimand '{estimand.label or name}'.")
    for wanted in options.estimands or scope.study.spec.estimands:
        name, estimand = check_estimand(scope.study, wanted)
        own = _attributes(scope, estimand)
        for statement in _differences(own, primary) if primary else own:
            for column, text in zip(columns, (estimand.label or name, *statement), strict=True):
                column.texts.append(str(text))
    return Statements(columns)


def _differences(own: list[tuple[str, str]], primary: list[tuple[str, str]]) -> list[tuple[str, str]]:
    named = {text.rpartition(_SEPARATOR)[0] for attribute, text in own if attribute == _EVENT}
    events = [text.rpartition(_SEPARATOR)[0] for attribute, text in primary if attribute == _EVENT]
    dropped = [(_EVENT, f"{event}{_SEPARATOR}not named.") for event in events if event and event not in named]
    return [*(statement for statement in own if statement not in primary), *dropped] or [("All", "No difference.")]


def _attributes(scope: Scope, estimand: Estimand) -> list[tuple[str, str]]:
    spec = scope.study.spec
    key, population = entry(spec.populations, estimand.population, "population")
    variable = scope.label_of(estimand.endpoint) if estimand.endpoint else f"{estimand.dataset} {estimand.where or ''}"
    if estimand.in_words:
        variable = estimand.in_words.variable
    elif not estimand.is_time_to_event:
        counted = f" ({' or '.join(estimand.responses)})" * ("responses" in estimand.model_fields_set)
        variable = f"Response{counted}, from {variable}"
    events = [f"{label}{_SEPARATOR}{_handling(estimand, event)}" for label, event in estimand.events.items()]
    return [
        ("Treatment", " vs ".join(_arms(scope, estimand))),
        ("Population", population.label or key),
        ("Variable", variable.strip()),
        *((_EVENT, text) for text in events or ["None is named."]),
        ("Population-level summary", _summary(scope, estimand)),
    ]


def _arms(scope: Scope, estimand: Estimand) -> tuple[str, str]:
    members = scope.study.population(estimand.population)
    arms = arms_of(replace(scope, population=members, subjects=members), estimand)
    return ", ".join(arm.label for arm in arms.experimental), arms.control.label


def _handling(estimand: Estimand, event: IntercurrentEvent) -> str:
    if event.strategy == "treatment_policy":
        return "treatment policy (the outcome counts regardless)."
    if event.missed_assessments:
        gap = event.missed_assessments.described
        return f"hypothetical (an event is censored at the last adequate assessment if it follows that by {gap})."
    found = ", ".join(str(part) for part in (event.date, event.where) if part)
    if estimand.in_words:
        return f"hypothetical (records after it are left out; {found})."
    if event.strategy == "hypothetical":
        effect = "the time is censored" if estimand.is_time_to_event else "no response is imputed"
        return f"hypothetical (nothing after it counts, and {effect}; {found})."
    if estimand.is_time_to_event:
        return f"composite (it is an event; {found})."
    return f"composite ({'a response must be established by then' if event.date else 'no response'}; {found})."


def _summary(scope: Scope, estimand: Estimand) -> str:
    if estimand.in_words:
        return estimand.in_words.summary
    text = _SUMMARIES[estimand.summary]
    if estimand.summary == "rmst_difference":
        return text + (f" up to {estimand.up_to_months:g} months" if estimand.up_to_months else "")
    if estimand.strata is None:
        text += ", unstratified"
    else:
        key, strata = entry(scope.study.spec.strata, estimand.strata, "set of strata")
        text += f", stratified ({strata.label or key})"
    if estimand.ties and estimand.is_time_to_event:
        text += f", with {estimand.ties.title()}'s ties"
    return text + (f", adjusted for {', '.join(estimand.covariates.values())}" if estimand.covariates else "")


OUTPUTS = {"estimand_table": Kind(EstimandTable, estimand_table)}
