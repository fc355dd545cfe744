"""What a comparison is told, and what it finds."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Status = Literal["matched", "accepted", "different", "unpaired", "error"]
STATUSES: tuple[Status, ...] = ("matched", "accepted", "different", "unpaired", "error")
IGNORABLE = ("spacing", "format", "order", "title", "footnote")
"""The classes of difference that leave every number as it is."""
ABSENT = "(absent)"
MISSING = "(missing)"


@dataclass(frozen=True)
class Rules:
    keys: tuple[str, ...] = ()
    tolerance: float = 0.0
    relative_tolerance: float = 0.0
    attributes: bool = False
    """Whether labels, lengths and formats must agree."""
    ignore: tuple[str, ...] = ()
    encoding: str | None = None


class Difference(NamedTuple):
    kind: str
    """Its class, such as value, rounding or row."""
    row: str
    column: str
    base: str
    other: str
    note: str = ""
    reason: str = ""
    """Why it is accepted, if it is."""
    reviewer: str = ""


@dataclass
class Topic:
    """The differences of one variable or of one sort. There may be millions, so they are made on demand."""

    name: str
    count: int
    differences: Iterable[Difference]
    patterns: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, name: str, differences: Sequence[Difference]) -> "Topic":
        return cls(name, len(differences), differences)


@dataclass
class Comparison:
    kind: Literal["dataset", "table"]
    extent: str = ""
    """How much was compared, and by which keys."""
    topics: list[Topic] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


class Listed(NamedTuple):
    """A topic's open differences: how many, and the first of them."""

    name: str
    total: int
    first: list[Difference]
    patterns: list[str]


@dataclass
class Item:
    """The verdict on one dataset or table."""

    name: str
    kind: str
    base: str | None
    other: str | None
    extent: str = ""
    error: str = ""
    open: list[Listed] = field(default_factory=list)
    accepted: list[Difference] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def count(self) -> int:
        return sum(topic.total for topic in self.open)

    @property
    def status(self) -> Status:
        if self.error:
            return "error"
        if self.open:
            return "different" if self.base and self.other else "unpaired"
        return "accepted" if self.accepted else "matched"

    @property
    def summary(self) -> str:
        if self.error:
            return self.error
        if not (self.base and self.other):
            parts = [self.extent, f"Only in {'BASE' if self.base else 'OTHER'}"]
        elif self.status == "matched":
            parts = ["No difference", self.extent]
        else:
            parts = [plural(self.count, "difference") if self.count else "No open difference", self.extent]
        if self.accepted:
            parts.append(f"{len(self.accepted):,} accepted")
        return "; ".join(filter(None, parts)) + "."


@dataclass
class Report:
    base: str
    other: str
    rules: Rules
    items: list[Item]
    notes: list[str] = field(default_factory=list)

    @property
    def status(self) -> Status:
        worst = max((item.status for item in self.items), key=STATUSES.index)
        return "different" if worst == "unpaired" else worst

    @property
    def tally(self) -> str:
        counts = {status: sum(item.status == status for item in self.items) for status in STATUSES}
        return ", ".join(f"{n} {'unreadable' if s == 'error' else s}" for s, n in counts.items() if n)


def for_the_command(message: str) -> str:
    """A reader's message, which speaks of a spec's keys, in the terms of this command."""
    message = message.replace("Choose one with the dataset's 'member'.", "Write each to a file of its own.")
    return re.sub(r"(the dataset's|its) 'encoding'", "--encoding", message)


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
