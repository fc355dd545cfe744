"""The command compare."""

import math
from pathlib import Path
from typing import Annotated

import typer

from sapflow.cli.common import FAILED, WRONG_INPUT, items, reporting_errors
from sapflow.findings import Finding, InputError, suggestion


def compare(
    base: Annotated[Path, typer.Argument(metavar="BASE", help="A dataset, an RTF table, a workbook or a folder.")],
    other: Annotated[Path, typer.Argument(metavar="OTHER", help="What to compare it with.")],
    keys: Annotated[str, typer.Option(metavar="A,B", help="The variables that identify a row; else inferred.")] = "",
    tolerance: Annotated[float, typer.Option(metavar="X", help="Numbers this far apart are equal.")] = 0,
    relative_tolerance: Annotated[float, typer.Option(metavar="X", help="The same, as a share of the larger.")] = 0,
    attributes: Annotated[bool, typer.Option("--attributes", help="Labels, lengths and formats must agree.")] = False,
    ignore: Annotated[str, typer.Option(metavar="LIST", help="Of spacing, format, order, title, footnote.")] = "",
    encoding: Annotated[str | None, typer.Option(metavar="NAME", help="Of datasets that are not UTF-8.")] = None,
    accepted: Annotated[Path | None, typer.Option(metavar="FILE", help="The accepted differences.")] = None,
    report: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Write .html, .xlsx, .json, .xml (JUnit), .csv or .txt. May be repeated."),
    ] = None,
) -> None:
    """Compare datasets, RTF tables or two folders of them, and say why they differ."""
    from sapflow.qc.compare import delivery, reports
    from sapflow.qc.compare.accepted import read_accepted
    from sapflow.qc.compare.model import IGNORABLE, Rules
    from sapflow.run.folder import refuse_sealed
    from sapflow.spec.models import is_encoding

    with reporting_errors():
        names = tuple(dict.fromkeys(filter(None, items(keys.upper()))))
        classes = tuple(filter(None, items(ignore.lower())))
        for name in classes:
            if name not in IGNORABLE:
                raise _wrong("--ignore", f"'{name}' cannot be ignored. {suggestion(name, IGNORABLE)}")
        for option, value in (("--tolerance", tolerance), ("--relative-tolerance", relative_tolerance)):
            if not 0 <= value < math.inf:
                raise _wrong(option, "a tolerance is a number of 0 or more")
        if not is_encoding(encoding or "utf-8"):
            raise _wrong("--encoding", f"unknown encoding '{encoding}'. Give one such as cp1252 or cp932.")
        rules = Rules(names, tolerance, relative_tolerance, attributes, classes, encoding)
        destinations, acceptances = report or [], [accepted] if accepted else []
        reports.check_destinations(destinations, [base, other], accepted)
        for path in destinations:
            refuse_sealed(path.parent, "--report")
        found = delivery.compare(
            base, other, rules, read_accepted(accepted) if accepted else {}, destinations + acceptances
        )
        print("\n".join(reports.terminal(found)))
        reports.write_reports(found, destinations)
    for path in destinations:
        print(f"Report: {path}")
    raise typer.Exit({"different": FAILED, "error": WRONG_INPUT}.get(found.status, 0))


def _wrong(option: str, message: str) -> InputError:
    return InputError(Finding("compare", message, option))


COMMANDS = [compare]
