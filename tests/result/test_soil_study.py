"""A saved result is given a pattern in closed form, so that nothing is solved."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import fdtdgnss
from fdtdgnss.analysis import sphere
from fdtdgnss.cli.app import dispatch
from fdtdgnss.conventions import wavelength_mm
from fdtdgnss.errors import InputError

SAVED = Path(__file__).parents[1] / "data" / "released" / "version-1.h5"


@pytest.fixture(scope="module")
def on_ground():
    return fdtdgnss.load_result(SAVED)


@pytest.fixture(scope="module")
def turnstile(on_ground):
    """Crossed dipoles at the origin, RHCP upwards."""
    response = on_ground.response
    theta, phi = np.radians(
        np.meshgrid(*sphere.angles(360 / response.pattern.shape[-1]), indexing="ij")
    )
    pattern = np.zeros_like(response.pattern)
    pattern[len(response.poles), 0] = np.array([np.cos(theta), -1j + 0 * phi]) * np.exp(-1j * phi)
    return replace(on_ground, response=replace(response, pattern=pattern, half_space=False))


@pytest.fixture(scope="module")
def file(turnstile, tmp_path_factory):
    path = tmp_path_factory.mktemp("soil") / "turnstile.h5"
    turnstile.save(path)
    return str(path)


def test_over_metal_a_turnstile_has_the_factor_of_its_image(turnstile):
    f, theta, phi = turnstile.design_mhz[0], np.array([0, 33.3, -71, 120]), [10, 200]
    factor = 1 - np.exp(-4j * np.pi * 300 / wavelength_mm(f) * np.cos(np.radians(theta)))
    expected = turnstile.far_field(f, theta, phi) * (factor * [1, 1, 1, 0])[:, None, None]
    study = fdtdgnss.soil_study(turnstile, 300, surface_ohm=0)
    assert study.far_field(f, theta, phi) == approx(expected, abs=1e-5 * np.abs(expected).max())
    assert study.change(f, 33.3, 10).phase_deg == approx(np.angle(factor[1], deg=True), abs=1e-3)
    sky = study.skies[0]
    assert sky.free_dbic[40, 3] == approx(turnstile.gain(f, sky.theta[40], sky.phi[3], "rhcp"))


def test_a_tall_mast_has_its_ripples_resolved(turnstile):
    """At the zenith ε = 9 reflects a half, and the back lobe is as strong as the beam."""
    zone = fdtdgnss.soil_study(turnstile, 8000, eps_r=9).summary()["at"][0]["zones"][0]
    assert (zone["lowest_db"], zone["highest_db"]) == approx((-6.02, 3.52), abs=0.02)
    assert zone["peak_phase_deg"] == approx(30, abs=0.05)


def test_warnings(turnstile):
    warnings = fdtdgnss.soil_study(turnstile, 50, polarisation="lhcp").summary()["warnings"]
    assert "less than a wavelength" in warnings[-2] and "weaker hand" in warnings[-1]


def test_the_command(file, turnstile, tmp_path, capsys):
    height = str(2.25 * wavelength_mm(turnstile.design_mhz[0]))
    command = ["soil", file, "--height", height, "--eps-r", "9"]
    assert dispatch(command) == 0
    assert "At the zenith: +3.52 dB, +0.0°, +0.0 mm" in capsys.readouterr().out
    assert dispatch([*command, "--json", "--figure", str(tmp_path / "soil.svg")]) == 0
    zenith = json.loads(capsys.readouterr().out)["at"][0]["zenith"]
    assert zenith["amplitude_db"] == approx(20 * math.log10(1.5))
    assert "range error (mm)" in (tmp_path / "soil.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ("--height 0", "touches"),
        ("--height nan", "height is nan"),
        ("--height 1e6", "height is"),
        ("--height 300 --eps-r 0.5", "eps_r is 0.5"),
        ("--height 300 --conductivity -1", "conductivity is -1"),
        ("--height 300 --surface-ohm inf", "surface_ohm is inf"),
        ("--height 300 --surface-ohm 30 --eps-r 4", "twice"),
        ("--height 300 --frequency 300", "outside the simulated band"),
        ("--height 300 --frequency L9", "--frequency L9"),
        ("--height 300 --accuracy fine", "for a model"),
    ],
)
def test_bad_numbers(file, options, named):
    with pytest.raises(InputError, match=named):
        dispatch(["soil", file, *options.split()])


def test_antennas_that_the_soil_cannot_reach(on_ground, monkeypatch):
    monkeypatch.setattr("fdtdgnss.simulation.simulate.run", None)  # refused before solving
    for model, named in ("rect-patch", "infinite ground"), ("q-test-patch-shielded", "enclosure"):
        with pytest.raises(InputError, match=named):
            dispatch(["soil", model, "--height", "300"])
    for changes, named in ({"half_space": True}, "infinite"), ({"pattern": None}, "enclosure"):
        result = replace(on_ground, response=replace(on_ground.response, **changes))
        with pytest.raises(InputError, match=named):
            fdtdgnss.soil_study(result, 300)
