"""define.xml, Dataset-JSON and ARS against their schemas, and against the XPT files and the results table."""

import json
from importlib.util import find_spec
from pathlib import Path

import jsonschema
import numpy as np
import pyreadstat
import pytest
from lxml import etree

from helpers import ROOT, SPECS, read_csv, succeed, write_study
from sapflow.datasets.dataset_json import write_dataset_json
from sapflow.datasets.table import Column, Dataset

pytestmark = pytest.mark.xdist_group("submission")
NAMES = {"o": "http://www.cdisc.org/ns/odm/v1.3", "def": "http://www.cdisc.org/ns/def/v2.1"}
DEF = f"{{{NAMES['def']}}}"
AWKWARD = '<a> & "µ" ]]>'


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("submission")
    text = (SPECS / "starter_prostate.yaml").read_text(encoding="utf-8").replace("data: ..", f"data: {ROOT.as_posix()}")
    text += f"submission: true\nvariables: {{HEAVY: {{kind: flag, label: '{AWKWARD}', where: WEIGHTBL > 80}}}}\n"
    (folder / "spec.yaml").write_text(text, encoding="utf-8")
    succeed("run", folder / "spec.yaml", "--out", folder / "run", "--formats", "rtf", "--jobs", 1)
    return folder / "run"


@pytest.fixture
def define(run):
    return etree.parse(run / "adam" / "define.xml")


def loaded(path):
    return json.loads(path.read_text(encoding="utf-8"))


def test_define_xml_is_valid_and_every_reference_resolves(define):
    schemas = Path(find_spec("defineutils").submodule_search_locations[0]) / "validate" / "schema"
    etree.XMLSchema(file=str(schemas / "cdisc-define-2.1" / "define2-1-0.xsd")).assertValid(define)
    defined = define.xpath("//@OID | //def:leaf/@ID", namespaces=NAMES)
    cited = define.xpath("//@*[substring(local-name(), string-length(local-name()) - 1) = 'ID']")
    assert len(set(defined)) == len(defined)
    assert {name for name in cited if not name.startswith("DEF.")} == set(defined)


def test_define_xml_describes_the_xpt_files(run, define):
    groups = define.findall(".//o:ItemGroupDef", NAMES)
    assert {f"{group.get('Name').lower()}.xpt" for group in groups} == {path.name for path in run.glob("adam/*.xpt")}
    for group in groups:
        frame, meta = pyreadstat.read_xport(run / "adam" / f"{group.get('Name').lower()}.xpt")
        references = group.findall("o:ItemRef", NAMES)
        items = [define.find(f".//o:ItemDef[@OID='{ref.get('ItemOID')}']", NAMES) for ref in references]
        assert [(i.get("Name"), int(i.get("Length")), i[0][0].text) for i in items] == [
            (name, meta.variable_storage_width[name], meta.column_names_to_labels[name] or name) for name in frame
        ]
        keys = [item.get("Name") for item, ref in zip(items, references, strict=True) if ref.get("KeySequence")]
        assert not frame.duplicated(keys).any()


def test_methods_state_the_rules_of_the_spec_with_their_defaults(define):
    def method(name):
        return define.find(f".//o:MethodDef[@Name='{name}']", NAMES)[0][0].text

    assert "confirm: {days: 28; max_ne: 1; max_sd: 0}\nsd_minimum_days: 49" in method("ADRS.PARAMCD.CBOR")
    assert "last_alive: LSTALVDT" in method("ADTTE.PARAMCD.OS")
    assert "duration_adds_one_day: true" in method("ADTTE.PARAMCD.OS")
    assert "where: WEIGHTBL > 80" in method("ADSL.HEAVY")
    assert define.find(".//o:ItemDef[@OID='IT.ADSL.HEAVY']", NAMES)[0][0].text == AWKWARD
    assert define.find(".//o:ItemDef[@OID='IT.ADSL.DTHDT']", NAMES)[0][0].text == "Date of Death"
    assert "SYNTHETIC" in define.findtext(".//o:StudyDescription", namespaces=NAMES)


ESTIMAND = """
cut: {adsl: {date: TRTSDT, clear: [DTHDT, NACTDT], cap: LSTALVDT}}
populations: {all: {}}
columns: {arms: ARM}
endpoints:
  OS: {kind: overall_survival}
  DV: {kind: deviations, criteria: {Entry: {Too young: AGE < 18, Far too young: AGE < 12}}}
estimands:
  OSCEN: {population: all, columns: arms, control: A, endpoint: OS, summary: hazard_ratio, ties: efron,
          intercurrent_events: {New therapy: {strategy: hypothetical, date: NACTDT}}}
outputs: [{id: T, kind: survival_table, estimand: OSCEN, title: Survival}]
submission: true
"""


