"""Reading RTF into cells, and comparing printed tables."""

import random
import re

import pytest

from helpers import SPECS, sapflow, succeed, write_study
from sapflow.datasets.source import Unreadable
from sapflow.qc.compare.classes import text_class
from sapflow.qc.compare.model import Rules
from sapflow.qc.compare.printed import from_document
from sapflow.qc.compare.rtf import MOST_NESTING, read_rtf
from sapflow.qc.compare.stamps import without_stamps
from sapflow.qc.compare.tables import compare_tables

HEAD = "Term|Drug (N=16)|Placebo (N=15)"
ROWS = [
    "Cardiac|5 (31.3)|2 (13.3)",
    "  Angina|1 (6.3)|0",
    "  Other|4 (25.0)|2 (13.3)",
    "Skin|3 (18.8)|3 (20.0)",
    "  Rash|2 (12.5)|1 (6.7)",
    "  Other|1 (6.3)|2 (13.3)",
]


def document(rows=ROWS, head=HEAD, title="Adverse Events", note="Cut-off 2024-01-31.", per_page=9, marked=True):
    def row(text, mark=""):
        cells = text.split("|")
        edges = "".join(rf"\cellx{1000 * (i + 1)}" for i in range(len(cells)))
        return rf"\trowd{mark}{edges}" + "".join(rf"\pard\intbl{{{cell}}}\cell" for cell in cells) + r"\row"

    pages = [
        rf"\pard Page {i + 1} of {per_page}\par {title}\par"
        + row(head, r"\trhdr" * marked)
        + "".join(map(row, rows[i : i + per_page]))
        + rf"\pard {note}\par Program: ae.sas  0{per_page}MAR2024 10:1{per_page}\par"
        for i in range(0, len(rows), per_page)
    ]
    return ("{\\rtf1\\ansi " + r"\page".join(pages) + "}").encode()


def table(raw):
    return from_document(read_rtf(raw))


def differences(base, other, **rules):
    comparison = compare_tables(table(base), table(other), Rules(**rules))
    return [difference[:3] for topic in comparison.topics for difference in topic.differences]


def changed(position, text):
    return [*ROWS[:position], text, *ROWS[position + 1 :]]


@pytest.mark.parametrize("marked", [True, False])
def test_pages_headers_and_run_dates_do_not_count(marked):
    assert differences(document(), document(per_page=2, marked=marked)) == []


@pytest.mark.parametrize(
    ("planted", "expected"),
    [
        ({"rows": changed(5, "  Other|2 (12.5)|2 (13.3)")}, ("value", "Skin > Other", "Drug")),
        ({"rows": changed(1, "  Angina|1 (6.2)|0")}, ("rounding", "Cardiac > Angina", "Drug")),
        ({"rows": changed(1, "  Angina|1 (6.3%)|0")}, ("format", "Cardiac > Angina", "Drug")),
        ({"rows": changed(1, "  Angina|1 ( 6.3)|0")}, ("spacing", "Cardiac > Angina", "Drug")),
        ({"rows": changed(1, "  Angina|1 (6.3)|")}, ("missing", "Cardiac > Angina", "Placebo")),
        ({"rows": changed(3, "Dermal|3 (18.8)|3 (20.0)")}, ("label", "Skin", "Row labels")),
        ({"rows": [*ROWS[:2], "  Flutter|1 (6.3)|0", *ROWS[2:]]}, ("row", "Cardiac > Flutter", "")),
        ({"rows": ROWS[:2] + ROWS[3:]}, ("row", "Cardiac > Other", "")),
        ({"rows": ROWS[3:] + ROWS[:3]}, ("order", "Rows", "")),
        ({"head": HEAD.replace("15", "14")}, ("N", "", "Placebo")),
        ({"head": HEAD.replace("Drug", "Active")}, ("heading", "", "Drug")),
        ({"head": HEAD + "|p", "rows": [row + "|0.5" for row in ROWS]}, ("column", "", "p")),
        ({"title": "Serious Adverse Events"}, ("title", "", "")),
        ({"note": "Cut-off 2024-02-29."}, ("footnote", "", "")),
    ],
)
def test_one_planted_difference_is_one_difference(planted, expected):
    assert differences(document(), document(per_page=4, **planted)) == [expected]


def test_no_change_of_a_digit_or_letter_goes_unnoticed():
    base = document(per_page=3)
    places = [m.start(1) + i for m in re.finditer(rb"intbl\{([^}]*)", base) for i in range(len(m[1]))]
    for place in [place for place in places if base[place : place + 1].isalnum()]:
        other = base[:place] + (b"7" if base[place : place + 1] != b"7" else b"8") + base[place + 1 :]
        assert differences(base, other), other[place - 20 : place + 20]


