"""Choosing a patch for a band and a size."""

import math

import numpy as np
import pytest

from fdtdgnss import InputError, OutOfReach, design, load_model, rank_designs, run
from fdtdgnss.studies.design.families import FAMILIES, Blank
from fdtdgnss.studies.design.ranking import ranked
from fdtdgnss.studies.design.request import Material, read_request
from fdtdgnss.theory.polarisation import mode_impedance

pytestmark = pytest.mark.slow

VEHICLE = ("1570-1610", "50x50x8")


def candidates(band, size, polarisation="rhcp", materials=None):
    return ranked(read_request(band, size, None, polarisation, materials, 3, 3, 0.5))


@pytest.mark.real_solves
def test_a_design_fits_and_holds_its_band_in_a_separate_run(tmp_path):
    found = design(
        "L1", [32, 40, 7], bandwidth=15, polarisation="linear", materials=[4.5], accuracy="draft"
    )
    found.save(tmp_path / "design.toml")
    model = load_model(tmp_path / "design.toml")
    result = run(model, "draft")
    assert found.met
    assert [one.engine for one in (found.result, *found.attempts)] == ["openems"] * 2
    assert {trial.engine for trial in found.tuning.trials} == {"native"}
    assert np.array_equal(found.result.s11(), result.s11())
    assert np.all(np.ptp(model.scene().bounds(), axis=1) <= [40, 32, 7])
    assert np.abs(result.s11(np.linspace(1567.92, 1582.92, 7))).max() < 0.5


@pytest.mark.parametrize(
    ("name", "eps_r", "height", "width", "length", "loaded_q"),
    [
        ("cp-quad-feed", 1, 8, 99, 82.0, 6.6),
        ("cp-quad-feed", 16, 2, 99, 25.2, 105),
        ("cp-quad-feed", 16, 8, 99, 26.4, 22),
        ("half-wave-patch", 16, 2, 10, 28.0, 226),
        ("half-wave-patch", 16, 8, 10, 32.2, 30),
        ("quarter-wave-patch", 16, 2, 10, 13.4, 416),
    ],
)
def test_the_estimates_against_the_books_full_wave_points(
    name, eps_r, height, width, length, loaded_q
):
    (family,) = (one for one in FAMILIES if one.model == name)
    sketch = family.sketch(Blank(1600, Material(eps_r), height, width), family.probes)
    assert sketch.sides[0] == pytest.approx(length, rel=0.04)
    assert sketch.q_radiation == pytest.approx(2 * loaded_q, rel=0.3)


def test_one_feed_cannot_hold_the_axial_ratio_over_l1():
    table = rank_designs(*VEHICLE)
    assert table[0]["meets"] and table[0]["probes"] > 1
    assert [one["meets"] for one in table if one["probes"] == 1] == [False]
    assert rank_designs("L1", "50x50x8", bandwidth=2)[0]["probes"] == 1


@pytest.mark.parametrize("polarisation", ["lhcp", "linear"])
def test_every_candidate_can_be_built_inside_the_limit(polarisation):
    found = candidates("1570-1610", "36x60x6", polarisation, [3, 10, 37])
    assert len({one.family for one in found}) >= 5
    for one in found:
        model = one.model("infinite")
        assert np.all(np.ptp(model.scene().bounds(), axis=1) <= [60, 36, 6 + 1e-9])
        assert (model.goal, model.mirror) in [("lhcp", True), ("match", False)]


def test_the_band_of_one_resonator_against_a_search_over_its_coupling():
    one = candidates(*VEHICLE)[0]
    edge = 1590 + one.bandwidth_mhz / 2
    z = np.array([mode_impedance(edge, 1590, one.q0, ohm) for ohm in np.linspace(40, 150, 111)])
    assert np.abs((z - 50) / (z + 50)).min() == pytest.approx(0.5, abs=0.01)


def test_a_sheet_at_hand_sets_the_height():
    table = rank_designs("L1", "60x60x8", bandwidth=3, materials=["3.55:0.0027:1.524"])
    heights = {one["family"]: one["size_mm"][2] for one in table}
    assert (heights["cp-single-feed"], heights["folded-slot-cp"]) == (1.5, 3)


def test_a_handheld_is_refused_with_sizes_that_are_not():
    materials = [4.5, 10, 16]
    with pytest.raises(OutOfReach, match="beyond the front") as refusal:
        rank_designs("1570-1610", "14x14x8", materials=materials)
    nearest = refusal.value.nearest
    narrower = 0.99 * nearest["same_size"]["bandwidth_mhz"]
    assert rank_designs(1590, "14x14x8", bandwidth=narrower, materials=materials)[0]["meets"]
    side = math.ceil(1.07 * nearest["same_height"]["size_mm"][0])
    assert rank_designs("1570-1610", [side, side, 8], materials=materials)[0]["meets"]


def test_a_request_beyond_chu_says_so():
    with pytest.raises(OutOfReach, match="physical limit"):
        rank_designs("1570-1610", "5x5x2", materials=[45])


def test_heat_does_not_pass_for_bandwidth():
    with pytest.raises(OutOfReach, match="in heat"):
        rank_designs("L1", "50x50x8", bandwidth=20, materials=[(4.4, 0.05, 1.6)])


@pytest.mark.parametrize(
    ("band", "size"), [("1610 – 1570 MHz", "50 × 50 × 8 mm"), (np.array([1570, 1610]), (50, 50, 8))]
)
def test_other_spellings(band, size):
    usual = rank_designs(*VEHICLE, materials=[10])
    assert rank_designs(band, size, materials="10", polarisation="RHCP") == usual


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"band": "1.57-1.61"}, "between 30 and 30000 MHz"),
        ({"band": "L1"}, "with a bandwidth"),
        ({"bandwidth": 20}, "either"),
        ({"band": "1200-2400"}, "bandwidth"),
        ({"size": "50x50"}, "two sides and a height"),
        ({"size": "0.05x0.05x0.008"}, "between 0.2 and"),
        ({"materials": ["4,4"]}, "EPS:TAN_DELTA"),
        ({"materials": []}, "give 1 to 30"),
        ({"polarisation": "right"}, "rhcp, lhcp, linear"),
        ({"max_vswr": 1}, "max_vswr"),
        ({"accuracy": "best"}, "accuracy"),
        ({"ground": "large"}, "ground"),
    ],
)
def test_bad_requests(values, cause):
    with pytest.raises(InputError, match=cause):
        design(**dict(zip(("band", "size"), VEHICLE, strict=True)) | {"materials": [10]} | values)
