"""The circuits of the dual-band patches, against the values of Bankov 2014, §7.1 and §7.2."""

import numpy as np
import pytest

from fdtdgnss import InputError
from fdtdgnss.theory import dual_band, miniature


def test_the_books_folded_design():
    design = dual_band.folded_design(1420 * 0.877, 1420 * 1.123, eps_upper=10)
    assert design == pytest.approx((33.38, 90, 2.60), abs=0.006)


@pytest.mark.parametrize(("n", "m", "ratio"), [(0, 0, 26.1), (0, 1, 23.4)])
def test_the_other_orders_need_impractical_layers(n, m, ratio):
    design = dual_band.folded_design(1420 * 0.877, 1420 * 1.123, 90, n, m)
    assert design.height_ratio == pytest.approx(ratio, abs=0.06)


def test_the_books_dimensions_resonate_in_both_bands_and_far_below():
    found = dual_band.folded_resonances(33.4, 2.65, 90, 10, 1800)
    assert found[1:] == pytest.approx([1247, 1593], abs=1.5)
    assert found[0] == pytest.approx(miniature.two_layer_mhz(33.4, 3, 7.95, 90, 10))


def test_a_design_resonates_where_it_was_asked_to():
    side, eps_lower, ratio = dual_band.folded_design(1176.45, 1575.42, 4)
    found = dual_band.folded_resonances(side, ratio, eps_lower, 4, 1700)
    assert found[1:] == pytest.approx([1176.45, 1575.42])


def test_the_books_slotted_patch():
    assert dual_band.slotted_resonances(1300, 1.3, 7) == pytest.approx((1244, 1568), abs=1)
    assert dual_band.slot_tunings(1.272, 7) == pytest.approx([0.92, 1.32], abs=0.006)
    assert len(dual_band.slot_tunings(1.272, 9)) == 2
    assert dual_band.slot_tunings(1.272, 9.5) == []


def test_slots_at_the_very_edge_are_not_coupled():
    assert dual_band.slotted_resonances(1300, 1.3, 1e-6) == pytest.approx((1300, 1690))


def test_a_stacks_modes_pull_each_other_less_as_q_grows():
    def reactance(q0):
        return dual_band.stack_impedance(1250, [(1250, q0, 50), (1590, q0, 50)]).imag

    assert reactance(30) == pytest.approx(50 / (2 * 30 * (1 - 1250 / 1590)), rel=0.01)
    assert reactance(300) == pytest.approx(reactance(30) / 10, rel=0.01)
    assert np.allclose(dual_band.stack_impedance([990, 1010], [(1000, 50, 2)]), [1 + 1j, 1 - 1j])


@pytest.mark.parametrize("pair", [(1500, 1500), (500, 1500)])
def test_frequencies_that_a_folded_patch_cannot_have_are_refused(pair):
    with pytest.raises(InputError, match="must differ"):
        dual_band.folded_design(*pair, 10)
