"""A circularly polarised antenna-filter with one resonator, as three tanks (Bankov 2014, §4.4).

The two patch modes are parallel tanks in series, f0/Q apart, with the mode along x the higher one
(RHCP). The same current drives both, so the resonator shapes Kp but cannot change the polarisation.
That leaves two free values: the external Q, spent on the highest Kp at f0, and `ratio`, the
resonator's ρ = √(L/C) over a patch mode's, which trades the skirt against loss and band.

Here the pass band ends where Kp has fallen by the share `droop` from its value at f0, and the skirt
is the further fall in dB at `beyond_mhz` outside that edge.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from fdtdgnss.errors import InputError
from fdtdgnss.theory import polarisation
from fdtdgnss.theory.two_pole import (
    check_positive,
    check_qs,
    frequencies,
    loaded_q,
    tank_admittance,
)

DROOP = 0.05
BEYOND_MHZ = 100.0


def polarisation_loss(ex: ArrayLike, ey: ArrayLike) -> np.ndarray:
    """Le, the right-hand share of the field's amplitude (eq. 4.4.2); 0 where there is no field."""
    x, y = np.asarray(ex), np.asarray(ey)
    whole = math.sqrt(2) * np.hypot(abs(x), abs(y))
    return np.minimum(abs(x + 1j * y) / np.where(whole == 0, 1, whole), 1)


def ellipticity(loss: ArrayLike) -> np.ndarray:
    """Ke, the minor over the major axis, from Le. It is the same for either sense."""
    right = np.asarray(loss, dtype=float)
    wrong = right[~((right >= 0) & (right <= 1))]
    if wrong.size:
        raise InputError(f"loss is {wrong[0]:g}, but must be from 0 to 1")
    left = np.sqrt(1 - right**2)
    return abs(right - left) / (right + left)


class CircularResponse(NamedTuple):
    """The reflection and the two modes' radiated waves, for an incident wave of 1."""

    s11: np.ndarray
    ex: np.ndarray
    ey: np.ndarray

    @property
    def kp(self) -> np.ndarray:
        """The root of the radiated over the incident power."""
        return np.hypot(abs(self.ex), abs(self.ey))

    @property
    def kpe(self) -> np.ndarray:
        """The same for the right-hand wave alone."""
        return self.kp * polarisation_loss(self.ex, self.ey)

    @property
    def ellipticity(self) -> np.ndarray:
        """Ke, which is 1 over the axial ratio."""
        return ellipticity(polarisation_loss(self.ex, self.ey))


def _check_unloaded(q_resonator: float, q_radiation: float, q_patch_loss: float) -> None:
    # The modes' split is f0/Q, so a patch without any loss has no circular tuning.
    check_positive(q_radiation=q_radiation)
    check_qs(q_resonator=q_resonator, q_patch_loss=q_patch_loss)


def _check_droop(droop: float) -> None:
    if not 0 < droop < 1:
        raise InputError(f"droop is {droop:g}, but must be above 0 and below 1")


def three_tank(
    f_mhz: ArrayLike,
    resonator_mhz: float,
    patch_mhz: float,
    resonator_rho_ohm: float,
    patch_rho_ohm: float,
    coupling_siemens: float,
    q_external: float,
    q_resonator: float,
    q_radiation: float,
    q_patch_loss: float,
    split: float = 1.0,
) -> CircularResponse:
    """A parallel tank that feeds both modes through a susceptance Bc (eqs. 4.4.6 to 4.4.10).

    An infinite Bc is a direct contact. The modes lie about `patch_mhz`, `split` times f0/Q apart;
    a negative split gives LHCP.
    """
    f = frequencies(f_mhz)
    check_positive(
        resonator_mhz=resonator_mhz,
        patch_mhz=patch_mhz,
        resonator_rho_ohm=resonator_rho_ohm,
        patch_rho_ohm=patch_rho_ohm,
        q_external=q_external,
    )
    _check_unloaded(q_resonator, q_radiation, q_patch_loss)
    if not abs(coupling_siemens) > 0:
        raise InputError(f"coupling_siemens is {coupling_siemens:g}, but must be above or below 0")
    if not math.isfinite(split):
        raise InputError(f"split is {split:g}, but must be finite")
    q = loaded_q(q_radiation, q_patch_loss)
    mean, shift = tank_admittance(f, patch_mhz, q, patch_rho_ohm), 1j * split / (q * patch_rho_ohm)
    along_x, along_y = 1 / (mean - shift), 1 / (mean + shift)
    branch = along_x + along_y - 1j * (1 / coupling_siemens)
    y1 = tank_admittance(f, resonator_mhz, loaded_q(q_external, q_resonator), resonator_rho_ohm)
    feed, space = 1 / (resonator_rho_ohm * q_external), 1 / (patch_rho_ohm * q_radiation)
    current = 2 / (y1 * branch + 1)  # in the branch, for half an ampere from the source
    wave = math.sqrt(feed * space) * current
    return CircularResponse(feed * current * branch - 1, wave * along_x, wave * along_y)


