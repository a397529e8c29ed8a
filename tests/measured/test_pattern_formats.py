"""GRASP, MSI, SatEnv, FEKO and CST files, against the formulas that made them."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from fdtdgnss import InputError, compare, load_measurement

FOLDER = Path(__file__).parents[1] / "data" / "patterns"
CIRCULAR = {"peak_theta_deg": 0, "sense": "RHCP", "axial_ratio_db": 1.74}
READINGS = {
    "cst_normalised_cut.txt": {
        "quantity": "relative",
        "peak_db": 0.09,
        "peak_theta_deg": 0,
        "directivity_dbi": None,
        "axial_ratio_db": 16.9,
    },
    "feko_14_mhz.ffe": {"f_mhz": 14.2, "gain_dbi": 2, "sense": "RHCP"},
    "planet.msi": {"f_mhz": 1575, "gain_dbi": 5.15, "peak_theta_deg": 0, "points": 720},
    "grasp_circular.cut": {"points": 74, "gain_dbi": 5, **CIRCULAR},
    "satenv_matrix.txt": {
        "f_mhz": 1575,
        "points": 150,
        "quantity": "relative",
        "peak_db": 5,
        **CIRCULAR,
    },
}


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "pattern").write_text(text)
        return load_measurement(tmp_path / "pattern", **options)

    return read


def sample(name):
    return (FOLDER / name).read_text()


@pytest.mark.parametrize("name", READINGS)
def test_reading(name):
    summary = load_measurement(FOLDER / name).summary()
    assert {key: summary[key] for key in READINGS[name]} == approx(READINGS[name], abs=0.005)


def test_a_normalised_cut_is_compared_by_its_shape(cp_result):
    (entry,) = compare(cp_result, FOLDER / "cst_normalised_cut.txt").summary()["patterns"]
    assert (entry["quantity"], entry["gain_db"]) == ("relative", None)
    assert not any("dB lower" in cause for cause in entry["causes"])


def test_what_else_shows_that_cst_has_normalised(read):
    text = sample("cst_normalised_cut.txt")
    assert not read(text.replace("Dir.", "Grlz")).absolute
    off_the_peak = "\n".join(text.split("\n")[:12])
    assert not read(off_the_peak).absolute
    assert read(off_the_peak.replace("Dir.", "Grlz")).quantity == "realised gain"
    assert read(text.replace("[dB ", "[dBi", 3)).summary()["directivity_dbi"] == approx(0.09, 0.05)


def field(theta, phi):
    """Along Ludwig's x and y: 4 and 2 at the zenith, so right-handed with an axial ratio of 2."""
    size = (1.5 + np.cos(np.radians(theta))) / 2.5 + 0 * phi
    return 4 * size + 0j, -2j * size


def spherical(theta, phi):
    (co, cross), turn = field(theta, phi), np.radians(phi)
    return co * np.cos(turn) + cross * np.sin(turn), cross * np.cos(turn) - co * np.sin(turn)


def grasp(icomp, icut=1, third=None, scale=1.0, title="Field data in cuts"):
    text, swept = "", np.arange(0.0, 181, 20)
    for constant in (0, 30, 60):
        angles = (swept, constant) if icut == 1 else (constant, swept)
        co, cross = (scale * part for part in field(*angles))
        right, left = (co + 1j * cross) / np.sqrt(2), (co - 1j * cross) / np.sqrt(2)
        parts = {
            1: [scale * part for part in spherical(*angles)],
            3: [co, cross],
            4: [abs(co) + 0j, abs(cross) + 0j],
            9: [np.hypot(abs(co), abs(cross)) + 0j, np.sqrt(right / left)],
        }.get(icomp, [right, left])
        parts += [] if third is None else [third + 0 * co]
        text += f"{title}\n 0.0 20.0 10 {constant:.1f} {icomp} {icut} {len(parts)}\n"
        for row in np.column_stack(parts).view(float):
            text += "".join(f"{value:18.10E}" for value in row) + "\n"
    return text


