"""The `sapflow` command. Heavy libraries are imported by the commands that need them, so --help is quick."""

import gc
import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from sapflow import __version__
from sapflow.findings import Finding, InputError, in_order

if TYPE_CHECKING:
    from sapflow.run.execute import Outcome

FAILED, WRONG_INPUT = 1, 2

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)

Spec = Annotated[Path, typer.Argument(metavar="SPEC", help="The study's YAML spec.")]
Data = Annotated[Path | None, typer.Option(metavar="DIR", help="The data folder, if not the spec's own.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="The run folder. By default outputs/<spec name>.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"sapflow {__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Run a clinical trial's statistical analysis plan from one YAML spec.

    Exit status: 0 done; 1 an output failed; 2 the spec, the data or the call is wrong.
    """
    gc.set_threshold(200_000, 50, 100)  # a run makes millions of small records and hardly any cycles
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


@app.command()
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

    with _reporting_errors():
        ids = None if only is None else _items(only)
        outcome = execute.run(spec, data, out, ids, _items(formats.lower()), jobs, crosscheck)
    _tell(outcome)
    if outcome.curves_checked:
        print(f"Cross-check: lifelines agrees on {_counted(outcome.curves_checked, 'curve')}.")
    if outcome.skipped:
        print(f"Not triggered, and so not made: {', '.join(outcome.skipped)}")
    print(f"Made {_counted(outcome.made, 'output')} in {outcome.folder}")
    for name in ("index.html", "report.pdf"):
        if name in outcome.files:
            print(f"Report: {outcome.folder / name}")
    for name, cause in outcome.failures.items():
        print(f"error: {name} failed: {cause}", file=sys.stderr)
    if outcome.kept_earlier:
        print(f"The earlier results in {outcome.folder.parent} are as they were.", file=sys.stderr)
    raise typer.Exit(FAILED if outcome.failures else 0)


@app.command()
def derive(spec: Spec, data: Data = None, out: Out = None) -> None:
    """Derive the datasets, and stop."""
    from sapflow.run import execute

    with _reporting_errors():
        outcome = execute.derive(spec, data, out)
    _tell(outcome)
    names = [Path(file).stem for file in outcome.files if file.startswith("adam/")]
    print(f"Derived {', '.join(names)} in {outcome.folder / 'adam'}")


@app.command()
def check(spec: Spec, data: Data = None) -> None:
    """Report every problem in the spec and the data, and write nothing."""
    from sapflow.run import execute

    with _reporting_errors():
        findings = execute.check(spec, data)
    _print_findings(findings, most=None)
    errors, warnings = (sum(finding.severity == severity for finding in findings) for severity in ("error", "warning"))
    print(f"{_counted(errors, 'error')}, {_counted(warnings, 'warning')}.")
    raise typer.Exit(WRONG_INPUT if errors else 0)


@contextmanager
def _reporting_errors() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _print_findings(in_order(error.findings), most=20)
        raise typer.Exit(WRONG_INPUT) from None


def _print_findings(findings: list[Finding], most: int | None) -> None:
    from sapflow.run.progress import summarize

    for line in summarize(findings, most):
        print(line, file=sys.stderr if line.startswith("error") else sys.stdout)


def _tell(outcome: "Outcome") -> None:
    warnings = [finding for finding in outcome.findings if finding.severity == "warning"]
    _print_findings(warnings, most=1)
    if warnings:
        print(f"Findings: {_counted(len(warnings), 'warning')} in {outcome.folder / 'findings.csv'}")
    if outcome.set_aside:
        print(f"Files of the earlier run that this one does not replace are now in {outcome.set_aside}")


def _items(text: str) -> list[str]:
    return [item.strip() for item in text.split(",")]


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