@dataclass(frozen=True)
class _Tank(ABC):
    """A resonator at f0, joined to the two modes without any reactance between."""

    f0_mhz: float
    ratio: float  # the book's q = ρ1/ρ
    q_external: float
    q_resonator: float
    q_radiation: float
    q_patch_loss: float

    def __post_init__(self) -> None:
        check_positive(f0_mhz=self.f0_mhz, ratio=self.ratio, q_external=self.q_external)
        _check_unloaded(self.q_resonator, self.q_radiation, self.q_patch_loss)

    @abstractmethod
    def _denominator(self, tank: Polynomial, product: Polynomial, total: Polynomial) -> Polynomial:
        """From the resonator's immittance, Y2·Y3 and Y2 + Y3, each in units of its own ρ."""

    @property
    def _q_patch(self) -> float:
        return loaded_q(self.q_radiation, self.q_patch_loss)

    def _power(self) -> tuple[Polynomial, Polynomial]:
        """Kp² as a ratio of two polynomials in x², where x = 2·Q·(f − f0)/f0."""
        q = self._q_patch
        tank = Polynomial([1 / loaded_q(self.q_external, self.q_resonator), 1j / q])
        mode = Polynomial([1 / q, 1j / q])
        below = self._denominator(tank, mode**2 + 1 / q**2, 2 * mode).coef.astype(complex)
        scale = 8 * self.ratio / (self.q_external * self.q_radiation * q**2)
        return scale * Polynomial([2, 1]), Polynomial(np.convolve(below, below.conj()).real[::2])

    def _kp_at(self, offset_mhz: np.ndarray | float) -> np.ndarray:
        above, below = self._power()
        square = (2 * self._q_patch * offset_mhz / self.f0_mhz) ** 2
        return np.sqrt(above(square) / below(square))

    def kp(self, f_mhz: ArrayLike) -> np.ndarray:
        """The root of the radiated over the incident power (eqs. 4.4.12 and 4.4.25)."""
        return self._kp_at(frequencies(f_mhz) - self.f0_mhz)

    @property
    def kp0(self) -> float:
        """Kp at f0."""
        return float(self._kp_at(0.0))

    def pass_band_mhz(self, droop: float = DROOP) -> float:
        """Between the outermost frequencies at which Kp is (1 − droop)·Kp0 (eq. 4.4.19)."""
        _check_droop(droop)
        above, below = self._power()
        roots = (above - ((1 - droop) * self.kp0) ** 2 * below).roots()
        return math.sqrt(roots[roots.imag == 0].real.max()) * self.f0_mhz / self._q_patch

    def skirt_db(self, droop: float = DROOP, beyond_mhz: float = BEYOND_MHZ) -> float:
        """The fall of Kp from the edge of the pass band to that far beyond it (eq. 4.4.15)."""
        check_positive(beyond_mhz=beyond_mhz)
        edge = self.pass_band_mhz(droop) / 2
        return 20 * math.log10(self._kp_at(edge) / self._kp_at(edge + beyond_mhz))

    def axial_ratio_band_mhz(self, limit_db: float = 3.0) -> float:
        """The band within that axial ratio, which is the bare patch's."""
        return polarisation.axial_ratio_band_mhz(self.f0_mhz, self._q_patch, limit_db)


class ParallelTank(_Tank):
    """The resonator stands across the two modes. Far from f0, Kp falls as 1/(f − f0)."""

    def _denominator(self, tank: Polynomial, product: Polynomial, total: Polynomial) -> Polynomial:
        return tank * total + self.ratio * product


