"""The GNSS requirements, against figures worked out another way."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fdtdgnss import load_result
from fdtdgnss.circuits import FeedNetwork
from fdtdgnss.circuits.parts import Input
from fdtdgnss.model import GoalLimits
from fdtdgnss.result.requirements import Check, assess, goal_checks
from fdtdgnss.status import Status, goal_status

MET, NOT_MET = Status.MET, Status.NOT_MET
IN_DOUBT, NOT_APPLICABLE = Status.IN_DOUBT, Status.NOT_APPLICABLE
L1_BAND = np.linspace(1572.92, 1577.92, 101)


@pytest.fixture(scope="module")
def linear():
    return load_result(Path(__file__).parents[1] / "data" / "released" / "version-1.h5")


def crossed(linear, imbalance_db=0.0, phase=-90.0):
    """The patch and a copy turned from x to y, uncoupled, behind an isolated divider."""
    response = linear.response
    turned = np.roll(response.pattern, response.pattern.shape[-1] // 4, axis=-1)
    pair = replace(
        response,
        impedance=response.impedance * np.eye(2),
        pattern=np.concatenate([response.pattern, turned], axis=1),
    )
    divider = Input("isolated", (1, 2), 1575.42, (0.0, phase), (0.0, imbalance_db))
    return replace(linear, response=pair, feed=FeedNetwork((divider,)), errors={})


def checks(result, n=0):
    return {check.name: check for check in assess(result)[n].checks}


def with_pattern(result, pattern):
    return replace(result, response=replace(result.response, pattern=pattern))


def with_error(result, name, bar):
    return replace(result, errors={name: np.full(len(result.frequency_mhz), bar)})


def test_a_linear_patch_is_matched_and_efficient_but_no_gnss_antenna(linear):
    found = checks(linear)
    assert {name: check.status for name, check in found.items()} == {
        "rhcp": NOT_MET,
        "axial_ratio": NOT_MET,
        "vswr": MET,
        "gain_droop": MET,
        "efficiency_slow": MET,
        "efficiency_fast": MET,
        "gps_and_glonass": NOT_MET,
        "hemisphere": NOT_APPLICABLE,
    }
    assert found["rhcp"].value == pytest.approx(0, abs=1e-6)
    assert found["efficiency_fast"].value == pytest.approx(10 * np.log10(0.85), abs=0.1)


def test_the_match_and_the_droop_follow_from_the_network(linear):
    vswr, found = replace(linear, frequency_mhz=L1_BAND).network().s_vswr, checks(linear)
    assert found["vswr"].value == pytest.approx(vswr.max(), rel=1e-3)
    # Over 0.3 % of bandwidth, the pattern and the efficiency hardly change.
    delivered = 10 * np.log10(4 * vswr / (1 + vswr) ** 2)
    assert found["gain_droop"].value == pytest.approx(np.ptp(delivered), abs=0.02)


@pytest.mark.parametrize(("imbalance_db", "status"), [(2.9, MET), (3.1, NOT_MET)])
def test_in_quadrature_the_axial_ratio_is_the_imbalance(linear, imbalance_db, status):
    found = checks(crossed(linear, imbalance_db))
    assert found["rhcp"].status == MET
    assert found["axial_ratio"] == Check("axial_ratio", status, pytest.approx(imbalance_db, 1e-3))


def test_a_left_handed_antenna_is_as_round_but_fails(linear):
    found = checks(crossed(linear, phase=90.0))
    assert (found["rhcp"].status, found["axial_ratio"].status) == (NOT_MET, MET)


@pytest.mark.parametrize(("imbalance_db", "sense"), [(19.9, "RHCP"), (20.1, "linear")])
def test_rhcp_ends_where_the_summary_says_linear(linear, imbalance_db, sense):
    result = crossed(linear, imbalance_db)
    assert result.summary()["at"][0]["sense"] == sense
    assert (checks(result)["rhcp"].status == MET) == (sense == "RHCP")


@pytest.mark.parametrize(
    ("share", "slow", "fast"), [(0.8, MET, MET), (0.5, MET, NOT_MET), (0.25, NOT_MET, NOT_MET)]
)
def test_a_slow_platform_can_do_with_less_efficiency(linear, share, slow, fast):
    found = checks(with_pattern(linear, linear.response.pattern * share**0.5))
    assert (found["efficiency_slow"].status, found["efficiency_fast"].status) == (slow, fast)


@pytest.mark.parametrize(("width", "plain"), [(0, MET), (40, NOT_MET)])
def test_a_bar_that_reaches_the_limit_leaves_doubt(linear, width, plain):
    result = replace(linear, limits=GoalLimits(bandwidth_mhz=(width,)))
    assert np.ptp(assess(result)[0].band_mhz) == pytest.approx(width or 5)
    margin = abs(checks(result)["vswr"].value - 3)
    for bar, status in [(0.99 * margin, plain), (1.01 * margin, IN_DOUBT)]:
        check = checks(with_error(result, "vswr", bar))["vswr"]
        assert (check.status, check.value_err) == (status, pytest.approx(bar))


@pytest.mark.parametrize(
    ("limit", "bar", "status"), [(-10, 1, MET), (-10, 5, IN_DOUBT), (-20, 5, NOT_MET)]
)
def test_the_goal_and_its_figure_agree(linear, limit, bar, status):
    result = with_error(replace(linear, limits=GoalLimits(mismatch_db=limit)), "mismatch_db", bar)
    [check] = goal_checks(result)
    assert goal_status(result.summary()) == check.status == status


def test_a_divider_that_hides_the_mismatch_from_its_input_does_not_help(linear):
    pair = crossed(linear)
    assert pair.vswr(L1_BAND).max() < 1.01
    assert checks(pair)["vswr"].value == pytest.approx(checks(linear)["vswr"].value)
    assert checks(pair)["gps_and_glonass"].note == "because of: Match, Flat gain"


def test_what_does_not_apply(linear):
    aimless = replace(linear, goal=None)
    assert goal_status(aimless.summary()) == NOT_APPLICABLE and not goal_checks(aimless)

    enclosed = checks(with_pattern(linear, None))
    assert [name for name, check in enclosed.items() if check.status != NOT_APPLICABLE] == ["vswr"]

    elsewhere = replace(linear, design_mhz=(1700.0, 1401.0))
    beside, at_the_edge = checks(elsewhere, 0), checks(elsewhere, 1)
    assert {check.status for check in (*beside.values(), *at_the_edge.values())} == {NOT_APPLICABLE}
    assert beside["vswr"].value > 3 and "not a GNSS band" in beside["vswr"].note
    assert at_the_edge["vswr"].value is None and "not all simulated" in at_the_edge["vswr"].note
