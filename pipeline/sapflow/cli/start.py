"""The commands init, demo and schema."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from sapflow.cli.common import reporting_errors
from sapflow.cli.run import run


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write spec.yaml.")] = Path(),
    data: Annotated[Path, typer.Option(metavar="FOLDER", help="The study's datasets.")] = Path(),
) -> None:
    """Look at a study's datasets, and write a first spec that runs."""
    from sapflow.start.first_spec import write_first_spec

    with reporting_errors():
        spec, remarks = write_first_spec(folder, data)
    print(*remarks, f"Wrote {spec}. Next: sapflow run {spec}", sep="\n")


def demo(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put it.")] = Path("sapflow-demo"),
    study: Annotated[str, typer.Option(metavar="NAME", help="Which sample study.")] = "mcrpc_phase2",
) -> None:
    """Copy a synthetic sample study into a folder, and run it."""
    from sapflow.start.demo import copy_sample

    with reporting_errors():
        spec = copy_sample(study, folder)
    print(f"Running {spec}, a sample study with synthetic data")
    run(spec, out=folder / "outputs" / study, crosscheck=True)


def schema() -> None:
    """Print the JSON Schema of a spec, for editors."""
    from sapflow.start.schema import schema_text

    sys.stdout.write(schema_text())


COMMANDS = [init, demo, schema]
