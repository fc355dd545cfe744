"""Typst, which makes the PDF pages and turns drawings into pictures, and the fonts that it may use."""

import re
import shutil
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typst

from sapflow.render.page import LayoutError

DOTS_PER_INCH = 200
_ALWAYS_DRAWN = re.compile("[\n -~\u00a0-\u017f\u2013\u2014\u2212\u2264\u2265]")
"""Letters that the fonts which come with sapflow are known to have."""
_PICTURE = '#set page(width: auto, height: auto, margin: 0pt)\n#image(bytes(sys.inputs.data), format: "svg")'
_SPECIMEN = "#set document(date: datetime(year: 2000, month: 1, day: 1))\n#sys.inputs.data"


def as_pdf(source: str, data: str) -> bytes:
    """Compile Typst markup, which finds `data` in sys.inputs.data."""
    return _compile(source, data, _fonts_for(data), pdf_tags=False)


def as_png(svg: bytes) -> bytes:
    return _compile(_PICTURE, svg.decode(), _fonts_for(svg.decode()), format="png", ppi=DOTS_PER_INCH)


def _compile(source: str, data: str, fonts: typst.Fonts, **options: Any) -> bytes:
    try:
        result = typst.compile(source.encode(), font_paths=fonts, sys_inputs={"data": data}, **options)
    except typst.TypstError as error:
        raise LayoutError(f"Typst: {error.message}") from None
    assert isinstance(result, bytes)
    return result


def _fonts_for(text: str) -> typst.Fonts:
    """Our own fonts, so that every machine prints alike; the machine's too only for letters that they lack."""
    letters = "" if text.isascii() else " ".join(sorted(set(_ALWAYS_DRAWN.sub("", "".join(set(text))))))
    for with_system in (False, True):
        if not (lacking := _lacking(letters, with_system)):
            return _fonts(with_system)
    raise LayoutError(f"no installed font has the letter {lacking}. Install one that has, such as Noto Sans CJK.")


@cache
def _lacking(letters: str, with_system: bool) -> str:
    """A letter that no font has. Only a PDF/A compilation tells; a plain one would print a box."""
    try:
        if letters:
            _compile(_SPECIMEN, letters, _fonts(with_system), pdf_standards=["a-2b"])
    except LayoutError as error:
        if "could not be displayed" not in str(error):
            raise
        return str(error).split("`")[1]
    return ""


@cache
def _fonts(with_system: bool) -> typst.Fonts:
    """Typst's fonts for the pages, and DejaVu Sans for the figures."""
    return typst.Fonts(include_system_fonts=with_system, font_paths=[_figure_fonts().name])


@cache
def _figure_fonts() -> TemporaryDirectory[str]:
    """A folder with DejaVu Sans alone. matplotlib's own also holds a font that has a box for every letter."""
    matplotlib, folder = (
        find_spec("matplotlib"),
        TemporaryDirectory(prefix="sapflow-fonts-", ignore_cleanup_errors=True),
    )
    assert matplotlib is not None and matplotlib.origin is not None
    for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
        shutil.copy(Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf" / name, folder.name)
    return folder
