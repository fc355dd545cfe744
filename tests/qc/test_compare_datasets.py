"""Datasets: what is a difference, where it is, and what the differences have in common."""

import json
import random
from collections import Counter
from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from helpers import sapflow
from sapflow.datasets.table import Column, Dataset, special_missing
from sapflow.datasets.xpt_write import write_xpt


def xpt(path, **columns):
    write_xpt(path, "data", Dataset(columns), datetime(2024, 1, 1))
    return path


def compared(base, other, *options):
    report = base.parent / "report.json"
    result = sapflow("compare", base, other, "--report", report, *options)
    (item,) = json.loads(report.read_text())["items"]
    item["found"] = {(d["class"], d["row"], d["column"]) for t in item["topics"] for d in t["differences"]}
    item["patterns"] = [pattern for topic in item["topics"] for pattern in topic["patterns"]]
    assert result.exit_code == bool(item["found"])
    return item | {"output": result.output}


def texts(folder, base, other, *options):
    for name, text in (("base.csv", base), ("other.csv", other)):
        (folder / name).write_text(text.replace("/", "\n") + "\n", encoding="utf-8")
    return compared(folder / "base.csv", folder / "other.csv", *options)


def frames(folder, base, other, *options):
    base.to_parquet(folder / "base.parquet", index=False)
    other.to_parquet(folder / "other.parquet", index=False)
    return compared(folder / "base.parquet", folder / "other.parquet", *options)


def classes(item):
    return sorted(kind for kind, _, _ in item["found"])


def study(seed=1):
    dice = random.Random(seed)
    return pd.DataFrame(
        {
            "USUBJID": f"{subject:03}",
            "PARAMCD": parameter,
            "AVAL": dice.uniform(1, 100),
            "ADT": date(2020, 1, 1) + timedelta(dice.randrange(900)),
            "CNSR": dice.randrange(2),
            "TERM": dice.choice(["Back pain", "Dry mouth", "Übelkeit am Morgen"]),
        }
        for subject in range(1, 21)
        for parameter in ("OS", "NA")
    )


@pytest.mark.parametrize("seed", range(4))
def test_every_planted_difference_is_found_and_located(tmp_path, seed):
    base = study(seed).assign(OURS=1)
    other = study(seed).assign(THEIRS="x", CNSR=lambda frame: frame.CNSR.astype(str))
    rows = random.Random(seed).sample(range(len(base)), 9)
    key = [f"USUBJID={base.USUBJID[row]}, PARAMCD={base.PARAMCD[row]}" for row in rows]
    other.loc[rows[0], "AVAL"] += 7
    other.loc[rows[1], "AVAL"] = round(other.AVAL[rows[1]], 2)
    other.loc[rows[2], "AVAL"] = None
    other.loc[rows[3], "ADT"] += timedelta(1)
    other.loc[rows[4], "TERM"] = other.TERM[rows[4]].upper()
    other.loc[rows[5], "TERM"] = other.TERM[rows[5]].replace(" ", "  ")
    other.loc[rows[6], "TERM"] = " " + other.TERM[rows[6]]
    other = pd.concat([other.drop(rows[7]), other.loc[[rows[8]]], other.loc[[0]].assign(USUBJID="999")])
    item = frames(tmp_path, base, other.sample(frac=1, random_state=seed), *["--keys", "usubjid,PARAMCD"] * (seed % 2))
    assert item["found"] == {
        ("value", key[0], "AVAL"),
        ("rounding", key[1], "AVAL"),
        ("missing", key[2], "AVAL"),
        ("value", key[3], "ADT"),
        ("format", key[4], "TERM"),
        ("spacing", key[5], "TERM"),
        ("spacing", key[6], "TERM"),
        ("row", key[7], ""),
        ("duplicate", key[8], ""),
        ("row", key[8], ""),
        ("row", "USUBJID=999, PARAMCD=OS", ""),
        ("variable", "", "OURS"),
        ("variable", "", "THEIRS"),
        ("type", "", "CNSR"),
    }


