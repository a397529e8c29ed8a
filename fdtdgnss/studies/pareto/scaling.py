"""Bringing the rows to one frequency (Bankov 2014, §3.6).

An antenna that is s times as large works at 1/s of the frequency, with the same radiation Q and
pattern. Its metal's loss does not follow exactly, and is left as it is.
"""

from dataclasses import dataclass

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.studies.pareto.columns import Columns
from fdtdgnss.studies.pareto.merits import Merit

_SAME = 1e-6
_NOTABLE = 0.02


@dataclass(frozen=True)
class Scaling:
    f_mhz: float | None  # None if the rows are compared as they are
    stretch: np.ndarray  # of each row's lengths; NaN if it has no frequency
    uncertainty: np.ndarray  # the relative error bar of that
    warnings: list[str]

    def apply(
        self, merit: Merit, values: np.ndarray, errors: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        power = merit.power or 0
        factor = self.stretch**power
        return values * factor, (errors + abs(power * values) * self.uncertainty) * factor


def scaling_of(
    columns: Columns, merits: list[Merit], usable: np.ndarray, wanted_mhz: float | None
) -> Scaling:
    ones = np.ones(len(usable))
    if asked := [merit.name for merit in merits if merit.is_frequency]:
        if wanted_mhz:
            raise InputError(f"{asked[0]} is a figure, so the rows cannot be given one frequency.")
        return Scaling(None, ones, 0 * ones, [])

    # A row that meets its goal works at its design frequency, and any other at its resonance.
    design, f0 = columns.design_mhz, columns.of_mode("f0_mhz")
    only_at_design = any(m.is_at_design for m in merits) and not any(m.is_of_mode for m in merits)
    by_mode = np.isfinite(f0) & (np.isnan(design) | ~(columns.meets_goal | only_at_design))
    own = np.where(by_mode, f0, design)
    known = usable & (own > 0)
    if not known.any():
        taken = f"{wanted_mhz:g} MHz" if wanted_mhz else "one frequency"
        warning = f"The table gives no frequency, so all rows are taken to be for {taken}."
        return Scaling(wanted_mhz, ones, 0 * ones, [warning])

    f_mhz = wanted_mhz or _common(np.where(np.isnan(design), own, design)[known])
    stretch = np.where(own > 0, own / f_mhz, np.nan)
    uncertainty = np.zeros_like(ones)
    uncertainty[by_mode & known] = np.nan_to_num(columns.of_mode("f0_mhz_err"))[by_mode & known]
    uncertainty[known] /= own[known]
    change = abs(stretch[known] - 1).max()
    for merit in merits:
        if merit.power is None and change > _SAME:
            raise InputError(
                f"The rows must be scaled to {f_mhz:g} MHz, but how {merit.name} scales is not "
                f'known. In the CSV, head it "{merit.name} (mm)", or "{merit.name} (1)" if it '
                "stays as it is."
            )

    warnings = []
    lossless = (columns.of_mode("efficiency")[known] > 1 - _NOTABLE).all()
    if change > _NOTABLE and not lossless:
        warnings.append(
            f"Lengths are scaled by up to {100 * change:.0f} %, but losses are left as they are. "
            "That of metal grows with the root of the frequency."
        )
    at_design = [merit.name for merit in merits if merit.is_at_design]
    if at_design and (by_mode & known & np.isfinite(design)).any():
        warnings.append(
            f"{at_design[0]} is that at the design frequency, although rows that meet no goal "
            "are scaled by their resonance."
        )
    return Scaling(f_mhz, stretch, uncertainty, warnings)


def _common(frequencies: np.ndarray) -> float:
    low, high = frequencies.min(), frequencies.max()
    if high > low * (1 + _SAME):
        raise InputError(
            f"The rows are for frequencies from {low:g} to {high:g} MHz. Name the one to scale "
            "them to, as in --frequency L1."
        )
    return float(low)