@pytest.mark.parametrize("icut", [1, 2])
@pytest.mark.parametrize("icomp", [1, 2, 3, 4, 9])
def test_grasp_components_and_cuts(read, icomp, icut):
    pattern = read(grasp(icomp, icut))
    co, _ = field(pattern.theta, pattern.phi)
    assert (pattern.phi.max(), pattern.theta.max()) == ((60, 180) if icut == 1 else (180, 60))
    assert pattern.level("total", "gain") == approx(10 * np.log10(1.25 * abs(co) ** 2))
    assert pattern.axial_ratio_db == approx(20 * np.log10(2))
    assert pattern.summary()["sense"] == (None if icomp == 4 else "RHCP")
    if icomp < 4:
        along_theta, _ = spherical(pattern.theta, pattern.phi)
        assert pattern.levels["theta"] == approx(20 * np.log10(abs(along_theta)))


def test_grasp_sets_of_cuts(read):
    peak = 10 * np.log10(20)
    unnamed = grasp(2) + grasp(2, scale=10)
    assert read(unnamed).summary()["gain_dbi"] == approx(peak)
    assert "This is the first" in read(unnamed).notes[-1]
    with pytest.raises(InputError, match="cannot pick one"):
        read(unnamed, frequency=1575)
    named = grasp(2, title="at 1.2 GHz") + grasp(2, scale=10, title="at 1.6 GHz")
    assert read(named, frequency=1600).summary()["gain_dbi"] == approx(peak + 20)
    assert not read(grasp(2, scale=20**-0.5)).absolute
    for same in (
        grasp(2, title=""),
        grasp(2, third=0),
        grasp(2).replace("0.0000000000E+00", "0.1-101"),
    ):
        assert read(same).summary()["gain_dbi"] == approx(peak)


def test_msi_cuts(read):
    pattern = load_measurement(FOLDER / "planet.msi")
    assert pattern.levels["total"][pattern.theta == 180] == approx([5.15 - 20, 5.15 - 24])
    tilted = "NAME a\nGAIN 10 dBi\nHORIZONTAL 2\n0 1\n180 9\nVERTICAL 3\n0 1\n10 0\n350 4\n"
    pattern = read(tilted)
    _, vertical = pattern.cuts()
    assert (vertical.phi, vertical.angle.tolist()) == (90, [-10, 0, 10])
    assert pattern.levels["total"][vertical.index].tolist() == [6, 9, 10]


@pytest.mark.parametrize(
    ("old", "new", "reading"),
    [
        ("3.0 dBd", "3.0 dBi", {"gain_dbi": 3}),
        ("3.0 dBd", "3.0", {"gain_dbi": 5.15}),
        ("3.0 dBd", "(dBi) -1.5", {"gain_dbi": -1.5}),
        ("GAIN", "COMMENT", {"gain_dbi": None, "peak_db": 0}),
        ("1575", "1.2276 GHz", {"f_mhz": 1227.6}),
        ("1575", "1559-1610", {"f_mhz": None}),
        (".", ",", {"gain_dbi": 5.15}),
        ("\t", ",", {"gain_dbi": 5.15}),
    ],
)
def test_msi_keywords(read, old, new, reading):
    summary = read(sample("planet.msi").replace(old, new)).summary()
    assert {key: summary[key] for key in reading} == approx(reading)


THETA, PHI = np.arange(-60, 61, 30), np.array([0, 90])


def satenv(layers, frequencies=(1575,), in_a_column=False):
    """Each frequency has 20 dB more than the last."""
    top = "".join(
        f"\t{name}=" + "\t".join(f"{t:.10f}" for t in np.radians(THETA)) for name in layers
    )
    text = f"3\n\nFrequency\tPhi{top}\n" * in_a_column
    for n, f_mhz in enumerate(frequencies):
        text += f"2\nFrequency={f_mhz}(MHz)\n\nPhi{top}\n" * (not in_a_column)
        for phi in PHI:
            parts = [10**n * part for part in spherical(THETA, phi)]
            values = np.hstack([layer(*parts) for layer in layers.values()])
            row = [f_mhz * 1e6] * in_a_column + [np.radians(phi), *values]
            text += "\t".join(f"{value:.10f}" for value in row) + "\n"
    return text


