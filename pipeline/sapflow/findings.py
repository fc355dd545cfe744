"""What is wrong or doubtful in a spec or its data, and where."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Literal, Self, TypeVar

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")

T = TypeVar("T")
U = TypeVar("U")


@dataclass(frozen=True)
class Finding:
    """One problem. An error stops the run; warnings and notes go to findings.csv."""

    check: str
    message: str
    where: str = ""
    subject: str = ""
    severity: Severity = "error"

    def __str__(self) -> str:
        subject = f"subject {self.subject}" if self.subject else ""
        return ": ".join(part for part in (self.where, subject, self.message) if part)


class InputError(Exception):
    """The spec, the data or the call is wrong. With no findings, the cause was reported elsewhere."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))

    def placed(self, where: str) -> "InputError":
        """The same error, with `where` standing in for any location that it lacks."""
        return InputError(*(f if f.where else replace(f, where=where) for f in self.findings))


class Located(str):
    """Text from a spec that remembers its file and line."""

    where: str

    def __new__(cls, text: str, where: str = "") -> Self:
        self = super().__new__(cls, text)
        self.where = where
        return self


def where_of(item: object) -> str:
    return getattr(item, "where", "")


def spec_error(message: str, at: object = None) -> InputError:
    """An error in the spec, at the line that `at` came from."""
    return InputError(Finding("spec", message, where_of(at)))


def suggestion(name: str, valid: Iterable[str]) -> str:
    """A sentence that names the nearest valid name, or lists the valid ones."""
    by_case = {choice.lower(): choice for choice in valid}
    if not by_case:
        return "None is defined."
    close = get_close_matches(name.lower(), by_case, n=1, cutoff=0.6)
    if close:
        return f"Did you mean '{by_case[close[0]]}'?"
    if len(by_case) <= 15:
        return f"Choose from: {', '.join(by_case.values())}."
    return f"The nearest is '{by_case[get_close_matches(name.lower(), by_case, n=1, cutoff=0)[0]]}'."


def unknown(what: str, name: str, valid: Iterable[str]) -> InputError:
    return spec_error(f"unknown {what} '{name}'. {suggestion(name, valid)}", name)


def collect(function: Callable[[T], U], items: Iterable[T]) -> list[U]:
    """Map `function` over all items, and report every item's errors together."""
    results: list[U] = []
    errors: list[InputError] = []
    for item in items:
        try:
            results.append(function(item))
        except InputError as error:
            errors.append(error)
    if errors:
        raise InputError(*dict.fromkeys(finding for error in errors for finding in error.findings))
    return results


def in_order(findings: Iterable[Finding]) -> list[Finding]:
    """Distinct findings, the gravest first, and otherwise grouped by check and subject."""
    return sorted(dict.fromkeys(findings), key=lambda f: (SEVERITIES.index(f.severity), f.check, f.subject))
