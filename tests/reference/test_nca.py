"""Non-compartmental analysis against a reference folder's cases."""

import math

import pytest

from sapflow.stats.nca import Profile


@pytest.mark.cases("nca")
def test_nca(case):
    """The cases are NonCompart's, which gives a logarithmic fall to 0 no area. Only such a case needs that option."""
    samples = zip(case.input["time"], case.input["conc"], strict=True)
    time, values = zip(*(sample for sample in samples if None not in sample), strict=True)
    falls_to_zero = any(before > 0 and values[i] == 0 and any(values[i:]) for i, before in enumerate(values[:-1], 1))
    linear = Profile(time, values, "linear")
    mixed = Profile(time, values, "log_down_to_zero" if falls_to_zero else "linear_up_log_down")
    found = {name: getattr(linear, name) for name in ("cmax", "tmax", "tlast", "clast")}
    found |= dict(zip(("lambda_z", "lambda_z_points", "adj_r2"), linear.terminal, strict=True))
    found["half_life"] = linear.terminal.half_life
    for name, profile in (("linear", linear), ("linup_logdown", mixed)):
        found |= {f"auclast_{name}": profile.auc_last, f"aucinf_obs_{name}": profile.auc_infinity}
    expected = {name: math.nan if value is None else value for name, value in case.expected.items()}
    assert {name: found[name] for name in expected} == pytest.approx(expected, **case.tolerance, nan_ok=True)
