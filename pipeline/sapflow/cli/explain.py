"""The command explain."""

from pathlib import Path
from typing import Annotated

import typer

from sapflow.cli.common import reporting_errors
from sapflow.findings import Finding, InputError

_PATH = "Its label, a part of it, or its labels from the outermost, joined by ' > '."


def explain(
    run: Annotated[Path, typer.Argument(metavar="RUN", help="The run folder.")],
    subject: Annotated[str | None, typer.Option(metavar="ID", help="Show this subject's derivations.")] = None,
    endpoint: Annotated[str | None, typer.Option(metavar="NAME", help="Only this endpoint, in full.")] = None,
    output: Annotated[str | None, typer.Option(metavar="ID", help="Explain a number of this output.")] = None,
    row: Annotated[str | None, typer.Option(metavar="LABEL", help=f"The number's row. {_PATH}")] = None,
    column: Annotated[str | None, typer.Option(metavar="LABEL", help="Its column, likewise.")] = None,
    section: Annotated[str | None, typer.Option(metavar="TITLE", help="Its section, if there are several.")] = None,
) -> None:
    """Trace a number to its subjects, or a subject's results to their records."""
    from sapflow.qc.explain.number import explain_number
    from sapflow.qc.explain.run import Run, one_line
    from sapflow.qc.explain.subject import explain_subject

    with reporting_errors():
        if subject is not None and (output, row, column, section) == (None,) * 4:
            lines = explain_subject(Run.open(run), subject, endpoint)
        elif output is not None and (subject, endpoint) == (None, None):
            lines = explain_number(Run.open(run), output, section, row, column)
        else:
            forms = "--subject ID [--endpoint NAME], or --output ID [--row LABEL] [--column LABEL] [--section TITLE]"
            raise InputError(Finding("call", f"give either {forms}"))
        print("\n".join(map(one_line, lines)))


COMMANDS = [explain]
