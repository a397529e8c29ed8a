"""ANTEX files: ours by other readers, other people's by ours, and two side by side."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from fdtdgnss import InputError, compare, export, load_measurement
from fdtdgnss.cli.app import dispatch
from fdtdgnss.measured.antex import reader

LEICA = Path(__file__).parents[3] / "shared" / "measured" / "leica_ar25_chamber_a.atx"
K = 2 * np.pi * 1575.42 / 299_792.458
ZENITH, AZIMUTH = np.radians(np.arange(0, 91, 5)), np.radians(np.arange(0, 361, 5))
# A lag of up to 3 mm, which no mirror leaves as it is.
LAG = 3 * np.outer(np.sin(ZENITH) ** 2, np.sin(2 * AZIMUTH + 0.6))


@pytest.fixture(scope="module")
def result(source):
    def lag(t, p, f):
        return np.exp(-3j * K * np.sin(t) ** 2 * np.sin(2 * (np.pi / 2 - p) + 0.6))

    return source((13, -7, 21), factor=lag)


@pytest.fixture(scope="module")
def ours(result, tmp_path_factory):
    path = tmp_path_factory.mktemp("antex") / "ours.atx"
    assert export(result, path, frequencies=["L1", "G1"]) == []
    return path


def antenna(name="TEST            NONE", offset=(1, 2, 60), pcv=0 * LAG, step=5.0):
    def row(head, values):
        return f"{head:>8}" + "".join(f"{value:8.2f}" for value in values) + "\n"

    def labelled(*pairs):
        return "".join(f"{content:60}{label}\n" for content, label in pairs)

    rows = [row(f"{5.0 * n}", column) for n, column in enumerate(pcv.T) if step]
    return (
        labelled(
            ("", "START OF ANTENNA"),
            (name, "TYPE / SERIAL NO"),
            (f"{step:8.1f}", "DAZI"),
            (f"     0.0{5 * len(pcv) - 5:6.1f}   5.0", "ZEN1 / ZEN2 / DZEN"),
            ("     1", "# OF FREQUENCIES"),
            ("   G01", "START OF FREQUENCY"),
            ("".join(f"{mm:10.2f}" for mm in offset), "NORTH / EAST / UP"),
        )
        + "".join([row("NOAZI", pcv[:, :-1].mean(axis=1)), *rows])
        + labelled(("   G01", "END OF FREQUENCY"), ("", "END OF ANTENNA"))
    )


HEADER = (
    f"{'     1.4            G':60}ANTEX VERSION / SYST\n"
    f"{'A':60}PCV TYPE / REFANT\n"
    f"{'':60}END OF HEADER\n"
)


@pytest.fixture
def saved(tmp_path):
    def save(*antennas, name="file.atx", header=HEADER, encoding="utf-8"):
        (tmp_path / name).write_bytes((header + "".join(antennas)).encode(encoding))
        return tmp_path / name

    return save


def test_our_file_in_the_columns_of_the_specification(ours):
    lines = ours.read_text("ascii").splitlines()
    labelled = [(line[60:].rstrip(), line[:60].rstrip()) for line in lines if len(line) == 80]
    assert [pair for pair in labelled if pair[0][:4] not in ("COMM", "METH")][:11] == [
        ("ANTEX VERSION / SYST", "     1.4            M"),
        ("PCV TYPE / REFANT", "A"),
        ("END OF HEADER", ""),
        ("START OF ANTENNA", ""),
        ("TYPE / SERIAL NO", "SOURCE          NONE"),
        ("DAZI", "     5.0"),
        ("ZEN1 / ZEN2 / DZEN", "     0.0  90.0   5.0"),
        ("# OF FREQUENCIES", "     7"),
        ("START OF FREQUENCY", "   G01"),
        ("NORTH / EAST / UP", "     -7.00     13.00     21.00"),
        ("END OF FREQUENCY", "   G01"),
    ]
    first = lines.index("   NOAZI" + "    0.00" * 19) + 1
    table = np.genfromtxt(lines[first : first + 73], delimiter=8)
    assert table[:, 0] == approx(np.degrees(AZIMUTH))
    assert table[:, 1:] == approx(LAG.T, abs=0.006)


def test_our_file_of_version_2_in_the_layout_of_the_igs(result, ours, tmp_path):
    export(result, path := tmp_path / "ours.atx2", frequencies=["L1", "G1"])
    lines = path.read_text("ascii").splitlines()
    labelled = [(line[60:].rstrip(), line[:60].rstrip()) for line in lines if len(line) == 80]
    assert [pair for pair in labelled if pair[0][:4] not in ("COMM", "METH", "RELE")] == [
        ("ANTEX VERSION", "     2.0"),
        ("START OF HEADER", ""),
        ("ANTENNA TYPES", "RECEIVER"),
        ("END OF HEADER", ""),
        ("START OF ANTENNA", ""),
        ("TYPE / SN", "SOURCE          NONE"),
        ("START OF CALIB", ""),
        ("TYPE / # OF FREQS", "PHASE          2"),
        ("DAZI", "     5.0"),
        ("ZEN1 / ZEN2 / DZEN", "     0.0  90.0   5.0"),
        ("START OF PHASE", "   G01   E01   C01   J01   I01   S01"),
        ("X / Y / Z", "     13.00     -7.00     21.00"),  # the source's own x, y and z
        ("END OF PHASE", ""),
        ("START OF PHASE", "   R01"),
        ("X / Y / Z", "     13.00     -7.00     21.00"),
        ("END OF PHASE", ""),
        ("END OF CALIB", ""),
        ("END OF ANTENNA", ""),
    ]
    table = np.genfromtxt([line for line in lines if len(line) > 80][:73], delimiter=8)
    assert table[:, 1:] == approx(LAG.T, abs=0.006)
    assert [band["total_range_mm"] for band in compare(ours, path).summary()["bands"]] == [0] * 7


@pytest.mark.parametrize("suffix", ["atx", "atx2"])
def test_the_name_and_the_radome(result, tmp_path, suffix):
    result.save(source := tmp_path / "a.h5")
    path = tmp_path / f"a.{suffix}"
    words = ["export", str(source), "-o", str(path), "--antenna", "acme/100.b", "--radome", "acmd"]
    assert dispatch(words) == 0
    assert "\nACME/100.B      ACMD    " in path.read_text()
    (note,) = export(replace(result, name="qha-half-wave-2strip"), path)
    assert f"type is {load_measurement(path).antenna}," in note


def test_midgard_reads_our_file(ours):
    reason = "needs midgard, with colorama, pandas, pint and pycurl, which it does not declare"
    parsers = pytest.importorskip("midgard.parsers", reason=reason, exc_type=ImportError)
    read = parsers.parse_file(parser_name="antex", file_path=ours).as_dict()["SOURCE          NONE"]
    assert read["azimuth"] == approx(AZIMUTH) and read["elevation"] == approx(np.pi / 2 - ZENITH)
    for code, scale in [("G01", 1), ("E01", 1), ("R01", 1575.42 / 1602)]:
        assert read[code]["neu"] == approx([-0.007, 0.013, 0.021], abs=6e-6)
        assert read[code]["azi"] == approx(scale * LAG.T / 1000, abs=6e-6)


def test_the_file_ends_above_a_null(source, tmp_path):
    notes = export(source(current=(1, 0, 0)), tmp_path / "linear.atx")
    assert "linear" in notes[0] and "ends at 5°" in notes[1]
    assert load_measurement(tmp_path / "linear.atx").summary()["zenith_deg"] == [0, 85]


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ({"current": (0, 0, 1)}, {}, "no phase centre at 1575.42 MHz.*zenith"),
        ({}, {"frequencies": 1590}, "no code for 1590 MHz.*L1,E1,B1I,B1C,G1"),
        ({"design_mhz": (1590.0,)}, {}, "No GNSS carrier"),
        ({}, {"step": 1}, "grid of 5°"),
        ({}, {"antenna": "A" * 16}, "up to 15 letters"),
        ({}, {"antenna": "TYPE NONE"}, "--radome sets the radome"),
        ({}, {"radome": "AB"}, "4 letters"),
    ],
)
def test_what_cannot_be_exported(source, tmp_path, values, options, message):
    with pytest.raises(InputError, match=message):
        export(source(step=30, **values), tmp_path / "no.atx", **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(not LEICA.exists(), reason="the real sample files are not here")
def test_a_chamber_calibration():
    read = load_measurement(LEICA)
    assert (read.antenna, read.radome, read.serial) == ("ROULAR25.R4", "LEIT", "000000")
    assert {code: band.offset_mm.tolist() for code, band in read.bands.items()} == {
        "G01": [-0.88, 0.04, 154.98],
        "R01": [-0.79, -0.10, 156.19],
    }
    noazi = read.bands["G01"].noazi_mm
    assert (noazi.min(), read.zenith_deg[noazi.argmin()]) == (-1.85, 65)
    assert (noazi.max(), read.zenith_deg[noazi.argmax()]) == (2.22, 90)
    assert read.bands["G01"].pcv_mm.shape == (19, 73)
    assert "declares 26 frequencies, and holds 2" in read.notes[0]


def test_files_as_people_save_them(saved):
    text = HEADER + antenna(pcv=LAG)
    comment = f"{'Universität':60}COMMENT, checked\n\n"
    rms = antenna(offset=(9, 9, 9)).replace("OF FREQUENCY", "OF FREQ RMS").splitlines(True)[5:-1]
    end = f"{'':60}END OF ANTENNA"
    for variant, encoding in [
        (text.replace("\n", "  \r\n"), "utf-16"),
        (text.replace("     5.0 ", comment + "     5.0 ", 1).rstrip(), "cp1252"),
        (text.replace(end, "".join(rms) + end).replace("G01", "G 1"), "utf-8-sig"),
    ]:
        read = load_measurement(saved(variant, header="", name="a.txt", encoding=encoding))
        assert read.bands["G01"].offset_mm.tolist() == [1, 2, 60]
        assert read.bands["G01"].pcv_mm == approx(LAG, abs=0.0051) and read.notes == ()
    run_together = load_measurement(saved(antenna(pcv=0 * LAG - 1234.56)))
    assert (run_together.bands["G01"].pcv_mm == -1234.56).all()


def test_one_antenna_of_several(saved):
    satellite = antenna(f"{'BLOCK IIA':20}{'G01':20}G032      1992-079A")
    path = saved(satellite, antenna(), antenna("TEST            DOME", offset=(0, 0, 5)))
    assert load_measurement(path, antenna="test dome").bands["G01"].offset_mm[2] == 5
    with pytest.raises(InputError, match=r'2 antennas.*--antenna: "TEST NONE", "TEST DOME"'):
        load_measurement(path)
    (band,) = compare(path, path, antenna=["dome", "none"]).summary()["bands"]
    assert band["difference"]["pco_up_mm"] == approx(55)
    with pytest.raises(InputError, match="only satellites"):
        load_measurement(saved(satellite))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("     1.4 ", "     3.0 ", 'version "3.0"'),
        ("     1.4 ", "     2.0 ", "no record of ANTEX 2.0"),
        ("END OF ANTENNA", "", "cut short"),
        ("END OF FREQUENCY", "COMMENT", "line 9 begins G01, which has no END"),
        ("     60.00", "     60,00", 'line 10 has "60,00"'),
        ("     60.00", "      6000", 'line 10 has "6000"'),
        ("     60.00", "       nan", 'line 10 has "nan"'),
        ("NOAZI    0.00", "NOAZI", "line 11 has 18 numbers, and 19"),
        ("    10.0    0.00", "    15.0    0.00", "line 14 is for an azimuth of 15°"),
        ("   360.0" + "    0.00" * 19, "", "72 rows of azimuths, and DAZI needs 73"),
        ("  90.0   5.0", "  90.0   0.0", "line 7 must give zenith angles"),
        ("     5.0     ", "     7.0     ", "divide 360"),
    ],
)
def test_a_spoilt_file(saved, old, new, message):
    with pytest.raises(InputError, match=message):
        load_measurement(saved((HEADER + antenna()).replace(old, new, 1), header=""))


def test_oversize_files(saved):
    with pytest.raises(InputError, match="more than 100,000 lines"):
        load_measurement(saved(antenna().replace("\n", "\n" * 2000)))
    with (path := saved()).open("r+b") as file:
        file.truncate(reader.MOST_BYTES + 1)
    with pytest.raises(InputError, match="larger than"):
        load_measurement(path)


def test_the_same_correction_split_in_two_ways_is_no_difference(saved):
    """10 mm of height and 4 mm towards the east go into the variation, with a constant."""
    moved = -10 * np.cos(ZENITH)[:, None] - 4 * np.outer(np.sin(ZENITH), np.sin(AZIMUTH)) + 7
    one = saved(antenna(offset=(1, 2, 60), pcv=LAG))
    other = saved(antenna(offset=(1, -2, 50), pcv=LAG + moved), name="other.atx")
    (band,) = compare(one, other, weighting="elevation").summary()["bands"]
    assert band["total_range_mm"] < 0.021
    assert list(band["second"].values())[:3] == approx([1, 2, 60], abs=0.01)


def test_a_result_beside_a_calibration(result, saved):
    path = saved(antenna(offset=(-7, 13, 33), pcv=LAG))
    (band,) = compare(result, path, elevation_mask=0).summary()["bands"]
    assert list(band["difference"].values())[:4] == approx([0, 0, 12, 0], abs=0.01)
    # Over a hemisphere, the cosine of the zenith angle is spread evenly from 0 to 1.
    assert band["total_rms_mm"] == approx(12 / np.sqrt(12), abs=0.01)
    (band,) = compare(result, path, reference_point=(0, 0, -12)).summary()["bands"]
    assert band["total_rms_mm"] < 0.01


def test_what_cannot_be_compared(result, saved):
    with pytest.raises(InputError, match=r"ends at 20° of elevation.*--mask 20"):
        compare(result, saved(antenna(pcv=LAG[:15], step=0)))
    with pytest.raises(InputError, match=r"ends at 70° of elevation.*reaches down to 60°"):
        compare(result, saved(antenna(pcv=LAG[:5], step=0)))
    with pytest.raises(InputError, match="relative to AOAD/M_T"):
        compare(result, saved(antenna(), header=HEADER.replace("\nA ", "\nR ")))
    with pytest.raises(InputError, match="share no carrier"):
        compare(result, saved(antenna().replace("G01", "G02")))
    with pytest.raises(InputError, match="--fit does not apply"):
        compare(result, saved(antenna()), fit=True)
    with pytest.raises(InputError, match="boresight"):
        compare(replace(result, boresight=(90.0, 0.0)), saved(antenna()))


def test_the_commands(result, tmp_path, monkeypatch, capsys):
    def command(line):
        assert dispatch(line.split()) == 0
        return capsys.readouterr().out

    monkeypatch.chdir(tmp_path)
    result.save("a.h5")
    printed = " ".join(command("gnss a.h5 --mask 5 --north 0 --figure a.svg").split())
    assert "offset east (mm) 7.0" in printed and "Mask 5°" in printed
    assert "Group-delay variation" in Path("a.svg").read_text("utf-8")
    entries = json.loads(command("gnss a.h5 --frequencies L1,1602 --json"))["gnss"]
    assert [entry["f_mhz"] for entry in entries] == [1575.42, 1602]
    command("export a.h5 -o a.atx --reference-point 0,0,-30")
    assert "G01 1575.42 MHz -7.00 13.00 51.00" in " ".join(command("inspect a.atx").split())
    assert "+30.00" in command("compare a.h5 a.atx --frequency 1575.42")
    command("compare a.atx a.atx --report a.html")
    assert "differ by 0.00 mm rms" in Path("a.html").read_text("utf-8")