def test_the_files_state_an_estimands_strategies_and_what_the_cut_did(tmp_path):
    adsl = "USUBJID,ARM,AGE,TRTSDT,NACTDT,DTHDT,LSTALVDT\n"
    adsl += "1,A,9,2020-01-01,2020-02-01,2020-09-01,2020-09-01\n2,B,50,2020-01-01,,2020-03-01,2020-03-01"
    out = tmp_path / "out"
    succeed(
        "run", write_study(tmp_path, ESTIMAND, adsl=adsl), "--cutoff", "2020-06-30", "--out", out, "--formats", "rtf"
    )
    define = etree.parse(out / "adam" / "define.xml")
    test_define_xml_is_valid_and_every_reference_resolves(define)
    test_define_xml_describes_the_xpt_files(out, define)  # one subject has two deviations

    def method(item):
        name = define.find(f".//o:ItemRef[@ItemOID='IT.{item}']", NAMES).get("MethodOID")
        return name and define.find(f".//o:MethodDef[@OID='{name}']", NAMES)[0][0].text

    assert "New therapy: {strategy: hypothetical; date: NACTDT}" in method("ADTTE.CNSR.OSCEN")
    assert "last_alive: LSTALVDT" in method("ADTTE.CNSR.OSCEN")
    assert "AGE < 12" in method("ADDV.DVTERM")
    assert ("rolled back" in method("ADSL.DTHDT"), bool(method("ADSL.DCUTDT")), method("ADSL.AGE")) == (
        True,
        True,
        None,
    )
    assert method("ADSL.NACTDT") == method("ADSL.DTHDT")  # by the rule, so whether any was later does not show
    event = loaded(out / "results" / "ars.json")
    assert "ties: efron" in event["methods"][0]["description"]
    assert "Data cutoff: 2020-06-30" in event["name"] == define.findtext(".//o:StudyDescription", namespaces=NAMES)


def test_a_column_that_is_copied_under_the_specs_name_is_not_reported_as_left_out(tmp_path):
    spec = write_study(tmp_path, "datasets: {adsl: {columns: {AGE: AgeInYears}}}", adsl="USUBJID,AgeInYears\n1,50")
    assert "0 errors, 0 warnings" in succeed("check", spec).stdout


def test_dataset_json_holds_what_the_xpt_files_do(run):
    for path in run.glob("adam/*.xpt"):
        frame, _ = pyreadstat.read_xport(path)
        content = loaded(run / "adam" / "json" / f"{path.stem}.json")
        assert content["records"] == len(content["rows"]) == len(frame)
        for column, values in zip(content["columns"], zip(*content["rows"], strict=True), strict=True):
            theirs = [None if v != v else str(v) if column["dataType"] == "date" else v for v in frame[column["name"]]]
            assert list(values) == theirs


def test_dataset_json_keeps_fractions_of_a_second(tmp_path):
    columns = {"A": Column(np.array([86400.25, np.nan]), "datetime"), "B": Column(np.array([59.9999999, 61.5]), "time")}
    write_dataset_json(tmp_path / "a.json", {"records": 2}, Dataset(columns))
    assert loaded(tmp_path / "a.json")["rows"] == [["1960-01-02T00:00:00.25", "00:01:00"], [None, "00:01:01.5"]]


def test_ars_holds_every_result_and_every_reference_resolves(run):
    event = loaded(run / "results" / "ars.json")
    operations = {(m["id"], o["id"]): o["name"] for m in event["methods"] for o in m["operations"]}
    found = []
    for analysis in event["analyses"]:
        assert analysis["analysisSetId"] in [population["id"] for population in event["analysisSets"]]
        for result in analysis["results"]:
            row = {group["groupingId"]: group["groupValue"] for group in result["resultGroups"]}
            assert set(row) <= {grouping["id"] for grouping in event["analysisGroupings"]}
            row |= {"output": analysis["id"].removeprefix("analysis-"), "value": result["rawValue"]}
            row |= {"statistic": operations[analysis["methodId"], result["operationId"]]}
            found.append({key: value for key, value in (row | {"text": result["formattedValue"]}).items() if value})
    assert found == [{key: value for key, value in row.items() if value} for row in read_csv(run / "results/ard.csv")]
    assert all((run / "results" / output["fileSpecifications"][0]["location"]).exists() for output in event["outputs"])


@pytest.mark.parametrize(
    ("files", "schema"),
    [("adam/json/*.json", "dataset-json/dataset.schema.json"), ("results/ars.json", "ars/ars_ldm.schema.json")],
)
def test_json_fits_the_schemas_of_cdisc(run, shared, files, schema):
    paths = list(run.glob(files))
    assert paths
    for path in paths:
        jsonschema.validate(loaded(path), loaded(shared / "data" / "formats" / schema))
