"""ANTINFO, ANTEX 2.0, excerpts and gzipped files. All their numbers are made up."""

import gzip
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from fdtdgnss import InputError, compare, load_measurement, load_model
from fdtdgnss.exports.antex import type_name
from fdtdgnss.measured.antex.codes import CARRIERS
from fdtdgnss.model.catalogue import shipped_files

FILES = Path(__file__).parent / "files"
NGS = (FILES / "ngs_antinfo.003").read_text()
NGS_HEADER, NGS_ANTENNA = NGS[: NGS.index("MADEUP1")], NGS[NGS.index("MADEUP1") :]
ANTEX = gzip.decompress((FILES / "antenna.atx.gz").read_bytes()).decode()
EXCERPT = (FILES / "excerpt_cut_satellite.atx").read_text()


@pytest.fixture
def saved(tmp_path):
    def save(text, name="file.txt"):
        (tmp_path / name).write_text(text, "utf-8", newline="")
        return tmp_path / name

    return save


def offsets(read):
    return {code: band.offset_mm.tolist() for code, band in read.bands.items()}


def ngs(name, up=50.0, l1=(0.0,) * 19, l2=(0.0,) * 19, l2_up=60.0):
    lines = [f"{name:21}{'words, 5 in. (L1/L2)':41}NGS (  3) 05/04/15"]
    for height, values in ((up, l1), (l2_up, l2)):
        lines.append(f"{0:10.1f}{0:10.1f}{height:10.1f}")
        lines += ["".join(f"{mm:6.1f}" for mm in row) for row in (values[:10], values[10:])]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    "text",
    [
        NGS,
        NGS_ANTENNA,
        NGS_ANTENNA.replace("\n", "\r\n"),
        "Our calibration of 2024\n\n" + NGS.replace("\n", "  \n\n") + "The end\n",
        re.sub(r"(?m)^ ", "", re.sub(" +", " ", NGS_ANTENNA)),
    ],
    ids=["whole", "alone", "windows", "spaced", "pasted"],
)
def test_antinfo(saved, text):
    read = load_measurement(saved(text))
    assert (read.antenna, read.radome, read.agency) == ("MADEUP1", "NONE", "XXX")
    assert offsets(read) == {"G01": [1.2, -0.4, 52.3], "G02": [-0.6, 0.9, 47.8]}
    assert read.zenith_deg.tolist() == list(range(0, 91, 5))
    bow = np.sin(2 * np.radians(read.zenith_deg))
    assert read.bands["G01"].noazi_mm == approx(3 * bow, abs=0.051)
    assert read.bands["G02"].noazi_mm == approx(-1.5 * bow, abs=0.051)


def test_antinfo_that_is_absolute_or_relative(saved):
    def kind(text):
        summary = load_measurement(saved(text), antenna="madeup").summary()
        return summary["absolute"], summary["relative_to"]

    assert kind(NGS) == (None, None)
    assert kind(NGS.replace(">     ", "> <TYP:ABS SRC:test>", 1)) == (True, None)
    assert kind(NGS.replace(">     ", "> <TYP:REL SRC:test>", 1)) == (False, "AOAD/M_T")
    assert kind(NGS + ngs("AOAD/M_T", 110)) == (False, "AOAD/M_T")
    assert kind(NGS + ngs("AOAD/M_T        NONE", 91, l1=range(19))) == (True, None)


def test_antinfo_is_compared_once_it_is_known_to_be_absolute(saved):
    other = FILES / "antenna.atx.gz"
    with pytest.raises(InputError, match="relative to AOAD/M_T"):
        compare(other, saved("<TYP:REL>\n" + NGS))
    with pytest.raises(InputError, match="absolute or relative") as refusal:
        compare(other, saved(NGS))
    advised = re.search(r"add (\S+) as its first line", str(refusal.value))[1]
    (band,) = compare(other, saved(f"{advised}\n{NGS}")).summary()["bands"]
    assert list(band["difference"].values())[:2] == approx([0.8, 0.3], abs=0.01)


def test_zeros_that_stand_for_no_value(saved):
    down_to_10 = [*range(17), 0, 0]
    read = load_measurement(path := saved("<TYP:ABS>\n" + ngs("ONE", l1=down_to_10, l2_up=0)))
    assert list(read.bands) == ["G01"] and read.zenith_deg[-1] == 80
    assert read.bands["G01"].noazi_mm.tolist() == list(range(17))
    with pytest.raises(InputError, match="Give --mask 10"):
        compare(path, path, elevation_mask=5)
    assert compare(path, path, elevation_mask=10).summary()["bands"][0]["total_rms_mm"] == 0


