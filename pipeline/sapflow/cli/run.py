"""The commands run, derive and check."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sapflow.cli.common import FAILED, WRONG_INPUT, Data, Out, Spec, counted, items, print_findings, reporting_errors

if TYPE_CHECKING:
    from sapflow.run.execute import Outcome


def run(
    spec: Spec,
    data: Data = None,
    out: Out = None,
    only: Annotated[str | None, typer.Option(metavar="ID,...", help="Make only these outputs.")] = None,
    formats: Annotated[str, typer.Option(metavar="LIST", help="The formats to write.")] = "rtf,pdf,html,xlsx",
    jobs: Annotated[int | None, typer.Option(min=1, metavar="N", help="Processes that render.")] = None,
    crosscheck: Annotated[bool, typer.Option("--crosscheck", help="Refit every curve with lifelines.")] = False,
) -> None:
    """Derive the datasets and render the tables, listings and figures."""
    from sapflow.run import execute

    with reporting_errors():
        ids = None if only is None else items(only)
        outcome = execute.run(spec, data, out, ids, items(formats.lower()), jobs, crosscheck)
    _tell(outcome)
    if outcome.curves_checked:
        print(f"Cross-check: lifelines agrees on {counted(outcome.curves_checked, 'curve')}.")
    if outcome.skipped:
        print(f"Not triggered, and so not made: {', '.join(outcome.skipped)}")
    print(f"Made {counted(outcome.made, 'output')} in {outcome.folder}")
    for name in ("index.html", "report.pdf"):
        if name in outcome.files:
            print(f"Report: {outcome.folder / name}")
    for name, cause in outcome.failures.items():
        print(f"error: {name} failed: {cause}", file=sys.stderr)
    if outcome.kept_earlier:
        print(f"The earlier results in {outcome.folder.parent} are as they were.", file=sys.stderr)
    raise typer.Exit(FAILED if outcome.failures else 0)


def derive(spec: Spec, data: Data = None, out: Out = None) -> None:
    """Derive the datasets, and stop."""
    from sapflow.run import execute

    with reporting_errors():
        outcome = execute.derive(spec, data, out)
    _tell(outcome)
    names = [Path(file).stem for file in outcome.files if file.startswith("adam/")]
    print(f"Derived {', '.join(names)} in {outcome.folder / 'adam'}")


def check(spec: Spec, data: Data = None) -> None:
    """Report every problem in the spec and the data, and write nothing."""
    from sapflow.run import execute

    with reporting_errors():
        findings = execute.check(spec, data)
    print_findings(findings, most=None)
    errors, warnings = (sum(finding.severity == severity for finding in findings) for severity in ("error", "warning"))
    print(f"{counted(errors, 'error')}, {counted(warnings, 'warning')}.")
    raise typer.Exit(WRONG_INPUT if errors else 0)


def _tell(outcome: "Outcome") -> None:
    warnings = [finding for finding in outcome.findings if finding.severity == "warning"]
    print_findings(warnings, most=1)
    if warnings:
        print(f"Findings: {counted(len(warnings), 'warning')} in {outcome.folder / 'findings.csv'}")
    if outcome.set_aside:
        print(f"Files of the earlier run that this one does not replace are now in {outcome.set_aside}")


COMMANDS = [run, derive, check]
