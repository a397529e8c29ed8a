"""The exact field across flat strips that lie side by side in the plane y = 0.

Each strip's charge is a Chebyshev series over the square root that its edges call for, and each
term's potential is known in closed form. A current along the strips is distributed in the same way.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

from fdtdgnss.meshing.edge_rule import STOPPING_DISTANCE

_TERMS = 16
_QUADRATURE = 200


@dataclass(frozen=True, eq=False)
class Coplanar:
    """In each problem one strip has a unit charge, and the others have none in all. ε is 1."""

    edges: np.ndarray  # [strip, left or right]
    series: np.ndarray  # [problem, strip, term]

    @classmethod
    def of(cls, edges: np.ndarray) -> "Coplanar":
        count = len(edges)
        x = edges.mean(axis=1)[:, None] + np.diff(edges) / 2 * chebyshev.chebpts1(_TERMS)
        # Each strip is at one potential, so it is the same at its neighbouring points.
        level = np.diff(_terms(edges, x + 0j), axis=1).reshape(-1, count, _TERMS)
        higher = np.linalg.solve(level[:, :, 1:].reshape(len(level), -1), -level[:, :, 0])
        series = np.dstack([np.eye(count), higher.T.reshape(count, count, -1)])
        return cls(edges, series)

    def potentials(self, points: np.ndarray) -> np.ndarray:
        """At x + jy, as [problem, point]."""
        return np.einsum("pst,nst->pn", self.series, _terms(self.edges, points))

    def own_potentials(self) -> np.ndarray:
        """[problem, strip]"""
        return self.potentials(self.edges.mean(axis=1) + 0j)

    def loss_matrix(self, thickness: float) -> np.ndarray:
        """The resistances per length over the surface resistance, with both faces counted."""
        losses = np.zeros((len(self.edges),) * 2)
        for strip, width in enumerate(np.diff(self.edges)[:, 0]):
            # With u = tanh(v), the edges' singularity becomes a constant.
            reach = np.log(width / (STOPPING_DISTANCE * thickness)) / 2
            v = reach * ((np.arange(_QUADRATURE) + 0.5) * 2 / _QUADRATURE - 1)
            shapes = chebyshev.chebval(np.tanh(v), self.series[:, strip].T)
            losses += shapes @ shapes.T * (2 * reach / _QUADRATURE) / (np.pi**2 * width)
        return losses


def _terms(edges: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The potential of each term, as [..., strip, term]."""
    half = np.diff(edges)[:, 0] / 2
    u = (points[..., None] - edges.mean(axis=1)) / half
    outer = u + np.sqrt(u - 1) * np.sqrt(u + 1)
    orders = np.arange(1, _TERMS)
    higher = (outer[..., None] ** -orders).real / orders
    return np.concatenate([-np.log(half * np.abs(outer) / 2)[..., None], higher], -1) / (2 * np.pi)
