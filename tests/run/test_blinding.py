"""Open reports: nothing in the folder depends on, or names, what is hidden."""

import io
import random
import re
import zipfile

import pyarrow.parquet as pq
import pypdf
import pytest

from helpers import Results, day, read_adam, sapflow, succeed, write_study

SPEC = """
datasets: {adsl: adsl, adex: adex, adpc: adpc}
variables:
  HRDGR: {kind: recode, of: HRD, values: {Deficient: Mutated}, otherwise: Wildtype}
  LOT: {kind: lookup, dataset: adex, value: EXLOT, take: first, order: ADT}
populations: {all: {}}
columns: {arm: [{variable: TRT01P, levels: [Zorblimab, Sugarpill]}, HRDGR]}
endpoints: {OS: {kind: overall_survival}}
defaults: {outputs: {population: all, title: Title, columns: arm}}
outputs:
  - {id: age, kind: summary_table, rows: [AGE, HRDGR]}
  - {id: os, kind: survival_table, endpoint: OS}
  - {id: list, kind: listing, variables: [AGE, TRT01A, HRD, LOT]}
  - {id: hrd, kind: summary_table, rows: [HRD]}
  - {id: pk, kind: listing, dataset: adpc, variables: [AVAL]}
blinding: {arms: TRT01P, method: METHOD, hide: [HRD, adex.EXLOT], hide_datasets: adpc}
"""
HIDDEN = ["Deficient", "Proficient", "Mutated", "Wildtype", "LOTZ", "LOTS"]
ARMS = ["Zorblimab", "Sugarpill"]
DIGEST = re.compile(rb"[0-9a-f]{64}")  # of the input files


def study(folder, seed=0, method="pooled", spec=SPEC):
    """Forty subjects, whose arm, HRD status, lot and concentrations alone depend on the seed."""
    draw, adsl, adex, adpc = random.Random(seed), [], [], []
    for i, arm in enumerate(draw.sample(ARMS * 25, 40)):
        true = {"TRT01P": arm, "TRT01PN": ARMS.index(arm), "TRT01A": arm, "HRD": draw.choice(HIDDEN[:2])}
        dates = {"TRTSDT": day(1), "DTHDT": day(20 + i) if i % 3 else "", "LSTALVDT": day(20 + i)}
        adsl.append({"USUBJID": f"S{i:02}", "AGE": 40 + i, **true, **dates})
        adex.append({"USUBJID": f"S{i:02}", "ADT": day(1), "TRTA": arm, "EXLOT": f"LOT{arm[0]}{i % 4}"})
        adpc += [{"USUBJID": f"S{i:02}", "AVAL": draw.random()}] * (arm == ARMS[0])
    return write_study(folder, spec.replace("METHOD", method), adsl=adsl, adex=adex, adpc=adpc)


def searchable(path):
    """A file's bytes, and what is packed in it."""
    content = path.read_bytes()
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as book:
            return b"".join(map(book.read, book.namelist()))
    if path.suffix == ".pdf":
        return content + "".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(content)).pages).encode()
    return content + repr(pq.read_table(path).to_pydict()).encode() if path.suffix == ".parquet" else content


def mentions(folder, words):
    contents = {path: searchable(path) for path in folder.rglob("*") if path.is_file()}
    return {(path.suffix, word) for path, content in contents.items() for word in words if word.encode() in content}


def test_no_file_of_a_pooled_run_names_a_true_value(tmp_path):
    spec = study(tmp_path, spec=SPEC + "submission: true")
    succeed("run", spec, "--out", tmp_path / "closed", "--jobs", 1)
    found = mentions(tmp_path / "closed", HIDDEN + ARMS)  # so the search can see into each format
    assert {suffix for suffix, _ in found} >= {".xpt", ".csv", ".rtf", ".pdf", ".xlsx", ".html", ".parquet"}
    assert "Withheld from a blinded report: 2" in succeed("run", spec, "--blinded", "--out", tmp_path / "open").stdout
    assert mentions(tmp_path / "open", HIDDEN + ARMS) == set()
    results = Results(tmp_path / "open")
    assert (results.line(output="os"), results.line("AGE", "Median", output="age")) == ("40", "59.5")
    assert {row["output"] for row in results.rows} == {"age", "os", "list"}
    assert "BLINDED" in (tmp_path / "open" / "tlf" / "os.rtf").read_text()


