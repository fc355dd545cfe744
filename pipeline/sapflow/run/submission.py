"""Write a run's submission files: adam/define.xml, adam/json/ and results/ars.json."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sapflow import __version__
from sapflow.datasets import dataset_json
from sapflow.display import Display
from sapflow.render.templates import render
from sapflow.run.folder import RunFolder
from sapflow.run.prepare import Prepared
from sapflow.submission.ars import write_ars
from sapflow.submission.metadata import Described, Variable, describe


def write_submission(folder: RunFolder, prepared: Prepared, displays: Sequence[Display], created: datetime) -> None:
    """For a run that has derived everything. Only define.xml is written unless the spec or a lock asks for more."""
    study = prepared.study
    info = study.spec.study
    title = ". ".join(filter(None, [info.title or info.protocol, prepared.caption, prepared.banner]))
    datasets = {name: describe(study, name, data, bool(prepared.cut_counts)) for name, data in prepared.adam.items()}
    stamp = f"{created:%Y-%m-%dT%H:%M:%S}Z"
    values = {"protocol": info.protocol, "title": title, "created": stamp, "version": __version__}
    define = render("define.xml", prepared.templates, datasets=list(datasets.values()), **values)
    folder.new_file("adam/define.xml").write_bytes(define.encode())
    if not prepared.submitting:
        return
    for name, dataset in prepared.adam.items():
        head = _json_head(datasets[name], len(dataset), info.protocol, stamp)
        dataset_json.write_dataset_json(folder.new_file(f"adam/json/{name}.json"), head, dataset)
    if displays:
        path = folder.new_file("results/ars.json", [display.id for display in displays])
        write_ars(path, study, displays, folder.staged, title)


def _json_head(dataset: Described, records: int, protocol: str, stamp: str) -> dict[str, Any]:
    return {
        "datasetJSONCreationDateTime": stamp,
        "datasetJSONVersion": dataset_json.VERSION,
        "sourceSystem": {"name": "sapflow", "version": __version__},
        "studyOID": f"ST.{protocol}",
        "metaDataVersionOID": f"MDV.{protocol}",
        "metaDataRef": "../define.xml",
        "itemGroupOID": f"IG.{dataset.name}",
        "records": records,
        "name": dataset.name,
        "label": dataset.label,
        "columns": [_json_column(dataset.name, variable) for variable in dataset.variables],
    }


def _json_column(dataset: str, variable: Variable) -> dict[str, Any]:
    column = {
        "itemOID": f"IT.{dataset}.{variable.name}",
        "name": variable.name,
        "label": variable.label,
        "dataType": {"text": "string", "float": "double"}.get(variable.type, variable.type),
        "targetDataType": "integer" if variable.type in ("date", "datetime", "time") else None,
        "length": variable.length if variable.type == "text" else None,
        "displayFormat": variable.format,
        "keySequence": variable.key,
    }
    return {key: value for key, value in column.items() if value}
