"""The change to a simulated resonance, and the cable, that make it a measured one.

    measured(f) ≈ A·(1 + tilt·u)·exp(jφ − j2π(f − fc)τ) · S11(f; change)

A, φ and τ are the cable's, there and back; u runs from −1 to 1 over the samples that are fitted.
Of a magnitude only the modulus is compared. Its two solutions, overcoupled and undercoupled, fit
alike, so the one that is nearer to the simulation is taken unless the user has said which.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares

from fdtdgnss.analysis.dips import noise
from fdtdgnss.studies.compare.notches import Notch
from fdtdgnss.studies.compare.simulated import Change, SimulatedDip

FEWEST_POINTS = 9
LEAST_LINE_LOSS_DB = -0.5  # an ordinary calibration leaves less gain than this

_WIDE, _NARROW = 2.5, 1.0  # the reach of a fit to either side, in widths of the notch
_GOOD_MISFIT = 0.015
_MOST_POINTS = 1200
_COUPLING_STARTS = (1.0, 0.3, 3.0)
_STARTS_FOR_TWO_MODES = (0.6, 1.6)  # their magnitude has four solutions
_LEAST_NOISE = 0.002
_SAME_FIT = 1.15  # of the rms residual
_SAME_Q, _OTHER_Q = 0.002, 0.08
_WIDEST_LOG = 5.0
_SHORTENINGS = 15
# The unknowns are these, then the cable's phase and delay, then the modes' moves apart.
_SHIFT, _DAMPING, _STRENGTH, _LEVEL, _TILT, _PHASE, _TURNS = range(7)


@dataclass(frozen=True, eq=False)
class Trace:
    """Measured S11, or its magnitude, against a real reference."""

    f: np.ndarray
    values: np.ndarray
    ohm: float
    coupling: str | None = None  # "over" or "under", for a magnitude

    @property
    def has_phase(self) -> bool:
        return np.iscomplexobj(self.values)


class _Problem:
    def __init__(self, dip: SimulatedDip, trace: Trace, seen: Notch, reach: float) -> None:
        self.dip, self.seen = dip, seen
        self.trace = _window(dip, trace, seen, reach)
        f = self.trace.f
        self.half_span = (f[-1] - f[0]) / 2
        self.first_apart = _TURNS + 1 if trace.has_phase else _TILT + 1
        self.size = self.first_apart + 3 * max(len(dip.poles) - 1, 0)
        self.q0 = dip.nominal_q0
        # No unknown but the place and the cable is expected to be much above 1.
        self.restraint = np.full(self.size, 2 * max(noise(np.abs(self.trace.values)), _LEAST_NOISE))
        self.restraint[[_SHIFT, *range(_LEVEL, self.first_apart)]] = 0
        self.restraint[[_DAMPING, _STRENGTH]] /= 4

    def change(self, p: np.ndarray) -> Change:
        own, logs = self.dip.notch, np.clip(p, -_WIDEST_LOG, _WIDEST_LOG)
        apart = logs[self.first_apart :].reshape(3, -1)
        return Change(
            scale=self.seen.centre / own.centre * math.exp(logs[_SHIFT] * own.width / own.centre),
            damping=math.expm1(logs[_DAMPING]) / self.q0,
            strength=math.exp(logs[_STRENGTH]),
            apart=np.hstack([apart, -apart.sum(axis=1, keepdims=True)]),
        )

    def cable(self, p: np.ndarray, f: np.ndarray) -> np.ndarray:
        u = (f - self.seen.centre) / self.half_span
        level = p[_LEVEL] * (1 + p[_TILT] * np.clip(u, -2, 2))
        return level * np.exp(1j * (p[_PHASE] - p[_TURNS] * u)) if self.trace.has_phase else level

    def antenna(self, change: Change) -> np.ndarray:
        s11 = self.dip.s11(self.trace.f, change, self.trace.ohm)
        return s11 if self.trace.has_phase else np.abs(s11)

    def left(self, p: np.ndarray) -> np.ndarray:
        return self.cable(p, self.trace.f) * self.antenna(self.change(p)) - self.trace.values

    def residual(self, p: np.ndarray) -> np.ndarray:
        return np.concatenate([self.left(p).view(float), self.restraint * p])

    def start(self, coupling_factor: float) -> np.ndarray:
        """As wide as the measured notch, with that many times the simulated coupling factor."""
        own, p = self.dip.notch, np.zeros(self.size)
        coupling = max(self.q0 * own.width / own.centre - 1, 0.1)
        wider = self.seen.width / own.width if len(self.dip.poles) < 2 else 1.0
        p[_DAMPING] = math.log(wider * (1 + coupling) / (1 + coupling * coupling_factor))
        p[_STRENGTH] = p[_DAMPING] + math.log(coupling_factor)
        p[_LEVEL] = 1
        if self.trace.has_phase:
            p[_TURNS] = self._likeliest_turns(
                self.trace.values * self.antenna(self.change(p)).conj()
            )
        unscaled = self.left(p) + self.trace.values
        factor = np.vdot(unscaled, self.trace.values) / np.vdot(unscaled, unscaled)
        p[_LEVEL] = abs(factor)
        if self.trace.has_phase:
            p[_PHASE] = np.angle(factor)
        return p

    def _likeliest_turns(self, rotation: np.ndarray) -> float:
        """The delay has a local minimum for every turn, so it is read from a spectrum."""
        f = self.trace.f
        even, step = np.linspace(f[0], f[-1], len(f), retstep=True)
        spectrum = np.fft.ifft(np.interp(even, f, rotation), 16 * len(f))
        delay = np.fft.fftfreq(len(spectrum), step)[np.abs(spectrum).argmax()]
        return float(2 * np.pi * delay * self.half_span)


@dataclass(frozen=True, eq=False)
class Alignment:
    _problem: _Problem
    _unknowns: np.ndarray
    _jacobian: np.ndarray
    _twins: tuple["Alignment", ...] = ()  # other solutions, which the errors are to hold

    @property
    def dip(self) -> SimulatedDip:
        return self._problem.dip

    @property
    def seen(self) -> Notch:
        return self._problem.seen

    @property
    def trace(self) -> Trace:
        """The samples that were fitted."""
        return self._problem.trace

    @property
    def change(self) -> Change:
        return self._problem.change(self._unknowns)

    def cable(self, f: np.ndarray) -> np.ndarray:
        """What it multiplies S11 by."""
        return self._problem.cable(self._unknowns, f)

    @cached_property
    def simulated(self) -> dict[str, float]:
        return self.dip.figures(Change(), self.trace.ohm, self.dip.notch)

    @cached_property
    def measured(self) -> dict[str, float]:
        """The figures of `SimulatedDip`, and those of the cable."""
        return self._figures(self._unknowns)

    @cached_property
    def errors(self) -> dict[str, float]:
        """95 % half-widths of `measured`.

        Noise averages out and a misfit does not: as much of it may lie along an unknown, where it
        cannot be seen, as lies across them all.
        """
        left = self._left.view(float)
        variance = left @ left / max(len(left) - self._problem.size, 1)
        spread = math.sqrt(4 * variance + len(self._left) * _smooth_rms(self._left) ** 2)
        _, strengths, directions = np.linalg.svd(self._jacobian, full_matrices=False)
        steps = directions * np.minimum(spread / np.maximum(strengths, 1e-12), _WIDEST_LOG)[:, None]
        ends = [[self._stepped(side, spread) for side in (step, -step)] for step in steps]
        ends += [[twin.measured] * 2 for twin in self._twins]
        table = np.array([[list(end.values()) for end in pair] for pair in ends])
        errors = np.linalg.norm(np.abs(table - list(self.measured.values())).max(axis=1), axis=0)
        return dict(zip(self.measured, errors.tolist(), strict=True))

    @property
    def misfit(self) -> float:
        """The rms of what is left of S11 and is not noise, at the antenna's end of the cable."""
        return _smooth_rms(self._left) / abs(self._unknowns[_LEVEL])

    def misfit_with(self, change: Change) -> float:
        """That of another antenna, with the cable's loss and phase set to suit it."""
        values = self.trace.values
        curve = self.cable(self.trace.f) * self._problem.antenna(change)
        left = curve * np.vdot(curve, values) / np.vdot(curve, curve) - values
        return _smooth_rms(left) / abs(self._unknowns[_LEVEL])

    @property
    def rms(self) -> float:
        """Of all that is left, the noise too."""
        return float(np.sqrt(np.mean(np.abs(self._left) ** 2)))

    @cached_property
    def _left(self) -> np.ndarray:
        return self._problem.left(self._unknowns)

    def _stepped(self, step: np.ndarray, spread: float) -> dict[str, float]:
        """At critical coupling a magnitude has no slope to limit a step, but a curvature."""
        here = self._problem.residual(self._unknowns)
        for _ in range(_SHORTENINGS):
            if np.linalg.norm(self._problem.residual(self._unknowns + step) - here) < 2 * spread:
                break
            step = 0.7 * step
        return self._figures(self._unknowns + step)

    def _figures(self, p: np.ndarray) -> dict[str, float]:
        figures = self.dip.figures(self._problem.change(p), self.trace.ohm, self.seen)
        figures["line_loss_db"] = -20 * math.log10(max(abs(p[_LEVEL]), 1e-5))
        if self.trace.has_phase:
            figures["phase_deg"] = math.degrees(p[_PHASE])
            figures["delay_ns"] = float(1e3 * p[_TURNS] / (2 * np.pi * self._problem.half_span))
        return figures


