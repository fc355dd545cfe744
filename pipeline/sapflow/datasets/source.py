"""What every reader is told about a file, and how it refuses one."""

from collections.abc import Collection, Container, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from sapflow.datasets.table import Column, Dataset
from sapflow.findings import suggestion

HEADER_SEARCH_ROWS = 20


class EveryColumn(Container[str]):
    """As `text_columns`, it leaves every cell as it is written."""

    def __contains__(self, name: object) -> bool:
        return True


@dataclass(frozen=True)
class Source:
    path: Path
    encoding: str | None = None
    member: str | None = None
    header_names: Collection[str] = ("USUBJID",)
    """Columns by which the header row is known, if a title stands above it."""
    text_columns: Container[str] = ()
    """Columns of a text file whose type is not to be inferred."""
    doubts: list[str] = field(default_factory=list)
    """What the reader had to assume."""
    keep_leading_blanks: bool = False
    """Of a file that states its types. Trailing blanks never count."""
    decimal: str | None = None
    """The decimal mark of a text file: "point" or "comma"."""
    known_as: Mapping[str, str] = field(default_factory=dict)
    """The spec's name for a column of a text file, by which its type is inferred."""

    def trim(self, text: str) -> str:
        return text.rstrip() if self.keep_leading_blanks else text.strip()


class Unreadable(Exception):
    """A file that cannot be read with certainty."""

    def __init__(self, problem: str, row: int | None = None) -> None:
        super().__init__(problem)
        self.row = row


def named_columns(named: Sequence[tuple[str, Column]], label: str, records: int) -> Dataset:
    columns: dict[str, Column] = {}
    for name, column in named:
        if name.strip().upper() in columns:
            raise Unreadable(f"two columns are named {name}")
        columns[name.strip().upper()] = column
    return Dataset(columns, label, rows=np.arange(1, records + 1))


def choose_member(members: Sequence[str], source: Source, what: str) -> str:
    if source.member:
        chosen = [member for member in members if member.lower() == source.member.lower()]
        if not chosen:
            raise Unreadable(f"there is no {what} '{source.member}'. {suggestion(source.member, members)}")
        return chosen[0]
    if not members:
        raise Unreadable("the file is empty")
    if len(members) > 1:
        raise Unreadable(f"it holds the {what}s {', '.join(members)}. Choose one with the dataset's 'member'.")
    return members[0]


def decode(raw: Sequence[bytes], source: Source, marked: str | None = None) -> list[str]:
    """Decode as the file is marked or the spec says; otherwise as UTF-8, or with a doubt as Windows-1252."""
    known = marked or source.encoding
    for encoding in [known] if known else ["utf-8", "cp1252"]:
        try:
            texts = [item.decode(encoding) for item in raw]
        except UnicodeError:
            continue
        if not known and encoding == "cp1252":
            source.doubts.append(
                "the text is not UTF-8, so it was read as Windows-1252. Confirm or correct that with the "
                "dataset's 'encoding'."
            )
        return texts
    raise Unreadable(f"the text is not {known or 'UTF-8'}. Name the dataset's 'encoding', such as cp932.")
