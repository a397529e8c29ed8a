"""Networks on two ideal tanks, against closed forms (Bankov 2014, §1.8)."""

import numpy as np
import pytest
from pytest import approx

F0 = 1600
FOUR = (0, 90, 180, 270)
DIVIDERS = ["ideal", "isolated", "wilkinson", "reactive"]
WILKINSON = -1j * np.array([[0, 1, 1], [1, 0, 0], [1, 0, 0]]) / np.sqrt(2)


def width(result, key, q):
    """In units of f0/Q0."""
    ((low, high),) = result.bandwidths()[key]
    return (high - low) * q / F0


@pytest.mark.parametrize("divider", DIVIDERS)
@pytest.mark.parametrize(("degrees", "ohm"), [((0, 90), 50), (FOUR, 25)])
def test_a_matched_divider_gives_a_right_hand_wave_with_all_the_power(fed, divider, degrees, ohm):
    at = fed(divider, degrees, ohm).summary()["at"][0]
    assert at["sense"] == "RHCP"
    assert at["axial_ratio_db"] == approx(0, abs=1e-6)
    assert at["mismatch_db"] == -100
    assert at["realised_rhcp_gain_dbic"] == approx(10 * np.log10(1.5 * 0.8))
    assert at["active_z_ohm"] == [approx([50, 0], abs=1e-6)] * len(degrees)


def test_arms_in_parallel_share_one_voltage(fed):
    result = fed({"divider": "parallel", "phases": [0, 180]})
    z = result.response.impedance_at(np.array([F0 + 7.0]))[0]
    signs = np.array([1, -1])
    assert result.impedance(F0 + 7) == approx(2 / (signs @ np.linalg.inv(z) @ signs))
    assert result.curves(F0 + 7)["load_loss"] == approx(0, abs=1e-12)


def test_the_mirror_image_is_left_handed(fed):
    assert fed("isolated", (0, -90)).summary()["at"][0]["sense"] == "LHCP"


@pytest.mark.parametrize(
    ("divider", "expected"),
    [("direct", 2 / np.sqrt(3)), ("isolated", 2 / np.sqrt(3)), ("reactive", 2)],
)
def test_only_a_reactive_divider_widens_the_match(fed, divider, expected):
    assert width(fed(divider, q=5000), "vswr_3_mhz", 5000) == approx(expected, rel=1e-3)


def test_the_polarisation_band_of_a_reactive_divider(fed):
    assert width(fed("reactive", q=5000), "axial_ratio_3db_mhz", 5000) == approx(0.35, abs=0.003)
    assert fed("isolated").axial_ratio().max() < 1e-6


@pytest.mark.parametrize(("ohm", "line_ohm"), [(35, 50), (100, 50), (100, 100)])
def test_each_probe_of_a_reactive_divider_must_match_its_line(fed, ohm, line_ohm):
    result = fed({"divider": "reactive", "line_ohm": line_ohm}, ohm=ohm)
    assert result.axial_ratio(F0) == approx(abs(20 * np.log10(ohm / line_ohm)), abs=1e-6)
    assert (result.s11_db(F0) == -100) == (ohm == line_ohm)


def test_a_hybrid_sends_the_reflection_to_its_load_and_ideal_phasing_shows_it(fed):
    hybrid = fed({"divider": "isolated", "loss_db": 0.5}, ohm=150).summary()["at"][0]
    t, reflected = 10**-0.05, 0.25
    assert hybrid["s11_db"] == -100
    assert hybrid["load_loss"] == approx(t * reflected * t)
    assert hybrid["network_loss"] == approx((1 - t) * (1 + t * reflected))
    assert hybrid["mismatch_db"] == approx(10 * np.log10(t * reflected * t))
    radiated = t * (1 - reflected) * 0.8
    assert hybrid["efficiency"] == approx(radiated / (1 - t * reflected * t))
    assert hybrid["realised_rhcp_gain_dbic"] == approx(10 * np.log10(1.5 * radiated))

    ideal = fed("ideal", FOUR, ohm=75)
    assert ideal.impedance(F0) == approx(150)
    assert ideal.mismatch_db() == approx(ideal.s11_db())


