"""`for_each` and `extends`: the two ways in which a spec says a thing once."""

import itertools
import math
import re
from typing import Any

from sapflow.findings import Finding, InputError, Located, spec_error, unknown, where_of
from sapflow.spec.document import MAX_BYTES, MAX_NODES, locate

MAX_COPIES = 1000
MAX_CHAIN = 50
_PLACEHOLDER = re.compile(r"\$(?:\{([A-Za-z_]\w*)\}|([A-Za-z_]\w*))")

Entry = dict[str, Any]


class Allowance:
    """How many more values a spec may grow to by `for_each`, `extends` and `defaults`."""

    def __init__(self, file: str) -> None:
        self.file, self.left = file, 2 * MAX_NODES

    def spend(self, node: Any, copies: int = 1) -> None:
        pending = [node]
        while pending and self.left >= 0:
            part = pending.pop()
            self.left -= copies * (1 + len(part) // 100 if isinstance(part, str) else 1)
            pending += part.values() if isinstance(part, dict) else part if isinstance(part, list) else []
        if self.left < 0:
            message = f"with for_each, extends and defaults expanded, the spec exceeds {2 * MAX_NODES:,} values"
            raise InputError(Finding("spec", message, self.file))


def repeat(name: str, entry: Entry, allowance: Allowance) -> list[tuple[str, Entry]]:
    """One copy of the entry for each item of its `for_each`, with `$key` replaced throughout."""
    if "for_each" not in entry:
        return [(name, entry)]
    body = {key: value for key, value in entry.items() if key != "for_each"}
    at = next(key for key in entry if key == "for_each")
    items = _items(entry["for_each"], at)
    allowance.spend(body, len(items))
    return [(_fill_text(name, item), _fill(body, item)) for item in items]


def inherit(name: str, entries: dict[str, Entry], chain: tuple[str, ...] = ()) -> Entry:
    """The entry laid over the one that it `extends`."""
    entry = entries[name]
    if "extends" not in entry:
        return entry
    parent = entry["extends"]
    if not isinstance(parent, str):
        raise spec_error("'extends' takes one name", Located("", locate(entry)))
    if parent not in entries:
        raise unknown("entry to extend", parent, entries)
    if parent in (*chain, name):
        raise spec_error(f"'extends' goes in a circle: {' -> '.join((*chain, name, parent))}", parent)
    if len(chain) >= MAX_CHAIN:
        raise spec_error(f"'extends' may pass through at most {MAX_CHAIN} entries", parent)
    own = {key: value for key, value in entry.items() if key != "extends"}
    return overlay(own, inherit(parent, entries, (*chain, name)))


def overlay(own: Entry, base: Entry) -> Entry:
    """`own` over `base`. Mappings merge key by key, in the base's order; anything else is replaced."""
    merged = {**base, **own}
    for key in own.keys() & base.keys():
        if isinstance(own[key], dict) and isinstance(base[key], dict):
            merged[key] = overlay(own[key], base[key])
    return merged


def _items(for_each: Any, at: str) -> list[Entry]:
    if isinstance(for_each, list) and for_each and all(isinstance(item, dict) for item in for_each):
        _check_count(len(for_each), at)
        return for_each
    if isinstance(for_each, dict) and all(isinstance(v, list) and v for v in for_each.values()):
        _check_count(math.prod(map(len, for_each.values())), at)
        return [dict(zip(for_each, values, strict=True)) for values in itertools.product(*for_each.values())]
    raise spec_error("'for_each' takes a list of mappings, or a mapping of lists such as {n: [1, 2]}", at)


def _check_count(count: int, at: str) -> None:
    if count > MAX_COPIES:
        raise spec_error(f"'for_each' may make at most {MAX_COPIES} copies, not {count}", at)


def _fill(node: Any, item: Entry) -> Any:
    if isinstance(node, dict):
        return {_fill_text(key, item): _fill(value, item) for key, value in node.items()}
    if isinstance(node, list):
        return [_fill(value, item) for value in node]
    if isinstance(node, str):
        whole = _PLACEHOLDER.fullmatch(node)
        return _value(whole, node, item) if whole else _fill_text(node, item)
    return node


def _fill_text(text: str, item: Entry) -> Located:
    def replacement(match: re.Match[str]) -> str:
        value = _value(match, text, item)
        if isinstance(value, dict | list):
            raise spec_error(f"{match[0]} is a list or mapping, so it cannot be part of a text", text)
        if len(value or "") * text.count("$") > MAX_BYTES:
            raise spec_error(f"with {match[0]} filled in, this text exceeds {MAX_BYTES:,} characters", text)
        return value or ""

    return Located(_PLACEHOLDER.sub(replacement, text), where_of(text))


def _value(match: re.Match[str], text: str, item: Entry) -> Any:
    key = match[1] or match[2]
    if key not in item:
        raise unknown("for_each name", Located(key, where_of(text)), item)
    return item[key]