def test_titles_and_footnotes_in_rows_of_two_parts():
    def framed(number, day, study="Study 1"):
        def row(left, right):
            return rf"\trowd\cellx1500\cellx3000 {left}\cell {right}\cell\row".encode()

        top, foot = row(study, "Final") + row("Sponsor", f"Page {number} of 2"), row("ae.sas", f"{day}MAR2024 10:00")
        return document().replace(b"ansi ", b"ansi " + top)[:-1] + foot + b"}"

    assert differences(framed(1, 10), framed(2, 11)) == []
    assert differences(framed(1, 10), framed(1, 10, "Study 2")) == [("title", "", "")]


def test_a_tolerance_applies_to_the_numbers_in_a_cell():
    other = document(changed(1, "  Angina|1 (6.2)|<0"))
    assert differences(document(), other, tolerance=0.1) == [("value", "Cardiac > Angina", "Placebo")]


def test_a_listing_may_repeat_its_keys_on_a_new_page():
    head, first = "Arm|Subject|Day", "A|S1|1"
    assert differences(document([first, "||8"], head), document([first, "A|S1|8"], head, per_page=1)) == []
    assert differences(document([first, "||8"], head), document([first, "A|S2|8"], head, per_page=1))


def test_a_document_without_a_table_is_compared_line_by_line():
    base = rb"{\rtf1 S1  2020-01-02 10:00\par S2  2020-01-02 10:00\par}"
    assert differences(base, base) == []
    assert differences(base, base.replace(b"10:00", b"11:00", 1))


@pytest.mark.parametrize(
    ("base", "other", "expected"),
    [
        ("0", "0 (0.0%)", "format"),
        ("(1.2, 3.4)", "[1.2; 3.4]", "format"),
        ("<0.001", "0.001", "value"),
        ("-0.5", "0.5", "value"),
        ("12.0+", "12.0", "value"),
        ("1 2", "12", "value"),
        ("8.59", "8.6", "rounding"),
        ("8.5", "8.6", "value"),
    ],
)
def test_classes_of_cells(base, other, expected):
    assert text_class(base, other) == expected


@pytest.mark.parametrize(
    ("line", "kept"),
    [
        ("Page 3 of 12", ""),
        ("14:23 Tuesday, March 3, 2020  1", ""),
        ("Generated on 2024-03-01", "Generated on"),
        ("t_ae.sas (01MAR24:10:11:12)", "t_ae.sas ( )"),
        ("Data cut-off:  2024-03-01 23:59", None),
        ("One subject died on 2024-03-01 10:00", None),
        ("Date: 2024-03-01", None),
        ("See page 3 of the protocol", None),
    ],
)
def test_only_the_run_s_stamps_are_dropped(line, kept):
    assert without_stamps(line).split() == (line if kept is None else kept).split()


def test_characters():
    text = rb"\'b5g \u8805?1 \uc2\u-10179??\u-8704?? \{a\\\} 10{\super 2}{\v hidden}{\*\unknown x}{\f1 \'96\'b0}"
    raw = rb"{\rtf1\ansi\ansicpg1252{\fonttbl{\f1\fcharset128 Mincho;}}" + text + b"}"
    assert read_rtf(raw).blocks[0].cells[0].text == "µg ≥1 \U0001f600 {a\\} 10^2眠"


def test_deep_nesting_and_damage_are_refused(tmp_path):
    for raw, cause in (
        (b"{\\rtf1" + b"{" * 5_000_000, f"more than {MOST_NESTING} deep"),
        (b"{\\rtf1" + b"x\\cell " * 2000 + b"\\row}", "more than 1,000 cells"),
        (document()[:-40], "cut short"),
        (document().replace(b"Rash", b"Rash}"), "RTF"),
        (b"PK\3\4", "not an RTF file"),
    ):
        (tmp_path / "t.rtf").write_bytes(raw)
        result = sapflow("compare", tmp_path / "t.rtf", tmp_path / "t.rtf")
        assert result.exit_code == 2
        assert cause in result.output


def test_fuzzed_rtf_is_read_or_refused():
    dice, base = random.Random(8), document(per_page=3)
    words = r"{ } \ \' \'e9 \cell \row \trowd \cellx-5 \clmrg \clvmrg \trhdr \page \sect \par \u-99999 \uc99 \bin9 \*"
    words += r" \bin99999 {\header {\footer {\pict \fldrslt \ansicpg7 \li9999999999 \u55357 \intbl (N=3) (continued)"
    read = 0
    for _ in range(600):
        raw = base
        for _ in range(dice.randint(1, 6)):
            at = dice.randrange(6, len(raw))
            piece = dice.choice([dice.choice(words.split()).encode() + b" ", dice.randbytes(2), b""])
            raw = raw[:at] + piece + raw[at + dice.choice([0, 0, 1, 30]) :] + b"}" * piece.count(b"{")
        try:
            same = differences(raw, raw)
        except Unreadable:
            continue
        read += 1
        assert {kind for kind, _, _ in same} <= {"empty"}
        differences(base, raw)
    assert read > 150


