"""The Q0 of two close modes behind one feed, as in a circularly polarised patch.

Any two modes can be recombined into one that the feed drives and one that it does not, coupled by
their split. With the detuning x, and each loss g in the same unit,

    z = G / (g + j(x − x1) + K / (g2 + j(x − x2))),   K = (k − jc)²
    S11 = A·exp(jφ − j2πfτ)·(1 − 2·exp(jψ)·z / (1 + z))

Modes of equal Q0 have g2 = g and c = 0. If they are also driven equally, k is half their split.
K = 0 is the resonator of `qfactor`. A small K looks like it, but with a lower Q0.

A probe's reactance cannot be told from the line's phase. It moves x1 alone, so the modes' own
frequencies are not found. Their losses are, as the eigenvalues of [[g, c], [c, g2]].
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from fdtdgnss.analysis.dips import Dip, noise
from fdtdgnss.analysis.qfactor import (
    LEVELS,
    WIDE,
    WORST_ERROR,
    WORST_MISFIT,
    NoFit,
    Resonator,
    detuning,
    first_guess,
    fit_resonator,
    likely_delays,
    probe_error,
)

# The unknowns. A magnitude has no φ or ψ, and a slope of A in the place of τ.
_A, _PHASE, _DELAY, _TILT, _X1, _LOG_G, _LOG_FEED, _X2, _K, _C, _LOG_RATIO = range(11)
_MOST_FITTED, _FEWEST_FITTED, _MOST_SCANNED = 400, 25, 80
_STARTS, _MOST_STEPS, _NUDGE = 3, 40, 1e-7
# A hidden mode's fit has false minima, and more without phase. It starts at these k/g and x2/g.
_HIDDEN_STARTS = ((0.0, 0.0), (0.6, 0.0), (0.5, -0.5), (0.5, 0.5), (0.9, 0.0))
_NEGLIGIBLE = 0.005  # of Q0
_DISTINCT = 4.0  # k over its 95 % half-width: K is then four standard deviations from zero
_FEWEST_INDEPENDENT = 10  # values in a smooth residual
# Standard deviations of what is expected, which count only where the sweep says less.
_USUAL_TILT, _USUAL_INEQUALITY = 0.05, 0.1


@dataclass(frozen=True)
class ModePair:
    """In one dip, `q0` is the modes' mean, weighted by coupling. Of two dips, each has its own."""

    q0: float
    q0_err: float  # 95 %, with the difference between the modes of one dip
    level: float
    delay_ns: float


@dataclass(frozen=True)
class _Window:
    """The samples that are fitted. A loss g is a Q of `q_unit` / g."""

    x: np.ndarray  # within ±WIDE or so
    u: np.ndarray  # the frequency from the middle, in half spans
    s11: np.ndarray
    q_unit: float
    half_span_mhz: float


@dataclass(frozen=True)
class _Fit:
    p: np.ndarray
    steps: np.ndarray  # independent changes of `p`, each a 95 % half-width
    squares: float
    spread: float  # of one value, as if each were independent
    misfit: float  # the rms of what is not noise

    def error(self, figure: Callable[[np.ndarray], float]) -> float:
        small = 1e-4 / np.maximum(np.abs(self.steps).max(axis=1), 1e-4)
        changes = [figure(self.p + h * step) for h, step in zip(small, self.steps, strict=True)]
        return float(np.linalg.norm((np.array(changes) - figure(self.p)) / small))


def fit_modes(f: np.ndarray, s11: np.ndarray, dip: Dip, dips: list[Dip]) -> Resonator | ModePair:
    """Two modes where they show, and else one. `dips` are all of the sweep's. Raises NoFit."""
    group = _with_neighbour(f, np.abs(s11), dip, dips)
    try:
        alone = fit_resonator(f, s11, dip)
    except NoFit:
        if np.iscomplexobj(s11) and (pair := _fit_pair(f, s11, dip, group)):
            return pair
        raise
    single = with_hidden_mode(f[dip.span], s11[dip.span], alone)
    if np.iscomplexobj(s11) and (len(group) > 1 or single.hidden > _NEGLIGIBLE * single.q0):
        pair = _fit_pair(f, s11, dip, group)
        if pair and abs(pair.q0 - alone.q0) > _NEGLIGIBLE * pair.q0:
            return pair
    return single


