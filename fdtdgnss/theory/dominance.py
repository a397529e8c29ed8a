"""Pareto dominance (Bankov 2014, §3.1), with and without error bars.

Points are rows, and figures of merit are columns, all to be minimised. One point beats another if
none of its figures is larger and at least one is smaller. The front is what nothing beats.
"""

import numpy as np


def on_front(figures: np.ndarray) -> np.ndarray:
    """True for each point that no other beats. Equal points are all on it, or none."""
    front = np.zeros(len(figures), bool)
    # In this order, the first point that is left can be beaten by none of the others.
    left = np.lexsort(figures.T)
    while len(left):
        first, left = left[0], left[1:]
        front[first] = True
        left = left[~_beats(figures[first], figures[left])]
    return front


def in_doubt(figures: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """True for each point that could join or leave the front within the half-widths `errors`."""
    best, worst, front = figures - errors, figures + errors, on_front(figures)
    undecided = ~front
    for rival in worst[on_front(worst)]:
        undecided &= ~_beats(rival, best)
    for n in np.flatnonzero(front):
        undecided[n] = np.delete(_beats(best, worst[n]), n).any()
    return undecided


def _beats(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return np.asarray((one <= other).all(axis=-1) & (one < other).any(axis=-1))