class SeriesTank(_Tank):
    """The resonator is in series with the two modes. Far from f0, Kp falls as 1/(f − f0)²."""

    def _denominator(self, tank: Polynomial, product: Polynomial, total: Polynomial) -> Polynomial:
        return self.ratio * tank * product + total


def best_parallel(
    f0_mhz: float, ratio: float, q_resonator: float, q_radiation: float, q_patch_loss: float
) -> ParallelTank:
    """With the external Q that matches the feed at f0, and so gives most Kp0 (eq. 4.4.17)."""
    check_positive(ratio=ratio)
    _check_unloaded(q_resonator, q_radiation, q_patch_loss)
    q_external = loaded_q(q_resonator, loaded_q(q_radiation, q_patch_loss) / ratio)
    return ParallelTank(f0_mhz, ratio, q_external, q_resonator, q_radiation, q_patch_loss)


def best_series(
    f0_mhz: float, ratio: float, q_resonator: float, q_radiation: float, q_patch_loss: float
) -> SeriesTank:
    """With the external Q that matches the feed at f0, and so gives most Kp0 (eq. 4.4.31)."""
    check_positive(ratio=ratio)
    _check_unloaded(q_resonator, q_radiation, q_patch_loss)
    q_external = loaded_q(q_resonator, ratio / loaded_q(q_radiation, q_patch_loss))
    return SeriesTank(f0_mhz, ratio, q_external, q_resonator, q_radiation, q_patch_loss)


def parallel_for_skirt(
    f0_mhz: float,
    skirt_db: float,
    q_resonator: float,
    q_radiation: float,
    q_patch_loss: float,
    droop: float = DROOP,
    beyond_mhz: float = BEYOND_MHZ,
) -> ParallelTank:
    """The best parallel tank whose asymptote has that skirt (eqs. 4.4.23 and 4.4.24)."""
    check_positive(f0_mhz=f0_mhz, skirt_db=skirt_db, beyond_mhz=beyond_mhz)
    _check_unloaded(q_resonator, q_radiation, q_patch_loss)
    _check_droop(droop)
    q = loaded_q(q_radiation, q_patch_loss)
    per_q = (1 / (2 * q) + beyond_mhz / f0_mhz) * (1 - droop) / math.sqrt(2)
    # The skirt runs from the patch's alone, at an infinite ratio, to the resonator's alone.
    low, high = sorted(20 * math.log10(per_q * limit) for limit in (q, 2 * q_resonator))
    if not low < skirt_db < high:
        raise InputError(
            f"skirt_db is {skirt_db:g}, but with these Qs a parallel tank gives only from "
            f"{low:.1f} to {high:.1f} dB: try a series tank"
        )
    gamma = 10 ** (skirt_db / 20) / per_q
    ratio = q * (gamma / q_resonator - 2) / (q - gamma)
    return best_parallel(f0_mhz, ratio, q_resonator, q_radiation, q_patch_loss)


def series_for_skirt(
    f0_mhz: float,
    skirt_db: float,
    q_resonator: float,
    q_radiation: float,
    q_patch_loss: float,
    beyond_mhz: float = BEYOND_MHZ,
) -> SeriesTank:
    """The best series tank whose asymptote has that skirt (eqs. 4.4.32 to 4.4.34)."""
    check_positive(f0_mhz=f0_mhz, skirt_db=skirt_db, beyond_mhz=beyond_mhz)
    _check_unloaded(q_resonator, q_radiation, q_patch_loss)
    q = loaded_q(q_radiation, q_patch_loss)
    per_gamma = (1 / (2 * q) + beyond_mhz / f0_mhz) ** 2
    high = 20 * math.log10(per_gamma * math.sqrt(2) * q * q_resonator)
    if not skirt_db < high:
        raise InputError(
            f"skirt_db is {skirt_db:g}, but with these Qs a series tank gives less than "
            f"{high:.1f} dB: raise q_resonator or the patch's Qs"
        )
    gamma = 10 ** (skirt_db / 20) / per_gamma
    ratio = gamma / (math.sqrt(2) - gamma / (q * q_resonator))
    return best_series(f0_mhz, ratio, q_resonator, q_radiation, q_patch_loss)