def with_hidden_mode(f: np.ndarray, s11: np.ndarray, single: Resonator) -> Resonator:
    """With the highest Q0 that two equal modes could have and still give this sweep."""
    window = _window(f, s11, single.f_mhz, single.q_loaded, single.reach)
    g = single.q_loaded / single.q0
    start = np.zeros(11)
    start[[_A, _LOG_G, _LOG_FEED]] = single.level, np.log(g), np.log(max(1 - g, 1e-3))
    free = [_A, _DELAY, _X1, _LOG_G, _LOG_FEED, _X2, _K]
    if single.delay_ns is not None:
        free += [_PHASE, _TILT]
        start[_TILT] = single.tilt
        start[_DELAY] = 2e-3 * np.pi * single.delay_ns * window.half_span_mhz
        start[_PHASE] = np.angle(np.vdot(_reflection(start, window, 0), window.s11))
    fits = []
    for split, offset in _HIDDEN_STARTS[: None if single.delay_ns is None else 2]:
        p = start.copy()
        p[_LOG_G] -= np.log1p(split**2) / 2
        p[_K], p[_X2] = (split * np.exp(p[_LOG_G])) ** 2, offset * np.exp(p[_LOG_G])
        # K itself is the unknown here: at k = 0 the sweep does not change with k.
        fits.append(_solve(window, p, free, lambda p: p[_K], lambda p: [(p[_X2] - p[_X1]) / g]))
    best = min(fits, key=lambda one: one.squares)
    highest = max(
        window.q_unit * np.exp(-fit.p[_LOG_G]) * (1 + fit.error(lambda p: p[_LOG_G]))
        for fit in fits
        if fit.squares <= best.squares + (2 * best.spread) ** 2
    )
    return replace(single, hidden=float(np.clip(highest - single.q0, 0, single.q0)))


def _with_neighbour(f: np.ndarray, magnitude: np.ndarray, dip: Dip, dips: list[Dip]) -> list[Dip]:
    """With the nearest other dip, if their skirts meet."""
    others = [one for one in dips if one is not dip]
    if not others:
        return [dip]
    other = min(others, key=lambda one: abs(f[one.index] - f[dip.index]))
    group = sorted([dip, other], key=lambda one: one.index)
    _, width = _extent(f, magnitude, group)
    return group if abs(f[other.index] - f[dip.index]) < WIDE * width else [dip]


def _extent(f: np.ndarray, magnitude: np.ndarray, group: list[Dip]) -> tuple[slice, float]:
    """The samples of the dips, and the MHz in which they absorb over half of their most."""
    span, f_dip = slice(group[0].span.start, group[-1].span.stop), f[group[0].index]
    return span, f_dip / first_guess(f[span], magnitude[span], f_dip).q_loaded


