"""Write the synthetic sample studies: `python -m sample_data.generate [STUDY...]`. The seeds are fixed."""

import importlib
import pkgutil
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sample_data import generator
from sample_data.generator.tables import write_study

STUDIES: dict[str, Any] = {}
"""Each file of the generator names its own."""
for _module in pkgutil.iter_modules(generator.__path__):
    STUDIES |= getattr(importlib.import_module(f"{generator.__name__}.{_module.name}"), "STUDIES", {})


def main(folder: Path, names: Sequence[str] = ()) -> None:
    for name in names or STUDIES:
        write_study(folder / name, STUDIES[name]())


if __name__ == "__main__":
    main(Path(__file__).parent, sys.argv[1:])
