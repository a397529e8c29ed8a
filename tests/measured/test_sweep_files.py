"""One known reflection, saved as many instruments and people save it, reads back the same."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
import skrf

from fdtdgnss.errors import InputError
from fdtdgnss.measured import Pattern, load_measurement

F = np.linspace(1500, 1650, 41)
Z = 12j + 70 / (1 + 60j * (F / 1575 - 1575 / F))
S = (Z - 50) / (Z + 50)
COLUMNS = {
    "n": np.arange(1, len(F) + 1),
    "hz": F * 1e6,
    "khz": F * 1e3,
    "mhz": F,
    "ghz": F / 1e3,
    "re": S.real,
    "im": S.imag,
    "mag": abs(S),
    "db": 20 * np.log10(abs(S)),
    "rl": -20 * np.log10(abs(S)),
    "deg": np.angle(S, deg=True),
    "rad": np.angle(S),
    "vswr": (1 + abs(S)) / (1 - abs(S)),
    "r": Z.real,
    "x": Z.imag,
    "z": abs(Z),
    "zdeg": np.angle(Z, deg=True),
    "other": 10 * np.log10(1 - abs(S) ** 2) - 3,
    "zr": Z.real / 50,
    "zx": Z.imag / 50,
    "yr": (50 / Z).real,
    "yx": (50 / Z).imag,
}


def rows(pattern, order=slice(None)):
    points = [dict(zip(COLUMNS, row, strict=True)) for row in zip(*COLUMNS.values(), strict=True)]
    return "".join(pattern.format(**point) + "\n" for point in points[order])


def commas(text):
    return text.replace(".", ",")


DOWN = slice(None, None, -1)
TWO_PORT = "{mhz} {re} {im} 0.1 0 0.2 0 0.5 0"
WITH_PHASE = {
    "touchstone": "! made up\n# MHz S RI R 50\n" + rows("{mhz} {re} {im} ! a remark"),
    "options in any order": "#db r 50 ghz s\n" + rows("{ghz} {db} {deg}"),
    "options with a remark": "# Hz S MA R 50 Ohm\n" + rows("{hz} {mag} {deg}"),
    "complex reference": "# Hz S RI R (50+0j)\n" + rows("{hz} {re} {im}"),
    "touchstone with commas": commas("# MHz S RI R 50.0\n" + rows("{mhz}\t{re}\t{im}")),
    "touchstone from a sheet": "# MHz S RI R 50,,\n" + rows("{mhz},{re},{im}"),
    "block length": "BEGIN\n#41234!Maker\n# Hz S DB R 50\n" + rows("{hz}\t{db}\t{deg}") + "END\n",
    "normalised Z": "# MHz Z RI R 50\n" + rows("{mhz} {zr} {zx}"),
    "normalised Y": "# MHz Y RI R 50\n" + rows("{mhz} {yr} {yx}"),
    "version 2 Z": "[Version] 2.0\n# MHz Z RI R 75\n[Number of Ports] 1\n[Reference]\n50\n"
    + "[Network Data]\n" + rows("{mhz} {r} {x}") + "[End]\n",
    "version 2 lower": "[Version] 2.0\n# MHz S RI\n[Number of Ports] 2\n[Matrix Format] Lower\n"
    + "[Network Data]\n" + rows("{mhz} {re}\n{im} 0.1 0 0.5 0"),
    "noise": "# MHz S RI R 50\n" + rows(TWO_PORT) + "1500 1 0.5 10 0.2\n1600 1 0.5 10 0.2\n",
    "two ports downwards": "# MHz S RI R 50\n" + rows(TWO_PORT, DOWN),
    "three ports": "# MHz S RI R 50\n"
    + rows("{mhz} {re} {im} 0 0 0 0\n0 0 .5 0 0 0\n0 0 0 0 .5 0"),
    "cut after a number": "# MHz S RI R 50\n" + rows("{mhz} {re} {im}") + "1655 0.3",
    "cut in an exponent": "# MHz S RI R 50\n" + rows("{mhz} {re:.7e} {im:.7e}") + "1655 3e-01 2.5",
    "citi": "CITIFILE A.01.00\nNAME DATA\nVAR FREQ MAG 41\nDATA S[2,1] RI\nDATA S[1,1] RI\n"
    + "SEG_LIST_BEGIN\nSEG 1.5e9 1.65e9 41\nSEG_LIST_END\n"
    + f"BEGIN\n{rows('0.1,0')}END\nBEGIN\n{rows('{re},{im}')}END\n",
    "pna": "!CSV A.01.01\n\nBEGIN CH1_DATA\nFreq(Hz),S21(DB),S21(DEG),S11(DB),S11(DEG)\n"
    + rows("{hz},{other},10,{db},{deg}") + "END\n",
    "pna in ohms": "Freq(Hz),S11 SMITH Real(Ohm),S11 SMITH Imag(Ohm)\n" + rows("{hz},{r},{x}"),
    "pna channels": f"BEGIN CH1_DATA\nFreq(Hz),S11 Log Mag(dB)\n{rows('{hz},{db}')}END\n"
    + f"BEGIN CH2_DATA\nFreq(Hz),S11 Phase(°)\n{rows('{hz},{deg}')}END\n",
    "ena": '"# Channel 1"\n"# Trace 1"\nFrequency, Formatted Data, Formatted Data\n'
    + rows("{hz:+.11E}, {re:+.11E}, {im:+.11E}"),
    "znb": "# Version 1.00\n#\nfreq[Hz];db:Trc1_S11;ang:Trc1_S11;\n" + rows("{hz};{db};{deg};"),
    "zvl": "freq;reTrc1_S11;imTrc1_S11;\n" + commas(rows("{hz};{re};{im};")),
    "zvh": "Name;Sweep;;\nCenter Frequency;1575000000;Hz\nMeas Mode;S11;\n;;\n"
    + "Freq. [Hz];Magnitude [dB];Phase [°];\n" + commas(rows("{hz};{db};{deg};")),
    "shockline": "MS46122B\n!PARAMETER:,S21,S11\nPNT,FREQ1.GHZ,LOGMAG1,FREQ2.GHZ,REAL2,IMAG2\n"
    + rows("{n},{ghz},{other},{ghz},{re},{im}"),
    "copper mountain": "! Maker, R60\n! Stimulus(Hz),  S11 [Real-Imag]\n"
    + rows("{hz}, {re}, {im}"),
    "antenna analyser": "Frequency(Hz);Returnloss(dB);Phase(deg);SWR;Rs;Xs;|Z|;Theta\n"
    + rows("{hz};{db};{deg};{vswr};{r};{x};{z};{zdeg}"),
    "polar impedance": "Freq(MHz),SWR,|Z|,Phase\n" + rows("{mhz},{vswr},{z},{zdeg}"),
    "ohms without a unit": "Freq(MHz),S11 Real,S11 Imag\n" + rows("{mhz},{r},{x}"),
    "a name on both columns": "MHz,Lid S11 (dB),Lid phase (deg)\n" + rows("{mhz},{db},{deg}"),
    "bare r and x": "Freq(MHz),R,X\n" + rows("{mhz},{r},{x}"),
    "hfss": '"Freq [GHz]","re(S(1,1)) []","im(S(1,1)) []"\n' + rows("{ghz},{re},{im}"),
    "hfss impedance": "Freq [GHz],re(Z(1,1)) [],im(Z(1,1)) []\n" + rows("{ghz},{r},{x}"),
    "cst": '#Parameters = {h=4}\n#"Frequency / GHz"\t"S1,1 [Re]"\t"S1,1 [Im]"\t"Ref.Imp. [Re]"\n'
    + "#-------\n" + rows("{ghz}\t{re}\t{im}\t50"),
    "two header lines": "% FREQ     S11\n% GHz  Re.  Im.  Mg.  Ph.\n"
    + rows("{ghz}  {re}  {im}  {mag}  {deg}"),
    "row of units": "Frequency,S11,,S21,\nMHz,dB,deg,dB,deg\n" + rows("{mhz},{db},{deg},{other},5"),
    "single spaces": "Freq (MHz) Mag (lin) Phase (rad)\n" + rows("{mhz} {mag} {rad}"),
    "radians unnamed": "f_MHz,s11_mag,s11_phase\n" + rows("{mhz},{mag},{rad}"),
    "complex cells": "freq_hz,s11\n" + rows("{hz},({re}{im:+}j)"),
    "frequency second": "Phase (deg),Frequency (MHz),S11 (dB)\n" + rows("{deg},{mhz},{db}"),
    "no headings": rows("{hz} {re} {im}"),
    "no headings, polar": rows("{hz},{db},{deg}"),
}  # fmt: skip
WITHOUT_PHASE = {
    "fieldfox": "! DATA Freq,S11\n! FREQ UNIT kHz\n! DATA UNIT dB\nBEGIN\n" + rows("{khz},{db}"),
    "fieldfox vswr": "! DATA Freq,S11\n! FREQ UNIT Hz\n! DATA UNIT SWR\n" + rows("{hz},{vswr}"),
    "ena": "Frequency, Formatted Data, Formatted Data\n" + rows("{hz:E}, {db:E}, +0.0E+000"),
    "settings above": "Model,SVA\nStart Frequency,1.5e9\nSweep Type,Frequency\nFormat,SWR\n"
    + "Freq Unit,kHz\nPoints,41\nTrace Data\n" + rows("{khz},{vswr}"),
    "site master": "MODE=Return Loss\n" + rows("P_{n}={db} , {mhz} MHz"),
    "return loss": "Frequency (MHz),Return Loss (dB)\n" + rows("{mhz},{rl}"),
    "positive decibels": "Frequency (MHz),S11 (dB)\n" + rows("{mhz},{rl}"),
    "cst": "   Frequency / GHz       S1,1/abs,dB\n----------\n" + rows("   {ghz}     {db}"),
    "hfss": '"h [mm]","Freq [GHz]","dB(St(pin_T1,pin_T1)) [] - w=\'2mm\'"\n' + rows("4,{ghz},{db}"),
    "titles": "Patch 3, 2024\n\n,,\n,FREQUENCY (MHZ),VSWR\n" + rows(",{mhz},{vswr}\n,,"),
    "units in the cells": "Frequency;Match\n" + rows("{ghz} GHz;{db} dB").replace("-", "−"),
    "ratios": "f (MHz)\tmatch\n" + rows("{mhz}\t{vswr}:1"),
    "thousands": "Frequency (MHz),S11 (dB)\n" + rows('"{mhz:,.2f}",{db}'),
    "thousands by points": "Frequenz [Hz];S11 [dB]\n"
    + commas(rows("{hz:_.0f};{db}")).replace("_", "."),
    "quoted commas": "Freq (GHz),S11 (dB)\n" + commas(rows('"{ghz}","{db}"')),
    "russian": "Частота, МГц;КСВ\n" + commas(rows("{mhz};{vswr}")),
    "brackets": "MHz,S11 (dB)\n" + rows("{mhz},({rl})"),
    "downwards": "MHz,dB\n" + rows("{mhz},{db}", DOWN),
    "repeats": "MHz,dB\n" + rows("{mhz},{db}\n{mhz},{db}"),
    "gaps": "MHz,dB\n1490,\n" + rows("{mhz},{db}") + "1660,NaN\n1670,#N/A\nmean,-3\n",
    "pages": "MHz,dB\n" + rows("{mhz},{db}", slice(20))
    + "MHz,dB\n" + rows("{mhz},{db}", slice(20, 41)),
    "markers": "Marker,MHz,dB\n1,1570,-9\n2,1580,-8\nMHz,dB\n" + rows("{mhz},{db}"),
    "counted rows": rows("{n},{mhz},{db}"),
    "beside a tilt": "MHz,S11 (dB),Tilt (deg)\n" + rows("{mhz},{db},{deg}"),
    "beside something unknown": "MHz,S11 dB,S11 slope\n" + rows("{mhz},{db},{other}"),
    "a title of two words": "My patch\n" + rows("{mhz},{db}"),
    "active": '"Freq [GHz]","dB(ActiveS(1:1)) []"\n' + rows("{ghz},{db}"),
    "several forms": "MHz,S11 dB,VSWR,S21 dB\n" + rows("{mhz},{db},{vswr},{other}"),
}  # fmt: skip


@pytest.fixture
def read(tmp_path):
    def read(content, name="sweep.dat", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return load_measurement(tmp_path / name, **options)

    return read


def assert_same(sweep, has_phase=True):
    np.testing.assert_allclose(sweep.frequency_mhz, F)
    assert (sweep.s11 is not None) == has_phase
    np.testing.assert_allclose(sweep.values, S if has_phase else abs(S), atol=1e-5)


@pytest.mark.parametrize("layout", WITH_PHASE)
def test_layouts_with_a_phase(read, layout):
    assert_same(read(WITH_PHASE[layout]))


@pytest.mark.parametrize("layout", WITHOUT_PHASE)
def test_layouts_without_a_phase(read, layout):
    assert_same(read(WITHOUT_PHASE[layout]), has_phase=False)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_encoding_and_the_line_ends_make_no_difference(read, encoding):
    assert_same(read(WITH_PHASE["zvh"].replace("\n", "\r\n").encode(encoding)))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (rows("{hz} {re} {im}"), "read as Hz"),
        (rows("{ghz} {db}"), "read as GHz"),
        (rows("{mhz} {mag}"), "linear magnitude"),
        (WITHOUT_PHASE["positive decibels"], "return loss"),
        (WITHOUT_PHASE["gaps"], "3 of 44"),
        ("MHz,dB\n" + rows("{mhz},{db}").replace("1575.0,", "15x5,"), "1 of 41"),
        ("MHz,dB\n" + rows("{mhz},{db}").replace("1500.0,", "l500,"), "1 of 41"),
        ("Freq,S11\nMHz,dB\n" + rows("{mhz},{db}").replace("1500.0,", "?,"), "1 of 41"),
        (rows("{mhz} {db}").replace("1500.0 ", "15x0 "), "1 of 41"),
        (rows("{mhz} {db}") + "\n17x0 -0.2\n", "1 of 42"),
        (WITH_PHASE["cut after a number"], "last line"),
        (WITH_PHASE["bare r and x"], "50 Ω is taken"),
        ("MHz,S22 dB\n" + rows("{mhz},{db}"), "S22 is read"),
    ],
    ids=lambda value: value if len(value) < 20 else "",
)
def test_what_is_assumed_is_said(read, text, said):
    assert said in " ".join(read(text).notes)


@pytest.mark.parametrize("headings", ["", "MHz,dB\n"])
def test_a_setting_is_no_damaged_row(read, headings):
    assert "left out" not in " ".join(read(f"Points,41\n{headings}" + rows("{mhz},{db}")).notes)


def test_a_file_that_says_everything_needs_no_note(read):
    assert read(WITH_PHASE["touchstone"]).notes == ()


def test_a_unit_that_could_be_either_is_refused(read):
    text = "Frequency,S11 dB\n" + "".join(f"{f},-3\n" for f in range(20, 41))
    with pytest.raises(InputError, match=r"MHz or GHz.*--unit"):
        read(text)
    assert read(text, unit="GHz").frequency_mhz[0] == 20_000


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\x00\x01\x02\x03" * 50, "binary"),
        ("MHz,dB\n1,-3\n".encode("utf-16-le"), "save it as UTF-8"),
        ("MHz,dB\n1,-3\n".encode("utf-32"), "save it as UTF-8"),
        (b"PK\x03\x04 cut short", "xlsx"),
        ("Dear colleague,\nthe sweep follows.\n", "column of frequencies"),
        ("Distance (m),Return Loss (dB)\n" + rows("{ghz},{rl}"), "column of frequencies"),
        ("MHz,S11 Phase (deg)\n" + rows("{mhz},{deg}"), "no magnitude"),
        ("MHz,VSWR\n" + rows("{mhz},{db}"), "at least 1"),
        ("Freq (Hz),dB\n" + rows("{hz:.2E},{db}"), "rounded"),
        ("MHz,dB\n" + commas(rows("{mhz},{db}")), "commas"),
        ("# MHz S RI R 50\n1 0 0\n2 0 0 0 0\n3 0 0\n4 0 0\n", "line 3"),
        ("# MHz S RI R 50\n" + rows("{mhz} {r} {x}"), "stays below 1"),
        ("# MHz S RI R 0\n" + rows("{mhz} {re} {im}"), "reference"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 22 else "",
)
def test_what_is_no_sweep_is_refused_with_the_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_ports_and_references_agree_with_scikit_rf(read):
    s = np.random.default_rng(1).uniform(-0.4, 0.4, (len(F), 3, 3, 2)) @ [1, 1j]
    for ports in (2, 3):
        network = skrf.Network(f=F, f_unit="MHz", s=s[:, :ports, :ports], z0=75, name="n")
        text = network.write_touchstone(return_string=True, form="db")
        for name, to, source in (("S22", 1, 1), ("S21", 1, 0)):
            np.testing.assert_allclose(read(text, parameter=name).s11, s[:, to, source])
    one_port = network.s11
    np.testing.assert_allclose(read(text).impedance, one_port.z[:, 0, 0])
    one_port.renormalize(50)
    np.testing.assert_allclose(read(text, impedance=50).s11, one_port.s[:, 0, 0])


def test_a_reference_in_the_comments_holds_point_by_point(read):
    ohms = np.linspace(300, 400, len(F))
    lines = [
        f"{f} {s.real} {s.imag}\n! Gamma 0 1\n! Port Impedance{r} 0\n"
        for f, s, r in zip(F, (Z - ohms) / (Z + ohms), ohms, strict=True)
    ]
    np.testing.assert_allclose(read("# MHz S RI\n" + "".join(lines)).impedance, Z)


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on the measurement"])
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def test_a_workbook_with_titles_text_cells_and_several_sheets(read):
    def sheet(values):
        body = [[None, f / 1e3, commas(str(value))] for f, value in zip(F, values, strict=True)]
        return [["Patch 7", 2024], [], [None, "Frequency\n(GHz)", "S11, dB"], *body]

    assert_same(read(workbook(free=sheet(COLUMNS["db"]))), has_phase=False)
    both = workbook(capped=sheet(COLUMNS["other"]), free=sheet(COLUMNS["db"]))
    with pytest.raises(InputError, match=r"--trace 1.*capped.*--trace 2.*free"):
        read(both)
    assert_same(read(both, trace="free"), has_phase=False)


def test_a_pattern_is_told_from_a_sweep(read):
    cut = [["Theta (deg)", "Gain (dBi)"], *([t, 5 - (t / 30) ** 2] for t in range(-90, 91, 10))]
    assert isinstance(read("\n".join(f"{a},{b}" for a, b in cut)), Pattern)
    assert isinstance(read(workbook(cut=cut)), Pattern)


def test_oversized_files_are_refused(read, tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(10**9)
    with pytest.raises(InputError, match="limit"):
        load_measurement(tmp_path / "big.csv")
    with pytest.raises(InputError, match="250000 lines"):
        read("".join(f"{1e9 + n},-3\n" for n in range(250_001)))
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(33_000_000))
    with pytest.raises(InputError, match="unpacks to more than 32 MB"):
        read(packed.getvalue())
