"""The pictures of a helix, and its solids for the 3-D view."""

from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx
from shapely import Point

from fdtdgnss.plots.geometry import save_geometry, save_thumbnail
from fdtdgnss.plots.helix import layers
from fdtdgnss.plots.parts import COLOURS
from fdtdgnss.report.html.solids import geometry
from fdtdgnss.scene import PEC, Scene, Track, Tube, Winding


def wound(turns=-0.5, top_radius=10.0, azimuths=(0, 90, 180, 270), **keys):
    tracks = tuple(Track("strip", azimuth, 2.0, fed=True, top_spoke=True) for azimuth in azimuths)
    return Winding(10.0, top_radius, 40.0, turns, tracks, **keys)


def scene_of(winding, **keys):
    return Scene(winding.ports(), winding=winding, **keys)


@pytest.mark.parametrize("turns", [-1, 1])
def test_the_near_side_is_on_top_and_a_right_hand_thread_rises_to_the_right(turns):
    *behind, (near, colour, _) = layers(wound(turns, azimuths=[120], tube=Tube(2, 4)))
    assert colour == COLOURS["metal"]
    # The eye is at φ = −60°, which this arm passes at half its height.
    middle = near.centroid
    assert abs(middle.x) < 0.1
    corners = np.array(near.exterior.coords)
    assert np.sign(np.corrcoef(corners.T)[0, 1]) == turns
    assert middle.y < 20 * np.sin(np.radians(68))  # from above, what is near is low
    far, *_ = behind[0]
    tube = [outline for outline, colour, _ in behind if colour == COLOURS["dielectric"]]
    assert tube[0].contains(Point(middle)) and tube[0].intersects(far)


@pytest.mark.parametrize(
    ("scene", "words"),
    [
        (scene_of(wound()), ["left-hand screw", "Ø 20 × 40 mm"]),
        (scene_of(wound(0.5, 14, post_height=2), infinite_ground=PEC), ["infinite", "28 × 42"]),
        (scene_of(wound(post_height=1, disc_radius=200, tube=Tube(10, 4))), ["to Ø 400 mm"]),
    ],
)
def test_the_picture_says_what_it_shows(tmp_path, scene, words):
    save_geometry(scene, tmp_path / "a.svg", "helix")
    text = " ".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
    assert all(word in text for word in [*words, "unrolled"])
    save_thumbnail(scene, tmp_path / "a.png")


def test_the_solids_are_flat_faces_on_the_helix():
    scene = scene_of(wound(top_radius=6, azimuths=[30], post_height=2, disc_radius=300))
    shown = geometry(scene)
    assert shown["centre"] == [0, 0, 21] and shown["radius"] < 50
    areas = dict.fromkeys(COLOURS.values(), 0.0)
    for solid in shown["solids"]:
        for rim, *_ in solid["faces"]:
            rim = np.array(rim)
            assert np.linalg.svd(rim - rim.mean(axis=0), compute_uv=False)[2] < 1e-3
            if not np.ptp(rim[:, 2]):
                continue
            normal = np.cross(rim, np.roll(rim, -1, axis=0)).sum(axis=0)
            areas[solid["colour"]] += np.linalg.norm(normal) / 2
            share = (rim[:, 2] - 2).clip(0) / 40
            middle = (10 - 4 * share) * np.exp(1j * np.radians(30 - 180 * share))
            assert np.abs(rim[:, 0] + 1j * rim[:, 1] - middle).max() < 1.3
    length = np.hypot(np.hypot(40, 4), np.pi * np.linspace(10, 6)).mean()
    assert areas[COLOURS["metal"]] == approx(2 * length, rel=2e-3)
    assert areas[COLOURS["port"]] == approx(2 * 2, rel=2e-3)
