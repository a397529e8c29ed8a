"""A simulated resonance, and what it would look like in an antenna that came out differently.

Three changes cover what materials and workmanship do to a resonance. The whole response is
stretched in frequency; it is taken at the complex frequency f·(1 − jδ/2), which adds δ to every
1/Q; and the residues of the resonance's own poles are scaled, as a moved probe would. Two modes in
one notch may also change against each other.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fdtdgnss.analysis.modes import Mode, half_widths, significant
from fdtdgnss.analysis.response import Response
from fdtdgnss.circuits import FeedNetwork
from fdtdgnss.result import Result
from fdtdgnss.studies.compare.notches import Notch, find_notches, nearest

_WEAKEST_SHARE = 0.1  # of the notch's strongest mode
_LEAST_DAMPING = 0.05  # of a pole's own: no change may make it active
_POINTS = 401
_BEYOND_BAND = 0.02  # of its width: so far the series still holds


@dataclass(frozen=True, eq=False)
class Change:
    scale: float = 1.0  # of the frequency
    damping: float = 0.0  # added to 1/Q
    strength: float = 1.0  # of the coupling to the port
    # For each own pole: a move in widths of the notch, and the logarithms of factors on its
    # damping and on its strength.
    apart: np.ndarray = field(default_factory=lambda: np.zeros((3, 1)))


@dataclass(frozen=True, eq=False)
class SimulatedDip:
    result: Result
    notch: Notch

    @cached_property
    def poles(self) -> list[int]:
        """Its own. A series resonance has none: it is a zero of the impedance."""
        response = self.result.response
        if any(mode.kind == "series" and self._holds(mode.f0_mhz) for mode in self.result.modes):
            return []
        near = self._holds(response.poles.real) & response.resonant
        return significant(response, near, _WEAKEST_SHARE)

    @cached_property
    def modes(self) -> list[Mode]:
        own = self.result.response.poles[self.poles].real
        near = [mode for mode in self.result.modes if self._holds(mode.f0_mhz)]
        return [mode for mode in near if not self.poles or np.isclose(own, mode.f0_mhz).any()]

    @cached_property
    def q0(self) -> float | None:
        """Of its modes together."""
        if self.poles:
            return float(1 / self._dampings(self.result.response).mean())
        return float(1 / np.mean([1 / mode.q0 for mode in self.modes])) if self.modes else None

    @property
    def nominal_q0(self) -> float:
        """For a dip without modes, as if it were critically coupled."""
        return self.q0 or 2 * self.notch.centre / self.notch.width

    def error(self, figure: str) -> float | None:
        """The simulation's error bar on a figure of its modes, as a share of that figure."""
        if not self.modes or any(figure not in mode.errors for mode in self.modes):
            return None
        return max(mode.errors[figure] / getattr(mode, figure) for mode in self.modes)

    def reach(self, scale: float = 1.0) -> tuple[float, float]:
        """The frequencies at which the stretched response is known."""
        low, high = self.result.band
        margin = _BEYOND_BAND * (high - low)
        return (low - margin) * scale, (high + margin) * scale

    def s11(self, f: np.ndarray, change: Change, ohm: float) -> np.ndarray:
        """At the model's input, against the reference `ohm`."""
        result, response = self.result, self._changed(change)
        own_f = np.clip(f / change.scale, *self.reach()) * (1 - 0.5j * change.damping)
        circuit = result.feed.circuit(np.clip(f, *result.band), result.reference_ohm, result.ports)
        s11 = circuit.drive(response.impedance_at(own_f)).s11
        return renormalised(s11, result.reference_ohm, ohm)

    def figures(self, change: Change, ohm: float, seen: Notch) -> dict[str, float]:
        """Of the changed resonance, which lies about where `seen` is."""
        reach = self.reach(change.scale)
        low = max(seen.low - seen.width, seen.room[0], reach[0])
        high = min(seen.high + seen.width, seen.room[1], reach[1])
        f = np.linspace(low, high, _POINTS)
        s11 = self.s11(f, change, ohm)
        fine = np.linspace(low, high, 20 * _POINTS)
        figures = {
            "f_mhz": (_lowest if self._is_single else _middle)(f, np.abs(s11) ** 2),
            "s11_min": float(np.abs(np.interp(fine, f, s11)).min()),
            "damping": change.damping,
            "strength": change.strength,
        }
        if self.poles:
            response = self._changed(change)
            dampings = self._dampings(response) + change.damping
            changed, own = (
                np.abs(r.impedance[self.poles]) for r in (response, self.result.response)
            )
            figures["strength"] = float(changed.sum() / own.sum())
            figures["q0"] = float(1 / dampings.mean())
            figures["coupling"] = float(self._loading(response, ohm).mean() / dampings.mean())
            figures["split_mhz"] = float(np.ptp(response.poles[self.poles].real) * change.scale)
        elif self.q0:
            figures["q0"] = 1 / (1 / self.q0 + change.damping)
        return figures

    @property
    def _is_single(self) -> bool:
        """A second mode, or a matching network, may give the dip two minima."""
        return len(self.poles) < 2 and self.result.feed == FeedNetwork()

    def _holds(self, f_mhz: np.ndarray | float) -> np.ndarray:
        return np.abs(f_mhz - self.notch.centre) <= 1.5 * self.notch.width

    def _dampings(self, response: Response) -> np.ndarray:
        return 2 * half_widths(response)[self.poles] / response.poles[self.poles].real

    def _changed(self, change: Change) -> Response:
        response, own = self.result.response, self.poles
        f0, widths = response.poles.real.copy(), response.poles.imag.copy()
        added = change.damping * f0 / 2
        factors = np.full(len(response.impedance), 1.0 if own else change.strength)
        f0[own] += change.apart[0] * self.notch.width
        widths[own] = (widths + added)[own] * np.exp(change.apart[1]) - added[own]
        factors[own] = change.strength * np.exp(change.apart[2])
        widths = np.maximum(widths, _LEAST_DAMPING * response.poles.imag - added)
        impedance = response.impedance * factors[:, None, None]
        return replace(response, poles=f0 + 1j * widths, impedance=impedance)

    def _loading(self, response: Response, source_ohm: float) -> np.ndarray:
        """What the feed adds to 1/Q of each own pole, through the rest of the impedance."""
        result, f = self.result, np.array([self.notch.centre])
        terms = response.terms(f)
        terms[:, self.poles] = 0
        z, ohm = np.tensordot(terms, response.impedance, 1)[0], result.reference_ohm
        circuit = result.feed.circuit(f, ohm, result.ports)
        n, source = circuit.serving[0], (source_ohm - ohm) / (source_ohm + ohm)
        by_source = np.outer(circuit.forward[0, :, n], circuit.backward[0, n]) * source
        back = circuit.reflection[0] + by_source / (1 - circuit.direct[0, n, n] * source)
        one = np.eye(result.ports)
        admittance = np.linalg.solve(z + ohm * (one + back) - back @ z, one - back)
        moves = -np.einsum("nij,ji->n", response.impedance[self.poles], admittance)
        return 2 * moves.imag / response.poles[self.poles].real


