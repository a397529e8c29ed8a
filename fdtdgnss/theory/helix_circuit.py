"""An arm of several strips as coupled lines (Bankov 2014, §5.3).

One strip is fed at the foot and the others are grounded there. Radiation is a resistor that they
share at the foot, and another at the top. The conditions at the top, taken down the lines, become
A·V = B·I at the foot, and Cramer's rule gives the input's voltage and current as two determinants.
Neither has a pole, whereas the impedance matrix A⁻¹·B of joined strips has one at kL = π/2.
"""

from typing import NamedTuple

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.theory.checks import checked
from fdtdgnss.theory.helix_strips import step_up
from fdtdgnss.theory.waves import wavenumber


class Arm(NamedTuple):
    """The matrices are L·c in ohms and C·c in siemens. In air each is the other's inverse."""

    inductance: np.ndarray
    capacitance: np.ndarray
    length: float  # of all strips side by side
    foot_ohm: float
    top_ohm: float
    tail: float = 0.0  # of the fed strip alone, beyond that
    open_ohm: float | None = None  # on the end of each grounded strip; None joins them to the fed
    fed: int = 0
    tail_ohm: float | None = None  # None: the fed strip's, with the others left floating

    def port(self, k: complex | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The input's voltage and current, up to a common factor. k may be complex."""
        count, fed = len(self.inductance), self.fed
        k = np.asarray(k)[..., None, None]
        series, elastance = self.inductance[fed, fed], np.linalg.inv(self.capacitance)[fed, fed]
        line_ohm = self.tail_ohm or np.sqrt(series * elastance)
        angle = k * np.sqrt(series / elastance) * self.tail
        tail_volts = np.cos(angle) + 1j * line_ohm / self.top_ohm * np.sin(angle)
        tail_amperes = np.cos(angle) / self.top_ohm + 1j * np.sin(angle) / line_ohm

        # At the top, on_volts·V = on_amperes·I. The fed strip's row is the tail.
        own = np.diag(np.arange(count) == fed) * 1.0
        others, ones = np.eye(count) - own, np.ones((count, count))
        if self.open_ohm is None:
            on_volts = own * tail_amperes + others - others @ ones @ own
            on_amperes = own @ ones * tail_volts
        else:
            on_volts = own * tail_amperes + others / self.open_ohm
            on_amperes = own * tail_volts + others

        squares, waves = np.linalg.eig(self.inductance @ self.capacitance)
        index, back = np.sqrt(squares), np.linalg.inv(waves)
        cos = waves * np.cos(k * index * self.length) @ back
        sin = waves * (np.sin(k * index * self.length) / index) @ back
        a = on_volts @ cos + 1j * on_amperes @ self.capacitance @ sin
        b = 1j * on_volts @ sin @ self.inductance + on_amperes @ cos.mT + self.foot_ohm * a @ ones
        return np.linalg.det(b), np.linalg.det(b @ others + a @ own)

    def impedance(self, f_mhz: float | np.ndarray) -> np.ndarray:
        volts, amperes = self.port(wavenumber(1.0) * np.asarray(f_mhz))
        return volts / amperes


def _check_fed(admittance: np.ndarray, fed: int) -> None:
    if fed not in range(len(admittance)):
        raise InputError(f"fed is {fed}, but the strips are numbered 0 to {len(admittance) - 1}")


@checked
def arm_in_air(
    admittance: np.ndarray,
    length: float,
    foot_ohm: float,
    top_ohm: float,
    *,
    tail: float = 0.0,
    tail_ohm: float | None = None,
    open_ohm: float | None = None,
    fed: int = 0,
) -> Arm:
    """The book's two circuits.

    At a quarter wave the strips are joined and `top_ohm` is large (eqs. 5.3.6 to 5.3.9). At a half
    wave `top_ohm` is small, and the grounded strips end in `open_ohm` (eq. 5.3.15).
    """
    _check_fed(admittance, fed)
    inductance = np.linalg.inv(admittance)
    return Arm(inductance, admittance, length, foot_ohm, top_ohm, tail, open_ohm, fed, tail_ohm)


@checked
def quarter_wave_ohm(
    admittance: np.ndarray, foot_ohm: float, top_ohm: float, fed: int = 0
) -> float:
    """The input resistance of joined strips that are exactly a quarter wave long."""
    _check_fed(admittance, fed)
    return (foot_ohm + 1 / (float(admittance.sum()) ** 2 * top_ohm)) * step_up(admittance, fed)
