import json
import re
import shlex
import shutil

import pytest

from helpers import ROOT, Results, read_csv, sapflow, succeed, write_study


def first_run(folder, data):
    said = succeed("init", folder, "--data", data).stdout
    succeed("run", folder / "spec.yaml", "--out", folder / "run", "--formats", "xlsx", "--jobs", 1)
    outputs = json.loads((folder / "run" / "manifest.json").read_text(encoding="utf-8"))["outputs"]
    return said, Results(folder / "run"), {output["title"]: name for name, output in reversed(outputs.items())}


def test_the_first_spec_for_the_pilot_gives_its_published_counts(tmp_path, shared):
    _, results, ids = first_run(tmp_path, shared / "data" / "pilot")
    assert results.line(output=ids["Analysis Populations"]) == "86 | 84 | 84 | 254"
    events = ids["Treatment-Emergent Adverse Events"]
    assert results.line("Subjects with any event", output=events) == "65 75.6 | 77 91.7 | 76 90.5 | 218 85.8"
    assert "Time to First Dermatologic Event" in ids


def test_the_first_spec_for_the_pharmaverse_finds_its_adam_folder(tmp_path, shared):
    said, _, ids = first_run(tmp_path, shared / "data" / "pharmaverse")
    assert {"Confirmed Best Overall Response", "Overall Survival", "Adverse Events"} <= set(ids)
    assert "comments" not in said


def test_responses_give_best_response_and_pfs(tmp_path):
    _, _, ids = first_run(tmp_path, ROOT / "sample_data" / "starter_recist")
    assert {"Confirmed Best Overall Response", "Progression-Free Survival"} <= set(ids)


def test_what_would_not_run_or_would_mislead_is_written_as_comments(tmp_path):
    write_study(
        tmp_path / "data",
        "",
        demog="Patient,Treatment,AGE,STUDYID\n1,A,60,X: #1\n2,B,70,X: #1",
        adtte='Patient,PARAMCD,PARAM,AVAL,AVALU,CNSR\n1,OS,Survival,3,MONTHS,0\n1,IT\'S,"A: {b}",3,DAYS,0',
        adae="Patient,AEDECOD\n1,RASH\n1,RASH\n9,COUGH",
        adrs="Patient,PARAMCD,ADT,AVALC\n1,OVR,2020-01-01,PR\n1,OVR,2020-03-01,PR",
    )
    said, results, ids = first_run(tmp_path / "study", tmp_path / "data")
    assert "comments, OS in adtte: neither AVALU" in said
    assert "comments, response in adrs" in said and "TRTSDT" in said
    assert "checks > unknown_subject only warns" in said
    assert "Survival" not in ids and "A: {b}" in ids
    assert results.line("RASH", output=ids["All Recorded Adverse Events"]) == "1 100.0 | 0 | 1 50.0"


@pytest.mark.parametrize(("existing", "cause"), [("spec.yaml", "a spec here already"), ("none", "has no dataset")])
def test_init_overwrites_nothing_and_guesses_no_subjects(tmp_path, existing, cause):
    (tmp_path / existing).write_text("mine")
    result = sapflow("init", tmp_path, "--data", tmp_path)
    assert (result.exit_code, cause in result.stderr, (tmp_path / existing).read_text()) == (2, True, "mine")


def test_a_sponsors_exports(tmp_path):
    write_study(tmp_path, "", demog="Export\nPatient No;AGE\n01;60,5\n02;70,5", adae="PT_ID,AEDECOD\n1,RASH\n1,COUGH")
    said, results, _ = first_run(tmp_path / "study", tmp_path)
    assert "adae.csv: none of its subjects, such as '1', is in adsl, which has '01'" in said
    assert results.line("AGE", "Median", output="14.1.2") == "65.50"


def test_init_says_why_it_finds_no_subjects(tmp_path):
    write_study(tmp_path, "", demog="Patient,AGE\n1,60,x", a="Patient\n1", b="Patient\n1")
    said = sapflow("init", tmp_path / "study", "--data", tmp_path).stderr
    assert "demog.csv row 2: this row has 3 cells" in said and "among a, b. Name that file adsl" in said


def test_the_demo_runs_anywhere_and_keeps_an_edited_spec(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "report.pdf" in succeed("demo", "--study", "starter_recist").stdout
    spec = tmp_path / "sapflow-demo" / "starter_recist.yaml"
    spec.write_text("edited")
    result = sapflow("demo", "--study", "starter_recist")
    assert (result.exit_code, spec.read_text()) == (2, "edited")
    assert "Did you mean 'starter_recist'" in sapflow("demo", "--study", "starter_recits").stderr


def test_the_steps_of_the_docs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "sample_data" / "starter_recist", "my_data")
    page = (ROOT / "docs" / "first-study.md").read_text(encoding="utf-8")
    spec, sections = tmp_path / "my_study" / "spec.yaml", iter(["endpoints", "outputs"])
    for language, text in re.findall(r"```(sh|yaml)\n(.*?)```", page, re.DOTALL):
        if language == "yaml":
            spec.write_text(re.sub(rf"(?m)^({next(sections)}:.*\n)", rf"\1{text}", spec.read_text()))
        for line in text.splitlines() if language == "sh" else []:
            succeed(*shlex.split(line)[1:])
    deaths = sum(bool(subject["DTHDT"]) for subject in read_csv("my_data/adsl.csv"))
    assert Results(tmp_path / "my_study" / "final").value("14.2.9", "Events, n (%)", "Total", "n") == deaths
