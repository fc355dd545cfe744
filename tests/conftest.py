from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from helpers import SHARED

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--reference", type=Path, metavar="DIR", help="a folder of reference cases, with stats/ in it")


@pytest.fixture(scope="session")
def shared():
    if not (SHARED / "data").is_dir():
        pytest.skip("the public datasets are not in ../shared")
    return SHARED
