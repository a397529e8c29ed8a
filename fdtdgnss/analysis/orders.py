"""The modes of four equal arms, by how their currents go round: in phase, turning, or alternating.

A fit shares two close modes out between their poles by chance, and each grid differently. Each true
mode is of one order, so what a pole holds of another order belongs to that order's pole nearby.
"""

from dataclasses import replace

import numpy as np

from fdtdgnss.analysis.response import Response, coefficients, nodes

_NEAR = 0.02  # of the frequency
_QUARTERS = np.pi / 2 * np.subtract.outer(np.arange(4), np.arange(4))
# Onto each order, as [order, port, port]. The two senses of turning share their poles.
_PROJECTORS = np.stack([np.ones((4, 4)), 2 * np.cos(_QUARTERS), np.cos(2 * _QUARTERS)]) / 4


def sorted_by_order(response: Response) -> Response:
    """The same in the band, with each pole's residue of one order where that matters."""
    poles, count = response.poles, len(response.poles)
    sizes = np.linalg.norm(response.impedance[:count, None] @ _PROJECTORS, axis=(2, 3))
    own = sizes.argmax(axis=1)
    moves = np.zeros((count, count, 4, 4))  # to, from, driven port before and after
    for n, order in np.ndindex(count, len(_PROJECTORS)):
        apart = np.where(own == order, np.abs(poles / poles[n] - 1), np.inf)
        moves[apart.argmin() if apart.min() < _NEAR else n, n] += _PROJECTORS[order]
    at_nodes = response.terms(nodes(response.band, response.series_terms))

    def moved(terms: np.ndarray) -> np.ndarray:
        """[term, driven port, ...]"""
        residues = np.einsum("mnpq,np...->mq...", moves, terms[:count])
        return coefficients(response.band, poles, residues, np.tensordot(at_nodes, terms, 1))

    return replace(
        response,
        impedance=moved(response.impedance.swapaxes(1, 2)).swapaxes(1, 2),
        pattern=None if response.pattern is None else moved(response.pattern),
    )
