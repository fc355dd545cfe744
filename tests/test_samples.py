"""The sample studies, and the pages of the docs that are made or run."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

from docs import make_reference
from helpers import ROOT, SPECS, Results, read_csv, run_output, succeed
from sample_data import generate
from sapflow.analyses.kinds import OUTPUTS
from sapflow.run.prepare import prepare

SAMPLES = ROOT / "sample_data"


def test_the_sample_data_are_what_the_generator_makes(tmp_path):
    generate.main(tmp_path)
    for made in filter(Path.is_file, tmp_path.rglob("*")):
        kept = SAMPLES / made.relative_to(tmp_path)
        if made.suffix == ".parquet":
            pd.testing.assert_frame_equal(pd.read_parquet(made), pd.read_parquet(kept))
        else:
            assert made.read_bytes() == kept.read_bytes(), made
    assert sum(path.stat().st_size for path in SAMPLES.rglob("*")) < 15_000_000


@pytest.fixture(scope="module")
def mcrpc(tmp_path_factory):
    run = tmp_path_factory.mktemp("mcrpc")
    succeed("run", SPECS / "mcrpc_phase2.yaml", "--out", run, "--formats", "html", "--jobs", 1)
    return run


@pytest.mark.xdist_group("mcrpc")
def test_the_mcrpc_report_covers_its_sap_and_says_that_it_is_synthetic(mcrpc):
    assert json.loads((mcrpc / "manifest.json").read_text())["status"] == "complete"
    coverage = read_csv(mcrpc / "results" / "coverage.csv")
    assert [row["section"] for row in coverage if row["note"] == "NOT COVERED"] == []
    assert len(coverage) > 50
    assert all("SYNTHETIC DATA" in page.read_text(encoding="utf-8") for page in mcrpc.rglob("*.html"))


@pytest.mark.xdist_group("mcrpc")
def test_mcrpc_figures_equal_a_count_straight_from_the_files(mcrpc):
    results = Results(mcrpc)
    assert (
        results.line(output="14.1.4.1")
        == "40 | 40 | 80 | 60 | 40 | 100 | 25 | 60 | 85 | 25 | 40 | 65 | 150 | 180 | 330"
    )
    adsl = pd.read_csv(SAMPLES / "mcrpc" / "adsl.csv").query("COHORT == 'B' and HRDIRT == 'Positive'")
    column = ("Cohort B", "HRD+")
    assert results.value("14.1.4.1", ("Age (years)", "Mean (SD)"), column, "sd") == pytest.approx(adsl["AGE"].std())
    assert results.value("14.2.6.1", "Events, n (%)", column, "n") == adsl["DTHCAUS"].count()
    assert results.value("14.2.1.1", (), column, "N") == (adsl["MEASFL"] == "Y").sum()


@pytest.mark.parametrize("starter", ["starter_prostate", "starter_recist"])
def test_a_starter_runs_on_its_own_sample_without_a_warning(tmp_path, starter):
    succeed("run", SPECS / f"{starter}.yaml", "--out", tmp_path, "--crosscheck", "--jobs", 1)
    assert read_csv(tmp_path / "findings.csv") == []


def sample_outputs():
    """The first output of each kind in the sample studies, with its spec."""
    found = {}
    for spec in sorted(SPECS.glob("*.yaml")):
        if "\ndata: " in spec.read_text(encoding="utf-8"):
            for options in prepare(spec, None, everything=False).study.spec.outputs.values():
                found.setdefault(options.kind, (spec, options.id))
    return found


def test_every_kind_of_output_has_a_sample_and_renders_for_an_empty_population(tmp_path):
    by_spec = {}
    for spec, name in (found := sample_outputs()).values():
        by_spec.setdefault(spec, []).append(name)
    assert set(found) == set(OUTPUTS)
    for spec, names in by_spec.items():
        text = spec.read_text(encoding="utf-8").replace("data: ..", f"data: {ROOT.as_posix()}")
        text = text.replace("\npopulations:\n", "\npopulations:\n  nobody: {where: USUBJID = ''}\n")
        copies = "".join(f'  - {{id: "x{name}", extends: "{name}", population: nobody}}\n' for name in names)
        (tmp_path / spec.name).write_text(text.replace("\noutputs:\n", f"\noutputs:\n{copies}"), encoding="utf-8")
        only = ",".join(f"x{name}" for name in names)
        succeed("run", tmp_path / spec.name, "--only", only, "--out", tmp_path / spec.stem, "--jobs", 1)


def test_the_spec_reference_is_current():
    assert make_reference.PAGE.read_text(encoding="utf-8") == make_reference.page(), "run `make docs`"


def test_the_plugin_of_the_docs_works(tmp_path):
    (code,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "extending.md").read_text(encoding="utf-8"), re.DOTALL
    )
    (tmp_path / "ours.py").write_text(code)
    spec = "plugins: ours.py\nendpoints: {FEVER: {kind: highest_value, dataset: advs}}"
    datasets = {"adsl": "USUBJID,ARM\n1,A\n2,A", "advs": "USUBJID,AVAL\n1,37\n1,39.5\n2,36"}
    assert (
        run_output(tmp_path, "kind: count_above, endpoint: FEVER, limit: 38", spec, **datasets).line("Above 38")
        == "1 50.0 | 1 50.0"
    )
