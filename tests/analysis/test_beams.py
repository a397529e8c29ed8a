"""Beamwidths, and the ends of a band."""

from dataclasses import replace

import numpy as np
import pytest

from fdtdgnss.analysis.beams import beamwidth_deg

THETA = np.arange(181.0)


def decibels(*powers):
    return 10 * np.log10(np.stack(powers, axis=1).clip(1e-10))


def test_the_two_halves_of_a_beam_add_up():
    cosine = np.cos(np.radians(THETA)).clip(0)
    assert beamwidth_deg(THETA, decibels(cosine, cosine**2)) == pytest.approx(60 + 45, abs=0.01)


@pytest.mark.parametrize("power", [np.sin(np.radians(THETA)) ** 2, np.ones(181)])
def test_a_ring_and_a_sphere_have_no_beamwidth(power):
    assert beamwidth_deg(THETA, decibels(power, power)) is None


def test_the_end_of_a_band_is_no_surer_than_its_mode(normal_result):
    (mode,) = normal_result.modes
    doubtful = replace(normal_result, modes=(replace(mode, errors={"f0_mhz": 50.0}),))
    assert doubtful.summary()["bandwidths_err"]["vswr_3_mhz"] == [[50, 50]]
