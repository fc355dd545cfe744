"""The global and pairwise weighted log-rank tests of the embedded pathways."""

import math
from itertools import combinations

from sapflow.analyses import cells
from sapflow.analyses.scope import Scope
from sapflow.analyses.smart.design import pathway_name
from sapflow.analyses.smart.subjects import SmartSurvival, follow
from sapflow.display import Heading, Row, Table
from sapflow.spec.options import Kind
from sapflow.stats.smart.logrank import WeightedLogRank

_TOO_FEW = "too few subjects or events tell the pathways apart"


class SmartTests(SmartSurvival):
    """Weighted log-rank tests of all embedded pathways together, and of each pair."""

    pairwise: bool = True
    """Also test each pair."""


def smart_tests(scope: Scope, options: SmartTests) -> Table:
    followed = follow(scope, options)
    design, events = followed.design, followed.events
    tests, pathways = WeightedLogRank(followed.trial, design.variance), range(len(design.layout.pathways))
    scope.notes.append(design.key)
    scope.notes.append(
        f"Weighted log-rank tests that allow for shared subjects, with the {design.variance} variance. "
        "P-values are two-sided and not adjusted for multiplicity."
    )

    overall = tests.overall()
    if overall.df < len(pathways) - 1:
        scope.notes.append(
            f"The global test has {overall.df} degrees of freedom, because the survival of {overall.df + 1} "
            f"pathways determines that of all {len(pathways)}."
        )
    if math.isnan(overall.p):
        scope.not_estimable("The global test", _TOO_FEW)
    row = [cells.number("chisq", overall.chi_square, 2), cells.number("df", overall.df), cells.p_value(overall.p)]
    about = [cell.about(followed.mask(), None, events) for cell in row]
    blocks = [[Row((f"All {len(pathways)} pathways",), [cells.DASH, *about])]]

    pairs, untested = [], []
    for first, second in combinations(pathways, 2) if options.pairwise else []:
        z, p = tests.pairwise(first, second)
        row = [cells.number("z", z, 2), cells.number("chisq", z**2, 2), cells.number("df", 1), cells.p_value(p)]
        about = [cell.about(followed.of_arms(first, second), None, events) for cell in row]
        pairs.append(Row((f"{pathway_name(first)} vs {second + 1}",), about))
        untested += [f"{first + 1} vs {second + 1}"] * math.isnan(z)
    if pairs:
        blocks.append(pairs)
        scope.notes.append("A positive Z means worse survival on the first pathway of the pair.")
    if untested:
        scope.not_estimable(f"The test of pathway {', '.join(untested)}", _TOO_FEW)
    return Table([Heading((name,)) for name in ("Z", "Chi-square", "DF", "P-value")], blocks, "Comparison")


OUTPUTS = {"smart_tests": Kind(SmartTests, smart_tests)}