def test_imbalance_sets_the_axial_ratio(fed):
    assert fed({"divider": "isolated", "amplitudes_db": [0, -1]}).axial_ratio(F0) == approx(1)
    assert fed({"divider": "wilkinson", "amplitudes_db": [0, -1]}).axial_ratio(F0) == approx(1)
    skewed = fed({"divider": "isolated", "phases": [0, -80]})
    assert skewed.axial_ratio(F0) == approx(-20 * np.log10(np.tan(np.radians(40))))


def test_an_l_section_matches(fed):
    """250 Ω to 50 Ω: a Q of 2, so 100 Ω in series and 125 Ω across the antenna."""
    omega = 2e6 * np.pi * F0
    chain = [{"series_nh": 1e9 * 100 / omega}, {"shunt_pf": 1e12 / 125 / omega}]
    assert fed({"chain": chain}, (0,), ohm=250).impedance(F0) == approx(50)


@pytest.mark.parametrize(
    ("load", "z"),
    [
        ("short", 0),
        ("open", 1e12),
        ({"ohm": 20, "nh": 3}, 20 + 30.1593j),
        ({"pf": 2, "q": 10}, 49.7359 * (0.1 - 1j)),
    ],
)
def test_a_load_on_a_coupled_port(fed, load, z):
    result = fed({"loads": load}, (0, 60))
    assert result.impedance(F0) == approx(50 - 25**2 / (50 + z), rel=1e-5)
    assert (result.curves(F0)["load_loss"] > 0) == ("ohm" in load)
    assert result.summary()["at"][0]["active_z_ohm"][1] is None


def test_by_default_the_other_ports_are_loads(fed):
    result = fed("direct", (0, 60))
    s = result.network().s
    assert result.s11() == approx(s[:, 0, 0])
    assert 10 ** (result.mismatch_db() / 10) == approx((np.abs(s[:, :, 0]) ** 2).sum(axis=1))


def test_each_input_serves_its_own_frequency(fed):
    network = {"inputs": [{"ports": 2, "chain": {"series_ohm": 0}}, {"ports": 1}]}
    result = fed(network, (0, 60), frequencies=[1590, 1610])
    low, high = result.summary()["at"]
    assert (low["input"], high["input"]) == (1, 2)
    s21 = np.abs(result.network().s[:, 1, 0])
    assert result.curves()["isolation_db"] == approx(-20 * np.log10(s21))
    assert result.curves()["coupling_loss"] == approx(s21**2)
    assert result.mismatch_db() == approx(result.s11_db())
    # Mostly the driven probe radiates, and only the one at 60° has a field along y.
    e_y = np.abs(result.far_field([1590, 1610])[:, 1])
    assert e_y[0] > 3 * e_y[1]


def test_the_resistor_inside_a_divider_s_file_counts_as_a_load(fed, touchstone):
    through = 10**-0.02
    network = {"file": touchstone(through * WILKINSON), "arms": {"line_deg": 90, "ports": 2}}
    result = fed(network, ohm=150)
    assert result.s11_db(F0) == -100
    assert result.curves(F0)["load_loss"] == approx(through**2 * 0.25, rel=1e-6)
    assert result.curves(F0)["network_loss"] == approx(1 - through**2, rel=1e-5)
    weights = result.feed.port_weights(2)[0]
    assert weights / weights[0] == approx([1, -1j])


def test_a_hybrid_s_file_with_its_isolated_port(fed, touchstone):
    branch_line = -np.array([[0, 1j, 1, 0], [1j, 0, 0, 1], [1, 0, 0, 1j], [0, 1, 1j, 0]]) / 2**0.5
    network = {"file": touchstone(branch_line), "file_ports": [1, 2, 3]}
    from_file, built_in = (fed(one, ohm=80).curves() for one in (network, "isolated"))
    for name in ("mismatch_db", "realised_rhcp_gain_dbic", "axial_ratio_db"):
        assert from_file[name] == approx(built_in[name], abs=1e-5)


def test_the_weights_of_each_input(model_with):
    inputs = [{"divider": "reactive", "ports": [4, 1]}, {"ports": 2}]
    network = model_with({"inputs": inputs}, 4, frequencies=[1500, 1700]).network
    assert network.port_weights(4) == approx(np.array([[-1j, 0, 0, 1], [0, 2**0.5, 0, 0]]) / 2**0.5)
