import json

import pytest
import yaml
from jsonschema import Draft7Validator

from helpers import SPECS, succeed

pytestmark = pytest.mark.xdist_group("schema")


class Editor(yaml.SafeLoader):
    """Types scalars as editors do, by YAML 1.2, which has neither dates nor yes and no."""

    def construct_yaml_bool(self, node):
        return {"true": True, "false": False}.get(node.value, node.value)


Editor.add_constructor("tag:yaml.org,2002:bool", Editor.construct_yaml_bool)
Editor.add_constructor("tag:yaml.org,2002:timestamp", Editor.construct_scalar)


@pytest.fixture(scope="module")
def errors():
    schema = json.loads(succeed("schema").stdout)
    Draft7Validator.check_schema(schema)
    validator = Draft7Validator(schema)
    return lambda text: [(list(e.path), e.message[:200]) for e in validator.iter_errors(yaml.load(text, Editor))]


@pytest.mark.parametrize("spec", sorted(SPECS.glob("*.yaml")), ids=lambda path: path.stem)
def test_every_spec_fits_the_schema(errors, spec):
    assert errors(spec.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    "text",
    [
        "stduy: {}",
        "conventions: {km_limits: loglog}",
        "datasets: {adae: {variables: {X: {kind: study_day, off: ADT}}}}",
        "endpoints: {BOR: {kind: best_overall_response, confirm: {dyas: 28}}}",
        "outputs: [{kind: survival_table, time_decimals: two}]",
    ],
)
def test_a_mistake_does_not(errors, text):
    assert errors(text)
