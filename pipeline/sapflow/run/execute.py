"""The commands `check`, `derive` and `run`, from a spec to a published run folder."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from sapflow import __version__
from sapflow.cluster import CLUSTER
from sapflow.datasets.xpt_write import write_xpt
from sapflow.display import Display
from sapflow.findings import Finding, InputError, in_order, unknown
from sapflow.render.page import Style
from sapflow.render.report import Report, write_pdf
from sapflow.run import csv_files, review, sources
from sapflow.run.coverage import coverage
from sapflow.run.folder import RunFolder, refuse_sealed, run_folder
from sapflow.run.manifest import Provenance, Status, run_time
from sapflow.run.outputs import Outputs, select
from sapflow.run.prepare import Prepared, prepare
from sapflow.run.progress import Log
from sapflow.run.submission import write_submission
from sapflow.run.views import ALL_DATA, View
from sapflow.run.workers import Submit, worker_count, workers

FORMATS = ("rtf", "pdf", "html", "xlsx")
CUT_REPORT = "results/cut.csv"
RESULTS = "results/ard.csv"


@dataclass
class Outcome:
    folder: Path
    findings: list[Finding]
    files: list[str]
    made: int = 0
    failures: dict[str, str] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)
    curves_checked: int = 0
    caption: str = ""
    seal: str = ""
    """The digest of the manifest, if the run is sealed."""
    set_aside: Path | None = None
    """Where files of an earlier run went."""
    kept_earlier: bool = False
    """Whether an earlier run was left in place because this one failed."""


def check(spec: Path, data: Path | None = None, view: View = ALL_DATA) -> list[Finding]:
    """Everything that a run would find, up to rendering. Writes nothing."""
    prepared, outputs = prepare(spec, data, view=view), Outputs(Log())
    outputs.analyse(prepared.study, select(prepared.study.spec, None, prepared.left_out))
    review.check(prepared, outputs)
    failed = [Finding("output", cause, f"output {name}") for name, cause in outputs.failures.items()]
    return in_order([*prepared.findings, *failed])


def derive(
    spec: Path,
    data: Path | None = None,
    out: Path | None = None,
    view: View = ALL_DATA,
    created: datetime | None = None,
) -> Outcome:
    log, created, out = Log(), created or run_time(), _out(spec, out, view)
    prepared = prepare(spec, data, view=view)
    prepared.refuse_errors()
    with _folder(prepared, out) as folder:
        _write_datasets(folder, folder.path, prepared, log, created, None)
        write_submission(folder, prepared, [], created)
        review.write_traces(folder, folder.path, prepared, [], None, False)
        return _publish(folder, folder.path, prepared, log, created, "derived", {"call": asdict(view)})


def run(
    spec: Path,
    data: Path | None = None,
    out: Path | None = None,
    only: Sequence[str] | None = None,
    formats: Sequence[str] = FORMATS,
    jobs: int | None = None,
    crosscheck: bool = False,
    view: View = ALL_DATA,
    lock: bool = False,
    created: datetime | None = None,
) -> Outcome:
    for format in formats:
        if format not in FORMATS:
            raise unknown("format", format, FORMATS).placed("--formats")
    if lock and only is not None:
        raise InputError(Finding("call", "a partial run cannot be locked. Leave out --only.", "--lock"))
    log, created, out = Log(), created or run_time(), _out(spec, out, view)
    prepared = prepare(spec, data, only is None, view, lock=lock)
    study, outputs = prepared.study, Outputs(log, left_out=dict(prepared.left_out))
    if only is not None:
        prepared.refuse_errors()  # an output with a mistake in it would be taken for an unknown one
    outputs.analyse(study, select(study.spec, only, prepared.left_out))
    review.check(prepared, outputs)
    if only is not None:
        prepared.gather()
    prepared.refuse_errors()

    with _folder(prepared, out, lock) as folder, workers(worker_count(jobs, len(outputs.displays))) as submit:
        style = page_style(prepared, created)
        entries = outputs.render(folder, style, frozenset(formats), submit, crosscheck or lock)
        due = len(study.spec.outputs) - len(outputs.left_out)
        whole = len(entries) + len(outputs.skipped) == due
        scope = "" if whole else f"Partial report: {len(entries)} of {due} outputs"
        assumptions, covered = study.spec.document.assumptions, coverage(study.spec, outputs.skipped, outputs.left_out)
        report = Report(style, entries, assumptions, outputs.failures, covered, scope)
        _write_report(folder, report, prepared, outputs, formats, created, submit)

        displays = list(outputs.displays.values())
        destination = folder.destination(failed=bool(outputs.failures))
        needed_by = None if only is None else list(outputs.displays)
        if only is None:
            write_submission(folder, prepared, displays, created)
        _write_datasets(folder, destination, prepared, log, created, needed_by)
        review.write_traces(folder, destination, prepared, displays, needed_by, "html" in formats)
        _write_results(folder, destination, displays)
        if covered:
            csv_files.write_coverage(folder.new_file("results/coverage.csv"), covered)
        status: Status = "failed" if outputs.failures else "complete" if whole else "partial"
        details = {
            "call": asdict(view) | {"only": only and list(only), "formats": list(formats)},
            "outputs": {entry.id: {"title": entry.title, "pages": entry.pages} for entry in entries},
            "failures": outputs.failures,
            "not_triggered": outputs.skipped,
            "left_out": outputs.left_out,
            "fits_crosschecked": outputs.curves_checked,
        }
        outcome = _publish(folder, destination, prepared, log, created, status, details)
    outcome.made, outcome.failures, outcome.skipped = len(entries), outputs.failures, outputs.skipped
    outcome.curves_checked, outcome.left_out = outputs.curves_checked, outputs.left_out
    return outcome


def _out(spec: Path, given: Path | None, view: View) -> Path:
    path = given or Path("outputs") / f"{spec.stem}{view.suffix}"
    refuse_sealed(path)
    return path


@contextmanager
def _folder(prepared: Prepared, path: Path, sealing: bool = False) -> Iterator[RunFolder]:
    try:
        with run_folder(path, Provenance(prepared)) as folder:
            folder.admit(sealing)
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
    """adam/, source/ and findings.csv. If only some outputs are made, whole earlier files that are right stay."""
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
    for name in filter(partial(prepared.study.has, "dataset"), prepared.study.spec.datasets):
        if (file := sources.records_file(name)) not in whole:
            sources.write_records(folder.new_file(file, needed_by), prepared.study, name, whole=folder.sealing)
    for name, original in folder.provenance.copies.items():
        shutil.copyfile(original["path"], folder.new_file(name))
    if prepared.cut_counts and CUT_REPORT not in whole:
        counts = [row for name in prepared.study.spec.datasets for row in prepared.cut_counts.get(name, [])]
        csv_files.write_cut_report(folder.new_file(CUT_REPORT, needed_by), counts)
    csv_files.write_findings(folder.new_file("findings.csv", needed_by), prepared.findings)


def page_style(prepared: Prepared, created: datetime) -> Style:
    spec = prepared.study.spec
    made = f"sapflow {__version__}, {spec.path.name}, {created:%Y-%m-%d %H:%M} UTC"
    return Style(
        protocol=spec.study.protocol,
        study_title=spec.study.title,
        banner=prepared.banner,
        stamp="\n".join(filter(None, [prepared.caption, made])),
        paper=spec.page.paper,
        font_size=spec.page.font_size,
        templates=prepared.templates and prepared.templates.resolve(),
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
        here_or_worker = partial if CLUSTER.get() else submit  # a cluster's workers cannot write to this folder
        tasks["report.pdf"] = here_or_worker(write_pdf, folder.new_file("report.pdf", shown), report)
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
    sealed = folder.sealing and status == "complete"
    if sealed:
        folder.provenance.refuse_changes()
    head = {"status": status, "sealed": sealed, "created": created.isoformat(), "synthetic": prepared.synthetic}
    folder.publish(destination, head | folder.provenance.view | folder.provenance.sources | details)
    return Outcome(
        destination,
        findings,
        list(folder.staged),
        caption=prepared.caption,
        seal=folder.digest if sealed else "",
        set_aside=folder.set_aside,
        kept_earlier=destination != folder.path,
    )
