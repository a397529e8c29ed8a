"""Circular components and axial ratio of a far field [..., Eθ or Eφ], with exp(+jωt)."""

from typing import Literal

import numpy as np

from fdtdgnss.conventions import DB_LIMIT

Sense = Literal["RHCP", "LHCP", "linear"]

LINEAR_FROM_DB = 20.0  # an ellipse flatter than this is called linear


def circular(field: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The right-hand and left-hand amplitudes. θ, φ and r are a right-handed triple."""
    e_theta, turned = field[..., 0] * np.sqrt(0.5), field[..., 1] * (1j * np.sqrt(0.5))
    return e_theta + turned, e_theta - turned


def axial_ratio_db(field: np.ndarray) -> np.ndarray:
    right, left = np.abs(circular(field))
    minor_over_major = np.abs(right - left) / np.maximum(right + left, np.finfo(float).tiny)
    return -decibels(minor_over_major**2) + 0.0


def sense(field: np.ndarray) -> Sense:
    if axial_ratio_db(field) >= LINEAR_FROM_DB:
        return "linear"
    right, left = np.abs(circular(field))
    return "RHCP" if right > left else "LHCP"


def decibels(power_ratio: np.ndarray) -> np.ndarray:
    return 10 * np.log10(np.clip(power_ratio, 10 ** (-DB_LIMIT / 10), 10 ** (DB_LIMIT / 10)))
