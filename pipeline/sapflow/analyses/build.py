"""Carry out one output: its analysis for each section, with titles, footnotes and source line."""

from dataclasses import replace

from sapflow.analyses.groups import split
from sapflow.analyses.scope import Scope
from sapflow.derive.study import Study, entry
from sapflow.display import Display, Section, Table
from sapflow.findings import spec_error
from sapflow.spec.models import SUBJECTS, OutputOptions
from sapflow.stats.kaplan_meier import Curve


def analyse(study: Study, options: OutputOptions) -> tuple[Display, list[Curve]]:
    """The output's display, and the curves that were fitted for it."""
    name, population = entry(study.spec.populations, options.population, "population")
    members = study.population(name)
    scope = Scope(study, members, members, sources=[SUBJECTS])
    function = study.kinds.outputs[options.kind].function
    groups = split(study.subjects, options.by, members) if options.by else []

    sections = []
    for title, subjects in [(group.label, group.members) for group in groups] or [("", members)]:
        made = function(replace(scope, subjects=subjects), options)
        for part in made if isinstance(made, list) else [Section("", made)]:
            sections.append(Section(", ".join(filter(None, (title, part.title))), part.body))
    for section in sections:
        _check_distinct_rows(section, options)

    if any(placed.result.text == "NE" for section in sections for placed in section.body.results()):
        scope.notes.append("NE: not estimable.")
    source = f"Source: {', '.join(dict.fromkeys(dataset.upper() for dataset in scope.sources))}"
    if options.sap:
        source += f"; SAP {', '.join(options.sap)}"
    footnotes = [*dict.fromkeys(scope.notes), *options.footnotes]
    return Display(
        str(options.id), options.title, population.label or name, sections, footnotes, source
    ), scope.curves


def _check_distinct_rows(section: Section, options: OutputOptions) -> None:
    """A row's labels are its key in the results table."""
    if isinstance(section.body, Table):
        seen = set()
        for row in (row for block in section.body.blocks for row in block if row.cells):
            if row.keys in seen:
                raise spec_error(
                    f"two rows are labelled '{' > '.join(row.keys)}'. Give one another label.", options.id
                )
            seen.add(row.keys)