def _window(f: np.ndarray, s11: np.ndarray, centre: float, q_unit: float, reach: float) -> _Window:
    f, s11 = f[f > 0], s11[f > 0]
    x = detuning(f, centre, q_unit)
    chosen = np.sort(np.abs(x).argsort()[: max(np.sum(np.abs(x) <= reach), 9)])
    chosen = chosen[:: 1 + len(chosen) // _MOST_FITTED]
    half_span = np.ptp(f[chosen]) / 2
    return _Window(x[chosen], (f[chosen] - centre) / half_span, s11[chosen], q_unit, half_span)


def _fit_pair(f: np.ndarray, s11: np.ndarray, dip: Dip, group: list[Dip]) -> ModePair | None:
    span, width = _extent(f, np.abs(s11), group)
    low, high = f[group[0].index], f[group[-1].index]
    centre, apart = (low + high) / 2, (high - low) / width
    window = _window(f[span], s11[span], centre, centre / width, WIDE + apart)
    if len(window.x) < _FEWEST_FITTED or min(-window.x[0], window.x[-1]) < apart + 1:
        return None

    def unusual(p: np.ndarray) -> list[float]:
        inequality = np.array([p[_LOG_RATIO] / 2, p[_C] / np.exp(p[_LOG_G])])
        return [p[_TILT] / _USUAL_TILT, *inequality / _USUAL_INEQUALITY]

    fits = [_solve(window, p, list(range(11)), _coupling, unusual) for p in _starts(window, apart)]
    fit = min(fits, key=lambda one: one.squares)
    p, level = fit.p, abs(fit.p[_A])
    z = _impedance(p, window.x, _coupling(p))
    misfit = fit.misfit / (level * np.abs(2 * z / (1 + z)).max())
    # Two modes can mimic more than one can, so they must fit better.
    if not misfit < WORST_MISFIT / (2 if level > LEVELS[0] else 5) or level > LEVELS[1]:
        return None
    if not abs(p[_K]) > _DISTINCT * fit.error(lambda p: p[_K]):
        return None
    loss, error = _loss(fit, group.index(dip) if len(group) > 1 else None)
    if not 0 <= error < WORST_ERROR * loss:
        return None
    q0 = window.q_unit / loss
    of_the_probe = probe_error(q0, np.exp(p[_LOG_FEED]) / loss, p[_TILT])
    q0_err = np.hypot(q0 * error / (loss - error), of_the_probe)
    if not q0_err < WORST_ERROR * q0:
        return None
    delay_ns = 1e3 * p[_DELAY] / (2 * np.pi * window.half_span_mhz)
    return ModePair(float(q0), float(q0_err), float(level), float(delay_ns))


def _loss(fit: _Fit, mode: int | None) -> tuple[float, float]:
    """With its half-width: that of the lower or the upper mode, or else of both as driven."""

    def losses(p: np.ndarray) -> np.ndarray:
        g = np.exp(p[_LOG_G])
        return np.array([[g, p[_C]], [p[_C], g * np.exp(p[_LOG_RATIO])]])

    def own(p: np.ndarray) -> float:
        if mode is None:
            return float(losses(p)[0, 0])
        shape = np.linalg.eigh([[p[_X1], -p[_K]], [-p[_K], p[_X2]]])[1][:, mode]
        return float(shape @ losses(p) @ shape)

    loss = own(fit.p)
    away = np.abs(np.linalg.eigvalsh(losses(fit.p)) - loss)
    return loss, fit.error(own) + float(away.max() if mode is None else away.min())


def _coupling(p: np.ndarray) -> complex:
    return complex(p[_K], -p[_C]) ** 2


def _impedance(p: np.ndarray, x: np.ndarray, coupling: complex | np.ndarray) -> np.ndarray:
    g, feed, ratio = np.exp(np.clip(p[[_LOG_G, _LOG_FEED, _LOG_RATIO]], -20, 20))
    return feed / (g + 1j * (x - p[_X1]) + coupling / (g * ratio + 1j * (x - p[_X2])))


def _reflection(p: np.ndarray, window: _Window, coupling: complex) -> np.ndarray:
    z = _impedance(p, window.x, coupling)
    own = 1 - 2 * np.exp(1j * p[_TILT]) * z / (1 + z)
    if np.iscomplexobj(window.s11):
        return p[_A] * np.exp(1j * (p[_PHASE] - p[_DELAY] * window.u)) * own
    return (p[_A] + p[_DELAY] * window.u) * np.abs(own)


def _starts(window: _Window, apart: float) -> np.ndarray:
    """The best of a coarse grid of pairs of equal Q0, behind each likely delay."""
    places = np.array(list(combinations(np.linspace(-1, 1, 7) * (apart + 0.9), 2)))
    rates = np.geomspace(0.06, 0.9, 5)
    grid = np.meshgrid(np.arange(len(places)), rates, rates, rates)
    place, g, first, second = (one.ravel() for one in grid)
    (lower, upper), feed = places[place.astype(int)].T, first + second
    p = np.zeros((11, len(g)))
    p[_LOG_G], p[_LOG_FEED] = np.log(g), np.log(feed)
    p[_X1] = (first * lower + second * upper) / feed
    p[_X2] = lower + upper - p[_X1]
    p[_K] = (upper - lower) * np.sqrt(first * second) / feed

    every = slice(None, None, 1 + len(window.x) // _MOST_SCANNED)
    z = _impedance(p, window.x[every, None], p[_K] ** 2)
    shapes, delays = (1 - z) / (1 + z), likely_delays(window.u, window.s11)
    unwound = window.s11[every] * np.exp(1j * delays[:, None] * window.u[every])
    overlaps, norms = unwound @ shapes.conj(), np.linalg.norm(shapes, axis=0)
    delay = np.abs(overlaps).argmax(axis=0)
    factors = overlaps[delay, np.arange(len(g))] / norms**2
    p[_A], p[_PHASE], p[_DELAY] = np.abs(factors), np.angle(factors), delays[delay]
    return p.T[np.argsort(-p[_A] * norms)[:_STARTS]]


def _solve(
    window: _Window,
    start: np.ndarray,
    free: list[int],
    coupling: Callable[[np.ndarray], complex],
    unusual: Callable[[np.ndarray], list[float]],
) -> _Fit:
    """`unusual` gives departures from what is expected, in standard deviations."""
    from scipy.optimize import least_squares  # slow to load, and `inspect` seldom needs it

    count, spread = len(window.s11.view(float)), 0.0
    moves = np.eye(len(start))[free]

    def residual(change: np.ndarray) -> np.ndarray:
        p = start + (change - 1) @ moves
        left = _reflection(p, window, coupling(p)) - window.s11
        return np.append(left.view(float), spread * np.array(unusual(p)))

    def slopes(change: np.ndarray) -> np.ndarray:
        """Our own, since the versions of scipy count theirs differently against the limit."""
        moved = np.array([residual(change + step) for step in _NUDGE * np.eye(len(free))])
        return (moved - residual(change)).T / _NUDGE

    change, spread = np.ones(len(free)), max(noise(np.abs(window.s11)), 1e-4)
    for _ in range(2):  # the first pass shows how well the sweep can be trusted
        fit = least_squares(residual, change, slopes, method="lm", max_nfev=_MOST_STEPS, ftol=1e-5)
        left = fit.fun[:count].reshape(len(window.x), -1)
        variance = np.sum(left**2) / max(count - len(free), 1)
        # Noise differs from one sample to the next, and averages out. A model's error does not.
        smooth = max(np.sum(left[1:] * left[:-1]) / count - 2 * variance / np.sqrt(count), 0)
        change, spread = fit.x, np.sqrt(variance + smooth * count / _FEWEST_INDEPENDENT)
    _, sizes, directions = np.linalg.svd(fit.jac, full_matrices=False)
    steps = 2 * spread * directions / np.maximum(sizes, 1e-12)[:, None]
    misfit = np.sqrt(smooth * left.shape[1])
    return _Fit(start + (change - 1) @ moves, steps @ moves, 2 * fit.cost, spread, misfit)
