"""Every speed and memory figure in docs/performance.md: `make bench`, or `python -m benchmarks.run NAME...`."""

import importlib
import os
import pkgutil
import platform
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import benchmarks
from benchmarks.measure import Figure

BENCHMARKS: dict[str, Callable[[Path], Iterator[Figure]]] = {}
"""Each file of this folder names its own."""
for _module in pkgutil.iter_modules(benchmarks.__path__):
    if _module.name != "run":
        BENCHMARKS |= getattr(importlib.import_module(f"benchmarks.{_module.name}"), "BENCHMARKS", {})


def main(names: list[str]) -> None:
    print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores\n")
    print("| Benchmark | Target | Time | Memory |\n| --- | --- | --- | --- |")
    for name in names or BENCHMARKS:
        with tempfile.TemporaryDirectory() as work:
            for what, target, seconds, megabytes in BENCHMARKS[name](Path(work)):
                memory = "" if megabytes is None else f"{megabytes:.0f} MB"
                print(f"| {what} | {target} | {seconds:.3g} s | {memory} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
