"""A comparison's report: for the terminal, and as HTML, a workbook, CSV, JSON and JUnit XML."""

import csv
import io
import json
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from sapflow import __version__
from sapflow.findings import Finding, InputError
from sapflow.qc.compare.accepted import COLUMNS, LONGEST, SHEET, has_differences_sheet
from sapflow.qc.compare.classes import excerpts
from sapflow.qc.compare.model import Difference, Item, Listed, Report, plural
from sapflow.render.text import printable

FORMAT_VERSION = 1
SITE_REPORT = "qc.json"
"""In a run folder, the report that the review site shows."""
_LINES_FOR_AN_ITEM = 40
_MOST_NOTES = 8
_MOST_IN_HTML = 100
_MOST_IN_WORKBOOK = 1_000_000


def check_destinations(paths: Sequence[Path], sides: Sequence[Path], accepted: Path | None) -> None:
    inputs = [path.resolve() for path in (*sides, accepted) if path]
    for path in paths:
        if path.suffix.lower() not in _WRITERS:
            raise InputError(Finding("report", f"a report's name ends in {', '.join(_WRITERS)}", str(path)))
        in_delivery = path.is_file() and any(folder in path.resolve().parents for folder in inputs)
        if path.resolve() in inputs or (in_delivery and not _is_report(path)):
            raise InputError(Finding("report", "the report would overwrite an input. Choose another name.", str(path)))


