"""Small studies written inline, and ways to read what a run wrote."""

import csv
import textwrap
from datetime import date, timedelta
from pathlib import Path

import pandas as pd
import pyreadstat
from typer.testing import CliRunner

from sapflow.cli import app
from sapflow.run.prepare import prepare

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"
SPECS = ROOT / "specs"
DAY_ONE = date(2020, 1, 1)
HEAD = "format_version: 1\nstudy: {protocol: TEST-1}\ndata: .\n"


def day(number):
    """The ISO date of a study day, where 2020-01-01 is day 1."""
    return "" if number is None else (DAY_ONE + timedelta(days=number - 1)).isoformat()


def write_study(folder, spec, **datasets):
    """A spec, with a CSV file for each dataset. A dataset is CSV text or a list of dicts."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in datasets.items():
        if isinstance(content, str):
            (folder / f"{name}.csv").write_text(textwrap.dedent(content).strip() + "\n", encoding="utf-8")
        else:
            pd.DataFrame(content).to_csv(folder / f"{name}.csv", index=False)
    text = textwrap.dedent(spec).strip("\n") + "\n"
    if "datasets:" not in text:
        text += f"datasets: {{{', '.join(f'{name}: {name}' for name in datasets)}}}\n"
    path = folder / "spec.yaml"
    path.write_text(HEAD + text, encoding="utf-8")
    return path


class Derived:
    """What a spec derives, with dates as ISO text and missing numbers as None."""

    def __init__(self, folder, spec, errors_expected=False, **datasets):
        self.prepared = prepare(write_study(folder, spec, **datasets), None)
        self.findings = self.prepared.findings
        if not errors_expected:
            self.prepared.refuse_errors()

    def rows(self, dataset, paramcd=None):
        columns = {
            name: [None if v != v else v for v in c.values.tolist()] if c.type == "number" else c.texts().tolist()
            for name, c in self.prepared.adam[dataset].columns.items()
        }
        rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
        return [row for row in rows if paramcd is None or row["PARAMCD"] == paramcd]

    def one(self, dataset, paramcd=None):
        (row,) = self.rows(dataset, paramcd)
        return row

    def values(self, dataset, variable, paramcd=None):
        return [row[variable] for row in self.rows(dataset, paramcd)]

    @property
    def checks(self):
        return [finding.check for finding in self.findings if finding.severity != "note"]


def sapflow(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def succeed(*arguments):
    result = sapflow(*arguments)
    assert result.exit_code == 0, result.output
    return result


def read_csv(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def read_adam(run, name, *keys):
    """A derived dataset as pyreadstat reads it, indexed by `keys`, with dates as ISO text."""
    frame, _ = pyreadstat.read_xport(run / "adam" / f"{name}.xpt")
    for column in frame:
        if column.endswith("DT"):
            frame[column] = [value.isoformat() if isinstance(value, date) else "" for value in frame[column]]
    records = {}
    for record in frame.to_dict("records"):
        records.setdefault(tuple(record.get(key, "") for key in keys), []).append(record)
    return records


class Results:
    """results/ard.csv, looked up by output, row labels, column labels and statistic."""

    def __init__(self, run):
        self.rows = read_csv(run / "results" / "ard.csv")
        self._by_key = {self._key(row): row for row in self.rows}
        assert len(self._by_key) == len(self.rows), "the keys of the results table are not unique"

    @staticmethod
    def _key(row):
        levels = [tuple(filter(None, (row[f"{name}{i}"] for i in (1, 2, 3)))) for name in ("row", "group")]
        return row["output"], row["section"], *levels, row["statistic"]

    def find(self, output, row, group, statistic, section=""):
        row, group = (tuple(keys) if isinstance(keys, tuple | list) else (keys,) for keys in (row, group))
        return self._by_key[output, section, row, group, statistic]

    def text(self, *keys, **section):
        return self.find(*keys, **section)["text"]

    def value(self, *keys, **section):
        value = self.find(*keys, **section)["value"]
        return float(value) if value else None

    def line(self, *row, section="", output="T"):
        """A row's displayed numbers, with a space within a cell and a bar between cells."""
        cells = {}
        for key, result in self._by_key.items():
            if key[:3] == (output, section, row):
                cells.setdefault(key[3], []).extend(filter(None, [result["text"]]))
        return " | ".join(" ".join(texts) for texts in cells.values())

    def row_labels(self, output):
        return list(dict.fromkeys(key[2] for key in self._by_key if key[0] == output and key[2]))


def run_output(folder, output, spec="", formats="xlsx", **datasets):
    """The results of one output, with the id T, on everyone and by ARM with a total."""
    common = "populations: {all: {}}\ncolumns: {arm: {variable: ARM, total: true}}\n"
    common += "defaults: {outputs: {title: Title, population: all, columns: arm}}\n"
    path = write_study(folder, f"{textwrap.dedent(spec)}\n{common}outputs: [{{id: T, {output}}}]", **datasets)
    succeed("run", path, "--out", folder / "run", "--formats", formats)
    return Results(folder / "run")
