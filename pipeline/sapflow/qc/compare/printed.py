"""A table as it is printed, with its pages joined: titles, columns, labelled rows and footnotes."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from sapflow.qc.compare.rtf import Block, Cell, Document
from sapflow.qc.compare.stamps import without_page_numbers, without_stamps

_SIZE = re.compile(r"[(\[]?\s*\bN\s*=\s*(\d+(?:,\d{3})*|[xX]+)\s*[)\]]?|\(\s*n\s*=\s*(\d+)\s*\)")
_CONTINUED = re.compile(r"(?i)\s*\((continued|cont'?d?\.?)\)$")
_RESULT = re.compile(r"[\s(\[<>=≤≥+-]*(\d|\.\d|[xX]+\b)[^A-WYZa-wyz]*|NE|NA|NC|-+")


@dataclass
class PrintedColumn:
    levels: tuple[str, ...]
    """Its headings from the top down, without N."""
    sizes: list[str] = field(default_factory=list)
    """Its N in each section of the table."""
    sized: str = ""
    """The heading that shows N."""
    named: bool = True
    """False for a variable that has a name but no heading."""

    @property
    def name(self) -> str:
        return " / ".join(self.levels)


@dataclass
class PrintedRow:
    label: str
    path: tuple[str, ...]
    """The labels of the rows that it stands under, and its own."""
    cells: dict[int, str]
    """By position among the table's columns; without the empty ones."""
    dittos: dict[int, str] = field(default_factory=dict)
    """What the empty cells at the start of a row stand for, where a listing does not repeat its keys."""
    labelled: bool = True
    """False if the label is that of the row above, and not printed again."""


@dataclass
class Printed:
    titles: list[str] = field(default_factory=list)
    stub: str = ""
    columns: list[PrintedColumn] = field(default_factory=list)
    rows: list[PrintedRow] = field(default_factory=list)
    footnotes: list[str] = field(default_factory=list)
    pictures: list[str] = field(default_factory=list)
    bare: bool = False
    """A dataset of cells, which has no titles or footnotes."""


@dataclass
class Page:
    titles: list[str] = field(default_factory=list)
    header: list[Block] = field(default_factory=list)
    body: list[Block] = field(default_factory=list)
    footnotes: list[str] = field(default_factory=list)


def plain(text: str) -> str:
    """Without padding and line breaks."""
    return " ".join(text.replace("\0", "").split())


def from_document(document: Document) -> Printed:
    if not document.pictures and all(len(block.cells) < 2 for block in document.blocks):
        return _typewritten(document.blocks)
    printed = from_pages(list(_pages(document.blocks)))
    printed.pictures = document.pictures
    return printed


def _typewritten(blocks: Sequence[Block]) -> Printed:
    """A document without a table is compared line by line."""
    texts = (cell.text for block in blocks if block.place == "body" for cell in block.cells)
    lines = (plain(without_page_numbers(line.strip())) for text in texts for line in text.split("\n"))
    titles, footnotes = (_lines(b for b in blocks if b.place == place) for place in ("header", "footer"))
    return Printed(titles, rows=[PrintedRow(line, (line,), {}) for line in lines if line], footnotes=footnotes)


def from_pages(pages: Sequence[Page]) -> Printed:
    """A title line that a later page adds, such as a parameter's name, becomes a row that heads the rows below."""
    joiner = _Joiner()
    for page in pages:
        joiner.add(page)
    return joiner.printed


def _lines(blocks: Iterable[Block]) -> list[str]:
    """The lines of titles or footnotes, without page numbers and the date of the run."""
    pieces = (piece for block in blocks for cell in block.cells for piece in re.split("[\n\t]", cell.text))
    lines = (_CONTINUED.sub("", plain(without_stamps(piece.strip()))) for piece in pieces)
    return [line for line in lines if line]


