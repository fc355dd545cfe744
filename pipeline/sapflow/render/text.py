"""Measure and wrap text for a fixed-pitch font."""

import re
import unicodedata
from functools import lru_cache

_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_WORDS = re.compile(r" *[^ ]+")


def printable(text: str) -> str:
    """The text with a space for each control character other than a line break."""
    return _UNPRINTABLE.sub(" ", text.replace("\r\n", "\n"))


def width(text: str) -> int:
    """In character cells: two for Chinese, Japanese and Korean letters, none for combining marks."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def widest_line(text: str) -> int:
    return max(map(width, printable(text).split("\n")))


def widest_word(text: str) -> int:
    return max(map(width, re.split("[ \n]", printable(text))))


@lru_cache(maxsize=50_000)
def wrap(text: str, limit: int, hanging: int = 0) -> tuple[str, ...]:
    """Lines of at most `limit` cells. A wrapped line is indented by `hanging`; only an overlong word is split."""
    lines = []
    for paragraph in printable(text).split("\n"):
        line = ""
        for word in _WORDS.findall(paragraph):
            if line and width(line + word) > limit:
                lines.append(line)
                line, word = " " * hanging, word.lstrip(" ")
            line += word
            while width(line) > limit:
                fits = max(hanging + 1, next(i for i in range(len(line)) if width(line[: i + 1]) > limit))
                lines.append(line[:fits])
                line = " " * hanging + line[fits:]
        lines.append(line)
    return tuple(lines)