def _is_report(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(500)
    if path.suffix.lower() == ".xlsx":
        return has_differences_sheet(path)
    marks = (b"sapflow-compare", b"sapflow compare", b"QC comparison", b"BASE   ", ",".join(COLUMNS).encode())
    return any(mark in start for mark in marks)


def write_reports(report: Report, paths: Sequence[Path]) -> None:
    for path in paths:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(_WRITERS[path.suffix.lower()](report))
            if path.name == SITE_REPORT and (path.parent / "manifest.json").is_file():
                path.with_suffix(".js").write_bytes(_script(report, path.parent, path.with_suffix(".html") in paths))
        except OSError as error:
            raise InputError(Finding("report", f"cannot be written: {error.strerror}", str(path))) from None


def terminal(report: Report, most: int | None = None) -> Iterator[str]:
    """`most` differences are shown for each topic; by default as many as keep an item to about a screen."""
    yield from (f"BASE   {report.base}", f"OTHER  {report.other}", "")
    width = max(len(item.name) for item in report.items)
    for item in report.items:
        yield printable(f"{item.status:<10} {item.name:<{width}}  {item.summary}")
    for item in report.items:
        if (item.open and item.status != "unpaired") or item.notes:
            yield from ("", printable(f"{item.name}: {item.base} against {item.other}"))
            yield from _details(item, most or min(10, max(1, _LINES_FOR_AN_ITEM // max(1, len(item.open)))))
    yield ""
    yield from (printable(f"Note: {note}") for note in report.notes)
    yield f"{_verdict(report)}: {report.tally}."


def _verdict(report: Report) -> str:
    verdicts = {"matched": "Equal", "accepted": "Equal but for accepted differences", "error": "Not all could be read"}
    return verdicts.get(report.status, "Different")


def _details(item: Item, most: int) -> Iterator[str]:
    for topic in item.open:
        yield f"  {printable(_headline(topic))}"
        yield from (f"    Pattern: {printable(pattern)}" for pattern in topic.patterns)
        for difference in topic.first[:most]:
            place = ": ".join(filter(None, (difference.row, difference.column * (difference.column != topic.name))))
            base, other = excerpts(difference.base, difference.other, 60)
            line = f"[{difference.kind}] {place}{': ' * bool(place)}{base}  vs  {other}"
            yield f"    {printable(line)}".replace("\n", "\\n")
            if difference.note:
                yield f"        {printable(difference.note)}"
        if topic.total > most:
            yield f"    ... and {topic.total - most:,} more"
    shown = item.notes[: max(most, _MOST_NOTES)]
    yield from (f"  Note: {printable(note)}" for note in shown)
    if len(item.notes) > len(shown):
        yield f"  ... and {plural(len(item.notes) - len(shown), 'more note')}, which --report lists"


def _headline(topic: Listed) -> str:
    classes = Counter(difference.kind for difference in topic.first)
    among = f"of the first {len(topic.first):,}: " * (topic.total > len(topic.first))
    counts = ", ".join(f"{count:,} {kind}" for kind, count in classes.most_common())
    return f"{topic.name}: {plural(topic.total, 'difference')} ({among}{counts})"


def _terms(report: Report) -> str:
    rules = report.rules
    terms = [
        f"Tolerance: {rules.tolerance:g}" * bool(rules.tolerance),
        f"Relative tolerance: {rules.relative_tolerance:g}" * bool(rules.relative_tolerance),
        "Tolerance: floating-point noise only" * (not rules.tolerance and not rules.relative_tolerance),
        "Labels, lengths and formats must agree" * rules.attributes,
        f"Ignored: {', '.join(rules.ignore)}" * bool(rules.ignore),
    ]
    return ". ".join(filter(None, terms)) + "."


def _text(report: Report) -> bytes:
    return "".join(f"{line}\n" for line in terminal(report, _MOST_IN_HTML)).encode()


def _overview(report: Report) -> dict[str, Any]:
    fields = ("name", "kind", "base", "other", "status", "summary", "count")
    return {
        "format": "sapflow-compare",
        "format_version": FORMAT_VERSION,
        "sapflow": __version__,
        "base": report.base,
        "other": report.other,
        "status": report.status,
        "options": asdict(report.rules),
        "notes": report.notes,
        "items": [{name: getattr(i, name) for name in fields} | {"accepted": len(i.accepted)} for i in report.items],
    }


def _json(report: Report) -> bytes:
    def record(difference: Difference) -> dict[str, str]:
        named = {"class" if name == "kind" else name: text for name, text in difference._asdict().items()}
        return {name: text for name, text in named.items() if text or name not in ("note", "reason", "reviewer")}

    document = _overview(report)
    for entry, item in zip(document["items"], report.items, strict=True):
        entry["notes"] = item.notes
        entry["topics"] = [
            {"name": t.name, "count": t.total, "patterns": t.patterns, "differences": list(map(record, t.first))}
            for t in item.open
        ]
        entry["accepted_differences"] = list(map(record, item.accepted))
    return (json.dumps(document, indent=1) + "\n").encode()


def _script(report: Report, run: Path, has_page: bool) -> bytes:
    """A page that is opened from disk can load a script, but no JSON. `made_from` tells it what is out of date."""
    try:
        files = json.loads((run / "manifest.json").read_bytes())["files"]
        made_from = {path: entry["made_from"] for path, entry in files.items() if "made_from" in entry}
    except (ValueError, LookupError, TypeError, AttributeError):
        made_from = {}
    overview = _overview(report) | {"made_from": made_from} | ({"html": "qc.html"} if has_page else {})
    return f"window.SAPFLOW_QC = {json.dumps(overview)};\n".encode()


def _junit(report: Report) -> bytes:
    errors = sum(item.status == "error" for item in report.items)
    failures = sum(item.status in ("different", "unpaired") for item in report.items)
    counts = {"tests": str(len(report.items)), "failures": str(failures), "errors": str(errors)}
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", {"name": "sapflow compare", **counts})
    for item in report.items:
        case = ElementTree.SubElement(suite, "testcase", classname=item.kind, name=printable(item.name))
        if item.error or item.open:
            failure = ElementTree.SubElement(
                case, "error" if item.error else "failure", message=printable(item.summary)
            )
            failure.text = "\n".join(_details(item, 10))
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _html(report: Report) -> bytes:
    from sapflow.render.templates import render

    helpers = {"headline": _headline, "excerpts": excerpts, "most": _MOST_IN_HTML}
    head = {"verdict": _verdict(report), "terms": _terms(report), "version": __version__}
    return render("compare.html", None, report=report, **head, **helpers).encode()


def _records(report: Report) -> Iterator[Sequence[str]]:
    """In the form of the file of accepted differences, so that a reviewer only fills in two columns."""
    yield (*COLUMNS, "note")
    for item in report.items:
        for d in [*(difference for topic in item.open for difference in topic.first), *item.accepted]:
            yield item.name, d.kind, d.row, d.column, d.base, d.other, d.reason, d.reviewer, d.note


def _csv(report: Report) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(printable, record) for record in _records(report))
    return text.getvalue().encode()


def _workbook(report: Report) -> bytes:
    from xlsxwriter import Workbook

    status: list[Sequence[str]] = [("item", "status", "base", "other", "summary")]
    status += [(item.name, item.status, item.base or "", item.other or "", item.summary) for item in report.items]
    status += [(), ("", "", report.base, report.other, f"{_verdict(report)}: {report.tally}. {_terms(report)}")]
    notes: list[Sequence[str]] = [("item", "topic", "note"), *(("", "", note) for note in report.notes)]
    for item in report.items:
        notes += [(item.name, t.name, text) for t in item.open for text in (_headline(t), *t.patterns)]
        notes += [(item.name, "", note) for note in item.notes]
    sheets = {
        "Status": (status, (18, 11, 28, 28, 90)),
        SHEET: (list(_records(report))[:_MOST_IN_WORKBOOK], (14, 11, 44, 22, 26, 26, 30, 14, 70)),
        "Notes": (notes, (18, 22, 120)),
    }
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        cell, head = (
            book.add_format({"num_format": "@", "text_wrap": True, "valign": "top", "bold": b}) for b in (0, 1)
        )
        for name, (rows, widths) in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for j, width in enumerate(widths):
                sheet.set_column(j, j, width, cell)
            for i, row in enumerate(rows):
                for j, text in enumerate(row):
                    # A string, so never a formula. A blank keeps the library from copying <r>...</r> as XML.
                    text = printable(text)[:LONGEST] + " " * text.startswith("<r>")
                    sheet.write_string(i, j, text, cell if i else head)
    return content.getvalue()


_WRITERS: dict[str, Callable[[Report], bytes]] = {
    ".html": _html,
    ".xlsx": _workbook,
    ".json": _json,
    ".xml": _junit,
    ".csv": _csv,
    ".txt": _text,
}
