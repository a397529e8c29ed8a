"""The shipped models as a whole, and the structures of the miniature patches."""

import csv
import json
import tomllib
from pathlib import Path

import pytest

from fdtdgnss import InputError, load_model, shipped_models
from fdtdgnss.cli.app import dispatch
from fdtdgnss.report.views.models import closed_form
from fdtdgnss.scene import mirror_axes

ROOT = Path(__file__).parents[2]
BOOK = ROOT.parent / "shared" / "book" / "catalogue.csv"
LINE = {"width": 3, "length": 6, "gap": 1}


def test_the_gallery_and_its_study_have_every_model():
    names = [model.name for model in shipped_models()]
    assert tomllib.loads((ROOT / "runs" / "catalogue.toml").read_text())["models"] == names
    gallery = (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")
    assert [name for name in names if f"## `{name}`" not in gallery] == []


@pytest.mark.skipif(not BOOK.exists(), reason="the book's catalogue is not beside the project")
def test_each_model_has_the_goal_that_the_catalogue_gives_it():
    lines = {line["name"]: line for line in csv.DictReader(BOOK.read_text().splitlines())}
    for model in shipped_models():
        line = lines[model.name]
        assert (model.goal or "book") == line["must"]
        assert line["ohm"] in ("own", "") or model.impedance == float(line["ohm"])
        assert not line["mhz"] or model.frequencies == tuple(map(float, line["mhz"].split()))
        assert (model.limits.mismatch_db, model.limits.axial_ratio_db) == (-10, 3)


def test_a_patch_under_a_lens_is_shown_without_the_bare_ones_closed_form(capsys):
    dispatch(["show", "df-lens-pair", "--accuracy", "draft", "--json"])
    assert json.loads(capsys.readouterr().out)["closed_form"] is None


@pytest.mark.parametrize("model", shipped_models(), ids=lambda model: model.name)
def test_a_closed_form_is_near_the_tuned_frequency(model):
    estimate = model.estimated_mode()
    share = 0.4 if "folded" in model.name or "beacon" in model.name else 0.09  # it has no straps
    assert estimate is None or estimate.f0_mhz == pytest.approx(model.frequencies[0], rel=share)


@pytest.mark.parametrize("model", shipped_models(), ids=lambda model: model.name)
def test_a_closed_form_is_shown_with_the_figures_that_it_has(model):
    estimate = model.estimated_mode()
    text = closed_form(estimate and estimate._asdict())
    assert ("not simulated" in text) == bool(estimate)
    assert ("Ω" in text) == bool(estimate and estimate.r_ohm)


def test_a_serpentine_has_a_wall_behind_each_gap():
    scene = load_model("multilayer-folded-patch", length=20, height=6, gap=2).scene()
    plates = {sheet.z: sheet.outline.bounds[::2] for sheet in scene.sheets}
    assert plates == {2: (-10, 8), 4: (-8, 10), 6: (-10, 10)}
    assert [(s.start[0], s.bottom, s.top) for s in scene.straps] == [(10, 0, 4), (-10, 2, 6)]
    assert (scene.ports[0].bottom, scene.pins[0].top) == (2, 4)


@pytest.mark.parametrize(
    ("name", "pieces"), [("folded-strip-cp", [4, 1]), ("folded-slot-cp", [1, 4])]
)
def test_the_cross_slot_cuts_the_strapped_plate_into_four(name, pieces):
    scene = load_model(name, upper_share=0.25, upper_eps_r=10).scene()
    assert [len(getattr(sheet.outline, "geoms", [0])) for sheet in scene.sheets] == pieces
    assert {strap.top for strap in scene.straps} == {scene.sheets[pieces.index(4)].z}
    assert [(block.top, block.eps_r) for block in scene.dielectrics] == [(6, 4), (8, 10)]
    assert mirror_axes(scene) == (0, 1)


@pytest.mark.parametrize(("joint", "removed"), [(20, 0), (10, 2 * 5)])
def test_a_line_joins_the_edge_or_is_let_in(joint, removed):
    values = {"length": 30, "width": 30, "substrate": 50, "line": LINE, "feed_offset": joint}
    scene = load_model("rect-patch", **values).scene()
    assert scene.sheets[0].outline.area == pytest.approx(900 + 3 * 6 - removed)
    assert (scene.ports[0].x, scene.ports[0].y) == (19.5, 0)


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("rect-patch", {"feeds": 3}, "1, 2 or 4"),
        ("rect-patch", {"feeds": 4, "feed_offset": 0.6}, "touch each other"),
        ("rect-patch", {"centre_pin": 2.5}, "touches centre_pin"),
        ("rect-patch", {"line": LINE}, "beyond substrate"),
        ("rect-patch", {"line": {"width": 3}}, "line.length is missing.*\n.*line.gap is missing"),
        ("rect-patch", {"shield": [30, 70, 25]}, "must be larger"),
        ("rect-patch-cap-feed", {"pad.side": 11}, "fit pad.board"),
        ("ring-patch", {"feed_offset": 3}, "from the centre"),
        ("ring-patch", {"line": LINE, "substrate": 70, "feed_offset": 3}, "ends in a hole"),
        ("meander-patch", {"slit_width": 6}, "no metal between"),
        ("slotted-square-patch", {"slot_share": 0.7}, "meet each other"),
        ("multilayer-folded-patch", {"layers": 2}, "odd number"),
        ("quarter-wave-patch", {"feed_offset": 0.3}, "touches a wall"),
        ("folded-strip-cp", {"feed_offset": [5, 0]}, "off the metal"),
        ("folded-slot-cp", {"strap_share": 0.49}, "reach into the slot"),
        ("folded-slot-cp", {"clearance": 0}, "clearance = 0"),
        ("beacon-dual-band-stack", {"patch_offset": 20}, "beyond the plate"),
    ],
)
def test_values_that_do_not_fit_together_are_refused(name, values, cause):
    with pytest.raises(InputError, match=cause):
        load_model(name, **values)
