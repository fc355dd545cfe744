"""--lock and verify, and runs that are killed, meet a full disk, or meet each other."""

import json
import os
import shutil
from pathlib import Path

import pytest

from helpers import sapflow, succeed, write_study
from sapflow.run import execute
from sapflow.run.folder import contents, run_folder

ADSL = "USUBJID,AGE,TRTSDT,DTHDT,LSTALVDT\n1,50,2020-01-01,2020-03-01,2020-03-01\n2,60,2020-01-01,,2020-05-01"
SPEC = """
populations: {all: {}}
plugins: extra.py
cut: {adsl: {date: TRTSDT, clear: DTHDT, cap: LSTALVDT}}
outputs: [{id: age, kind: summary_table, rows: [AGE], population: all, title: Age}]
"""
FORMAT_1 = Path(__file__).parent / "format_1"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def run(tmp_path, out):
    def run(*arguments, spec=SPEC, adsl=ADSL):
        path = write_study(tmp_path / "study", spec, adsl=adsl)
        (path.parent / "extra.py").write_text("OUTPUTS = {}\n")
        return sapflow("run", path, "--out", out, "--formats", "rtf", *arguments)

    return run


def files(folder):
    return {name: (folder / name).read_bytes() for name in contents(folder)}


def verify(*arguments):
    result = sapflow("verify", *arguments)
    return result.exit_code, [line for line in result.stdout.splitlines() if "ed: " in line or "missing: " in line]


def test_a_lock_records_everything_and_no_later_run_writes_to_the_folder(run, out):
    run()
    printed = run("--lock").stdout
    manifest, before = json.loads((out / "manifest.json").read_text()), files(out)
    assert (manifest["sealed"], manifest["digest"] in printed, verify(out)) == (True, True, (0, []))
    assert all(
        [manifest["user"], manifest["finished"], manifest["versions"]["numpy"], manifest["plugins"][0]["sha256"]]
    )
    for arguments in [(), ("--lock",), ("--only", "age"), ("--out", out / "tlf" / "inner")]:
        refused = run(*arguments)
        assert (refused.exit_code, "is sealed" in refused.stderr) == (2, True)
    assert "is sealed" in sapflow("compare", out, out, "--report", out / "qc.json").stderr
    (out / "manifest.json").unlink()
    assert (run().exit_code, files(out) | {"manifest.json": before["manifest.json"]}) == (2, before)


def test_a_lock_refuses_a_partial_run_an_error_a_failed_crosscheck_and_strange_files(run, out, monkeypatch):
    assert run("--lock", "--only", "age").exit_code == 2
    assert run("--lock", adsl=ADSL.replace("2020-03-01,", "2019-03-01,")).exit_code == 2
    assert not out.exists()
    monkeypatch.setattr("sapflow.stats.kaplan_meier.Curve.at_risk", lambda self, time: 99)
    curve = SPEC.replace("summary_table, rows: [AGE]", "survival_table, endpoint: OS")
    failed = run("--lock", spec=curve + "endpoints: {OS: {kind: overall_survival}}")
    assert (failed.exit_code, "the cross-check failed" in failed.stderr, verify(out)[0]) == (1, True, 1)
    assert not json.loads((out / "manifest.json").read_text())["sealed"]
    (out / "notes.txt").write_text("mine")
    assert "other files, such as notes.txt" in run("--lock").stderr


def test_a_failed_run_does_not_go_into_a_sealed_folder_of_that_name(run, out, monkeypatch):
    run()
    run("--lock", "--out", out / "failed")
    before = files(out)
    monkeypatch.setattr("sapflow.stats.kaplan_meier.Curve.at_risk", lambda self, time: 99)
    curve = SPEC.replace("summary_table, rows: [AGE]", "survival_table, endpoint: OS")
    refused = run("--crosscheck", spec=curve + "endpoints: {OS: {kind: overall_survival}}")
    assert ("is sealed" in refused.stderr, files(out)) == (True, before)


def test_verify_names_each_changed_missing_and_added_file(run, out):
    run("--lock")
    (out / "tlf" / "age.rtf").write_text("edited")
    (out / "findings.csv").unlink()
    (out / "superseded").mkdir()
    (out / "superseded" / "new.txt").write_text("")
    (out / ".sapflow-work").mkdir()
    (out / ".sapflow-work" / "age.rtf").write_text("")
    (out / "qc.js").write_text("")  # the sealed index would run it
    added = ["added: .sapflow-work/age.rtf", "added: qc.js", "added: superseded/new.txt"]
    assert verify(out) == (1, ["missing: findings.csv", "changed: tlf/age.rtf", *added])
    path = out / "manifest.json"
    path.write_text(path.read_text().replace('"sealed": true', '"sealed": false'))
    assert "changed: manifest.json" in verify(out)[1]
    path.write_text("{")
    assert (verify(out)[0], verify(out / "nowhere")[0]) == (1, 2)


