"""The `sapflow` command. Heavy libraries are imported by the commands that need them, so --help is quick."""

import atexit
import gc
import importlib
import io
import pkgutil
import sys
from typing import Annotated

import typer

from sapflow import __version__

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
atexit.register(gc.freeze)  # the last collection would only search what the system is about to free


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"sapflow {__version__}")
        raise typer.Exit


@app.callback()
def main(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Run a clinical trial's statistical analysis plan from one YAML spec.

    Exit status: 0 done or equal; 1 differences or a failed output; 2 the spec, the data or the call is wrong.
    """
    # Deriving makes millions of small records and hardly any cycles; only drawing figures leaves some to collect.
    gc.set_threshold(100_000_000 if context.invoked_subcommand == "derive" else 200_000, 50, 100)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


for _name in sorted((module.name for module in pkgutil.iter_modules(__path__)), key=lambda name: name != "run"):
    _module = importlib.import_module(f"{__name__}.{_name}")
    for _command in getattr(_module, "COMMANDS", []):
        app.command(**getattr(_module, "SETTINGS", {}))(_command)
