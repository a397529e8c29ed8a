"""Sorting the modes of four arms by their rotation."""

import numpy as np
import pytest
from scipy.linalg import circulant

from fdtdgnss.analysis.orders import sorted_by_order
from fdtdgnss.analysis.response import Response

TURNING, ALTERNATING = circulant([1, 0, -1, 0]) / 2, circulant([1, -1, 1, -1]) / 4


def test_a_mode_that_a_fit_spread_over_two_poles_goes_back_to_its_own():
    residues = [-70e3j * 0.95 * TURNING, -70e3j * 0.05 * TURNING - 90e3j * ALTERNATING]
    series = np.zeros((10, 4, 4))
    mixed = Response(
        (1386, 1765), np.array([1300 + 8j, 1298 + 2j]), np.vstack([residues, series]), None, False
    )
    pure = sorted_by_order(mixed)
    assert pure.impedance[0] == pytest.approx(-70e3j * TURNING, abs=1e-6)
    assert pure.impedance[1] == pytest.approx(-90e3j * ALTERNATING, abs=1e-6)
    f = np.linspace(1386, 1765, 50)
    assert pure.impedance_at(f) == pytest.approx(mixed.impedance_at(f), abs=0.01)
