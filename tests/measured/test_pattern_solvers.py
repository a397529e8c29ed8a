"""The files of CST, HFSS and NEC, and what is shown of a pattern."""

import re
import shutil
import subprocess

import numpy as np
import pytest

from fdtdgnss.cli import layout
from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns import looks_like_pattern, read_pattern, read_patterns
from fdtdgnss.plots.pattern import save_pattern
from fdtdgnss.report.views.pattern import blocks

THETA, PHI = range(0, 181, 10), range(0, 361, 30)
needs_nec = pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")


def dipole(theta, phi, watts=0.25):
    """A short one along y. Broadside, its peak field is sqrt(90·P) volts."""
    theta, phi, volts = np.radians(theta), np.radians(phi), np.sqrt(90 * watts)
    return f"{volts * np.cos(theta) * np.sin(phi):.8e} 0.0 {volts * np.cos(phi):.8e} 0.0\n"


def ffs(powers="0.25\n0.4\n0.5", frequencies=(1.5e9,)):
    head = (
        f"// CST Farfield Source File\n\n// Version:\n3.0\n\n// #Frequencies\n{len(frequencies)}\n"
    )
    head += "\n// Radiated/Accepted/Stimulated Power , Frequency\n"
    head += "".join(f"{powers}\n{f}\n\n" for f in frequencies)
    block = f"// >> Total #phi samples, total #theta samples\n{len(PHI)} {len(THETA)}\n\n"
    block += "// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):\n"
    block += "".join(f"{p} {t} {dipole(t, p)}" for p in PHI for t in THETA)
    return head + block * len(frequencies)


def ffd(*frequencies):
    rows = "".join(dipole(t, p) for t in THETA for p in PHI)
    blocks = "".join(f"Frequency {f}\n{rows}" for f in frequencies)
    body = f"Frequencies {len(frequencies)}\n{blocks}" if frequencies else rows
    return f"0 180 {len(THETA)}\n0 360 {len(PHI)}\n{body}"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        assert looks_like_pattern(text)
        (tmp_path / "field").write_text(text)
        return tmp_path / "field"

    return save


def decibels(ratio):
    return pytest.approx(10 * np.log10(ratio), abs=0.005)


def test_ffs_refers_the_field_to_each_of_its_powers(saved):
    summary = read_pattern(saved(ffs())).summary()
    assert summary["directivity_dbi"] == decibels(1.5)
    assert summary["gain_dbi"] == decibels(1.5 * 0.25 / 0.4)
    assert summary["realised_gain_dbi"] == decibels(1.5 * 0.25 / 0.5)
    assert (summary["f_mhz"], summary["sense"], summary["notes"]) == (1500, "linear", [])


def test_ffs_with_unknown_powers_is_integrated(saved):
    lower, _ = read_patterns(saved(ffs("-1\n-1\n-1", (1.6e9, 1.2e9))))
    assert (lower.f_mhz, lower.absolute) == (1200, False)
    assert lower.summary()["directivity_dbi"] == decibels(1.5)


def test_ffs_whose_field_and_power_disagree_says_so(saved):
    (note,) = read_pattern(saved(ffs("0.5\n0.5\n0.5"))).notes
    assert "-3.0 dB off" in note


@pytest.mark.parametrize(
    ("text", "f_mhz"),
    [
        (ffd(), None),
        (ffd(1.6e9, 1.2e9), 1200),
        (ffd(1.2e9).replace(" ", ",").lower(), 1200),
        (ffd().replace(" ", ";").replace(".", ","), None),
    ],
    ids=["plain", "blocks", "commas", "decimal commas"],
)
def test_ffd_has_phi_running_fastest_and_no_gain(saved, text, f_mhz):
    pattern = read_pattern(saved(text))
    along_y = (pattern.theta == 90) & (pattern.phi % 180 == 90)
    assert along_y.sum() == 2 and pattern.levels["total"][along_y].max() < -100
    summary = pattern.summary()
    assert (summary["f_mhz"], summary["gain_dbi"]) == (f_mhz, None)
    assert summary["directivity_dbi"] == decibels(1.5)
    assert summary["peak_field_v"] == pytest.approx(np.sqrt(22.5))


