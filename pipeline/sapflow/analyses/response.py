"""Tables of best overall response, and of rates such as the PSA response rate."""

import numpy as np
from pydantic import Field

from sapflow.analyses.scope import Scope
from sapflow.analyses.summary import TableOptions, count_rows, finish
from sapflow.derive.assessments import Response
from sapflow.derive.best_response import BestOverallResponse, BestResponses
from sapflow.display import Row, Table
from sapflow.findings import spec_error
from sapflow.spec.options import Kind, Many, Name

_LABELS = {
    "CR": "Complete response (CR)",
    "PR": "Partial response (PR)",
    "SD": "Stable disease (SD)",
    "NON-CR/NON-PD": "Non-CR/non-PD",
    "NED": "No evidence of disease",
    "PD": "Progressive disease (PD)",
    "NE": "Not evaluable",
    "MISSING": "No assessment",
}
_ONLY_IF_SEEN = ("NON-CR/NON-PD", "NED", "MISSING")


class ResponseTable(TableOptions):
    """Best overall response, and response rates with exact confidence intervals."""

    endpoint: Name
    """An endpoint of kind best_overall_response."""
    rates: dict[str, Many[Response]] = {"Objective response (CR or PR)": ["CR", "PR"]}
    """Each rate's label, and the responses that count for it."""
    reasons: bool = True
    """List why subjects are not evaluable."""


def response_table(scope: Scope, options: ResponseTable) -> Table:
    rules = scope.study.endpoint(options.endpoint, BestResponses).options
    records, groups = scope.one_each(options.endpoint), scope.groups(options)
    response, reason = records.column("AVALC").values, records.column("REASON").values
    in_population = scope.population[records.subject]
    scope.notes += [
        _method(rules),
        "Percentages are of N; a subject who is not evaluable is a non-responder.",
    ]

    heading = "Best overall response, n (%)"
    best = [Row((heading,))]
    for code, label in _LABELS.items():
        given = scope.having(records, response == code)
        if code not in _ONLY_IF_SEEN or (response[in_population] == code).any():
            best.append(Row((heading, label), scope.counts(groups, given), f"AVALC = '{code}'", divides=scope.subjects))
        if code == "NE" and options.reasons:
            for why in sorted(set(reason[in_population & (response == code)])):
                counted = scope.having(records, (response == code) & (reason == why))
                best.append(Row((heading, label, why), scope.counts(groups, counted), divides=given))
    rates = [
        count_rows(scope, groups, (f"{label}, n (%)",), scope.having(records, np.isin(response, codes)), True)
        for label, codes in options.rates.items()
    ]
    return finish(scope, options, groups, [best, *rates])


def _method(rules: BestOverallResponse) -> str:
    confirm = f"are confirmed at least {rules.confirm.days} days later" if rules.confirm else "need no confirmation"
    note = f"CR and PR {confirm}. SD is at least {rules.sd_minimum_days} days after day 1."
    if rules.respond_by_day is not None:
        note += f" Assessments after day {rules.respond_by_day} can only confirm."
    if rules.confirm and rules.confirm.by_day is not None:
        note += f" A confirmation counts up to day {rules.confirm.by_day}."
    return note + " Assessments after new anticancer therapy do not count." * (rules.new_therapy is not None)


class RateTable(TableOptions):
    """The rate of each Y/N endpoint, such as PSA response, with its exact confidence interval."""

    endpoints: Many[Name] = Field(min_length=1)
    """Endpoints whose AVALC is Y or N."""
    reasons: bool = True
    """List why the others did not respond."""


def rate_table(scope: Scope, options: RateTable) -> Table:
    groups, blocks = scope.groups(options), []
    for endpoint in options.endpoints:
        records = scope.one_each(endpoint)
        outcome = records.column("AVALC").values
        if not set(outcome) <= {"Y", "N", "MISSING"}:
            raise spec_error(f"a rate_table needs an endpoint whose AVALC is Y or N, unlike {endpoint}", endpoint)
        label = f"{scope.label_of(endpoint)}, n (%)"
        rows = count_rows(scope, groups, (label,), scope.having(records, outcome == "Y"), interval=True)
        if options.reasons:
            reason = records.column("REASON").values
            not_met = scope.having(records, outcome != "Y")
            rows.append(Row((label, "Not met"), scope.counts(groups, not_met)))
            for why in sorted(set(reason[scope.population[records.subject] & (outcome != "Y")])):
                counted = scope.having(records, (outcome != "Y") & (reason == why))
                rows.append(Row((label, "Not met", why), scope.counts(groups, counted), divides=not_met))
        blocks.append(rows)
    scope.notes.append("Percentages are of N.")
    return finish(scope, options, groups, blocks)


OUTPUTS = {"response_table": Kind(ResponseTable, response_table), "rate_table": Kind(RateTable, rate_table)}
