"""Platforms and sources in a model, and on the lattice."""

import numpy as np
import pytest

import fdtdgnss
from fdtdgnss import InputError, load_model
from fdtdgnss.conventions import LIGHT_SPEED
from fdtdgnss.engines.openems import boxes
from fdtdgnss.meshing import make_grid
from fdtdgnss.model import model_from_toml
from fdtdgnss.model.size import size_of
from fdtdgnss.simulation.family import grids_for
from fdtdgnss.simulation.plan import Plan

PLATFORMS = [
    "choke-ring",
    {"diameter": 200},
    {"width": 300, "offset": 50},
    {"grooves": 3, "wall": 2},
]


def lattice_of(model):
    scene, (settings,) = model.scene(), grids_for(model, "draft")
    return make_grid(scene, settings).discretise(scene, settings)


@pytest.mark.parametrize("platform", PLATFORMS, ids=str)
@pytest.mark.parametrize("name", ["gps-l1-patch", "folded-half-wave"])
def test_a_platform_replaces_the_ground_and_nothing_else(name, platform):
    own, model = load_model(name), load_model(name, platform=platform)
    scene = model.scene()
    assert [sheet.name for sheet in scene.sheets].count("ground") == 1
    assert scene.infinite_ground is None
    assert size_of(model).volume == size_of(own).volume
    assert model_from_toml(model.to_toml(), name).scene() == scene


def test_the_keys_tell_the_kind():
    assert (
        load_model("gps-l1-patch", platform="Choke Ring", **{"platform.depth": 60})
        .scene()
        .bounds()[2, 0]
        == -66.2
    )
    left, _, right, _ = (
        load_model("gps-l1-patch", platform=PLATFORMS[2]).scene().sheets[0].outline.bounds
    )
    assert (left, right) == (-200, 100)
    assert load_model("choke-ring").scene().bounds()[0, 1] == pytest.approx(168.8)


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("gps-l1-patch", {"platform": "disc"}, "diameter = 300"),
        ("gps-l1-patch", {"platform": {"diameter": 200, "width": 3}}, "must be"),
        ("gps-l1-patch", {"platform": {"groves": 3}}, 'mean "grooves"'),
        ("gps-l1-patch", {"platform": {"grooves": 2.5}}, "whole number"),
        ("gps-l1-patch", {"platform": {"grooves": 1000}}, "platform.grooves = 1000.*1 and 40"),
        ("gps-l1-patch", {"platform": {"wall": 13.5}}, "less than pitch"),
        ("gps-l1-patch", {"platform": {"offset": 5}}, "platform.width is missing"),
        ("gps-l1-patch", {"platform": {"diameter": 30}}, "beyond the flat top"),
        ("choke-ring", {"radius": 40}, "beyond the flat top"),
        ("qha-half-wave", {"platform": "choke-ring"}, "is a helix"),
        ("filter-lp-slot", {"platform": {"diameter": 200}}, "below its ground"),
        ("q-test-patch-shielded", {"platform": {"diameter": 200}}, "inside a shield"),
        ("finite-cylinder", {"platform": {"diameter": 200}}, "of its own"),
        ("disk-ground", {"goal": "match"}, "no port"),
        ("disk-ground", {"network": "isolated"}, "no port"),
        ("disk-ground", {"soil": {"eps_r": 5}}, "height"),
        ("cylinder-ring-array", {"count": 21}, "do not fit"),
        ("cylinder-patch-pair", {"length": 100}, "longer"),
    ],
)
def test_what_cannot_be_built_is_refused(name, values, cause):
    with pytest.raises(InputError, match=cause):
        load_model(name, **values)


@pytest.mark.parametrize(
    ("study", "name", "values", "cause"),
    [
        (fdtdgnss.run, "disk-over-soil", {"platform": "none"}, "infinite ground"),
        (fdtdgnss.run, "choke-ring", {"soil": {"height": 40}}, "touches the soil"),
        (fdtdgnss.run, "cylinder-patch-axial", {"soil": {"height": 900}}, "endless"),
        (fdtdgnss.tune, "disk-ground", {}, "impressed source"),
        (fdtdgnss.boundary, "disk-ground", {}, "impressed source"),
    ],
)
def test_what_cannot_be_studied_is_refused(study, name, values, cause):
    with pytest.raises(InputError, match=cause):
        study(load_model(name, **values))


@pytest.mark.parametrize("name", ["disk-over-soil", "strip-ground", "cylinder-cp-triplet"])
def test_a_mirror_reflects_a_magnetic_current_as_an_axial_vector(name):
    def dipoles(mirror):
        """The moments' sum, and their first moments along each axis."""
        places, moments = load_model(name, mirror=mirror).scene().source.pieces()
        return np.c_[np.ones(len(places)), places].T @ moments

    expected = dipoles(False) * np.outer([1, 1, -1, 1], [-1, 1, -1])
    assert dipoles(True) == pytest.approx(expected, abs=1e-6)


def test_staircased_grooves_stay_open_and_apart():
    from scipy.ndimage import label

    lattice = lattice_of(load_model("gps-l1-patch", platform={"grooves": 4}))
    along_x, along_y = lattice.metal[:2, :, :, lattice.grid.nearest(2, -20)]
    picture = np.zeros(2 * np.array(along_x.shape), bool)
    picture[1::2, ::2], picture[::2, 1::2] = along_x, along_y
    picture[::2, ::2] = lattice.metal[2, :, :, lattice.grid.nearest(2, -20)]
    assert label(picture)[1] in (5, 6)  # the centre, three walls, and a rim of one shell or two


def test_the_solvers_boxes_hold_just_the_metal_edges():
    lattice = lattice_of(load_model("gps-l1-patch", platform={"grooves": 1}))
    grid, built = lattice.grid, np.zeros_like(lattice.metal)
    for start, stop in boxes.metal(lattice):
        for axis in range(3):
            middles = [grid.centres(a) if a == axis else grid.lines[a] for a in range(3)]
            ends = [np.searchsorted(x, [start[a], stop[a]]) for a, x in enumerate(middles)]
            built[axis][tuple(slice(*end) for end in ends)] = True
    assert np.array_equal(built, lattice.metal)


def test_the_time_step_allows_for_the_absorbers_of_a_strip():
    """Its last cells are short, and the absorbers' corners are filled with them."""
    model = load_model("strip-ground", platform={"width": 200})
    job = next(iter(Plan.of(model.scene(), *grids_for(model, "draft"), True, False).jobs))
    corner = [job.domain.lattice.grid.steps(axis)[-1] for axis in range(3)]
    assert job.time_step * LIGHT_SPEED * 1e3 < 0.97 / np.linalg.norm(np.reciprocal(corner))


@pytest.mark.parametrize("name", ["disk-ground", "rect-patch"])
def test_the_walls_keep_their_angle_from_a_large_ground(name):
    model = load_model(name, platform={"diameter": 2000})
    (settings,) = grids_for(model, "draft")
    z = make_grid(model.scene(), settings).lines[2][settings.pml_cells : -settings.pml_cells]
    assert min(-z[0], z[-1]) / 1000 == pytest.approx(0.15, rel=0.02)
