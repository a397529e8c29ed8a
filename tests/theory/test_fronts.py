"""Check values are those of Bankov 2014, §3.2 to §3.6, evaluated apart from this code."""

import math

import numpy as np
import pytest
from pytest import approx

from fdtdgnss.errors import InputError
from fdtdgnss.model.catalogue import shipped_files
from fdtdgnss.theory import book_synthesis, quarter_wave, rectangle
from fdtdgnss.theory.book_fronts import MEASURES, MODELS, BookFront
from fdtdgnss.theory.cavity_fronts import Family
from fdtdgnss.theory.square_front import SquareFront

K = 0.0335335  # at 1600 MHz
BOOK = {"f_mhz": 1600, "conductivity": 6.3165e7}  # a surface resistance of 0.01 Ω


@pytest.mark.parametrize(
    ("shape", "keys", "constant"),
    [
        ("square", {}, 3 * math.pi**3 / 8),
        ("disc", {}, 11.262),
        ("quarter-wave", {"width": 0.1}, 3 * math.pi**3 / 8),
    ],
)
def test_a_miniature_cavity_has_q_times_volume_constant(shape, keys, constant):
    one = Family(shape, **BOOK, **keys).cavity(3, 1e6)
    assert K**3 * one.q0 * one.volume / (1 - one.loss) == approx(constant, rel=1e-4)


def test_lossless_cavities():
    lossless = {"f_mhz": 1600, "tan_delta": 0, "conductivity": math.inf}
    # The book's square leaves out the side edges.
    assert Family("square", **lossless).cavity(2, 16)[:2] == approx((0, 302), rel=0.015)
    quarter = Family("quarter-wave", width=30, sides=False, **lossless)
    integral = 4 / 3 - 4 / 45 * (K * 15) ** 2  # the first terms of its series
    assert 1 / quarter.cavity(8, 1).q0 == approx(K**2 * 30 * 8 * integral / math.pi**2, rel=1e-3)


def test_a_ring_is_never_better_than_a_disc():
    def q_at_6000(family):
        _, q0, volumes, *_ = np.transpose(family.front_at_loss(0.14, 12))
        assert volumes[0] < 6000 < volumes[-1]
        return np.interp(6000, volumes, q0)

    rings = [Family("ring", hole=hole, **BOOK) for hole in (0.2, 0.4)]
    assert np.diff([q_at_6000(one) for one in (Family("disc", **BOOK), *rings)]).min() > 0


def test_the_closed_form_of_the_square():
    front = SquareFront(Family("square", **BOOK))
    assert (front.d1, front.d2) == approx((-1.5737e-7, 3.1131e-6), rel=1e-4)
    assert front.crossing == approx((2521, 113.0), rel=3e-4)
    assert front.cavity(3511, 0.1208) == approx((0.1208, 86.5, 3511, 4, 10), rel=2e-3)
    least = [SquareFront(Family("square", height_max=h, **BOOK)).least_loss for h in (2, 5, 10)]
    assert least == approx([0.0843, 0.0264, 0.0118], abs=5e-5)


def test_the_closed_form_ends_at_its_limits():
    front = SquareFront(Family("square", **BOOK))
    low, high = front.volumes(0.05)
    assert front.cavity(low, 0.05).height == approx(10)
    assert front.cavity(high, 0.05).q0 == approx(front.cavity(0.999 * high, 0.05).q0, rel=1e-5)
    assert front.cavity(front.volumes(0.32)[0], 0.32).eps_r == approx(50)
    with pytest.raises(InputError, match="front reaches from"):
        front.cavity(1.01 * high, 0.05)
    with pytest.raises(InputError, match=r"no less than 0\.0118"):
        front.volumes(0.01)


@pytest.mark.parametrize("f_mhz", [1600, 400])
def test_the_closed_form_agrees_with_the_integral(f_mhz):
    family = Family("square", f_mhz, height_max=16000 / f_mhz)
    exact = family.with_loss(0.14, 16)
    assert SquareFront(family).cavity(exact.volume, 0.14) == approx(exact, rel=0.02)


def test_beyond_the_crossing_the_front_is_a_curve_on_the_limits():
    large = [one for one in Family("square", **BOOK).front(15) if one.volume > 8000]
    assert large and np.median([one.height for one in large]) == approx(10)


def test_a_family_refuses_what_does_not_fit():
    for shape, keys in (("ring", {}), ("disc", {"width": 5}), ("square", {"eps_max": 0.5})):
        with pytest.raises(InputError, match=r"hole|width|eps_max"):
            Family(shape, 1600, **keys)


