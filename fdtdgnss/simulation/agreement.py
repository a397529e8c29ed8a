"""How far two solves of one model differ, against the limits that the engines are held to.

They are compared grid by grid. The mesh limit is our own arithmetic on those grids, and magnifies
their last digits. S-parameters always count. A gain counts only near the pattern's peak, and a weak
mode only if the ring-down fit had settled on it: below that, rounding decides their figures.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fdtdgnss.analysis.modes import Mode, excited, modes_of, peak_resistances
from fdtdgnss.analysis.response import Response, chance_pairs
from fdtdgnss.analysis.tracking import strengths
from fdtdgnss.errors import SolverError
from fdtdgnss.result import Antenna, Pass, Result
from fdtdgnss.result.resonances import has_poles, nearest, series_modes
from fdtdgnss.simulation.record import SHARPEST_Q
from fdtdgnss.wording import engine_in_words

# f0 and Q0 in per cent, complex S-parameters as they are, and gain in dB.
LIMITS = {"f0": 0.005, "Q0": 0.3, "S": 0.005, "gain": 0.03}
_UNITS = {"f0": (" MHz", " %"), "Q0": ("", " %"), "S": ("", ""), "gain": (" dBi", " dB")}

_STRONG = 0.25  # of the strongest mode's resistance
_SETTLED = 0.2  # of the limit: how far the last fit may have moved a weak mode's figure
_SAME_RECORD = 0.5  # of every limit
_LIKE_STRENGTH = 0.25  # a weaker pole is another mode, even at the same frequency
_NEAR_PEAK_DB = 10.0
_MISMATCHED_DB = -0.5  # the accepted power is then a small difference of large ones
_SPHERE = (np.arange(0, 181.0, 5), np.arange(0, 360.0, 10))


@dataclass(frozen=True)
class Difference:
    kind: str  # a key of `LIMITS`
    figure: str  # in words
    values: tuple[complex, complex]  # NaN for a mode that one solve lacks
    counts: bool = True  # False where the fit does not fix the figure as closely as the limit
    grid: int = 1  # from the coarsest

    @property
    def size(self) -> float:
        """In the unit of its limit."""
        first, second = self.values
        size = 0.0 if first == second else abs(first - second)
        if self.kind in ("f0", "Q0"):
            size *= 100 / min(abs(first), abs(second))
        return math.inf if math.isnan(size) else size

    @property
    def share(self) -> float:
        """Of its limit: above 1, the two disagree."""
        return self.size / LIMITS[self.kind]


def differences(first: Result, second: Result) -> list[Difference]:
    """Every figure on every grid, the farthest apart first."""
    found = [
        replace(one, grid=grid)
        for grid, passes in enumerate(zip(first.passes, second.passes, strict=True), 1)
        for one in _on_grid(first, *passes)
    ]
    return sorted(found, key=lambda one: -one.share)


def check_agreement(first: Result, second: Result) -> None:
    apart = [one for one in differences(first, second) if one.counts and one.share > 1]
    for grid in {one.grid for one in apart}:
        if _stopped_apart(first, first.passes[grid - 1], second.passes[grid - 1]):
            apart = [one for one in apart if one.grid != grid]
    if not apart:
        return
    worst, grids = apart[0], len(first.passes)
    unit, of_size = _UNITS[worst.kind]
    digits = 4 if worst.kind == "S" else 7
    a, b = ("missing" if np.isnan(x) else f"{x:.{digits}g}{unit}" for x in worst.values)
    engines = engine_in_words(first.engine), engine_in_words(second.engine)
    where = f" on grid {worst.grid} of {grids}" if grids > 1 else ""
    by = f"{worst.size:.2g}{of_size} apart" if math.isfinite(worst.size) else "too far apart"
    raise SolverError(
        f"the engines disagree on {first.name}, so there is no result: {worst.figure}{where} is "
        f"{a} on {engines[0]} and {b} on {engines[1]}. That is {by}, and the limit is "
        f"{LIMITS[worst.kind]:g}{of_size}. Another `band` may steady the ring-down fit. With "
        "`--engine native`, the native engine's answer stands unchecked."
    )


def _on_grid(result: Result, *passes: Pass) -> Iterator[Difference]:
    a, b = (replace(result, response=one.response) for one in passes)
    yield from _gains(a, b, result.design_mhz)
    if not result.impressed:
        yield from _modes(a, b, passes)
        yield from _s_parameters(a, b)


def _stopped_apart(result: Result, a: Pass, b: Pass) -> bool:
    """Whether one ran for one more fit, and had the other's answer before that.

    Rounding decides it where a fit is only just accepted. The fields are then the same.
    """

    def earlier(one: Pass) -> Pass:
        return replace(one, response=one.earlier_response, earlier_response=one.response)

    return any(
        all(one.share < _SAME_RECORD for one in _on_grid(result, *pair) if one.counts)
        for pair in [(earlier(a), b), (a, earlier(b))]
    )


def _modes(a: Antenna, b: Antenna, passes: tuple[Pass, ...]) -> Iterator[Difference]:
    """Those that either solve lists, each beside the other's nearest."""
    if not (has_poles(a) and has_poles(b)):
        ours, theirs = series_modes(a), series_modes(b)
        pairs: list[tuple[Mode | None, Mode | None]] = [(one, nearest(theirs, one)) for one in ours]
        pairs += [back for one in theirs if (back := (nearest(ours, one), one)) not in pairs]
        for pair in pairs:
            yield from _of_mode(*pair)
        return
    fed = a.as_fed, b.as_fed
    earlier = [one.earlier_response.fed_by(a.feed_weights) for one in passes]
    # A pole that only just passes for a mode in one solve is still a pole in the other.
    poles: list[tuple[int | None, int | None]]
    poles = [(n, _partner(fed[0], n, fed[1])) for n in excited(fed[0])]
    poles += [(m, n) for n in excited(fed[1]) if (m := _partner(fed[1], n, fed[0]), n) not in poles]
    for both in poles:
        found = [
            (now, n, before)
            for now, n, before in zip(fed, both, earlier, strict=True)
            if n is not None
        ]
        strong = all(_is_strong(now, n) for now, n, _ in found)
        moved = [
            _of_mode(_mode(now, n), _mode(before, _partner(now, n, before)))
            for now, n, before in found
        ]
        for figure, *own in zip(_of_mode(*map(_mode, fed, both)), *moved, strict=True):
            settled = all(one.share < _SETTLED for one in own)
            yield replace(figure, counts=figure.counts and (strong or settled))


