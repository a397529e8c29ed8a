"""An antenna-filter as two coupled tanks (Bankov 2014, §4.1 and §4.2).

The feed loads a resonator that does not radiate, and free space loads the patch. Kp is an amplitude
ratio, the root of the radiated over the incident power, so it includes the mismatch. With both
tanks tuned to f0, ξ = f − f0 and the loaded Qs Q1 and Q2,

    Kp = k0·f0²/(2·√(Qc·Qr)) / |(f0/2Q1 + jξ)·(f0/2Q2 + jξ) + (k0·f0/2)²|.

The poles lie f' = f0·(1/Q1 + 1/Q2)/4 off the real axis and 2·q·f' apart; q alone sets the shape.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked


def check_positive(**values: float) -> None:
    """What `checked` does, for the fields of a class and for functions that take infinite Qs."""
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise InputError(f"{name} is {value:g}, but must be positive and finite")


def check_qs(**values: float) -> None:
    """A Q may be infinite, which stands for no such loss."""
    for name, value in values.items():
        if not value > 0:
            raise InputError(f"{name} is {value:g}, but must be positive")


def frequencies(f_mhz: ArrayLike) -> np.ndarray:
    """One frequency or many as an array, all positive and finite."""
    f = np.asarray(f_mhz, dtype=float)
    wrong = f[~(np.isfinite(f) & (f > 0))]
    if wrong.size:
        check_positive(f_mhz=wrong[0])
    return f


def loaded_q(*qs: float) -> float:
    """The Q of several losses together."""
    loss = sum(1 / q for q in qs)
    return 1 / loss if loss else math.inf


def tank_admittance(f: np.ndarray, f0_mhz: float, q: float, rho_ohm: float) -> np.ndarray:
    """A parallel tank of ρ = √(L/C) near its resonance, in siemens."""
    return (1 / q + (f - f0_mhz) / f0_mhz * 2j) / rho_ohm


@dataclass(frozen=True)
class TwoPole:
    """Both tanks tuned to f0, so that Kp is symmetric about it. Any Q may be infinite."""

    f0_mhz: float
    coupling: float  # k0: the poles' spacing over f0, were the loaded Qs equal
    q_external: float  # Qc: the feed's load on the resonator
    q_resonator: float  # Q01: heat in the resonator
    q_radiation: float  # Qr: the patch's radiation
    q_patch_loss: float  # Q02: heat in the patch

    def __post_init__(self) -> None:
        check_positive(f0_mhz=self.f0_mhz, coupling=self.coupling)
        check_qs(
            q_external=self.q_external,
            q_resonator=self.q_resonator,
            q_radiation=self.q_radiation,
            q_patch_loss=self.q_patch_loss,
        )

    @property
    def _losses(self) -> tuple[float, float]:
        """1/Q1 and 1/Q2."""
        return (
            1 / self.q_external + 1 / self.q_resonator,
            1 / self.q_radiation + 1 / self.q_patch_loss,
        )

    def _tanks(self, f_mhz: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        detuning = (frequencies(f_mhz) / self.f0_mhz - 1) * 2j
        first, second = self._losses
        return first + detuning, second + detuning

    def kp(self, f_mhz: ArrayLike) -> np.ndarray:
        """The root of the radiated over the incident power."""
        first, second = self._tanks(f_mhz)
        drive = 2 * self.coupling / math.sqrt(self.q_external * self.q_radiation)
        # Without any loss the poles are real, and 0/0 would stand there.
        return drive / abs(first * second + self.coupling**2) if drive else np.zeros(first.shape)

    def s11(self, f_mhz: ArrayLike) -> np.ndarray:
        """The reflection at the plane where the detuned resonator is a short."""
        first, second = self._tanks(f_mhz)
        if math.isinf(self.q_external):
            return np.full(first.shape, -1 + 0j)
        return 2 / self.q_external * second / (first * second + self.coupling**2) - 1

    @property
    def damping_mhz(self) -> float:
        """f', the mean distance of the poles from the real axis."""
        return self.f0_mhz * sum(self._losses) / 4

    @property
    def pole_spacing(self) -> float:
        """k, the poles' true spacing over f0. Unequal Qs draw them together, at last to 0."""
        first, second = self._losses
        return math.sqrt(max(self.coupling**2 - (first - second) ** 2 / 4, 0.0))

    @property
    def q(self) -> float:
        """The poles' half-spacing over f': 1 is maximally flat, and more gives two humps."""
        damping = self.damping_mhz
        return self.pole_spacing * self.f0_mhz / (2 * damping) if damping else math.inf

    @property
    def _hump_square(self) -> float:
        """f'²·(q² − 1), in a form that also holds for merged poles and for no loss."""
        first, second = self._losses
        return (self.f0_mhz / 2) ** 2 * (self.coupling**2 - (first**2 + second**2) / 2)

    @property
    def humps_mhz(self) -> tuple[float, ...]:
        """Where Kp peaks: two frequencies, or f0 alone (eq. 4.2.23)."""
        if self._hump_square <= 0:
            return (self.f0_mhz,)
        offset = math.sqrt(self._hump_square)
        return self.f0_mhz - offset, self.f0_mhz + offset

    @property
    def ripple_db(self) -> float:
        """The humps over the central dip, or 0 for one hump (eq. 4.2.25)."""
        return 20 * math.log10((self.q + 1 / self.q) / 2) if self.q > 1 else 0.0

    @property
    def loss_db(self) -> float:
        """The loss at the peak of Kp, as a positive number. At f0 it is `ripple_db` more."""
        peak = float(self.kp(self.humps_mhz[-1]))
        return -20 * math.log10(peak) if peak else math.inf

    def width_mhz(self, drop_db: float) -> float:
        """Between the outermost frequencies at which Kp is that far below its peak."""
        check_positive(drop_db=drop_db)
        # The denominator of Kp² is (ξ² − hump)² + 4·f'²·(hump + f'²).
        hump, damping = self._hump_square, self.damping_mhz**2
        below = min(hump, 0.0) ** 2
        least = below + 4 * damping * (hump + damping)
        return 2 * math.sqrt(hump + math.sqrt(below + least * (10 ** (drop_db / 10) - 1)))

    @property
    def pass_band_mhz(self) -> float:
        """The width at the level of the central dip (eq. 4.2.27), or at −1 dB for one hump.

        These are the book's two definitions, and they do not meet: the first tends to 0 at q = 1.
        """
        hump = self._hump_square
        return 2 * math.sqrt(2 * hump) if hump > 0 else self.width_mhz(1.0)


