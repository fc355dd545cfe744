"""The commands verify and diff."""

from pathlib import Path
from typing import Annotated

import typer

from sapflow.cli.common import FAILED, counted, reporting_errors


def verify(
    folder: Annotated[Path, typer.Argument(metavar="RUN", help="A run folder.")],
    rerun: Annotated[bool, typer.Option("--rerun", help="Also repeat the run from its recorded inputs.")] = False,
    data: Annotated[Path | None, typer.Option(metavar="DIR", help="The run's data folder, if it has moved.")] = None,
) -> None:
    """Name each file of a run that is changed, missing or added."""
    from sapflow.qc import verify as checks

    with reporting_errors():
        try:
            run = checks.open_run(folder)
        except checks.NoManifest as error:
            print(error)
            raise typer.Exit(FAILED) from None
        print(run)
        if problems := list(checks.differences(run)):
            print(*problems, "The run does not verify.", sep="\n")
            raise typer.Exit(FAILED)
        print(f"Verified {counted(len(run.files), 'file')}. Digest: {run.manifest['digest']}")
        if not rerun:
            for difference in checks.input_differences(run, data):
                print(f"note: {difference}")
        else:
            problems, compared = checks.rerun(run, data)
            print(*problems or [f"Reproduced {counted(compared, 'file')} of results, byte for byte."], sep="\n")
    raise typer.Exit(FAILED if problems else 0)


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The earlier run folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The later run folder.")],
    summary: Annotated[bool, typer.Option("--summary", help="Only count the differences.")] = False,
) -> None:
    """Say what changed between two runs: spec, source records, subjects' outcomes and table cells."""
    from sapflow.qc.diff import report
    from sapflow.qc.verify import open_run

    with reporting_errors():
        found = report.diff(open_run(old), open_run(new))
    print(*found.lines(details=not summary), sep="\n")
    raise typer.Exit(FAILED if found.differs else 0)


COMMANDS = [verify, diff]
