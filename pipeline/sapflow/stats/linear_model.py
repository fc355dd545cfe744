"""The fixed effects of a linear model: its design matrix, and the weights that give least-squares means."""

from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class FixedEffects:
    """An intercept and the terms, each a product of variables, with a column for every level as in PROC GLM.

    A variable of floats is a covariate, and any other a factor.
    """

    def __init__(self, variables: Mapping[str, NDArray[Any]], terms: Sequence[Sequence[str]]) -> None:
        self._terms = [(), *terms]
        self._levels: dict[str, NDArray[Any]] = {}
        self._typical: dict[str, Floats] = {}
        coded: dict[str, Floats] = {}
        for name, values in variables.items():
            if values.dtype.kind == "f":
                coded[name], self._typical[name] = values[:, None], np.array([[values.mean()]])
            else:
                levels = self._levels[name] = np.unique(values)
                coded[name] = (values[:, None] == levels).astype(float)
                self._typical[name] = np.full((1, len(levels)), 1 / len(levels))
        self.matrix = self._expand(coded, len(next(iter(variables.values()))))

    def least_squares_mean(self, **at: object) -> Floats:
        """The weights at these levels. Other factors weigh their levels equally, and covariates are at their mean."""
        fixed = {name: (self._levels[name] == level).astype(float)[None] for name, level in at.items()}
        return np.asarray(self._expand(self._typical | fixed, 1)[0])

    def _expand(self, coded: Mapping[str, Floats], rows: int) -> Floats:
        def crossed(left: Floats, name: str) -> Floats:
            return (left[:, :, None] * coded[name][:, None, :]).reshape(rows, -1)

        return np.hstack([reduce(crossed, term, np.ones((rows, 1))) for term in self._terms])


def independent_columns(matrix: Floats) -> list[int]:
    """The columns that are not combinations of those before them."""
    basis, kept = np.empty((len(matrix), 0)), []
    for index, column in enumerate(matrix.T):
        rest = column - basis @ (basis.T @ column)
        rest -= basis @ (basis.T @ rest)  # twice, since once loses orthogonality
        if (length := np.linalg.norm(rest)) > 1e-9 * np.linalg.norm(column):
            basis = np.column_stack([basis, rest / length])
            kept.append(index)
    return kept
