"""The geometry that structures make, against plane geometry and the cavity model."""

import math
from pathlib import Path

import numpy as np
import pytest
import shapely
from scipy import sparse
from scipy.sparse.linalg import eigsh

from fdtdgnss.antennas import PatchBody, parameter
from fdtdgnss.antennas.outlines import disc
from fdtdgnss.errors import InputError
from fdtdgnss.model import load_model, model_from_toml
from fdtdgnss.plots.geometry import save_geometry
from fdtdgnss.scene import PEC, mirror_axes

REFERENCE = Path(__file__).parents[1] / "data" / "reference-patch.toml"
TABS = {"length": 35, "width": "square", "tab_width": 2, "tab_length": 2, "tab_pitch": 4.5}


def patch_of(scene):
    return next(sheet.outline for sheet in scene.sheets if sheet.name == "patch")


def test_the_reference_patch():
    scene = load_model(REFERENCE).scene()
    (port,), (substrate,) = scene.ports, scene.dielectrics
    assert patch_of(scene).bounds == (-14.85, -8, 14.85, 8)
    assert (substrate.outline.bounds, substrate.top) == ((-20, -20, 20, 20), 4)
    assert (port.x, port.y, port.bottom, port.top, port.radius) == (2.6, 0, 0, 4, 0)
    assert (scene.pins, scene.infinite_ground) == ((), PEC)


@pytest.mark.parametrize("radius", [0.1, 0.5, 3])
def test_a_thick_probe_is_a_pin_on_a_port(radius):
    scene = load_model(REFERENCE, probe_radius=radius).scene()
    (port,), (pin,) = scene.ports, scene.pins
    assert 0 == port.bottom < port.top == pin.bottom < pin.top == 4
    assert (pin.x, pin.y, pin.radius) == (port.x, port.y, port.radius) == (2.6, 0, radius)


def test_a_round_ground_has_the_area_and_the_symmetry_of_a_circle():
    scene = load_model(REFERENCE, ground={"diameter": 300}).scene()
    assert (scene.infinite_ground, scene.sheets[0].z) == (None, 0)
    assert scene.sheets[0].outline.area == pytest.approx(math.pi * 150**2, rel=1e-12)
    assert mirror_axes(scene) == (0, 1)


@pytest.mark.parametrize("cut", [0, 1.7])
def test_a_corner_cut_patch_stays_square(cut):
    model = load_model("gps-l1-patch", length=18, corner_cut=cut)
    assert patch_of(model.scene()).area == pytest.approx(18**2 - cut**2)


@pytest.mark.parametrize(("tabs", "cut"), [(n, cut) for n in (0, 6, 7) for cut in range(n + 1)])
def test_cutting_tabs(tabs, cut):
    scene = load_model("tabbed-patch", **TABS, tabs=tabs, tabs_cut=cut).scene()
    assert patch_of(scene).area == pytest.approx(35**2 + 4 * (4 * tabs - 2 * cut))
    assert len(patch_of(scene).exterior.coords) - 1 == 4 + 4 * (4 * tabs - 2 * cut)
    assert (1 in mirror_axes(scene)) == (tabs % 2 == 1 or cut % 2 == 0)


@pytest.mark.parametrize(("feed", "corner"), [(4, (17.5, 19.5)), ([0, 4], (19.5, 17.5))])
def test_tabs_are_cut_across_the_excited_mode(feed, corner):
    model = load_model("tabbed-patch", **TABS, tabs=7, tabs_cut=7, feed_offset=feed)
    assert patch_of(model.scene()).bounds[2:] == corner


def cavity_model_hand(scene, cells=120):
    """The hand at the zenith, midway between the two lowest modes of a magnetic-wall cavity."""
    outline, port = patch_of(scene), scene.ports[0]
    left, front, right, back = outline.bounds
    centres = (np.arange(cells) + 0.5) / cells
    x, y = np.meshgrid(left + (right - left) * centres, front + (back - front) * centres)
    inside = shapely.contains_xy(outline, x, y).ravel()
    step, same = sparse.diags([-1.0, 1.0], [0, 1], (cells - 1, cells)), sparse.eye(cells)
    slopes = []
    for full, side in (
        (sparse.kron(same, step), right - left),
        (sparse.kron(step, same), back - front),
    ):
        slopes.append(full.tocsr()[abs(full) @ inside == 2][:, inside] * cells / side)
    k2, modes = eigsh(sum(slope.T @ slope for slope in slopes), 3, sigma=-1e-3)
    order = np.argsort(k2)[1:]
    k2, modes = k2[order], modes[:, order]
    feed = np.argmin(np.hypot(x - port.x, y - port.y).ravel()[inside])
    # Loss makes k² complex, with a negative imaginary part for exp(+jωt).
    ez = modes @ (modes[feed] / (k2 - (k2.mean() - 0.5j * np.ptp(k2))))
    # The edges radiate ∮ Ez n dl = ∫ grad Ez dA upwards.
    ex, ey = ((slope @ ez).sum() for slope in slopes)
    return "rhcp" if abs(ex + 1j * ey) > abs(ex - 1j * ey) else "lhcp"


@pytest.mark.parametrize("name", ["gps-l1-patch", "cp-single-feed"])
@pytest.mark.parametrize(("mirror", "hand"), [(False, "rhcp"), (True, "lhcp")])
def test_the_hand_by_the_cavity_model(name, mirror, hand):
    assert cavity_model_hand(load_model(name, mirror=mirror).scene()) == hand


class HoledPatch(PatchBody, name="test-holed-patch"):
    hole: float = parameter("diameter of the hole", "mm", low=0.1)

    def outline(self):
        return disc(self.length) - disc(self.hole)


def test_a_structure_from_outside_the_package():
    model = load_model(REFERENCE, structure="test-holed-patch", length=30, hole=4)
    assert patch_of(model.scene()).area == pytest.approx(math.pi * (15**2 - 2**2))
    assert model_from_toml(model.to_toml(), model.name) == model
    with pytest.raises(InputError, match="hole = true"):
        model.replace(hole=True)


def test_an_installed_package_can_offer_a_structure(tmp_path, monkeypatch):
    (tmp_path / "offered_patch.py").write_text(
        "from fdtdgnss.antennas import RectPatch\n"
        "class Offered(RectPatch, name='test-offered'): ...\n"
    )
    (info := tmp_path / "offered_patch-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: offered_patch\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[fdtdgnss.structures]\ntest-offered = offered_patch\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert type(load_model(REFERENCE, structure="test-offered").structure).__name__ == "Offered"


@pytest.mark.parametrize(
    "name", ["gps-l1-patch", "air-patch", "ring-patch", "folded-slot-cp", "q-test-patch-shielded"]
)
def test_pictures(tmp_path, name):
    save_geometry(load_model(name).scene(), tmp_path / "picture.PNG", r"not $\mathtext$")
    assert [file.read_bytes()[:4] for file in tmp_path.iterdir()] == [b"\x89PNG"]


@pytest.mark.parametrize("name", ["picture.doc", "absent/picture.png"])
def test_a_picture_that_cannot_be_written(tmp_path, name):
    with pytest.raises(InputError, match="picture"):
        save_geometry(load_model(REFERENCE).scene(), tmp_path / name, "")
