"""Other people's files, against the readings that are listed beside them."""

from pathlib import Path

import pytest
from pytest import approx

from fdtdgnss.files.text import read_text
from fdtdgnss.measured.patterns import looks_like_pattern, read_pattern
from fdtdgnss.measured.patterns.directions import sphere_mean

FOLDER = Path(__file__).parents[3] / "shared" / "measured"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the real sample files are not here")

READINGS = {
    "l1_truncated_patch_hfss_cp_cut.csv": {
        "points": 181,
        "f_mhz": 1575,
        "peak_theta_deg": 90,
        "rhcp_gain_dbic": 5.77,
        "lhcp_gain_dbic": -32.22,
        "axial_ratio_db": 0.22,
        "sense": "RHCP",
    },
    "xband_cst_farfield_source.ffs": {
        "points": 2701,
        "f_mhz": 10_000,
        "peak_theta_deg": 0,
        "directivity_dbi": 15.48,
        "gain_dbi": 15.46,
        "realised_gain_dbi": 15.44,
    },
    "single_cut_hfss.ffd": {
        "points": 181,
        "f_mhz": None,
        "peak_theta_deg": 176,
        "peak_field_v": 6.449,
        "gain_dbi": None,
        "directivity_dbi": None,
    },
    "dipole_nec5_pattern.out": {"points": 15, "f_mhz": 28.47, "gain_dbi": 2.14},
    "trm29659_l1_rhcp_gain.dat": {"points": 152, "peak_theta_deg": 8.81, "peak_db": 1.78},
}


@pytest.mark.parametrize("name", READINGS)
def test_reading(name):
    summary = read_pattern(FOLDER / name).summary()
    assert {key: summary[key] for key in READINGS[name]} == approx(READINGS[name], abs=0.005)


def test_away_from_the_peak():
    def level(name, theta, phi):
        pattern = read_pattern(FOLDER / name)
        return pattern.levels["total"][(pattern.theta == theta) & (pattern.phi == phi)].item()

    assert level("dipole_nec5_pattern.out", 60, 90) == approx(-5.38)
    assert level("trm29659_l1_rhcp_gain.dat", 88.91, 0) == approx(-11.74, abs=0.005)
    summary = read_pattern(FOLDER / "l1_truncated_patch_hfss_cp_cut.csv").summary()
    left = summary["polarisations"]["lhcp"]
    assert (left["max_db"], left["max_theta_deg"]) == approx((-3.99, -90), abs=0.005)


def test_nec_impedance():
    assert read_pattern(FOLDER / "dipole_nec5_pattern.out").impedance == approx(70.75 - 8.57j, 1e-4)


def test_the_integral_is_the_power_that_cst_states():
    pattern = read_pattern(FOLDER / "xband_cst_farfield_source.ffs")
    directivity = 10 ** (pattern.level("total", "directivity") / 10)
    assert sphere_mean(pattern.theta, pattern.phi, directivity) == approx(1, abs=0.005)


def test_no_other_file_looks_like_a_pattern():
    files = [path for path in FOLDER.iterdir() if path.is_file()]
    found = {path.name for path in files if looks_like_pattern(read_text(path, 10**7))}
    assert found == READINGS.keys()
