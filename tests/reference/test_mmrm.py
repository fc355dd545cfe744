"""The mixed model against a reference folder's cases: nlme's fits at the file's tolerance, and SAS's output."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from sapflow.stats.linear_model import FixedEffects
from sapflow.stats.mmrm import Mmrm

ARM = "ARMCD"


def fitted(case):
    """The fit, and the weights of an arm's LS mean at a visit."""
    given = case.input
    products = [[name.strip() for name in term.replace(":", "*").split("*")] for term in given["fixed"].split("+")]
    terms = [part for names in products for size in range(len(names)) for part in combinations(names, size + 1)]
    used = sorted({name for term in terms for name in term})
    data = pd.read_csv(case.folder / given["csv"]).dropna(subset=[given["response"], *used])
    variables = {name: data[name].to_numpy(float if data[name].dtype.kind in "if" else str) for name in used}
    design = FixedEffects(variables, list(dict.fromkeys(terms)))
    subject, visit = (pd.factorize(data[given[key]], sort=True)[0] for key in ("subject", "visit"))

    def weights(arm, at):
        return design.least_squares_mean(**{ARM: arm}, **({given["visit"]: at} if at else {}))

    return Mmrm(data[given["response"]].to_numpy(float), design.matrix, subject, visit), weights


def comparisons(case):
    """What is compared, our value, the reference's, and the tolerance."""
    fit, weights = fitted(case)
    methods, limit = np.atleast_1d(case.input["df_method"]).tolist(), case.tolerance
    usual = {
        "minus2_reml_loglik": {"abs": limit["loglik_abs"]},
        "covariance": {"abs": limit["covariance_abs"]},
        "estimate": {"abs": limit["estimate_abs"]},
        "df": {"rel": limit["df_rel"]},
        "p": {"abs": limit["p_abs"]},
        **{name: {"rel": limit["se_rel"]} for name in ("se", "se_kenward_roger")},
        **{name: {"abs": limit["limits_abs"]} for name in ("lower", "upper")},
    }
    of_sas = {name: {"abs": 1e-3} for name in usual} | {"covariance": {"abs": 1e-2}, "df": {"abs": 1}}
    for answers, tolerances in ((case.expected, usual), (case.sas, of_sas)):
        for name, ours in (("minus2_reml_loglik", fit.minus2_loglik), ("covariance", fit.covariance)):
            if name in answers:
                yield name, ours, np.array(answers[name]), tolerances[name]
        for row in answers.get("lsmeans", []) + answers.get("differences", []):
            at = row["visit"]
            contrast = weights(row["arm"], at) if "arm" in row else weights("TRT", at) - weights("PBO", at)
            # `expected` may be SAS's too, whose LS means are printed with whole degrees of freedom.
            printed = of_sas if "SAS" in getattr(case, "source", "") and "arm" in row else tolerances
            for method in methods:
                ours = fit.estimate(contrast, method)._asdict()
                ours["se_kenward_roger"] = fit.estimate(contrast, "kenward-roger").se
                yield from ((name, ours[name], row[name], printed[name]) for name in ours if name in row)


@pytest.mark.cases("mmrm")
def test_mmrm(case):
    compared = list(comparisons(case))
    assert compared
    assert [(name, ours, theirs) for name, ours, theirs, by in compared if ours != pytest.approx(theirs, **by)] == []