def test_equal_data_are_equal_in_every_format_and_order(tmp_path):
    frame = study()
    days = [(day - date(1960, 1, 1)).days for day in frame.ADT]
    types = {"USUBJID": "text", "PARAMCD": "text", "AVAL": "number", "CNSR": "number", "TERM": "text"}
    columns = {name: Column.of(frame[name], type) for name, type in types.items()}
    files = [xpt(tmp_path / "a.xpt", ADT=Column.of(days, "date"), **columns)]
    other = frame.assign(TERM=frame.TERM + "  ").iloc[::-1, ::-1].rename(columns=str.lower)
    other.assign(adt=pd.to_datetime(other.adt)).to_parquet(tmp_path / "b.parquet", index=False)
    other.to_excel(tmp_path / "c.xlsx", index=False)
    other.to_csv(tmp_path / "d.csv", index=False, sep=";", decimal=",", encoding="utf-16")
    frame.assign(ADT=days).to_csv(tmp_path / "e.csv", index=False, float_format="%.15g")
    frame.assign(ADT=[f"{day:%d%b%Y}".upper() for day in frame.ADT]).to_csv(tmp_path / "f.tsv", index=False, sep="\t")
    files += sorted(tmp_path.glob("[b-f].*"))
    for i, base in enumerate(files):
        for other in files[:i]:
            assert compared(base, other)["status"] == "matched", (base.name, other.name)


@pytest.mark.parametrize("name", ["adsl", "adtte", "dm", "ae"])
@pytest.mark.parametrize("suffix", [".json", ".ndjson"])
def test_each_transport_file_equals_its_dataset_json_twins(shared, name, suffix):
    folder = shared / "data" / "formats" / "dataset-json"
    result = sapflow("compare", folder / f"{name}.xpt", folder / f"{name}{suffix}")
    rows, variables = {"adsl": (254, 49), "adtte": (254, 26), "dm": (18, 26), "ae": (74, 37)}[name]
    assert result.exit_code == 0
    assert f"No difference; {rows} rows and {variables} variables" in result.output


@pytest.mark.parametrize(
    ("name", "base", "other", "expected"),
    [
        ("X", "1.0", "1", None),
        ("X", "0.3", "0.30000000000000004", None),
        ("X", "0", "5.6e-17", None),
        ("X", "1e-20", "2e-20", "value"),
        ("X", "1", "1.000000001", "rounding"),
        ("X", "100000000000001", "100000000000002", "value"),
        ("X", "12345678901234567890", "12345678901234567891", "value"),
        ("X", "007", "7", "format"),
        ("X", ".A", ".", "missing"),
        ("X", ".A", ".B", "missing"),
        ("X", ".", "", None),
        ("X", "0", "", "missing"),
        ("X", "Inf", "1e300", "value"),
        ("X", "<0.1", "0.1", "value"),
        ("X", "NA", "", "missing"),
        ("SAFFL", "y", "Y", "format"),
        ("AVALC", "1.10", "1.1", "format"),
        ("ADT", "2020-01-02", "02JAN2020", None),
        ("ADT", "2020-01-02", "21916", None),
        ("ADT", "2020-01-02", "43832", None),
        ("ADT", "2020-01-02", "18263", "value"),
        ("X", "1234.5", '"1,234.5"', None),
        ("X", "1234", '"1,234"', "value"),
        ("ADT", "2020-01-02", "2020-01", "value"),
        ("ADT", "2020-01-02", "2020-01-02T10", "value"),
        ("ADT", "2020-01-02T10:00", "2020-01-02T11:00", "value"),
        ("ADTM", "2020-01-02T10:00+01:00", "2020-01-02T10:00+02:00", "value"),
        ("ADTM", "2020-01-02T10:00:00.25", "2020-01-02T10:00:00.5", "value"),
        ("ADT", "2020-04-03", "03.04.2020", "value"),
        ("ADT", "2020-04-13", "13.04.2020", None),
    ],
)
def test_types_that_a_text_file_leaves_open(tmp_path, name, base, other, expected):
    item = texts(tmp_path, f"USUBJID,{name}/A,{base}", f"USUBJID,{name}/A,{other}")
    assert classes(item) == ([expected] if expected else [])


