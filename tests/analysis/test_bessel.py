import numpy as np
import pytest
from scipy import special

from fdtdgnss.analysis import bessel


@pytest.mark.parametrize("name", ["i0e", "k0e"])
def test_the_bessel_functions_are_scipys(name):
    x = np.geomspace(1e-4, 1e7, 500)
    assert getattr(bessel, name)(x) == pytest.approx(getattr(special, name)(x), rel=1e-9, abs=0)
