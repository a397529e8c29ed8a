"""The Q of one resonator from its reflection, seen through a line of unknown length and loss.

With x = QL·(f/fL − fL/f), the reflection runs round a circle that the line turns and shrinks:

    S11 = A·exp(jφ − j2πfτ)·(1 − D·exp(jψ) / (1 + jx))

A is the line's loss and τ its delay, both there and back. A coupling without loss has ψ = 0, the
coupling factor is β = D / (2 − D), and Q0 = QL·(1 + β). The magnitude is then

    |S11|² = A²·(Sm² + x²) / (1 + x²),   Sm = |1 − D|

which cannot tell β from 1/β: Q0 = 2·QL / (1 ∓ Sm), overcoupled or undercoupled. That is the curve
that Bankov 2014, §1.6 reads at |S11| = 0.707, with the misprint in (1.6.6) corrected.

scikit-rf's Qfactor fits the same circle, but gives no uncertainty and diverges behind a long cable.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fdtdgnss.analysis.dips import Dip, noise

WIDE = 3.0  # the reach of the fit, in x
_SHORTEST_ARC = 0.4  # likewise
_ROOM_WITHOUT_PHASE = 2.5  # likewise, up to the next dip
_FEWEST_IN_BANDWIDTH, _FEWEST_FITTED, _MOST_FITTED = 5, 9, 1000
WORST_MISFIT = 0.012  # beyond the noise, as a share of the circle's diameter or the dip's depth
_WORST_TILT = np.radians(20)
WORST_ERROR = 0.15
LEVELS = (0.85, 1.06)  # A outside these needs more proof, or is impossible
_NOT_SINGLE = "one resonator does not fit it, as with coupled modes or behind a feed network"


class NoFit(Exception):
    """The dip has no Q that can be trusted. The message says why."""


@dataclass(frozen=True)
class Resonator:
    """Errors are 95 % half-widths of the fit. They know nothing of the calibration."""

    f_mhz: float  # fL
    q_loaded: float
    diameter: float  # D; from a magnitude, the undercoupled one
    level: float  # A
    delay_ns: float | None  # τ; None from a magnitude
    q_loaded_err: float
    diameter_err: float
    misfit: float
    tilt: float = 0.0  # ψ
    reach: float = WIDE  # of the fit
    hidden: float = 0.0  # by how much a second mode that does not show could raise Q0

    @property
    def coupling(self) -> float:
        return self.diameter / (2 - self.diameter)

    @property
    def q0(self) -> float:
        return self.q_loaded * (1 + self.coupling)

    @property
    def q0_fit_err(self) -> float:
        shares = self.q_loaded_err / self.q_loaded, self.diameter_err / (2 - self.diameter)
        return self.q0 * float(np.hypot(*shares))

    @property
    def q0_err(self) -> float:
        probe = probe_error(self.q0, self.coupling, self.tilt)
        return max(float(np.hypot(self.q0_fit_err, probe)), self.hidden + probe)

    def mirrored(self) -> "Resonator":
        """The one with the same magnitude and the inverse coupling."""
        return replace(self, diameter=2 - self.diameter)


def probe_error(q0: float, coupling: float, tilt: float) -> float:
    """By how much a probe can move Q0. Its reactance X·Z0 passes for the line's phase.

    Its stored energy adds β·X(1 − X²)/(2 + 2X²), and a tilt moves Q0 by β·ψ·X of itself. These
    are the largest values for X up to 1.
    """
    return coupling * float(np.hypot(0.15, q0 * tilt))


def fit_resonator(f: np.ndarray, s11: np.ndarray, dip: Dip) -> Resonator:
    """`s11` is complex, or real for a magnitude. Raises NoFit."""
    own = np.arange(len(f))[dip.span]
    neighbours = [bool(own[0] > 0), bool(own[-1] < len(f) - 1)]
    own = own[f[own] > 0]
    f_dip, f, s11 = f[dip.index], f[own], s11[own]
    start = first_guess(f, np.abs(s11), f_dip)
    try:
        return _checked_fit(f, s11, start, WIDE, neighbours)
    except NoFit:
        # A broad resonance is one circle only near its middle.
        return _checked_fit(f, s11, start, WIDE / 2, neighbours)


def _checked_fit(
    f: np.ndarray, s11: np.ndarray, start: Resonator, reach: float, neighbours: list[bool]
) -> Resonator:
    """`neighbours` says whether another dip begins at the lower and at the upper end of `f`."""
    whole = _fit_within(f, s11, _fit_within(f, s11, start, reach), reach)
    room = np.abs(detuning(f[[0, -1]], whole.f_mhz, whole.q_loaded))
    seen = min(room.min(), reach)
    if whole.misfit > WORST_MISFIT or abs(whole.tilt) > _WORST_TILT:
        raise NoFit(_NOT_SINGLE)
    if np.any(room[neighbours] < (1 if np.iscomplexobj(s11) else _ROOM_WITHOUT_PHASE)):
        raise NoFit("the next dip is too near, so the two modes overlap")
    # Much can pass for a short arc, or for a lossy line, unless the fit is all but exact.
    is_exact = whole.misfit < WORST_MISFIT / 5
    if seen < (_SHORTEST_ARC if is_exact else 1):
        raise NoFit("the sweep ends inside its loaded bandwidth; widen it")
    if whole.level < LEVELS[0] and seen < WIDE and not is_exact:
        raise NoFit(_NOT_SINGLE)
    if not 0 < whole.diameter < 2 or whole.level > LEVELS[1]:
        raise NoFit("the fit reflects more than comes in: it has two modes, or a poor calibration")
    # What the choice of samples changes, beyond their noise, is the model's own error.
    middle = _fit_within(f, s11, whole, min(room.max(), reach) / 2)
    whole = replace(
        whole,
        reach=reach,
        q_loaded_err=_widened(
            whole.q_loaded_err, middle.q_loaded - whole.q_loaded, middle.q_loaded_err
        ),
        diameter_err=_widened(
            whole.diameter_err, middle.diameter - whole.diameter, middle.diameter_err
        ),
    )
    if not whole.q0_fit_err <= WORST_ERROR * whole.q0:
        raise NoFit(f"the fit leaves it uncertain by more than {100 * WORST_ERROR:g} %")
    return whole


def _fit_within(f: np.ndarray, s11: np.ndarray, start: Resonator, reach: float) -> Resonator:
    x = np.abs(detuning(f, start.f_mhz, start.q_loaded))
    if np.sum(x <= 1) < _FEWEST_IN_BANDWIDTH or len(f) < _FEWEST_FITTED:
        raise NoFit("too few points lie in its loaded bandwidth; sweep it in finer steps")
    chosen = np.sort(x.argsort()[: max(np.sum(x <= reach), _FEWEST_FITTED)])
    chosen = chosen[:: 1 + len(chosen) // _MOST_FITTED]
    found = (_fit_circle if np.iscomplexobj(s11) else _fit_magnitude)(f[chosen], s11[chosen], start)
    if not f[0] < found.f_mhz < f[-1] or not 0.1 < found.q_loaded / start.q_loaded < 3:
        raise NoFit(_NOT_SINGLE)
    return found


def _widened(error: float, change: float, noise_of_change: float) -> float:
    return float(np.sqrt(error**2 + 4 * max(change**2 - noise_of_change**2 / 4, 0)))


def detuning(f: np.ndarray, f_loaded: float, q_loaded: float) -> np.ndarray:
    return q_loaded * (f / f_loaded - f_loaded / f)


def first_guess(f: np.ndarray, magnitude: np.ndarray, f_dip: float) -> Resonator:
    """|x| = 1 where the absorbed power has halved."""
    top, bottom = magnitude.max(), magnitude.min()
    width = np.gradient(f)[magnitude**2 <= (top**2 + bottom**2) / 2].sum()
    return Resonator(f_dip, f_dip / width, 1 - bottom / top, top, None, 0, 0, 0)


def likely_delays(u: np.ndarray, s11: np.ndarray) -> np.ndarray:
    """In radians for each unit of `u`, which runs from about −1 to 1.

    The delay has many local minima. A resonator adds at most one turn to the line's.
    """
    line = -np.angle(np.vdot(s11[:-1], s11[1:])) / np.median(np.diff(u))
    lag = len(u) // 16
    if lag > 1:
        level = s11 * np.exp(1j * line * u)
        line -= np.angle(np.vdot(level[:-lag], level[lag:])) / np.median(u[lag:] - u[:-lag])
    return line + np.linspace(-2 * np.pi, 2 * np.pi, 65)


def _fit_circle(f: np.ndarray, s11: np.ndarray, start: Resonator) -> Resonator:
    half_span = (f[-1] - f[0]) / 2
    u = (f - start.f_mhz) / half_span

    def terms(shift: float, log_q: float) -> np.ndarray:
        x = detuning(f, *_moved(start, shift, log_q))
        return np.stack([np.ones_like(x), -1 / (1 + 1j * x)], axis=1)

    def residual(p: np.ndarray) -> np.ndarray:
        circle = terms(p[0], p[1]) @ [1, p[2] + 1j * p[3]]
        return (p[4] * np.exp(1j * (p[5] - p[6] * u)) * circle - s11).view(float)

    turns = likely_delays(u, s11)
    unwound = s11[:, None] * np.exp(1j * u[:, None] * turns)
    solutions, squares, *_ = np.linalg.lstsq(terms(0, 0), unwound, rcond=None)
    best = squares.argmin()
    detuned, across = solutions[:, best]
    d = across / detuned
    p, errors, misfit = _solve(
        residual, [0, 0, d.real, d.imag, abs(detuned), np.angle(detuned), turns[best]], 2
    )
    f_loaded, q_loaded = _moved(start, p[0], p[1])
    return Resonator(
        f_loaded,
        q_loaded,
        diameter=p[2],
        level=abs(p[4]),
        delay_ns=float(1e3 * p[6] / (2 * np.pi * half_span)),
        q_loaded_err=q_loaded * errors[1],
        diameter_err=errors[2],
        misfit=misfit / abs(p[4] * complex(p[2], p[3])),
        tilt=float(np.arctan2(p[3], p[2])),
    )


def _fit_magnitude(f: np.ndarray, magnitude: np.ndarray, start: Resonator) -> Resonator:
    def residual(p: np.ndarray) -> np.ndarray:
        x = detuning(f, *_moved(start, p[0], p[1]))
        level = p[3] + p[4] * x  # a line loses more at a higher frequency
        return level * np.sqrt((p[2] ** 2 + x**2) / (1 + x**2)) - magnitude

    p, errors, misfit = _solve(residual, [0, 0, max(1 - start.diameter, 0.01), start.level, 0], 1)
    f_loaded, q_loaded = _moved(start, p[0], p[1])
    diameter = 1 - abs(p[2])
    return Resonator(
        f_loaded,
        q_loaded,
        diameter,
        level=p[3],
        delay_ns=None,
        q_loaded_err=q_loaded * errors[1],
        # At Sm = 0 the curve does not depend on Sm to first order, but the lowest sample bounds it.
        diameter_err=min(errors[2], magnitude.min() / abs(p[3]) + 2 * noise(magnitude)),
        misfit=misfit / abs(p[3] * diameter),
    )


def _moved(start: Resonator, shift: float, log_q: float) -> tuple[float, float]:
    """fL and QL, from unknowns that are of the order of one."""
    steps = np.exp(np.clip([shift / start.q_loaded, log_q], -5, 5))
    return float(start.f_mhz * steps[0]), float(start.q_loaded * steps[1])


def _solve(
    residual: Callable[[np.ndarray], np.ndarray], guess: list[float], parts: int
) -> tuple[list[float], list[float], float]:
    """The unknowns, their 95 % half-widths, and the rms of what is left that is not noise."""
    from scipy.optimize import least_squares  # slow to load, and `inspect` seldom needs it

    fit = least_squares(residual, guess, method="lm", max_nfev=150)
    variance = fit.fun @ fit.fun / max(len(fit.fun) - len(guess), 1)
    errors = 2 * np.sqrt(variance * np.abs(np.diag(np.linalg.pinv(fit.jac.T @ fit.jac))))
    # Noise is unrelated from one sample to the next; the error of a model is not.
    left = fit.fun.reshape(-1, parts)
    smooth = max(np.sum(left[1:] * left[:-1]) / (len(left) - 1), 0)
    return fit.x.tolist(), errors.tolist(), float(np.sqrt(smooth))
