"""One antenna, written in the layouts that solvers, chambers and spreadsheets use.

It is a Huygens source with a right-hand gain of 3·cos⁴(θ/2), so its directivity is exactly 3.
"""

import numpy as np
import openpyxl
import pytest

from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns import looks_like_pattern, read_pattern, read_patterns
from fdtdgnss.measured.sheets import MOST_BYTES

PEAK = 10 * np.log10(3)
CUT = range(-170, 171, 10)
THETA, PHI = range(0, 181, 10), range(0, 360, 20)
SPHERE = [(theta, phi) for phi in PHI for theta in THETA]


def gain(theta, down=0):
    return round(float(10 * np.log10(3 * np.cos(np.radians(theta) / 2) ** 4 + 1e-9)) - down, 5)


def table(header, rows, separator=","):
    return header + "\n" * bool(header) + "".join(separator.join(map(str, r)) + "\n" for r in rows)


def cut(header, *downs, separator=","):
    return table(header, [(t, *(gain(t, down) for down in downs)) for t in CUT], separator)


def matrix(corner, separator=",", down=0):
    rows = [(t, *(gain(t, down) for _ in PHI)) for t in THETA]
    return table("", [(corner, *PHI), *rows], separator)


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        path = tmp_path / "pattern.txt"
        path.write_bytes(text.encode(encoding))
        return read_pattern(path, **options)

    return read


HFSS = "\"dB({}) [] - Freq='1.575GHz' Phi='{}deg'\""
CIRCULAR_CUTS = {
    "hfss": cut(
        f'"Theta [deg]",{HFSS.format("GainLHCP", 90)},{HFSS.format("GainRHCP", 90)}', 20, 0
    ),
    "hfss, long": table(
        '"Freq [GHz]","Phi [deg]","Theta [deg]","dB(GainRHCP) []","dB(GainLHCP) []"',
        [(1.575, 90, t, gain(t), gain(t, 20)) for t in CUT],
    ),
    "hfss, linear": table(
        '"Phi [deg]","Freq [MHz]","Theta [rad]","GainRHCP []","mag(GainLHCP) []"',
        [(90, 1575, np.radians(t), 10 ** (gain(t) / 10), 10 ** (gain(t, 20) / 10)) for t in CUT],
    ),
    "titles": cut(
        "Chamber 2\nFrequency:,1575 MHz\nφ = 90°\n\nθ (°),RHCP (dBic),LHCP (dBic)", 0, 20
    ),
    "row of units": cut(
        "f = 1.575 GHz, Phi: 90\nTheta;RHCP;LHCP\ndeg;dBic;dBic", 0, 20, separator=";"
    ),
    "spaces": cut(
        "# freq 1575 MHz, phi 90\n# theta (deg) gain_rhcp (dB) gain_lhcp (dB)",
        0,
        20,
        separator="  ",
    ),
    "dBd": cut("1575 MHz; YZ plane\nAngle,RCP [dBd],LCP [dBd]", 2.15, 22.15),
    "column of polarisations": table(
        "Frequency,Pol,Theta,Phi,Gain (dBi)",
        [(1575e6, p, t, 90, gain(t, d)) for t in CUT for p, d in (("RHCP", 0), ("LHCP", 20))],
    ),
    "a table for each": "Phi=90 Freq=1575MHz\n"
    + cut("RHCP\nTheta,Gain (dBi)", 0)
    + cut("LHCP\nTheta,Gain (dBi)", 20),
    "elevation": table(
        "Freq (MHz),Azimuth,Elevation,RHCP dBic,LHCP dBic",
        [(1575, 90, 90 - t, gain(t), gain(t, 20)) for t in THETA],
    ),
}


@pytest.mark.parametrize("layout", CIRCULAR_CUTS)
def test_a_circular_cut(read, layout):
    text = CIRCULAR_CUTS[layout]
    assert looks_like_pattern(text)
    pattern = read(text)
    summary = pattern.summary()
    assert (summary["f_mhz"], summary["peak_theta_deg"], summary["peak_phi_deg"]) == (1575, 0, 90)
    assert pattern.level("rhcp", "gain") == pytest.approx(list(map(gain, pattern.theta)), abs=1e-4)
    assert summary["gain_dbi"] == pytest.approx(10 * np.log10(3.03), abs=1e-4)
    assert summary["axial_ratio_db"] == pytest.approx(20 * np.log10(1.1 / 0.9))
    assert (summary["sense"], summary["directivity_dbi"]) == ("RHCP", None)