# The corners of the book's grid: length, width and height, and the range of its fits there.
@pytest.mark.parametrize(
    ("model", "sides", "measures", "low", "high"),
    [
        ("square-patch-cp", (82, 82, 8), MEASURES, 5.8, 7.4),
        ("square-patch-cp", (26.4, 26.4, 8), MEASURES, 22, 22.5),
        ("half-wave-patch", (80.5, 30, 8), ("largest", "volume"), 10, 13),
        ("half-wave-patch", (28, 10, 2), ("area", "volume"), 214, 238),
        ("quarter-wave-patch", (37.3, 30, 8), MEASURES, 5.4, 6.2),
        ("quarter-wave-patch", (13.4, 10, 2), MEASURES, 405, 428),
        ("folded-quarter-wave", (23.6, 30, 8), MEASURES, 15, 17),
        ("folded-quarter-wave", (7.6, 10, 8), ("area", "volume"), 128, 136),
        ("folded-half-wave", (42.5, 30, 8), MEASURES, 11, 12),
        ("folded-half-wave", (12.4, 10, 8), ("largest", "area"), 81, 84),
        ("folded-slot-cp", (35, 35, 8), MEASURES, 24, 24.5),
        ("folded-slot-cp", (9.2, 9.2, 8), MEASURES, 157, 176),
        ("folded-strip-cp", (35, 35, 8), MEASURES, 31.5, 32.5),
        ("folded-strip-cp", (10.2, 10.2, 8), ("largest", "area"), 232, 240),
    ],
)
def test_the_fits_at_the_corners_of_the_grid(model, sides, measures, low, high):
    sizes = {"largest": max(sides), "area": math.prod(sides[:2]), "volume": math.prod(sides)}
    for measure in measures:
        assert 0.97 * low < BookFront(model, measure).loaded_q(sizes[measure]) < 1.03 * high


def test_q0_is_twice_the_fit():
    """openEMS gives a Q0 of 47 for this square, at the mesh limit."""
    assert BookFront("square-patch-cp", "largest").unloaded_q(26.4) == approx(47, rel=0.05)


@pytest.mark.parametrize("model", MODELS)
def test_the_pieces_of_a_fit_meet_and_fall(model):
    assert model in shipped_files()
    for measure in MEASURES:
        front = BookFront(model, measure)
        sizes = np.geomspace(*front.sizes, 500)
        rises = 1 if (model, measure) == ("quarter-wave-patch", "area") else 0
        for _ in range(2):  # a steep piece flattens when looked at closely, and a jump does not
            steps = np.diff(np.log([front.loaded_q(size) for size in sizes]))
            assert (steps > 0).sum() <= rises
            sizes = np.linspace(*sizes[steps.argmin() :][:2], 200)
        assert steps.min() > -0.015


def test_sizes_for_a_loaded_q_of_40():
    found = [BookFront(model, "volume").size_for_unloaded_q(80) for model in MODELS[4:]]
    assert found == approx([3520, 4730, 6930], rel=1e-3)


def test_a_front_scales_with_the_wavelength_and_is_not_extrapolated():
    for measure, size in (("largest", 100), ("area", 100**2), ("volume", 100**2 * 16)):
        assert BookFront("square-patch-cp", measure, 800).loaded_q(size) == approx(10.7, abs=0.4)
    front = BookFront("square-patch-cp", "largest", 800)
    assert front.size_for_unloaded_q(1000) == approx(2 * 25.22)
    for refused in (lambda: front.loaded_q(50), lambda: front.size_for_unloaded_q(11)):
        with pytest.raises(InputError, match="the book's front of square-patch-cp"):
            refused()


def test_a_square_of_50_mm_needs_a_permittivity_of_three_and_a_half():
    for measure, size in (("area", 100**2), ("volume", 100**2 * 16)):
        start = book_synthesis.start(BookFront("square-patch-cp", measure, 800), size)
        assert start[:2] == approx((3.55, 16), abs=0.1)


@pytest.mark.parametrize("model", ["half-wave-patch", "quarter-wave-patch", "square-patch-cp"])
def test_the_parameters_resonate_near_their_volume(model):
    front = BookFront(model, "volume")
    patch = quarter_wave if model == "quarter-wave-patch" else rectangle
    for volume in np.geomspace(*front.sizes, 7):
        eps_r, height, width, _ = book_synthesis.start(front, volume)
        length = patch.resonant_length(1600, width, height, eps_r)
        assert 0.75 < length * (width or length) * height / volume < 1.2


@pytest.mark.parametrize("model", ["folded-quarter-wave", "folded-half-wave", *MODELS[5:]])
def test_the_folded_fronts_run_from_ceramic_to_air(model):
    front = BookFront(model, "volume")
    small, large = (book_synthesis.start(front, volume) for volume in front.sizes)
    assert small.eps_r > 9 and small.height < 4.5
    assert large[:2] == approx((1, 8), abs=0.1)
    assert large.width == approx(30, rel=0.15) if large.width else large.slot_width > 4.5
