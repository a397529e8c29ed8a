"""Real results that many tests share, and a cache of solves that lasts for one session.

A test must not use that cache if it watches the solver at work, or compares two solves of one
problem: it would compare a pass with itself. Mark such a test `real_solves`.
"""

from pathlib import Path

import pytest

from fdtdgnss.simulation import cache
from fdtdgnss.simulation.simulate import run

REFERENCE_PATCH = Path(__file__).parent / "data" / "reference-patch.toml"
# They test the solver, or the batch's own store, so all their solves are real.
REAL_SOLVES = [Path(__file__).parent / n for n in ("batch", "engines", "physics", "simulation")]


def pytest_configure(config):
    config.addinivalue_line("markers", "real_solves: runs with the cache of solves off")
    assert all(folder.is_dir() for folder in REAL_SOLVES)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """A hook, unlike a fixture, also covers the shared fixtures that a test is first to need."""
    is_off = (
        item.get_closest_marker("real_solves")
        or any(map(item.path.is_relative_to, REAL_SOLVES))
        # What patched code solves must not reach another test, nor come from one.
        or "monkeypatch" in getattr(item, "fixturenames", ())
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(cache.SETTING, "off" if is_off else cache.DEFAULT_LIMIT)
        return (yield)


@pytest.fixture(scope="session")
def new_cache_folder(tmp_path_factory):
    """Makes a cache folder with the user's solver in it, but none of the user's solves."""
    solves = cache.folder()

    def make():
        folder = tmp_path_factory.mktemp("cache")
        for part in set(solves.parent.glob("*")) - {solves}:
            (folder / part.name).symlink_to(part)
        return folder

    return make


@pytest.fixture(scope="session", autouse=True)
def _own_cache(new_cache_folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FDTDGNSS_CACHE", str(new_cache_folder()))
        yield


@pytest.fixture(scope="session", autouse=True)
def _own_ledger_and_settings(tmp_path_factory):
    """Neither the user's record of written files nor their default engine is read or changed."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FDTDGNSS_CONFIG", str(tmp_path_factory.mktemp("config")))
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
