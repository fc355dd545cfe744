"""Draw a flow diagram as SVG: a tree that grows to the right, with a row for each box that ends a branch."""

from html import escape

from sapflow.display import Box
from sapflow.render.page import LayoutError
from sapflow.render.text import widest_line, widest_word, wrap

# Lengths in multiples of the font size.
_LETTER, _LINE, _PADDING, _GAP, _RADIUS, _ARROW = 0.58, 1.25, 0.45, 2.4, 1.1, 0.55
_SMALLEST_FONT = 4.5
_NO_ROOM = "the flow diagram does not fit the page; use shorter names, or fewer footnotes"


def draw_diagram(boxes: list[Box], size: tuple[float, float], font: float) -> bytes:
    """Its size is in points. The type shrinks until the diagram fits."""
    try:
        return _drawn(boxes, size, font)
    except LayoutError:
        if font <= _SMALLEST_FONT:
            raise
    return draw_diagram(boxes, size, font - 0.5)


def _drawn(boxes: list[Box], size: tuple[float, float], font: float) -> bytes:
    width, height = size[0] / font, size[1] / font
    letters = _letters(boxes, width)
    spans = {column: _span(count) for column, count in letters.items()}
    gap = min(2 * _GAP, (width - 1 - sum(spans.values())) / max(len(spans) - 1, 1))
    start = (width - sum(spans.values()) - gap * (len(spans) - 1)) / 2
    left = {column: start + sum(spans[other] + gap for other in spans if other < column) for column in spans}
    lines = [(box.text,) if box.round else wrap(box.text, letters[box.column]) for box in boxes]
    heights = [
        2 * _RADIUS if box.round else len(own) * _LINE + 2 * _PADDING for box, own in zip(boxes, lines, strict=True)
    ]
    middle = _middles(boxes, heights, height)

    shapes, texts = [], []
    for box, own, tall, y in zip(boxes, lines, heights, middle, strict=True):
        x, span = left[box.column], spans[box.column]
        if box.round:
            shapes.append(f'<circle cx="{x + span / 2:.2f}" cy="{y:.2f}" r="{_RADIUS}" fill="#DDDDDD"/>')
        else:
            shapes.append(f'<rect x="{x:.2f}" y="{y - tall / 2:.2f}" width="{span:.2f}" height="{tall:.2f}"/>')
        if box.parent is not None:
            tail = left[boxes[box.parent].column] + spans[boxes[box.parent].column]
            shapes += [
                f'<path d="M{tail:.2f} {middle[box.parent]:.2f}h{0.4 * gap:.2f}V{y:.2f}H{x - _ARROW:.2f}"/>',
                f'<path d="M{x:.2f} {y:.2f}l{-_ARROW} -0.25v0.5z" fill="black" stroke="none"/>',
            ]
        for number, line in enumerate(own):
            baseline = y + (number - (len(own) - 1) / 2) * _LINE + 0.35
            texts.append(f'<text x="{(x + span / 2) * font:.2f}" y="{baseline * font:.2f}">{escape(line)}</text>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size[0]:g}pt" height="{size[1]:g}pt" '
        f'viewBox="0 0 {size[0]:g} {size[1]:g}"><rect width="100%" height="100%" fill="white"/>'
        f'<g transform="scale({font:g})" fill="none" stroke="black" stroke-width="0.09">{"".join(shapes)}</g>'
        f'<g font-family="DejaVu Sans, Verdana, sans-serif" font-size="{font:g}" text-anchor="middle">'
        f"{''.join(texts)}</g></svg>"
    ).encode()


def _span(letters: int) -> float:
    return letters * _LETTER + 4 * _PADDING if letters else 2 * _RADIUS


def _letters(boxes: list[Box], width: float) -> dict[int, int]:
    """How many letters a line of each column holds; 0 for circles. The widest column gives way first."""
    texts = {box.column: "\n".join(b.text for b in boxes if b.column == box.column and not b.round) for box in boxes}
    letters = {column: widest_line(text) for column, text in texts.items()}
    while sum(map(_span, letters.values())) + _GAP * (len(letters) - 1) + 1 > width:
        loose = [column for column in letters if letters[column] > widest_word(texts[column])]
        if not loose:
            raise LayoutError(_NO_ROOM)
        letters[max(loose, key=letters.__getitem__)] -= 1
    return letters


def _middles(boxes: list[Box], heights: list[float], height: float) -> list[float]:
    """Each branch gets a band as high as its boxes need, and a box stands midway between its children."""
    children = [[i for i, box in enumerate(boxes) if box.parent == parent] for parent in range(len(boxes))]
    bands = [tall + _PADDING for tall in heights]
    for i in reversed(range(len(boxes))):
        bands[i] = max(bands[i], sum(bands[child] for child in children[i]))
    if bands[0] > height:
        raise LayoutError(_NO_ROOM)
    stretch, middle = min(height / bands[0], 2), [0.0] * len(boxes)

    def place(i: int, top: float) -> None:
        below = top + (bands[i] - sum(bands[child] for child in children[i])) * stretch / 2
        for child in children[i]:
            place(child, below)
            below += bands[child] * stretch
        wanted = (middle[children[i][0]] + middle[children[i][-1]]) / 2 if children[i] else below
        middle[i] = min(max(wanted, top + heights[i] / 2), top + bands[i] * stretch - heights[i] / 2)

    place(0, (height - bands[0] * stretch) / 2)
    return middle
