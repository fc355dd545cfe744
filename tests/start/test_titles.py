import pandas as pd
import pytest

from helpers import write_study
from sapflow.run.prepare import prepare

SPEC = """
titles: titles.xlsx
populations: {all: {}}
defaults: {outputs: {population: all, rows: [AGE]}}
outputs:
  - {id: "14.1", kind: summary_table, title: Draft, footnotes: Own.}
  - {id: "14.10", kind: summary_table}
"""


def prepared(folder, rows):
    path = write_study(folder, SPEC, adsl="USUBJID,AGE\n1,60")
    columns = ["Id", "Title", "Footnote 10", "Footnote 2", "Programmer"]
    pd.DataFrame(rows, columns=columns).to_excel(folder / "titles.xlsx", index=False, startrow=2)
    return prepare(path, None)


def test_the_workbook_gives_titles_and_adds_footnotes_in_order(tmp_path):
    found = prepared(tmp_path, [["Table 14.1", "Age", "Last.", "NA", "x"], ["14.10", "Age again", None, None, None]])
    outputs = found.study.spec.outputs.values()
    assert [(o.title, o.footnotes) for o in outputs] == [("Age", ["Own.", "NA", "Last."]), ("Age again", [])]
    assert found.findings == []


@pytest.mark.parametrize(
    ("second", "cause"), [(14.10, "row 5: the id '14.1' has two rows"), ("14.11", "row 5: no output has the id")]
)
def test_a_row_that_misses_its_output_is_reported(tmp_path, second, cause):
    said = "\n".join(map(str, prepared(tmp_path, [["14.1", "A", "", "", ""], [second, "B", "", "", ""]]).findings))
    assert cause in said and "line 9: output 14.10 has no title" in said


def test_titles_in_a_guessed_encoding_are_reported(tmp_path):
    path = write_study(tmp_path, SPEC.replace(".xlsx", ".csv"), adsl="USUBJID,AGE\n1,60")
    (tmp_path / "titles.csv").write_bytes("ID,TITLE\n14.10,年龄".encode("gbk"))
    (finding,) = prepare(path, None).findings
    assert finding.message.endswith("read as Windows-1252. Save it as UTF-8 or as a workbook.")
