"""The Q0 of two close modes, from exact circuits and from a solved patch.

A circuit is a probe in series with one or two tanks, seen through a cable, with noise.
"""

import numpy as np
import pytest

from fdtdgnss.measured import Sweep, wheeler_cap

F0 = 1575.0
COVERED = 0.92  # the least share of a sample that a 95 % half-width must cover
FURTHEST = 3  # half-widths


def measure(rng, f, z, phase=True, noise=0.003):
    line = 10 ** (-rng.uniform(0, 1) / 20) * np.exp(-2j * np.pi * f * rng.uniform(0, 20) / 1e3)
    s11 = (z - 50) / (z + 50) * line + rng.normal(0, noise, (len(f), 2)) @ [1, 1j]
    return Sweep("circuit", f, s11 if phase else abs(s11), np.full(len(f), 50))


def circuit(f, probe_ohm, *modes):
    tanks = [ohms / (1 + 1j * q0 * (f / f0 - f0 / f)) for f0, q0, ohms in modes]
    return 1j * probe_ohm * f / F0 + sum(tanks)


def random_case(seed, split, phase):
    """The dips, and the lowest and highest Q0. `split` is in bandwidths, f/Q0; None is one mode."""
    rng = np.random.default_rng(seed)
    q0, ohms = np.exp(rng.uniform(np.log([30, 20]), np.log([300, 150])))
    modes = [(F0, q0, ohms)]
    if split is not None:
        other = q0 * rng.choice([1, rng.uniform(0.9, 1.1)]), ohms * 3 ** rng.uniform(-1, 0)
        half = rng.choice([-0.5, 0.5]) * split / q0
        modes = [(F0 * (1 - half), q0, ohms), (F0 * (1 + half), *other)]
    f = F0 * (1 + np.linspace(-1, 1, 601) * rng.uniform(5, 9) / q0)
    z = circuit(f, rng.uniform(0, 35), *modes)
    sweep = measure(rng, f, z, phase, rng.choice([0, 0.001, 0.003, 0.01]))
    return sweep.resonances, sorted(mode[1] for mode in modes)


def misses(dips, true):
    """How far each Q0 lies outside the modes', in its own half-widths."""
    for dip in dips:
        readings = [(dip.q0, dip.q0_err)]
        if dip.method == "magnitude":
            readings = [
                (dip.q0_overcoupled, dip.q0_overcoupled_err),
                (dip.q0_undercoupled, dip.q0_undercoupled_err),
            ]
        if dip.method:
            yield min(max(true[0] - q0, q0 - true[-1], 0) / error for q0, error in readings)


@pytest.mark.parametrize("phase", [True, False])
@pytest.mark.slow
def test_the_uncertainty_covers_two_modes(phase):
    splits = np.append(np.linspace(0, 0.8, 30), np.linspace(0.8, 3, 20))
    cases = [random_case(seed, split, phase) for seed, split in enumerate(splits)]
    missed = np.array([miss for case in cases for miss in misses(*case)])
    assert np.mean(missed <= 1) >= COVERED
    assert missed.max() < FURTHEST
    if phase:
        assert np.mean([any(dip.q0 for dip in dips) for dips, _ in cases]) >= 0.85


def test_one_mode_stays_one_and_tight():
    cases = [random_case(seed, None, True) for seed in range(100, 130)]
    assert np.mean([dips[0].method == "circle" for dips, _ in cases]) >= 0.95
    assert np.mean([miss <= 1 for case in cases for miss in misses(*case)]) >= COVERED
    assert np.median([dips[0].q0_err / true[0] for dips, true in cases]) < 0.02


@pytest.mark.parametrize("split", [0.4, 0.7, 1, 2])
def test_a_circular_patch_gets_the_q0_of_its_modes(split):
    f, half = np.linspace(1475, 1675, 801), split / 200
    z = circuit(f, 15, (F0 * (1 - half), 100, 60), (F0 * (1 + half), 100, 45))
    dips = measure(np.random.default_rng(1), f, z, noise=0.001).resonances
    assert {dip.method for dip in dips} == {"two modes"}
    assert [dip.q0 for dip in dips] == pytest.approx([100] * len(dips), rel=0.02)


def test_two_dips_keep_their_own_q0():
    f = np.linspace(1475, 1675, 801)
    z = circuit(f, 0, (1555, 80, 40), (1595, 130, 50))
    dips = measure(np.random.default_rng(1), f, z, noise=0.001).resonances
    assert [dip.q0 for dip in dips] == pytest.approx([80, 130], rel=0.03)


def test_a_matching_resonator_is_no_second_mode_of_the_same_q0():
    f = np.linspace(1375, 1775, 801)
    z = circuit(f, 0, (F0, 50, 100)) + 1 + 2000j * (f / F0 - F0 / f)
    for dip in measure(np.random.default_rng(1), f, z, noise=0.001).resonances:
        assert dip.q0 is None or abs(dip.q0 - 50) < dip.q0_err


def test_the_wheeler_cap_of_a_circular_patch():
    f, rng = np.linspace(1475, 1675, 1601), np.random.default_rng(2)
    free, capped = (
        measure(rng, f, circuit(f, 10, (1569, q0, q0 / 2), (1581, q0, q0 / 2)), noise=0.001)
        for q0 in (90, 300)
    )
    found = wheeler_cap(free, capped)
    assert found.efficiency == pytest.approx(0.7, abs=0.01)
    assert found.warnings == ()


@pytest.mark.parametrize("noise", [0, 0.003])
def test_the_sweep_of_a_solved_patch_gives_the_q0_of_its_fields(cp_result, noise):
    f = cp_result.frequency_mhz
    (dip,) = measure(np.random.default_rng(3), f, cp_result.impedance(), noise=noise).resonances
    true = [mode["q0"] for mode in cp_result.summary()["modes"]]
    assert dip.method == "two modes"
    assert true == pytest.approx([dip.q0] * 2, abs=dip.q0_err)
    assert dip.q0_err < 0.06 * dip.q0


def test_the_sweep_of_a_solved_linear_patch_gives_its_one_mode(draft_result):
    f, (mode,) = draft_result.frequency_mhz, draft_result.summary()["modes"]
    (dip,) = measure(np.random.default_rng(3), f, draft_result.impedance(), noise=0).resonances
    assert dip.method == "circle"
    assert abs(dip.q0 - mode["q0"]) < dip.q0_err < 0.03 * dip.q0
