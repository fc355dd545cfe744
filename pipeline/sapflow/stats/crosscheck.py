"""Refit a Kaplan-Meier curve or a Cox model with lifelines, an independent implementation, and compare."""

import warnings
from statistics import NormalDist
from typing import Any

import numpy as np

from sapflow.stats.cox import Basis, CoxData, CoxFit
from sapflow.stats.kaplan_meier import Curve

Fit = Curve | CoxFit
TOLERANCE = 1e-9
COX_TOLERANCE = 1e-5
"""As a share of the standard error: lifelines stops its search sooner."""
_SEARCH = {"precision": 1e-11, "r_precision": 1e-15}
_SHORT_STEPS = {"step_size": 0.25, "max_steps": 200}
"""With its usual first step, the time-varying fitter overshoots a large effect and gives up."""


def can_refit(fit: Fit) -> bool:
    """lifelines has only Efron's ties. Where no event times are tied, Breslow's are the same."""
    if isinstance(fit, Curve):
        return True
    if fit.problem or fit.data is None:
        return False
    time, event, _, strata, _ = fit.data
    return fit.ties == "efron" or len(np.unique(np.column_stack([strata, time])[event], axis=0)) == event.sum()


def disagreements(fit: Fit) -> list[str]:
    return _of_curve(fit) if isinstance(fit, Curve) else _of_cox(fit) if can_refit(fit) else []


def _of_cox(fit: CoxFit) -> list[str]:
    """Where lifelines differs in a coefficient or its standard error."""
    assert fit.data is not None
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        other = _refit_over_time(fit.data, fit.data.basis) if fit.data.basis else _refit(fit.data)
    terms = [f"x{i}" for i in range(len(fit.coefficients))]
    se = np.sqrt(np.diag(fit.covariance))
    pairs = {"coefficient": (fit.coefficients, other.params_), "standard error": (se, other.standard_errors_)}
    return [
        f"the {name} of term {i + 1} of a Cox model is {ours[i]:.12g}, but {theirs[term]:.12g} in lifelines"
        for name, (ours, theirs) in pairs.items()
        for i, term in enumerate(terms)
        if not abs(ours[i] - theirs[term]) <= COX_TOLERANCE * se[i]
    ]


def _refit(data: CoxData) -> Any:
    import pandas as pd  # lifelines takes nothing else
    from lifelines import CoxPHFitter

    terms = {f"x{i}": column for i, column in enumerate(data.x.T)}
    frame = pd.DataFrame({"time": data.time, "event": data.event, "stratum": data.strata, **terms})
    return CoxPHFitter().fit(frame, "time", "event", strata=["stratum"], fit_options=_SEARCH)


def _refit_over_time(data: CoxData, basis: Basis) -> Any:
    """Each event time of a stratum is an interval of its own: a row for each event, and one for each arm's others."""
    import pandas as pd
    from lifelines import CoxTimeVaryingFitter

    rows = []
    for start, (stratum, time) in enumerate(np.unique(np.column_stack([data.strata, data.time])[data.event], axis=0)):
        for arm in (0, 1):
            at_risk = (data.strata == stratum) & (data.x == arm) & (data.time >= time)
            events = int((at_risk & data.event & (data.time == time)).sum())
            rows += [(start, time, arm, True, 1)] * events + [(start, time, arm, False, at_risk.sum() - events)]
    frame = pd.DataFrame([row for row in rows if row[-1]], columns=["start", "time", "arm", "event", "weight"])
    arm, time = frame.pop("arm").to_numpy(), frame.pop("time").to_numpy()
    terms = {f"x{i}": arm * np.asarray(term, dtype=float) for i, term in enumerate(basis(time))}
    frame = frame.assign(stop=frame["start"] + 1, **terms)
    return CoxTimeVaryingFitter().fit(frame, "event", weights_col="weight", fit_options=_SEARCH | _SHORT_STEPS)


def _of_curve(curve: Curve) -> list[str]:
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