def _of_mode(a: Mode | None, b: Mode | None) -> tuple[Difference, Difference]:
    f0, q0 = zip(*((one.f0_mhz, one.q0) if one else (np.nan,) * 2 for one in (a, b)), strict=True)
    name = f"of the mode at {np.nanmin(f0):.1f} MHz"
    has_loss = bool(np.nanmin(q0) < SHARPEST_Q)
    return Difference("f0", f"f0 {name}", f0), Difference("Q0", f"Q0 {name}", q0, has_loss)


def _partner(response: Response, n: int, other: Response) -> int | None:
    """The pole of `other` that is nearest to pole `n`."""
    alike = np.flatnonzero(strengths(other) > _LIKE_STRENGTH * strengths(response)[n]).tolist()
    return min(alike, key=lambda m: abs(other.poles[m] - response.poles[n]), default=None)


def _mode(response: Response, n: int | None) -> Mode | None:
    return None if n is None else modes_of(response, [n])[0]


def _is_strong(response: Response, n: int) -> bool:
    peaks = peak_resistances(response)
    by_chance = any(n in pair for pair in chance_pairs(response))
    return not by_chance and bool(peaks[n] >= _STRONG * peaks[excited(response)].max(initial=0))


def _s_parameters(a: Antenna, b: Antenna) -> Iterator[Difference]:
    """Where in the band each is farthest apart: at the input, and at the bare ports."""
    f = a.frequency_mhz
    curves = {"S11": (a.s11(), b.s11())}
    if a.has_network:
        ours, theirs = _bare_s(a), _bare_s(b)
        m, n = np.unravel_index(np.abs(ours - theirs).max(axis=0).argmax(), ours.shape[1:])
        curves[f"S({m + 1},{n + 1}) of the bare ports"] = (ours[:, m, n], theirs[:, m, n])
    for name, (x, y) in curves.items():
        k = np.abs(x - y).argmax()
        yield Difference("S", f"{name} at {f[k]:.1f} MHz", (complex(x[k]), complex(y[k])))


def _bare_s(antenna: Antenna) -> np.ndarray:
    z = antenna.response.impedance_at(antenna.frequency_mhz)
    reference = antenna.reference_ohm * np.eye(antenna.ports)
    return np.linalg.solve(z + reference, z - reference)


def _gains(a: Antenna, b: Antenna, design_mhz: tuple[float, ...]) -> Iterator[Difference]:
    """At the peak and at the boresight, in total and in each hand."""
    for f in design_mhz if a.radiates else ():
        both = a.over(f), b.over(f)
        realised = not a.impressed and bool(both[0].mismatch_db() > _MISMATCHED_DB)
        level = both[0].gain(None, *_SPHERE, realised=realised)
        theta, phi = np.unravel_index(level.argmax(), level.shape)
        ways = {"peak": (_SPHERE[0][theta], _SPHERE[1][phi]), "boresight": a.boresight}
        for place, way in ways.items():
            for part in ("total", "RHCP", "LHCP"):
                x, y = (float(one.gain(None, *way, part, realised)) for one in both)
                if max(x, y) > level.max() - _NEAR_PEAK_DB:
                    name = f"the {'realised ' * realised}{part} gain at the {place} at {f:g} MHz"
                    yield Difference("gain", name, (x, y))
