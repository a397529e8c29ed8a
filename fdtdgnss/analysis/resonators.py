"""A response as coupled resonators, a form that changes almost linearly with the dimensions.

    H(f) = outputs · (f − exp(couplings))⁻¹ · inputs + background(f)

S11 swings through a circle when a side changes by 1 %, but the logarithm of a mode's frequency and
its coupling to a port change in proportion. Two modes that are close mix, and their poles do not.
So the resonators of every response are turned to look like those of one reference, by their far
fields: the mixing then shows as off-diagonal couplings, which are linear again. Any such turn
leaves H as it is.
"""

from dataclasses import dataclass, fields, replace

import numpy as np

from fdtdgnss.analysis import sphere
from fdtdgnss.analysis.modes import half_widths, significant
from fdtdgnss.analysis.response import Response

_WEAKEST_SHARE = 0.02  # weaker poles are left to the background
_RANK_SHARE = 0.05  # of a residue's largest singular value: more is a second, degenerate mode
_PORT_WEIGHT = 0.3  # against the far field, in telling modes apart
_MIXING_REACH = 0.06  # of the frequency
_SHIFTS = np.linspace(-0.25, 0.25, 51)
_LEAST_LIKENESS = 0.3
_LEAST_DRIVEN = 0.1
_BLUNT_Q = 500.0


@dataclass(frozen=True, eq=False)
class Resonators:
    """An output is a port's voltage, then Eθ and Eφ towards the boresight."""

    frequency_mhz: np.ndarray
    couplings: np.ndarray  # [resonator, resonator]; its eigenvalues are the poles' logarithms
    inputs: np.ndarray  # [resonator, driven port]
    outputs: np.ndarray  # [output, resonator]
    background: np.ndarray  # [frequency, output, driven port]

    def poles_driven_by(self, weights: np.ndarray) -> np.ndarray:
        """For [feed, port] currents of norm 1. Phased probes leave some modes of the ports out."""
        logs, shapes = np.linalg.eig(self.couplings)
        drives = np.linalg.solve(shapes, self.inputs)
        fed, whole = (np.linalg.norm(x, axis=1) for x in (drives @ weights.T, drives))
        return np.exp(logs[fed > _LEAST_DRIVEN * whole])

    def response(self) -> tuple[np.ndarray, np.ndarray]:
        """The impedance as [frequency, port, driven port], and the field likewise."""
        whole = self._resonant_part() + self.background
        return whole[:, :-2], whole[:, -2:]

    def as_vector(self) -> np.ndarray:
        return np.concatenate([getattr(self, part.name).ravel() for part in fields(self)[1:]])

    def from_vector(self, vector: np.ndarray) -> "Resonators":
        """Another set with the shapes of this one."""
        arrays = [getattr(self, part.name) for part in fields(self)[1:]]
        pieces = np.split(vector, np.cumsum([array.size for array in arrays])[:-1])
        shaped = (piece.reshape(array.shape) for piece, array in zip(pieces, arrays, strict=True))
        return Resonators(self.frequency_mhz, *shaped)

    def _resonant_part(self) -> np.ndarray:
        logs, shapes = np.linalg.eig(self.couplings)
        # A step along a line may overshoot to a negative loss, which no antenna has.
        poles = np.exp(logs.real + 1j * np.abs(logs.imag))
        gains = 1 / (self.frequency_mhz[:, None, None] - poles)
        return (self.outputs @ shapes * gains) @ np.linalg.solve(shapes, self.inputs)


@dataclass(frozen=True, eq=False)
class _Modes:
    logs: np.ndarray
    inputs: np.ndarray
    outputs: np.ndarray
    looks: np.ndarray  # [feature, mode]


