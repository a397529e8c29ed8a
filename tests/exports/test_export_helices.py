"""A helix as DXF, rolled up again, and as XML, read by the solver's own CSXCAD."""

import json
import subprocess
from collections import Counter

import numpy as np
import pytest
import shapely
from pytest import approx
from shapely import LineString, Point, Polygon

from fdtdgnss.engines.openems.runtime import find_runtime
from fdtdgnss.exports import csxcad, export
from fdtdgnss.exports.polyhedra import joined, thickened
from fdtdgnss.meshing import CylindricalGrid
from fdtdgnss.model import model_from_toml
from fdtdgnss.scene.facets import tube_facets, wall_facets
from fdtdgnss.scene.winding_parts import wall_parts

THREE_STRIPS = {"radius": 9, "height": 33, "turns": 0.4, "strip_width": 1.6, "strips": 3}
DISC = "{ diameter = 50 }"
ASK_CSXCAD = """
import json, sys
from CSXCAD import ContinuousStructure
csx = ContinuousStructure()
complaint = csx.ReadFromXML(sys.argv[1])
csx.Update()
owners = [csx.GetPropertyByCoordPriority(point) for point in json.loads(sys.argv[2])]
print(json.dumps({
    "complaint": complaint,
    "owners": [owner and owner.GetName() for owner in owners],
    "azimuths": list(csx.GetGrid().GetLines(1)),
}))
"""


def helix(kind, **keys):
    lines = [f'structure = "{kind}-helix"', 'network = "ideal"', 'frequencies = ["L1"]']
    return model_from_toml("\n".join(lines + [f"{k} = {v}" for k, v in keys.items()]), kind)


@pytest.fixture
def drawn(tmp_path):
    """The layers of a model's drawing, with outlines as polygons, and the notes."""
    ezdxf = pytest.importorskip("ezdxf")

    def shape(entity):
        if entity.dxftype() != "LWPOLYLINE":
            return entity.dxf
        polygon = Polygon(entity.get_points("xy"))
        assert entity.closed
        return polygon

    def read(model):
        notes = export(model, tmp_path / "a.dxf")
        drawing = ezdxf.readfile(tmp_path / "a.dxf")
        assert drawing.units == ezdxf.units.MM and not drawing.audit().has_errors
        layers = drawing.modelspace().groupby("layer")
        return {name: list(map(shape, layer)) for name, layer in layers.items()}, " ".join(notes)

    return read


def cuts(outlines, line):
    """Where a line enters and leaves the outlines, as distances along it."""
    pieces = shapely.get_parts(shapely.line_merge(line & shapely.union_all(outlines)))
    return np.sort([line.project(Point(one.coords[end])) for one in pieces for end in (0, -1)])


def level(y):
    return LineString([(0, y), (1000, y)])


@pytest.mark.parametrize(("hand", "sign"), [("left", -1), ("right", 1)])
def test_the_film_of_a_cylinder_has_the_widths_gaps_and_hand(drawn, hand, sign):
    layers, notes = drawn(helix("quarter-wave", **THREE_STRIPS, ground=DISC, hand=f'"{hand}"'))
    (film,), arms = layers["FILM"], layers["METAL_FILM"]
    around = 2 * np.pi * 9
    sine = 33 / np.hypot(33, 0.4 * around)
    assert len(arms) == 4 and all(arm.is_valid and film.buffer(1e-9).covers(arm) for arm in arms)
    assert film.area == approx(around * 34.5) and film.bounds[0] > 25

    low, high = cuts(arms, level(2)), cuts(arms, level(32))
    assert np.diff(low[:6]) * sine == approx([1.2, 0.9, 1.6, 0.9, 1.2])
    assert np.diff(low[::6]) == approx(around / 4)
    # Seen from outside, the thread of a right-hand screw rises to the right.
    assert high - low == approx(sign * 0.4 * around * 30 / 33)
    assert np.diff(cuts(arms, level(34.4)))[::2] * sine == approx([5.8] * 4)
    assert np.diff(cuts(arms, level(0.5)))[::2] == approx([1.2] * 8)
    feet = cuts(arms, level(1 + 1e-9)).reshape(4, 6).mean(axis=1)
    assert np.array([at.location.vec2 for at in layers["FEED_FILM"]]) == approx(
        np.column_stack([feet, [0.5] * 4])
    )
    for y in (0.5, 2, 34):
        assert np.diff(cuts([film], level(y))) == approx([around])

    assert [disc.area for disc in layers["METAL_Z0"]] == approx([np.pi * 25**2], rel=1e-3)
    arcs = [(arc.end_angle - arc.start_angle) % 360 for arc in layers["STRAP_Z0_Z1"]]
    assert np.radians(arcs) * 9 == approx([1.2] * 8)
    assert "from outside" in notes