def test_a_rerun_uses_the_recorded_spec_call_and_inputs(run, out, tmp_path, monkeypatch):
    run("--lock", "--cutoff", "2020-02-01")
    moved = (tmp_path / "study").rename(tmp_path / "moved")
    (moved / "spec.yaml").unlink()
    assert verify(out, "--rerun") == (1, [f"input missing: {tmp_path / 'study' / 'adsl.csv'}"])
    assert "Reproduced 4 files" in succeed("verify", out, "--rerun", "--data", moved).stdout
    with monkeypatch.context() as other:
        other.setattr("sapflow.display.Result.exact", "0")
        assert verify(out, "--rerun", "--data", moved) == (1, ["not reproduced: results/ard.csv"])
    (moved / "adsl.csv").write_text(ADSL.replace("50", "51"))
    assert verify(out, "--rerun", "--data", moved) == (1, [f"input changed: {moved / 'adsl.csv'}"])


def test_a_run_killed_at_any_stage_leaves_the_old_run_the_new_one_or_none(run, out, tmp_path, monkeypatch):
    """A kill leaves the folder as it is at that moment, so it is copied before each write, move and removal."""
    run()
    old, moments = files(out), []

    def watched(function):
        def call(path, *arguments, **options):
            if path.is_relative_to(out) and not (function.__name__ == "open" and "r" in (arguments or ("r",))[0]):
                moments.append(shutil.copytree(out, tmp_path / f"killed{len(moments)}"))
            return function(path, *arguments, **options)

        return call

    with monkeypatch.context() as watching:
        for name in ("open", "write_bytes", "replace", "unlink"):
            watching.setattr(Path, name, watched(getattr(Path, name)))
        assert run("--lock", adsl=ADSL.replace("50", "55")).exit_code == 0
    new, states = files(out), set()
    for folder in moments:
        state = "old" if files(folder) == old else "new" if files(folder) == new else "between"
        untidy = contents(folder, work=True) != contents(folder)  # which a seal does not allow
        assert (verify(folder)[0] == 0) == (state == "old" or (state == "new" and not untidy)), folder
        states.add(state)
        if state != "new":
            with run_folder(folder, None):
                assert files(folder) == old
    assert states == {"old", "between", "new"}


def test_a_disk_that_fills_at_any_file_harms_nothing(run, out, monkeypatch):
    run()
    before, new_file = files(out), execute.RunFolder.new_file
    for full_at in [name for name in before if name != "manifest.json"]:

        def filling(folder, name, outputs=None, full_at=full_at):
            path = new_file(folder, name, outputs)
            if name == full_at:
                path.write_bytes(b"half")
                raise OSError(28, os.strerror(28), str(path))
            return path

        monkeypatch.setattr(execute.RunFolder, "new_file", filling)
        result = run(adsl=ADSL.replace("50", "55"))
        assert (result.exit_code, os.strerror(28) in result.stderr, files(out)) == (2, True, before), full_at
    assert verify(out)[0] == 0


def test_of_two_runs_into_one_folder_the_second_is_refused_and_the_first_is_whole(run, out, monkeypatch):
    write, seen = execute._write_results, []

    def interrupted(*arguments):
        seen.append(sapflow("derive", out.parent / "study" / "spec.yaml", "--out", out))
        write(*arguments)

    monkeypatch.setattr(execute, "_write_results", interrupted)
    assert run("--lock").exit_code == 0
    assert (seen[0].exit_code, "another run" in seen[0].stderr, verify(out)) == (2, True, (0, []))


def test_a_sealed_run_of_format_1_still_opens(tmp_path):
    """The folder was made by the first release and must never be made anew. Its subjects are synthetic."""
    old = shutil.copytree(FORMAT_1 / "run", tmp_path / "old")
    assert verify(old)[0] == 0
    study = shutil.copytree(FORMAT_1 / "study", tmp_path / "study")
    assert sapflow("run", study / "spec.yaml", "--out", old).exit_code == 2
    (study / "adsl.csv").write_text((study / "adsl.csv").read_text().replace("2020-03-01", "2020-03-05"))
    succeed("run", study / "spec.yaml", "--out", tmp_path / "new", "--formats", "rtf")
    report = sapflow("diff", old, tmp_path / "new").stdout
    assert "SYN-1 OS: event (Death) on 2020-03-01 -> event (Death) on 2020-03-05" in report
    assert "SYN-2 OS: censored (Alive) on 2020-04-01 -> event (Death) on 2020-05-01" in report
    assert "Events, n (%) | Total | n, percent: 1, 50.0 -> 2, 100.0" in report
