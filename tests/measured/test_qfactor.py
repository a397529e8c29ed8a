"""Q, coupling, delay and efficiency from circuits in which they are known."""

import numpy as np
import pytest

from fdtdgnss.errors import InputError
from fdtdgnss.measured import Sweep, wheeler_cap

F = np.linspace(1475, 1675, 801)


def tank(q0, ohms, f0=1575.0, f=F):
    return ohms / (1 + 1j * q0 * (f / f0 - f0 / f))


def measure(z, *, f=F, phase=True, delay_ns=0.0, loss_db=0.0, noise=0.0, coupling=None):
    line = 10 ** (-loss_db / 20) * np.exp(-2j * np.pi * f * delay_ns / 1e3)
    s11 = (z - 50) / (z + 50) * line
    s11 = s11 + np.random.default_rng(5).normal(0, noise, (len(f), 2)) @ [1, 1j]
    return Sweep("rlc", f, s11 if phase else abs(s11), np.full(len(f), 50), coupling=coupling)


@pytest.mark.parametrize("coupling", [0.2, 0.8, 1.25, 5])
@pytest.mark.parametrize("delay_ns", [0, 37])
def test_the_circle_gives_the_circuit_through_a_cable_and_noise(coupling, delay_ns):
    sweep = measure(tank(100, 50 * coupling), delay_ns=delay_ns, loss_db=1.5, noise=0.003)
    (found,) = sweep.resonances
    assert found.method == "circle"
    assert found.f_loaded_mhz == pytest.approx(1575, abs=0.15)
    assert found.q_loaded == pytest.approx(100 / (1 + coupling), rel=0.015)
    assert found.q0 == pytest.approx(100, rel=0.015)
    assert abs(found.q0 - 100) < 2 * found.q0_err
    assert found.q_loaded_err < 0.025 * found.q_loaded
    # So small a circle could hide a second mode in this noise, and the ± of Q0 must allow for it.
    assert found.q0_err < (5 if coupling == 0.2 else 2.5)
    assert found.coupling == pytest.approx(coupling, rel=0.02)
    assert found.regime == ("overcoupled" if coupling > 1 else "undercoupled")
    assert found.delay_ns == pytest.approx(delay_ns, abs=0.05)
    assert found.line_loss_db == pytest.approx(1.5, abs=0.05)
    assert sweep.warnings == []


def test_a_probe_reactance_and_a_series_circuit_keep_their_q():
    assert measure(25j + tank(80, 60)).resonances[0].q0 == pytest.approx(80, rel=0.005)
    series = measure(20 * (1 + 80j * (F / 1575 - 1575 / F))).resonances[0]
    assert (series.q0, series.coupling) == pytest.approx((80, 2.5), rel=1e-4)


@pytest.mark.parametrize("coupling", [0.5, 0.8, 1, 1.25, 2, 3])
def test_the_magnitude_gives_both_q_as_the_corrected_formula_does(coupling):
    sweep = measure(tank(100, 50 * coupling), phase=False)
    (found,) = sweep.resonances
    least, upper = sweep.magnitude.min(), F >= 1575
    f1 = np.interp(np.sqrt(0.5), sweep.magnitude[upper], F[upper])
    by_hand = 1575 / (2 * (f1 - 1575)) * np.sqrt(1 - 2 * least**2)
    assert found.q_loaded == pytest.approx(by_hand, rel=0.015)
    pair = sorted([100, 100 / coupling])
    assert [found.q0_undercoupled, found.q0_overcoupled] == pytest.approx(pair, rel=0.002)
    assert found.q0 is None
    told = "over" if coupling > 1 else "under"
    (known,) = measure(tank(100, 50 * coupling), phase=False, coupling=told).resonances
    assert (known.q0, known.coupling) == pytest.approx((100, coupling), rel=0.002)


def test_the_bands_of_a_matched_circuit():
    (found,) = measure(tank(100, 50)).resonances
    for name, vswr in (("vswr_2_mhz", 2), ("vswr_3_mhz", 3)):
        low, high = found.bandwidths[name]
        assert high - low == pytest.approx(1575 * (vswr - 1) / np.sqrt(vswr) / 100, rel=0.002)
    assert found.regime == "critical"


def test_two_distant_modes_each_get_their_q():
    found = measure(tank(150, 40, 1520) + tank(250, 80, 1630), delay_ns=4, noise=0.002).resonances
    assert [one.q0 for one in found] == pytest.approx([150, 250], rel=0.02)


@pytest.mark.parametrize("phase", [True, False])
@pytest.mark.parametrize("ohms", [25, 50, 100])
def test_the_coupled_modes_of_a_circular_patch_get_a_q_only_with_their_phase(ohms, phase):
    z = 10j + tank(100, ohms, 1575 * 0.995) + tank(100, ohms, 1575 * 1.005)
    found = measure(z, phase=phase, delay_ns=3, noise=0.002).resonances
    assert found
    for one in found:
        assert one.q_loaded is None
        assert one.q0 == pytest.approx(100, rel=0.02) if phase else one.no_q_because


def test_too_few_points_give_no_q():
    f = F[::40]
    (found,) = measure(tank(300, 50, f=f), f=f).resonances
    assert found.q0 is None
    assert "too few points" in found.no_q_because


def test_noise_is_no_resonance():
    sweep = measure(np.full(len(F), 10 + 80j), noise=0.02)
    assert sweep.resonances == []
    assert "no resonance" in sweep.warnings[0]
    assert "edge" not in " ".join(sweep.warnings)


@pytest.mark.parametrize(("f0", "side"), [(1470, "lower"), (1675, "upper")])
def test_a_dip_at_the_edge_is_called_that(f0, side):
    sweep = measure(tank(100, 50, f0), noise=0.002)
    assert sweep.resonances == []
    assert f"{side} edge" in sweep.warnings[-1]


@pytest.mark.parametrize("phase", [True, False])
@pytest.mark.parametrize("ohms", [15, 35, 70])
def test_the_wheeler_cap_gives_the_share_of_the_radiation(ohms, phase):
    # Without the radiation's conductance, Q and the resistance both rise by 1/(1 - efficiency).
    setup = {"phase": phase, "delay_ns": 6, "loss_db": 0.4, "noise": 0.001}
    free = measure(tank(90, ohms), **setup)
    capped = measure(tank(300, ohms / 0.3, 1580), **setup)
    found = wheeler_cap(free, capped)
    assert found.efficiency == pytest.approx(0.7, abs=0.005)
    assert (found.q_loss, found.q_radiation) == pytest.approx((300, 90 / 0.7), rel=0.015)
    assert found.warnings == ()
    with pytest.raises(InputError, match="shield raises it"):
        wheeler_cap(capped, free)


def test_the_wheeler_cap_doubts_a_changed_mode_and_needs_a_q():
    free = measure(tank(90, 40))
    assert "changed the mode" in wheeler_cap(free, measure(tank(300, 50))).warnings[0]
    with pytest.raises(InputError, match="no resonance"):
        wheeler_cap(free, measure(np.full(len(F), 1 + 50j)))
