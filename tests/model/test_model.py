"""Loading, changing and writing models."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from fdtdgnss.errors import InputError
from fdtdgnss.model import load_model, model_from_toml, parse_settings, shipped_models

DATA = Path(__file__).parents[1] / "data"
REFERENCE = DATA / "reference-patch.toml"


def test_reference_files_load_as_they_stand():
    reference = load_model(REFERENCE)
    assert (reference.name, reference.band) == ("reference-patch", (1400, 1800))
    assert (reference.frequencies, reference.impedance, reference.notes) == ((1575.42,), 50, ())
    chang = load_model(str(DATA / "chang-57x38.toml"))
    assert (chang.frequencies, chang.structure.eps_r) == ((2310,), 2.33)


@pytest.mark.parametrize(
    ("name", "goal", "mhz"),
    [
        ("rect-patch", "match", 1575.42),
        ("tabbed-patch", "match", 1300),
        ("cp-single-feed", "rhcp", 1575.42),
        ("GPS-L1-Patch", "rhcp", 1575.42),
    ],
)
def test_shipped_models_state_their_goals(name, goal, mhz):
    model = load_model(name)
    assert (model.name, model.goal, model.frequencies) == (name.lower(), goal, (mhz,))
    assert model.description
    assert model.source


@pytest.mark.parametrize(
    "model",
    [
        *shipped_models(),
        load_model(REFERENCE, band=[2000, 2400], metal=1e7, description='"a"\nб\\', goal=None),
        load_model("gps-l1-patch", mirror=True, impedance=100 / 3),
    ],
    ids=lambda model: model.name,
)
def test_a_model_survives_toml_json_and_pickle(model):
    copies = [model_from_toml(model.to_toml(), model.name), pickle.loads(pickle.dumps(model))]
    copies.append(model.replace(**json.loads(json.dumps(model.values()))))
    assert {model, *copies} == {model}
    assert "base =" not in model.to_toml()
    assert all(row.meaning for row in model.parameters())


def test_values_are_checked_only_after_all_layers_are_merged(tmp_path):
    (tmp_path / "bases").mkdir()
    (tmp_path / "bases/long.toml").write_text('base = "rect-patch"\nlength = 90\nsubstrate = 50')
    (tmp_path / "mine.toml").write_text("base = 'bases\\long.toml'\nwidth = 20")
    model = load_model(tmp_path / "mine.toml", substrate=[100, 30])
    assert (model.name, model.structure.length, model.structure.width) == ("mine", 90, 20)


def test_a_file_may_name_its_structure(tmp_path):
    (tmp_path / "air.toml").write_text(
        'structure = "rect-patch"\nband = [1400, 1800]\n'
        "length = 85\nheight = 5\neps_r = 1\nfeed_offset = 15"
    )
    model = load_model(tmp_path / "air.toml")
    assert (model.frequencies, model.goal, model.notes) == ((1600,), None, ())


def test_band_names_are_multiples_of_the_gnss_clock():
    multiples = {"l1": 154, "L2": 120, "L5": 115, "e5": 116.5, "E5B": 118, "E6": 125, "b1i": 152.6}
    model = load_model("rect-patch", frequencies=list(multiples))
    assert model.frequencies == pytest.approx([10.23 * n for n in multiples.values()], abs=1e-9)


def test_band_names_need_no_brackets_but_a_decimal_comma_is_no_list():
    assert load_model("rect-patch", frequencies="L5, L1").frequencies == (1176.45, 1575.42)
    with pytest.raises(InputError, match="1575,42"):
        load_model("rect-patch", frequencies="1575,42")


def test_a_derived_band_follows_the_frequencies():
    model = load_model("rect-patch").replace(frequencies="L5")
    assert model.band == pytest.approx((0.88 * 1176.45, 1.12 * 1176.45), abs=1)


def test_a_later_band_overrules_inherited_frequencies_with_a_note():
    moved = load_model("rect-patch", band=[2000, 2400])
    assert moved.frequencies == (2200,)
    assert "2200" in moved.notes[0]
    assert moved.replace(band=[1500, 1700]).frequencies == (1575.42,)
    dual = load_model("rect-patch", frequencies=["L2", "L1"])
    assert dual.replace(band=[1500, 1700]).frequencies == (1575.42,)


def test_the_source_does_not_vouch_for_changed_values():
    shipped = load_model("rect-patch")
    assert shipped.replace(eps_r=shipped.structure.eps_r) == shipped
    assert shipped.replace(eps_r=3).source.startswith("Changed from rect-patch: eps_r.")
    assert shipped.replace(eps_r=3, source="Data sheet").source == "Data sheet"


def test_the_mirror_swaps_an_inherited_goal():
    image = load_model("gps-l1-patch", mirror=True)
    assert image.goal == "lhcp"
    assert image.replace(mirror=False).goal == "rhcp"
    assert load_model("gps-l1-patch", mirror=True, goal="rhcp").goal == "rhcp"


def test_numpy_values_are_welcome():
    model = load_model(REFERENCE, length=np.float32(30), substrate=np.array([50, 45]))
    assert model == load_model(REFERENCE, length=30, substrate=[50, 45])


@pytest.mark.parametrize(
    ("setting", "values"),
    [
        ("Length = 29.5", {"length": 29.5}),
        ("metal=pec", {"metal": "pec"}),
        ("frequencies=[L1, 1200]", {"frequencies": ["L1", 1200]}),
        ("substrate=[18,18]", {"substrate": [18, 18]}),
        ("ground={diameter=90}", {"ground": {"diameter": 90}}),
        ("Ground.diameter=90", {"ground.diameter": 90}),
        ("mirror=True", {"mirror": True}),
        ("description=a = b", {"description": "a = b"}),
    ],
)
def test_settings(setting, values):
    assert parse_settings([setting]) == values


def test_loading_a_model_imports_nothing_slow():
    code = (
        "import sys, fdtdgnss.model as m; m.load_model('rect-patch').scene();"
        "assert not {'matplotlib', 'scipy'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_dotted_key_replaces_one_entry():
    moved = load_model("cp-single-feed", **{"feed_offset.y": 3, "ground.diameter": 90})
    assert moved.values()["feed_offset"] == [2.8, 3]
    assert moved.values()["ground"] == {"diameter": 90}
    with pytest.raises(InputError, match=r"feed_offset\.3 is not there"):
        moved.replace(**{"feed_offset.3": 1})


def test_goals_and_freedoms_survive_a_model_file():
    tune = {"length": [30, 34], "feed_offset": {"x": "free"}}
    model = load_model("cp-single-feed", bandwidth=4, max_axial_ratio_db=2, tune=tune)
    assert model.freedoms == (("length", (30, 34)), ("feed_offset.x", None))
    assert model_from_toml(model.to_toml(), model.name) == model


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"bandwidth": [4, 5]}, "one for each"),
        ({"bandwidth": 900}, "beyond band"),
        ({"tune": {"length": [34, 30]}}, "lower bound of length first"),
        ({"tune": 3}, "list of keys"),
    ],
)
def test_goals_that_make_no_sense_are_refused(values, cause):
    with pytest.raises(InputError, match=cause):
        load_model("rect-patch", **values)
