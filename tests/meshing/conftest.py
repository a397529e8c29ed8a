"""Laplace's equation on a whole lattice, by a sparse solver."""

import numpy as np
import pytest
import scipy.sparse as sparse
from scipy.sparse.linalg import cg


@pytest.fixture
def charge():
    return static_charge


def static_charge(lattice, potential):
    """Twice the energy over ε0, for potentials that are NaN where they are free."""
    grid = lattice.grid
    number = np.arange(potential.size).reshape(grid.shape)
    network = sparse.csr_array((potential.size,) * 2)
    for axis in range(3):
        sizes = [grid.steps(a) ** -1 if a == axis else widths(grid.lines[a]) for a in range(3)]
        links = lattice.eps[axis].real * np.einsum("i,j,k", *sizes)
        first, second, links = (
            np.delete(values, end, axis).ravel()
            for values, end in [(number, -1), (number, 0), (links, -1)]
        )
        at = np.r_[first, second, first, second], np.r_[first, second, second, first]
        network += sparse.csr_array((np.r_[links, links, -links, -links], at), network.shape)
    free, known = np.isnan(potential).ravel(), np.nan_to_num(potential).ravel()
    inner = network[free][:, free]
    known[free], failed = cg(inner, -(network @ known)[free], M=sparse.diags(1 / inner.diagonal()))
    assert not failed
    return known @ network @ known


def widths(lines):
    return np.convolve(np.diff(lines), [0.5, 0.5])
