"""Which parts of a spec carry out each section of its SAP."""

import re
from collections.abc import Iterator, Mapping

from sapflow.findings import Finding, unknown, where_of
from sapflow.render.report import Coverage
from sapflow.spec.models import SapSection, Spec

UNEXPLAINED = "NOT COVERED"


def coverage(spec: Spec, skipped: Mapping[str, str], left_out: Mapping[str, str]) -> list[Coverage]:
    """A row for each of `sap_sections`; without those, for each section that a `sap` key names."""
    citations = list(_citations(spec))
    cited = sorted({section for section, _, _ in citations}, key=_in_numerical_order)
    sections = spec.document.sap_sections or {section: SapSection(title="") for section in cited}
    rows = []
    for number, section in sections.items():
        names: dict[str, list[str]] = {}
        for _, what, name in (citation for citation in citations if citation[0] == number):
            if what == "Outputs":
                what = "Not triggered" if name in skipped else left_out.get(name, what)
            names.setdefault(what, []).append(name)
        reasons = dict.fromkeys(f"Not triggered: {skipped[name]}." for name in names.get("Not triggered", []))
        note = " ".join(filter(None, [section.note, *reasons]))
        if not (names or note):
            note = "See its subsections." if any(other.startswith(f"{number}.") for other in sections) else UNEXPLAINED
        covered_by = "; ".join(f"{what}: {', '.join(own)}" for what, own in names.items())
        rows.append(Coverage(str(number), section.title, covered_by, note))
    return rows


def check_coverage(spec: Spec) -> Iterator[Finding]:
    listed = spec.document.sap_sections
    if not listed:
        return
    for section, _, _ in _citations(spec):
        if section not in listed:
            yield from unknown("section of 'sap_sections'", section, listed).findings
    for number, row in zip(listed, coverage(spec, {}, {}), strict=True):
        if row.note == UNEXPLAINED:
            message = f"nothing carries out SAP section {number}. Name it in a 'sap' key, or give it a 'note'."
            yield Finding("sap_coverage", message, where_of(number), severity="warning")


def _citations(spec: Spec) -> Iterator[tuple[str, str, str]]:
    """Each section that an entry names, with what the entry is and its name."""
    variables = {name: options for of_dataset in spec.variables.values() for name, options in of_dataset.items()}
    parts: dict[str, Mapping[str, object]] = {
        "Outputs": spec.outputs,
        "Endpoints": {name: options for name, options in spec.endpoints.items() if name not in spec.estimands},
        "Estimands": spec.estimands,
        "Strata": spec.strata,
        "Designs": spec.designs,
        "Populations": spec.populations,
        "Variables": variables,
    }
    for what, entries in parts.items():
        for name, options in entries.items():
            yield from ((section, what, str(name)) for section in getattr(options, "sap", []))


def _in_numerical_order(section: str) -> list[tuple[int, str]]:
    return [(int(part), "") if part.isdecimal() else (0, part) for part in re.split(r"[.\s-]+", section)]
