"""Read YAML into plain dicts, lists and located text.

Every scalar stays text as typed, so `NO` is not false and `14.10` is not 14.1. The models convert
the keys that they know to be numbers or switches.
"""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from typing import Any

import yaml

from sapflow.findings import Finding, InputError, Located, unknown, where_of

MAX_BYTES = 5_000_000
MAX_NODES = 500_000
MAX_DEPTH = 40


def read_document(path: Path) -> tuple[Any, list[Finding]]:
    """The file's content, and the faults that still let it be read (keys given twice)."""
    try:
        text, doubts = _read_text(path)
        builder = _Builder(path, yaml.parse(text, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
        return builder.document(), doubts + builder.findings
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        hint = "Indent with spaces, and put quotes around text that holds ': ' or ' #' or starts with a sign."
        if "quoted scalar" in str(error.context) and re.search("escape|hex", str(error.problem)):
            hint = "Inside double quotes a backslash is an escape. Write a path in single quotes, or with /."
        message = f"not valid YAML: {error.problem or error.context}. {hint}"
        raise InputError(Finding("spec", message, f"{path} line {mark.line + 1 if mark else 1}")) from None
    except yaml.YAMLError as error:
        raise InputError(Finding("spec", f"not valid YAML: {str(error).splitlines()[0]}", str(path))) from None


def locate(node: Any) -> str:
    """The file and line at which a part of the document starts."""
    if isinstance(node, dict | list):
        return locate(next(iter(node), None))
    return where_of(node)


def _read_text(path: Path) -> tuple[str, list[Finding]]:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(Finding("spec", f"cannot read the spec: {error.strerror}", str(path))) from None
    if len(raw) > MAX_BYTES:
        raise InputError(Finding("spec", f"a spec may hold at most {MAX_BYTES:,} bytes", str(path)))
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    doubts = []
    try:
        text = raw.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        where, remedy = f"{path} line {line}", "Save the spec with the encoding UTF-8."
        text = raw.decode("cp1252", "replace")
        # Western text has its accents one or two at a time. Runs of them are another code page, or UTF-8 in part.
        if wide or re.search("\ufffd|[^\0-\x7f]{3}|[ÃÂ][^\0-\x7f]", text):
            raise InputError(Finding("spec", f"this line is not UTF-8 text. {remedy}", where)) from None
        message = f"this line is not UTF-8 text, so the spec was read as Windows-1252. {remedy}"
        doubts.append(Finding("reading", message, where, severity="warning"))
    return unicodedata.normalize("NFC", text), doubts


class _Builder:
    """Builds from the parser's events, so that limits hold before anything is expanded."""

    def __init__(self, path: Path, events: Iterator[Any]) -> None:
        self.path, self.events = str(path), events
        self.findings: list[Finding] = []
        self.anchors: dict[str, tuple[Any, int, int]] = {}
        """Each anchor's value, size and height."""
        self.size = self.deepest = 0

    def document(self) -> Any:
        starts = (event for event in self.events if isinstance(event, yaml.NodeEvent))
        content = next((self._value(event, 0) for event in starts), None)
        for event in starts:
            raise InputError(Finding("spec", "a spec is one YAML document; remove the '---'", self._where(event)))
        return content

    def _where(self, event: Any) -> str:
        return f"{self.path} line {event.start_mark.line + 1}"

    def _count(self, event: Any, size: int, depth: int) -> None:
        self.size, self.deepest = self.size + size, max(self.deepest, depth)
        if self.size > MAX_NODES or depth > MAX_DEPTH:
            message = f"with its aliases expanded the spec exceeds {MAX_NODES:,} values or {MAX_DEPTH} levels"
            raise InputError(Finding("spec", message, self._where(event)))

    def _value(self, event: Any, depth: int) -> Any:
        value: Any
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise unknown("anchor", Located(event.anchor or "", self._where(event)), self.anchors)
            value, size, height = self.anchors[event.anchor]
            self._count(event, size, depth + height)
            return value
        size_before, deepest_before, self.deepest = self.size, self.deepest, depth
        self._count(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            is_null = not event.style and event.value in ("", "~", "null", "Null", "NULL")
            value = None if is_null else Located(event.value, self._where(event))
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, depth + 1) for item in self._until_end()]
        else:
            value = self._mapping(depth)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.size - size_before, self.deepest - depth)
        self.deepest = max(self.deepest, deepest_before)
        return value

    def _until_end(self) -> Iterator[Any]:
        return takewhile(lambda event: not isinstance(event, yaml.CollectionEndEvent), self.events)

    def _mapping(self, depth: int) -> dict[str, Any]:
        result: dict[str, Any] = {}
        for event in self._until_end():
            if not isinstance(event, yaml.ScalarEvent):
                raise InputError(Finding("spec", "a key must be plain text; put quotes around it", self._where(event)))
            key, value = Located(event.value, self._where(event)), self._value(next(self.events), depth + 1)
            if key in result:
                first = where_of(next(other for other in result if other == key)).rpartition(" ")[2]
                self.findings.append(Finding("spec", f"'{key}' is given twice (first on line {first})", key.where))
            else:
                result[key] = value
        merged = result.pop("<<", [])
        for source in merged if isinstance(merged, list) else [merged]:
            if not isinstance(source, dict):
                raise InputError(Finding("spec", "'<<' must be followed by a mapping", locate(source) or self.path))
            result.update({key: value for key, value in source.items() if key not in result})
        return result
