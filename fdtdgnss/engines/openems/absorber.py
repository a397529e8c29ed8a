"""The shaped absorber as lines and media, which is all that openEMS can be told."""

from fdtdgnss.engines.absorber import shaped
from fdtdgnss.meshing import CartesianGrid, Domain, Grid, Lattice


def shaped_grid(domain: Domain) -> Grid:
    x, y, z = (shaped(domain, axis)[0] for axis in range(3))
    return CartesianGrid((x, y, z))


def with_shaped_absorbers(domain: Domain) -> Lattice:
    """The lattice as the solver gets it. Absorbers of another depth stay even."""
    lattice = domain.lattice
    eps, mu = lattice.eps.copy(), lattice.mu.copy()
    for axis in range(3):
        along = [-1 if a == axis else 1 for a in range(3)]
        of_cells, of_lines = (stretch.reshape(along) for stretch in shaped(domain, axis)[1:])
        for component in range(3):
            eps[component] *= 1 / of_cells if component == axis else of_lines
            mu[component] *= 1 / of_lines if component == axis else of_cells
    return Lattice(shaped_grid(domain), lattice.loss_mhz, eps, mu, lattice.metal)
