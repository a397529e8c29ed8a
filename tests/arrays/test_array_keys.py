"""The keys and the structures of the arrays and the dual-band patches. Nothing is solved."""

import math

import pytest

from fdtdgnss import InputError, estimate, load_model, run
from fdtdgnss.model import model_from_toml, model_from_values
from fdtdgnss.scene import mirror_axes, port_families

PAIR = [[-40, 0], [40, 0, 180]]
STACK = {"length": 40, "height": 8, "upper_length": 30, "upper_height": 6, "eps_r": 10}
STACK |= {"feed_offset": [5, 5], "frequencies": [1250, 1590]}


def stack(**values):
    own = {"structure": "stacked-patch", "upper_feed_offset": [3, 3], "cable_radius": 1.5}
    return model_from_values("stack", **STACK | own | values)


def test_an_element_is_turned_and_then_moved():
    model = load_model("cp-dual-feed-isolated", feed_offset=3, array=[[0, 0], [60, 20, 90]])
    places = [(port.x, port.y) for port in model.scene().ports]
    assert places == [(3, 0), (0, 3), (60, 23), (57, 20)]
    assert [one.ports for one in model.feed.inputs] == [(1, 2), (3, 4)]


def test_straps_move_with_their_element():
    one, two = (load_model("folded-strip-cp", array=a).scene() for a in ("none", [[0, 0], [0, 70]]))
    moved = two.straps[len(one.straps) :]
    assert [s.start[1] for s in moved] == pytest.approx([s.start[1] + 70 for s in one.straps])


def test_loads_and_arms_are_repeated():
    network = {"ports": 1, "arms": {"series_pf": 3, "ports": 1}, "loads": {"pf": 1}}
    feed = load_model("cp-dual-feed-isolated", network=network | {"divider": "direct"}, array=PAIR)
    assert [one.arms[0].ports for one in feed.feed.inputs] == [(1,), (3,)]
    assert [load.ports for load in feed.feed.loads] == [(2,), (4,)]


def test_a_star_of_four_probe_patches_needs_four_ports_of_twenty_driven():
    star = {"spacing": 80, "places": [[0, 0], [1, 0], [0, 1], [-1, 0], [0, -1]]}
    scene = load_model("cp-quad-feed", array=star).scene()
    assert (len(scene.ports), len(port_families(scene)), mirror_axes(scene)) == (20, 4, (0, 1))


def test_the_keys_survive_a_model_file_and_can_be_swept():
    array = {"Spacing": 80, "places": [[-0.5, 0], [0.5, 0, -180]]}
    model = load_model("cp-quad-feed", array=array, lens={"Radius": 90, "eps_r": 2})
    assert model_from_toml(model.to_toml(), model.name) == model
    assert model.replace(**{"array.spacing": 60}).array.centres == [(-30, 0), (30, 0)]


def test_a_lens_has_the_volume_of_its_hemisphere():
    blocks = load_model("cp-quad-feed", lens={"radius": 60, "eps_r": 4}).scene().dielectrics
    volume = sum(b.outline.area * (b.top - b.bottom) for b in blocks if b.name == "lens")
    assert volume == pytest.approx(2 / 3 * math.pi * 60**3)
    assert blocks[-1].name == "substrate"


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("cp-quad-feed", {"array": [[0, 0]]}, "2 to 16 places"),
        ("cp-quad-feed", {"array": 5}, "2 to 16 places"),
        ("cp-quad-feed", {"array": [[0, 0], [20, 0]]}, "Elements 1 and 2"),
        ("cp-quad-feed", {"array": [[0, 0], [60, 0, 45]]}, "multiple of 90"),
        ("cp-quad-feed", {"array": PAIR, "ground": 100}, "beyond its ground"),
        ("cp-quad-feed", {"array": PAIR, "platform": "choke-ring"}, "beyond the flat top"),
        ("qha-half-wave", {"array": PAIR}, "is a helix"),
        ("disk-ground", {"array": PAIR}, "impressed source"),
        ("cp-quad-feed", {"lens": {"radius": 20, "eps_r": 4}}, "beyond lens.radius"),
        ("cp-quad-feed", {"lens": {"radius": 60}}, "lens.eps_r is missing"),
        ("cp-quad-feed", {"lens": {"radius": 60, "eps_r": 0.5}}, "lens.eps_r = 0.5.*1 and 200"),
    ],
)
def test_what_cannot_be_built_is_refused(name, values, cause):
    with pytest.raises(InputError, match=cause):
        load_model(name, **values)


def test_an_array_that_is_too_large_is_refused_by_its_keys():
    model = load_model("cp-quad-feed", array=[[0, 0], [4900, 4900]], frequencies=20000)
    assert estimate(model).cells > 1e8
    with pytest.raises(InputError, match="largest size, array"):
        run(model)


def test_an_offset_stack_has_its_upper_probe_over_the_cable():
    scene = stack(upper_feed="offset").scene()
    assert [(p.x, p.y, p.bottom) for p in scene.ports] == [(5, 5, 0), (0, 0, 8)]
    assert scene.sheets[1].outline.bounds == (-18, -18, 12, 12)
    assert (scene.pins[-1].name, scene.pins[-1].top) == ("cable", 8)


def test_a_coplanar_line_feeds_from_the_top():
    scene = stack(upper_feed="coplanar").scene()
    (_, port), (_, pin, cable) = scene.ports, scene.pins
    assert (pin.bottom, pin.top, port.top, cable.top) == (8, port.bottom, 14, 14)


def test_a_shared_probe_clears_the_lower_patch():
    scene = model_from_values("stack", structure="shared-probe-stack", hole=3, **STACK).scene()
    assert scene.pins[0].top == 14
    assert scene.sheets[0].outline.area == pytest.approx(1600 - math.pi * 1.5**2)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"upper_length": 41}, "overhangs"),
        ({"upper_feed": "offset", "upper_feed_offset": 6}, "upper_feed_offset = 6.*overhangs"),
        ({"upper_feed": "offset", "feeds": 2}, "one probe"),
        ({"upper_feed": "coplaner"}, 'mean "coplanar"'),
        ({"feed_offset": 2}, "touches the cable"),
        ({"upper_feed_offset": 15}, "off the upper patch"),
        ({"upper_substrate": 20}, "larger than its substrate"),
    ],
)
def test_a_stack_that_does_not_fit_together_is_refused(values, cause):
    with pytest.raises(InputError, match=cause):
        stack(**values)


@pytest.mark.parametrize("bands", [["L1", "L5"], ["L5", "L1"]])
def test_the_lower_patch_serves_the_lower_band_in_either_order(bands):
    inputs = [{"ports": 1, "frequency": "lowest"}, {"ports": 2, "frequency": "Highest"}]
    feed = stack(network={"inputs": inputs}, frequencies=bands).feed
    assert [one.frequency for one in feed.inputs] == [1176.45, 1575.42]
