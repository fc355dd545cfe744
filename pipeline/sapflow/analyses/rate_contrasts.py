"""One arm's rate against the control's, as the cells that tables and plots of rate comparisons share."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from sapflow.analyses import cells
from sapflow.analyses.arms import Pair
from sapflow.analyses.groups import Group, how_many
from sapflow.analyses.scope import Scope
from sapflow.datasets.table import Indices, Mask
from sapflow.display import Cell
from sapflow.stats.binomial import Interval
from sapflow.stats.chan_zhang import chan_zhang, chan_zhang_p
from sapflow.stats.mantel_haenszel import cmh_test, odds_ratio
from sapflow.stats.two_rates import Counts, Weights, miettinen_nurminen

Measure = Literal["risk_difference", "risk_ratio", "odds_ratio"]

LABELS: dict[Measure, str] = {
    "risk_difference": "Risk difference, %",
    "risk_ratio": "Risk ratio",
    "odds_ratio": "Odds ratio",
}
_NONE = Interval(math.nan, math.nan, math.nan)


@dataclass(eq=False)
class RateContrast:
    """What cannot be estimated is NaN, and is explained in a footnote and a finding."""

    scope: Scope
    pair: Pair
    counted: Mask
    confidence: float
    about: str = ""
    """The subgroup or event, for findings. Such contrasts share their footnotes, which could otherwise fill a page."""
    stratum: Indices | None = None
    weights: Weights = "miettinen_nurminen"
    exact: bool = False
    """Chan and Zhang's interval and test for the difference. There are no strata then."""

    def __post_init__(self) -> None:
        stratum = np.zeros(len(self.counted), np.intp) if self.stratum is None else self.stratum
        _, stratum = np.unique(stratum, return_inverse=True)
        masks = [mask for group in self.pair for mask in (group.members & self.counted, group.members)]
        table = [np.bincount(stratum[mask], minlength=stratum.max(initial=0) + 1) for mask in masks]
        self.counts, self.totals = Counts.of(*table), [how_many(mask) for mask in masks]
        self.among = ((table[1] > 0) & (table[3] > 0))[stratum]
        if len(self.counts.n1) and (alone := how_many(self.pair.members & ~self.among)):
            message = f"{self._named('The comparison')} leaves out {alone} subjects in strata that hold only one arm."
            shared = "Subjects in strata that hold only one arm are left out of a comparison."
            self.scope.notes.append(shared if self.about else message)
            self.scope.warn("stratum_with_one_arm", message)

    def interval(self, measure: Measure) -> Interval:
        """A difference is in percentage points."""
        if not len(self.counts.n1):
            found = _NONE
        elif measure == "odds_ratio":
            found = odds_ratio(self.counts, self.confidence)
            found = _NONE if math.isnan(found.lower) else found
        elif measure == "risk_ratio":
            found = miettinen_nurminen(self.counts, "ratio", self.confidence, self.weights)
        elif self.exact:
            found = chan_zhang(*self.totals, self.confidence)
        else:
            found = miettinen_nurminen(self.counts, "difference", self.confidence, self.weights)
        if self._is_uniform and self.scope.conventions.software == "sas":  # PROC FREQ needs both outcomes
            found = _NONE._replace(estimate=found.estimate)
        name = LABELS[measure].removesuffix(", %").lower()
        if not all(map(math.isfinite, found)):
            self._explain(f"The {name}" if not math.isfinite(found.estimate) else f"The interval of the {name}")
        scale = 100 if measure == "risk_difference" else 1
        return Interval(*(scale * value if math.isfinite(value) else math.nan for value in found))

    def interval_cell(self, measure: Measure, found: Interval) -> Cell:
        decimals = self.scope.conventions.percent_decimals if measure == "risk_difference" else 3
        return self._traced(cells.interval(found, decimals))

    def cmh_cells(self) -> tuple[Cell, Cell]:
        """The statistic and its p-value."""
        test = cmh_test(self.counts, continuity_correction=self.scope.conventions.software == "r")
        if math.isnan(test.p):
            self._explain("The Cochran-Mantel-Haenszel test")
        return self._traced(cells.number("chisq", test.chisq, 3)), self._traced(cells.p_value(test.p))

    def p_cell(self) -> Cell:
        """Two-sided, by the test that the interval of the difference inverts. The plain score test is CMH's."""
        p = chan_zhang_p(*self.totals).two_sided if self.exact else cmh_test(self.counts).p
        if math.isnan(p) or (self._is_uniform and self.scope.conventions.software == "sas"):
            p = math.nan
            self._explain("The p-value")
        return self._traced(cells.p_value(p))

    @property
    def _is_uniform(self) -> bool:
        x1, n1, x2, n2 = map(sum, self.counts)
        return x1 + x2 in (0, n1 + n2)

    def _traced(self, cell: Cell) -> Cell:
        return cell.about(self.pair.members, self.among, self.counted)

    def _named(self, what: str) -> str:
        return f"{what} of {self.pair.label}" + f" for {self.about}" * bool(self.about)

    def _explain(self, what: str) -> None:
        scope = replace(self.scope, notes=[]) if self.about else self.scope
        scope.not_estimable(self._named(what), self._reason())
        if self.about:
            self.scope.notes.append(f"{what} is not estimable where {self._reason()}.")

    def _reason(self) -> str:
        if empty := [group.label for group in self.pair if not group.size]:
            return f"{empty[0]} has no subjects"
        if not len(self.counts.n1):
            return "no stratum holds both arms"
        x1, n1, x2, n2 = map(sum, self.counts)
        for who, x, n in (
            ("either arm", x1 + x2, n1 + n2),
            (self.pair.control.label, x2, n2),
            (self.pair.arm.label, x1, n1),
        ):
            if x in (0, n):
                return f"{'every' if x else 'no'} subject in {who} has the outcome"
        return "each stratum has an arm in which every subject has the same outcome"


def fraction(scope: Scope, group: Group, among: Mask, counted: Mask) -> Cell:
    """n/N (%), of those in the group who are `among`."""
    n, size = how_many(group.members & among & counted), how_many(group.members & among)
    results = [cells.result("n", n), cells.result("denominator", size)]
    if size:
        results.append(cells.result("percent", 100 * n / size, scope.conventions.percent_decimals))
    return Cell("{}/{} ({})" if size else "{}/{}", tuple(results)).about(group.members, among, counted)
