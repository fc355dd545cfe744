"""A dataset as the rules see it: its own columns, its derived variables, and its subjects' variables."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import repeat

import numpy as np

from sapflow.datasets.convert import NotOfType, convert
from sapflow.datasets.evaluate import Evaluator, loosely
from sapflow.datasets.functions import Mismatch, truth
from sapflow.datasets.table import Column, Dataset, Floats, Indices, Mask, Texts
from sapflow.derive.adam import Trace, tuples
from sapflow.findings import Finding, InputError, Located, Severity, collect, spec_error, suggestion, where_of
from sapflow.spec.where import Expression


@dataclass(eq=False)
class Records:
    name: str
    data: Dataset
    subject: Indices
    """Each record's position among the subjects."""
    findings: list[Finding]
    """Shared by the whole study."""
    subjects: "Records | None" = None
    """None for ADSL itself."""
    derived: Mapping[str, Callable[[], Column | None]] = field(default_factory=dict)
    """Derives a variable when first asked. None means the file's column, within its own definition."""
    sequence_name: str | None = None
    letter_case: Severity = "error"
    is_reference: bool = False
    """A list, such as of terms, whose rows belong to no subject."""

    def __len__(self) -> int:
        return len(self.subject)

    @property
    def own_names(self) -> list[str]:
        return list(dict.fromkeys([*self.data.columns, *self.derived]))

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys([*self.own_names, *([] if self.subjects is None else self.subjects.names)]))

    def column(self, name: str) -> Column:
        """A derived variable, else a column of the file, else the subject's variable of that name."""
        key = name.upper()
        if key in self.derived and (column := self.derived[key]()) is not None:
            return column
        if key in self.data.columns:
            return self.data.columns[key]
        if self.subjects is not None and key in self.subjects.own_names:
            return self.subjects.column(name).take(self.subject)
        hint = suggestion(name, [other for other in self.names if other != key])
        if not hint.startswith("Did") and self.data.file:
            hint += f" If the file has another name for it, map that under datasets > {self.name} > columns."
        raise spec_error(f"{self.data.file or self.name} has no variable '{name}'. {hint}", name)

    def evaluate(self, expression: Expression) -> Column:
        if expression.name:
            return self.column(Located(expression.name, expression.where))
        columns = collect(lambda name: (name, self.column(Located(name, expression.where))), expression.names)
        evaluator = Evaluator(dict(columns), len(self))
        try:
            result = evaluator.evaluate(expression.tree)
        except Mismatch as error:
            raise spec_error(f'in "{expression}": {error}', expression) from None
        self._report_doubts(expression, evaluator, result)
        return result

    def where(self, condition: Expression | None, *, default: bool = True) -> Mask:
        """Where a condition holds; `default` for every record if none is given."""
        if condition is None:
            return np.full(len(self), default)
        try:
            return truth(self.evaluate(condition))
        except Mismatch as error:
            raise spec_error(f'in "{condition}": {error}', condition) from None

    def typed(self, expression: Expression, type: str, selection: Indices | None = None) -> Column:
        """An expression's values as a type. Only the selected records need to be of it."""
        column = self.evaluate(expression)
        try:
            return convert(column if selection is None else column.take(selection), type)
        except NotOfType as error:
            position = error.position if selection is None else int(selection[error.position])
            raise InputError(self.finding(position, "wrong_type", f"{expression}: {error}", "error")) from None

    def dates(self, expression: Expression | None, selection: Indices | None = None) -> Floats:
        """SAS dates; all missing if no expression is given."""
        if expression is None:
            return np.full(len(self) if selection is None else len(selection), np.nan)
        return self.typed(expression, "date", selection).values

    def numbers(self, expression: Expression, selection: Indices | None = None) -> Floats:
        return self.typed(expression, "number", selection).values

    def texts(self, expression: Expression, selection: Indices | None = None) -> Texts:
        return self.typed(expression, "text", selection).values

    @cached_property
    def sequence(self) -> Floats:
        """What SRCSEQ cites: the sequence variable, or without one the row in the file."""
        candidates = [name for name, c in self.data.columns.items() if name.endswith("SEQ") and c.type == "number"]
        candidates = [name for name in candidates if name != "SRCSEQ"]
        name = self.sequence_name or ("ASEQ" if "ASEQ" in candidates else None)
        if name or len(candidates) == 1:
            return self.numbers(Expression(name or candidates[0]))
        return self.data.rows.astype(float) if len(self.data.rows) else np.arange(1.0, len(self) + 1)

    def traces(self, expression: Expression, selection: Indices) -> list[Trace]:
        """The source of each selected value. A derived record hands on its own, so that a trace ends in the input."""
        if not self.data.file and "SRCSEQ" in self.data.columns:
            parts = (self.data.columns[name].values[selection].tolist() for name in ("SRCDOM", "SRCVAR", "SRCSEQ"))
            return tuples(Trace, *parts)
        dataset, variable, _ = trace = Trace.to(self.name, expression)
        if self.subjects is None:
            return [trace] * len(selection)
        return tuples(Trace, repeat(dataset), repeat(variable), self.sequence[selection].tolist())

    def describe(self, position: int) -> str:
        return f"row {self.data.rows[position]}" if len(self.data.rows) else f"another record of {self.name}"

    def finding(self, position: int, check: str, message: str, severity: Severity = "warning") -> Finding:
        subject = "" if self.is_reference else self.data.columns["USUBJID"].values[position]
        return Finding(check, message, self.data.locate(position), subject, severity)

    def report(self, position: int, check: str, message: str, severity: Severity = "warning") -> None:
        self.findings.append(self.finding(position, check, message, severity))

    def report_respellings(self, variable: Expression, values: Iterable[str]) -> None:
        """Categories that differ only as 'Dry skin' and 'DRY SKIN' do would each be counted too low."""
        spellings: dict[str, str] = {}
        for value in sorted(values):
            if (first := spellings.setdefault(loosely(value), value)) != value:
                message = (
                    f"{variable} of {self.data.file or self.name} has both '{first}' and '{value}', which would be "
                    "counted apart. Correct the data, use upcase(), or set checks > letter_case to warning."
                )
                self.findings.append(Finding("letter_case", message, where_of(variable), "", self.letter_case))

    def _report_doubts(self, expression: Expression, evaluator: Evaluator, result: Column) -> None:
        for value, literal in evaluator.other_cases.items():
            message = (
                f"{value} of {self.data.file or self.name} differs from '{literal}' only in letter case, "
                f"width, spacing or a full stop, so "
                f'"{expression}" does not match it. Correct the value, use upcase(), or set '
                "checks > letter_case to warning."
            )
            self.findings.append(Finding("letter_case", message, where_of(expression), "", self.letter_case))
        if evaluator.ordered_missing:
            other = replace(evaluator, missing_is_lowest=False).evaluate(expression.tree)
            count = int(((other.values != result.values) & ~(other.missing & result.missing)).sum())
            if count:
                message = (
                    f'"{expression}" is decided for {count} of the records in {self.name} by the rule, as in SAS, '
                    "that a missing value is below all others. Add 'is not missing' if that is not meant."
                )
                self.findings.append(Finding("missing_compared", message, where_of(expression), "", "warning"))
