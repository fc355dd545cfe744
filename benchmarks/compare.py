"""Compare two large Parquet datasets."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.measure import Figure, whole_process

ROWS, PARAMETERS, VISITS = 1_000_000, 20, 10


def laboratory(changed: bool) -> pd.DataFrame:
    """Thirty columns. If `changed`, every value other than the keys is another."""
    random, row = np.random.default_rng(1), np.arange(ROWS)

    def texts(prefix: str, codes: Any) -> Any:
        return np.array([f"{prefix}{code:06}" for code in range(codes.max() + 1)], dtype=object)[codes]

    columns = {
        "USUBJID": texts("SYN-", row // (PARAMETERS * VISITS)),
        "PARAMCD": texts("P", row // VISITS % PARAMETERS),
        "AVISITN": row % VISITS,
    }
    columns |= {f"X{i}": random.normal(100, 20, ROWS) * (1 + changed) for i in range(15)}
    columns |= {f"T{i}": texts("Term ", random.integers(0, 10 ** (1 + i % 4), ROWS) + changed) for i in range(9)}
    columns |= {f"A{i}DT": (random.integers(18_000, 19_000, ROWS) + changed).astype("datetime64[D]") for i in range(3)}
    return pd.DataFrame(columns)


def compare(work: Path) -> Iterator[Figure]:
    work.mkdir(parents=True, exist_ok=True)
    base, same, changed = (work / f"{name}.parquet" for name in ("base", "same", "changed"))
    laboratory(False).to_parquet(base)
    for path in (same, changed):
        laboratory(path == changed).sample(frac=1, random_state=2).reset_index(drop=True).to_parquet(path)
    what, target = "compare, Parquet, 1,000,000 rows and 30 columns, keys inferred", "10 s, 3000 MB"
    yield whole_process(f"{what}: equal", target, "compare", base, same, repeats=3)
    report = ("--report", work / "report.html")
    yield whole_process(f"{what}: every value differs", target, "compare", base, changed, *report, repeats=3, status=1)


BENCHMARKS: dict[str, Callable[[Path], Iterator[Figure]]] = {"compare": compare}
