"""What an analysis works with: the study, the output's subjects, and the notes that it leaves."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from sapflow.analyses import cells
from sapflow.analyses.groups import Group, how_many, mask_of, nest_with_conditions
from sapflow.datasets.table import Floats, Indices, Mask, Texts
from sapflow.derive.adam import Endpoint
from sapflow.derive.records import Records
from sapflow.derive.study import Study, entry
from sapflow.display import Basis, Cell, Figure, Heading, Keys, Members, Placed, Row, Table
from sapflow.findings import Finding, spec_error
from sapflow.spec.models import SUBJECTS, Conventions, OutputOptions
from sapflow.spec.options import Name
from sapflow.spec.where import Expression
from sapflow.stats.binomial import clopper_pearson
from sapflow.stats.crosscheck import Fit
from sapflow.stats.kaplan_meier import Curve, kaplan_meier

TimeUnit = Literal["days", "weeks", "months", "years"]
EXACT_LIMITS_NOTE = "Confidence intervals for proportions are exact (Clopper-Pearson)."


class GroupedOptions(OutputOptions):
    """Keys of outputs that compare groups of subjects."""

    columns: Name | None = None
    """The column set, which in a figure gives the curves or bars. Without one there is only a total."""
    empty_columns: Literal["show", "hide"] = "show"
    """Whether a group without subjects appears."""


@dataclass(eq=False)
class Scope:
    study: Study
    population: Mask
    subjects: Mask
    """The population, or the part of it that this section is about."""
    notes: list[str] = field(default_factory=list)
    """Footnotes on method."""
    sources: list[str] = field(default_factory=list)
    curves: list[Fit] = field(default_factory=list)
    output: str = ""
    """The id of the output."""
    section: str = ""
    """The title of the part that `by` makes."""
    narrowed: bool = False
    """The columns' N is not the population's, and a footnote says whom it counts."""
    columns: dict[Keys, tuple[Mask, str]] = field(default_factory=dict)
    """The groups that have been handed out, each with its condition."""

    @property
    def conventions(self) -> Conventions:
        return self.study.spec.conventions

    @property
    def interval_label(self) -> str:
        return f"{100 * self.conventions.confidence:g}% CI"

    def not_estimable(self, what: str, why: str) -> None:
        """Say in a footnote and a finding why something prints as NE, as in ("The hazard ratio", "A has no events")."""
        sentence = f"{what}{f' ({self.section})' if self.section else ''} is not estimable: {why}."
        self.notes.append(sentence)
        self.warn("not_estimable", sentence)

    def warn(self, check: str, message: str) -> None:
        """A warning about this output in findings.csv."""
        self.study.findings.append(Finding(check, message, f"output {self.output}", severity="warning"))

    def groups(self, options: GroupedOptions) -> list[Group]:
        groups = []
        if options.columns is not None:
            _, column_set = entry(self.study.spec.columns, options.columns, "column set")
            for group, condition in nest_with_conditions(self.study.subjects, column_set.groupings, self.population):
                groups.append(Group(group.path, group.members & self.subjects))
                self.columns[group.path] = groups[-1].members, condition
        if options.empty_columns == "hide":
            groups = [group for group in groups if group.size]
        if not groups:
            self.columns["Total",] = self.subjects, ""
        return groups or [Group(("Total",), self.subjects)]

    def given(self, options: GroupedOptions, recipients: Mask) -> list[Group]:
        """The groups, narrowed to those who received a drug. Groups in which nobody did are left out."""
        self.narrowed = True
        groups = [Group(group.path, group.members & recipients) for group in self.groups(options)]
        return [group for group in groups if group.size] or groups

    def disjoint_groups(self, options: GroupedOptions) -> list[Group]:
        """The groups, with each subject only in the first that holds the subject: for plots of single subjects."""
        unplaced, groups = self.subjects.copy(), []
        for group in self.groups(options):
            groups.append(Group(group.path, group.members & unplaced))
            unplaced &= ~group.members
        return groups

    def legend(self, figure: Figure, group: Group, drawn: Mask) -> str:
        """A group's label with the number of its subjects who are drawn, which the figure's results gain."""
        counts = cells.result("n", (group.members & drawn).sum()), cells.result("N", group.size)
        basis = Basis(group.members, None, drawn)
        figure.numbers += [Placed(group.path, ("Subjects",), result, basis) for result in counts]
        return f"{group.label} ({counts[0].text} of {counts[1].text} subjects)"

    @property
    def identifiers(self) -> Texts:
        return self.study.subjects.column("USUBJID").values

    def records(self, dataset: str | None = None, endpoint: str | None = None) -> Records:
        """The records of a dataset or endpoint, which the source line then names."""
        records = self.study.source(dataset, endpoint)
        if endpoint:
            _, options = entry(self.study.spec.endpoints, endpoint, "endpoint")
            self.sources.append(options.adam or self.study.endpoint(endpoint, Endpoint).adam)
        else:
            self.sources.append(dataset or SUBJECTS)
        return records

    def label_of(self, endpoint: str) -> str:
        name, options = entry(self.study.spec.endpoints, endpoint, "endpoint")
        return options.label or str(name)

    def selected(self, records: Records, where: Expression | None) -> Indices:
        """The records that pass a filter and belong to this section's subjects."""
        return np.flatnonzero(records.where(where) & self.subjects[records.subject])

    def one_each(self, endpoint: str) -> Records:
        """An endpoint's records, having checked that each of the subjects has exactly one."""
        records = self.records(endpoint=endpoint)
        counts = np.bincount(records.subject, minlength=len(self.subjects))
        wrong = np.flatnonzero(self.subjects & (counts != 1))
        if len(wrong):
            first = self.identifiers[wrong[0]]
            raise spec_error(
                f"{endpoint} needs one record for each subject of this output, but {len(wrong)} have not, such as "
                f"{first} with {counts[wrong[0]]}. Is the output's population wider than the endpoint's?",
                endpoint,
            )
        return records

    def having(self, records: Records, selection: Indices | Mask) -> Mask:
        """The subjects who have any of these records."""
        return mask_of(records.subject[selection], len(self.subjects))

    def counts(self, groups: list[Group], counted: Mask, among: Mask | None = None) -> list[Cell]:
        """n (%) in each group; the percentage is of the group, or of those in it who are `among`."""
        denominators = [group.members if among is None else group.members & among for group in groups]
        decimals = self.conventions.percent_decimals
        return [
            cells.count(how_many(base & counted), how_many(base), decimals).about(group.members, among, counted)
            for group, base in zip(groups, denominators, strict=True)
        ]

    def exact_limits(self, groups: list[Group], counted: Mask) -> list[Cell]:
        self.notes.append(EXACT_LIMITS_NOTE)
        level, decimals = self.conventions.confidence, self.conventions.percent_decimals
        intervals = [clopper_pearson(int((g.members & counted).sum()), g.size, level) for g in groups]
        limits = [cells.limits(interval.lower, interval.upper, decimals, scale=100) for interval in intervals]
        return traced(groups, limits, counted=counted)

    def kaplan_meier(self, time: Floats, event: Mask) -> Curve:
        """A curve by the study's conventions. `--crosscheck` refits each one that is made here."""
        rules = self.conventions
        curve = kaplan_meier(time, event, rules.confidence, rules.km_limits, rules.software)
        self.curves.append(curve)
        return curve


def traced(
    groups: list[Group], row: list[Cell], among: Members | None = None, counted: Members | None = None
) -> list[Cell]:
    """A cell for each group, each with the subjects behind it."""
    return [cell.about(group.members, among, counted) for group, cell in zip(groups, row, strict=True)]


def of_subject(group: Mask, subject: int) -> Basis:
    """The basis of one subject's own value, such as a bar."""
    return Basis(group, np.array([subject], dtype=np.intp))


def heading(group: Group) -> Heading:
    return Heading(group.path, cells.result("N", group.size), subjects=group.members)


def table(groups: list[Group], blocks: list[list[Row]], stub: str = "") -> Table:
    return Table([heading(group) for group in groups], blocks, stub)
