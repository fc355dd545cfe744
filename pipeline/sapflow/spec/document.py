"""Read YAML into plain dicts, lists and located text.

Every scalar stays text as typed, so `NO` is not false and `14.10` is not 14.1. The models convert
the keys that they know to be numbers or switches.
"""

import codecs
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode

from sapflow.findings import Finding, InputError, Located, where_of

MAX_BYTES = 5_000_000
MAX_NODES = 500_000
MAX_DEPTH = 40


def read_document(path: Path) -> tuple[Any, list[Finding]]:
    """The file's content, and the faults that still let it be read (keys given twice)."""
    try:
        root = YAML(typ="safe", pure=True).compose(_read_text(path))
    except MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        hint = "Indent with spaces, and put quotes around text that holds ': ' or ' #' or starts with a sign."
        message = f"not valid YAML: {error.problem or error.context}. {hint}"
        raise InputError(Finding("spec", message, f"{path} line {mark.line + 1}")) from None
    except (YAMLError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else str(error).split("\n")[0]
        raise InputError(Finding("spec", f"not valid YAML: {cause}", str(path))) from None
    converter = _Converter(path)
    return (None if root is None else converter.convert(root, 0)), converter.findings


def locate(node: Any) -> str:
    """The file and line at which a part of the document starts."""
    if isinstance(node, dict | list):
        return locate(next(iter(node), None))
    return where_of(node)


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(Finding("spec", f"cannot read the spec: {error.strerror}", str(path))) from None
    if len(raw) > MAX_BYTES:
        raise InputError(Finding("spec", f"a spec may hold at most {MAX_BYTES:,} bytes", str(path)))
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return raw.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        message = "this line is not UTF-8 text. Save the spec with the encoding UTF-8."
        raise InputError(Finding("spec", message, f"{path} line {line}")) from None


class _Converter:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.findings: list[Finding] = []
        self.count = 0

    def convert(self, node: Node, depth: int) -> Any:
        where = f"{self.path} line {node.start_mark.line + 1}"
        self.count += 1
        if self.count > MAX_NODES or depth > MAX_DEPTH:
            limits = f"{MAX_NODES:,} values or {MAX_DEPTH} levels"
            raise InputError(Finding("spec", f"with its aliases expanded the spec exceeds {limits}", where))
        if isinstance(node, ScalarNode):
            return None if str(node.tag).endswith(":null") else Located(node.value, where)
        if isinstance(node, MappingNode):
            return self._mapping(node, depth)
        return [self.convert(item, depth + 1) for item in node.value]

    def _mapping(self, node: MappingNode, depth: int) -> dict[str, Any]:
        result: dict[str, Any] = {}
        for key_node, value_node in node.value:
            where = f"{self.path} line {key_node.start_mark.line + 1}"
            if not isinstance(key_node, ScalarNode):
                raise InputError(Finding("spec", "a key must be plain text; put quotes around it", where))
            key = Located(key_node.value, where)
            if key in result:
                first = where_of(next(k for k in result if k == key)).rpartition(" ")[2]
                self.findings.append(
                    Finding("spec", f"'{key}' is given twice (first on line {first})", where)
                )
                continue
            result[key] = self.convert(value_node, depth + 1)
        merged = result.pop("<<", [])
        for source in merged if isinstance(merged, list) else [merged]:
            if not isinstance(source, dict):
                raise InputError(Finding("spec", "'<<' must be followed by a mapping", locate(source)))
            result.update({key: value for key, value in source.items() if key not in result})
        return result