@pytest.mark.parametrize("text", [ffs(), ffd(), ffd(1e9, 2e9)], ids=["ffs", "ffd", "ffd blocks"])
def test_a_damaged_file_is_refused(saved, text):
    with pytest.raises(InputError, match="cut short"):
        read_pattern(saved(text[: text.index("\n", len(text) // 3)]))
    with pytest.raises(InputError, match=r"'zero'.* not a number"):
        read_pattern(saved(text[:-4] + "zero"))


def nec(folder, *cards):
    """Two crossed dipoles of lossy wire, fed in quadrature for a right-hand wave upwards."""
    wires = ["GW 1 11 -.045 0 .001 .045 0 .001 .0002", "GW 2 11 0 -.045 -.001 0 .045 -.001 .0002"]
    feeds = ["GE 0", "LD 5 0 0 0 1e5", "EX 0 1 6 0 1 0", "EX 0 2 6 0 0 -1"]
    (folder / "in").write_text("\n".join(["CM crossed", "CE", *wires, *feeds, *cards, "EN\n"]))
    subprocess.run(["nec2c", "-i", "in", "-o", "out"], cwd=folder, check=True)
    assert looks_like_pattern((folder / "out").read_text())
    return folder / "out"


@needs_nec
def test_nec_agrees_with_the_columns_that_are_not_read(tmp_path):
    path = nec(tmp_path, "FR 0 1 0 0 1575 0", "RP 0 7 5 1000 0 0 30 40")
    rows = re.findall(r"^(?: +-?\d+\.\d+){7} +[A-Z]+ ", path.read_text(), re.MULTILINE)
    *numbers, senses = zip(*map(str.split, rows), strict=True)
    _, _, vertical, horizontal, _, minor_over_major, _ = np.array(numbers, float)
    pattern = read_pattern(path)
    assert len(pattern.theta) == 35 and pattern.impedance is None
    assert pattern.levels["phi"] == pytest.approx(horizontal, abs=0.011)
    assert pattern.levels["theta"].clip(-90) == pytest.approx(vertical.clip(-90), abs=0.011)
    assert 10 ** (-pattern.axial_ratio_db / 20) == pytest.approx(minor_over_major, abs=5e-4)
    right = pattern.levels["rhcp"] > pattern.levels["lhcp"] + 0.01
    assert right.tolist() == [sense == "RIGHT" for sense in senses]


@needs_nec
def test_nec_gives_the_same_antenna_however_it_was_asked(tmp_path):
    two_cuts = "RP 0 4 1 1000 0 0 30 0", "RP 0 4 1 1000 0 90 30 0"
    plain = read_pattern(nec(tmp_path, "FR 0 1 0 0 1575 0", *two_cuts)).summary()
    directive_at_100_m = "RP 0 4 2 0010 0 0 30 90 100"
    other = read_pattern(nec(tmp_path, "FR 0 2 0 0 1555 20", directive_at_100_m), frequency=1575)
    assert plain["directivity_dbi"] == pytest.approx(2.15, abs=0.05)
    assert plain["gain_dbi"] < 1.7
    for key in ("points", "gain_dbi", "directivity_dbi", "rhcp_gain_dbic", "peak_field_v"):
        assert other.summary()[key] == pytest.approx(plain[key], abs=0.011)


@needs_nec
def test_nec_with_no_pattern_names_the_card(tmp_path):
    with pytest.raises(InputError, match="RP card"):
        read_pattern(nec(tmp_path, "FR 0 1 0 0 1575 0", "XQ"))


def test_fortran_columns_that_touch(saved):
    text = """\
   NUMERICAL ELECTROMAGNETICS CODE (NEC-2D)
   FREQUENCY= 1.5000E+03 MHZ
   - - - ANTENNA INPUT PARAMETERS - - -

   TAG   SEG.    VOLTAGE (VOLTS)         CURRENT (AMPS)         IMPEDANCE (OHMS)
   NO.   NO.    REAL        IMAG.       REAL        IMAG.       REAL        IMAG.
     1     6 1.0E+00 0.0E+00 1.0E-02 5.0E-03 8.00000E+01-4.00000E+01 1.0E-02 5.0E-03 5.0E-03

   - - - RADIATION PATTERNS - - -
  THETA     PHI        MAJOR   MINOR   TOTAL
     .00      .00    -999.99 -999.99 -999.99   .00000   .00          1.00000-100   .00  .0E+00  .00
   90.00      .00       2.15 -999.99    2.15   .00000   .00  LINEAR  7.00000E-01-90.00  .0E+00  .00
"""
    summary = read_pattern(saved(text)).summary()
    assert (summary["points"], summary["z_ohm"]) == (2, [80, -40])
    assert summary["gain_dbi"] == pytest.approx(2.15)


def test_the_summary_and_the_picture(saved, tmp_path, capsys):
    pattern = read_pattern(saved(ffs()))
    layout.show(blocks(pattern.summary()))
    text = capsys.readouterr().out
    assert "247 directions" in text and re.search(r"directivity \(dBi\) +1\.76", text)
    save_pattern(pattern, tmp_path / "pattern.svg")
    picture = (tmp_path / "pattern.svg").read_text()
    assert "Gain (dBi), φ = 0°" in picture and "Gain (dBi), φ = 90°" in picture
