"""What a run adds for its reviewers: consistency checks, the site, and the files that explain its numbers."""

from collections import defaultdict
from pathlib import Path

from sapflow.display import Display
from sapflow.findings import Finding
from sapflow.render.report import Report
from sapflow.render.site import Check, Site, script, write_index, write_subject_page
from sapflow.review import store
from sapflow.review.consistency import CHECKS, inconsistencies
from sapflow.review.identifiers import mentions, names_subjects
from sapflow.review.profile import Profiles
from sapflow.review.rules import rules_of
from sapflow.review.traces import trace
from sapflow.run.folder import RunFolder
from sapflow.run.outputs import Outputs
from sapflow.run.prepare import Prepared

MOST_RECORDS = 200_000
"""A larger dataset that no endpoint fills, as of laboratory results, is not copied into the profiles."""


def check(prepared: Prepared, outputs: Outputs) -> None:
    """Hold the outputs against each other. One that is certainly wrong fails, unless the spec says otherwise."""
    study = prepared.study
    for output, name, message, certain in inconsistencies(outputs.displays.values()):
        study.findings.append(Finding(name, message, f"output {output}", severity="warning"))
        if certain and study.spec.checks.consistency == "error" and output in outputs.displays:
            del outputs.displays[output]
            remedy = "To make it anyway, set checks > consistency to warning."
            outputs.failures[str(output)] = f"its numbers are inconsistent: {message}. {remedy}"


def write_site(folder: RunFolder, prepared: Prepared, displays: list[Display], report: Report) -> None:
    """The pages and their script. The outputs' own pages are already there."""
    shown, subjects = [display.id for display in displays], prepared.study.spec.review.subjects
    identifiers = _identifiers(prepared)
    for display in displays:
        if not subjects and names_subjects(display, identifiers):
            del folder.staged[f"html/{display.id}.html"]
    folder.new_file("review/site.js").write_bytes(script())
    if subjects:
        write_subject_page(folder.new_file("review/subject.html"), report.style)

    findings, compared = prepared.findings, defaultdict[str, int](int)
    for name, count in (pair for display in displays for pair in display.checked.items()):
        compared[name] += count
    checks = [Check(text, compared[name], sum(f.check == name for f in findings)) for name, text in CHECKS.items()]
    made_from = folder.provenance.made_from
    of_datasets = [made_from([]), made_from(shown)]  # a partial run's are derived for its outputs
    digests = {f"tlf/{output}.rtf": [made_from([output])] for output in shown}
    digests |= {f"adam/{name}.xpt": of_datasets for name in prepared.adam}
    listed = [f for f in findings if subjects or not (f.subject or mentions(f.message, identifiers))]
    site = Site(
        displays, findings, listed, checks, {*folder.staged, "results/ard.csv", "findings.csv"}, digests, subjects
    )
    write_index(folder.new_file("index.html", shown), report, site)


def write_traces(
    folder: RunFolder,
    destination: Path,
    prepared: Prepared,
    displays: list[Display],
    needed_by: list[str] | None,
    site: bool,
) -> None:
    """What `sapflow explain` and the site read.

    A partial run derives only a part of each subject, so it makes no profiles. Those of a whole run stay while right.
    """
    study, identifiers = prepared.study, _identifiers(prepared)
    for display in displays:
        if study.spec.review.subjects or not names_subjects(display, identifiers):
            content = store.encode(trace(study, display, identifiers))
            folder.new_file(store.output_file(display.id), [display.id]).write_bytes(content)
    if not study.spec.review.subjects:
        return
    earlier = None if needed_by is None else folder.still_right(destination).get(store.STUDY)
    if earlier is None or earlier["outputs"]:
        rules = rules_of(study, prepared.adam)
        folder.new_file(store.STUDY, needed_by).write_bytes(store.encode(rules))
        if site and needed_by is None:
            _write_profiles(folder, prepared, rules)


def _write_profiles(folder: RunFolder, prepared: Prepared, rules: store.Json) -> None:
    too_large = [name for name in rules["datasets"] if len(prepared.adam[name]) > MOST_RECORDS]
    profiles = Profiles(rules, {name: dataset for name, dataset in prepared.adam.items() if name not in too_large})
    columns = {
        name: [(variable, column.label) for variable, column in dataset.columns.items()]
        for name, dataset in profiles.adam.items()
        if name in rules["datasets"]
    }
    findings = defaultdict(list)
    for finding in prepared.findings:
        findings[finding.subject].append([finding.severity, finding.check, finding.message, finding.where])
    subjects = rules["subjects"]
    for first in range(0, len(subjects), store.SUBJECTS_PER_FILE):
        own = subjects[first : first + store.SUBJECTS_PER_FILE]
        made = zip(own, profiles.between(first, first + len(own)), strict=True)
        content = {
            "columns": columns,
            "too_large": too_large,
            "profiles": [profile | {"findings": findings[subject]} for subject, profile in made],
        }
        folder.new_file(store.profile_file(first)).write_bytes(store.encode(content))


def _identifiers(prepared: Prepared) -> frozenset[str]:
    return frozenset(prepared.study.subjects.column("USUBJID").values.tolist())