CHAMBER_BLOCK = "Polarization\n{},Frequency  (MHz)\n" + table(
    "",
    [
        ("", 1575, "Theta Angle  (degree)", *THETA),
        ("", "", "Phi Angle  (degree)", *["Gain (dBi)"] * len(THETA)),
        *[("", "", p, *(gain(t, 10 * np.log10(2)) for t in THETA)) for p in PHI],
    ],
)
SPHERES = {
    "long": table("Phi[deg],Theta[deg],dB(GainTotal)", [(p, t, gain(t)) for t, p in SPHERE]),
    "negative theta": table(
        "Theta,Phi,Gain dBi", [(t, p, gain(t)) for t in range(-180, 181, 10) for p in PHI[:9]]
    ),
    "no headings": table("", [(p, t, gain(t)) for t, p in SPHERE], "\t"),
    "corner": "Gain (dBi) against theta\n" + matrix("Theta\\Phi"),
    "corner, spaces": matrix("theta/phi", " "),
    "corner, one name": matrix("Theta (deg)", ";"),
    "corner, unit": matrix("dBi"),
    "corner, empty": matrix(""),
    "corner, missing": matrix("", " "),
    "transposed": table("", [("Phi / Theta", *THETA), *[(p, *map(gain, THETA)) for p in PHI]]),
    "a matrix for each part": CHAMBER_BLOCK.format("Theta") + CHAMBER_BLOCK.format("Phi"),
    "radians along the top": table(
        "",
        [
            ("Frequency", "Phi", "E Total. dB=0", *np.radians(THETA[1:])),
            *[(1575e6, np.radians(p), *map(gain, THETA)) for p in PHI],
        ],
    ),
    "a column for each plane": table(
        "Theta," + ",".join(f"Phi={p}" for p in PHI), [(t, *[gain(t)] * len(PHI)) for t in THETA]
    ),
}


@pytest.mark.parametrize("layout", SPHERES)
def test_a_sphere_gives_the_directivity(read, layout):
    assert looks_like_pattern(SPHERES[layout])
    pattern = read(SPHERES[layout])
    assert pattern.levels["total"] == pytest.approx(list(map(gain, pattern.theta)), abs=1e-3)
    assert pattern.summary()["directivity_dbi"] == pytest.approx(PEAK, abs=0.002)


def test_part_of_a_sphere_gives_none(read):
    for part in ([(t, p) for t, p in SPHERE if t <= 90], [(t, p) for t, p in SPHERE if p <= 180]):
        text = table("Theta,Phi,Gain dBi", [(t, p, gain(t)) for t, p in part])
        assert read(text).summary()["directivity_dbi"] is None


@pytest.mark.parametrize(("phase", "sense"), [(270, "RHCP"), (90, "LHCP")])
def test_cst_export_with_phases(read, phase, sense):
    header = (
        "Theta [deg.]  Phi   [deg.]  Abs(Grlz)[dB    ]   Abs(Theta)[dB    ]  Phase(Theta)[deg.]  "
        "Abs(Phi  )[dB    ]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]  \n" + "-" * 150
    )
    half = 10 * np.log10(2)
    rows = [
        (t, p, gain(t, 1), gain(t, 1 + half), 0, gain(t, 1 + half), phase, 0) for t, p in SPHERE
    ]
    summary = read(table(header, rows, "    ")).summary()
    assert (summary["sense"], summary["axial_ratio_db"], summary["gain_dbi"]) == (sense, 0, None)
    assert summary["realised_gain_dbi"] == pytest.approx(PEAK - 1, abs=1e-4)
    assert summary["directivity_dbi"] == pytest.approx(PEAK, abs=0.002)


def test_complex_fields_beside_gains(read):
    header = '#Frequency: 1.5E+09\n#"Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" "Im(Ephi)" '
    rows = [(t, 0, 2, 0, 0, -1, gain(t)) for t in CUT]
    summary = read(table(header + '"Gain(Total)"', rows, " ")).summary()
    assert (summary["f_mhz"], summary["sense"]) == (1500, "RHCP")
    assert summary["axial_ratio_db"] == pytest.approx(20 * np.log10(2))
    assert summary["rhcp_gain_dbic"] == pytest.approx(PEAK + 10 * np.log10(0.9), abs=1e-4)


def test_gain_and_realised_gain_side_by_side(read):
    summary = read(cut("Theta,dB(RealizedGainTotal),dB(GainTotal)", 2, 0)).summary()
    assert summary["gain_dbi"] - summary["realised_gain_dbi"] == pytest.approx(2)


@pytest.mark.parametrize("heading", ["Power (dBm)", "S21 (dB)", "RHCP (dB)", "Normalized gain dB"])
def test_what_is_not_called_a_gain_is_relative(read, heading):
    pattern = read(cut(f"Angle,{heading}", 40))
    assert not pattern.absolute and pattern.summary()["gain_dbi"] is None
    assert pattern.summary()["peak_db"] == gain(0, 40)


def test_a_gain_that_peaks_at_zero_is_normalised(read):
    assert not read(cut("Theta,Gain (dB)", gain(0))).absolute
    assert read(cut("Theta,Gain (dB)", 0)).absolute


