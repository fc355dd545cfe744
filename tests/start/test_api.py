import re
from datetime import date

import pandas as pd
import pytest

from helpers import HEAD, ROOT
from sapflow.api import InputError, open_study

SPEC = """
datasets: {adsl: {columns: {USUBJID: PATIENT}}}
populations: {all: {}}
endpoints: {OS: {kind: overall_survival}}
outputs: [{id: T, kind: summary_table, title: <b>Age</b>, population: all, rows: [AGE]}]
"""


@pytest.fixture
def spec(tmp_path):
    (tmp_path / "spec.yaml").write_text(HEAD.replace("data: .\n", "") + SPEC)
    return tmp_path / "spec.yaml"


def subjects(**changes):
    columns = {
        "PATIENT": ["01", "02"],
        "AGE": pd.array([60, 65], dtype="Int64"),
        "TRTSDT": pd.to_datetime(["2020-01-01", "2020-01-01"]),
        "DTHDT": [date(2020, 1, 31), None],
        "LSTALVDT": ["2020-01-31", "2020-03-01"],
    }
    return pd.DataFrame(columns | changes).set_index("PATIENT")


def test_frames_in_and_frames_out(spec):
    study = open_study(spec, {"adsl": subjects()})
    adtte = study.adam["adtte"]
    assert adtte[["USUBJID", "AVAL", "CNSR"]].to_numpy().tolist() == [["01", 31, 0], ["02", 61, 1]]
    assert adtte["ADT"].tolist() == [pd.Timestamp("2020-01-31"), pd.Timestamp("2020-03-01")]
    assert study.adam["adsl"]["DTHDT"].isna().tolist() == [False, True]
    assert adtte.attrs["labels"]["CNSR"] == "Censor"

    output = study.output("T")
    assert output.results.set_index("statistic").loc["mean", ["value", "text"]].tolist() == [62.5, "62.5"]
    assert "62.5" in output._repr_html_() and "<b>" not in output.to_html()
    assert output.to_rtf().startswith(b"{\\rtf1")
    with pytest.raises(InputError, match="write it in quotes"):
        study.output(14.1)
    assert list(spec.parent.iterdir()) == [spec]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ({"adsl": subjects(DTHDT=["2019-01-01", None])}, "the DataFrame adsl row 1: subject 01"),
        ({"adsl": subjects(AGE=[60, "old"])}, "AGE must hold values of one type"),
        ({"adsl": subjects(), "adls": subjects()}, "unknown dataset 'adls'"),
        ({"adsl": "adsl.csv"}, "adsl must be a pandas DataFrame, not str"),
        (subjects(), "DataFrames by the spec's dataset names"),
    ],
)
def test_a_mistake_raises_with_its_place(spec, data, cause):
    with pytest.raises(InputError, match=cause):
        open_study(spec, data)


def test_the_example_of_the_docs(monkeypatch):
    monkeypatch.chdir(ROOT)
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), re.DOTALL)
    names = {}
    exec(code, names)
    assert set(names["pfs"]["USUBJID"]) == set(names["adsl"].dropna(subset="RANDDT")["USUBJID"])
