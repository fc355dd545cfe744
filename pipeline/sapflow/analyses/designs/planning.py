"""A design's planning figures, and the outputs that put them in the report."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, ClassVar, TypeVar

from pydantic import Field

from sapflow.analyses.scope import Scope
from sapflow.derive.study import entry
from sapflow.display import Cell, Figure, Heading, Result, Row, Section, Table
from sapflow.findings import Finding, InputError, collect, spec_error, where_of
from sapflow.spec.models import Conventions, DesignOptions, OutputOptions
from sapflow.spec.options import Kind, Many, Name

D = TypeVar("D", bound=DesignOptions)

Probability = Annotated[float, Field(gt=0, lt=1)]
Alpha = Annotated[float, Field(ge=1e-6, lt=0.5)]
Power = Annotated[float, Field(ge=0.5, le=0.9999)]


@dataclass
class Plan:
    """What a design's function gives if it has more to say than its sections."""

    sections: list[Section]
    notes: list[str] = field(default_factory=list)
    """Footnotes on method."""
    doubts: list[str] = field(default_factory=list)
    """Where the design is not what it claims. Each becomes a finding and a footnote."""
    figure_notes: list[str] | None = None
    """The footnotes of its figures, if they are not `notes`."""


def plan_of(name: str, options: DesignOptions, kinds: Mapping[str, Kind], conventions: Conventions) -> Plan:
    try:
        made = kinds[options.kind].function(options, conventions)
    except InputError as error:
        raise error.placed(where_of(name) or name) from None
    return made if isinstance(made, Plan) else Plan(made)


def doubts_of(name: str, doubts: Iterable[str]) -> list[Finding]:
    return [Finding("design", f"{name}: {doubt}", where_of(name), severity="warning") for doubt in doubts]


def design_named(scope: Scope, name: str, expected: type[D], described_as: str) -> tuple[str, D]:
    key, options = entry(scope.study.spec.designs, name, "design")
    if not isinstance(options, expected):
        raise spec_error(f"design '{name}' is of kind {options.kind}, but {described_as} is needed", name)
    return key, options


def check_labels(names: Sequence[str], labels: list[str]) -> None:
    for name, label in zip(names, labels, strict=True):
        if labels.count(label) > 1:
            raise spec_error(f"two of these designs are labelled '{label}'. Give each its own label.", name)


def plain_table(stub: str, headings: Iterable[Sequence[str]], *blocks: list[Row]) -> Table:
    """A table whose columns are not groups of subjects. A tuple is a heading under spanning ones."""
    paths = [(heading,) if isinstance(heading, str) else tuple(heading) for heading in headings]
    depth = max(map(len, paths), default=0)
    return Table([Heading(("",) * (depth - len(path)) + path) for path in paths], list(blocks), stub)


def words(statistic: str, code: float, text: str) -> Cell:
    """A verdict. The results table holds its text beside a code."""
    return Cell("{}", (Result(statistic, float(code), text),))


def percent(proportion: float) -> str:
    """A proportion that the user gave, for labels and notes."""
    return f"{100 * proportion:.6g}%"


class DesignTable(OutputOptions):
    """The planning tables of designs. Tables of the same form are joined, with each design's rows under its label."""

    designs: Many[Name] = Field(min_length=1)
    """The designs."""

    needs_population: ClassVar[bool] = False


class DesignPlot(DesignTable):
    """The planning figures of designs, such as operating characteristics or boundaries, each on its own page."""


def design_table(scope: Scope, options: DesignTable) -> list[Section]:
    parts = _parts(scope, options.designs, figures=False)
    if len(options.designs) == 1:
        return [section for _, section in parts]
    alike: dict[object, list[tuple[str, Section]]] = {}
    for position, (label, (title, body)) in enumerate(parts):
        form = (title, body.stub, *body.headings) if isinstance(body, Table) else position
        alike.setdefault(form, []).append((label, Section(title, body)))
    titles = [same[0][1].title for same in alike.values()]
    return [_joined(same, ambiguous=titles.count(same[0][1].title) > 1) for same in alike.values()]


def design_plot(scope: Scope, options: DesignPlot) -> list[Section]:
    parts = _parts(scope, options.designs, figures=True)
    return [section if len(options.designs) == 1 else _titled(label, section) for label, section in parts]


def _parts(scope: Scope, names: Sequence[str], figures: bool) -> list[tuple[str, Section]]:
    """The figures, or else the tables, of each design, with its label."""
    study = scope.study

    def parts(name: str) -> list[tuple[str, Section]]:
        key, design = entry(study.spec.designs, name, "design")
        plan, label = plan_of(key, design, study.kinds.designs, scope.conventions), design.label or str(key)
        study.findings += doubts_of(key, plan.doubts)
        notes = plan.figure_notes if figures and plan.figure_notes is not None else plan.notes
        scope.notes += [*notes, *(f"{label}: {doubt}" for doubt in plan.doubts)]
        wanted = [(label, section) for section in plan.sections if isinstance(section.body, Figure) == figures]
        if not wanted:
            lacks, other = ("figure", "design_table") if figures else ("table", "design_plot")
            raise spec_error(f"design '{name}' has no {lacks}. Use the kind {other}.", name)
        return wanted

    of_each = collect(parts, names)
    check_labels(names, [own[0][0] for own in of_each])
    return [part for own in of_each for part in own]


def _titled(label: str, section: Section) -> Section:
    return Section(": ".join(filter(None, (label, section.title))), section.body)


def _joined(parts: list[tuple[str, Section]], ambiguous: bool) -> Section:
    title, first = parts[0][1]
    if len(parts) == 1 or not isinstance(first, Table):
        return _titled(*parts[0])
    blocks = [
        [Row((label,)), *(Row((label, *row.keys), row.cells) for block in body.blocks for row in block)]
        for label, (_, body) in parts
        if isinstance(body, Table)
    ]
    joined = Section(title, Table(first.headings, blocks, first.stub))
    return _titled(", ".join(label for label, _ in parts), joined) if ambiguous else joined


OUTPUTS = {"design_table": Kind(DesignTable, design_table), "design_plot": Kind(DesignPlot, design_plot)}
