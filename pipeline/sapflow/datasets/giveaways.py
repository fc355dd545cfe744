"""Find what would give a hidden grouping away, such as the drug's name or a lot number."""

import numpy as np
import pandas as pd

from sapflow.datasets.table import Column, Indices

PURITY = 0.95
"""The share of a value's subjects who must be in one group."""
ONE_VALUE = 20.0
ALL_VALUES = 6.0
"""Evidence, as minus the log of a chance: for one value among many, and for a column whose every value is pure."""
RANGES = (2, 5)
"""Values that seldom repeat, such as doses by weight or kit numbers, are sorted into this many ranges."""


def gives_away(column: Column, subject: Indices, group: Indices) -> bool:
    """Whether a column's values go with one group far beyond chance.

    `subject` is each record's position in `group`, and either is -1 where it is not known.
    """
    views = [column.ranks()]
    views += [views[0] * count // size for count in RANGES if (size := int(views[0].max(initial=0)) + 1) > count]
    if column.type != "text":  # measurements seldom repeat, but having any above zero may tell
        views.append((column.values > 0).astype(np.intp))
    return any(_telling(values + 1, subject, group) for values in views)


def _telling(values: Indices, subject: Indices, group: Indices) -> bool:
    known = np.append(group, -1)[subject] >= 0
    if not known.any():
        return False
    pairs = pd.unique(values[known] * len(group) + subject[known])
    levels = int(group.max()) + 1
    cells = pairs // len(group) * levels + group[pairs % len(group)]
    counts = np.bincount(cells, minlength=(int(values.max()) + 1) * levels).reshape(-1, levels)
    counts = counts[counts.sum(axis=1) > 1]
    size, share = counts.sum(axis=1), (np.bincount(group[group >= 0]) / (group >= 0).sum())[counts.argmax(axis=1)]
    purity = counts.max(axis=1) / size
    with np.errstate(all="ignore"):
        rest = np.nan_to_num((1 - purity) * np.log((1 - purity) / (1 - share)))
    evidence = np.where(purity >= PURITY, (size - 1) * (purity * np.log(purity / share) + rest), 0)
    return bool((evidence > ONE_VALUE).any() or ((purity >= PURITY).all() and evidence.sum() > ALL_VALUES))
