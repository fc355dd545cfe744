import pytest
from distributed import LocalCluster

from helpers import SPECS, sapflow, succeed
from sapflow.analyses.smart.planning import _simulate


def cluster_of(workers):
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    return LocalCluster(n_workers=workers, threads_per_worker=1, **loopback)


def contents(run):
    files = [path for path in run.rglob("*") if path.is_file() and path.name not in ("run.log", "manifest.json")]
    return {path.relative_to(run).as_posix(): path.read_bytes() for path in files}


def test_a_cluster_gives_the_bytes_of_a_local_run(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    run = ("run", SPECS / "starter_recist.yaml", "--out")
    succeed(*run, tmp_path / "local", "--jobs", 1)
    with cluster_of(2) as cluster:
        succeed(*run, tmp_path / "cluster", "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 5  # one for each output
    assert "report.pdf" in contents(tmp_path / "local")
    assert contents(tmp_path / "cluster") == contents(tmp_path / "local")


def test_a_cluster_gives_the_simulated_power_of_a_local_design(tmp_path):
    text = (SPECS / "melanoma_smart.yaml").read_text(encoding="utf-8")
    spec = tmp_path / "spec.yaml"
    spec.write_text(text.replace("subjects: 570", "subjects: 100\n        trials: 120"), encoding="utf-8")
    local = succeed("design", spec).output
    _simulate.cache_clear()  # or the local figures would be given again
    with cluster_of(1) as cluster:
        assert succeed("design", spec, "--scheduler", cluster.scheduler_address).output == local
        assert cluster.scheduler.n_tasks == 4  # two batches each, for the power and for the type I error
    assert "120 simulated trials" in " ".join(local.split())


@pytest.mark.parametrize("stopped", [False, True])
def test_a_cluster_that_cannot_work_is_refused(tmp_path, monkeypatch, stopped):
    monkeypatch.setattr("sapflow.cluster.PATIENCE_SECONDS", 0.5)
    with cluster_of(0) as cluster:
        address = cluster.scheduler_address
        if stopped:
            cluster.close()
        result = sapflow("run", SPECS / "starter_recist.yaml", "--out", tmp_path, "--scheduler", address)
    assert result.exit_code == 2
    assert ("no Dask scheduler answers" if stopped else "has no workers") in result.stderr
