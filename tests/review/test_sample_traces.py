"""In every sample study, the stored subjects give the printed counts, and no consistency check objects."""

import json
from collections import Counter
from functools import cache

import pytest

from helpers import SPECS
from sapflow.review import store
from sapflow.review.consistency import inconsistencies
from sapflow.review.traces import trace
from sapflow.run.outputs import Outputs
from sapflow.run.prepare import prepare
from sapflow.run.progress import Log

SAMPLES = [path for path in sorted(SPECS.glob("*.yaml")) if "\ndata: " in path.read_text(encoding="utf-8")]
VARIANTS = {"grades", "exposure_days", "events", "counts", "length", "rates_at_months"}
NOT_OF_SUBJECTS = {"stage", "needed", "futile_at_most", "efficacious_at_least", "strata", "fewest_events"}
"""A design's own figures, and those that describe strata."""


def faults(stored):
    """A cell without subjects, or whose counts are not those of its subjects."""
    sets = [Counter(store.unpack(packed).tolist()) for packed in stored["sets"]]

    @cache
    def sizes(group, among, counted):
        denominator = {s: n for s, n in sets[group if among is None else among].items() if s in sets[group]}
        numerator = denominator if counted is None else {s: n for s, n in sets[counted].items() if s in denominator}
        return sum(numerator.values()), sum(denominator.values())

    for section in stored["sections"]:
        for row, _, text, statistics, values, basis in section.get("cells", []):
            place = f"{stored['name']}, {section['rows'][row]['keys']}, {text}"
            shown = dict(zip(section["statistics"][statistics]["names"], values, strict=True))
            if basis is None:
                yield from [f"{place}: no subjects"] * (not shown.keys() <= NOT_OF_SUBJECTS)
                continue
            numerator, denominator = sizes(*basis)
            expected = {"N": len(sets[basis[0]]), "n": numerator, "at_risk": numerator, "denominator": denominator}
            expected["percent"] = 100 * numerator / denominator if denominator else None
            if {"events", "n"} <= set(shown) and "percent" not in shown:
                expected |= {"events": numerator, "n": denominator}
            for name in shown.keys() & expected.keys():
                if shown[name] != expected[name] and shown[name] != pytest.approx(expected[name]):
                    yield f"{place}: {name} is {shown[name]}, not {expected[name]}"


@pytest.mark.parametrize("spec", SAMPLES, ids=lambda path: path.stem)
def test_each_count_is_the_size_of_its_stored_numerator(spec):
    study, outputs = prepare(spec, None, everything=False).study, Outputs(Log())
    unlike = {}
    for options in study.spec.outputs.values():  # the first of each variant stands for the rest
        if options.population:
            unlike.setdefault((options.kind, *sorted(options.model_fields_set & VARIANTS)), options)
    outputs.analyse(study, list(unlike.values()))
    assert (outputs.failures, inconsistencies(outputs.displays.values())) == ({}, [])

    stored = [json.loads(json.dumps(trace(study, display, frozenset()))) for display in outputs.displays.values()]
    assert sum(len(section.get("cells", [])) for one in stored for section in one["sections"]) > 20
    assert [fault for one in stored for fault in list(faults(one))[:3]] == []