def _pages(blocks: Sequence[Block]) -> Iterator[Page]:
    """A page header or footer holds until the next one."""
    margins: dict[str, list[Block]] = {"header": [], "footer": []}
    renewed: set[str] = set()
    body: list[Block] = []
    for block in [*blocks, Block(())]:
        if block.cells and block.place == "body":
            body.append(block)
        elif block.cells:
            margins[block.place] = [*(margins[block.place] if block.place in renewed else []), block]
            renewed.add(block.place)
        elif body or renewed:
            for part in _tables(_unframed([b for b in body if any(cell.text.strip() for cell in b.cells)])):
                yield _page(part, margins["header"], margins["footer"])
            body, renewed = [], set()


def _unframed(body: list[Block]) -> list[Block]:
    """A title or footnote may be a row of a left, a middle and a right part. Make each such row one cell."""
    width = max((len(block.cells) for block in body), default=0)
    marked = next((i for i, block in enumerate(body) if block.heading), 0)
    for positions in (range(len(body)), reversed(range(len(body)))):
        for i in positions:
            block = body[i]
            if len(block.cells) > 1:
                above_header = i < marked and not _has_results(block)
                if len(block.cells) > 3 or not (above_header or (len(block.cells) < width and _is_banner(block))):
                    break
                body[i] = block._replace(cells=(Cell("\t".join(cell.text for cell in block.cells), 0),))
    return body


def _tables(body: list[Block]) -> Iterator[list[Block]]:
    """A page's blocks, divided wherever a header follows rows of results."""
    start = last = 0
    first = next((_texts(block) for block in body if len(block.cells) > 1), None)
    in_results = False
    for i, block in enumerate(body):
        if len(block.cells) > 1:
            repeated = first and plain(block.cells[-1].text) == first[-1] and _texts(block) == first
            is_header = block.heading or (repeated and not _has_results(block))
            if is_header and in_results:
                titled = last + 1
                yield body[start:titled]
                start = titled
            in_results, last = not is_header, i
    yield body[start:]


def _page(body: list[Block], top: list[Block], foot: list[Block]) -> Page:
    wide = [i for i, block in enumerate(body) if len(block.cells) > 1]
    start, end = (wide[0], wide[-1] + 1) if wide else (len(body), len(body))
    rows = body[start:end]
    filled = [block for block in top if any(cell.text.strip() for cell in block.cells)]
    header = [] if any(block.heading for block in rows) else _header_in_margin(filled, rows)
    titles = _lines(filled[: len(filled) - len(header)]) + _lines(body[:start])
    if not header:
        count = _header_rows(rows)
        header, rows = rows[:count], rows[count:]
    return Page(titles, header, rows, _lines(body[end:]) + _lines(foot))


def _is_banner(block: Block) -> bool:
    """A row such as the study's name beside the page number."""
    return any(without_stamps(text := cell.text.strip()) != text for cell in block.cells) and not block.heading


def _header_in_margin(top: list[Block], rows: list[Block]) -> list[Block]:
    """pharmaRTF puts the column headings in the page header, under the titles."""
    width = max((len(block.cells) for block in rows), default=0)
    if not top or len(top[-1].cells) < max(2, width - 1) or _is_banner(top[-1]):
        return []
    start = len(top)
    while start and len(top[start - 1].cells) > 1 and not _is_banner(top[start - 1]):
        start -= 1
    return top[start:]


def _header_rows(rows: list[Block]) -> int:
    """Those that are marked, or else the first, with any that divide its cells or show N or a unit."""
    if rows and rows[0].heading:
        return next((i for i, row in enumerate(rows) if not row.heading), len(rows))
    if not rows or (_has_results(rows[0]) and rows[0].cells[0].text.strip()):
        return 0
    for i, row in enumerate(rows[1:], 1):
        texts = _texts(row)
        divides = len(row.cells) > len(rows[i - 1].cells) or (not texts[0] and not all(_texts(rows[i - 1])[1:]))
        belongs = divides or any(map(_SIZE.search, texts[1:])) or (not texts[0] and "%" in texts[-1])
        if not belongs or not any(texts[1:]) or _has_results(row):
            return i
    return len(rows)


