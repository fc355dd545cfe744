"""Hands each case of a reference folder to the test that names its file."""

import json
from pathlib import Path
from types import SimpleNamespace

import pytest

from helpers import SHARED

BUNDLED = Path(__file__).parent / "data"


def reference_folder(config):
    """The folder given, or else ../shared/reference, or else the synthetic cases kept here."""
    given = config.getoption("--reference")
    if given is not None and not given.is_dir():
        raise pytest.UsageError(f"--reference: there is no folder {given}")
    return given or (SHARED / "reference" if (SHARED / "reference").is_dir() else BUNDLED)


def pytest_configure(config):
    config.addinivalue_line("markers", "cases(name): run once for each case of stats/<name>.json")


def pytest_generate_tests(metafunc):
    marker = metafunc.definition.get_closest_marker("cases")
    if marker is None:
        return
    path = reference_folder(metafunc.config) / "stats" / f"{marker.args[0]}.json"
    if not path.exists():
        absent = pytest.mark.skip(reason=f"the reference folder has no stats/{path.name}")
        metafunc.parametrize("case", [pytest.param(None, marks=absent)])
        return
    content = json.loads(path.read_text(encoding="utf-8"))
    cases = [
        SimpleNamespace(**{"sas": {}, **case}, tolerance=content["tolerance"], folder=path.parent)
        for case in content["cases"]
    ]
    metafunc.parametrize("case", cases, ids=[case.id for case in cases])


@pytest.fixture(scope="session")
def reference(request):
    return reference_folder(request.config)
