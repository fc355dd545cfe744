"""What the commands share. A file of this package lists its own in COMMANDS."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from sapflow.findings import Finding, InputError, in_order

FAILED, WRONG_INPUT = 1, 2

Spec = Annotated[Path, typer.Argument(metavar="SPEC", help="The study's YAML spec.")]
Data = Annotated[Path | None, typer.Option(metavar="DIR", help="The data folder, if not the spec's own.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The run folder. By default outputs/<spec name>.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Send the tasks to this Dask cluster.")]


@contextmanager
def reporting_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        print_findings(in_order(error.findings), most=20)
        raise typer.Exit(WRONG_INPUT) from None


def print_findings(findings: list[Finding], most: int | None) -> None:
    from sapflow.run.progress import summarize

    for line in summarize(findings, most):
        print(line, file=sys.stderr if line.startswith("error") else sys.stdout)


def items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",")]


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