def _has_results(row: Block) -> bool:
    texts = [text for text in _texts(row)[1:] if text]
    return 2 * sum(bool(_RESULT.fullmatch(text)) for text in texts) > len(texts)


def _texts(row: Block) -> list[str]:
    return [plain(cell.text) for cell in row.cells]


def _spans(row: Block, edges: list[int]) -> list[range]:
    """The columns that each cell covers."""
    if len(row.cells) == len(edges):
        return [range(i, i + 1) for i in range(len(edges))]
    spans, start = [], 0
    for position, cell in enumerate(row.cells):
        latest = len(edges) - len(row.cells) + position
        end = min(range(start, latest + 1), key=lambda i: abs(edges[i] - cell.right)) + 1
        spans.append(range(start, end))
        start = end
    return spans


class _Joiner:
    def __init__(self) -> None:
        self.printed = Printed()
        self.positions: dict[tuple[tuple[str, ...], int], int] = {}
        self.before = Page()
        self.section: tuple[str, ...] = ()
        self.latest: list[PrintedRow] = []
        """The rows of the page before."""
        self.latest_columns: set[int] = set()
        self.parents: list[tuple[int, str]] = []
        self.stub_above: list[str] = []
        self.cells_above: dict[int, str] = {}
        self.noted: set[str] = set()
        self.sized: set[int] = set()
        """The columns whose N this section has shown."""

    def add(self, page: Page) -> None:
        printed = self.printed
        printed.footnotes += [line for line in page.footnotes if line not in self.noted]
        self.noted.update(page.footnotes)
        added = [line for line in page.titles if line not in self.before.titles]
        if not (printed.rows or printed.columns):
            printed.titles += added if page.body or page.header or page.titles == self.before.titles else page.titles
        elif added:
            label = " ".join(added)
            self.section, self.parents, self.latest, self.sized = (label,), [], [], set()
            printed.rows.append(PrintedRow(label, self.section, {}))
        header = page.header or self.before.header
        self.before = Page(page.titles or self.before.titles, header)
        if page.body or page.header:
            self._add_table(header, page.body)

    def _add_table(self, header: list[Block], body: list[Block]) -> None:
        edges = [cell.right for cell in max([*body, *header], key=lambda row: len(row.cells)).cells]
        headings: list[list[str]] = [[] for _ in edges]
        for row in header:
            for text, span in zip(_texts(row), _spans(row, edges), strict=True):
                for i in span if text else ():
                    headings[i].append(text)
        stubs = 1
        while header and stubs < len(edges) - 1 and headings[stubs] in ([], headings[0]):
            stubs += 1
        stub = " ".join(headings[0])
        if stub not in self.printed.stub:
            self.printed.stub = f"{self.printed.stub} {stub}".strip()
        columns = list(self._columns(headings[stubs:]))
        state = self.parents.copy(), self.stub_above, self.cells_above
        rows = self._rows(body, edges, stubs, columns)
        if not set(columns) <= self.latest_columns and self._continues_sideways(rows):
            for row_before, more in zip(self.latest, rows, strict=True):
                row_before.cells |= more.cells
            self.latest_columns |= set(columns)
            self.parents, self.stub_above, self.cells_above = state
        else:
            self.printed.rows += rows
            self.latest, self.latest_columns = rows, set(columns)

    def _continues_sideways(self, rows: list[PrintedRow]) -> bool:
        """Whether these are further columns of the rows on the page before."""
        return len(rows) == len(self.latest) and all(
            new.label == old.label and all(old.cells.get(i, text) == text for i, text in new.cells.items())
            for old, new in zip(self.latest, rows, strict=True)
        )

    def _columns(self, headings: list[list[str]]) -> Iterator[int]:
        seen: Counter[tuple[str, ...]] = Counter()
        for heading in headings:
            column = _column(heading)
            seen[column.levels] += 1
            position = self.positions.setdefault((column.levels, seen[column.levels]), len(self.positions))
            if position == len(self.printed.columns):
                self.printed.columns.append(column)
            elif column.sizes != (sizes := self.printed.columns[position].sizes)[-1:] or position not in self.sized:
                sizes += column.sizes
            self.sized.add(position)
            yield position

    def _rows(self, body: list[Block], edges: list[int], stubs: int, columns: list[int]) -> list[PrintedRow]:
        rows: list[PrintedRow] = []
        for block in body:
            placed = {span[0]: cell for cell, span in zip(block.cells, _spans(block, edges), strict=True)}
            labels = [placed.get(i, Cell("", 0)) for i in range(stubs)]
            results = {columns[i - stubs]: cell for i, cell in placed.items() if i >= stubs}
            cells = {i: text for i, cell in results.items() if (text := plain(cell.text))}
            if not cells and _CONTINUED.search(" ".join(_texts(block)).strip()):
                continue
            if rows and results and not cells and all(cell.merged_up for cell in results.values()):
                # PROC TABULATE merges the results of a row with the heading above its label.
                cells, rows[-1].cells = rows[-1].cells, {}
            rows.append(self._row(labels, cells, columns))
        return rows

    def _row(self, labels: list[Cell], cells: dict[int, str], columns: list[int]) -> PrintedRow:
        texts = [_CONTINUED.sub("", plain(cell.text)) for cell in labels]
        first = next((i for i, text in enumerate(texts) if text), len(texts))
        dittos = {}
        for i in columns if first == len(texts) else []:
            if i in cells or i not in self.cells_above:
                break
            dittos[i] = self.cells_above[i]
        if len(self.stub_above) == len(texts):
            texts[:first] = self.stub_above[:first]
        self.stub_above, self.cells_above = texts, cells | dittos
        label = " > ".join(filter(None, texts))
        if first < len(texts):
            text = labels[first].text.lstrip("\n")
            indent = labels[first].indent + len(text) - len(text.lstrip())
            self.parents = [*(parent for parent in self.parents if parent[0] < indent), (indent, label)]
        path = (*self.section, *(parent for _, parent in self.parents[:-1]), label)
        return PrintedRow(label, path, cells, dittos, first < len(texts))


