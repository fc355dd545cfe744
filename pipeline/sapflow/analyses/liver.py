"""Liver injury: the table of raised tests, and the plot of peak bilirubin against peak aminotransferase."""

import math

import numpy as np

from sapflow.analyses import cells
from sapflow.analyses.scope import GroupedOptions, Scope, of_subject
from sapflow.analyses.summary import TableOptions, finish, sizes
from sapflow.datasets.table import Floats
from sapflow.derive.liver import HYS_LAW, PEAKS, LiverPeaks, LiverTests
from sapflow.derive.records import Records
from sapflow.display import Axis, Figure, Placed, Row, Series, Table
from sapflow.findings import unknown
from sapflow.spec.options import Kind, Name, Rising


class LiverTable(TableOptions):
    """Subjects whose peak exceeds multiples of ULN, and those who meet the laboratory criteria of Hy's law."""

    endpoint: Name
    """An endpoint of kind liver_tests."""
    multiples: dict[Name, Rising] = {"ATULN": [3, 5, 10, 20], "BILIULN": [1.5, 2], "ALPULN": [1.5]}
    """The peaks to show, each with its multiples."""


def liver_table(scope: Scope, options: LiverTable) -> Table:
    rules = scope.study.endpoint(options.endpoint, LiverPeaks).options
    records, groups, blocks = scope.records(endpoint=options.endpoint), scope.groups(options), []
    for code, multiples in options.multiples.items():
        if code not in PEAKS:
            raise unknown("peak", code, PEAKS)
        peak, label = _peaks(scope, records, code), PEAKS[code][0]
        tested = ~np.isnan(peak)
        blocks.append([Row((label,)), Row((label, "n"), sizes(groups, tested))])
        for multiple in multiples:
            blocks[-1].append(
                Row(
                    (label, _above(rules, multiple)),
                    scope.counts(groups, rules.exceeds(peak, multiple), tested),
                )
            )
    judged = records.column("PARAMCD").values == HYS_LAW
    tested = scope.having(records, judged)
    met = scope.having(records, judged & (records.column("AVALC").values == "Y"))
    label = "Laboratory criteria of Hy's law"
    blocks.append(
        [
            Row((label,)),
            Row((label, "n"), sizes(groups, tested)),
            Row((label, "Met"), scope.counts(groups, met, tested)),
        ]
    )
    scope.notes += [
        "Percentages are of n, the subjects with a value. ULN: upper limit of normal.",
        _criteria(rules),
    ]
    return finish(scope, options, groups, blocks)


class LiverPlot(GroupedOptions):
    """Each subject's peak bilirubin against peak ALT or AST (eDISH), with Hy's law cases ringed."""

    endpoint: Name
    """An endpoint of kind liver_tests."""


def liver_plot(scope: Scope, options: LiverPlot) -> Figure:
    rules = scope.study.endpoint(options.endpoint, LiverPeaks).options
    records = scope.records(endpoint=options.endpoint)
    x, y = _peaks(scope, records, "ATULN"), _peaks(scope, records, "BILIULN")
    drawn = scope.subjects & (x > 0) & (y > 0)
    figure = Figure(
        _log_axis("Peak ALT or AST (multiple of ULN)", x[drawn]),
        _log_axis("Peak total bilirubin (multiple of ULN)", y[drawn]),
        x_references=[rules.aminotransferase],
        y_references=[rules.bilirubin],
    )
    for style, group in enumerate(scope.disjoint_groups(options)):
        if (own := group.members & drawn).any():
            figure.series.append(
                Series("marks", x[own].tolist(), y[own].tolist(), style, scope.legend(figure, group, own))
            )
            for subject in np.flatnonzero(own).tolist():
                point = cells.hidden("x", x[subject]), cells.hidden("y", y[subject])
                basis = of_subject(group.members, subject)
                figure.numbers += [
                    Placed(group.path, ("Point", scope.identifiers[subject]), result, basis) for result in point
                ]
    if (met := drawn & scope.having(records, records.column("AVALC").values == "Y")).any():
        figure.series.append(Series("marks", x[met].tolist(), y[met].tolist(), -1, "Criteria of Hy's law met", "ring"))
    scope.notes += [
        "The two peaks of a subject need not be from one day. ULN: upper limit of normal.",
        _criteria(rules),
    ]
    return figure


def _peaks(scope: Scope, records: Records, code: str) -> Floats:
    peak, own = np.full(len(scope.subjects), np.nan), records.column("PARAMCD").values == code
    peak[records.subject[own]] = records.column("AVAL").values[own]
    return peak


def _log_axis(label: str, values: Floats) -> Axis:
    low = math.floor(math.log10(values.min(initial=0.5)))
    high = math.ceil(math.log10(1.1 * values.max(initial=5)))
    ticks = [step * 10.0**power for power in range(low, high) for step in (1, 2, 5)] + [10.0**high]
    return Axis(label, (ticks[0], ticks[-1]), ticks, log=True)


def _above(rules: LiverTests, multiple: float) -> str:
    return f"{'≥' if rules.inclusive else '>'}{multiple:g} × ULN"


def _criteria(rules: LiverTests) -> str:
    enzymes, bilirubin = _above(rules, rules.aminotransferase), _above(rules, rules.bilirubin)
    text = f"Hy's law: ALT or AST {enzymes} and total bilirubin {bilirubin}"
    cholestasis = f", with alkaline phosphatase <{rules.alp_below:g} × ULN" if rules.alp_below else ""
    return f"{text} within {rules.within_days} days of each other{cholestasis}."


OUTPUTS = {"liver_table": Kind(LiverTable, liver_table), "liver_plot": Kind(LiverPlot, liver_plot)}
