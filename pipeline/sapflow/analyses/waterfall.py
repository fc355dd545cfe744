"""The waterfall plot: one bar for each subject, from the largest value to the smallest."""

import numpy as np

from sapflow.analyses import cells
from sapflow.analyses.groups import mask_of
from sapflow.analyses.scope import GroupedOptions, Scope, of_subject
from sapflow.display import Axis, Figure, Placed, Series
from sapflow.findings import spec_error
from sapflow.spec.options import Kind, Many, Name, Positive
from sapflow.spec.where import Expression


class WaterfallPlot(GroupedOptions):
    """Each subject's best percent change. A subject's bar takes the first group that holds the subject."""

    endpoint: Name | None = None
    """An endpoint of kind best_change."""
    dataset: Name | None = None
    """In its place, a dataset with one record for each subject."""
    where: Expression | None = None
    """Which records count."""
    value: Expression = Expression("AVAL")
    """The height of a bar."""
    references: Many[float] = []
    """Heights of reference lines, such as -50."""
    truncate_at: Positive | None = 100
    """Higher bars are cut here and marked. `null` shows them whole."""
    y_label: str = "Best change from baseline (%)"
    """The label of the vertical axis."""


def waterfall_plot(scope: Scope, options: WaterfallPlot) -> Figure:
    records = scope.records(options.dataset, options.endpoint)
    selected = scope.selected(records, options.where)
    values = records.numbers(options.value, selected)
    subject, values = records.subject[selected[~np.isnan(values)]], values[~np.isnan(values)]
    if len(np.unique(subject)) < len(subject):
        raise spec_error(f"a subject has several values in {records.name}, but gets one bar. Add 'where'.")
    order = np.lexsort((subject, -values))
    subject, values = subject[order], values[order]
    identifiers = scope.identifiers[subject]
    x, heights = np.arange(1.0, len(values) + 1), np.minimum(values, options.truncate_at or np.inf)

    figure = Figure(Axis("Subjects", (0.3, len(x) + 0.7), []), Axis(options.y_label), y_references=options.references)
    for style, group in enumerate(scope.disjoint_groups(options)):
        if (own := group.members[subject]).any():
            label = scope.legend(figure, group, mask_of(subject, len(scope.subjects)))
            figure.series.append(Series("bars", x[own].tolist(), heights[own].tolist(), style, label))
            bars = zip(identifiers[own], subject[own].tolist(), values[own].tolist(), strict=True)
            figure.numbers += [
                Placed(group.path, ("Bar", name), cells.hidden("value", v), of_subject(group.members, s))
                for name, s, v in bars
            ]
    if (cut := values > heights).any():
        label = f"Cut at {options.truncate_at:g}"
        figure.series.append(Series("marks", x[cut].tolist(), (1.04 * heights[cut]).tolist(), -1, label, "^"))
    scope.notes.append("Each bar is one subject. Subjects without a value have no bar.")
    return figure


OUTPUTS = {"waterfall_plot": Kind(WaterfallPlot, waterfall_plot)}
