import pytest
from hypothesis import given
from hypothesis import strategies as st

from sapflow.analyses import cells
from sapflow.display import Display, Heading, Listing, ListingColumn, Row, Section, Table
from sapflow.render.layout import plan
from sapflow.render.page import GAP, LayoutError, Style
from sapflow.render.text import width, wrap

STYLE = Style("P")


def pages_of(body, footnotes=()):
    return plan(Display("1", "Title", "All", [Section("", body)], list(footnotes), "Source"), STYLE)


def block(name, size, columns=1):
    return [Row((name,)), *(Row((name, f"row {i}"), [cells.count(i, 100, 1)] * columns) for i in range(size - 1))]


def labels(page):
    return [row.boxes[0].lines[0] for row in page.sheet.rows if row.boxes[0].lines]


def assert_fits(pages):
    for page in pages:
        rows = page.sheet.header + page.sheet.rows
        assert len(page.titles) + sum(row.height for row in rows) + len(page.footnotes) + 5 <= STYLE.lines
        for row in rows:
            assert sum(box.width for box in row.boxes) == STYLE.characters
            for box in row.boxes:
                assert len(box.lines) <= row.height
                assert all(box.indent + width(line) <= box.width - GAP for line in box.lines)


def test_blocks_stay_whole_and_one_taller_than_a_page_continues_under_its_heading():
    pages = pages_of(Table([Heading(("A",))], [*(block(f"Age {i}", 6) for i in range(12)), block("Long", 70)]))
    assert_fits(pages)
    for page in pages:
        short = labels(page)[: next((i for i, label in enumerate(labels(page)) if label.startswith("Long")), None)]
        assert len(short) % 6 == 0
        assert page.sheet.header == pages[0].sheet.header
    assert labels(pages[-1])[0] == "Long (continued)"


def test_a_wide_table_continues_without_splitting_a_spanning_heading():
    headings = [Heading((f"Cohort {c}", level), cells.result("N", 100)) for c in range(6) for level in "abc"]
    pages = pages_of(Table(headings, [block("Age", 20, len(headings))]))
    assert_fits(pages)
    spans = [box.lines[0] for page in pages for box in page.sheet.header[0].boxes[1:]]
    assert (len(pages), spans) == (2, [f"Cohort {c}" for c in range(6)])
    assert labels(pages[0]) == labels(pages[1])


def test_decimals_line_up():
    column = [cells.count(5, 80, 1), cells.count(80, 80, 1), cells.number("mean", -12.5, 1), cells.number("n", 7)]
    (page,) = pages_of(Table([Heading(("A",))], [[Row((str(i),), [cell]) for i, cell in enumerate(column)]]))
    boxes = [row.boxes[1] for row in page.sheet.rows]
    left = min(box.indent for box in boxes)
    assert [" " * (box.indent - left) + box.lines[0] for box in boxes] == ["  5   (6.3)", " 80 (100.0)", "-12.5", "  7"]


WORDS = st.lists(st.text("ab眠", min_size=1, max_size=45), max_size=30).map(" ".join)


@given(st.lists(st.lists(WORDS, min_size=3, max_size=3), min_size=1, max_size=9))
def test_a_listing_fits_and_loses_no_letter(columns):
    listed = [ListingColumn(f"C{i}", texts) for i, texts in enumerate(columns)]
    pages = pages_of(Listing([ListingColumn("Key", ["k", "k", "l"], key=True), *listed]))
    assert_fits(pages)
    shown = "".join(line for page in pages for row in page.sheet.rows for box in row.boxes[1:] for line in box.lines)
    assert sorted(shown.replace(" ", "")) == sorted("".join(map("".join, columns)).replace(" ", ""))


def test_a_record_taller_than_a_page_is_split_and_keeps_its_key():
    pages = pages_of(Listing([ListingColumn("Key", ["k"], key=True), ListingColumn("Text", ["word " * 3000])]))
    assert_fits(pages)
    assert [labels(page) for page in pages] == [["k"]] * len(pages) and len(pages) > 1


def test_wrapping():
    assert wrap("one two  three\nfour", 8, hanging=1) == ("one two", " three", "four")
    assert wrap("眠眠眠x", 5) == ("眠眠", "眠x")


def test_footnotes_that_leave_no_room_are_an_error():
    with pytest.raises(LayoutError):
        pages_of(Table([Heading(("A",))], [block("Age", 3)]), ["note"] * 60)
