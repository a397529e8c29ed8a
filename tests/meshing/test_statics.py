"""The sub-cell rules against exact static answers, on the lattice's own network."""

import numpy as np
import pytest
import scipy.sparse as sparse
from scipy.linalg import solveh_banded
from scipy.sparse.linalg import spsolve
from scipy.special import ive
from shapely import affinity

from fdtdgnss.antennas.outlines import disc, rectangle
from fdtdgnss.meshing import CartesianGrid, Lattice
from fdtdgnss.meshing.cartesian import section
from fdtdgnss.meshing.cartesian.dielectrics import add_dielectrics
from fdtdgnss.meshing.cartesian.foot import coax_capacitance
from fdtdgnss.meshing.cartesian.pins import add_pin, add_port
from fdtdgnss.meshing.cartesian.sheets import add_sheets
from fdtdgnss.scene import COPPER, Dielectric, Pin, Port, Scene, Sheet

LINES = np.arange(-18.0, 19)


def unit_lattice(lines=LINES):
    return Lattice.empty(CartesianGrid((lines, lines, np.arange(-2.0, 3))), 1600)


@pytest.fixture(scope="module")
def green():
    """The potential of a unit charge on an endless cubic lattice, in its own plane."""
    t = np.exp(np.arange(-12, 17, 0.05))
    along = ive(np.arange(len(LINES) + 1)[:, None], 2 * t)
    rest = 2 / np.sqrt(t[-1] * np.exp(0.025)) / (4 * np.pi) ** 1.5
    return np.einsum("it,jt,t->ij", along, along, along[0] * t * 0.05) + rest


def total_response(kernel, solid, links):
    """To a unit potential on the `solid` places, and through `links` on the places beside them."""
    places = np.argwhere(solid | (np.abs(links) > 1e-6))
    matrix = kernel[*np.abs(places[:, None] - places).transpose(2, 0, 1)]
    series = 1 / np.where(solid, np.inf, links)[*places.T]
    return np.linalg.solve(matrix + np.diag(series), np.ones(len(places))).sum()


def plate(outline, green):
    """A plate's capacitance over ε, and its magnetic polarisability."""
    lattice = unit_lattice()
    (plane,) = add_sheets(lattice, Scene((), sheets=(Sheet("plate", outline, 0),)))
    extra = lattice.eps[:2, :, :, 2].real - 1
    links = sum(extra[a] + np.roll(extra[a], 1, a) for a in (0, 1))
    g = np.pad(green, (1, 0), "reflect")
    loops = 4 * g[1:-1, 1:-1] - g[2:, 1:-1] - g[:-2, 1:-1] - g[1:-1, 2:] - g[1:-1, :-2]
    along_x, along_y = plane.solid
    closed = along_x & np.roll(along_x, -1, 1) & along_y & np.roll(along_y, -1, 0)
    faces = 1 / lattice.mu[2, :, :, 2].real - 1
    return total_response(green, plane.nodes, links), total_response(loops, closed, faces)


@pytest.mark.parametrize("radius", [10, 10.3, 12.65])
def test_a_disc_has_its_exact_size_for_both_fields(radius, green):
    capacitance, polarisability = plate(affinity.translate(disc(2 * radius), 0.2, 0.4), green)
    # A plain staircase is off by a quarter of a cell.
    assert capacitance / 8 == pytest.approx(radius, abs=0.03)
    assert (3 * polarisability / 8) ** (1 / 3) == pytest.approx(radius, abs=0.015)


@pytest.mark.parametrize(("angle", "side"), [(0, 20.707), (0, 20.1), (10, 20), (30, 20), (45, 20)])
def test_a_square_has_its_capacitance_at_any_angle(angle, side, green):
    capacitance, _ = plate(affinity.rotate(rectangle(side, side), angle), green)
    fitted = side == 20.707
    assert capacitance / (4 * np.pi * 0.3667874) == pytest.approx(
        side, abs=0.005 if fitted else 0.08
    )


def potential_across(links_x, links_y, inner, frame):
    """In a plane of links, with a unit current into the `inner` nodes and the `frame` imposed."""
    number = np.arange(inner.size).reshape(inner.shape)
    first = np.append(number[:-1], number[:, :-1])
    second = np.append(number[1:], number[:, 1:])
    links = np.append(links_x[:-1], links_y[:, :-1])
    links = np.where(inner.ravel()[first] & inner.ravel()[second], 1e7, links)
    network = sparse.coo_array((-links, (first, second)), shape=(inner.size,) * 2)
    network = (network + network.T).tocsr()
    network = (network - sparse.diags_array(network.sum(axis=1))).tocsr()
    free = np.zeros(inner.shape, bool)
    free[1:-1, 1:-1] = True
    free, potential = free.ravel(), frame.ravel().copy()
    sources = (inner / inner.sum()).ravel()[free] - network[free][:, ~free] @ potential[~free]
    potential[free] = spsolve(network[free][:, free].tocsc(), sources)
    return potential.reshape(inner.shape)