class Basis:
    """Writes responses in terms of the modes of one of them."""

    def __init__(
        self, reference: Response, frequency_mhz: np.ndarray, boresight: tuple[float, float]
    ) -> None:
        self._frequency_mhz, self._boresight = frequency_mhz, boresight
        self._modes = _modes(reference, boresight)

    def resonators(self, response: Response) -> Resonators:
        ours, theirs = self._modes, _modes(response, self._boresight)
        shift, found, partners, turn = _turn(ours, theirs)
        # A mode that this response lacks is there, but not driven.
        couplings, outputs = np.diag(ours.logs + shift), ours.outputs.copy()
        inputs = np.zeros_like(ours.inputs)
        couplings[np.ix_(found, found)] = turn.conj().T * theirs.logs[partners] @ turn
        inputs[found] = turn.conj().T @ theirs.inputs[partners]
        outputs[:, found] = theirs.outputs[:, partners] @ turn

        f = self._frequency_mhz
        whole = np.tensordot(response.terms(f), _outputs(response, self._boresight), 1)
        bare = Resonators(f, couplings, inputs, outputs, np.zeros_like(whole))
        return replace(bare, background=whole - np.concatenate(bare.response(), axis=1))


def _outputs(response: Response, boresight: tuple[float, float]) -> np.ndarray:
    """[term, output, driven port]"""
    field = np.zeros((len(response.impedance), 2, response.impedance.shape[2]))
    if response.pattern is not None:
        theta, phi = (np.array([angle]) for angle in boresight)
        field = sphere.resample(response.pattern, theta, phi)[..., 0, 0].swapaxes(1, 2)
    return np.concatenate([response.impedance, field], axis=1)


def _modes(response: Response, boresight: tuple[float, float]) -> _Modes:
    residues, ports = _outputs(response, boresight), response.impedance.shape[1]
    patterns = np.zeros((len(residues), ports, 1), complex)
    if response.pattern is not None:
        coarse = sphere.resample(response.pattern, *sphere.angles(30))
        patterns = coarse.reshape(len(residues), ports, -1)
    poles = response.poles.real + 1j * half_widths(response)
    logs, inputs, outputs, fields = [], [], [], []
    for n in _worth_following(response):
        _, strengths, drives = np.linalg.svd(response.impedance[n])
        for strength, drive in zip(strengths, drives, strict=True):
            if strength > _RANK_SHARE * strengths[0]:
                logs.append(np.log(poles[n]))
                inputs.append(np.sqrt(strength) * drive)
                outputs.append(residues[n] @ drive.conj() / np.sqrt(strength))
                fields.append(drive.conj() @ patterns[n] / np.sqrt(strength))
    columns = np.array(outputs, complex).reshape(len(logs), ports + 2).T
    far = np.array(fields, complex).reshape(len(logs), patterns.shape[2]).T
    looks = np.vstack([_unit(far), _PORT_WEIGHT * _unit(columns[:ports])])
    return _Modes(
        np.array(logs, complex), np.array(inputs, complex).reshape(-1, ports), columns, looks
    )


def _worth_following(response: Response) -> list[int]:
    """A mode that hardly radiates has a huge peak, which must not dwarf the working one."""
    f0 = response.poles.real
    blunted = replace(response, poles=f0 + 1j * np.maximum(response.poles.imag, f0 / _BLUNT_Q / 2))
    found = (significant(one, response.resonant, _WEAKEST_SHARE) for one in (response, blunted))
    return sorted(set().union(*found), key=lambda n: f0[n])


def _turn(ours: _Modes, theirs: _Modes) -> tuple[float, np.ndarray, np.ndarray, np.ndarray]:
    """The common shift, our modes and theirs that correspond, and the turn from theirs to ours."""
    from scipy.optimize import linear_sum_assignment

    apart = theirs.logs.real[:, None] - ours.logs.real
    nearness = np.exp(-(((apart - _SHIFTS[:, None, None]) / _MIXING_REACH) ** 4))
    likeness = np.abs(_unit(theirs.looks, 0).conj().T @ _unit(ours.looks, 0)) * nearness
    best = int(np.argmax((likeness**2).sum(axis=(1, 2)) - 0.1 * np.abs(_SHIFTS)))
    partners, found = linear_sum_assignment(-likeness[best])
    alike = likeness[best][partners, found] > _LEAST_LIKENESS
    partners, found = partners[alike], found[alike]
    if not len(found):
        return 0.0, found, partners, np.zeros((0, 0))
    overlap = (theirs.looks.conj().T @ ours.looks * nearness[best])[np.ix_(partners, found)]
    left, _, right = np.linalg.svd(overlap)
    return float(apart[partners, found].mean()), found, partners, left @ right


def _unit(array: np.ndarray, axis: int | None = None) -> np.ndarray:
    return array / (np.linalg.norm(array, axis=axis) + 1e-30)
