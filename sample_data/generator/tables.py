"""Random draws, and rows collected into the files of a study."""

import math
import random
from collections import defaultdict
from collections.abc import Mapping
from datetime import date, timedelta
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

T = TypeVar("T")
Row = dict[str, Any]
LARGEST_CSV = 8000
"""Rows. A longer dataset is written as Parquet."""
MARKER = "These data are synthetic. While this file is in the folder, every page made from them says so.\n"


class Dice(random.Random):
    """Seeded by a name, so that one subject's or one dataset's draws do not shift another's."""

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def pick(self, weights: Mapping[T, float]) -> T:
        return self.choices(list(weights), list(weights.values()))[0]

    def around(self, median: float, spread: float) -> float:
        """A log-normal value."""
        return median * math.exp(self.gauss(0, spread))

    def waiting_time(self, median: float, shape: float = 1.2) -> int:
        """Whole days, from a Weibull distribution."""
        return math.ceil(self.weibullvariate(median / math.log(2) ** (1 / shape), shape))

    def partial(self, day: date | None, no_day: float, no_month: float = 0) -> str:
        """An ISO date that sometimes lacks its day, or its month too."""
        draw = self.random()
        return "" if day is None else day.isoformat()[: 4 if draw < no_month else 7 if draw < no_month + no_day else 10]


class Tables(defaultdict[str, list[Row]]):
    def __init__(self) -> None:
        super().__init__(list)

    def add(self, name: str, subject: str, sequence: str = "", **values: Any) -> Row:
        """Append a subject's record, numbered within the subject if a sequence variable is named."""
        rows = self[name]
        row: Row = {"USUBJID": subject}
        if sequence:
            row[sequence] = rows[-1][sequence] + 1 if rows and rows[-1]["USUBJID"] == subject else 1
        rows.append(row | values)
        return rows[-1]


def after(start: date, days: float) -> date:
    return start + timedelta(days=round(days))


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def write_study(folder: Path, tables: Mapping[str, list[Row] | bytes], largest_csv: int = LARGEST_CSV) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "SYNTHETIC.txt").write_bytes(MARKER.encode())
    for name, rows in tables.items():
        (folder / name).parent.mkdir(exist_ok=True)
        if isinstance(rows, bytes):  # a finished file, named with its suffix
            (folder / name).write_bytes(rows)
        elif len(rows) > largest_csv:
            pd.DataFrame(rows).to_parquet(folder / f"{name}.parquet", index=False, compression="zstd")
        else:
            pd.DataFrame(rows, dtype=object).to_csv(folder / f"{name}.csv", index=False, lineterminator="\n")
