"""Antibody status from samples, worked out by hand."""

import pytest

from helpers import Derived, day, run_output

RESULTS = {"-": "NEGATIVE", "ND": "ND", "?": "Borderline"}


def rows(subject, samples, assay="ADA"):
    """`samples` is like "1 -, 85 40": each day, and a titer, + for positive without one, or - for negative."""
    return [
        {"USUBJID": subject, "PARAMCD": assay, "ADT": day(int(when)), "AVALC": RESULTS.get(what, "Positive")}
        | {"TITER": what if what[0].isdigit() else ""}
        for when, what in (sample.split() for sample in samples.split(","))
    ]


def spec(options=""):
    rules = "where: PARAMCD = 'ADA', neutralizing: PARAMCD = 'NAB', titer: TITER, not_done: ND"
    return f"endpoints: {{ADA: {{kind: antibody_response, {rules}, {options}}}}}"


def derive(folder, adis, options="", **keywords):
    return Derived(folder, spec(options), adsl=f"USUBJID,TRTSDT\n1,{day(1)}", adis=adis, **keywords)


@pytest.mark.parametrize(
    ("samples", "options", "expected"),
    [
        ("1 -, 85 -", "", ("NEGATIVE", None, None, None, "")),
        ("1 20, 85 ND", "", ("NOT EVALUABLE", None, None, None, "")),
        ("1 -, 22 10, 43 80, 85 -", "", ("TREATMENT-INDUCED", 80, 22, 22, "TRANSIENT")),
        ("43 -, 85 10", "", ("TREATMENT-INDUCED", 10, 85, 1, "PERSISTENT")),  # no baseline; at the last sample
        ("1 -, 22 10, 134 10, 200 -", "", ("TREATMENT-INDUCED", 10, 22, 113, "PERSISTENT")),
        ("1 -, 22 10, 133 10, 200 -", "", ("TREATMENT-INDUCED", 10, 22, 112, "TRANSIENT")),
        ("1 20, 22 40, 43 80, 85 40", "", ("TREATMENT-BOOSTED", 80, 43, 1, "TRANSIENT")),
        ("1 20, 22 79", "", ("PRE-EXISTING", 79, None, None, "")),
        ("-9 20, 1 -, 22 20", "", ("TREATMENT-INDUCED", 20, 22, 1, "PERSISTENT")),  # the last before dosing
        ("1 1.3, 22 1.9", "titer_scale: log10", ("TREATMENT-BOOSTED", 1.9, 22, 1, "PERSISTENT")),
        ("1 3, 22 4", "titer_scale: log2", ("PRE-EXISTING", 4, None, None, "")),
        ("1 -, 1 10", "after_dose: TITER = 10", ("TREATMENT-INDUCED", 10, 1, 1, "PERSISTENT")),
    ],
)
def test_status_peak_onset_duration_and_course(tmp_path, samples, options, expected):
    record = derive(tmp_path, rows("1", samples), options).one("adada")
    assert tuple(record[name] for name in ("AVALC", "PEAK", "ASTDY", "ADURN", "COURSE")) == expected


def test_doubtful_results_are_findings(tmp_path):
    derived = derive(tmp_path, rows("1", "1 20, 22 +, 43 -") + rows("1", "43 +", "NAB"))
    assert sorted(derived.checks) == ["nab_without_ada", "no_titer"]
    assert derive(tmp_path, rows("1", "1 ?"), errors_expected=True).checks == ["wrong_value"]


def test_each_period_of_the_table_has_its_own_denominator(tmp_path):
    adsl = "USUBJID,ARM,TRTSDT\n" + "".join(f"{subject},A,{day(1)}\n" for subject in range(1, 6))
    adis = rows("1", "1 -, 22 40, 43 160") + rows("1", "22 -, 43 +", "NAB") + rows("2", "1 20")
    adis += rows("3", "1 20, 22 20") + rows("4", "22 -")
    results = run_output(tmp_path, "kind: antibody_table, endpoint: ADA, columns: null", spec(), adsl=adsl, adis=adis)
    expected = {
        ("At baseline", "ADA positive"): "2 66.7",
        ("After baseline", "ADA positive"): "2 66.7",
        ("After baseline", "NAb positive"): "1 33.3",
        ("After baseline", "Treatment-emergent ADA"): "1 33.3",
        ("At any time", "ADA positive"): "3 75.0",
        ("Highest titer after baseline", "Min, Max"): "20 160",
        ("Duration of treatment-emergent ADA (days)", "Median"): "22.0",
    }
    assert {row: results.line(*row) for row in expected} == expected
