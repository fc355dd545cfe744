"""The commands of docs/snapshots.md, as they are written, on a few outputs of the phase 3 sample."""

import re
import shlex
from pathlib import Path

from helpers import ROOT, SPECS, read_adam, sapflow

FEW = 'outputs: ["14.1.1", "14.2.1.1.1"], events:'


def test_the_commands_take_the_phase_3_sample_from_interim_to_lock(tmp_path, monkeypatch):
    spec = (SPECS / "phase3_pfs.yaml").read_text(encoding="utf-8").replace("data: ..", f"data: {ROOT.as_posix()}")
    spec, looks = re.subn(r"events:(?= \{endpoint)", FEW, spec)
    assert looks == 2
    (tmp_path / "specs").mkdir()
    (tmp_path / "specs" / "phase3_pfs.yaml").write_text(spec, encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    (script,) = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "snapshots.md").read_text(encoding="utf-8"), re.DOTALL)
    results = [sapflow(*shlex.split(line.partition(">")[0])[1:]) for line in script.splitlines()]
    assert [result.exit_code for result in results] == [0, 0, 0, 0, 0, 1], [result.stderr for result in results]

    for run, needed in (("closed", 160), ("final", 230)):
        events = [record["ADT"] for record in read_adam(Path("outputs", run), "adtte", "PARAMCD", "CNSR")["PFS", 0]]
        assert len([day for day in events if day < max(events)]) < needed <= len(events)
    assert [path.name for path in Path("outputs/open/tlf").iterdir()] == ["14.1.1.rtf"]
    assert set(read_adam(Path("outputs/open"), "adsl", "TRT01P", "TRT01A")) == {("", "")}
    assert "Reproduced" in results[4].stdout
    assert " 0  Source records changed, up to the old cutoff" in results[5].stdout
    assert re.search(r"PFS.*: censored .* -> event .*\n(.*\n)*?    cause: adrs.csv row", results[5].stdout)
