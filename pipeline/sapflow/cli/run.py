"""The commands run, derive and check."""

import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sapflow.cli.common import (
    FAILED,
    WRONG_INPUT,
    Data,
    Out,
    Scheduler,
    Spec,
    counted,
    items,
    print_findings,
    reporting_errors,
)
from sapflow.cluster import on_cluster

if TYPE_CHECKING:
    from sapflow.run.execute import Outcome

Snapshot = Annotated[str | None, typer.Option(metavar="NAME", help="One of the spec's snapshots.")]
Cutoff = Annotated[str | None, typer.Option(metavar="DATE", help="Cut the data after this day, as in 2019-06-30.")]
Blinded = Annotated[bool, typer.Option("--blinded", help="Hide what the spec's blinding names.")]


def run(
    spec: Spec,
    data: Data = None,
    out: Out = None,
    only: Annotated[str | None, typer.Option(metavar="ID,...", help="Make only these outputs.")] = None,
    formats: Annotated[str, typer.Option(metavar="LIST", help="The formats to write.")] = "rtf,pdf,html,xlsx",
    jobs: Annotated[int | None, typer.Option(min=1, metavar="N", help="Processes that render.")] = None,
    crosscheck: Annotated[
        bool, typer.Option("--crosscheck", help="Refit curves and Cox models with lifelines.")
    ] = False,
    snapshot: Snapshot = None,
    cutoff: Cutoff = None,
    blinded: Blinded = False,
    lock: Annotated[bool, typer.Option("--lock", help="Cross-check a whole run, and seal its folder.")] = False,
    scheduler: Scheduler = None,
) -> None:
    """Derive the datasets and render the tables, listings and figures."""
    from sapflow.run import execute, views

    with reporting_errors(), on_cluster(scheduler):
        ids = None if only is None else items(only)
        view = views.View(snapshot, cutoff, blinded)
        outcome = execute.run(spec, data, out, ids, items(formats.lower()), jobs, crosscheck, view, lock)
    _tell(outcome)
    if outcome.curves_checked:
        print(f"Cross-check: lifelines agrees on {counted(outcome.curves_checked, 'fit')}.")
    if outcome.skipped:
        print(f"Not triggered, and so not made: {', '.join(outcome.skipped)}")
    for reason, count in Counter(outcome.left_out.values()).items():
        print(f"{reason}: {counted(count, 'output')}")
    print(f"Made {counted(outcome.made, 'output')} in {outcome.folder}")
    for name in ("index.html", "report.pdf"):
        if name in outcome.files:
            print(f"Report: {outcome.folder / name}")
    for name, cause in outcome.failures.items():
        print(f"error: {name} failed: {cause}", file=sys.stderr)
    if outcome.seal:
        print(f"Sealed. Record its digest apart from the folder: {outcome.seal}")
    elif lock:
        print("error: the run is not sealed, because an output failed", file=sys.stderr)
    if outcome.kept_earlier:
        print(f"The earlier results in {outcome.folder.parent} are as they were.", file=sys.stderr)
    raise typer.Exit(FAILED if outcome.failures else 0)


def derive(
    spec: Spec,
    data: Data = None,
    out: Out = None,
    snapshot: Snapshot = None,
    cutoff: Cutoff = None,
    blinded: Blinded = False,
) -> None:
    """Derive the datasets, and stop."""
    from sapflow.run import execute, views

    with reporting_errors():
        outcome = execute.derive(spec, data, out, views.View(snapshot, cutoff, blinded))
    _tell(outcome)
    names = [Path(file).stem for file in outcome.files if file.endswith(".xpt")]
    print(f"Derived {', '.join(names)} in {outcome.folder / 'adam'}")


def check(
    spec: Spec, data: Data = None, snapshot: Snapshot = None, cutoff: Cutoff = None, blinded: Blinded = False
) -> None:
    """Report every problem in the spec and the data, and write nothing."""
    from sapflow.run import execute, views

    with reporting_errors():
        findings = execute.check(spec, data, views.View(snapshot, cutoff, blinded))
    print_findings(findings, most=None)
    errors, warnings = (sum(finding.severity == severity for finding in findings) for severity in ("error", "warning"))
    print(f"{counted(errors, 'error')}, {counted(warnings, 'warning')}.")
    raise typer.Exit(WRONG_INPUT if errors else 0)


def _tell(outcome: "Outcome") -> None:
    warnings = [finding for finding in outcome.findings if finding.severity == "warning"]
    print_findings(warnings, most=1)
    if warnings:
        print(f"Findings: {counted(len(warnings), 'warning')} in {outcome.folder / 'findings.csv'}")
    if outcome.caption:
        print(outcome.caption)
    if outcome.set_aside:
        print(f"Files of the earlier run that this one does not replace are now in {outcome.set_aside}")


COMMANDS = [run, derive, check]
