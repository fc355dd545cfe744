"""The commands `check`, `derive` and `run`, from a spec to a published run folder."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from sapflow import __version__
from sapflow.datasets.xpt_write import write_xpt
from sapflow.findings import Finding, InputError, in_order, unknown
from sapflow.render.page import SYNTHETIC, Style
from sapflow.render.report import Report, write_index, write_pdf
from sapflow.run import csv_files
from sapflow.run.coverage import coverage
from sapflow.run.folder import RunFolder, run_folder
from sapflow.run.manifest import Provenance, Status, run_time
from sapflow.run.outputs import Outputs, select
from sapflow.run.prepare import Prepared, prepare
from sapflow.run.progress import Log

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
    prepared = _prepare(spec, data, log)
    prepared.refuse_errors()
    with _folder(prepared, out, created) as folder:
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
    prepared, outputs = _prepare(spec, data, log), Outputs(log)
    study = prepared.study
    if only is not None:
        prepared.refuse_errors()  # an output with a mistake in it would be taken for an unknown one
    selected = select(study.spec, only)
    outputs.analyse(study, selected)
    prepared.refuse_errors()

    with _folder(prepared, out, created) as folder:
        style = _style(prepared, created)
        entries = outputs.render(folder, style, frozenset(formats), jobs, crosscheck)
        whole = len(entries) + len(outputs.skipped) == len(study.spec.outputs)
        scope = "" if whole else f"Partial report: {len(entries)} of {len(study.spec.outputs)} outputs"
        report = Report(
            style,
            entries,
            study.spec.document.assumptions,
            outputs.failures,
            coverage(study.spec, outputs.skipped),
            scope,
        )
        _write_report(folder, report, prepared, outputs, formats, created)

        if report.coverage:
            csv_files.write_coverage(folder.new_file("results/coverage.csv"), report.coverage)
        destination = folder.destination(failed=bool(outputs.failures))
        _write_results(folder, destination, report)
        status: Status = "failed" if outputs.failures else "complete" if whole else "partial"
        details = {
            "outputs": {e.display.id: {"title": e.display.title, "pages": e.pages} for e in entries},
            "failures": outputs.failures,
            "not_triggered": outputs.skipped,
            "curves_crosschecked": outputs.curves_checked,
        }
        outcome = _publish(folder, destination, prepared, log, created, status, details)
    outcome.skipped = outputs.skipped
    outcome.made, outcome.failures, outcome.curves_checked = (
        len(entries),
        outputs.failures,
        outputs.curves_checked,
    )
    return outcome


def _prepare(spec: Path, data: Path | None, log: Log) -> Prepared:
    log.write(f"sapflow {__version__} on {spec}")
    # The rules make millions of small records and no cycles; collecting among them doubles the time.
    gc.disable()
    try:
        prepared = prepare(spec, data)
    finally:
        gc.freeze()
        gc.enable()
    for name, dataset in prepared.study.data.items():
        log.write(f"read {name} from {dataset.file}: {len(dataset)} records")
    for name, dataset in prepared.adam.items():
        log.write(f"derived {name}: {len(dataset)} records")
    return prepared


@contextmanager
def _folder(prepared: Prepared, out: Path | None, created: datetime) -> Iterator[RunFolder]:
    """The run folder, with the derived datasets staged."""
    path = out or Path("outputs") / prepared.study.spec.path.stem
    try:
        with run_folder(path, Provenance(prepared)) as folder:
            for name, dataset in prepared.adam.items():
                write_xpt(folder.new_file(f"adam/{name}.xpt"), name, dataset, created)
            yield folder
    except OSError as error:
        message = f"cannot write the run: {error.strerror or error}. Earlier results are as they were."
        raise InputError(Finding("run_folder", message, str(error.filename or path))) from None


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
) -> None:
    """The files that hold all the outputs."""
    displays = [entry.display for entry in report.entries]

    def write(format: str, name: str, writer: Callable[[Path], None]) -> None:
        if format in formats:
            with outputs.attempt(name):
                writer(folder.new_file(name, [display.id for display in displays]))
                outputs.log.write(f"wrote {name}")
            if name in outputs.failures:
                del folder.staged[name]

    def workbook(path: Path) -> None:
        from sapflow.render.workbook import write_workbook  # slow to import

        write_workbook(path, displays, report.style, created)

    write("pdf", "report.pdf", lambda path: write_pdf(path, report))
    write("xlsx", "tables.xlsx", workbook)
    linked = [*folder.staged, RESULTS, "findings.csv"]
    write("html", "index.html", lambda path: write_index(path, report, prepared.findings, linked))


def _write_results(folder: RunFolder, destination: Path, report: Report) -> None:
    """This run's results, and those of earlier outputs whose files stay."""
    displays = [entry.display for entry in report.entries]
    made = [display.id for display in displays]
    staying = {
        name: file
        for name, file in folder.still_right(destination).items()
        if name.startswith(("tlf/", "html/"))
    }
    kept = sorted({output for file in staying.values() for output in file["outputs"]} - set(made))
    earlier = (
        csv_files.read_results(destination / RESULTS, kept)
        if kept and (destination / RESULTS).exists()
        else []
    )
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
    csv_files.write_findings(folder.new_file("findings.csv"), findings)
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
