"""Real results that many tests share. Each is solved once."""

from pathlib import Path

import pytest

from fdtdgnss.simulation.simulate import run

REFERENCE_PATCH = Path(__file__).parent / "data" / "reference-patch.toml"


@pytest.fixture(scope="session", autouse=True)
def _own_ledger(tmp_path_factory):
    """The record of written files stays out of the user's state folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield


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
