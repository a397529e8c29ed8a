"""An antenna-filter as a chain of coupled resonators, fitted to its reflection.

The feed loads the resonator, which couples to the patch, whose mode may couple to a second one
across it (Bankov 2014, §4.2 and §4.4). With y = 1/Q + j(f/fn − fn/f) for each,

    S11 = (2/Qc) / (1/Qc + y1 + k²/(y2 + split²/y3)) − 1.

That is a continued fraction, so a rational fit gives all its values with no starting guess. A line
before the feed only scales and turns S11, and is fitted too. A resonator that radiates as the patch
does shares a loss g with it, and k² is then (k − jg)².
"""

from dataclasses import asdict, dataclass, fields, replace

import numpy as np
from numpy.polynomial import Polynomial

from fdtdgnss.errors import InputError

Number = float | np.ndarray

REACH = 0.08  # of the frequency, to each side: farther out, other modes ring
LEAST_POINTS = 15
_POOR_FIT = 0.03
_LOSSY_LINE_DB = 10.0
_WEAKEST = 0.1  # of the coupling that would be critical
_MOST_POINTS = 600
_HIGHEST_Q = 1e7  # stands for no loss
_TURNS = np.linspace(-1, 4, 21) * np.pi  # of a line's phase over half the sweep, beyond a guess
_NUDGES = np.linspace(-0.6, 0.6, 41)
_REWEIGHTINGS = 4


@dataclass(frozen=True)
class Ladder:
    """Each frequency is that of one resonator in place, the others being detuned."""

    resonator_mhz: float
    q_resonator: float  # unloaded
    q_external: float  # the feed's load on the resonator
    coupling: float  # k
    patch_mhz: float
    q_patch: float  # radiation and heat
    second_mhz: float | None = None  # the patch's other mode, if the first drives it
    q_second: float | None = None
    split: float | None = None  # the coupling of the two: 1/Q for circular polarisation
    shared_loss: float = 0.0  # g
    line_loss_db: float = 0.0  # there and back, in what lies before the feed
    misfit: float = 0.0  # the root mean square of what it misses of the sweep's S11

    def summary(self) -> dict[str, float | None]:
        """A Q that stands for no loss is None."""
        return {
            name: None if name.startswith("q_") and value and value >= _HIGHEST_Q else value
            for name, value in asdict(self).items()
        }

    def warnings(self) -> list[str]:
        """Why the values are not to be trusted."""
        if self.misfit > _POOR_FIT or abs(self.line_loss_db) > _LOSSY_LINE_DB:
            return [
                f"The coupled resonators miss S11 by {self.misfit:.2g} behind "
                f"{self.line_loss_db:.1f} dB of line, so their values are doubtful: the sweep is "
                "noisy, or holds other resonances."
            ]
        critical = 1 / np.sqrt(self.q_patch * min(self.q_external, self.q_resonator))
        apart = abs(self.resonator_mhz / self.patch_mhz - 1) > REACH
        if self.coupling < _WEAKEST * critical or apart or self.q_external < 1 / REACH / 4:
            return [
                "The sweep hardly shows two coupled resonances, so the fit's values are doubtful."
            ]
        return []

    def s11(self, f_mhz: Number) -> np.ndarray:
        return self._amplitudes(f_mhz)[0] / np.sqrt(self.q_external) - 1

    def transmission(self, f_mhz: Number, polarised: bool = False) -> np.ndarray:
        """In dB: the share of the incident power that reaches the patch, or its wanted hand."""
        _, first, second = self._amplitudes(f_mhz)
        power = np.abs(first + second) ** 2 / 2 if polarised else abs(first) ** 2 + abs(second) ** 2
        return 10 * np.log10(power / self.q_patch + 1e-30)

    def _amplitudes(self, f: Number) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        def y(own_mhz: float, q: float) -> np.ndarray:
            return np.asarray(1 / q + 1j * (f / own_mhz - own_mhz / f))

        across, patch = np.zeros(()), y(self.patch_mhz, self.q_patch)
        if self.second_mhz is not None and self.q_second is not None and self.split is not None:
            across = self.split / y(self.second_mhz, self.q_second)
            patch = patch + self.split * across
        loaded = 1 / self.q_external + y(self.resonator_mhz, self.q_resonator)
        mutual = self.shared_loss + 1j * self.coupling
        resonator = 2 / np.sqrt(self.q_external) / (loaded - mutual**2 / patch)
        first = -mutual * resonator / patch
        return resonator, first + self.shared_loss * self.q_patch * resonator, first * across