def decibels(*parts):
    return 10 * np.log10(sum(abs(part) ** 2 for part in parts))


LAYERS = {
    "parts": {
        "E(Phi). Real part": lambda t, p: p.real,
        "E(Phi). Imaginary part": lambda t, p: p.imag,
        "E(Theta). Real part": lambda t, p: t.real,
        "E(Theta). Imaginary part": lambda t, p: t.imag,
        "Gain . dB": decibels,
    },
    "phases": {
        "E(Phi) . Amp dB": lambda t, p: decibels(p),
        "E(Phi) . Amp lin": lambda t, p: abs(p),
        "E(Theta) . Amp dB": lambda t, p: decibels(t),
        "E(Phi) . Phase": lambda t, p: np.angle(p),
        "E(Theta) . Phase": lambda t, p: np.angle(t),
    },
    "hands": {
        "Polar LC . Amp dB": lambda t, p: decibels((t - 1j * p) / np.sqrt(2)),
        "Polar RC . Amp lin": lambda t, p: abs(t + 1j * p) / np.sqrt(2),
        "Efficiency": lambda t, p: 0 * t.real + 0.5,
    },
}


@pytest.mark.parametrize("in_a_column", [False, True])
@pytest.mark.parametrize("layers", LAYERS)
def test_satenv_layers_and_frequencies(read, layers, in_a_column):
    pattern = read(satenv(LAYERS[layers], (1227.6, 1575), in_a_column), frequency=1575)
    assert (pattern.frequencies_mhz, len(pattern.theta)) == ((1227.6, 1575), 10)
    assert ({*pattern.theta}, {*pattern.phi}) == ({*THETA}, {*PHI})
    assert pattern.levels["total"] == approx(decibels(*field(pattern.theta, pattern.phi)) + 20)
    assert pattern.axial_ratio_db == approx(20 * np.log10(2))
    assert (pattern.summary()["sense"], pattern.absolute) == ("RHCP", layers == "parts")


def test_satenv_horizontal_and_vertical(read):
    summary = read(
        sample("satenv_matrix.txt").replace("(Phi)", "H").replace("(Theta)", "V")
    ).summary()
    assert (summary["peak_db"], summary["sense"]) == (approx(5, abs=0.005), None)


def test_feko_has_its_own_units(read):
    lines = sample("feko_14_mhz.ffe").replace("FarField1", "at 900 MHz").split("\n")
    narrow = "\n".join(lines[:14]).replace("-2.2565", "2.2565").replace("-", "")
    assert read(narrow).summary()["gain_dbi"] == approx(2)
    both = "\n".join(lines) + "\n".join(lines[3:]).replace("1.42000000E+07", "7.1E+06")
    assert read(both).frequencies_mhz == approx((7.1, 14.2))
    assert read(both.replace("Gain", "Directivity")).summary()["directivity_dbi"] == approx(2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (grasp(6), "ICOMP 6 holds the ratio"),
        (grasp(-3), "ICOMP -3 is not read"),
        (grasp(2, icut=3), "ICUT 3"),
        (grasp(2, third=0.1), "near field"),
        (grasp(2).rstrip().rpartition("\n")[0], "cut short"),
        (grasp(2).replace(" 20.0 10 ", " 20.0 9 "), "should be 36 numbers"),
        ("Field data in grid\n++++\n1\n 1 3 2 1\n 0 0\n", "GRASP grid"),
        (sample("planet.msi")[:5000], "vertical cut"),
        (sample("planet.msi").replace("dBd", "dB"), "dBi or dBd"),
        (sample("planet.msi").replace("\n3\t", "\n3\t-5"), "attenuations"),
        (sample("feko_14_mhz.ffe").replace("Gain", "RCS"), "scattering"),
        (sample("feko_14_mhz.ffe").replace("Spherical", "Cartesian"), "Cartesian"),
        (sample("feko_14_mhz.ffe").replace("Far field", "Electric near field"), "near field"),
        (sample("satenv_matrix.txt").replace("part=-3.14", "part=-3.04", 1), "different angles"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_what_is_not_read_is_named(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
