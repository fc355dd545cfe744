"""The Jinja templates: the built-in ones, and a study's own, which run in a sandbox like them."""

import errno
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import FileSystemLoader, StrictUndefined, TemplateSyntaxError
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from sapflow.findings import Finding, suggestion
from sapflow.render.text import printable

_PACKAGE = Path(__file__).parents[1]
BUILT_IN = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parents[1] / "templates"
"""Inside the package when it is installed from a wheel, and beside it in a checkout."""


class Rtf(str):
    """RTF markup, which a template prints as it is. Any other text is escaped."""


def rtf_text(value: object) -> Rtf:
    if isinstance(value, Rtf):
        return value
    text = printable(str(value)).replace("\\", "\\\\").replace("{", "\\{").replace("}", "\\}").replace("\n", "\\line ")
    return Rtf(text if text.isascii() else "".join(map(_rtf_character, text)))


def _rtf_character(character: str) -> str:
    if character.isascii():
        return character
    units = character.encode("utf-16-le")
    return "".join(f"\\u{int.from_bytes(units[i : i + 2], 'little', signed=True)}?" for i in range(0, len(units), 2))


def _typst_text(value: object) -> str:
    """A number as it is, and anything else as a Typst string."""
    if isinstance(value, int | float):
        return f"{value:.6g}"
    return '"' + printable(str(value)).replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _html_text(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


_FINALIZERS = {".rtf": rtf_text, ".typ": _typst_text, ".html": _html_text, ".xml": _html_text}


@cache
def _environment(suffix: str, own: Path | None) -> SandboxedEnvironment:
    if own and not own.is_dir():  # on a cluster's worker
        raise FileNotFoundError(errno.ENOENT, "this machine does not see the study's templates", str(own))
    return SandboxedEnvironment(
        loader=FileSystemLoader([*([own] if own else []), BUILT_IN], encoding="utf-8-sig"),
        undefined=StrictUndefined,
        autoescape=suffix in (".html", ".xml"),
        finalize=_FINALIZERS[suffix],
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def render(name: str, own: Path | None, **values: Any) -> str:
    """Fill a template. Whatever it prints is escaped for its format, so text stays text."""
    return _environment(Path(name).suffix, own).get_template(f"{name}.j2").render(values)


def check_templates(own: Path) -> Iterator[Finding]:
    """Mistakes in a study's templates that show without filling them."""
    for path in sorted(own.glob("*.j2")):
        try:
            SandboxedEnvironment().parse(path.read_text(encoding="utf-8-sig"))
        except TemplateSyntaxError as error:
            yield Finding("template", str(error.message), f"{path} line {error.lineno}")
        except UnicodeError:
            yield Finding("template", "the file is not UTF-8 text", str(path))
        if not (BUILT_IN / path.name).exists():
            message = "replaces no built-in template, so it is used only if another includes it. "
            hint = suggestion(path.name, [template.name for template in BUILT_IN.glob("*.j2")])
            yield Finding("template", message + hint, str(path), severity="warning")