@pytest.mark.parametrize("method", ["pooled", "dummy"])
def test_another_truth_gives_the_same_files(tmp_path, monkeypatch, method):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    runs = []
    for seed in (1, 2):
        out = tmp_path / str(seed)
        succeed("run", study(tmp_path, seed, method), "--blinded", "--out", out, "--formats", "rtf,html")
        files = [path for path in out.rglob("*.*") if path.name not in ("manifest.json", "run.log")]
        runs.append({path.relative_to(out): DIGEST.sub(b"", path.read_bytes()) for path in files})
    assert runs[0] == runs[1]


def test_dummy_arms_agree_with_each_other_and_say_what_they_are(tmp_path):
    succeed("run", study(tmp_path, method="dummy"), "--blinded", "--out", tmp_path / "open", "--formats", "rtf")
    dealt = read_adam(tmp_path / "open", "adsl", "TRT01P", "TRT01PN", "TRT01A")
    assert set(dealt) == {(ARMS[0], 0, ARMS[0]), (ARMS[1], 1, ARMS[1])}
    assert "BLINDED: DUMMY ARMS" in (tmp_path / "open" / "tlf" / "os.rtf").read_text()
    assert mentions(tmp_path / "open", HIDDEN) == set()


@pytest.mark.parametrize(
    ("written", "mistake", "cause"),
    [
        (", adex.EXLOT]", "]", "EXLOT gives TRT01P away. List adex.EXLOT under blinding > hide"),
        (", hide_datasets: adpc", "", "having records in adpc gives TRT01P away"),
        ("[HRD, adex", "[HRDGR, adex", "HRD gives HRDGR away"),
        ("adex.EXLOT]", "adex.EXLOTT]", "Did you mean 'adex.EXLOT'?"),
        ("blinding:", "#", "--blinded needs a 'blinding' section"),
    ],
)
def test_what_would_give_the_truth_away_stops_the_run(tmp_path, written, mistake, cause):
    spec = study(tmp_path, spec=SPEC.replace(written, mistake))
    result = sapflow("derive", spec, "--blinded", "--out", tmp_path / "open")
    assert (result.exit_code, (tmp_path / "open").exists()) == (2, False)
    assert cause in result.stderr


def test_an_open_and_a_closed_run_never_share_a_folder(tmp_path):
    spec = study(tmp_path)
    for first, second in [(["--blinded"], []), ([], ["--blinded"])]:
        out = tmp_path / str(len(first))
        succeed("derive", spec, "--out", out, *first)
        succeed("derive", spec, "--out", out, *first)
        assert sapflow("derive", spec, "--out", out, *second).exit_code == 2
    assert "holds a blinded run" in sapflow("derive", spec, "--out", tmp_path / "1" / "closed").stderr


@pytest.mark.parametrize(
    ("telling", "cause"), [("order", "the order of the records gives ARM away"), ("KIT", "KIT gives ARM away")]
)
def test_a_file_sorted_by_arm_and_values_that_never_repeat_give_the_arm_away(tmp_path, telling, cause):
    arms = random.Random(0).sample("AB" * 20, 40)
    adsl = [{"USUBJID": f"S{i:02}", "ARM": arm} for i, arm in enumerate(arms)]
    if telling == "order":
        adsl.sort(key=lambda row: row["ARM"])
    else:
        adsl = [row | {"KIT": row["ARM"] + row["USUBJID"]} for row in adsl]
    assert cause in sapflow("check", write_study(tmp_path, "blinding: {arms: ARM}", adsl=adsl), "--blinded").stderr


def test_no_finding_tells_of_what_is_hidden(tmp_path):
    spec = "cut: {adsl: {date: undated, clear: {EOTDT: XOVERDT}}, adpc: ADT}\n"
    spec += "datasets: {adsl: adsl, adpc: adpc}\nvariables: {PKFL: {kind: flag, dataset: adpc, where: ADT = .}}\n"
    spec += "blinding: {hide: [XOVERDT, PKFL], hide_datasets: adpc}"
    path = write_study(tmp_path, spec, adsl=f"USUBJID,EOTDT,XOVERDT\nS1,{day(90)},{day(9)}", adpc="USUBJID,ADT\nS1,")
    assert succeed("check", path, "--cutoff", day(50)).stdout.count("subject S1") == 2
    assert "S1" not in succeed("check", path, "--cutoff", day(50), "--blinded").stdout
