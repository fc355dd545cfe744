"""What is written, read back by other programs."""

import html
import json
import shutil
import subprocess
from itertools import pairwise

import openpyxl
import pypdf
import pytest

from helpers import SPECS, succeed, write_study
from sapflow.render import typesetter
from sapflow.render.page import LayoutError

HOSTILE = [
    r"\par {\b x} }",
    "<script>alert(1)</script> & </td>",
    '#read("x") $a_b$ *c* @d //e',
    "=1+1",
    "{{ 7 * 7 }} {% raw %}",
    "5 µg ≥ 2 m² é",
    "<r>x</r>",
    "_x0041_ http://example.invalid",
]
SPEC = """
populations: {all: {label: "All {subjects} <i>"}}
columns: {arm: {variable: ARM, total: true}, wide: [ARM, AEDECOD]}
endpoints: {OS: {kind: overall_survival}}
defaults: {outputs: {population: all, title: "T\\\\itle } <b>", footnotes: "=Foot $note$ \\\\"}}
outputs:
  - {id: listing, kind: listing, variables: [AEDECOD, {variable: AGE, decimals: 1}]}
  - {id: table, kind: incidence_table, dataset: adsl, terms: [AEDECOD, USUBJID], columns: arm}
  - {id: wide, kind: summary_table, rows: [AGE, AEDECOD], columns: wide}
  - {id: figure, kind: kaplan_meier_plot, endpoint: OS, columns: arm, y_label: "$x^2$ <y>"}
  - {id: empty, kind: listing, where: AGE > 999, variables: [AGE]}
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    dates = {"TRTSDT": "2020-01-01", "DTHDT": "", "LSTALVDT": "2020-06-01"}
    adsl = [
        {"USUBJID": f"S{i:03}", "ARM": ("_a$b$", "B<")[i % 2], "AGE": 2.25 * i, "AEDECOD": HOSTILE[i % 8]} | dates
        for i in range(100)
    ]
    (folder / "SYNTHETIC.txt").touch()
    succeed("run", write_study(folder, SPEC, adsl=adsl), "--out", folder / "run", "--jobs", 1)
    return folder / "run"


def planned(run):
    return {
        name: output["pages"] for name, output in json.loads((run / "manifest.json").read_text())["outputs"].items()
    }


def page_texts(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


def test_the_pdf_has_the_planned_pages_with_bookmarks_links_and_text_as_text(run):
    reader, texts = pypdf.PdfReader(run / "report.pdf"), page_texts(run / "report.pdf")
    starts = [reader.get_destination_page_number(item) for item in reader.outline] + [len(texts)]
    assert [end - start for start, end in pairwise(starts[1:])] == list(planned(run).values())
    assert len(reader.pages[0].annotations) == 5
    assert f"Figure figure T\\itle }} <b> All {{subjects}} <i> {starts[4] + 1}" in texts[0]
    assert all("SYNTHETIC DATA" in text and "Protocol: TEST-1" in text for text in texts)
    assert all(text in texts[1] for text in HOSTILE)
    assert all(text in texts[starts[4]] for text in ("$x^2$ <y>", "_a$b$: events 0/50"))
    assert "No data to report." in texts[-1]


def test_libreoffice_renders_the_planned_pages_of_each_rtf_and_text_as_text(run, tmp_path):
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, *(run / "tlf").iterdir()]
    subprocess.run(command, check=True, capture_output=True, timeout=200)
    for name, pages in planned(run).items():
        texts = page_texts(tmp_path / f"{name}.pdf")
        assert len(texts) == pages, name
        for number, text in enumerate(texts, 1):
            assert all(
                part in text
                for part in (f"Page {number} of {pages}", "T\\itle } <b>", "=Foot $note$ \\", "SYNTHETIC DATA")
            )
    assert all(text in page_texts(tmp_path / "listing.pdf")[0] for text in HOSTILE)
    assert min(planned(run)[name] for name in ("listing", "table", "wide")) > 1


def test_rtf_is_ascii(run):
    assert rb"5 \u181?g \u8805? 2" in (run / "tlf" / "listing.rtf").read_bytes()
    assert all(path.read_bytes().isascii() for path in (run / "tlf").iterdir())


def test_html_escapes_and_needs_no_network(run):
    page = (run / "html" / "listing.html").read_text(encoding="utf-8")
    assert all(text in html.unescape(page) for text in HOSTILE)
    for text in (page, (run / "index.html").read_text(encoding="utf-8")):
        assert not any(markup in text for markup in ("<script>alert", "<b>", "<i>", '="http'))


def test_the_workbook_holds_only_text(run):
    book = openpyxl.load_workbook(run / "tables.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {*HOSTILE[:-1], "2.3", "50 (100.0)"} <= {cell.value for cell in cells}
    assert book.sheetnames == ["Contents", "listing", "table", "wide", "empty"]


def test_a_letter_that_no_font_has_is_an_error_and_not_a_box():
    with pytest.raises(LayoutError, match="no installed font has the letter"):
        typesetter.as_pdf("#sys.inputs.data", "\U0010fffd")


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_heading_that_fills_its_cell_keeps_its_n_on_the_next_line(tmp_path):
    """In this table of the sample, "evaluable" is as wide as its column. A line of 8-point type is 10 points high."""
    succeed("run", SPECS / "mcrpc_phase2.yaml", "--only", "14.1.2", "--formats", "rtf", "--out", tmp_path)
    convert = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--headless", "--convert-to"]
    subprocess.run(
        [*convert, "pdf", "--outdir", tmp_path, tmp_path / "tlf/14.1.2.rtf"], check=True, capture_output=True
    )
    texts = []
    pypdf.PdfReader(tmp_path / "14.1.2.pdf").pages[0].extract_text(
        visitor_text=lambda text, page, own, *_: texts.append((text.strip(), page[5] + own[5]))
    )
    lines = [(text, height) for text, height in texts if text]
    steps = [(after[0][:3], round(at[1] - after[1])) for at, after in pairwise(lines) if at[0] == "evaluable"]
    assert steps == [("(N=", 10)] * 3