def test_no_headings_and_an_offset(read):
    text = "NaN     -25.0\n" + table("", [(t, gain(t, 25)) for t in range(0, 360, 5)], "\t")
    assert looks_like_pattern(text)
    pattern = read(text)
    assert pattern.summary()["peak_db"] == pytest.approx(gain(0))
    assert (len(pattern.theta), pattern.absolute) == (72, False)
    assert all(any(word in note for note in pattern.notes) for word in ("-25", "θ", "--phi", "dB"))
    (plane,) = pattern.cuts()
    assert plane.angle.tolist() == list(range(-175, 181, 5))

    named = read(text, columns="theta,rhcp dBic", phi=45, frequency=1227.6).summary()
    assert named["rhcp_gain_dbic"] == pytest.approx(gain(0))
    assert (named["phi_deg"], named["f_mhz"], len(named["notes"])) == ([45, 45], 1227.6, 1)


def test_half_planes_join_into_one_cut(read):
    rows = [(t, p, gain(t, p / 100)) for p in (90, 270) for t in THETA]
    pattern = read(table("Theta,Phi,Gain dBi", rows))
    (plane,) = pattern.cuts()
    levels = dict(zip(plane.angle, pattern.levels["total"][plane.index], strict=True))
    assert (plane.phi, levels[30], levels[-30]) == (90, gain(30, 0.9), gain(30, 2.7))


def test_several_frequencies(read, tmp_path):
    for text in (cut("Theta,L1 (dBi),L5 (dBi)", 0, 3), cut("Theta,1575.42,1176.45", 0, 3)):
        lowest = read(text)
        assert (lowest.f_mhz, lowest.summary()["peak_db"]) == (1176.45, gain(0, 3))
        assert any("--frequency" in note for note in lowest.notes)
        assert read(text, frequency=1575).summary()["peak_db"] == gain(0)
        assert [one.f_mhz for one in read_patterns(tmp_path / "pattern.txt")] == [1176.45, 1575.42]
    with pytest.raises(InputError, match=r"nearest is at 1176\.45"):
        read(text, frequency=1227.6)


SAVED = {
    "utf-16": lambda text: (text.replace("\n", "\r\n"), "utf-16"),
    "windows": lambda text: (text.replace("deg", "°"), "cp1252"),
    "european": lambda text: (text.replace(",", ";").replace(".", ","), "utf-8-sig"),
    "capitals": lambda text: (text.upper(), "ascii"),
    "blank rows": lambda text: (text.replace("\n", "\n,,\n\n"), "ascii"),
    "indented": lambda text: ("Patch no 3,,\n," + text.replace("\n", ",\n,"), "ascii"),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize(
    "text",
    [cut("Theta (deg),dB(GainRHCP),dB(GainLHCP)", 0, 20), matrix("Theta\\Phi")],
    ids=["cut", "matrix"],
)
def test_how_it_was_saved_makes_no_difference(read, way, text):
    assert read(*SAVED[way](text)).summary() == read(text).summary()


def test_a_workbook_with_a_sheet_for_each_polarisation(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes", "none"])
    for name, down in (("LHCP", 20), ("RHCP", 0)):
        sheet = book.create_sheet(name)
        for row in [("Theta", "Gain (dBic)"), *((t, gain(t, down)) for t in CUT)]:
            sheet.append(row)
    book.save(tmp_path / "chamber.xlsx")
    summary = read_pattern(tmp_path / "chamber.xlsx").summary()
    assert (summary["rhcp_gain_dbic"], summary["lhcp_gain_dbic"]) == (gain(0), gain(0, 20))


def test_a_hidden_sweep_is_refused(read):
    rows = [(h, t, gain(t, h)) for h in (1, 2) for t in CUT]
    with pytest.raises(InputError, match="more than one pattern"):
        read(table('"height [mm]","Theta [deg]","dB(GainTotal) []"', rows))


@pytest.mark.parametrize(
    "text",
    [
        table("Freq (MHz),Mag (dB),Angle (deg)", [(f, -3, f / 2) for f in range(0, 361, 10)]),
        table("# MHz S DB R 50", [(f, -3, f / 2) for f in range(0, 181, 10)], " "),
        table("Freq [GHz],Theta [deg],dB(AxialRatioValue)", [(f, 0, 2) for f in (1, 2, 3, 4)]),
        table("", [(f, -3) for f in range(200, 301)]),
        table("", [(f / 100, -3) for f in range(401)]),
        table("Frequency,1,2,3", [(f, -3, -4, -5) for f in range(1500, 1600)]),
        "",
        "Theta and phi are angles.\n",
    ],
    ids=range(8),
)
def test_sweeps_do_not_look_like_patterns(text):
    assert looks_like_pattern(text) is False


def test_an_oversized_file_is_refused(tmp_path):
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    with pytest.raises(InputError, match="the limit"):
        read_pattern(tmp_path / "large.csv")
