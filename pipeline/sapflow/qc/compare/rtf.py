"""Read what an RTF file shows: its paragraphs, table rows and page breaks, in order."""

import codecs
import hashlib
import re
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from sapflow.datasets.source import Unreadable

MOST_NESTING = 200
"""Groups within groups. Word's files reach about 15."""
MOST_CELLS = 1000
"""In a row. Word allows 63."""
Place = Literal["body", "header", "footer"]

_HEX = re.compile(r"\\'(..)")
_UNSEEN = re.compile(
    "colortbl|stylesheet|info|list(?:override)?table|revtbl|xe|tc|sp|shprslt|nonshppict|nonesttables|pntxt[ab]"
    "|a?ftnsepc?"
)
_SEEN = frozenset({"shppict", "shpinst", "do", "footnote", "nesttableprops", "ud"})
"""Groups that a reader may skip, but which hold something that shows."""
_CHARACTERS = {
    **dict.fromkeys(("tab", "pmartabqr", "pmartabqc", "pindtabqr", "pindtabqc"), "\t"),
    **dict.fromkeys(("~", "emspace", "enspace", "qmspace", "nestcell"), " "),
    **dict.fromkeys(("line", "nestrow"), "\n"),
    **{"emdash": "\u2014", "endash": "\u2013", "bullet": "\u2022", "_": "-", "\\": "\\", "{": "{", "}": "}"},
    **{"lquote": "\u2018", "rquote": "\u2019", "ldblquote": "\u201c", "rdblquote": "\u201d", "chpgn": "\0"},
}
_CODE_PAGES = {128: 932, 129: 949, 134: 936, 136: 950, 161: 1253, 162: 1254, 204: 1251, 238: 1250}
_RUN_FIELD = re.compile(r"\s*(PAGE|NUMPAGES|SECTIONPAGES|DATE|TIME|(CREATE|SAVE|PRINT)DATE)\b")
_TWIPS_PER_BLANK = 96
_HEEDED = "|".join(
    [
        "cellx?|clv?mrg|trowd|trhdr|row|par|pard|page|pagebb|sect|intbl|li|fi|uc?|super|v|deleted|plain|ansicpg|bin",
        "f|fcharset|fonttbl|pict|fldinst|fldrslt|(?:head|foot)er[lrf]?",
        _UNSEEN.pattern,
        *_SEEN,
        *filter(str.isalpha, _CHARACTERS),
    ]
)
"""The control words that the reader acts on. A run of others, which is most of a file, is one token."""
_TOKEN = re.compile(
    rf"\\({_HEEDED})(?![a-zA-Z])(-?\d{{1,10}})? ?|((?:\\'[0-9a-fA-F]{{2}}|[^\\{{}}\r\n])++)|([{{}}])|\\([^'a-zA-Z])"
    rf"|((?:\\(?!(?:{_HEEDED})(?![a-zA-Z]))[a-zA-Z]++(?:-?\d{{1,10}})? ?)++)|[\r\n]+|(\\)"
)


class Cell(NamedTuple):
    text: str
    right: int
    """Where its right edge is."""
    indent: int = 0
    merged_up: bool = False


class Block(NamedTuple):
    """A table row, or a paragraph as a row of one cell, or a page break as a row of none."""

    cells: tuple[Cell, ...]
    place: Place = "body"
    heading: bool = False


class Document(NamedTuple):
    blocks: list[Block]
    pictures: list[str]
    """A digest of each."""


@dataclass
class _Group:
    place: Place = "body"
    target: str = "text"
    """Where characters go: to the text, a picture, a field's code or the font table, or nowhere."""
    hidden: bool = False
    fallback: int = 1
    font: int = 0
    indent: int = 0
    first_indent: int = 0
    in_table: bool = False


@dataclass
class _Flow:
    """The body, a page header or a page footer, as far as it has been read."""

    text: list[str] = field(default_factory=list)
    cells: list[tuple[str, int]] = field(default_factory=list)
    edges: list[tuple[int, str]] = field(default_factory=list)
    merge: str = ""
    heading: bool = False
    row_open: bool = False


def read_rtf(raw: bytes) -> Document:
    """Page numbers and live dates are given as the character 0."""
    text = raw.removeprefix(codecs.BOM_UTF8).decode("latin-1").lstrip()
    if not text.startswith("{\\rtf"):
        raise Unreadable("not an RTF file. If Word saved it in another format, save it again as Rich Text Format.")
    return _Reader().read(text)


