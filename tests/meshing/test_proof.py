"""A grid that loses part of the antenna is refused, and so is a step that would diverge."""

import numpy as np
import pytest
from shapely import Polygon, affinity

from fdtdgnss import InputError, SolverError, load_model
from fdtdgnss.antennas.outlines import disc, rectangle
from fdtdgnss.conventions import LIGHT_SPEED
from fdtdgnss.meshing import CartesianGrid, MeshSettings, make_domains, make_grid
from fdtdgnss.meshing.cartesian.discretise import discretise
from fdtdgnss.meshing.stability import time_step
from fdtdgnss.scene import PEC, Dielectric, Enclosure, Metal, Pin, Port, Scene, Sheet, mirror_axes

COARSE = CartesianGrid((np.arange(-20.0, 21, 2), np.arange(-20.0, 21, 2), np.arange(0.0, 9, 2)))
FEED = Port("feed", 6, 6, 0, 4, 0)
PATCH = rectangle(25.4, 25.4)


def on_ground(*sheets, pins=()):
    return Scene((FEED,), sheets=sheets, pins=pins, infinite_ground=PEC)


LOST = {
    "pieces and holes": on_ground(
        Sheet("patch", PATCH, 4), Sheet("strip", affinity.translate(rectangle(8, 0.3), 0, 17), 4)
    ),
    "0 for 1 and 1": on_ground(
        Sheet("patch", PATCH.difference(affinity.translate(disc(0.3), 1, 1)), 4)
    ),
    "no metal near": on_ground(
        Sheet("patch", PATCH | affinity.translate(rectangle(39, 0.3), 0, 1), 4)
    ),
    "merges with the second": on_ground(
        Sheet("patch", PATCH, 4),
        pins=(Pin("first", -0.7, 0, 0, 4, 0.3), Pin("second", 0.7, 0, 0, 4, 0.3)),
    ),
    "is shorted to the middle": on_ground(
        Sheet("patch", PATCH, 4),
        Sheet("middle", PATCH.difference(rectangle(4.2, 4.2)), 2),
        pins=(Pin("via", 1.4, 0, 0, 4, 0.4),),
    ),
}


@pytest.mark.parametrize("fault", LOST)
def test_a_lost_feature_is_named(fault):
    with pytest.raises(SolverError, match=fault):
        discretise(LOST[fault], COARSE, 1600)


@pytest.mark.parametrize("fault", LOST)
def test_the_mesher_keeps_those_features(fault):
    settings = MeshSettings((1400, 1800), 1600)
    lattice = discretise(LOST[fault], make_grid(LOST[fault], settings), 1600)
    assert lattice.metal[0, :, :, lattice.grid.nearest(2, 4)].any()


def test_a_port_in_thin_air_is_refused():
    with pytest.raises(SolverError, match="touches no metal at z = 4"):
        discretise(on_ground(Sheet("patch", rectangle(5.4, 5.4), 4)), COARSE, 1600)


def test_the_time_step_of_an_even_grid_is_courants():
    scene = Scene((Port("feed", 0, 0, 0, 40, 0),), enclosure=Enclosure(40, 40, 40))
    lines = np.arange(-20.0, 21)
    lattice = discretise(scene, CartesianGrid((lines, lines, lines + 20)), 1600)
    (domain,) = make_domains(lattice, scene, MeshSettings((1400, 1800), 1600), ())
    assert 0.95 < time_step(domain) / (1e-3 / LIGHT_SPEED / np.sqrt(3)) < 0.98


def test_a_sheet_close_to_an_enclosures_wall_stays_clear_of_it():
    scene = Scene((FEED,), sheets=(Sheet("patch", PATCH, 4),), enclosure=Enclosure(26, 40, 10))
    lattice = discretise(scene, make_grid(scene, MeshSettings((1400, 1800), 1600)), 1600)
    assert not lattice.metal[0, [0, -2], 1:-1, 1:-1].any()


def test_each_sheet_in_a_plane_keeps_its_own_metal():
    lossy = Sheet("load", affinity.translate(rectangle(5.4, 5.4), 0, 16), 4, Metal(1e5))
    lattice = discretise(on_ground(Sheet("patch", rectangle(25.4, 17.4), 4), lossy), COARSE, 1600)
    assert lattice.mu[1, 10, 10, 1].imag == 0
    assert lattice.mu[1, 10, 18, 1].imag < 0


def test_a_pin_without_a_radius_is_refused():
    with pytest.raises(InputError, match="radius above zero"):
        Pin("short", 0, 0, 0, 4, 0)


def test_the_order_of_overlapping_dielectrics_can_break_a_mirror():
    left, right = (
        Dielectric("side", affinity.translate(rectangle(8, 8), x), 0, 4, 9) for x in (-5, 5)
    )
    middle = Dielectric("middle", rectangle(8, 8), 0, 4, 4)
    assert mirror_axes(Scene((FEED,), (left, right, middle))) == (0, 1)
    assert mirror_axes(Scene((FEED,), (left, middle, right))) == (1,)


def test_a_sharp_tip_leaves_no_island():
    """Two lines pass through this tip, but their edges along it are too near its sides."""
    side = 24.0
    for tip_y in np.linspace(12.0, 14.0, 21):
        corners = [(1, tip_y), (1 - side / 2, tip_y - 0.866 * side), (13, tip_y - 0.866 * side)]
        scene = Scene(
            (Port("feed", 2, 0, 0, 4, 0),),
            sheets=(Sheet("patch", Polygon(corners), 4),),
            infinite_ground=PEC,
        )
        for stretch in (1, 1.3, 1.6):
            lines = (1 + (COARSE.lines[0] - 1) * stretch, COARSE.lines[1], np.arange(0.0, 9, 1))
            x, y = discretise(scene, CartesianGrid(lines), 1500).metal[:2, :, :, 4]
            joined = y | np.roll(y, 1, axis=1)
            assert (joined.any(axis=0) >= x.any(axis=0)).all()


def test_probes_on_two_sides_of_a_sheet_leave_the_cells_as_they_are():
    def smallest_cell(upper_feed_offset):
        inputs = [{"divider": "isolated", "ports": ports} for ports in ([1, 2, 3, 4], [5, 6, 7, 8])]
        model = load_model("stacked-dual-feed", feeds=4, network={"inputs": inputs})
        scene = model.replace(upper_feed_offset=upper_feed_offset).scene()
        settings = MeshSettings(model.band, 1250)
        grid = make_grid(scene, settings)
        grid.discretise(scene, settings)
        return min(grid.smallest_cells())

    # The lower probes stand 5 mm from the centre.
    assert smallest_cell(-3.8) > 0.6 * smallest_cell(-5)