def test_random_datasets_are_equal_exactly_when_they_hold_the_same_rows(tmp_path):
    pool = {
        "USUBJID": ["01", "02", "1"],
        "PARAMCD": ["NA", "OS", ""],
        "AVAL": [0.0, 1.5, 1e-9, None],
        "ADT": [date(2020, 1, 2), date(1959, 5, 6), None],
        "T": ["", "a", "A", "1"],
    }
    dice = random.Random(3)
    for _ in range(60):
        base = [tuple(map(dice.choice, pool.values())) for _ in range(dice.randint(1, 6))]
        other = [list(row) for row in dice.sample(base, len(base))]
        position = dice.randrange(len(pool))
        other[0][position] = dice.choice(list(pool.values())[position])
        pd.DataFrame(base, columns=list(pool)).to_parquet(tmp_path / "a.parquet")
        pd.DataFrame(other, columns=list(pool)).to_csv(tmp_path / "b.csv", index=False)
        found = set(classes(compared(tmp_path / "a.parquet", tmp_path / "b.csv"))) - {"duplicate"}
        assert bool(found) == (Counter(base) != Counter(map(tuple, other))), (base, other)


def test_special_missing_values_and_r_s_missing_text(tmp_path):
    values = np.append(special_missing(np.array([65, 66])), [np.nan, 1])
    columns = {"USUBJID": Column.of("abcd", "text"), "X": Column(values, "number"), "T": Column.of([""] * 4, "text")}
    base, other = xpt(tmp_path / "a.xpt", **columns), tmp_path / "b.csv"
    other.write_text('"USUBJID","X","T"\n"a",A,NA\n"b",.B,NA\n"c",NA,NA\n"d",1,""\n')
    assert not compared(base, other)["found"]
    other.write_text("USUBJID,X,T\na,,\nb,.A,\nc,.,NA\nd,1,\n")
    assert compared(base, other)["found"] == {
        ("missing", f"USUBJID={row}", column) for row, column in ("aX", "bX", "cT")
    }


def test_keys_that_lost_their_zeros_are_paired_and_reported(tmp_path):
    item = texts(tmp_path, "SUBJID,AGE/001,50/002,60", "SUBJID,AGE/2,61/1,50")
    assert classes(item) == ["format", "format", "value"]
    assert item["patterns"] == ["every SUBJID differs only in leading zeros"]


@pytest.mark.parametrize(
    ("base", "other", "expected"),
    [
        ("USUBJID,X/a,1", "USUBJID,X/b,1", ["keys", "row", "row"]),
        ("USUBJID,X", "USUBJID,X", ["empty"]),
        ("USUBJID,X/a,1", "USUBJID,X", ["empty", "row"]),
        ("USUBJID,X/a,1/a,1", "USUBJID,X/a,1/a,1", ["duplicate"]),
        ("A/1", "B/1", ["variable", "variable"]),
        ("X,Y/1.5,a/1.5,a/2.5,a", "X,Y/2.5,a/1.5,a/1.5,a", []),
        ("X,Y/1.5,a/1.5,a/2.5,a", "X,Y/2.5,a/2.5,a/1.5,a", ["value"]),
        ("USUBJID,AVISIT,X/a,1,5/a,2,6/b,1,7", "USUBJID,AVISIT,X/a,2,6/b,1,7", ["row"]),
    ],
)
def test_datasets_as_a_whole(tmp_path, base, other, expected):
    assert classes(texts(tmp_path, base, other)) == expected


def test_duplicate_keys_are_listed_and_the_rest_is_compared(tmp_path):
    item = texts(tmp_path, "ID,X/a,1/a,2/b,3", "ID,X/a,2/a,1/b,4", "--keys", "ID")
    assert item["found"] == {("duplicate", "ID=a", ""), ("value", "ID=b", "X")}