def antex(name, up):
    block = ANTEX[ANTEX.index(f"{'':60}START OF ANTENNA") :]
    return block.replace(f"{'MADEUP1         NONE':40}", f"{name:40}").replace("33.10", f"{up}.00")


@pytest.mark.parametrize(
    ("header", "entry", "last"),
    [
        (NGS_HEADER, ngs, "TWO WORDS       NONE"),
        (ANTEX[: ANTEX.index(f"{'':60}START")], antex, "TYPE            NONEno.  7"),
    ],
    ids=["antinfo", "antex"],
)
def test_each_name_that_is_advised_picks_its_antenna(saved, header, entry, last):
    names = ["TYPE", "TYPE            NONE", "TYPE            SPKE", "TYPE.2+CR       NONE", last]
    path = saved(header + "".join(entry(name, 10 + n) for n, name in enumerate(names)))
    for wanted in (None, "no such"):
        with pytest.raises(InputError) as refusal:
            load_measurement(path, antenna=wanted)
        advised = re.findall(r'"([^"]+)"', str(refusal.value))[bool(wanted) :]
        heights = [offsets(load_measurement(path, antenna=name))["G01"][2] for name in advised]
        assert heights == [10, 11, 12, 13, 14]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NGS_HEADER, "no antenna"),
        (NGS.rstrip().rpartition("\n")[0], "line 12 is followed by 5 rows"),
        (NGS + "   1.0   2.0\n", "followed by 7 rows"),
        (NGS[:-13], "line 18 has 7 numbers, and 9"),
        (NGS.replace("52.3", "52,3"), 'line 13 has "52,3"'),
        (NGS + NGS_ANTENNA, "2 times. Keep one"),
        (EXCERPT.replace("END OF ANTENNA", "COMMENT"), "line 14 has no END OF ANTENNA"),
        (ANTEX.split("\n", 3)[3], "copy the header of its source above it"),
    ],
    ids=lambda value: value[-12:],
)
def test_a_spoilt_file(saved, text, message):
    with pytest.raises(InputError, match=message):
        load_measurement(saved(text))


def test_a_gzipped_file_and_an_excerpt(tmp_path):
    (tmp_path / "unnamed").write_bytes((FILES / "antenna.atx.gz").read_bytes())
    (tmp_path / "unpacked.ATX.gz").write_text(ANTEX)
    for path in (
        FILES / "antenna.atx.gz",
        FILES / "excerpt_cut_satellite.atx",
        *tmp_path.iterdir(),
    ):
        read = load_measurement(path)
        assert (read.name, offsets(read)) == ("MADEUP1 NONE", {"G01": [0.4, -0.7, 33.1]})
        assert ["line 4 has no END" in note for note in read.notes] == [True] * ("cut" in path.name)


def test_a_receiver_that_is_cut_short_is_not_replaced_by_another(saved):
    path = saved(ANTEX + antex("OTHER           NONE", 70).replace("END OF ANTENNA", ""))
    with pytest.raises(InputError, match=r'2 antennas.*--antenna: "MADEUP1 NONE"\.'):
        load_measurement(path)
    with pytest.raises(InputError, match="cut short"):
        load_measurement(path, antenna="other")
    assert offsets(load_measurement(path, antenna="MADEUP1 NONE"))["G01"][2] == 33.1


def test_a_dazi_without_rows_of_azimuths(saved):
    read = load_measurement(saved(ANTEX.replace(f"{'     0.0':60}DAZI", f"{'     5.0':60}DAZI")))
    assert read.summary()["azimuth_step_deg"] is None and "only the row NOAZI" in read.notes[0]
    assert read.bands["G01"].pcv_mm == approx(np.outer(-0.2 * np.arange(10), [1, 1]))


def labelled(*pairs):
    return "".join(f"{content:60}{label:20}\n" for content, label in pairs)


def calibration(codes="   G01   E01", kind="PHASE", rows=((0, 1, 2), (0, 3, 4)), step=45):
    azimuths = np.linspace(0, 360, len(rows) + 1)
    table = "".join(
        f"{azimuth:8.1f}" + "".join(" " * 8 if mm is None else f"{mm:8.2f}" for mm in row) + "\n"
        for azimuth, row in zip(azimuths, [*rows, rows[0]], strict=True)
    )
    start = labelled(
        ("", "START OF CALIB"),
        (f"{kind:10}     1", "TYPE / # OF FREQS"),
        (f"{'ROBOT':20}{'MADE UP':20}     1    2024/01/01", "METH / BY / # / DATE"),
        (f"{azimuths[1]:8.1f}", "DAZI"),
        (f"     0.0{step * (len(rows[0]) - 1):6.1f}{step:6.1f}", "ZEN1 / ZEN2 / DZEN"),
        (codes, f"START OF {kind}"),
        ("      1.00", "OFFSET") if kind == "GAIN" else ("   2.00  1.00  60.00", "X / Y / Z"),
    )
    return start + table + labelled(("", f"END OF {kind}"), ("", "END OF CALIB"))