def alignments(dip: SimulatedDip, trace: Trace, seen: Notch) -> list[Alignment]:
    """The likeliest, then any with another Q that fit as well. It needs FEWEST_POINTS."""
    wide = _solutions(_Problem(dip, trace, seen, _WIDE))
    if wide[0].misfit <= _GOOD_MISFIT:
        return wide
    # A broad resonance shares its flanks with whatever else the real antenna does.
    narrow = _solutions(_Problem(dip, trace, seen, _NARROW))
    return narrow if narrow[0].misfit <= min(_GOOD_MISFIT, wide[0].misfit / 2) else wide


def _solutions(problem: _Problem) -> list[Alignment]:
    dip, trace, found = problem.dip, problem.trace, []
    more = _STARTS_FOR_TWO_MODES if len(dip.poles) > 1 and not trace.has_phase else ()
    for factor in (*_COUPLING_STARTS, *more):
        fit = least_squares(problem.residual, problem.start(factor), method="lm", max_nfev=600)
        found.append(Alignment(problem, fit.x, fit.jac))
    if trace.coupling and not trace.has_phase and len(dip.poles) == 1:
        is_over = trace.coupling == "over"
        found = [one for one in found if (one.measured["coupling"] > 1) == is_over] or found
    allowed = _SAME_FIT * min(one.rms for one in found) + _LEAST_NOISE
    best, *others = sorted((one for one in found if one.rms <= allowed), key=_departure)
    if trace.has_phase:
        return [best]
    apart = {one: abs(one.change.damping - best.change.damping) * problem.q0 for one in others}
    rivals = [one for one in others if apart[one] > _OTHER_Q and len(dip.poles) < 2]
    twins = [one for one in others if apart[one] > _SAME_Q and one not in rivals]
    twins = sorted(twins, key=lambda one: apart[one])[-1:]
    return [replace(best, _twins=tuple(twins)), *rivals]