def test_a_tolerance_is_for_numbers_that_are_not_keys(tmp_path):
    base, other = "N,X,Y,ADT/1,1.0,1000,2020-01-01", "N,X,Y,ADT/1,1.1,1001,2020-01-02"
    for options, expected in (
        (("--tolerance", "0.1"), {"Y", "ADT"}),
        (("--tolerance", "0.09"), {"X", "Y", "ADT"}),
        (("--tolerance", "5"), {"ADT"}),
        (("--relative-tolerance", "0.001"), {"X", "ADT"}),
    ):
        assert {column for _, _, column in texts(tmp_path, base, other, *options)["found"]} == expected
    assert "keys" in classes(texts(tmp_path, "N,X/1,1", "N,X/2,1", "--keys", "N", "--tolerance", "5"))


def test_attributes_are_reported_and_fail_by_option(tmp_path):
    def side(name, label, format, text):
        frame = pd.DataFrame({"ID": ["a"], "ADT": [1.0], "T": [text]})
        described = {"column_labels": ["Id", label, None], "variable_format": {"ADT": format}}
        pyreadstat.write_xport(frame, tmp_path / name, **described)
        return tmp_path / name

    base = side("a.xpt", "Date", "DATE9.", "x")
    assert not compared(base, side("b.xpt", "Date", "date9", "x"), "--attributes")["found"]
    other = side("c.xpt", "Day", "YYMMDD10.", "x")
    assert "The label of ADT differs: 'Date' and 'Day'." in compared(base, other)["notes"]
    assert classes(compared(base, other, "--attributes")) == ["SAS format", "label"]
    assert classes(compared(base, side("d.xpt", "Date", "DATE9.", "xyz"), "--attributes")) == ["length", "value"]


def test_a_long_text_shows_where_it_differs(tmp_path):
    start = "word " * 60
    assert "word left  vs  ..." in texts(tmp_path, f"USUBJID,T/a,{start}left", f"USUBJID,T/a,{start}right")["output"]


@pytest.mark.parametrize(
    ("change", "pattern"),
    [
        ({"ADT": lambda f: f.ADT + timedelta(1)}, "every ADT is 1 day later in OTHER"),
        ({"AVAL": lambda f: f.AVAL / 30.4375}, "a constant factor of 30.4375 (BASE is OTHER times that, days in a"),
        ({"AVAL": lambda f: f.AVAL - 1}, "every AVAL is 1 lower in OTHER"),
        ({"AVAL": lambda f: f.AVAL.round(2)}, "every AVAL is rounded to 2 decimals in OTHER"),
        ({"CNSR": lambda f: 1 - f.CNSR}, "every CNSR has 0 and 1 the other way round"),
        ({"TERM": lambda f: f.TERM.replace("Dry mouth", "Xerostomia")}, "recoded: Dry mouth to Xerostomia"),
        ({"AVAL": lambda f: f.AVAL.where(f.TERM != "Dry mouth", f.AVAL**2)}, "only rows where TERM is 'Dry mouth'"),
    ],
)
def test_patterns(tmp_path, change, pattern):
    assert pattern in "\n".join(frames(tmp_path, study(), study().assign(**change))["patterns"])


def test_results_tables_compare_by_their_keys(tmp_path):
    head = "output,section,group1,row1,statistic,value,text"
    item = texts(
        tmp_path, f"{head}/14.1,,A,Age,n,5,5/14.10,,A,Age,n,6,6", f"{head}/14.10,,A,Age,n,6,6.0/14.1,,A,Age,n,5,5"
    )
    assert item["found"] == {("format", "OUTPUT=14.10, GROUP1=A, ROW1=Age, STATISTIC=n", "TEXT")}


def test_the_report_stays_short_when_everything_differs(tmp_path):
    base = pd.DataFrame({"ID": range(3000)} | {f"X{i}": np.arange(3000) + 0.5 for i in range(5)})
    item = frames(tmp_path, base, (base + 1).assign(ID=base.ID))
    assert item["count"] == 15_000
    assert len(item["output"].splitlines()) < 70