def version_2(*calibrations):
    return (
        labelled(
            ("     2.0", "ANTEX VERSION"),
            ("", "START OF HEADER"),
            ("MIXED", "ANTENNA TYPES"),
            ("", "END OF HEADER"),
            ("", "START OF ANTENNA"),
            (f"{'LANT_GPS_III':40}G099", "TYPE / SVN"),
            ("COM", "ORIGIN"),
        )
        + calibration()
        + labelled(("", "END OF ANTENNA"), ("", "START OF ANTENNA"))
        + labelled(("MADEUP2         DOME12345", "TYPE / SN"))
        + "".join(calibrations)
        + labelled(("", "END OF ANTENNA"))
    )


def test_antex_2(saved):
    others = calibration(kind="CODE", rows=[(9, 9, 9)]), calibration(kind="GAIN")
    read = load_measurement(saved(version_2(others[0], calibration(), others[1])))
    assert (read.name, read.date, read.relative_to) == ("MADEUP2 DOME 12345", "2024/01/01", None)
    # The IGS gives one antenna as X / Y / Z = 2.27 0.78 48.07, and NORTH / EAST / UP = 0.78 2.27.
    assert offsets(read) == {"G01": [1, 2, 60], "E01": [1, 2, 60]}
    assert read.bands["E01"].pcv_mm.T.tolist() == [[0, 1, 2], [0, 3, 4], [0, 1, 2]]
    assert read.bands["E01"].noazi_mm.tolist() == [0, 2, 3]
    assert [note.split()[3] for note in read.notes] == ["code", "gain"]


def test_antex_2_with_missing_values_or_several_grids(saved):
    read = load_measurement(saved(version_2(calibration(rows=[(0, 1, None, 3)], step=30))))
    assert read.bands["G01"].noazi_mm.tolist() == [0, 1] and not read.has_azimuths
    assert "missing beyond 30°" in read.notes[0]
    fine = calibration("   G02", rows=[(0, 5, 6, 7, 8)], step=15)
    read = load_measurement(saved(version_2(calibration(), fine)))
    assert read.zenith_deg.tolist() == [0, 15, 30, 45, 60] and "different grids" in read.notes[0]
    assert read.bands["G01"].pcv_mm[:, 1] == approx([0, 1, 2, 3, 3 + 1 / 3])
    assert read.bands["G02"].pcv_mm[:, 1] == approx([0, 5, 6, 7, 8])


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (calibration(kind="GAIN"), "no START OF PHASE"),
        (calibration() * 2, "G01 for the second time"),
        (calibration().replace("END OF CALIB", "COMMENT"), "no END OF CALIB"),
        (calibration().replace("OF PHASE", "OF PHV"), "draft of ANTEX 2.0"),
        (calibration(rows=[(None, 1, 2)]), "lacks values"),
    ],
    ids=lambda value: value[-12:],
)
def test_spoilt_antex_2(saved, body, message):
    with pytest.raises(InputError, match=message):
        load_measurement(saved(version_2(body)))


@pytest.mark.parametrize(
    ("band", "codes", "multiple"),
    [
        ("L1", "G01 E01 C01 J01 I01 S01", 1540),
        ("L5", "G05 E05 C05 J05 I05 S05", 1150),
        ("S", "I09", 2436),
        ("L6", "E06 J06", 1250),
        ("B2", "E08 C08", 1165),
        ("B2I", "E07 C07", 1180),
        ("G1a", "R04", 1565),
        ("G2a", "R06", 1220),
    ],
)
def test_carriers_are_multiples_of_the_chip_rate(band, codes, multiple):
    f_mhz = approx(1.023 * multiple, abs=1e-9)
    assert load_model("rect-patch", frequencies=band, band=None).frequencies == (f_mhz,)
    assert {code for code, f in CARRIERS.items() if f == f_mhz} == set(codes.split())


def test_each_model_has_its_own_name_in_antex():
    models = {*shipped_files(), "my patch", "my_patch", "антенна", "антенны", "a" * 99, "a" * 98}
    names = set(map(type_name, models))
    assert len(names) == len(models)
    assert all(re.fullmatch("[A-Z0-9_-]{1,15}", name) for name in names)
    assert type_name("gps-l1-patch") == "GPS-L1-PATCH"
