"""Following modes from one response to another.

A grid can move a mode by more than the distance to its neighbour, so frequency alone cannot say
which is which. The far field of the residue can: it is the mode's own shape.
"""

from dataclasses import replace
from itertools import combinations

import numpy as np

from fdtdgnss.analysis.modes import half_widths
from fdtdgnss.analysis.response import Response, coefficients, nodes

_FARTHEST = 0.08  # of the frequency
_STRENGTH_RATIO = 4.0
_NARROW = 1e-4  # of the frequency: widths below this are not compared
_LEAST_LIKENESS = 0.7


def match(reference: Response, other: Response, width_ratio: float = 2.0) -> dict[int, int]:
    """From each pole of `reference` to the same mode in `other`, where it has one."""
    poles, others = reference.poles[:, None], other.poles
    distance = np.abs(poles - others) / np.abs(poles) / _FARTHEST
    strength = _log_ratio(*(strengths(r) for r in (reference, other))) / np.log(_STRENGTH_RATIO)
    widths = (half_widths(r) + _NARROW * np.abs(r.poles) for r in (reference, other))
    width = _log_ratio(*widths) / np.log(width_ratio)
    unlike = (1 - _likeness(reference, other)) / (1 - _LEAST_LIKENESS)

    allowed = (
        (np.max([distance, strength, width, unlike], axis=0) < 1)
        & reference.resonant[:, None]
        & other.resonant
    )
    cost = distance + unlike + (strength + width) / 4
    pairs: dict[int, int] = {}
    for n, m in sorted(np.argwhere(allowed).tolist(), key=lambda pair: cost[pair[0], pair[1]]):
        if n not in pairs and m not in pairs.values():
            pairs[n] = m
    # In a comb of like modes, the nearest may be a neighbour, which leaves the next a far one.
    cost = np.where(allowed, cost, np.inf)
    for n, k in combinations(list(pairs), 2):
        if cost[n, pairs[k]] + cost[k, pairs[n]] < cost[n, pairs[n]] + cost[k, pairs[k]]:
            pairs[n], pairs[k] = pairs[k], pairs[n]
    return pairs


def aligned(reference: Response, other: Response, pairs: dict[int, int]) -> Response:
    """`other`, written term for term as `reference` is, so that the two can be combined.

    A pole without a partner stays as in `reference`, and the series makes up the difference.
    """
    ours, theirs = list(pairs), list(pairs.values())
    poles = reference.poles.copy()
    poles[ours] = other.poles[theirs]
    terms_at_nodes = other.terms(nodes(reference.band, reference.series_terms))

    def rewritten(template: np.ndarray, source: np.ndarray) -> np.ndarray:
        residues = template[: len(poles)].astype(complex)
        residues[ours] = source[theirs]
        return coefficients(
            reference.band, poles, residues, np.tensordot(terms_at_nodes, source, 1)
        )

    pattern = None
    if reference.pattern is not None and other.pattern is not None:
        pattern = rewritten(reference.pattern, other.pattern)
    impedance = rewritten(reference.impedance, other.impedance)
    return replace(reference, poles=poles, impedance=impedance, pattern=pattern)


def strengths(response: Response) -> np.ndarray:
    return np.linalg.norm(response.impedance[: len(response.poles)], axis=(1, 2)) + 1e-30


def _log_ratio(ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
    return np.abs(np.log(ours[:, None] / theirs))


def _likeness(reference: Response, other: Response) -> np.ndarray:
    """1 for the same shape, 0 for orthogonal ones."""
    return np.abs(_shapes(reference).conj() @ _shapes(other).T)


def _shapes(response: Response) -> np.ndarray:
    """Each mode's far field or, inside an enclosure, its voltages at the ports."""
    terms = response.impedance if response.pattern is None else response.pattern
    flat = terms.reshape(len(terms), -1)[: len(response.poles)].astype(complex)
    return flat / (np.linalg.norm(flat, axis=1, keepdims=True) + 1e-30)