def _column(heading: Sequence[str]) -> PrintedColumn:
    levels: list[str] = []
    sizes, sized = [], ""
    for text in heading:
        levels += filter(None, [plain(_SIZE.sub(" ", text))])
        if found := _SIZE.findall(text):
            sizes += [(upper or lower).replace(",", "") for upper, lower in found]
            sized = " / ".join(levels)
    return PrintedColumn(tuple(levels), [" / ".join(sizes)] if sizes else [], sized)


def grid_pages(rows: Sequence[Sequence[Cell]]) -> Iterator[Page]:
    """The tables of a worksheet, in which only blank rows and the headings themselves show where one starts."""
    blocks = [Block(tuple(cells)) for cells in rows]
    starts, first, in_results = [0], None, False
    for i, block in enumerate(blocks):
        if len(block.cells) > 1:
            texts = [plain(_SIZE.sub("", text)) for text in _texts(block)]
            first = first or texts
            is_header = not _has_results(block) and (texts == first or any(map(_SIZE.search, _texts(block)[1:])))
            if is_header and in_results:
                start = i
                while (
                    blocks[start - 1].cells and not _has_results(blocks[start - 1]) and start > max(i - 4, starts[-1])
                ):
                    start -= 1
                starts.append(start)
            in_results = not is_header and (in_results or _has_results(block))
    for start, end in zip(starts, [*starts[1:], len(blocks)], strict=True):
        filled = [block.cells for block in blocks[start:end] if block.cells]
        width = max((cell.right for cells in filled if len(cells) > 1 for cell in cells if cell.text), default=0)
        yield _page([Block(tuple(c for c in cells if c.text or c.right <= width)) for cells in filled], [], [])
