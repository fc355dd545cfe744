"""A study small enough to work out by hand, with markup wherever data or spec can put text."""

import pytest

from helpers import day, succeed, write_study

SPEC = """
datasets: {adsl: , adrs: , adae: {variables: {TRTEMFL: {kind: on_treatment, days_after: 30}}}}
populations:
  treated: {label: Treated, where: TRTSDT is not missing}
  adults: {label: Treated adults, within: treated, where: AGE >= 18 or AGE is missing}
columns: {arm: {variable: ARM, total: true}}
endpoints:
  OVR: {kind: tumor_assessments, label: Overall response}
  BOR: {kind: best_overall_response, population: treated, assessments: OVR, confirm: 28, new_therapy: NACTDT}
  PFS: {kind: progression_free_survival, label: "PFS </script><b>bold</b>", sap: "4.2", population: treated,
        assessments: OVR, censor: {new_therapy: NACTDT, no_baseline: true}}
defaults: {outputs: {population: treated, columns: arm}}
outputs:
  - {id: age, kind: summary_table, title: Age and sex, population: adults, rows: [AGE, SEX]}
  - {id: bysex, kind: summary_table, title: Age by sex, by: SEX, rows: [AGE]}
  - {id: ae, kind: incidence_table, title: Adverse events, where: TRTEMFL = 'Y'}
  - {id: pfs, kind: survival_table, title: Progression, endpoint: PFS, unit: days}
  - {id: km, kind: kaplan_meier_plot, title: Curves, endpoint: PFS, unit: days, tick_every: 50}
  - {id: list, kind: listing, title: All events, dataset: adae, variables: [AEDECOD]}
assumptions: ["Days are <i>whole</i>."]
"""
MARKUP = '<img src=x onerror="window.ran=1">'
ODD_SUBJECT = "S5 <b>&#µ"


def write(folder, more=""):
    subjects = [
        ("S1", "A", "F", 50, 1, 70, "Y"),
        ("S2", "A", "M", 61, 1, None, "Y"),
        ("S3", "A", "M", 62, 1, None, "N"),
        ("S4", "B", "F", None, 1, None, "Y"),
        (ODD_SUBJECT, "B", "M", 70, 1, None, "Y"),
        ("S6", "B", "F", 40, None, None, "Y"),
    ]
    scans = [("S1", 1, "SD"), ("S1", 56, "PR"), ("S1", 112, "PR"), ("S1", 168, "PD")]
    scans += [("S2", 43, "PR"), ("S2", 60, "NE"), ("S2", 85, "PR"), ("S2", 127, "PD"), ("S2", 169, "SD")]
    scans += [("S3", 43, "SD"), ("S4", 43, "PD"), (ODD_SUBJECT, 43, "SD"), (ODD_SUBJECT, 85, "")]
    events = [("S1", "Gut", "Nausea", 5), ("S1", "Gut", "Nausea", 9), ("S2", "Gut", "Vomiting", 5)]
    events += [("S3", "Gut", "Nausea", -5), (ODD_SUBJECT, "Skin", MARKUP, 5)]
    names = ("USUBJID", "ARM", "SEX", "AGE", "TRTSDT", "NACTDT", "BLASSFL")
    adsl = [dict(zip(names, (*s[:4], day(s[4]), day(s[5]), s[6]), strict=True)) for s in subjects]
    return write_study(
        folder,
        SPEC + more,
        adsl=[row | {"TRTEDT": day(200) * bool(row["TRTSDT"]), "DTHDT": ""} for row in adsl],
        adrs=[{"USUBJID": s, "RSSEQ": i, "ADT": day(d), "AVALC": r} for i, (s, d, r) in enumerate(scans, 1)],
        adae=[{"USUBJID": s, "AEBODSYS": c, "AEDECOD": t, "ASTDT": day(d), "AENDT": day(d)} for s, c, t, d in events],
    )


@pytest.fixture(scope="session")
def small():
    """How to write the study, and its odd texts."""
    return type("Small", (), {"write": staticmethod(write), "markup": MARKUP, "odd_subject": ODD_SUBJECT})


@pytest.fixture(scope="session")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("review")
    succeed("run", write(folder / "study"), "--out", folder / "run", "--formats", "html,rtf", "--jobs", 1)
    for path in (folder / "study").iterdir():  # the run folder must be enough
        path.unlink()
    return folder / "run"


@pytest.fixture(scope="session")
def run_without_subjects(tmp_path_factory):
    waterfall = "  - {id: bars, kind: waterfall_plot, title: Bars, value: AGE}\n"
    folder = tmp_path_factory.mktemp("closed")
    spec = write(folder / "study", "review: {subjects: false}\n")
    spec.write_text(spec.read_text(encoding="utf-8").replace("assumptions:", waterfall + "assumptions:"), "utf-8")
    succeed("run", spec, "--out", folder / "run", "--formats", "html", "--jobs", 1)
    return folder / "run"
