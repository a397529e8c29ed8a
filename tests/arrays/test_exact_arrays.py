"""Nulls and bearings of uncoupled crossed dipoles, whose answers are those of the array factor."""

from dataclasses import replace

import numpy as np
import pytest

from fdtdgnss import InputError, array_study, bearing_study, load_model
from fdtdgnss.analysis import sphere
from fdtdgnss.analysis.response import Response
from fdtdgnss.conventions import ETA0
from fdtdgnss.theory import array_factor
from fdtdgnss.theory.waves import wavenumber

STAR = [(0, 0), (80, 0), (0, 80), (-80, 0), (0, -80)]
NULLS = [(60, 0), (30, 120), (90, 257), (45, 90)]
THETA, PHI = np.meshgrid(*sphere.angles(7.5), indexing="ij")
VOLTS = np.sqrt(1.5 * 50 * ETA0 / (4 * np.pi))  # of a short dipole of 50 Ω, for 1 A


def dipole(degrees):
    across = np.radians(PHI - degrees)
    return VOLTS * np.array([np.cos(np.radians(THETA)) * np.cos(across), -np.sin(across)])


def with_patterns(result, model, patterns):
    """Matched and uncoupled ports that radiate the same at every frequency."""
    impedance = 50 * np.eye(len(patterns), dtype=complex)[None]
    response = Response(model.band, np.zeros(0), impedance, np.array([patterns]), False)
    return replace(
        result,
        response=response,
        feed=model.feed,
        model_toml=model.to_toml(),
        design_mhz=model.frequencies,
        frequency_mhz=np.linspace(*model.band, 201),
    )


@pytest.fixture
def array_of(draft_result):
    def build(places, **values):
        model = load_model("cp-dual-feed-isolated", array=places, frequencies=1500, **values)
        scene, hand = model.scene(), -1 if model.mirror else 1
        patterns = []
        own = np.repeat(model.array.places, 2, 0)
        for port, (x, y, turn) in zip(scene.ports, own, strict=True):
            angle = np.degrees(np.arctan2(port.y - hand * y, port.x - x))
            assert (angle - hand * turn) % 90 == pytest.approx(0)
            phase = array_factor.steering([(x, hand * y)], 1500, THETA, PHI)[..., 0]
            patterns.append(dipole(angle) * phase)
        return with_patterns(draft_result, model, patterns)

    return build


def test_uncoupled_elements_take_the_books_weights(array_of):
    study = array_study(array_of(STAR), nulls=NULLS)
    printed = np.array([0.088, -0.104 + 0.047j, -0.065 - 0.048j, -0.104 - 0.047j, -0.065 + 0.048j])
    for weights in study.weights.values():
        assert np.abs(weights - printed / np.linalg.norm(printed)).max() < 0.004
    assert np.abs(study.coupling).max() < 1e-12


@pytest.mark.parametrize("mirror", [False, True])
def test_ideal_weights_allow_for_turned_and_mirrored_elements(array_of, mirror):
    places = [(x, y, 90 * n) for n, (x, y) in enumerate(STAR)]
    hand = "lhcp" if mirror else "rhcp"
    study = array_study(array_of(places, mirror=mirror), nulls=NULLS, polarisation=hand)
    assert study.weights["ideal"] == pytest.approx(study.weights["simulated"], abs=1e-6)


def test_five_elements_in_phase_gain_five_times(array_of):
    figures = array_study(array_of(STAR)).summary()["steering"]["simulated"]
    assert figures["beam_gain_db"] == pytest.approx(10 * np.log10(1.5 * 5), abs=1e-6)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"nulls": [*NULLS, (5, 5)]}, "4 nulls at most"),
        ({"nulls": [(200, 0)]}, "θ from 0"),
        ({"nulls": ["north"]}, "θ,φ in degrees"),
        ({"nulls": [(0, 0)]}, "cannot tell"),
        ({"polarisation": "round"}, "one of rhcp"),
        ({"f": "L5"}, "outside the band"),
    ],
)
def test_a_bad_request_is_refused(array_of, options, cause):
    with pytest.raises(InputError, match=cause):
        array_study(array_of(STAR), **options)


def test_one_antenna_is_no_array(draft_result):
    with pytest.raises(InputError, match="one input"):
        bearing_study(draft_result)


@pytest.mark.parametrize("spacing", [90, 150])
def test_a_baseline_reads_k_d_sin_theta(array_of, spacing):
    study = bearing_study(array_of([(0, 0), (0, spacing), (spacing, 0, 90)]))
    kd = wavenumber(1500) * spacing
    for curve, cut, offset in zip(study.curves, (90, 0), (0, 90), strict=True):
        assert (curve.cut_deg, curve.offset_deg) == pytest.approx((cut, offset), abs=1e-4)
        expected = np.degrees(kd * np.sin(np.radians(curve.angles)))
        assert curve.reading == pytest.approx(expected, abs=1e-3)
        assert curve.slope == pytest.approx(kd, rel=1e-3)
        assert curve.linear_range() == pytest.approx([-45.1, 45.1], abs=0.5)  # sin x = 0.9·x
        reach = min(89, np.degrees(np.arcsin(min(1, np.pi / kd))))
        assert curve.unambiguous_range() == pytest.approx([-reach, reach], abs=0.5)
    assert study.direction_error() < 1e-3


@pytest.mark.parametrize("wave", ["rhcp", "lhcp", "vertical"])
def test_three_crossed_dipoles_read_the_azimuth_itself(draft_result, wave):
    inputs = [{"ports": n, "frequency": 1600} for n in (1, 2, 3)]
    patch = {"structure": "multimode-patch", "network": {"inputs": inputs}, "frequencies": 1600}
    model = load_model("air-patch", **patch, probe_radius=0.5)
    upright = VOLTS * np.array([np.sin(np.radians(THETA)), 0 * THETA]) + 0j
    result = with_patterns(
        draft_result, model, [dipole(0), dipole(90), upright, *[0 * upright] * 7]
    )
    elevation, azimuth = bearing_study(result, polarisation=wave, centre_gain=1.3).curves
    assert azimuth.reading == pytest.approx(azimuth.angles, abs=1e-6)
    theta = np.radians(elevation.angles)
    sum_of_two = (np.cos(theta) + (wave != "vertical")) / np.sqrt(2)
    expected = 2 * np.degrees(np.arctan(1.3 * np.sin(theta) / sum_of_two))
    assert elevation.reading == pytest.approx(expected, abs=1e-6)
    with pytest.raises(InputError, match="hardly receives"):
        bearing_study(result, polarisation="horizontal")
