"""How far an antenna is from its goal, in numbers that a search can follow.

Each is an amplitude over its limit, so the goal is met when none exceeds 1. |S11| is flat far from
a resonance; divided by the accepted amplitude, it keeps growing with the detuning.
"""

import numpy as np

from fdtdgnss.analysis import polarisation
from fdtdgnss.analysis.resonators import Basis, Resonators
from fdtdgnss.model import Model
from fdtdgnss.result import Result

FREQUENCY_LIMIT = 0.001  # for a model with no goal, which only has to resonate there
_LEAST_ACCEPTED = 1e-6


def goal_frequencies(model: Model) -> np.ndarray:
    """Those of the match and the axial ratio, then those of any pass bands."""
    limits, design = model.limits, model.frequencies
    return np.concatenate([*limits.frequencies(design), *limits.pass_bands(design)])


def residual_of(model: Model, solved: Result) -> float:
    response = solved.response
    antenna = Basis(response, goal_frequencies(model), solved.boresight).resonators(response)
    return Residual(model, solved.ports).worst(antenna)


class Residual:
    """For one model's goal and feed network."""

    def __init__(self, model: Model, ports: int) -> None:
        self._model = model
        self._circuit = model.feed.circuit(goal_frequencies(model), model.impedance, ports)
        self._weights = model.feed.port_weights(ports)
        self._matched = sum(map(len, model.limits.frequencies(model.frequencies)))

    def parts(self, antenna: Resonators) -> np.ndarray:
        """Complex, as [requirement, part]. A requirement's residual is the norm of its parts."""
        goal, limits = self._model.goal, self._model.limits
        if goal is None:
            return self._detunings(antenna)[:, None]
        z, field = antenna.response()
        drive = self._circuit.drive(z)
        accepted = 1 - (np.abs(drive.returned) ** 2).sum(axis=1, keepdims=True)
        allowed = 10 ** (limits.mismatch_db / 10)
        returned = drive.returned / np.sqrt(
            accepted.clip(_LEAST_ACCEPTED) * allowed / (1 - allowed)
        )
        right, left = polarisation.circular((field @ drive.currents[:, :, None])[:, :, 0])
        wanted, other = (left, right) if goal == "lhcp" else (right, left)
        total = np.hypot(np.abs(wanted), np.abs(other)) + 1e-30
        droops = self._droops(total if goal == "match" else np.abs(wanted), returned.shape[1])
        if goal == "match":
            return np.vstack([returned[: self._matched], droops])

        ratio = 10 ** (limits.axial_ratio_db / 20)
        limit = (ratio - 1) / np.hypot(ratio - 1, ratio + 1)
        crossed = np.zeros_like(returned)
        crossed[:, 0] = other * np.exp(-1j * np.angle(wanted)) / total / limit
        return np.vstack([returned[: self._matched], crossed[: self._matched], droops])

    def _droops(self, field: np.ndarray, parts: int) -> np.ndarray:
        """The boresight field stands in for Kp: the directivity hardly moves in a pass band."""
        bands = field[self._matched :].reshape(len(self._model.frequencies), -1) + 1e-30
        droop_db = 20 * np.log10(bands.max(axis=1, keepdims=True, initial=1e-30) / bands)
        return np.outer(droop_db / self._model.limits.ripple_db, np.eye(parts)[0])

    def worst(self, antenna: Resonators) -> float:
        return float(np.linalg.norm(self.parts(antenna), axis=1).max())

    def _detunings(self, antenna: Resonators) -> np.ndarray:
        f0 = antenna.poles_driven_by(self._weights).real
        if not len(f0):
            return np.full(len(self._model.frequencies), 1 / FREQUENCY_LIMIT)
        apart = np.log(f0 / np.array(self._model.frequencies)[:, None])
        return np.array([min(row, key=abs) for row in apart]) / FREQUENCY_LIMIT