@pytest.mark.parametrize(("foot", "top"), [(18, 7), (12, 20)])
def test_the_film_of_a_cone_rolls_up_onto_the_helix(drawn, foot, top):
    keys = {"radius": foot, "top_radius": top, "height": 60, "turns": 1.25, "strip_width": 2}
    layers, _ = drawn(helix("half-wave", **keys, ground=DISC, post_height=3))
    (film,), arms = layers["FILM"], layers["METAL_FILM"]
    slant = np.hypot(60, foot - top)
    assert len(arms) == 4 and film.is_valid
    assert film.area == approx(np.pi * (foot + top) * slant + 4 * 2 * 3, rel=1e-3)

    # The feeds lie on a circle round the apex, half a post beyond the foot.
    feeds = np.array([complex(*at.location.vec2) for at in layers["FEED_FILM"]])
    rows = np.column_stack([2 * feeds.real, 2 * feeds.imag, np.ones(4)])
    apex = complex(*np.linalg.lstsq(rows, np.abs(feeds) ** 2)[0][:2])
    sine = (foot - top) / slant
    assert np.abs(feeds - apex) == approx(abs(foot / sine + 1.5), abs=0.02)

    # Roll about the middle of the film, to stay clear of the angle's jump.
    middle = complex(*film.centroid.coords[0]) - apex
    first = np.angle((feeds[0] - apex) / middle) / sine
    starts = []
    for arm in arms:
        spots = np.array([complex(*at) for at in arm.exterior.coords]) - apex
        radius, azimuth = np.abs(spots * sine), np.angle(spots / middle) / sine - first
        share = (radius - foot) / (top - foot)
        assert (share.min(), share.max()) == approx((0, 1), abs=1e-3)
        untwisted = (azimuth + 2 * np.pi * 1.25 * share)[abs(share - 0.5) < 0.49]
        radius = radius[abs(share - 0.5) < 0.49]
        starts.append(np.pi / 2 * round(untwisted.mean() / (np.pi / 2)))
        steepness = slant / np.hypot(slant, 2 * np.pi * 1.25 * radius)
        assert np.abs(untwisted - starts[-1]) * radius * steepness == approx(1, abs=0.01)
    assert np.degrees(sorted(starts)) == approx([0, 90, 180, 270])


def test_spokes_are_at_their_heights_with_gaps_for_the_ports(drawn):
    keys = {"radius": 15, "height": 50, "turns": 0.5, "strip_width": 2, "short_share": 0.8}
    layers, notes = drawn(helix("self-phased", **keys, wall=2, eps_r=3))
    length = np.hypot(50, np.pi * 15)
    areas = sorted(arm.area for arm in layers["METAL_FILM"])
    assert areas == approx(2 * length * np.array([0.8, 0.8, 1, 1]))
    for name, degrees in (("METAL_Z50", 90 - 180), ("METAL_Z40", -144)):
        (bar,) = layers[name]
        end = 14.9 * np.exp(1j * np.radians(degrees))
        assert bar.covers(LineString([(end.real, end.imag), (-end.real, -end.imag)]))
        assert bar.area == approx(60, rel=2e-3)
    assert len(layers["METAL_Z0"]) == 5
    along_x = cuts(layers["METAL_Z0"], LineString([(-20, 0), (20, 0)])) - 20
    assert along_x == approx([-15, -8.5, -6.5, 6.5, 8.5, 15], abs=1e-4)
    assert sorted(ring.bounds[2] for ring in layers["SUBSTRATE_Z50"]) == [13, 15]
    assert "FEED_FILM" not in layers and "gaps in the spokes" in notes