@pytest.mark.parametrize(
    ("file", "label", "cells", "title"),
    [
        ("sas_ods_age", "Age (Days) > Mean", "78.83|78.70|78.76", "Summary of Age"),
        ("sas_ods_race", "White", "291|96.7|292|96.4|583|96.5", "Summary of Race"),
        ("sas_word_ae_shell", "<SOC 1>", "XX ( XX.X)|XX ( XX.X)|XX ( XX.X)|X.XXX|X.XXX", "Table 14.3.1.1"),
        ("pharmartf_demographics", "Age (y) > Mean", "75.2|75.7|74.4|75.1", "Table 14-2.01"),
        ("r2rtf_ae", "APPLICATION SITE PRURITUS", "6|8.7|22|27.85|22|28.57", "ASaT"),
    ],
)
def test_other_programs_rtf(shared, file, label, cells, title):
    printed = table((shared / "data" / "formats" / "rtf" / f"{file}.rtf").read_bytes())
    assert "|".join(next(row for row in printed.rows if row.label == label).cells.values()) == cells
    assert title in printed.titles


def test_every_count_of_the_pilot_teae_table_agrees_with_pharmartf(shared, tmp_path):
    spec, data = SPECS / "cdisc_pilot.yaml", shared / "data"
    succeed(
        "run", spec, "--data", data / "pilot", "--out", tmp_path, "--only", "14-5.01", "--formats", "rtf", "--jobs", 1
    )
    ours = table((tmp_path / "tlf" / "14-5.01.rtf").read_bytes())
    theirs = table((data / "formats" / "rtf" / "pharmartf_teae.rtf").read_bytes())
    comparison = compare_tables(ours, theirs, Rules())
    found = {topic.name: list(topic.differences) for topic in comparison.topics}
    assert comparison.extent == "254 rows and 3 columns compared"
    assert {cell.kind for cell in found["Cells"]} == {"format"}
    assert all(re.findall(r"[\d.]+", cell.base) == re.findall(r"[\d.]+", cell.other) for cell in found["Cells"])
    assert [difference.kind for difference in found["Rows"]] == ["order"]
    assert [column.sizes for column in ours.columns] == [["86"], ["84"], ["84"]]
    assert "N" not in {difference.kind for difference in found["Columns"]}


def test_our_rtf_equals_our_workbook_across_pages_and_panels(tmp_path):
    subjects = [{"USUBJID": f"S{i:03}", "ARM": f"Arm {i % 18:02}", "SITE": f"Site {i % 70}"} for i in range(140)]
    spec = """
        populations: {all: {}}
        columns: {arm: {variable: ARM, total: true}}
        outputs: [{id: T1, kind: summary_table, title: Sites, population: all, columns: arm, rows: [{variable: SITE}]}]
    """
    run = tmp_path / "run"
    succeed("run", write_study(tmp_path, spec, adsl=subjects), "--out", run, "--formats", "rtf,xlsx", "--jobs", 1)
    assert (run / "tlf" / "T1.rtf").read_text().count("pagebb") >= 3
    assert "71 rows and 19 columns" in succeed("compare", run / "tlf" / "T1.rtf", run / "tables.xlsx").output


@pytest.mark.parametrize("layout", ["headed", "numbered", "long"])
def test_a_dataset_of_cells(tmp_path, layout):
    (tmp_path / "t.rtf").write_bytes(document())

    def status(rows):
        records = [row.split("|") for row in rows]
        lines = {
            "headed": [HEAD, *rows],
            "numbered": ["ORD1|LABEL|COL1|COL2", *(f"{i}|{row}" for i, row in enumerate(rows))],
            "long": [
                "ROW|COLUMN|TEXT",
                *(f"{r[0]}|{h}|{r[j]}" for r in records for j, h in ((1, "Drug"), (2, "Placebo"))),
            ],
        }[layout]
        (tmp_path / "t.csv").write_text("\n".join(lines).replace("|", ","))
        return sapflow("compare", tmp_path / "t.rtf", tmp_path / "t.csv")

    assert status(ROWS).exit_code == 0
    result = status(changed(5, "  Other|1 (6.3)|3 (20.0)"))
    assert result.exit_code == 1
    assert "1 difference;" in result.output
    assert "[value] Skin > Other: Placebo: 2 (13.3)  vs  3 (20.0)" in result.output