def fit_ladder(f_mhz: np.ndarray, s11: np.ndarray, poles: int = 2) -> Ladder:
    """From a complex sweep that holds the resonances. `poles` is 3 with both modes of the patch."""
    from scipy.optimize import least_squares

    if poles not in (2, 3):
        raise InputError(f"poles is {poles}; it must be 2, or 3 with both modes of the patch")
    if len(f_mhz) < LEAST_POINTS:
        raise InputError(f"A filter's fit needs {LEAST_POINTS} points, and has {len(f_mhz)}.")
    centre, half = (f_mhz[-1] + f_mhz[0]) / 2, (f_mhz[-1] - f_mhz[0]) / 2
    x = (f_mhz - centre) / half
    # Each resonance turns S11 by a whole turn or by none, so the line's share is known to those.
    turned = np.unwrap(np.angle(s11))
    guess = (turned[-1] - turned[0]) / 2
    step = -(-len(x) // _MOST_POINTS)
    f_mhz, x, s11 = f_mhz[::step], x[::step], s11[::step]
    delays = [_refined(x, s11, guess + turn, poles, spare) for turn in _TURNS for spare in (1, 2)]
    nearest = min(delays, key=lambda delay: _rational(x, s11 * np.exp(-1j * delay * x), poles)[0])
    delays += [*(guess + _TURNS), *(nearest + _NUDGES)]
    fits = [(delay, *_rational(x, s11 * np.exp(-1j * delay * x), poles)) for delay in delays]

    def model(values: np.ndarray) -> Ladder:
        names = _NAMES[: len(values) - 4]
        scales = [centre if name.endswith("mhz") else 1 for name in names]
        sizes = (scales * np.exp(values[:-4].clip(-30, 30))).tolist()
        return Ladder(**dict(zip(names, sizes, strict=True)), shared_loss=float(values[-4]))

    def misses(values: np.ndarray) -> np.ndarray:
        line = np.exp(values[-3] + 1j * (values[-2] + values[-1] * x))
        miss = model(values).s11(f_mhz) * line - s11
        return np.concatenate([miss.real, miss.imag])

    starts = [
        np.append(_unfolded(above, below, half / centre), delay)
        for delay, _, above, below in sorted(fits, key=lambda fit: fit[1])[:4]
    ]
    best = min(
        (least_squares(misses, start, x_scale="jac", max_nfev=60) for start in starts),
        key=lambda found: found.cost,
    )
    found = model(best.x)
    return replace(
        found,
        q_resonator=min(found.q_resonator, _HIGHEST_Q),
        line_loss_db=float(-20 * np.log10(np.e) * best.x[-3]),
        misfit=float(np.sqrt(2 * best.cost / len(x)) / np.exp(best.x[-3])),
    )


_NAMES = [field.name for field in fields(Ladder)]


def _rational(x: np.ndarray, y: np.ndarray, order: int) -> tuple[float, Polynomial, Polynomial]:
    """The misfit, numerator and monic denominator, by Sanathanan and Koerner's iteration."""
    powers = x[:, None] ** np.arange(order + 1)
    system = np.hstack([powers, -y[:, None] * powers[:, :-1]])
    weights = np.ones(len(x))
    for _ in range(_REWEIGHTINGS):
        terms = np.linalg.lstsq(system * weights[:, None], y * powers[:, -1] * weights)[0]
        above, below = Polynomial(terms[: order + 1]), Polynomial([*terms[order + 1 :], 1])
        weights = 1 / (np.abs(below(x)) + 1e-9)
    misses = (above(x) - y * below(x)) * weights
    return float(np.linalg.norm(misses)), above, below


def _refined(x: np.ndarray, s11: np.ndarray, delay: float, poles: int, spare: int) -> float:
    """The line's phase slope. Spare poles take up its error, or a weak resonance's would."""
    _, above, below = _rational(x, s11 * np.exp(-1j * delay * x), poles + spare)
    roots = (np.asarray(one.roots(), complex) for one in (above, below))
    zeros, far = (x[np.argsort(np.abs(x), kind="stable")][poles:] for x in roots)
    return delay + float(np.clip(((1 / far).sum() - (1 / zeros).sum()).imag, -1, 1))


def _unfolded(above: Polynomial, below: Polynomial, scale: float) -> np.ndarray:
    """The logarithms of a ladder's values, frequencies over the centre, then g and the line."""
    line = -above.coef[-1]
    rest = Polynomial((above.coef / line + below.coef)[:-1])
    strengths, poles = [], []
    while below.degree():
        strengths.append(abs(complex(rest.coef[-1])) + 1e-12)
        rest = rest / (complex(rest.coef[-1]) or 1)
        quotient, remainder = divmod(below, rest)
        poles.append(-quotient.coef[0])
        below, rest = rest, remainder
    external = strengths[0] * scale
    couplings = [1 / external, *(2 * scale * np.sqrt(strengths[1:]))]
    losses = 2 * scale * np.imag(poles) - external * (np.arange(len(poles)) == 0)
    frequencies = (1 + scale * np.real(poles)).clip(0.3, 3)
    qs = 1 / np.abs(losses).clip(1e-4)
    values = [frequencies[0], qs[0], couplings[0], couplings[1], frequencies[1], qs[1]]
    values += [frequencies[2], qs[2], couplings[2]] if len(poles) > 2 else []
    return np.append(np.log(values), [0, np.log(abs(line) + 1e-12), np.angle(line)])
