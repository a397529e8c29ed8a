import math

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import spherical_jn

from fdtdgnss.conventions import ETA0, wavelength_mm
from fdtdgnss.theory import quarter_wave

K = 2 * math.pi / wavelength_mm(1600)


@pytest.mark.parametrize(
    ("eps_r", "height", "width", "full_wave", "allowed"),
    [(16, 2, 10, 13.4, 0.02), (16, 8, 10, 14.7, 0.08), (1, 8, 30, 37.3, 0.11)],
)
def test_length_against_the_book(eps_r, height, width, full_wave, allowed):
    length = quarter_wave.resonant_length(1600, width, height, eps_r)
    assert length == approx(full_wave, rel=allowed)
    assert quarter_wave.resonance_mhz(length, width, height, eps_r) == approx(1600)


def test_end_is_a_slot():
    length, width, height = wavelength_mm(1600) / 4, 30, 8
    i4, _ = quad(lambda c: np.sinc(K * width * c / (2 * np.pi)) ** 2 * (1 - c * c), -1, 1)
    q = quarter_wave.radiation_q(length, width, height, 1, 1600, sides=False)
    assert q == approx(math.pi**2 / (K**2 * width * height * i4))  # eq. 3.2.37
    slot_siemens = (K * width) ** 2 * i4 / (4 * math.pi * ETA0)
    assert quarter_wave.edge_resistance(length, width, height, 1, q) == approx(1 / slot_siemens)


def test_three_open_edges_against_a_sum_of_their_currents():
    length, width = wavelength_mm(1600) / 4, 30
    corners = np.array([(0, -1), (1, -1), (1, 1), (0, 1)]) * (length, width / 2)
    path = np.concatenate([np.linspace(*corners[i : i + 2], 100) for i in range(3)])
    places, steps = (path[1:] + path[:-1]) / 2, np.diff(path, axis=0)
    currents = np.sin(np.pi * places[:, :1] / (2 * length)) * steps

    def radiated(chosen):
        """The mutual powers of short dipoles, summed over all pairs."""
        gaps, dipoles = K * (places[chosen, None] - places[chosen]), currents[chosen]
        r = np.maximum(np.linalg.norm(gaps, axis=2), 1e-9)
        along = np.einsum("ijk,ik->ij", gaps, dipoles) * np.einsum("ijk,jk->ij", gaps, dipoles)
        across = spherical_jn(0, r) - spherical_jn(1, r) / r
        return np.sum(across * (dipoles @ dipoles.T) + spherical_jn(2, r) * along / r**2)

    full, end = (
        quarter_wave.radiation_q(length, width, 8, 1, 1600, sides=s) for s in (True, False)
    )
    assert end / full == approx(radiated(slice(None)) / radiated(slice(100, 199)), rel=1e-4)


def test_wall_loss():
    eps_r, surface_ohm = 10, 10.44e-3
    length = wavelength_mm(1600) / (4 * math.sqrt(eps_r))
    loss = 0.001 + surface_ohm / ETA0 * (2 / (K * 4) + 4 * math.sqrt(eps_r) / math.pi)  # eq. 3.2.37
    assert quarter_wave.loss_q(length, 4, 1600, 0.001, 5.8e7) == approx(1 / loss, rel=1e-3)


def test_feed():
    assert quarter_wave.feed_offset(15, 200, 50) == approx(5)  # sin² 30° = 1/4
