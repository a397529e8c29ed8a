"""The GNSS figures of patterns whose answers are known in closed form."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from fdtdgnss import InputError
from fdtdgnss.model import GoalLimits

L1 = 1575.42
MM_PER_NS = 299.792458
K = 2 * np.pi * L1 * 1e-3 / MM_PER_NS


def decibels(ratio):
    return 10 * np.log10(ratio)


@pytest.mark.parametrize(("current", "goal"), [((1, -1j, 0), None), ((1, 1j, 0), "lhcp")])
@pytest.mark.parametrize("weighting", ["area", "elevation", "grid"])
def test_a_point_source_is_found_where_it_is(source, current, goal, weighting):
    gnss = source((13, -7, 21), current, goal=goal).gnss(weighting=weighting, elevation_mask=7)
    assert gnss.offset_mm == approx([-7, 13, 21], abs=1e-3)  # north is +y, and east +x
    assert np.abs(gnss.pcv_mm).max() < 1e-3 and np.abs(gnss.gdv_ns).max() < 1e-5
    figures = gnss.summary()
    assert figures["pcv_range_mm"] < 1e-3
    assert max(figures["gdv_sky_ns"], figures["gdv_band_ns"]) < 1e-5
    assert figures["group_delay_ns"] == approx(-21 / MM_PER_NS, abs=1e-5)
    assert (figures["weighting"], figures["elevation_mask_deg"]) == (weighting, 7)
    assert figures["notes"] == []


def test_a_source_many_wavelengths_away(source):
    gnss = source((-400, 500, 700), step=3).gnss()
    assert gnss.offset_mm == approx([500, -400, 700], abs=1e-3)


def test_the_reference_point_and_north(source):
    gnss = source((13, -7, 21)).gnss(reference_point=(3, 1, -2000), north=0)
    assert gnss.offset_mm == approx([10, 8, 2021], abs=1e-3)  # facing +x, east is −y
    assert np.abs(gnss.pcv_mm).max() < 1e-3 and np.abs(gnss.gdv_ns).max() < 1e-5
    assert gnss.summary()["group_delay_ns"] == approx(-2021 / MM_PER_NS, abs=1e-5)


@pytest.mark.parametrize("mask", [0, 12.5, 40])
@pytest.mark.parametrize(
    ("weighting", "density"),
    [("area", np.sin), ("elevation", lambda z: np.sin(z) * np.cos(z) ** 2), ("grid", lambda z: 1)],
)
def test_mask_and_weighting_against_the_regression_by_quadrature(source, mask, weighting, density):
    def mean(power):
        top = np.radians(90 - mask)
        return quad(lambda z: density(z) * np.cos(z) ** power, 0, top)[0] / quad(density, 0, top)[0]

    result = source(factor=lambda t, p, f: np.exp(10j * K * np.cos(t) ** 2))
    figures = result.gnss(elevation_mask=mask, weighting=weighting).summary()
    covariance, variance = mean(3) - mean(2) * mean(1), mean(2) - mean(1) ** 2
    assert figures["pco_up_mm"] == approx(10 * covariance / variance, abs=0.01)
    rest = mean(4) - mean(2) ** 2 - covariance**2 / variance
    assert figures["pcv_rms_mm"] == approx(10 * np.sqrt(rest), abs=0.005)


def test_a_lag_lengthens_the_range_and_azimuth_runs_from_north_to_east(source):
    """The wave from x = y, the north-east, comes 3 mm and 0.2 ns late."""

    def lag(t, p, f):
        radians = 3 * K + 2 * np.pi * (f - L1) * 1e-3 * 0.2
        return np.exp(-1j * radians * np.sin(t) ** 2 * np.sin(2 * p))

    gnss = source(factor=lag).gnss()
    expected = np.outer(
        np.sin(np.radians(gnss.zenith_deg)) ** 2, np.sin(2 * np.radians(gnss.azimuth_deg))
    )
    assert gnss.pcv_mm == approx(3 * expected, abs=1e-3)
    assert gnss.gdv_ns == approx(0.2 * expected, abs=1e-5)
    assert gnss.summary()["gdv_sky_ns"] == approx(0.4 * np.cos(np.radians(10)) ** 2, abs=1e-5)


def test_delay_and_droop_of_a_resonator(source):
    q = 10
    result = source(factor=lambda t, p, f: 1 / (1 + 2j * q * (f / L1 - 1)))
    peak_ns = q / (np.pi * L1 * 1e-3)
    wide = replace(result, limits=GoalLimits(bandwidth_mhz=(50,)))
    for gnss, width in [(result.gnss(), 20.46), (wide.gnss(), 50), (wide.gnss(bandwidth=8), 8)]:
        figures, edge = gnss.summary(), 1 + (q * width / L1) ** 2
        assert figures["group_delay_ns"] == approx(peak_ns, rel=1e-4)
        assert figures["gdv_band_ns"] == approx(peak_ns * (1 - 1 / edge), rel=2e-3)
        assert figures["band_droop_db"] == approx(decibels(edge), rel=2e-3)
    at_the_end = result.gnss(1620).summary()
    assert at_the_end["group_delay_ns"] == approx(peak_ns / (1 + (20 * 44.58 / L1) ** 2), rel=1e-3)
    assert at_the_end["gdv_band_ns"] is None and "beyond" in at_the_end["notes"][0]


def test_levels_of_crossed_dipoles_with_a_weak_back(source):
    figures = source(factor=lambda t, p, f: 2 + np.cos(t)).gnss(elevation_mask=20).summary()
    table = figures["by_elevation"]
    c = np.sin(np.radians(table["elevation_deg"]))
    down_up = 2 * decibels((2 - c) / (2 + c))
    multipath = decibels((1 + c) ** 2 / 2 / (1 + c**2)) - down_up
    assert table["down_up_db"] == approx(down_up, abs=1e-6)
    assert table["multipath_db"] == approx(multipath, abs=1e-6)
    assert table["worst_axial_ratio_db"][:-1] == approx(-2 * decibels(c[:-1]), abs=1e-6)
    assert (figures["down_up_db"], figures["multipath_db"]) == approx((down_up[7], multipath[7]))
    assert figures["sky_axial_ratio_db"] == approx(-2 * decibels(c[7]))
    assert figures["roll_off_db"] == approx(2 * decibels(2 * 3 / 2))


def test_an_infinite_ground_has_nothing_below_it(source):
    figures = source(half_space=True).summary()["gnss"][0]
    assert figures["down_up_db"] is figures["multipath_db"] is None
    assert set(figures["by_elevation"]["multipath_db"]) == {None}
    assert "infinite" in figures["notes"][0]


def test_a_linear_antenna_is_taken_with_a_circular_signal(source):
    gnss = source((13, -7, 21), current=(1, 0, 0)).gnss()
    assert gnss.offset_mm == approx([-7, 13, 21], abs=1e-3)
    # At 30° of elevation in the north-east, the dipole is seen at atan(1 / sin 30°), not at 45°.
    assert gnss.pcv_mm[12, 9] == approx((np.arctan(2) - np.pi / 4) / K, abs=1e-3)
    assert np.isnan(gnss.pcv_mm[-1]).all()  # its axis lies in the horizon
    assert "linear" in gnss.summary()["notes"][0]


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"current": (0, 0, 1)}, "at the zenith"),
        ({"current": (1, 1j, 0)}, "RHCP pattern has a null"),
        # Along the dipole, between the nodes, so that none of them is 30 dB down.
        ({"current": (1, 0.044, 0.637)}, "near 3[05]° of elevation"),
        ({"factor": lambda t, p, f: np.cos(t) - np.cos(np.radians(47.5))}, "mask of 45°"),
        ({"boresight": (90.0, 0.0)}, "boresight is at θ = 90°"),
    ],
)
def test_no_phase_centre_gives_a_reason_and_no_number(source, values, reason):
    gnss = source(**values).gnss()
    figures = gnss.summary()
    assert gnss.offset_mm is None and np.isnan(gnss.pcv_mm).all()
    assert {value for name, value in figures.items() if name[:3] in ("pco", "pcv")} == {None}
    assert figures["gdv_sky_ns"] is None
    assert re.search(reason, figures["reason"])


def test_a_null_has_no_ratios(source):
    table = source(current=(0, 0, 1)).gnss().summary()["by_elevation"]
    assert table["down_up_db"] == [None, *[approx(0, abs=1e-6)] * 9]
    assert table["multipath_db"][0] is table["worst_axial_ratio_db"][0] is None


def test_a_mask_above_the_null_or_the_other_hand_brings_it_back(source):
    ringed = source((1, 2, 3), factor=lambda t, p, f: np.cos(t) - np.cos(np.radians(47.5)))
    assert ringed.gnss(elevation_mask=45).offset_mm == approx([2, 1, 3], abs=1e-3)
    left = source((1, 2, 3), current=(1, 1j, 0))
    assert left.gnss().summary()["group_delay_ns"] is None
    assert left.gnss(polarisation="LHCP").offset_mm == approx([2, 1, 3], abs=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"f": "L2"}, "outside the simulated band"),
        ({"f": "L9"}, "band name"),
        ({"elevation_mask": 80}, "between 0 and 60"),
        ({"elevation_mask": np.nan}, "not finite"),
        ({"weighting": "cos"}, '"area"'),
        ({"reference_point": (1, 2)}, r"\[x, y, z\]"),
        ({"bandwidth": 0}, "bandwidth = 0"),
        ({"polarisation": "total"}, '"rhcp" or "lhcp"'),
    ],
)
def test_bad_options(source, options, message):
    with pytest.raises(InputError, match=message):
        source(step=30).gnss(**options)
