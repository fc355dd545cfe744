"""Events and subjects for a log-rank test, with exponential survival and uniform accrual. Nothing is rounded.

`alpha` is one-sided throughout, and `ratio` is the subjects on treatment for each on control.
"""

import math
from statistics import NormalDist
from typing import Literal, NamedTuple

Formula = Literal["schoenfeld", "freedman", "rubinstein", "lachin_foulkes", "lachin_foulkes_log"]
_quantile = NormalDist().inv_cdf


class FollowUp(NamedTuple):
    """Times are in any one unit, and hazards are per that unit."""

    accrual: float
    after_accrual: float
    dropout_hazard: float = 0.0

    def event_probability(self, hazard: float) -> float:
        """That a subject's event is seen by the end of the study."""
        leaving = hazard + self.dropout_hazard
        exposure = leaving * self.accrual
        staying = math.exp(-leaving * self.after_accrual) * (-math.expm1(-exposure) / exposure if exposure else 1)
        return hazard / leaving * (1 - staying)


def hazard_of(survival: float, time: float) -> float:
    return -math.log(survival) / time


def drift(hazard_ratio: float, events: float, ratio: float = 1) -> float:
    """The mean of the log-rank Z, which is positive if treatment lowers the hazard (Schoenfeld 1981)."""
    return -math.log(hazard_ratio) * math.sqrt(events * ratio) / (1 + ratio)


def hazard_ratio_at(z: float, events: float, ratio: float = 1) -> float:
    """About the hazard ratio that gives this Z."""
    return math.exp(-z * (1 + ratio) / math.sqrt(events * ratio))


def schoenfeld_events(hazard_ratio: float, alpha: float, power: float, ratio: float = 1) -> float:
    return ((_quantile(1 - alpha) + _quantile(power)) / drift(hazard_ratio, 1, ratio)) ** 2


def event_share(control_hazard: float, hazard_ratio: float, follow_up: FollowUp, ratio: float = 1) -> float:
    """The expected events for each subject, over both arms."""
    control, treated = map(follow_up.event_probability, (control_hazard, control_hazard * hazard_ratio))
    return (control + ratio * treated) / (1 + ratio)


def total_subjects(
    control_hazard: float,
    hazard_ratio: float,
    follow_up: FollowUp,
    alpha: float,
    power: float,
    ratio: float = 1,
    formula: Formula = "schoenfeld",
) -> float:
    """The subjects of both arms together."""
    z_alpha, z_beta = _quantile(1 - alpha), _quantile(power)
    share = event_share(control_hazard, hazard_ratio, follow_up, ratio)
    if formula == "schoenfeld":
        return schoenfeld_events(hazard_ratio, alpha, power, ratio) / share
    if formula == "freedman":
        return ((z_alpha + z_beta) * (1 + ratio * hazard_ratio) / (1 - hazard_ratio)) ** 2 / ratio / share

    on_hazards = formula == "lachin_foulkes"
    control, treated = control_hazard, control_hazard * hazard_ratio

    def deviation(*hazards: float) -> float:
        """Of the estimated difference of the hazards, or of their logarithms, in a trial of one subject."""
        variances = [(hazard**2 if on_hazards else 1) / follow_up.event_probability(hazard) for hazard in hazards]
        return math.sqrt((1 + ratio) * (variances[0] + variances[1] / ratio))

    pooled = (control + ratio * treated) / (1 + ratio)
    alternative = deviation(control, treated)
    null = alternative if formula == "rubinstein" else deviation(pooled, pooled)
    effect = control - treated if on_hazards else math.log(hazard_ratio)
    return ((z_alpha * null + z_beta * alternative) / effect) ** 2
