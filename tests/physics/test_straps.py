"""Upright metal: its joints and its loss, against an exact cavity and against symmetry."""

import math
from dataclasses import replace

import pytest
import shapely

from fdtdgnss.analysis.modes import modes_of
from fdtdgnss.antennas.outlines import rectangle
from fdtdgnss.conventions import ETA0, wavelength_mm
from fdtdgnss.errors import InputError, SolverError
from fdtdgnss.meshing import MeshSettings, make_grid
from fdtdgnss.meshing.cartesian.discretise import discretise
from fdtdgnss.model import load_model
from fdtdgnss.scene import COPPER, Dielectric, Enclosure, Port, Scene, Sheet, Strap, mirror_axes
from fdtdgnss.simulation.family import grids_for
from fdtdgnss.simulation.solve import solve

A, B, H, EPS = 50.0, 36.0, 8.0, 10.0
F0 = 299_792.458 / 2 / math.sqrt(EPS) * math.hypot(1 / A, 1 / B)
SETTINGS = MeshSettings((1400, 1800), F0)


def closed_box():
    """A sheet on four straps, inside a larger enclosure that must make no difference."""
    corners = [(A / 2, B / 2), (-A / 2, B / 2), (-A / 2, -B / 2), (A / 2, -B / 2)]
    return Scene(
        ports=(Port("feed", 0.0, 0.0, 0.0, H, 0.0),),
        dielectrics=(Dielectric("filling", rectangle(A, B), 0.0, H, EPS),),
        sheets=(Sheet("lid", rectangle(A, B), H, COPPER),),
        straps=tuple(Strap("side", corners[n - 1], corners[n], 0.0, H, COPPER) for n in range(4)),
        enclosure=Enclosure(70, 60, 20, COPPER),
    )


def test_a_box_of_straps_has_the_frequency_and_the_q_of_a_cavity():
    (solved,) = solve(closed_box(), [replace(SETTINGS, density=2)])
    (mode,) = modes_of(solved.response)
    k = 2 * math.pi * math.sqrt(EPS) / wavelength_mm(F0)
    walls = 2 * A**3 * H + 2 * B**3 * H + A**3 * B + A * B**3
    q = (k * A * B) ** 3 * H * ETA0 / math.sqrt(EPS)
    q /= 2 * math.pi**2 * COPPER.surface_resistance(F0) * walls  # Pozar, eq. 6.46
    assert mode.f0_mhz == pytest.approx(F0 * (1 - 1 / (2 * q)), rel=1e-3)
    assert mode.q0 == pytest.approx(q, rel=0.02)


def test_a_shorted_patch_turned_by_a_right_angle_is_the_same_antenna():
    model = load_model("quarter-wave-patch", metal="copper")
    scene, settings = model.scene(), MeshSettings(model.band, 1575.0)
    turned = scene.turned(((0, -1), (1, 0)))
    assert (mirror_axes(scene), mirror_axes(turned)) == ((1,), (0,))
    (one,), (other,) = (modes_of(solve(s, [settings])[0].response) for s in (scene, turned))
    assert other.f0_mhz == pytest.approx(one.f0_mhz, rel=1e-4)
    assert other.q_loss == pytest.approx(one.q_loss, rel=0.03)


def test_a_gap_that_the_grid_would_close_is_refused():
    box = closed_box()
    grid = make_grid(box, SETTINGS)
    lid = Sheet("lid", shapely.box(-A / 2 - 9, -B / 2, A / 2, B / 2), H + 0.01)
    with pytest.raises(SolverError, match="is shorted to the side"):
        discretise(replace(box, sheets=(lid,)), grid, F0)


def test_a_strap_must_follow_an_axis():
    with pytest.raises(InputError, match="along x or along y"):
        Strap("strap", (0, 0), (1, 1), 0, 1)


@pytest.mark.parametrize("name", ["quarter-wave-patch", "folded-quarter-wave", "folded-strip-cp"])
def test_a_filament_beside_a_wall_stays_clear_of_it(name):
    model = load_model(name, probe_radius=0)
    for settings in grids_for(model, "normal"):
        assert discretise(model.scene(), make_grid(model.scene(), settings), F0).gaps
