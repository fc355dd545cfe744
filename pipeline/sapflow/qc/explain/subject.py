"""A subject's timeline, and the records and rule behind each endpoint."""

import csv
from collections.abc import Iterator

from sapflow.datasets.read import read_file
from sapflow.datasets.source import Source
from sapflow.findings import Finding, InputError, unknown
from sapflow.qc.explain.run import LEFT_OUT, Run, columns
from sapflow.review import store
from sapflow.review.profile import NOT_COUNTED, Profiles
from sapflow.review.store import Json
from sapflow.spec.models import SUBJECTS

_TIMELINE = ("Date", "Day", "Source", "What", "Value", "Note")
_RECORDS = ("Date", "Day", "Value", "Status", "Rule", "Source record", "Also")


def explain_subject(run: Run, subject: str, endpoint: str | None) -> Iterator[str]:
    """One endpoint in full, with all that it builds on; or else every endpoint briefly."""
    if not run.has(store.STUDY):
        raise InputError(Finding("call", LEFT_OUT, "--subject"))
    rules = run.read(store.STUDY)
    if subject not in rules["subjects"]:
        raise unknown("subject", subject, rules["subjects"]).placed("--subject")
    datasets = [name for name, about in rules["datasets"].items() if about["dated"]]
    if endpoint is not None:
        if endpoint.upper() not in rules["endpoints"]:
            raise unknown("endpoint", endpoint, rules["endpoints"]).placed("--endpoint")
        rules["endpoints"], datasets = _with_inputs(rules["endpoints"], endpoint.upper()), []
    datasets += [SUBJECTS, *(rule["dataset"] for rule in rules["endpoints"].values())]
    files = {name: f"adam/{name}.xpt" for name in datasets}
    adam = {name: read_file(Source(run.file(file), "utf-8")) for name, file in files.items() if run.has(file)}
    position = rules["subjects"].index(subject)
    profile = next(Profiles(rules, adam).between(position, position + 1))

    yield f"Subject {subject}"
    yield from run.caution()
    yield f"Populations: {'; '.join(rules['populations'][name]['label'] for name in profile['populations']) or 'none'}"
    used = {profile["origin"], *(name for rule in rules["endpoints"].values() for name in rule["subject_variables"])}
    timeline = [e for e in profile["timeline"] if endpoint is None or e[2] != SUBJECTS.upper() or e[3] in used]
    yield from ["", "Timeline" + (f" (day 1 is {profile['origin']})" if profile["origin"] else "")]
    yield from columns(timeline, _TIMELINE) if timeline else ["  Nothing is dated."]
    for name, rule in rules["endpoints"].items():
        yield from _derivation(name, rule, profile["endpoints"][name], in_full=endpoint is not None)
    if findings := _findings(run, subject):
        yield from ["", "Findings", *columns(findings)]


def _with_inputs(endpoints: dict[str, Json], name: str) -> dict[str, Json]:
    found = {name: endpoints[name]}
    for other in endpoints[name]["inputs"]:
        if other in endpoints:
            found |= _with_inputs({key: rule for key, rule in endpoints.items() if key != name}, other)
    return found


def _derivation(name: str, rule: Json, found: Json, in_full: bool) -> Iterator[str]:
    yield from ["", f"{name}: {rule['label']}" if rule["label"] else name]
    yield from [f"  {found['absent']}"] if "absent" in found else columns(found["records"], _RECORDS)
    if found["values"] and (in_full or "records" in found):
        yield "  The subject's " + ", ".join(
            f"{variable} is {value or 'missing'}" for variable, value in found["values"]
        )
    for other, lines in found.get("inputs", {}).items():
        if lines and (in_full or (other == rule["weighs"] and any(line[3] == NOT_COUNTED for line in lines))):
            heading = (
                f"Records of {other}, as they count for {name}" if other == rule["weighs"] else f"Built on {other}"
            )
            yield from [f"  {heading}:", *columns(lines, _RECORDS, indent=4)]
    if in_full:
        yield f"  Rule: {rule['kind']}" + (f", SAP {', '.join(rule['sap'])}" if rule["sap"] else "")
        yield from columns(rule["settings"], indent=4)


def _findings(run: Run, subject: str) -> list[list[str]]:
    with run.file("findings.csv").open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file)
        return [[row["severity"], row["message"], row["where"]] for row in rows if row["subject"] == subject]
