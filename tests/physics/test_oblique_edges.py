"""Slanted edges against the symmetries that the grid lacks."""

import numpy as np
import pytest

from fdtdgnss import load_model, run
from fdtdgnss.model import model_from_values


def turned(degrees):
    feed = 4 * np.exp(1j * np.radians(degrees))
    return model_from_values(
        "turned",
        structure="shaped-patch",
        frequencies=[1600],
        band=[1400, 1800],
        shape={"rectangle": [28, 20], "turn": degrees},
        height=4,
        eps_r=10,
        substrate=50,
        probe_radius=0,
        feed_offset=[feed.real, feed.imag],
    )


def modes(model, accuracy):
    return np.array([mode.f0_mhz for mode in run(model, accuracy, engine="native").modes])


@pytest.mark.slow
def test_a_turned_patch_keeps_its_frequency():
    found = np.concatenate([modes(turned(angle), "normal") for angle in (0, 3, 10, 30, 45)])
    assert len(found) == 5
    assert np.ptp(found) < 5e-4 * found[0]


def test_a_corner_cut_moves_one_mode():
    """The other has neither charge nor current in those corners."""
    small = {"eps_r": 38, "length": 15, "substrate": [18, 18], "ground": "infinite"}
    small |= {"feed_offset": 1.8, "probe_radius": 0}
    before, after = (
        modes(load_model("gps-l1-patch", corner_cut=cut, **small), "draft") for cut in (0.9, 0.765)
    )
    assert after[0] == pytest.approx(before[0], rel=2e-4)
    assert 1 < before[1] - after[1] < 3


@pytest.mark.slow
def test_a_draft_has_the_split_of_the_limit():
    draft, limit = (np.diff(modes("gps-l1-patch", one)) for one in ("draft", "fine"))
    assert draft == pytest.approx(limit, rel=0.05)
