"""Quoted values are for Bankov 2014, §6.4, from a separate evaluation of its series."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.special import h2vp, hankel2, jv, jvp

from fdtdgnss.conventions import wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.theory import cylinder
from fdtdgnss.theory.cylinder import Element

F = 1600
K = 2 * math.pi / wavelength_mm(F)
AXIAL, AZIMUTHAL = Element("axial", 30, 20), Element("azimuthal", 30, 20)
TURNED = Element("azimuthal", 20, 30)


def level_db(elements, radius, theta, phi):
    """Relative to the boresight."""
    there, ahead = (cylinder.pattern(elements, radius, F, *way) for way in ((theta, phi), (90, 0)))
    return 20 * math.log10(np.linalg.norm(there) / np.linalg.norm(ahead))


def filaments(element, radius):
    """φ, z and moment of short pieces of the currents."""
    nodes, weights = np.polynomial.legendre.leggauss(12)
    along, across = np.tile(nodes / 2, 2), np.repeat([-0.5, 0.5], 12)
    axial = element.kind == "axial"
    arc, z = (along, across) if axial else (across, along)
    length = element.arc_size if axial else element.axial_size
    return (
        math.radians(element.phi0) + arc * element.arc_size / radius,
        element.z0 + z * element.axial_size,
        element.weight * length * np.tile(weights / 2, 2),
    )


@pytest.mark.parametrize("kind", ["axial", "azimuthal"])
@pytest.mark.parametrize(("theta", "phi"), [(90, 0), (35, 70), (125, 200), (4, -40)])
def test_reciprocity_with_a_scattered_plane_wave(kind, theta, phi):
    """E·p = (jk/4π)·∫ η·H·M, with the total H of a unit wave that arrives polarised along p."""
    radius, element = 80, Element(kind, 30, 20, phi0=25, z0=-17, weight=0.6 - 1.3j)
    angle, z, moment = filaments(element, radius)
    sin, cos = math.sin(math.radians(theta)), math.cos(math.radians(theta))
    n, x = np.arange(-25, 26)[:, None], K * radius * sin
    wave = 1j**n * np.exp(1j * n * (angle - math.radians(phi)) + 1j * K * cos * z)
    # Along θ it has Ez = −sin θ, which vanishes on the metal.
    ez_slope = -sin * K * sin * wave * (jvp(n, x) - jv(n, x) * h2vp(n, x) / hankel2(n, x))
    tm = {"axial": -1j * ez_slope / (K * sin**2), "azimuthal": 0 * wave}
    # Along φ it has η·Hz = −sin θ, whose slope vanishes.
    hz = -sin * wave * (jv(n, x) - jvp(n, x) * hankel2(n, x) / h2vp(n, x))
    te = {"axial": -n * cos * hz / (x * sin), "azimuthal": hz}
    expected = [1j * K / (4 * math.pi) * h[kind].sum(axis=0) @ moment for h in (tm, te)]
    assert cylinder.pattern([element], radius, F, theta, phi) == approx(expected, abs=1e-10)


@pytest.mark.parametrize("element", [AXIAL, AZIMUTHAL])
@pytest.mark.parametrize(("theta", "phi"), [(90, 0), (60, 30), (115, -35)])
def test_a_large_cylinder_is_a_plane(element, theta, phi):
    """The currents and their images in free space: E = (jk/4π)·r × ∫ 2M·exp(jk·r·r′)."""
    radius, t, p = 400 / K, math.radians(theta), math.radians(phi)
    out = np.array([math.sin(t) * math.cos(p), math.sin(t) * math.sin(p), math.cos(t)])
    unit_phi = np.array([-math.sin(p), math.cos(p), 0])
    angle, z, moment = filaments(element, radius)
    total = moment @ np.exp(1j * K * (out[0] * radius + out[1] * radius * angle + out[2] * z))
    way = [0, 1, 0] if element.kind == "axial" else [0, 0, 1]
    e = 1j * K / (2 * math.pi) * total * np.cross(out, way)
    expected = [e @ np.cross(unit_phi, out), e @ unit_phi]
    field = cylinder.pattern([element], radius, F, theta, phi)
    assert field == approx(expected, abs=0.01 * np.linalg.norm(e))


@pytest.mark.parametrize(
    ("element", "radii", "ratios_db"),
    [(AXIAL, (50, 150, 250), (23.5, 37.7, 46.1)), (AZIMUTHAL, (50, 100, 150), (8.1, 10.8, 12.8))],
)
def test_front_to_back(element, radii, ratios_db):
    assert [-level_db([element], r, 90, 180) for r in radii] == approx(ratios_db, abs=0.05)


def test_half_wave_spacing_quenches_the_wave_along_the_body():
    levels = [level_db([Element("axial", a, 20)], 150, 10, 0) for a in (30, 60, 90)]
    assert levels == approx([0.3, -3.8, -20.0], abs=0.05)


@pytest.mark.parametrize(("spacing", "factor_db"), [(70, -8.3), (90, -24.2), (110, -11.4)])
def test_pair_along_the_axis(spacing, factor_db):
    pair = [Element("axial", 30, 20, z0=side * spacing / 2) for side in (-1, 1)]
    change = level_db(pair, 150, 0.01, 0) - level_db([AXIAL], 150, 0.01, 0)
    assert change == approx(factor_db, abs=0.05)


def test_triplet():
    elements = cylinder.triplet(150, F, 30, 20, 75)
    e_theta, e_phi = cylinder.pattern(elements, 150, F, 90, 0)
    assert e_phi / e_theta == approx(-1j)
    assert cylinder.circular_sector(elements, 150, F) == approx((71, 54), abs=1)
    assert cylinder.circular_sector([AXIAL], 150, F) == (0, 0)
    # On a plane, two patches with 20 mm filaments stand against one with 30 mm.
    assert cylinder.triplet_weight(400 / K, F, 30, 20, 75) == approx(-4j / 3, abs=0.01)


@pytest.mark.parametrize(
    ("element", "quoted"),
    [
        (TURNED, {6: "1.95 6.4", 8: "0.06 0.2"}),
        (AZIMUTHAL, {6: "2.6 8.6", 8: "0.12 0.4"}),
        (AXIAL, {4: "9.6 102", 6: "2.5 24", 8: "0.2 1.9"}),
    ],
)
def test_ring_variation_to_the_quoted_digits(element, quoted):
    for count, texts in quoted.items():
        swings = cylinder.ring_variation([element], count, 100, F)
        for swing, text in zip(swings, texts.split(), strict=True):
            assert f"{swing:.{len(text.partition('.')[2])}f}" == text


@pytest.mark.parametrize(("element", "quoted_deg"), [(TURNED, 162), (AZIMUTHAL, 166)])
def test_the_narrow_dips_of_a_ring_of_four(element, quoted_deg):
    """The quoted 24.5 and 25.4 dB are what steps of 1° and 0.5° find, so this looks closer."""
    n, phi = np.arange(-16, 17, 4)[:, None], np.linspace(0, math.pi / 4, 5001)
    terms = np.cos(n * element.arc_size / 200) * np.cos(n * phi) / h2vp(n, K * 100)
    swing_db, swing_deg = cylinder.ring_variation([element], 4, 100, F)
    assert swing_db == approx(np.ptp(20 * np.log10(np.abs(terms.sum(axis=0)))), abs=0.01)
    assert round(swing_deg) == quoted_deg


def test_smallest_ring():
    assert cylinder.smallest_ring([TURNED], 100, F) == 6
    assert cylinder.smallest_ring([TURNED], 200, F) > 6
    with pytest.raises(InputError, match="only 2 patches fit"):
        cylinder.smallest_ring([Element("axial", 30, 250)], 100, F)


def test_arrays_and_the_axis():
    theta, phi = np.array([0, 1e-6, 40, 180])[:, None], np.array([0, 50, 300])
    field = np.array(cylinder.pattern([AXIAL], 2000, F, theta, phi))
    assert field.shape == (2, 4, 3)
    assert np.isnan(field[:, [0, 3]]).all() and np.isfinite(field[:, 1:3]).all()
    assert field[:, 2, 1] == approx(cylinder.pattern([AXIAL], 2000, F, 40, 50))
    assert np.abs(cylinder.pattern([AZIMUTHAL], 150, F, theta[:2], phi)).max() < 1e-7


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: Element("radial", 30, 20), "kind"),
        (lambda: Element("axial", -1, 20), "axial_size"),
        (lambda: Element("axial", 30, 20, weight=math.nan), "weight"),
        (lambda: cylinder.pattern([], 100, F, 90, 0), "elements"),
        (lambda: cylinder.pattern([AXIAL], 3, F, 90, 0), "arc_size"),
        (lambda: cylinder.pattern([AXIAL], 100, F, np.array([-5, 5]), 0), "theta"),
        (lambda: cylinder.ring([AXIAL], 0), "count"),
    ],
)
def test_refusals(call, named):
    with pytest.raises(InputError, match=named):
        call()
