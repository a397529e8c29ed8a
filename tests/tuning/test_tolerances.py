"""Sensitivities and yield of a filled cavity, whose frequency and match are known exactly."""

import math

import numpy as np
import pytest

from fdtdgnss import InputError, run, tolerance
from fdtdgnss.studies.validation.cases import cavity_model

pytestmark = pytest.mark.slow

A, B, EPS = 48, 38, 10


@pytest.fixture(scope="module")
def matched():
    cavity = cavity_model(length=A, width=B, height=8, eps_r=EPS, tan_delta=0.02)
    (mode,) = run(cavity, "draft").modes
    return cavity.replace(frequencies=[mode.f0_mhz], impedance=mode.r_ohm, goal="match")


def test_sensitivities_are_those_of_the_exact_frequency(matched):
    study = tolerance(matched, {"eps_r": "1%", "length": 0.1})
    f0 = study.result.modes[0].f0_mhz
    exact = [-f0 / (2 * EPS), -f0 / A * B**2 / (A**2 + B**2)]
    for one, expected in zip(study.sensitivities, exact, strict=True):
        assert one.mhz_per_unit[0] == pytest.approx(expected, rel=0.01)
        assert abs(one.mhz_per_unit[0] - expected) < one.mhz_per_unit_err[0] < 0.03 * abs(expected)
    assert study.f0_deviation_mhz[0] == pytest.approx(
        math.hypot(*np.multiply(exact, 0.1)), rel=0.01
    )
    assert study.evaluations == 5


@pytest.mark.parametrize("distribution", ["normal", "uniform"])
def test_the_yield_is_the_share_that_stays_within_the_band(matched, distribution):
    """Half of the permittivity's spread is the frequency's."""
    study = tolerance(matched, {"eps_r": "2%"}, distribution=distribution, accuracy="draft")
    ((low, high),) = study.result.bandwidths()["s11_10db_mhz"]
    ends = (np.array([low, high]) / matched.frequencies[0] - 1) / 0.01
    shares = [math.erf(x / 2**0.5) for x in ends] if distribution == "normal" else ends
    assert study.passing == pytest.approx((shares[1] - shares[0]) / 2, abs=0.01)
    assert 0.3 < study.passing < 0.8


@pytest.mark.parametrize("spread", ["-1", "wide", "nan", "90%", ""])
def test_a_spread_that_makes_no_sense_is_refused(spread):
    with pytest.raises(InputError, match="The spread of eps_r"):
        tolerance("rect-patch", {"eps_r": spread})


def test_a_helix_without_a_tube_has_no_permittivity_to_vary():
    keys = [one.key for one in tolerance("qha-half-wave", accuracy="draft").sensitivities]
    assert keys and "eps_r" not in keys
    with pytest.raises(InputError, match=r"eps_r has no room.*needs a tube"):
        tolerance("qha-half-wave", {"eps_r": "1%"})


def test_a_helix_that_grows_all_over_by_a_share_falls_in_frequency_by_that_share():
    sizes = ["radius", "height", "strip_width", "post_height", "ground.diameter"]
    study = tolerance("qha-half-wave", dict.fromkeys(sizes, "1%"), accuracy="draft")
    (mode,) = study.result.modes
    total = sum(one.value * one.mhz_per_unit[0] for one in study.sensitivities)
    assert total == pytest.approx(-mode.f0_mhz, rel=0.05)
