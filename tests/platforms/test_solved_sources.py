"""Impressed sources on the real solver, against exact fields and against the other grid."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import jv

import fdtdgnss
from fdtdgnss import InputError, load_model, run
from fdtdgnss.antennas.outlines import disc
from fdtdgnss.cli.app import dispatch
from fdtdgnss.conventions import wavelength_mm
from fdtdgnss.report.html import report
from fdtdgnss.result import Antenna
from fdtdgnss.scene import Sheet
from fdtdgnss.simulation.family import grids_for
from fdtdgnss.simulation.solve import solve
from fdtdgnss.theory import cylinder

pytestmark = pytest.mark.slow

F0 = 1600.0
K = 2 * np.pi / wavelength_mm(F0)


@pytest.fixture(scope="module")
def on_disc():
    return run("disk-over-soil")


def test_a_ring_on_a_plane_has_the_exact_pattern_and_phase():
    result = run(load_model("disk-ground", platform="none", radius=40), "draft")
    theta = np.array([0, 30, 60, 80.0])
    j0, j2 = (jv(order, K * 40 * np.sin(np.radians(theta))) for order in (0, 2))
    field = result.far_field(F0, theta, [0, 90]) / abs(result.far_field(F0)[0])
    assert field[:, 0, 0] == pytest.approx(-1j * (j0 - j2), abs=0.01)
    assert field[:, 1, 1] == pytest.approx(1j * (j0 + j2) * np.cos(np.radians(theta)), abs=0.01)


def test_a_disc_has_the_books_back_lobe(on_disc):
    (at,) = on_disc.summary()["at"]
    assert at["front_to_back_db"] == pytest.approx(10, abs=1.5)
    assert 0 < at["front_to_back_db_err"] < 0.5
    assert at["sense"] == "RHCP"
    assert at["axial_ratio_db"] <= at["axial_ratio_db_err"] < 0.1  # 0 by symmetry


def test_the_two_grids_agree_on_a_disc(on_disc):
    model = load_model("disk-over-soil")
    flat = replace(model.scene(), tubes=(), sheets=(Sheet("ground", disc(374.74), 0.0),))
    (solved,) = solve(flat, grids_for(model, "draft"))
    straight = Antenna(solved.response, np.array([F0]), 50, (0, 0), impressed=True)
    theta = np.arange(0, 181, 15)
    ours, theirs = (one.far_field(F0, theta, [0, 45]) for one in (straight, on_disc))
    assert np.abs(ours - theirs).max() < 0.03 * np.abs(theirs).max()


def test_a_triplet_on_a_cylinder_follows_the_series():
    weight = cylinder.triplet_weight(40, F0, 30, 20, 75)
    middle = {"middle_db": 20 * np.log10(abs(weight)), "middle_deg": np.angle(weight, deg=True)}
    result = run(load_model("cylinder-cp-triplet", radius=40, **middle), "draft")
    theta, phi = np.arange(10.0, 171, 10), np.arange(0.0, 360, 20)
    elements = cylinder.triplet(40, F0, 30, 20, 75)
    exact = np.stack(cylinder.pattern(elements, 40, F0, theta[:, None], phi), axis=-1)
    solved = result.far_field(F0, theta, phi)
    solved *= np.abs(exact).max() / np.abs(solved).max()
    assert np.abs(solved - exact).max() < 0.03 * np.abs(exact).max()
    assert result.summary()["at"][0]["sense"] == "RHCP"
    assert "not valid" in result.warnings[0]


def test_a_belt_round_the_middle_of_a_cylinder_radiates_alike_to_both_ends():
    result = run("finite-cylinder", "draft")
    up, down = (result.directivity(F0, theta, 0) for theta in ([30, 60], [150, 120]))
    assert up == pytest.approx(down, abs=0.05)


def test_a_study_of_a_platform_that_resonates_prints_its_back_lobe_and_no_mode(tmp_path, capsys):
    file = tmp_path / "study.h5"
    assert dispatch(["converge", "choke-ring", "--tolerance", "2%", "-o", str(file)]) == 0
    assert fdtdgnss.load_result(file).response.resonant.any()
    printed = capsys.readouterr().out
    assert "Back lobe at 1600 MHz" in printed
    assert "Mode 1" not in printed


def test_a_source_reports_nothing_of_a_port(on_disc):
    summary = on_disc.summary()
    for key in ("s11_db", "vswr", "z_ohm", "efficiency", "realised_rhcp_gain_dbic", "kp_db"):
        assert summary["at"][0][key] is None
    assert summary["modes"] == summary["filter"] == []
    for figure in (on_disc.s11, on_disc.impedance, on_disc.transmission, on_disc.network):
        with pytest.raises(InputError, match="no port"):
            figure()


def test_its_file_keeps_it_whole(on_disc, tmp_path, capsys):
    on_disc.save(tmp_path / "disc.h5")
    again = fdtdgnss.load_result(tmp_path / "disc.h5")
    assert json.dumps(again.summary()) == json.dumps(on_disc.summary())
    assert again.soil["height_mm"] == 300

    dispatch(["soil", str(tmp_path / "disc.h5"), "--json"])
    assert json.loads(capsys.readouterr().out)["at"] == on_disc.summary()["soil"]["at"]
    fdtdgnss.export(again, tmp_path / "disc.csv")
    assert "s11" not in (tmp_path / "disc.csv").read_text()
    for name, cause in [("disc.s1p", "no port"), ("disc.dxf", "no antenna to draw")]:
        with pytest.raises(InputError, match=cause):
            fdtdgnss.export(again, tmp_path / name)


def test_its_page_has_no_match(on_disc, tmp_path):
    report([on_disc], tmp_path / "disc.html")
    page = (tmp_path / "disc.html").read_text(encoding="utf-8")
    assert "Front-to-back ratio against frequency" in page
    assert "Smith chart" not in page
