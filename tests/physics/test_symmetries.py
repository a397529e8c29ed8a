"""What must not change the answer, and what must change it smoothly."""

import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from shapely import affinity

from fdtdgnss import load_model, run
from fdtdgnss.analysis import polarisation
from fdtdgnss.analysis.modes import modes_of
from fdtdgnss.antennas.outlines import disc, rectangle
from fdtdgnss.meshing import MeshSettings
from fdtdgnss.result import Antenna
from fdtdgnss.scene import PEC, Dielectric, Port, Scene, Sheet
from fdtdgnss.simulation.solve import solve

THETA, PHI = np.arange(0, 181, 20), np.arange(0, 360, 30)
COARSE = MeshSettings((1400, 1800), 1600)


@pytest.mark.parametrize(
    "values",
    [{"feed_offset": [2.6, -1.5]}, {"probe_radius": 0.5, "ground": [50, 44], "metal": "copper"}],
    ids=["two mirrors", "pin and finite ground"],
)
def test_symmetry_changes_nothing(values, reference_patch):
    model = load_model(reference_patch, **values)
    with_it, without = (run(model, "draft", symmetry=used) for used in (True, False))
    assert with_it.passes[0].cells / with_it.passes[0].runs < 0.6 * without.passes[0].cells
    assert with_it.modes[0].f0_mhz == pytest.approx(without.modes[0].f0_mhz, abs=0.03)
    f = np.linspace(1400, 1800, 81)
    assert with_it.s11(f) == pytest.approx(without.s11(f), abs=0.003)
    fields = [result.far_field(1570, THETA, PHI) for result in (with_it, without)]
    assert np.abs(fields[0] - fields[1]).max() < 0.005 * np.abs(fields[1]).max()


def test_load_changes_nothing(reference_patch, draft_result):
    busy = [
        subprocess.Popen([sys.executable, "-c", "while True: pass"])
        for _ in range(min(4, os.cpu_count()))
    ]
    try:
        assert run(reference_patch, "draft").summary() == draft_result.summary()
    finally:
        for process in busy:
            process.kill()
            process.wait()


def test_the_gps_patch_is_right_handed_and_its_mirror_image_left_handed(cp_result):
    image = run(load_model("gps-l1-patch", mirror=True), "draft")
    best = cp_result.frequency_mhz[cp_result.axial_ratio().argmin()]
    assert polarisation.sense(cp_result.far_field(best)) == "RHCP"
    assert polarisation.sense(image.far_field(best)) == "LHCP"
    assert image.s11(best) == pytest.approx(cp_result.s11(best), abs=0.01)


def turned_patch(angle, ports=None):
    turn = np.exp(1j * np.radians(angle))
    return Scene(
        ports or (Port("feed", 3 * turn.real, 3 * turn.imag, 0, 4, 0),),
        (Dielectric("substrate", disc(44), 0, 4, 10, 0.001),),
        (Sheet("patch", affinity.rotate(rectangle(28, 28 if ports else 20), angle), 4),),
        infinite_ground=PEC,
    )


def test_a_probe_on_y_that_lags_a_probe_on_x_sends_a_right_hand_wave_upwards():
    """Each probe's field peaks along its own axis, so the field turns from x to y: right-handed."""
    ports = (Port("x", 3, 0, 0, 4, 0), Port("y", 0, 3, 0, 4, 0))
    (solved,) = solve(turned_patch(0, ports), [COARSE])
    response = solved.response
    z = response.impedance_at(np.array([1580]))[0]
    assert z[0, 1] == pytest.approx(z[1, 0], abs=0.02)
    assert z[0, 0] == pytest.approx(z[1, 1], abs=0.1)

    # A current that lags by a quarter period: cos(ωt − 90°).
    driven = np.tensordot(response.pattern, [1, -1j], (1, 0))[:, None]
    both = replace(response, impedance=response.impedance[:, :1, :1], pattern=driven)
    field = Antenna(both, np.array([1580.0]), 50, (0, 0)).far_field(1580)
    assert polarisation.sense(field) == "RHCP"
    assert polarisation.axial_ratio_db(field) < 0.1


def test_the_far_field_is_delayed_by_a_move_away_from_the_observer():
    """It fixes the sign of time in the far field: a conjugated field would swap the hands."""
    scene = replace(
        turned_patch(0), dielectrics=(Dielectric("substrate", rectangle(36, 30), 0, 4, 10),)
    )
    moved = replace(
        scene,
        ports=(replace(scene.ports[0], x=3 - 20),),
        dielectrics=tuple(
            replace(d, outline=affinity.translate(d.outline, -20)) for d in scene.dielectrics
        ),
        sheets=tuple(replace(s, outline=affinity.translate(s.outline, -20)) for s in scene.sheets),
    )
    fields = []
    for one in (scene, moved):
        response = solve(one, [COARSE])[0].response
        towards = Antenna(response, np.array([1450.0]), 50, (0, 0)).far_field(1450, [60, 0], 0)[
            :, 0
        ]
        fields.append(towards[0] / towards[1])
    delay = 2 * np.pi * 20 * np.sin(np.radians(60)) / (299792.458 / 1450)
    assert np.angle(fields[1] / fields[0]) == pytest.approx(-delay, abs=0.02)


@pytest.mark.slow
def test_turning_a_patch_on_the_grid_hardly_moves_it():
    settings = replace(COARSE, density=1.5)
    straight, oblique = (
        modes_of(solve(turned_patch(a), [settings])[0].response)[0] for a in (0, 25)
    )
    # A staircase is 2 % off on these cells.
    assert oblique.f0_mhz == pytest.approx(straight.f0_mhz, rel=0.003)
    assert oblique.q0 == pytest.approx(straight.q0, rel=0.01)


def assert_even_steps(values, spread):
    steps = np.diff(values)
    assert np.abs(steps / steps.mean() - 1).max() < spread


def test_small_steps_in_length_move_the_frequency_evenly(reference_patch):
    lengths = 29.7 + 0.05 * np.arange(4)
    f0 = [run(load_model(reference_patch, length=x), "draft").modes[0].f0_mhz for x in lengths]
    assert_even_steps(f0, 0.05)
    # The fringe does not grow with the patch, so the frequency falls a little less than 1/length.
    assert -1 < (f0[-1] / f0[0] - 1) / (0.15 / 29.7) < -0.75


def test_small_steps_in_the_corner_cut_split_the_modes_evenly():
    splits = []
    for cut in 1.6 + 0.05 * np.arange(4):
        lower, upper = run(
            load_model("gps-l1-patch", ground="infinite", corner_cut=cut), "draft"
        ).modes
        splits.append(upper.f0_mhz - lower.f0_mhz)
    assert splits[-1] > splits[0] + 1
    assert_even_steps(splits, 0.5)