def test_tabs_that_collide_are_pointed_out(drawn):
    keys = {"radius": 5, "top_radius": 15, "height": 40, "strip_width": 2, "ground": DISC}
    assert "run into each other" in drawn(helix("half-wave", **keys, post_height=30))[1]
    assert "run into each other" not in drawn(helix("half-wave", **keys, post_height=3))[1]


def volume(shape):
    """Of a surface that must be closed: each edge is passed once in each direction."""
    edges = Counter(edge for a, b, c in shape.triangles for edge in ((a, b), (b, c), (c, a)))
    assert all(count == edges[b, a] == 1 for (a, b), count in edges.items())
    return np.linalg.det(shape.corners[np.array(shape.triangles)]).sum() / 6


@pytest.mark.parametrize(("top", "wall"), [(9, 2), (9, 9), (6, 6)])
def test_polyhedra_are_closed_and_have_their_volumes(top, wall):
    keys = THREE_STRIPS | {"strip_width": 1, "gap": 0.5, "top_radius": top, "wall": wall}
    winding = helix("quarter-wave", **keys, ground=DISC).scene().winding

    def solid(a, b):
        return np.pi * (a * a + 33 * (a * a + a * b + b * b) / 3)

    expected = solid(9, top) - solid(9 - wall, top - wall)
    assert volume(joined(tube_facets(winding))) == approx(expected, rel=2e-3)
    radii = np.linspace(9, top, 101)
    length = np.hypot(np.hypot(33, 9 - top), 2 * np.pi * 0.4 * radii).mean()
    for part in wall_parts(winding):
        found = volume(thickened(wall_facets(winding, part.outline), 0.01))
        assert found > 0
        if part.name == "fed strip":
            assert found == approx(length * 0.01, rel=0.01)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (
            helix("quarter-wave", **THREE_STRIPS, ground=DISC, wall=2),
            {
                (9.01, -72, 17.5): "fed strip",
                (9.01, 72, 17.5): None,
                (9.01, 90 - 72 + 18, 17.5): "grounded strip",
                (9.01, -72 + 10, 17.5): None,
                (9.01, -144 + 10, 33.9): "bridge",
                (9.01, 91, 0.5): "feed 2",
                (9.01, 18, 0.5): "post",
                (8, 33, 20): "tube",
                (6, 33, 20): None,
                (20, 200, 0): "ground",
            },
        ),
        (
            helix("half-wave", radius=12, top_radius=8, height=50, turns=0.3, strip_width=2),
            {
                (10.01, -54, 25): "long strip",
                (4, -108, 50): "spokes",
                (4, -60, 50): None,
                (6, 181, 0): "feed 3",
                (10, 181, 0): "spokes",
            },
        ),
        (
            helix("quarter-wave", **THREE_STRIPS, ground='"infinite"'),
            {(39, 100, 0): "infinite ground"},
        ),
    ],
)
def test_csxcad_finds_each_part_of_a_helix(tmp_path, model, expected):
    grid = CylindricalGrid((np.array([0, 9, 40.0]), np.arange(0, 360, 90.0), np.array([0, 60.0])))
    (tmp_path / "a.xml").write_text(csxcad.text(csxcad.drawing(model.scene(), grid)))
    points = [(r, np.radians(azimuth), z) for r, azimuth, z in expected]
    runtime = find_runtime()
    ask = [*runtime.command, "-c", ASK_CSXCAD, tmp_path / "a.xml", json.dumps(points)]
    done = subprocess.run(ask, env=runtime.environment(), capture_output=True, text=True)
    assert not done.stderr
    answer = json.loads(done.stdout)
    assert dict(zip(expected, answer["owners"], strict=True)) == expected
    assert answer["azimuths"] == approx(np.pi / 2 * np.arange(5)) and not answer["complaint"]