def _lowest(f: np.ndarray, reflected: np.ndarray) -> float:
    n = int(np.clip(reflected.argmin(), 1, len(f) - 2))
    before, at, after = reflected[n - 1 : n + 2]
    steps = (before - after) / max(2 * (before + after - 2 * at), 1e-30)
    return float(f[n] + np.clip(steps, -1, 1) * (f[1] - f[0]))


def _middle(f: np.ndarray, reflected: np.ndarray) -> float:
    """The centroid of the dip's lower half."""
    halfway = (reflected.min() + max(reflected.max(), 1)) / 2
    return float(np.average(f, weights=np.maximum(halfway - reflected, 1e-30)))


def renormalised(s11: np.ndarray, from_ohm: np.ndarray | float, to_ohm: float) -> np.ndarray:
    above, below = from_ohm * (1 + s11), to_ohm * (1 - s11)
    return (above - below) / (above + below)


def simulated_notches(result: Result, ohm: float) -> list[Notch]:
    s11 = renormalised(result.s11(), result.reference_ohm, ohm)
    return find_notches(result.frequency_mhz, np.abs(s11), paired=True)


def dip_near(result: Result, f_mhz: float, ohm: float) -> SimulatedDip | None:
    notch = nearest(simulated_notches(result, ohm), f_mhz)
    return None if notch is None else SimulatedDip(result, notch)
