"""Refit a Kaplan-Meier curve with lifelines, an independent implementation, and compare."""

from statistics import NormalDist

import numpy as np

from sapflow.stats.kaplan_meier import Curve

TOLERANCE = 1e-9


def disagreements(curve: Curve) -> list[str]:
    """Where lifelines differs, at the event times, in survival, numbers at risk or confidence limits."""
    from lifelines import KaplanMeierFitter

    if not len(curve.observed):
        return []
    with np.errstate(all="ignore"):
        fit = KaplanMeierFitter(alpha=1 - curve.confidence).fit(curve.observed, curve.is_event)
    table = fit.event_table[fit.event_table["observed"] > 0]
    if not np.array_equal(table.index, curve.time):
        return ["the event times differ"]
    survival = fit.survival_function_.loc[curve.time].to_numpy()[:, 0]
    lower, upper = fit.confidence_interval_.loc[curve.time].to_numpy().T

    # lifelines has log-log limits only. The others follow from the standard error that those imply.
    open_ended = survival > 0
    s, lower, upper = survival[open_ended], lower[open_ended], upper[open_ended]
    spread = np.log(np.log(lower) / np.log(s)) * -np.log(s)
    if curve.transform == "log":
        lower, upper = s * np.exp(-spread), np.minimum(s * np.exp(spread), 1)
    elif curve.transform == "plain":
        lower, upper = np.maximum(s - s * spread, 0), np.minimum(s + s * spread, 1)

    pairs = {
        "number at risk": (np.array([curve.at_risk(t) for t in curve.time]), table["at_risk"].to_numpy()),
        "survival": (curve.survival, survival),
        "standard error": (
            curve.se[open_ended],
            s * spread / NormalDist().inv_cdf(0.5 + curve.confidence / 2),
        ),
        "lower limit": (curve.lower[open_ended], lower),
        "upper limit": (curve.upper[open_ended], upper),
    }
    return [
        f"the {name} at time {curve.time[i]:g} is {ours[i]:.12g}, but {theirs[i]:.12g} in lifelines"
        for name, (ours, theirs) in pairs.items()
        for i in np.flatnonzero(~np.isclose(ours, theirs, rtol=0, atol=TOLERANCE))[:1]
    ]
