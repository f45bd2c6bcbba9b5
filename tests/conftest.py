import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.helpers import Site

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    folder = os.environ.get("SITING_REFERENCE_DATA")
    if not folder:
        pytest.skip("SITING_REFERENCE_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path)
