"""Real results that many tests share. Each is solved once."""

from pathlib import Path

import pytest

from fdtdgnss.studies.simulate import run

REFERENCE_PATCH = Path(__file__).parent / "data" / "reference-patch.toml"


@pytest.fixture(scope="session")
def reference_patch():
    return REFERENCE_PATCH


@pytest.fixture(scope="session")
def draft_result():
    return run(REFERENCE_PATCH, "draft")


@pytest.fixture(scope="session")
def normal_result():
    return run(REFERENCE_PATCH)


@pytest.fixture(scope="session")
def cp_result():
    return run("gps-l1-patch", "draft")
