"""The printed numbers that differ between two runs, from their results tables."""

import csv
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

Place = tuple[str, str, str]
"""The section, the row and the column."""
Results = dict[Place, list[tuple[str, str, str]]]
"""The statistic, value and text of each result in a cell."""


@dataclass
class MovedCells:
    lines: list[str] = field(default_factory=list)
    unprinted: int = 0
    """Places where only a value moved that is drawn, rounded away or not shown."""


def read_cells(path: Path) -> dict[str, Results]:
    outputs: dict[str, Results] = defaultdict(lambda: defaultdict(list))
    listings = set()
    with path.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            rows, groups = ([row[f"{name}{level}"] for level in (1, 2, 3)] for name in ("row", "group"))
            if row["statistic"] == "records" and not any([*rows, *groups]):
                listings.add(row["output"])
                row["text"] = row["value"]
            rows = rows[1:] if row["output"] in listings else rows  # one new line would renumber all that follow
            place = row["section"], " > ".join(filter(None, rows)), " > ".join(filter(None, groups))
            outputs[row["output"]][place].append((row["statistic"], row["value"], row["text"]))
    return outputs


def moved_cells(old: Results, new: Results) -> MovedCells:
    moved = MovedCells()
    for place in new | old:
        before, after = old.get(place, []), new.get(place, [])
        printed = [[(statistic, text) for statistic, _, text in side if text] for side in (before, after)]
        if printed[0] != printed[1]:
            names = ", ".join(dict.fromkeys(statistic for side in printed for statistic, _ in side))
            was, now = (", ".join(text for _, text in side) or "(none)" for side in printed)
            moved.lines.append(f"{' | '.join(filter(None, [*place, names]))}: {was} -> {now}")
        elif before != after:
            moved.unprinted += 1
    return moved
