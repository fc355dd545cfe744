"""The commands, and what a run does to its folder."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock

from helpers import Results, sapflow, succeed, write_study
from sapflow.run import folder as run_folder

ADSL = "USUBJID,AGE,TRTSDT,DTHDT,LSTALVDT\n1,50,2020-01-01,2020-03-01,2020-03-01\n2,60,2020-01-01,,2020-05-01"
SPEC = """
populations: {all: {}}
endpoints: {OS: {kind: overall_survival}}
defaults: {outputs: {population: all, title: Title}}
outputs:
  - {id: age, kind: summary_table, rows: [AGE]}
  - {id: os, kind: survival_table, endpoint: OS}
"""
BROKEN = "  - {id: bad, kind: broken}\nplugins: extra.py\n"
PLUGIN = """
from sapflow.plugin import Kind, OutputOptions

def broken(scope, options):
    return 1 / 0

OUTPUTS = {"broken": Kind(OutputOptions, broken)}
"""


@pytest.fixture
def run(tmp_path):
    def run(*arguments, spec=SPEC, adsl=ADSL, command="run"):
        (tmp_path / "extra.py").write_text(PLUGIN)
        formats = ("--formats", "rtf,html") if command == "run" else ()
        return sapflow(command, write_study(tmp_path, spec, adsl=adsl), "--out", tmp_path / "out", *formats, *arguments)

    return run


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def files(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes()
        for p in folder.rglob("*")
        if p.is_file() and p.name != run_folder.LOCK
    }


def manifest(folder):
    return json.loads((folder / "manifest.json").read_text())


def test_the_folder_holds_what_the_manifest_lists(run, out):
    assert run().exit_code == 0
    assert set(files(out)) == {*manifest(out)["files"], "manifest.json"}
    assert {"adam/adtte.xpt", "results/ard.csv", "tlf/age.rtf", "index.html", "findings.csv", "run.log"} <= set(
        files(out)
    )
    assert (manifest(out)["status"], manifest(out)["format_version"]) == ("complete", 1)
    assert "SYNTHETIC" not in (out / "tlf" / "age.rtf").read_text()


def test_derive_stops_after_the_datasets(run, out):
    assert run(command="derive").exit_code == 0
    written = {name for name in files(out) if not name.startswith(("source/", "review/", "adam/define"))}
    assert written == {"adam/adsl.xpt", "adam/adtte.xpt", "findings.csv", "manifest.json", "run.log"}


def test_a_failing_output_does_not_stop_the_others(run, out):
    result = run(spec=SPEC + BROKEN)
    assert (result.exit_code, result.stderr) == (1, "error: bad failed: ZeroDivisionError: division by zero\n")
    assert (manifest(out)["status"], list(manifest(out)["outputs"])) == ("failed", ["age", "os"])
    assert "Traceback" in (out / "run.log").read_text()
    assert (run().exit_code, manifest(out)["status"]) == (0, "complete")


def test_a_failed_run_leaves_the_earlier_results_as_they_were(run, out):
    run()
    before = files(out)
    assert run(spec=SPEC + BROKEN, adsl=ADSL.replace("50", "55")).exit_code == 1
    assert run(spec=SPEC.replace("AGE", "AEG")).exit_code == 2
    assert {name: data for name, data in files(out).items() if not name.startswith("failed/")} == before
    assert Results(out / "failed").line("AGE", "Median", output="age") == "57.5"


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_run_stopped_while_it_moves_in_leaves_the_earlier_results(run, out, monkeypatch, error):
    run()
    before, replace = files(out), Path.replace
    for stop_at in [1, 2, 3, len(before), len(before) + 2, 2 * len(before), 2 * len(before) + 1]:
        moves = iter(range(1, 1000))

        def failing(source, target, moves=moves, stop_at=stop_at):
            if next(moves) == stop_at:
                raise error
            return replace(source, target)

        monkeypatch.setattr(Path, "replace", failing)
        assert run(adsl=ADSL.replace("50", "55")).exit_code in (2, 130)
        assert files(out) == before


KILLED = """
import os, pathlib, sys
from sapflow.cli import app
replace, moves = pathlib.Path.replace, iter(range(99))
pathlib.Path.replace = lambda *paths: os._exit(9) if next(moves) == 14 else replace(*paths)
app(sys.argv[1:])
"""


def test_a_run_killed_while_it_moves_in_does_not_pass_for_complete_and_is_undone(run, out, tmp_path):
    run()
    before = files(out)
    spec = write_study(tmp_path, SPEC, adsl=ADSL.replace("50", "55"))
    assert (
        subprocess.run([sys.executable, "-c", KILLED, "run", spec, "--out", out, "--formats", "rtf,html"]).returncode
        == 9
    )
    assert not (out / "manifest.json").exists()
    with run_folder.run_folder(out, None):
        assert files(out) == before


def test_no_file_of_someone_else_is_deleted_or_overwritten(run, out):
    (out / "tlf").mkdir(parents=True)
    (out / "tlf" / "notes.txt").write_text("mine")
    (out / "index.html").write_text("mine")
    refused = run()
    assert (refused.exit_code, "index.html: no sapflow run wrote" in refused.stderr, len(files(out))) == (2, True, 2)
    (out / "index.html").unlink()
    run()
    (out / "tlf" / "age.rtf").write_text("edited")
    run()
    assert (files(out)["tlf/notes.txt"], files(out)["superseded/1/tlf/age.rtf"]) == (b"mine", b"edited")


def test_only_keeps_what_is_still_right_and_sets_aside_what_is_not(run, out):
    run()
    before = files(out)
    run("--only", "age", spec=SPEC.replace("rows: [AGE]", "rows: [AGE], title: New"))
    assert all(files(out)[name] == before[name] for name in ("tlf/os.rtf", "adam/adtte.xpt"))
    assert (b"New" in files(out)["tlf/age.rtf"], manifest(out)["status"]) == (True, "partial")
    assert {row["output"] for row in Results(out).rows} == {"age", "os"}
    run("--only", "age", adsl=ADSL.replace("2020-05", "2020-06"))
    assert ("tlf/os.rtf" in files(out), files(out)["superseded/2/tlf/os.rtf"]) == (False, before["tlf/os.rtf"])
    assert {row["output"] for row in Results(out).rows} == {"age"}


def test_a_second_run_into_a_busy_folder_is_refused(run, out):
    out.mkdir()
    with FileLock(out / run_folder.LOCK):
        result = run()
    assert (result.exit_code, "another run" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("--only", "ag"), "Did you mean 'age'?"),
        (("--formats", "docx"), "unknown format 'docx'"),
        (("--data", "nowhere"), "no such data folder"),
    ],
)
def test_a_wrong_call_exits_2(run, out, arguments, cause):
    result = run(*arguments)
    assert (result.exit_code, cause in result.stderr, out.exists()) == (2, True, False)


def test_the_crosscheck_fails_an_output_whose_curve_is_wrong(run, monkeypatch):
    assert "lifelines agrees on 1 fit" in run("--crosscheck").stdout
    monkeypatch.setattr("sapflow.stats.kaplan_meier.Curve.at_risk", lambda self, time: 99)
    result = run("--crosscheck")
    assert (result.exit_code, "os failed: the cross-check failed" in result.stderr) == (1, True)


def test_a_study_may_replace_a_template_which_runs_in_a_sandbox(run, out, tmp_path):
    (tmp_path / "own").mkdir()
    (tmp_path / "own" / "output.rtf.j2").write_text(r"{\rtf1 Ours: {{ display.title }} }")
    run(spec=SPEC + "templates: own")
    assert (out / "tlf" / "age.rtf").read_text() == r"{\rtf1 Ours: Title }"
    (tmp_path / "own" / "output.rtf.j2").write_text("{{ display.__class__.__mro__ }}")
    assert "SecurityError" in run(spec=SPEC + "templates: own").stderr
    (tmp_path / "own" / "output.rtf.j2").write_text("\n{% if %}")
    assert "output.rtf.j2 line 2" in run(spec=SPEC + "templates: own").stderr


def test_the_same_input_gives_the_same_bytes_whatever_the_jobs(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    spec = write_study(tmp_path, SPEC + "  - {id: km, kind: kaplan_meier_plot, endpoint: OS}", adsl=ADSL)
    runs = []
    for jobs in (1, 2):
        succeed("run", spec, "--out", tmp_path / str(jobs), "--jobs", jobs, "--lock")
        runs.append(
            {
                name: data
                for name, data in files(tmp_path / str(jobs)).items()
                if name not in ("run.log", "manifest.json")
            }
        )
    assert [name for name in runs[0] if runs[0][name] != runs[1][name]] == []


def test_help_imports_no_heavy_library():
    code = "import sys, sapflow.cli; print({'numpy', 'pandas', 'pydantic', 'jinja2'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