def design(
    f0_mhz: float,
    pass_band_mhz: float,
    ripple_db: float,
    q_resonator: float,
    q_radiation: float,
    q_patch_loss: float,
) -> TwoPole:
    """The coupling and the external Q for two humps; the band is at the level of their dip."""
    check_positive(f0_mhz=f0_mhz, pass_band_mhz=pass_band_mhz, ripple_db=ripple_db)
    check_qs(q_resonator=q_resonator, q_radiation=q_radiation, q_patch_loss=q_patch_loss)
    # The ripple as a ratio is (q + 1/q)/2, the cosh of ln q.
    excess = math.expm1(ripple_db * math.log(10) / 20)
    above_one = excess + math.sqrt(excess * (excess + 2))
    band_per_loss = f0_mhz * math.sqrt(above_one * (above_one + 2) / 2)
    total = pass_band_mhz / band_per_loss  # 1/Q1 + 1/Q2
    patch = 1 / q_radiation + 1 / q_patch_loss
    unloaded = patch + 1 / q_resonator
    if total <= unloaded:
        raise InputError(
            f"pass_band_mhz is {pass_band_mhz:g}, but the narrowest band with {ripple_db:g} dB of "
            f"ripple is {band_per_loss * unloaded:.4g} MHz, set by q_resonator {q_resonator:g}, "
            f"q_radiation {q_radiation:g} and q_patch_loss {q_patch_loss:g}: ask for a wider band "
            "or less ripple, or raise these Qs"
        )
    coupling = math.hypot((1 + above_one) * total, total - 2 * patch) / 2
    return TwoPole(f0_mhz, coupling, 1 / (total - unloaded), q_resonator, q_radiation, q_patch_loss)


def _check_susceptance(coupling_siemens: float) -> None:
    if not math.isfinite(coupling_siemens):
        raise InputError(f"coupling_siemens is {coupling_siemens:g}, but must be finite")


def lumped_kp(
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
) -> np.ndarray:
    """Kp of two parallel tanks in any tuning, joined by a susceptance Bc (eq. 4.2.9).

    Each tank has its own resonance and its ρ = √(L/C). Bc is negative for a pin.
    """
    f = frequencies(f_mhz)
    check_positive(
        resonator_mhz=resonator_mhz,
        patch_mhz=patch_mhz,
        resonator_rho_ohm=resonator_rho_ohm,
        patch_rho_ohm=patch_rho_ohm,
    )
    check_qs(
        q_external=q_external,
        q_resonator=q_resonator,
        q_radiation=q_radiation,
        q_patch_loss=q_patch_loss,
    )
    _check_susceptance(coupling_siemens)
    y1 = tank_admittance(f, resonator_mhz, loaded_q(q_external, q_resonator), resonator_rho_ohm)
    y2 = tank_admittance(f, patch_mhz, loaded_q(q_radiation, q_patch_loss), patch_rho_ohm)
    loads = math.sqrt(resonator_rho_ohm * q_external * patch_rho_ohm * q_radiation)
    drive = 2 * abs(coupling_siemens) / loads
    return drive / abs(y1 * y2 + 1j * coupling_siemens * (y1 + y2)) if drive else np.zeros(f.shape)


def centred_mhz(f0_mhz: float, rho_ohm: float, coupling_siemens: float) -> float:
    """The resonance of a lone tank that Bc then pulls to f0 (eqs. 4.2.16 and 4.2.17)."""
    check_positive(f0_mhz=f0_mhz, rho_ohm=rho_ohm)
    _check_susceptance(coupling_siemens)
    if coupling_siemens >= 2 / rho_ohm:
        raise InputError(
            f"coupling_siemens is {coupling_siemens:g}, but must be below "
            f"2/rho_ohm = {2 / rho_ohm:g}"
        )
    return f0_mhz / (1 - coupling_siemens * rho_ohm / 2)


def lumped_coupling(
    resonator_rho_ohm: float, patch_rho_ohm: float, coupling_siemens: float
) -> float:
    """k0 of the centred tanks (eq. 4.2.20)."""
    check_positive(resonator_rho_ohm=resonator_rho_ohm, patch_rho_ohm=patch_rho_ohm)
    first, second = (
        rho * centred_mhz(1.0, rho, coupling_siemens) for rho in (resonator_rho_ohm, patch_rho_ohm)
    )
    return abs(coupling_siemens) * math.sqrt(first * second)


@checked
def rough_loss_db(f0_mhz: float, pass_band_mhz: float, q0: float, resonators: int = 2) -> float:
    """The filter designer's rule for resonators of unloaded Q0, heat alone (eq. 4.1.8)."""
    return 4.3 * resonators * f0_mhz / (pass_band_mhz * q0)
