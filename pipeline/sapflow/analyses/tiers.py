"""Adverse events in three tiers, with the risk difference between arms for the first two.

Tier 1: events named in advance, with an interval and a p-value. Tier 2: the other terms that are common
in some arm, with an interval. Tier 3: the remaining terms, with counts alone.
"""

from fractions import Fraction
from typing import Annotated, Literal, NamedTuple

import numpy as np
import pandas as pd
from pydantic import Field

from sapflow.analyses.arms import Pair, pairs
from sapflow.analyses.groups import Group, how_many, is_one_of
from sapflow.analyses.incidence import UNCODED, coded_terms
from sapflow.analyses.rate_contrasts import RateContrast
from sapflow.analyses.rate_forest import rate_forests
from sapflow.analyses.scope import GroupedOptions, Scope, table
from sapflow.datasets.table import Mask
from sapflow.display import Heading, Row, Section
from sapflow.findings import collect
from sapflow.spec.options import Kind, Level, Many, Name
from sapflow.spec.where import Expression

_TITLES = {1: "Tier 1: prespecified events", 2: "Tier 2: common events", 3: "Tier 3: other events"}


class TierOptions(GroupedOptions):
    dataset: Name = "adae"
    """The events."""
    where: Expression | None = None
    """Which events count, such as `TRTEMFL = 'Y'`."""
    control: Name
    """The value or label of the arm with which each other arm is compared."""
    prespecified: dict[str, Expression] = {}
    """The events of tier 1: each label, and the condition on records."""
    term: Expression = Expression("AEDECOD")
    """The terms of tiers 2 and 3. One whose events are all prespecified is in neither."""
    common_percent: float = Field(gt=0, le=100)
    """A term is in tier 2 if at least this percentage of some arm has it."""
    method: Literal["chan_zhang", "miettinen_nurminen"] = "chan_zhang"
    """The exact or the asymptotic score interval, and its test."""
    confidence: Level | None = None
    """The two-sided level, if not the study's."""


class Event(NamedTuple):
    label: str
    tier: int
    subjects: Mask
    condition: str


class Tiers:
    def __init__(self, scope: Scope, options: TierOptions) -> None:
        self.scope, self.options = scope, options
        self.pairs = pairs(scope, options.columns, options.control)
        self.confidence = options.confidence or scope.conventions.confidence
        records = scope.records(options.dataset)
        selected = scope.selected(records, options.where)
        (terms,), self.stub = coded_terms(records, selected, [options.term])
        named = [mask[selected] for mask in collect(records.where, options.prespecified.values())]
        self.events = [
            Event(label, 1, scope.having(records, selected[mask]), str(condition))
            for (label, condition), mask in zip(options.prespecified.items(), named, strict=True)
        ]
        is_named = np.logical_or.reduce([np.zeros(len(selected), bool), *named])
        for term, own in pd.Series(selected).groupby(terms).indices.items():
            if not is_named[own].all():
                subjects = scope.having(records, selected[own])
                tier = 2 if term != UNCODED and self._is_common(subjects) else 3
                self.events.append(Event(str(term), tier, subjects, is_one_of(options.term, [str(term)])))
        method = "exact (Chan and Zhang)" if options.method == "chan_zhang" else "Miettinen and Nurminen's"
        scope.notes += [
            f"Tier 2 holds the terms outside tier 1 that at least {options.common_percent:g}% of an arm has. "
            "A subject counts once in each row. Rows are in descending order of the risk difference.",
            f"Intervals and two-sided p-values are {method}, and are not adjusted for multiplicity.",
        ]

    def _is_common(self, subjects: Mask) -> bool:
        arms = (group for pair in self.pairs for group in pair if group.size)
        return any(100 * _rate(arm, subjects) >= Fraction(str(self.options.common_percent)) for arm in arms)

    def sorted(self, tier: int, pair: Pair) -> list[Event]:
        """The events that the pair's table shows. Equal differences are in alphabetical order."""
        shown = [e for e in self.events if e.tier == tier and (tier < 3 or (e.subjects & pair.members).any())]
        return sorted(
            shown, key=lambda e: (_rate(pair.control, e.subjects) - _rate(pair.arm, e.subjects), e.label.upper())
        )

    def contrast(self, event: Event, pair: Pair) -> RateContrast:
        exact = self.options.method == "chan_zhang"
        return RateContrast(self.scope, pair, event.subjects, self.confidence, event.label, exact=exact)

    def parts(self, tiers: list[int]) -> list[tuple[str, int, Pair]]:
        """The title, tier and pair of each section."""
        shown = [tier for tier in dict.fromkeys(tiers) if tier != 1 or self.options.prespecified] or tiers[:1]
        return [
            (f"{pair.label}, " * (len(self.pairs) > 1) + _TITLES[tier], tier, pair)
            for pair in self.pairs
            for tier in shown
        ]


def _rate(group: Group, subjects: Mask) -> Fraction:
    return Fraction(how_many(group.members & subjects), group.size or 1)


class TierTable(TierOptions):
    """Adverse events in three tiers: with risk differences if prespecified or common, and p-values if prespecified."""

    tiers: Many[Annotated[int, Field(ge=1, le=3)]] = Field([1, 2, 3], min_length=1)
    """The tiers to show."""


def tier_table(scope: Scope, options: TierTable) -> list[Section]:
    tiers, sections = Tiers(scope, options), []
    for title, tier, pair in tiers.parts(options.tiers):
        rows = []
        for event in tiers.sorted(tier, pair):
            rows.append(Row((event.label,), scope.counts(list(pair), event.subjects), event.condition))
            if tier < 3:
                contrast = tiers.contrast(event, pair)
                rows[-1].cells.append(contrast.interval_cell("risk_difference", contrast.interval("risk_difference")))
                rows[-1].cells += [contrast.p_cell()] if tier == 1 else []
        body = table(list(pair), [rows] if rows else [], "Event" if tier == 1 else tiers.stub)
        compared = [f"Difference, % ({100 * tiers.confidence:g}% CI)", "p-value"][: 3 - tier]
        body.headings += [Heading((label,), subjects=pair.members) for label in compared]
        sections.append(Section(title, body))
    scope.notes += [f"Cells show subjects (percentage of N). Differences are from {tiers.pairs[0].control.label}."]
    return sections


class TierPlot(TierOptions):
    """The risk differences of prespecified and of common adverse events, from the highest to the lowest."""

    tiers: Many[Annotated[int, Field(ge=1, le=2)]] = Field([1, 2], min_length=1)
    """The tiers to show."""


def tier_plot(scope: Scope, options: TierPlot) -> list[Section]:
    tiers, sections = Tiers(scope, options), []
    for title, tier, pair in tiers.parts(options.tiers):
        rows = {event.label: tiers.contrast(event, pair) for event in tiers.sorted(tier, pair)}
        stub = "Event" if tier == 1 else tiers.stub
        pages = rate_forests(scope, pair, rows, "risk_difference", tiers.confidence, stub, with_p=tier == 1)
        sections += [Section(title, page) for page in pages]
    return sections


OUTPUTS = {"tier_table": Kind(TierTable, tier_table), "tier_plot": Kind(TierPlot, tier_plot)}
