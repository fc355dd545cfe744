"""Carry out one output: its analysis for each section, with titles, footnotes and source line."""

from dataclasses import replace

from sapflow.analyses.groups import nest_with_conditions
from sapflow.analyses.scope import Scope
from sapflow.datasets.table import Mask
from sapflow.derive.study import Study, entry
from sapflow.display import Display, Extent, Section, Table
from sapflow.findings import spec_error
from sapflow.spec.models import SUBJECTS, Grouping, OutputOptions
from sapflow.stats.crosscheck import Fit


def analyse(study: Study, options: OutputOptions) -> tuple[Display, list[Fit]]:
    """The output's display, and the curves and models that were fitted for it."""
    members, label = study.population(options.population), ""
    if options.population is not None:
        name, population = entry(study.spec.populations, options.population, "population")
        label = population.label or name
    scope = Scope(study, members, members, sources=[SUBJECTS] if options.population else [], output=str(options.id))
    function = study.kinds.outputs[options.kind].function
    pages = _pages(study, options, members)

    sections, extents = [], []
    for title, extent in pages:
        own = replace(scope, subjects=extent.subjects, section=title, columns={})
        made = function(own, options)
        for part in made if isinstance(made, list) else [Section("", made)]:
            sections.append(Section(", ".join(filter(None, (title, part.title))), part.body))
            extents.append(extent._replace(narrowed=own.narrowed, columns=own.columns))
    for section in sections:
        _check_distinct_rows(section, options)

    if any(placed.result.text == "NE" for section in sections for placed in section.body.results()):
        scope.notes.append("NE: not estimable.")
    source = f"Source: {', '.join(dict.fromkeys(dataset.upper() for dataset in scope.sources)) or 'the spec'}"
    if options.sap:
        source += f"; SAP {', '.join(options.sap)}"
    footnotes = [*dict.fromkeys(scope.notes), *options.footnotes]
    return Display(
        str(options.id), options.title, label, sections, footnotes, source, subjects=members, extents=extents
    ), scope.curves


def not_triggered(study: Study, options: OutputOptions) -> str:
    """Why an output with `only_if` is not made; empty if it is."""
    trigger = options.only_if
    if trigger is None:
        return ""
    members = study.population(trigger.population)
    n, size = int((study.subjects.where(trigger.rate_of) & members).sum()), int(members.sum())
    if 100 * n < round(trigger.below * size, 9):
        return ""
    return f'"{trigger.rate_of}" holds for {n} of {size} subjects, which is not below {trigger.below:g}%'


def _pages(study: Study, options: OutputOptions, members: Mask) -> list[tuple[str, Extent]]:
    """The title and the subjects of each part that `by` makes."""
    groupings: list[Grouping] = []
    for grouping in options.by:
        names_a_set = grouping.model_fields_set == {"variable"} and str(grouping.variable) in study.spec.columns
        groupings += (
            entry(study.spec.columns, str(grouping.variable), "column set")[1].groupings if names_a_set else [grouping]
        )
    pages = []
    for group, condition in nest_with_conditions(study.subjects, groupings, members) if groupings else []:
        parts = [f"{g.label}: {level}" if g.label else level for g, level in zip(groupings, group.path, strict=True)]
        pages += [(", ".join(parts), Extent(group.members, condition))] * bool(group.size)
    return pages or [("", Extent(members))]


def _check_distinct_rows(section: Section, options: OutputOptions) -> None:
    """A row's labels are its key in the results table."""
    if isinstance(section.body, Table):
        seen = set()
        for row in (row for block in section.body.blocks for row in block if row.cells):
            if row.keys in seen:
                raise spec_error(f"two rows are labelled '{' > '.join(row.keys)}'. Give one another label.", options.id)
            seen.add(row.keys)
