"""The commands `check`, `derive` and `run`, from a spec to a published run folder."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from sapflow import __version__
from sapflow.datasets.xpt_write import write_xpt
from sapflow.display import Display
from sapflow.findings import Finding, InputError, in_order, unknown
from sapflow.render.page import SYNTHETIC, Style
from sapflow.render.report import Report, write_pdf
from sapflow.run import csv_files, review
from sapflow.run.coverage import coverage
from sapflow.run.folder import RunFolder, run_folder
from sapflow.run.manifest import Provenance, Status, run_time
from sapflow.run.outputs import Outputs, select
from sapflow.run.prepare import Prepared, prepare
from sapflow.run.progress import Log
from sapflow.run.workers import Submit, worker_count, workers

FORMATS = ("rtf", "pdf", "html", "xlsx")
RESULTS = "results/ard.csv"


@dataclass
class Outcome:
    folder: Path
    findings: list[Finding]
    files: list[str]
    made: int = 0
    failures: dict[str, str] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    curves_checked: int = 0
    set_aside: Path | None = None
    """Where files of an earlier run went."""
    kept_earlier: bool = False
    """Whether an earlier run was left in place because this one failed."""


def check(spec: Path, data: Path | None = None) -> list[Finding]:
    """Everything that a run would find, up to rendering. Writes nothing."""
    prepared, outputs = prepare(spec, data), Outputs(Log())
    outputs.analyse(prepared.study, select(prepared.study.spec, None))
    failed = [Finding("output", cause, f"output {name}") for name, cause in outputs.failures.items()]
    return in_order([*prepared.findings, *failed])


def derive(spec: Path, data: Path | None = None, out: Path | None = None) -> Outcome:
    log, created = Log(), run_time()
    prepared = prepare(spec, data)
    prepared.refuse_errors()
    with _folder(prepared, out) as folder:
        _write_datasets(folder, folder.path, prepared, log, created, None)
        return _publish(folder, folder.path, prepared, log, created, "derived", {})


def run(
    spec: Path,
    data: Path | None = None,
    out: Path | None = None,
    only: Sequence[str] | None = None,
    formats: Sequence[str] = FORMATS,
    jobs: int | None = None,
    crosscheck: bool = False,
) -> Outcome:
    for format in formats:
        if format not in FORMATS:
            raise unknown("format", format, FORMATS).placed("--formats")
    log, created = Log(), run_time()
    prepared, outputs = prepare(spec, data, everything=only is None), Outputs(log)
    study = prepared.study
    if only is not None:
        prepared.refuse_errors()  # an output with a mistake in it would be taken for an unknown one
    outputs.analyse(study, select(study.spec, only))
    if only is not None:
        prepared.gather()
    prepared.refuse_errors()

    with _folder(prepared, out) as folder, workers(worker_count(jobs, len(outputs.displays))) as submit:
        style = _style(prepared, created)
        entries = outputs.render(folder, style, frozenset(formats), submit, crosscheck)
        whole = len(entries) + len(outputs.skipped) == len(study.spec.outputs)
        scope = "" if whole else f"Partial report: {len(entries)} of {len(study.spec.outputs)} outputs"
        assumptions, covered = study.spec.document.assumptions, coverage(study.spec, outputs.skipped)
        report = Report(style, entries, assumptions, outputs.failures, covered, scope)
        _write_report(folder, report, prepared, outputs, formats, created, submit)

        destination = folder.destination(failed=bool(outputs.failures))
        needed_by = None if only is None else list(outputs.displays)
        _write_datasets(folder, destination, prepared, log, created, needed_by)
        _write_results(folder, destination, list(outputs.displays.values()))
        if covered:
            csv_files.write_coverage(folder.new_file("results/coverage.csv"), covered)
        status: Status = "failed" if outputs.failures else "complete" if whole else "partial"
        details = {
            "outputs": {entry.id: {"title": entry.title, "pages": entry.pages} for entry in entries},
            "failures": outputs.failures,
            "not_triggered": outputs.skipped,
            "curves_crosschecked": outputs.curves_checked,
        }
        outcome = _publish(folder, destination, prepared, log, created, status, details)
    outcome.made, outcome.failures, outcome.skipped = len(entries), outputs.failures, outputs.skipped
    outcome.curves_checked = outputs.curves_checked
    return outcome


@contextmanager
def _folder(prepared: Prepared, out: Path | None) -> Iterator[RunFolder]:
    path = out or Path("outputs") / prepared.study.spec.path.stem
    try:
        with run_folder(path, Provenance(prepared)) as folder:
            yield folder
    except OSError as error:
        message = f"cannot write the run: {error.strerror or error}. Earlier results are as they were."
        raise InputError(Finding("run_folder", message, str(error.filename or path))) from None


def _write_datasets(
    folder: RunFolder,
    destination: Path,
    prepared: Prepared,
    log: Log,
    created: datetime,
    needed_by: list[str] | None,
) -> None:
    """adam/ and findings.csv. If only what some outputs need was derived, whole earlier files that are right stay."""
    whole = (
        {name for name, file in folder.still_right(destination).items() if not file["outputs"]}
        if needed_by is not None
        else set()
    )
    for name, dataset in prepared.study.data.items():
        log.write(f"read {name} from {dataset.file}: {len(dataset)} records")
    for name, dataset in prepared.adam.items():
        if f"adam/{name}.xpt" not in whole:
            write_xpt(folder.new_file(f"adam/{name}.xpt", needed_by), name, dataset, created)
            log.write(f"derived {name}: {len(dataset)} records")
    csv_files.write_findings(folder.new_file("findings.csv", needed_by), prepared.findings)


def _style(prepared: Prepared, created: datetime) -> Style:
    spec = prepared.study.spec
    return Style(
        protocol=spec.study.protocol,
        study_title=spec.study.title,
        banner=SYNTHETIC if prepared.synthetic else "",
        stamp=f"sapflow {__version__}, {spec.path.name}, {created:%Y-%m-%d %H:%M} UTC",
        paper=spec.page.paper,
        font_size=spec.page.font_size,
        templates=prepared.templates,
    )


def _write_report(
    folder: RunFolder,
    report: Report,
    prepared: Prepared,
    outputs: Outputs,
    formats: Sequence[str],
    created: datetime,
    submit: Submit,
) -> None:
    """The files that hold all the outputs. A worker joins the PDF while the workbook is written here."""
    shown = list(outputs.displays)
    tasks: dict[str, Callable[[], None]] = {}
    if "xlsx" in formats:
        from sapflow.render.workbook import write_workbook  # slow to import

        path = folder.new_file("tables.xlsx", shown)
        tasks["tables.xlsx"] = partial(write_workbook, path, list(outputs.displays.values()), report.style, created)
    if "pdf" in formats:
        tasks["report.pdf"] = submit(write_pdf, folder.new_file("report.pdf", shown), report)
    if "html" in formats:
        tasks["index.html"] = partial(review.write_site, folder, prepared, list(outputs.displays.values()), report)
    for name, task in tasks.items():
        with outputs.attempt(name):
            task()
            outputs.log.write(f"wrote {name}")
        if name in outputs.failures:
            del folder.staged[name]


def _write_results(folder: RunFolder, destination: Path, displays: list[Display]) -> None:
    """This run's results, and those of earlier outputs whose files stay."""
    made = [display.id for display in displays]
    staying = {
        name: file for name, file in folder.still_right(destination).items() if name.startswith(("tlf/", "html/"))
    }
    kept = sorted({output for file in staying.values() for output in file["outputs"]} - set(made))
    earlier = csv_files.read_results(destination / RESULTS, kept) if kept and (destination / RESULTS).exists() else []
    csv_files.write_results(folder.new_file(RESULTS, [*made, *kept]), displays, earlier)


def _publish(
    folder: RunFolder,
    destination: Path,
    prepared: Prepared,
    log: Log,
    created: datetime,
    status: Status,
    details: dict[str, Any],
) -> Outcome:
    findings = prepared.findings
    log.write(f"{len(findings)} findings; the run is {status}")
    folder.new_file("run.log").write_bytes("".join(log.lines).encode())
    head = {"status": status, "created": created.isoformat(), "synthetic": prepared.synthetic}
    folder.publish(destination, head | folder.provenance.sources | details)
    return Outcome(
        destination,
        findings,
        list(folder.staged),
        set_aside=folder.set_aside,
        kept_earlier=destination != folder.path,
    )