@pytest.mark.parametrize("radius", [0.02, 0.2, 0.5, 0.6, 1.3, 9])
@pytest.mark.parametrize("centre", [(0, 0), (0.3, 0.5)])
def test_a_pin_has_the_inductance_and_the_loss_of_its_radius(radius, centre):
    lattice = unit_lattice()
    add_pin(lattice, Pin("pin", *centre, -2, 2, radius, COPPER))
    mu_x, mu_y = lattice.mu[:2, :, :, 1].astype(complex)
    rho = np.hypot(LINES[:, None] - centre[0], LINES - centre[1]).clip(1e-9)
    inside = lattice.metal[2, :, :, 1]
    outer = -np.log(rho / 100).astype(complex) / (2 * np.pi)
    inductance = potential_across(1 / mu_y, 1 / mu_x, inside, outer)[inside].mean()
    assert 100 * np.exp(-2 * np.pi * inductance.real) == pytest.approx(radius, rel=0.08)
    assert inductance.imag == pytest.approx(
        lattice.skin(COPPER).imag / (2 * np.pi * radius), rel=0.02
    )


@pytest.mark.parametrize(("width", "margin"), [(2.707, 0.1), (4.2, 0.1), (10.707, 0.03)])
def test_a_strip_has_wheelers_resistance_on_any_grid(width, margin):
    """Without the edge's share, it is less than half of that."""
    lattice = unit_lattice()
    strip = Sheet("strip", rectangle(30, width), 0, COPPER)
    add_sheets(lattice, Scene((), sheets=(strip,)))
    # Its middle cross-section, in an endless plane.
    across, up = np.ones((2, len(LINES), len(LINES)), complex)
    across[:, 16:21], up[:, 16:21] = 1 / lattice.mu[2, 18], 1 / lattice.mu[1, 18]
    metal = np.zeros(across.shape, bool)
    metal[:, 18] = lattice.metal[0, 18, :, 2]
    outer = -np.log(np.hypot(LINES[:, None], LINES).clip(1)).astype(complex) / (2 * np.pi)
    found = potential_across(across, up, metal, outer)[metal].mean().imag
    per_square = (1 + np.log(4 * np.pi * width / COPPER.thickness) / np.pi) / (np.pi * width)
    assert found == pytest.approx(lattice.skin(COPPER).imag * per_square, rel=margin)


def test_a_round_dielectric_keeps_its_volume():
    lattice = unit_lattice()
    add_dielectrics(lattice, (Dielectric("rod", disc(20.6), -1, 1, 9),))
    assert (lattice.eps[2].real - 1).sum() == pytest.approx(8 * np.pi * 10.3**2 * 2, rel=1e-5)


def test_a_surface_inside_a_cell_acts_in_series_across_and_in_parallel_along():
    lattice = unit_lattice()
    add_dielectrics(lattice, (Dielectric("slab", rectangle(10.5, 30), -2, 2, 9),))
    assert lattice.eps[0, 23, 18, 2].real == pytest.approx(1 / (0.25 / 9 + 0.75))
    assert lattice.eps[1, 23, 18, 2].real == pytest.approx(0.75 * 9 + 0.25)


def test_the_coaxial_capacitance_agrees_with_finite_differences():
    inner, outer, height, step = 0.5, 1.7, 4.0, 0.001
    r = np.arange(inner, 16, step)
    links, areas = 2 * np.pi * (r[:-1] + step / 2) / step, 2 * np.pi * r[1:-1] * step
    # The aperture's field is a magnetic current, whose curl is a ring source at the shield.
    ring = (np.abs(r[1:-1] - outer) < step / 2) * 2 * np.pi / np.log(outer / inner)
    on_the_line = 2 * np.pi / np.log(outer / inner)
    total = 0.0
    for k in np.arange(1, 1000) * np.pi / height:
        bands = np.array([-links[:-1], links[:-1] + links[1:] + k**2 * areas])
        total += 2 / (height * k**2) * (on_the_line - ring @ solveh_banded(bands, ring))
    assert coax_capacitance(inner, outer, height) == pytest.approx(total, rel=0.005)


def test_a_probe_is_the_same_by_dense_and_by_sparse_solves(monkeypatch):
    def media(most_dense):
        monkeypatch.setattr(section, "_MOST_DENSE", most_dense)
        lattice, pin = unit_lattice(), Pin("pin", 0.3, 0.1, -1, 2, 1.3, COPPER)
        add_pin(lattice, pin)
        add_port(lattice, Port("feed", 0.3, 0.1, -2, -1, 1.3, 4.0), (pin,))
        return lattice.eps, lattice.mu

    np.testing.assert_allclose(media(0), media(10_000), rtol=1e-4)


@pytest.mark.parametrize("radius", [0.3, 0.5, 0.55, 0.63, 1.0])
def test_a_probe_has_the_capacitance_of_its_coaxial_feed(radius, charge):
    """From 0.52 cells on, it takes five nodes."""
    lines = np.arange(-10.0, 11)
    lattice = Lattice.empty(CartesianGrid((lines, lines, np.arange(6.0))), 1600)
    lattice.eps *= 10
    pin = Pin("pin", 0, 0, 1, 5, radius, COPPER)
    columns = add_pin(lattice, pin)
    add_port(lattice, Port("feed", 0, 0, 0, 1, radius, 3.35 * radius), (pin,))
    potential = np.full(lattice.grid.shape, np.nan)
    potential[:, :, 0], potential[:, :, 5], potential[*columns, 1:] = 0, 1, 1
    added = charge(lattice, potential) / 10 - 20**2 / 5
    assert added == pytest.approx(coax_capacitance(radius, 3.35 * radius, 5), rel=0.01)
    # Otherwise the antenna's flux would crowd into the gap.
    assert lattice.mu[:2, :, :, 0].real.max() < 2
