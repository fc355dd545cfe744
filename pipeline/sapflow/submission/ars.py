"""The results as a reporting event of the CDISC Analysis Results Standard (ARS) 1.0.

Each output is one analysis. Its sections, column levels and row levels are groupings whose groups come from the
data, and each statistic is an operation of the method that its kind stands for.
"""

import json
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import Any

from sapflow.derive.study import Study, entry
from sapflow.display import Display
from sapflow.spec.models import SUBJECTS, OutputOptions
from sapflow.submission.methods import method_text, with_estimands

Json = dict[str, Any]
_NOT_STATED = {"AnalysisReasonEnum": "reason-not-stated", "AnalysisPurposeEnum": "purpose-not-stated"}
_NOT_METHOD = ("id", "title", "footnotes", "population")


def write_ars(path: Path, study: Study, displays: Sequence[Display], files: Collection[str], title: str) -> None:
    """`files` are the paths in the run folder that an output may cite."""
    groupings: dict[str, None] = {}
    methods: list[Json] = []
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write('{"analyses": [')
        for i, display in enumerate(displays):  # one at a time, since all results together are large
            analysis, method = _analysis(study, study.spec.outputs[display.id], display)
            groupings |= dict.fromkeys(grouping["groupingId"] for grouping in analysis["orderedGroupings"])
            methods.append(method)
            file.write(f"{',' if i else ''}\n{json.dumps(analysis, ensure_ascii=False)}")
        event = {
            "id": study.spec.study.protocol,
            "name": title,
            "mainListOfContents": {"name": "Outputs", "contentsList": {"listItems": list(_contents(displays))}},
            "terminologyExtensions": [
                {"id": f"{term}s", "enumeration": name, "sponsorTerms": [{"id": term, "submissionValue": "NOT STATED"}]}
                for name, term in _NOT_STATED.items()
            ],
            "analysisSets": list(_analysis_sets(study)),
            "analysisGroupings": [{"id": name, "name": name, "dataDriven": True} for name in sorted(groupings)],
            "methods": methods,
            "outputs": [_output(display, files) for display in displays],
        }
        file.write(f"\n],{json.dumps(event, ensure_ascii=False, indent=1)[1:]}\n")


def _contents(displays: Sequence[Display]) -> Iterator[Json]:
    for order, display in enumerate(displays, 1):
        analysis = {"level": 2, "order": 1, "name": display.title, "analysisId": f"analysis-{display.id}"}
        name = f"{display.number}: {display.title}"
        yield {"level": 1, "order": order, "name": name, "outputId": display.id, "sublist": {"listItems": [analysis]}}


def _analysis_sets(study: Study) -> Iterator[Json]:
    """A filter is given in words, since ARS's conditions cannot hold every WHERE expression."""
    for order, (name, population) in enumerate(study.spec.populations.items(), 1):
        assert population is not None
        description = f"Subjects of {population.within or SUBJECTS.upper()}"
        description += f" where {population.where}" if population.where else ""
        yield {"id": name, "name": population.label or name, "description": description, "level": 1, "order": order}


def _analysis(study: Study, options: OutputOptions, display: Display) -> tuple[Json, Json]:
    method = f"method-{display.id}"
    results, statistics, groupings = [], dict[str, None](), dict[str, None]()
    for title, body in display.sections:
        for placed in body.results():
            levels = {"section": title} if title else {}
            levels |= {f"group{i}": key for i, key in enumerate(placed.group, 1)}
            levels |= {f"row{i}": key for i, key in enumerate(placed.row, 1)}
            groupings |= dict.fromkeys(levels)
            result = placed.result
            statistics[result.statistic] = None
            results.append(
                {
                    "operationId": f"{method}-{result.statistic}",
                    "resultGroups": [{"groupingId": name, "groupValue": key} for name, key in levels.items()],
                    "rawValue": result.exact,
                    "formattedValue": result.text,
                }
            )
    analysis: Json = {
        "id": f"analysis-{display.id}",
        "name": display.title,
        "reason": {"controlledTerm": "SPECIFIED IN SAP"}
        if options.sap
        else {"sponsorTermId": _NOT_STATED["AnalysisReasonEnum"]},
        "purpose": {"sponsorTermId": _NOT_STATED["AnalysisPurposeEnum"]},
        "methodId": method,
        "orderedGroupings": [
            {"order": order, "groupingId": name, "resultsByGroup": True} for order, name in enumerate(groupings, 1)
        ],
        "results": results,
    }
    if options.population is not None:
        analysis["analysisSetId"] = entry(study.spec.populations, options.population, "population")[0]
    text = method_text(study.kinds.outputs[options.kind], options, _NOT_METHOD)
    return analysis, {
        "id": method,
        "name": options.kind,
        "description": with_estimands(study, text, options),
        "operations": [{"id": f"{method}-{name}", "name": name, "order": i} for i, name in enumerate(statistics, 1)],
    }


def _output(display: Display, files: Collection[str]) -> Json:
    texts = {"Title": [display.number, display.title, display.population], "Footnote": display.footnotes}
    sections = [
        {
            "sectionType": type,
            "orderedSubSections": [
                {"order": i, "subSection": {"id": f"{display.id}-{type}-{i}", "text": text}}
                for i, text in enumerate(filter(None, lines), 1)
            ],
        }
        for type, lines in (texts | {"Footer": [display.source]}).items()
    ]
    shown = {"id": f"display-{display.id}", "name": display.number, "displayTitle": display.title}
    rtf = f"tlf/{display.id}.rtf"
    return {
        "id": display.id,
        "name": display.title,
        "displays": [{"order": 1, "display": shown | {"displaySections": sections}}],
        "fileSpecifications": [{"name": display.id, "fileType": {"controlledTerm": "rtf"}, "location": f"../{rtf}"}]
        * (rtf in files),
    }
