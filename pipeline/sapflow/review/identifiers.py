"""Find what names a subject, for a site that is to leave subjects out."""

import re
from collections.abc import Iterator

from sapflow.display import Body, Display, Figure, Listing, Table

SHORTEST_IN_PROSE = 4
"""A shorter identifier, such as 12, cannot be told from a number in a sentence."""


def names_subjects(display: Display, identifiers: frozenset[str]) -> bool:
    """Whether an output lists subjects' records, or prints a subject's identifier."""
    if any(isinstance(body, Listing) and body.subjects is not None for _, body in display.sections):
        return True
    texts = {*display.footnotes, *(text for title, body in display.sections for text in (title, *_texts(body)))}
    return any(mentions(text, identifiers) for text in texts)


def mentions(text: str, identifiers: frozenset[str]) -> bool:
    words = (word.rstrip(".:") for word in re.split(r"[\s,;()'\"]+", text))
    return text in identifiers or any(len(word) >= SHORTEST_IN_PROSE and word in identifiers for word in words)


def _texts(body: Body) -> Iterator[str]:
    """All that is printed and is not a result."""
    if isinstance(body, Table):
        yield from (key for heading in body.headings for key in heading.keys)
        for row in (row for block in body.blocks for row in block):
            yield from (*row.keys, *(cell.text for cell in row.cells if not cell.results))
    elif isinstance(body, Figure):
        yield from (text for column in body.left for text in column.texts)
        yield from (*(series.label for series in body.series), *(body.x.tick_labels or ()), *body.remarks)
    else:
        yield from (text for column in body.columns for text in column.texts)