class _Reader:
    def __init__(self) -> None:
        self.group = _Group()
        self.outer: list[_Group] = []
        self.flows: dict[Place, _Flow] = {"body": _Flow(), "header": _Flow(), "footer": _Flow()}
        self.blocks: list[Block] = []
        self.pictures: list[list[str]] = []
        self.code_page = 1252
        self.font_pages: dict[int, int] = {}
        self.field_code = ""
        self.to_skip = 0
        self.starred = False

    def read(self, text: str) -> Document:
        at = 0
        while token := _TOKEN.match(text, at):
            at = token.end()
            word, number, run, brace, symbol, others, stray = token.groups()
            if word == "bin":
                size = max(0, int(number or 0))
                self._run(text[at : at + size].encode("latin-1").hex() if self.group.target == "picture" else "")
                at += size
            elif word:
                self._word(word, int(number) if number else None)
            elif run:
                self._run(run)
            elif brace:
                self._brace(brace)
                if not self.outer:
                    break
            elif symbol:
                self._word("par" if symbol in "\r\n" else symbol, None)
            elif others and self.starred:
                self.group.target, self.starred = "nowhere", False
            elif stray:
                raise Unreadable("the RTF is damaged: a backslash starts no command", text.count("\n", 0, at) + 1)
        if self.outer or any(flow.cells for flow in self.flows.values()):
            raise Unreadable("the RTF is cut short: it ends inside a group or a table row. Copy or write it again.")
        if text[at:].strip("\0\x1a\r\n\t }"):
            raise Unreadable(
                "text follows the brace that ends the RTF. Look for a stray }", text.count("\n", 0, at) + 1
            )
        self._paragraph()
        digests = [hashlib.sha256("".join(parts).encode()).hexdigest()[:12] for parts in self.pictures]
        return Document(self.blocks, digests)

    @property
    def flow(self) -> _Flow:
        return self.flows[self.group.place]

    def _brace(self, brace: str) -> None:
        self.to_skip, self.starred = 0, False
        if brace == "{":
            if len(self.outer) >= MOST_NESTING:
                raise Unreadable(f"the RTF nests groups more than {MOST_NESTING} deep, which no table needs")
            self.outer.append(self.group)
            self.group = _Group(**vars(self.group))
            return
        if self.outer[-1].place != self.group.place:
            self._paragraph()
        self.group = self.outer.pop()

    def _run(self, run: str) -> None:
        target = self.group.target
        if target == "picture":
            self.pictures[-1].append(run.strip().lower())
        elif target == "field":
            self.field_code = (self.field_code + run)[:40]
        elif target == "text":
            if "\\" in run:
                run = _HEX.sub(lambda code: chr(int(code[1], 16)), run)
            run, self.to_skip = run[self.to_skip :], max(0, self.to_skip - len(run))
            self._show(run if run.isascii() else self._decoded(run.encode("latin-1")))

    def _decoded(self, raw: bytes) -> str:
        page = self.font_pages.get(self.group.font, self.code_page)
        try:
            return raw.decode(f"cp{page}", "backslashreplace")
        except LookupError:
            raise Unreadable(f"the RTF is in the unknown code page {page}") from None

    def _show(self, text: str) -> None:
        if not self.group.hidden:
            self.flow.text.append(text)

    def _word(self, word: str, number: int | None) -> None:
        group, starred = self.group, self.starred
        self.starred = word == "*"
        if group.target == "nowhere":
            return
        if word == "fldinst":
            group.target, self.field_code = "field", ""
        elif _UNSEEN.fullmatch(word) or (starred and word not in _SEEN):
            group.target = "nowhere"
        elif word == "f":
            group.font = number or 0
        elif word == "fcharset" and number in _CODE_PAGES:
            self.font_pages[group.font] = _CODE_PAGES[number]
        elif group.target != "text":
            return
        elif word in _CHARACTERS:
            self._show(_CHARACTERS[word])
        elif not self._structure(word, number or 0):
            self._setting(word, number)

    def _structure(self, word: str, number: int) -> bool:
        flow, group = self.flow, self.group
        match word:
            case "cell":
                indent = max(0, group.indent + group.first_indent) // _TWIPS_PER_BLANK
                flow.cells.append((self._take_text(), indent))
            case "cellx":
                flow.edges.append((number, flow.merge))
                flow.merge = ""
            case "clmrg" | "clvmrg":
                flow.merge = word
            case "trowd":
                if not (flow.cells or flow.row_open or group.in_table):
                    self._paragraph()
                flow.edges, flow.heading, flow.row_open = [], False, True
            case "trhdr":
                flow.heading = True
            case "row":
                self._row()
            case "par" if group.in_table or flow.row_open:
                self._show("\n")
            case "par":
                self._paragraph()
            case "page" | "sect" | "pagebb":
                if not (flow.cells or flow.row_open):
                    self._paragraph()
                self.blocks.append(Block(()))
            case _:
                return False
        return True

    def _setting(self, word: str, number: int | None) -> None:
        group = self.group
        match word:
            case "pard":
                group.indent, group.first_indent, group.in_table = 0, 0, False
            case "intbl":
                group.in_table = True
            case "li":
                group.indent = number or 0
            case "fi":
                group.first_indent = number or 0
            case "u":
                self._show(chr((number or 0) % 65536))
                self.to_skip = group.fallback
            case "uc":
                group.fallback = max(0, number or 0)
            case "super":
                self._show("^")
            case "v" | "deleted" | "plain":
                group.hidden = word != "plain" and number != 0
            case "ansicpg":
                self.code_page = number or 1252
            case "fonttbl":
                group.target = "fonts"
            case "pict":
                group.target = "picture"
                self.pictures.append([])
            case "fldrslt" if _RUN_FIELD.match(self.field_code):
                self._show("\0")
                group.target = "nowhere"
            case "header" | "headerl" | "headerr" | "headerf" | "footer" | "footerl" | "footerr" | "footerf":
                group.place, group.in_table = "header" if word[0] == "h" else "footer", False

    def _take_text(self) -> str:
        text = "".join(self.flow.text)
        self.flow.text.clear()
        return text if text.isascii() else text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")

    def _paragraph(self) -> None:
        if text := self._take_text():
            self.blocks.append(Block((Cell(text, 0),), self.group.place))

    def _row(self) -> None:
        flow = self.flow
        if len(flow.cells) > MOST_CELLS:
            raise Unreadable(f"a table row has more than {MOST_CELLS:,} cells, which no page can show")
        cells: list[Cell] = []
        for i, (text, indent) in enumerate(flow.cells):
            right, merge = flow.edges[i] if i < len(flow.edges) else (cells[-1].right + 1 if cells else 1, "")
            if merge == "clmrg" and cells and not text.strip():
                cells[-1] = cells[-1]._replace(right=right)
            else:
                cells.append(Cell(text, right, indent, merge == "clvmrg"))
        if cells:
            self.blocks.append(Block(tuple(cells), self.group.place, flow.heading))
        flow.cells, flow.row_open = [], False
        self._paragraph()
