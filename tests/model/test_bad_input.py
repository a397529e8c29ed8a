"""Each mistake gets one message with the keys at fault, and odd but sound files simply work."""

from pathlib import Path

import pytest
from pydantic import BeforeValidator

from fdtdgnss.antennas.forms import Deferred, Form
from fdtdgnss.antennas.parameters import Parameters
from fdtdgnss.errors import InputError
from fdtdgnss.model import load_model, model_from_toml, parse_settings
from fdtdgnss.model.network_keys import WithNetwork

REFERENCE = Path(__file__).parents[1] / "data" / "reference-patch.toml"
TEXT = REFERENCE.read_text()
CUT = "structure=corner-cut-patch width=square "
TABS = "structure=tabbed-patch width=square tabs=5 tab_width=2 tab_length=2 tab_pitch=4 "


def refusal(source, settings=""):
    with pytest.raises(InputError) as caught:
        load_model(source, **parse_settings(settings.split()))
    return str(caught.value)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("lenght=30", ['"lenght"', 'mean "length"']),
        ("length", ["key=value"]),
        ("length=nan", ["length = nan", "finite"]),
        ("substrate=[40,inf]", ["substrate", "finite"]),
        ("length=true", ["length = true"]),
        ("feed_offset=[1,false]", ["feed_offset = [1, false]"]),
        ("length=29,7", ['length = "29,7"', "number"]),
        ("length=0.0297", ["length = 0.0297", "mm"]),
        ("eps_r=0.5 tan_delta=-1", ["eps_r = 0.5", "tan_delta = -1"]),
        ("probe_radius=0.0005", ["probe_radius", "0 or at least"]),
        ("metal=coper", ['mean "copper"']),
        ("metal=58", ["metal = 58", "S/m"]),
        ("ground={radius=50}", ["ground", "diameter"]),
        ("ground={Diameter=0.3}", ["ground.diameter = 0.3", "1 and 5000 mm"]),
        ("ground={diameter=90,DIAMETER=80}", ["ground = {", "diameter twice"]),
        ("ground=infinit", ['ground = "infinit"', "diameter = 300", 'mean "infinite"']),
        ("ground=[50,0.5]", ["ground = [50, 0.5]", "1 and 5000 mm"]),
        ("lens={radius=60,epsr=4}", ['reference-patch: Unknown key "lens.epsr"', 'mean "eps_r"']),
        ("array=[[0,0],[90,true]]", ["array = [[0, 0], [90, true]]", "true or false"]),
        ("network.chain=[{line_deg=9},{shunt_nh=0}]", ["network.chain.2.shunt_nh = 0", "nH"]),
        ("feeds=3", ["feeds = 3", "1, 2 or 4"]),
        ("band=[1800,1400]", ["band", "reversed"]),
        ("band=[300,1800]", ["band", "5:1"]),
        ("band=[1.4,1.8]", ["band", "MHz"]),
        ("frequencies=L5", ["frequencies = [1176.45]", "band = [1400, 1800]"]),
        ("frequencies=L2 band=[1500,1700]", ["frequencies", "band"]),
        ("frequencies=B1", ['mean "B1']),
        ("frequencies=[]", ["frequencies", "1 to 32"]),
        ("structure=rect", ['mean "rect-patch"']),
        ("structure=os:system", ["unknown"]),
        ("structure=corner-cut-patch", ["corner_cut is missing"]),
        ("feed_offset=15", ["feed_offset = 15", "length = 29.7", "±14.85"]),
        ("feed_offset=14.5 probe_radius=0.5", ["probe_radius = 0.5", "±14.35"]),
        ("feed_offset=[0,9]", ["feed_offset", "width = 16"]),
        ("ground=5", ["feed_offset", "ground = [5, 5]"]),
        ("substrate=[18,18]", ["length = 29.7", "substrate = [18, 18]"]),
        (CUT + "corner_cut=5 feed_offset=[13,-13]", ["feed_offset", "corner_cut = 5"]),
        (CUT + "corner_cut=30", ["corner_cut = 30", "29.7"]),
        (TABS + "tab_length=6", ["tab_length = 6", "substrate", "41.7"]),
        (TABS + "tab_width=4", ["tab_width = 4", "tab_pitch = 4"]),
        (TABS + "tabs=9", ["tabs = 9", "34 mm"]),
        (TABS + "tabs_cut=6", ["tabs_cut = 6", "tabs = 5"]),
        (TABS + "tabs_cut=1.5", ["tabs_cut", "whole"]),
    ],
)
def test_bad_values(settings, words):
    message = refusal(REFERENCE, settings)
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", ["empty"]),
        (b"length = 3", ["base", "structure"]),
        (b'base = "rect-pach"', ['mean "rect-patch"']),
        (b"base = 3", ["base = 3"]),
        (b'base = "mine.toml"', ["cycle"]),
        (b'base = "rect-patch"\nlength = 29,7\n', ["line 2", "point"]),
        (b'base = "rect-patch"\nlength = 29 mm\n', ["line 2", "unit"]),
        (b'base = "rect-patch"\n\nmetal = pec', ["line 3", "quotes"]),
        (b'base = "rect-patch"\nlength = 3\nLength = 4', ["length", "twice"]),
        (b"\x89HDF\r\n\x1a\n" + bytes(100), ["binary"]),
        (b"a = " + b"[" * 5000, ["nested"]),
        (b"#" * 200_000, ["100 kB"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_bad_files(tmp_path, content, words):
    (tmp_path / "mine.toml").write_bytes(content)
    message = refusal(tmp_path / "mine.toml").replace(str(tmp_path), "")
    assert all(word in message for word in words), message


def test_what_is_not_a_model(tmp_path):
    assert 'mean "gps-l1-patch"' in refusal("gps-patch")
    assert "is a folder" in refusal(tmp_path)
    assert "nor a file" in refusal(tmp_path / "absent.toml")


def test_stored_text_cannot_make_us_read_a_file():
    with pytest.raises(InputError, match="base"):
        model_from_toml(f"base = '{REFERENCE}'", "stored")


SAVED = {
    "utf-8": (TEXT + "# 一 ε 50 Ω").encode(),
    **{
        f"{encoding}-bom": ("\ufeff" + TEXT + "# 一 ε 50 Ω").encode(encoding)
        for encoding in ("utf-8", "utf-16-le", "utf-16-be")
    },
    "cp1251": (TEXT + "# подложка").encode("cp1251"),
    "cp932": ("# 表\n" + TEXT).encode("cp932"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "capitals": (TEXT + "mirror = false").upper().encode(),
    "pasted": TEXT.replace(" ", "\xa0").encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_editors_save_them(tmp_path, form):
    path = tmp_path / REFERENCE.name
    path.write_bytes(SAVED[form])
    model, original = load_model(path), load_model(REFERENCE)
    assert model.replace(source="") == original.replace(source="")


def test_a_description_in_a_legacy_code_page_gets_a_note(tmp_path):
    (tmp_path / "old.toml").write_bytes((TEXT + 'description = "образец"').encode("cp1251"))
    assert "UTF-8" in load_model(tmp_path / "old.toml").notes[0]


def test_no_limit_stands_where_it_would_be_ignored():
    tables = [Parameters]
    for table in tables:
        tables += table.__subclasses__()
        for key, field in table.model_fields.items():
            if any(isinstance(rule, Deferred) for rule in field.metadata):
                kinds = Deferred | BeforeValidator | Form
                assert all(isinstance(rule, kinds) for rule in field.metadata), (table, key)
    assert WithNetwork in tables
