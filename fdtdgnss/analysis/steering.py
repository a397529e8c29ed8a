"""Weights that steer an array's nulls."""

import numpy as np

from fdtdgnss.errors import InputError

_LEAST_LEFT = 1e-6  # of the beam's amplitude


def check_count(elements: int, nulls: int) -> None:
    if nulls >= elements:
        raise InputError(
            f"{elements} elements can place {elements - 1} nulls at most, not {nulls}."
        )


def null_weights(beam: np.ndarray, nulls: np.ndarray) -> np.ndarray:
    """The least weights w with `beam`·w = 1 and `nulls`·w = 0. The last axes are the elements'."""
    check_count(len(beam), len(nulls))
    free = beam.conj() - np.linalg.pinv(nulls, rcond=1e-9) @ nulls @ beam.conj()
    if not np.linalg.norm(free) > _LEAST_LEFT * np.linalg.norm(beam):
        raise InputError("The array cannot tell the beam's direction from those of the nulls.")
    return free / (beam @ free)
