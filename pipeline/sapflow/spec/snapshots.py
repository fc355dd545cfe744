"""Snapshots, data cuts and blinding in a spec."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from sapflow.findings import Finding, InputError, spec_error
from sapflow.spec.options import Many, Name, Options
from sapflow.spec.where import SAS_EPOCH, Expression

CUTOFF_VARIABLE = "DCUTDT"
"""Each subject's cutoff, which ADSL gains if the spec has cut rules. Missing where nothing is cut."""


def read_day(text: object) -> float:
    """An ISO date as a SAS date."""
    try:
        return float((date.fromisoformat(str(text)) - SAS_EPOCH).days)
    except ValueError:
        raise ValueError(f"'{text}' is not a date such as 2019-06-30") from None


def _by_name(given: Any) -> Any:
    """A name or a list of names, as a mapping from each to nothing."""
    names = [given] if isinstance(given, str) else [] if given is None else given
    return dict.fromkeys(names) if isinstance(names, list) and all(isinstance(n, str) for n in names) else given


def _day(text: object) -> str:
    read_day(text)
    return str(text)


Replacements = Annotated[dict[Name, str | dict[str, str | None] | None], BeforeValidator(_by_name)]


class EventCount(Options):
    """The number of events that sets a cutoff."""

    endpoint: Name
    """A time-to-event endpoint."""
    count: int = Field(ge=1)
    """The cutoff is the first day by which this many events are known. Further events on that day count too."""
    population: Name | None = None
    """Count only these subjects' events."""


class SubjectCut(Options):
    """A cutoff for each subject. A variable name alone will do."""

    shorthand = "date"

    date: Expression
    """A subject's date, which may be derived. Where it is missing, it cuts nothing."""
    day_before: Many[Name] = []
    """Datasets that end the day before, as the doses do if the cut falls before that day's dosing."""


class SnapshotSubjects(Options):
    """The subjects whom a snapshot analyzes."""

    where: Expression
    """A filter that narrows every population, such as `TRTSDT <= DCUTDT - 112`."""
    label: str
    """Printed after each population's label."""


class Snapshot(Options):
    """A named look at the data. Without `cutoff`, `events` or `per_subject`, it takes all the data."""

    label: str = ""
    """Printed on each page. By default its name."""
    cutoff: Annotated[str, PlainValidator(_day)] | None = None
    """The last day whose data count, as in 2019-06-30. `--cutoff` overrides it."""
    events: EventCount | None = None
    """Cut at the Nth event. `--cutoff` overrides it."""
    per_subject: SubjectCut | None = None
    """Cut each subject at a date of their own, or at the cutoff if that is earlier."""
    subjects: SnapshotSubjects | None = None
    """Analyze only some subjects."""
    outputs: Many[Name] | None = None
    """The ids of its outputs, in which `*` stands for any text. By default all."""
    omit: Many[Name] = []
    """Outputs to leave out, written likewise."""

    @model_validator(mode="after")
    def _one_cutoff(self) -> Self:
        if self.cutoff and self.events:
            raise ValueError("give 'cutoff' or 'events', not both")
        return self


class CutRule(Options):
    """How one dataset is cut, in terms of its file's columns. The name of its date, or `undated`, will do."""

    shorthand = "date"

    date: Many[Name] = Field(min_length=1)
    """A record is dropped if this is after the cutoff; in ADSL, so is all else of the subject. Of several columns,
    the first that has a value counts. `undated` drops no record."""
    clear: Annotated[dict[Name, Replacements], BeforeValidator(_by_name)] = {}
    """Dates that become missing if after the cutoff, each with the columns that change with it: a list to blank,
    or a mapping to new values. A date's new value can be DCUTDT, and `AETOXGR: {5: 4}` changes only one value.
    A date that the dataset lacks is taken from ADSL."""
    cap: Many[Name] = []
    """Dates that become the cutoff if after it."""
    keep: Many[Name] = []
    """Dates that may lie after the cutoff, such as planned ones. Any other that does is an error."""
    partial_dates: Literal["earliest", "latest"] = "earliest"
    """The day that a partial date is taken for: 2019-06 is within a cutoff of 15 June only by `earliest`."""

    @property
    def dated_by(self) -> list[str]:
        return [] if self.date == ["undated"] else self.date


class Blinding(Options):
    """What an open report, made with `--blinded`, hides."""

    arms: Many[Name] = []
    """The treatment variables, the first of them in ADSL. ADaM's own (ARM, TRT01P, TRTA and so on) join them."""
    method: Literal["pooled", "dummy"] = "pooled"
    """Show everyone as one group, or deal subjects to the arms without regard to the truth."""
    hide: Many[Name] = []
    """Variables to remove from every dataset, or from one, as in adex.EXLOT. What is derived from them goes too."""
    hide_datasets: Many[Name] = []
    """Datasets to remove whole, such as drug concentrations."""
    allow: Many[Name] = []
    """Variables, written as in `hide`, or datasets that stay although they go closely with something hidden."""
    omit: Many[Name] = []
    """The ids of further outputs to leave out, in which `*` stands for any text."""

    @model_validator(mode="after")
    def _hides_something(self) -> Self:
        if not (self.arms or self.hide or self.hide_datasets):
            raise ValueError("give 'arms', 'hide' or 'hide_datasets'")
        if self.method == "dummy" and not self.arms:
            raise ValueError("dummy arms need 'arms'")
        return self


def withheld(what: str) -> InputError:
    """What to raise where a blinded run meets something that it must not show. The output is then left out."""
    message = f"{what} is hidden in this blinded run, and so is all that needs it"
    return InputError(Finding("withheld", message, "blinding", severity="note"))


def is_withheld(error: InputError) -> bool:
    return bool(error.findings) and all(finding.check == "withheld" for finding in error.findings)


def _no_snapshots(name: str) -> Any:
    raise spec_error(f"there is no snapshot '{name}' here", name)


@dataclass(frozen=True)
class Look:
    """The view of the data that a run takes. By default it is all of them, unblinded."""

    snapshot: str | None = None
    """Its name, as the spec's `snapshots` has it."""
    cutoff: float = math.nan
    """A SAS date; missing if there is none common to all subjects."""
    blinded: Literal["pooled", "dummy"] | None = None
    study_at: Callable[[str], Any] = _no_snapshots
    """Gives the `Study` of the same spec and data at a named snapshot, with findings of its own."""
