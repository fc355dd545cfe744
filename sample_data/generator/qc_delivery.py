"""A production delivery and a second programmer's, with planted discrepancies, for `sapflow compare`."""

import statistics
import tempfile
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from pathlib import Path

import pandas as pd

from sample_data.generator.tables import Dice, Row, after
from sapflow.datasets.dates import day_number
from sapflow.datasets.table import Column, Dataset
from sapflow.datasets.xpt_write import write_xpt
from sapflow.stats.rounding import fixed

ARMS, EACH = ("Drug", "Placebo"), 16
DAYS_IN_MONTH = 30.4375
TERMS = {"Fatigue": 0.5, "Nausea": 0.35, "Anaemia": 0.3, "Diarrhoea": 0.2, "Rash": 0.15}
NEW_THERAPY = "New anticancer therapy"
ACCEPTED = """item,class,row,column,base,other,reason,reviewer
adsl,format,USUBJID=SYN-007,SEX,{0},{1},The QC program keeps the case of the raw data,QC lead
"""


def subjects() -> list[Row]:
    rows = []
    for number in range(1, 2 * EACH + 1):
        dice = Dice(f"qc subject {number}")
        row = {"USUBJID": f"SYN-{number:03}", "ARM": ARMS[number % 2], "AGE": dice.randint(45, 84)}
        rows.append(row | {"SEX": dice.choice("FM"), "TRTSDT": after(date(2022, 1, 10), 9 * number)})
    return rows


def progression(subject: Row, at_therapy: bool) -> Row:
    """The production rule censors at the last scan before a new therapy. `at_therapy` censors at its start."""
    dice = Dice(f"qc progression {subject['USUBJID']}")
    scan = dice.randint(1, 8)
    outcome = dice.pick({"Progression": 0.55, NEW_THERAPY: 0.15, "Ongoing": 0.3})
    days = 56 * scan + dice.randint(-3, 3) + dice.randint(5, 30) * (at_therapy and outcome == NEW_THERAPY)
    return {
        "USUBJID": subject["USUBJID"],
        "PARAMCD": "PFS",
        "ADT": after(subject["TRTSDT"], days),
        "AVAL": days + 1,
        "CNSR": int(outcome != "Progression"),
        "EVNTDESC": outcome,
    } | ({} if at_therapy else {"SRCDOM": "ADRS", "SRCVAR": "ADT", "SRCSEQ": scan})


def exposure(subject: Row, unit: float) -> Row:
    days = Dice(f"qc exposure {subject['USUBJID']}").randint(30, 400)
    return {"USUBJID": subject["USUBJID"], "PARAMCD": "TRTDUR", "AVAL": days / unit}


def demographics(adsl: list[Row]) -> list[list[str]]:
    arms = [[row for row in adsl if row["ARM"] == arm] for arm in ARMS]
    ages = [[row["AGE"] for row in arm] for arm in arms]
    return [
        ["Mean age (SD)", *(f"{fixed(statistics.mean(a), 1)} ({fixed(statistics.stdev(a), 2)})" for a in ages)],
        ["Median age", *(fixed(statistics.median(a), 1) for a in ages)],
        *(
            [label, *(_share(sum(row["SEX"] == label[0] for row in arm)) for arm in arms)]
            for label in ("Female", "Male")
        ),
    ]


def adverse_events() -> list[list[str]]:
    dice = Dice("qc adverse events")
    return [[term, *(_share(sum(dice.chance(p) for _ in range(EACH))) for _ in ARMS)] for term, p in TERMS.items()]


def _share(count: int) -> str:
    return f"{count} ({fixed(100 * count / EACH, 1)})"


def rtf(titles: Sequence[str], rows: list[list[str]], per_page: int, run: str) -> bytes:
    def row(cells: Sequence[str], mark: str = "") -> str:
        edges = "".join(rf"\cellx{3000 * (i + 1)}" for i in range(len(cells)))
        return rf"\trowd{mark}{edges}" + "".join(rf"\pard\intbl {cell}\cell" for cell in cells) + "\\row\n"

    top = "".join(rf"\pard\qc {title}\par" + "\n" for title in titles)
    top += row(["", *(rf"{arm}\line (N={EACH})" for arm in ARMS)], r"\trhdr")
    foot = rf"\pard Synthetic data.\par\pard Run date: {run}\par" + "\n"
    pages = [top + "".join(map(row, rows[i : i + per_page])) + foot for i in range(0, len(rows), per_page)]
    return ("{\\rtf1\\ansi\n" + "\\page\n".join(pages) + "}\n").encode()


def xpt(name: str, rows: list[Row]) -> bytes:
    def column(values: list[object]) -> Column:
        if isinstance(values[0], date):
            return Column.of([day_number(d.year, d.month, d.day) for d in values if isinstance(d, date)], "date")
        return Column.of(values, "text" if isinstance(values[0], str) else "number")

    dataset = Dataset({key: column([row[key] for row in rows]) for key in rows[0]}, "Synthetic data")
    with tempfile.TemporaryDirectory() as folder:
        write_xpt(path := Path(folder, "file.xpt"), name, dataset, datetime(2024, 3, 1))
        return path.read_bytes()


def csv(rows: list[Row]) -> bytes:
    return str(pd.DataFrame(rows, dtype=object).to_csv(index=False, lineterminator="\n")).encode()


def delivery() -> Mapping[str, list[Row] | bytes]:
    adsl, events = subjects(), adverse_events()
    their_adsl = [row | {"SEX": row["SEX"].lower()} if row["USUBJID"] == "SYN-007" else row for row in adsl]
    traced = [progression(row, False) for row in adsl]
    their_adtte = [mine | progression(row, True) for mine, row in zip(traced, adsl, strict=True)]
    half_to_even = [[cell.replace(".3)", ".2)") for cell in row] for row in events]
    their_events = [*half_to_even[:3], ["Headache", _share(2), _share(0)], *half_to_even[3:]]
    cells = [dict(zip(("LABEL", "COL1", "COL2"), row, strict=True)) for row in demographics(adsl)]
    ae_titles = ("Table 14.3.1", "Adverse Events")
    return {
        "production/adsl.xpt": xpt("adsl", adsl),
        "production/adtte.xpt": xpt("adtte", traced),
        "production/adexsum.xpt": xpt("adexsum", [exposure(row, DAYS_IN_MONTH) for row in adsl]),
        "production/14.1.1.rtf": rtf(("Table 14.1.1", "Demographics"), demographics(adsl), 10, "01MAR2024 09:12"),
        "production/14.3.1.rtf": rtf(ae_titles, events, 10, "01MAR2024 09:12"),
        "production/14.3.2.rtf": rtf(("Table 14.3.2", "Common Adverse Events"), events[:2], 10, "01MAR2024 09:12"),
        "qc/qc_adsl.csv": csv(their_adsl[::-1]),
        "qc/qc_adtte.csv": csv(their_adtte),
        "qc/qc_adexsum.csv": csv([exposure(row, 1) for row in adsl]),
        "qc/qc_t_14_1_1.csv": csv(cells),
        "qc/qc_t_14_3_1.rtf": rtf(ae_titles, their_events, 4, "04MAR2024 16:40"),
        "accepted.csv": ACCEPTED.format(adsl[6]["SEX"], their_adsl[6]["SEX"]).encode(),
    }


STUDIES = {"qc_delivery": delivery}
