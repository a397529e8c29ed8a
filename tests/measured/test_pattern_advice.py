"""No column is taken for what it might be, and the options that a refusal advises work."""

import re

import numpy as np
import pytest
from pytest import approx

from fdtdgnss import InputError, load_measurement

THETA = np.arange(0, 171, 10)
GAIN = 10 * np.log10(3 * np.cos(np.radians(THETA) / 2) ** 4)
FIELD, ONES = 10 ** (GAIN / 20), np.ones(len(THETA))
PEAK = {"peak_db": GAIN[0], "peak_theta_deg": 0}
HANDS = {"axial_ratio_db": 20 * np.log10(1.1 / 0.9), "sense": "RHCP"}


def table(header, *columns):
    rows = [",".join(map(str, row)) for row in zip(*columns, strict=True)]
    return "\n".join([header] * bool(header) + rows) + "\n"


def twice(first, second):
    return np.append(first * ONES, second * ONES)


def matrix(corner, values):
    return table(f"{corner},0,45,90,135", THETA, *[values] * 4)


# The text, and its right reading. Of the options that are advised, one is right for the file.
REFUSED = {
    "no unit": (table("Angle,Level", THETA, FIELD), PEAK),
    "no units of two hands": (table("Theta,RHCP,LHCP", THETA, FIELD, FIELD / 10), HANDS),
    "no unit and no headings": (table("", THETA, FIELD**2), PEAK),
    "a gain beside volts": (
        table("Theta,Gain,E (V/m)", THETA, FIELD**2, FIELD),
        {"gain_dbi": GAIN[0]},
    ),
    "volts below zero": (table("Theta,E [mV]", THETA, GAIN), PEAK),
    "two antennas": (table("Theta,Measured (dB),Simulated (dB)", THETA, GAIN, GAIN - 1), PEAK),
    "two antennas in two planes": (
        table(
            "Theta,A dB phi=0,B dB phi=0,A dB phi=90,B dB phi=90",
            *(THETA, GAIN, GAIN + 1, GAIN, GAIN + 1),
        ),
        PEAK | {"points": 36},
    ),
    "no headings": (table("", THETA, GAIN, GAIN - 20, ONES), PEAK),
    "an unknown name": (table("Theta,Index,Sample 7", THETA, THETA, GAIN), PEAK),
    "a part along x": (table('"Theta [deg]","dB(GainL3X) []"', THETA, GAIN), PEAK),
    "elevation": (table("Elevation,dBi", THETA, GAIN), PEAK),
    "elevation, then no unit": (table("Elevation,Level", THETA, FIELD), PEAK),
    "an angle twice": (
        table("Theta,Phi,Theta,Phi", THETA, 0 * ONES, GAIN - 3.0103, GAIN - 3.0103),
        PEAK,
    ),
    "axial ratio": (
        table("Theta,Gain (dBi),Axial ratio", THETA, GAIN, 2 * ONES),
        {"gain_dbi": GAIN[0], "axial_ratio_db": 20 * np.log10(2)},
    ),
    "frequencies": (
        table("Freq,Theta,dBi", twice(14.2, 21.1), twice(THETA, THETA), twice(GAIN, GAIN - 1)),
        PEAK | {"f_mhz": 14.2},
    ),
    "axes of a matrix": (matrix("", GAIN), PEAK | {"phi_deg": [0, 135]}),
    "axes, then no unit": (matrix("", FIELD), PEAK | {"phi_deg": [0, 135]}),
    "a matrix of something else": ("RCS (dBsm)\n" + matrix("Theta\\Phi", GAIN), PEAK),
    "no unit in a matrix": (matrix("Theta\\Phi", FIELD), PEAK),
}


def readings(path, columns=None, refusals=0):
    """All that following the advice leads to. Each refusal must advise, and lead on."""
    try:
        return [load_measurement(path, columns=columns).summary()]
    except InputError as error:
        advised = re.findall(r'--columns "([^"]*)"', str(error))
        assert advised and refusals < 2, error
    return [found for names in advised for found in readings(path, names, refusals + 1)]


@pytest.mark.parametrize("case", REFUSED)
def test_the_advice_leads_to_the_right_reading(tmp_path, case):
    (text, right), path = REFUSED[case], tmp_path / "cut.csv"
    path.write_text(text)
    with pytest.raises(InputError):
        load_measurement(path)
    found = [{key: summary[key] for key in right} for summary in readings(path)]
    assert {key: approx(value, abs=1e-3) for key, value in right.items()} in found


@pytest.fixture
def read(tmp_path):
    def read(*columns, **options):
        (tmp_path / "cut.csv").write_text(table(*columns))
        return load_measurement(tmp_path / "cut.csv", **options)

    return read


def test_the_advised_frequency_is_in_the_file(read):
    with pytest.raises(InputError) as refusal:
        read("Theta,1575.42 MHz (dBi)", THETA, GAIN, frequency=1600)
    advised = float(re.findall(r"give --frequency ([\d.]+\d)", str(refusal.value))[0])
    assert read("Theta,1575.42 MHz (dBi)", THETA, GAIN, frequency=advised).f_mhz == 1575.42


@pytest.mark.parametrize(
    "heading",
    ["dB(PolarizationRatioCircularRHCP)", "dB(RCSTotal)", "Residual (mm)", "Isolation (dB)"],
)
def test_what_is_no_level_is_refused_or_left_out(read, heading):
    with pytest.raises(InputError, match="no column is named as a level"):
        read(f"Theta,{heading}", THETA, GAIN)
    pattern = read(f"Theta,{heading},Gain (dBi)", THETA, GAIN + 9, GAIN)
    assert pattern.summary()["gain_dbi"] == approx(GAIN[0])
    assert any(heading in note for note in pattern.notes)


@pytest.mark.parametrize("heading", ["Co-polar (dB)", "Rear (dB)", "Polar RC . Amp dB"])
def test_a_word_that_ends_in_ar_is_no_axial_ratio(read, heading):
    summary = read(f"Theta,{heading}", THETA, GAIN).summary()
    assert (summary["peak_db"], summary["axial_ratio_db"]) == (approx(GAIN[0]), None)


@pytest.mark.parametrize(
    ("stated", "f_mhz"),
    [("1.575", 1575), ("1575", 1575), ("1.575e9", 1575), ("14.2", None), ("14200000", None)],
)
def test_a_frequency_with_no_unit_is_read_only_if_one_unit_fits(read, stated, f_mhz):
    assert read(f"Frequency: {stated}\nTheta,dBi", THETA, GAIN).f_mhz == approx(f_mhz)


def test_a_linear_gain_that_peaks_at_one_is_normalised(read):
    assert not read("Theta,Gain (linear)", THETA, (FIELD / FIELD[0]) ** 2).absolute
