"""What follows from the levels and the fields that a file gives."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fdtdgnss.analysis import polarisation
from fdtdgnss.measured.patterns.directions import sphere_mean
from fdtdgnss.measured.patterns.pattern import POLARISATIONS, Pattern

NO_FIELD_DB = -300.0


def power_db(power: np.ndarray) -> np.ndarray:
    """Unlike a gain, a relative level may lie far outside ±100 dB."""
    return 10 * np.log10(np.maximum(power, 10 ** (NO_FIELD_DB / 10)))


def peaks_at_zero(decibels: np.ndarray) -> bool:
    """As only a level that was normalised does."""
    return bool(abs(np.nanmax(decibels)) < 1e-7)


def field_levels(field: np.ndarray, total_db: np.ndarray | None = None) -> dict[str, np.ndarray]:
    """Each polarisation of a complex field: in dB over 1 V, or as its share of `total_db`."""
    right, left = np.abs(polarisation.circular(field)) ** 2
    along_theta, along_phi = np.abs(field.T) ** 2
    powers = {"total": right + left, "rhcp": right, "lhcp": left}
    powers |= {"theta": along_theta, "phi": along_phi}
    offset = 0.0 if total_db is None else total_db - power_db(right + left)
    return {name: power_db(power) + offset for name, power in powers.items()}


def with_total(levels: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Two orthogonal parts add up to it, where they have directions in common."""
    for pair in zip(POLARISATIONS[1::2], POLARISATIONS[2::2], strict=True):
        if "total" not in levels and set(pair) <= levels.keys():
            total = power_db(np.sum([10 ** (levels[name] / 10) for name in pair], axis=0))
            if not np.isnan(total).all():
                return {"total": total, **levels}
    return dict(levels)


def completed(pattern: Pattern) -> Pattern:
    """With the axial ratio and the directivity, where they are missing and follow."""
    levels = {name: level for name, level in pattern.levels.items() if not np.isnan(level).all()}
    axial_ratio = pattern.axial_ratio_db
    if axial_ratio is None and {"rhcp", "lhcp"} <= levels.keys():
        weaker = 10 ** (-np.abs(levels["rhcp"] - levels["lhcp"]) / 20)
        axial_ratio = -polarisation.decibels(((1 - weaker) / (1 + weaker)) ** 2) + 0.0

    offsets = dict(pattern.offsets_db)
    if "total" in levels and "directivity" not in (pattern.quantity, *offsets):
        mean = sphere_mean(pattern.theta, pattern.phi, 10 ** (levels["total"] / 10))
        if mean:
            offsets["directivity"] = -10 * np.log10(mean)
    return replace(pattern, levels=levels, axial_ratio_db=axial_ratio, offsets_db=offsets)
