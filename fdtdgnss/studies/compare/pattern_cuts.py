"""The simulated far field in the directions, and in the terms, of a measured cut."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fdtdgnss.analysis import polarisation
from fdtdgnss.analysis.dips import ranges_below
from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns import Pattern
from fdtdgnss.measured.patterns.directions import Cut
from fdtdgnss.result import Result
from fdtdgnss.studies.compare.difference import Difference, summarised

Pair = tuple[np.ndarray, np.ndarray]  # simulated and measured, NaN where there is none

_HALF_POWER_DB = 3.0
_BEAM_DB = 15.0  # below the peak: nulls would swamp an rms difference
_MOST_ANGLES = 1500


@dataclass(frozen=True, eq=False)
class CutComparison:
    cut: Cut
    theta: np.ndarray
    phi: np.ndarray
    levels: dict[str, Pair]  # dB, by polarisation
    axial_ratio_db: Pair | None
    beamwidth_deg: Difference | None = None  # at half power, of the main polarisation
    rms_db: float | None = None  # of the difference, in the beam

    @property
    def place(self) -> str:
        return f"θ = {self.cut.theta:g}°" if self.cut.phi is None else f"φ = {self.cut.phi:g}°"

    def merit(self, main: str | None) -> np.ndarray:
        """Highest in the file's best direction, and NaN where either side is unknown."""
        pair = self.levels[main] if main else self.axial_ratio_db
        assert pair is not None
        return np.where(np.isnan(pair[0]), np.nan, pair[1] if main else -pair[1])

    def degrees_from(self, theta: float, phi: float) -> np.ndarray:
        a, b, turn = np.radians(self.theta), np.radians(theta), np.radians(self.phi - phi)
        cosine = np.cos(a) * np.cos(b) + np.sin(a) * np.sin(b) * np.cos(turn)
        return np.degrees(np.arccos(cosine.clip(-1, 1)))

    def summary(self) -> dict[str, Any]:
        return {
            "phi_deg": self.cut.phi,
            "theta_deg": self.cut.theta,
            "beamwidth_deg": summarised(self.beamwidth_deg),
            "rms_db": self.rms_db,
        }


def compared_cuts(result: Result, pattern: Pattern, f_mhz: float) -> list[CutComparison]:
    main = pattern.main_polarisation
    cuts = [_sampled(result, pattern, cut, f_mhz) for cut in _principal(result, pattern.cuts())]
    cuts = [cut for cut in cuts if not np.isnan(cut.merit(main)).all()]
    if not cuts:
        raise InputError(
            f"{pattern.name} has no direction in which {result.name} radiates. Check that its θ "
            "counts from the zenith."
        )
    if main is None:
        return cuts
    if not pattern.absolute:
        known = [np.array(cut.levels[main])[:, ~np.isnan(cut.merit(main))] for cut in cuts]
        ours, theirs = np.hstack(known).max(axis=1)
        for cut in cuts:
            cut.levels.update({k: (a - ours, b - theirs) for k, (a, b) in cut.levels.items()})
    return [_with_figures(cut, main) for cut in cuts]


def _principal(result: Result, cuts: list[Cut]) -> list[Cut]:
    """Those nearest to the plane of the boresight, and to the plane across it."""
    if len(cuts) <= 2:
        return cuts
    across = np.abs(np.sin(np.radians([(cut.phi or 0) - result.boresight[1] for cut in cuts])))
    return [cuts[n] for n in dict.fromkeys([across.argmin(), across.argmax()])]


def _sampled(result: Result, pattern: Pattern, cut: Cut, f_mhz: float) -> CutComparison:
    every = slice(None, None, -(-len(cut.angle) // _MOST_ANGLES))
    cut = replace(cut, angle=cut.angle[every], index=cut.index[every])
    angles = (cut.theta, cut.angle) if cut.phi is None else (cut.angle, cut.phi)
    theta, phi = np.broadcast_arrays(*map(np.asarray, angles))
    field = result.far_field(f_mhz, *angles)
    if pattern.quantity == "directivity":
        total = result.directivity(f_mhz, *angles)
    else:
        total = result.gain(
            f_mhz, angles[0], angles[1], "total", pattern.quantity == "realised gain"
        )
    hidden = np.where(result.half_space & (np.abs(theta) > 90), np.nan, 0)
    shares = _shares(result, f_mhz, field, phi)
    levels = {
        name: (total + polarisation.decibels(shares[name]) + hidden, level[cut.index])
        for name, level in pattern.levels.items()
    }
    ratios = None
    if pattern.axial_ratio_db is not None:
        ratios = polarisation.axial_ratio_db(field) + hidden, pattern.axial_ratio_db[cut.index]
    return CutComparison(cut, theta, phi, levels, ratios)


def _shares(
    result: Result, f_mhz: float, field: np.ndarray, phi: np.ndarray
) -> dict[str, np.ndarray]:
    """Of the power, by the names of a pattern's polarisations."""
    ahead = result.far_field(f_mhz)
    if polarisation.sense(ahead) == "linear":
        pair, strengths = _along_x_and_y(field, phi), _along_x_and_y(ahead, result.boresight[1])
    else:
        pair, strengths = polarisation.circular(field), polarisation.circular(ahead)
    parts = dict(zip(("cross", "co"), np.array(pair)[np.abs(strengths).argsort()], strict=True))
    parts |= dict(zip(("rhcp", "lhcp"), polarisation.circular(field), strict=True))
    parts |= dict.fromkeys(("theta", "vertical"), field[:, 0])
    parts |= dict.fromkeys(("phi", "horizontal"), field[:, 1])
    power = np.maximum((np.abs(field) ** 2).sum(axis=1), np.finfo(float).tiny)
    return {"total": np.ones(len(field))} | {k: np.abs(e) ** 2 / power for k, e in parts.items()}


def _along_x_and_y(field: np.ndarray, phi: np.ndarray | float) -> Pair:
    cos, sin = np.cos(np.radians(phi)), np.sin(np.radians(phi))
    return field[..., 0] * cos - field[..., 1] * sin, field[..., 0] * sin + field[..., 1] * cos


def _with_figures(cut: CutComparison, main: str) -> CutComparison:
    known = ~np.isnan(cut.merit(main))
    ours, theirs = (level[known] for level in cut.levels[main])
    in_beam = (ours > ours.max() - _BEAM_DB) | (theirs > theirs.max() - _BEAM_DB)
    floor = min(ours.max(), theirs.max()) - 2 * _BEAM_DB
    rms = np.sqrt(np.mean((theirs.clip(floor) - ours.clip(floor))[in_beam] ** 2))
    simulated, measured = (_beamwidth(cut.cut.angle[known], level) for level in (ours, theirs))
    width = Difference(simulated, measured) if simulated and measured else None
    return replace(cut, beamwidth_deg=width, rms_db=float(rms))


def _beamwidth(angle: np.ndarray, level: np.ndarray) -> float | None:
    """None if the cut ends inside the beam."""
    peak = angle[level.argmax()]
    ranges = ranges_below(angle, -level, _HALF_POWER_DB - level.max())
    low, high = next(ends for ends in ranges if ends[0] <= peak <= ends[1])
    return high - low if angle[0] < low and high < angle[-1] else None