def _departure(alignment: Alignment) -> float:
    """More loss than in the model is usual. Less loss, or another coupling, is less so."""
    change = alignment.change
    loss = math.log1p(change.damping * alignment.dip.nominal_q0)
    logs = [max(loss, -3 * loss), 2 * math.log(change.strength), *change.apart.ravel()]
    return float(np.linalg.norm(logs))


def _window(dip: SimulatedDip, trace: Trace, seen: Notch, widths: float) -> Trace:
    reach = widths * max(seen.width, dip.notch.width)
    known = dip.reach(seen.centre / dip.notch.centre)
    low = max(seen.centre - reach, seen.room[0], known[0])
    high = min(seen.centre + reach, seen.room[1], known[1])
    inside = np.flatnonzero((trace.f >= low) & (trace.f <= high))
    if len(inside) < FEWEST_POINTS:
        inside = np.sort(np.abs(trace.f - seen.centre).argsort()[:FEWEST_POINTS])
    inside = inside[:: math.ceil(len(inside) / _MOST_POINTS)]
    return replace(trace, f=trace.f[inside], values=trace.values[inside])


def _smooth_rms(left: np.ndarray) -> float:
    """Noise is unrelated from one sample to the next, but for what chance leaves."""
    related = np.vdot(left[:-1], left[1:]).real / (len(left) - 1)
    by_chance = 2 * np.mean(np.abs(np.diff(left)) ** 2) / 2 / math.sqrt(len(left))
    return math.sqrt(max(related - by_chance, 0))
