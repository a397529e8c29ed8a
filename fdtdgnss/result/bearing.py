"""What a direction finder reads against the direction of a wave (Bankov 2014, §7.4)."""

import math
import os
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fdtdgnss.antennas import MultimodePatch
from fdtdgnss.errors import InputError
from fdtdgnss.files.ownership import guarded
from fdtdgnss.presenters import presenter
from fdtdgnss.result import Result
from fdtdgnss.result.embedded import Channels, element_places, part_of, read_polarisation
from fdtdgnss.theory.waves import wavenumber

LINEAR_SHARE = 0.1
_STEP = 0.5  # degrees
_LAST = 89.0  # the horizon of an infinite ground has only a vertical field
_AZIMUTH_CUT = 45.0  # its θ
_JUDGED_TO = 60.0
_SLOPE_TO = 5.0
_FAINTEST = 1e-3  # of the strongest field: below it, a phase is noise


@dataclass(frozen=True, eq=False)
class Curve:
    """A reading in degrees against one angle. It is 0 where the angle is."""

    name: str
    angle: str  # "theta" or "phi"
    cut_deg: float  # the other angle
    angles: np.ndarray
    reading: np.ndarray
    ideal_slope: float | None = None
    offset_deg: float = 0.0  # what was taken off to make it 0 there

    @property
    def slope(self) -> float:
        near = np.abs(self.angles) <= _SLOPE_TO
        return float(np.polyfit(self.angles[near], self.reading[near], 1)[0])

    def linear_range(self) -> list[float]:
        line = self.slope * self.angles
        allowed = LINEAR_SHARE * abs(self.slope) * np.maximum(np.abs(self.angles), _SLOPE_TO)
        return self._range_where(np.abs(self.reading - line) <= allowed)

    def unambiguous_range(self) -> list[float]:
        """In which the reading keeps rising, and stays within half a turn."""
        rising = np.gradient(self.reading) * self.slope > 0
        return self._range_where(rising & (np.abs(self.reading) <= 180 + _STEP))

    def _range_where(self, holds: np.ndarray) -> list[float]:
        broken = self.angles[~holds]
        low = broken[broken <= 0].max(initial=self.angles[0] - _STEP) + _STEP
        high = broken[broken >= 0].min(initial=self.angles[-1] + _STEP) - _STEP
        return [min(float(low), 0.0), max(float(high), 0.0)]

    def summary(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "angle": self.angle,
            "cut_deg": self.cut_deg,
            "slope": self.slope,
            "ideal_slope": self.ideal_slope,
            "offset_deg": self.offset_deg,
            "linear_range_deg": self.linear_range(),
            "unambiguous_range_deg": self.unambiguous_range(),
            "angles_deg": self.angles.tolist(),
            "reading_deg": self.reading.tolist(),
        }


@dataclass(frozen=True, eq=False)
class BearingStudy:
    result: Result
    channels: Channels
    polarisation: str
    centre_gain: float
    places: np.ndarray | None  # of the elements; None for a multimode patch

    @cached_property
    def curves(self) -> list[Curve]:
        if self.places is None:
            return self._of_modes()
        return [self._of_baseline(n, baseline) for n, baseline in enumerate(self._baselines(), 1)]

    def direction_error(self) -> float | None:
        """The worst, down to θ = 60°, of taking the phases for those of equal, uncoupled elements.

        None if the elements are in one line. Whole turns of phase are taken as known.
        """
        if self.places is None or np.linalg.matrix_rank(baselines := self._baselines()) < 2:
            return None
        theta, phi = np.arange(0, _JUDGED_TO + 1), np.arange(0.0, 360, 5)
        outputs = self._outputs(theta, phi)
        leads = np.unwrap(np.angle(outputs[..., 1:] / outputs[..., :1]), axis=0)
        flat = (leads - leads[0]) @ np.linalg.pinv(baselines).T / wavenumber(self.channels.f_mhz)
        t, p = np.meshgrid(np.radians(theta), np.radians(phi), indexing="ij")
        size = np.linalg.norm(flat, axis=-1)
        along = (flat[..., 0] * np.cos(p) + flat[..., 1] * np.sin(p)) / np.maximum(size, 1)
        cosine = along * np.sin(t) + np.sqrt(1 - np.minimum(size, 1) ** 2) * np.cos(t)
        return float(np.degrees(np.arccos(cosine.clip(-1, 1))).max())

    def summary(self) -> dict[str, Any]:
        curves = [curve.summary() | {"slope_finest_grid": None} for curve in self.curves]
        if finest := self.channels.on_finest_grid():
            others = replace(self, channels=finest).curves
            for entry, other in zip(curves, others, strict=True):
                entry["slope_finest_grid"] = other.slope
        return {
            "model": self.result.name,
            "accuracy": self.result.accuracy,
            "engine": self.result.engine,
            "f_mhz": self.channels.f_mhz,
            "polarisation": self.polarisation,
            "curves": curves,
            "direction_error_deg": self.direction_error(),
            "warnings": list(self.result.warnings),
        }

    def save_figure(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        with guarded(force=force):
            presenter("bearing")(self, path)

    def _outputs(self, theta: Any, phi: Any) -> np.ndarray:
        return part_of(self.channels.fields(theta, phi), self.polarisation)

    def _baselines(self) -> np.ndarray:
        assert self.places is not None
        return self.places[1:, :2] - self.places[0, :2]

    def _of_baseline(self, n: int, baseline: np.ndarray) -> Curve:
        """In its plane, with θ negative on the first element's side."""
        theta = np.arange(-_LAST, _LAST + _STEP, _STEP)
        phi = math.degrees(math.atan2(baseline[1], baseline[0])) % 360
        first, other = self._outputs(theta, phi)[:, 0, [0, n]].T
        zenith = len(theta) // 2
        self._check_heard(min(abs(first[zenith]), abs(other[zenith])))
        lead = np.degrees(np.unwrap(np.angle(other / first)))
        offset = float(np.angle(other[zenith] / first[zenith], deg=True))
        ideal = wavenumber(self.channels.f_mhz) * float(np.hypot(*baseline))
        name = f"phase of element {n + 1} over element 1"
        return Curve(name, "theta", phi, theta, lead - lead[zenith], ideal, offset)

    def _of_modes(self) -> list[Curve]:
        """The half-wave modes are summed in quadrature, in the sense that adds them."""
        hand = 1 if self.polarisation == "lhcp" else -1
        a, b, _ = part_of(self.channels.fields(0, 0), "lhcp" if hand > 0 else "rhcp")[0, 0]
        mix = np.array([1, 1j * np.sign((a / b).imag)]) / math.sqrt(2)

        theta, phi = np.arange(0, _LAST + _STEP, _STEP), np.arange(-180, 180 + _STEP, _STEP)
        down, around = self._outputs(theta, 0)[:, 0], self._outputs(_AZIMUTH_CUT, phi)[0]
        self._check_heard(np.abs(around[:, 2]).min())
        rise = 2 * np.arctan2(self.centre_gain * np.abs(down[:, 2]), np.abs(down[:, :2] @ mix))
        turn = hand * np.degrees(np.unwrap(np.angle(around[:, :2] @ mix / around[:, 2])))
        offset = float(turn[len(phi) // 2])
        return [
            Curve("elevation signal", "theta", 0.0, theta, np.degrees(rise)),
            Curve("azimuth signal", "phi", _AZIMUTH_CUT, phi, turn - offset, 1.0, offset % 360),
        ]

    def _check_heard(self, field: float) -> None:
        strongest = np.abs(self.channels.fields([0, _AZIMUTH_CUT], [0, 90])).max()
        if field < _FAINTEST * strongest:
            raise InputError(
                f"An input of {self.result.name} hardly receives a {self.polarisation} wave in "
                "this cut, so its phase would be noise. Choose another polarisation."
            )


def bearing_study(
    result: Result,
    f: float | str | None = None,
    *,
    polarisation: str = "rhcp",
    centre_gain: float = 1.0,
) -> BearingStudy:
    """The curves of an array or a multimode patch. `centre_gain` scales the latter's input 3."""
    channels, places = Channels.of(result, f), element_places(result)
    is_multimode = isinstance(result.model.structure, MultimodePatch)
    wanted = 3 * is_multimode if places is None else len(places)
    if len(channels.inputs) != wanted:
        raise InputError(
            "A direction finder is an array with one input for each element, or a multimode "
            f"patch with three; {result.name} is neither."
        )
    if not 0 < centre_gain < math.inf:
        raise InputError(f"centre_gain is {centre_gain:g}, but must be positive and finite")
    study = BearingStudy(result, channels, read_polarisation(polarisation), centre_gain, places)
    study.curves  # noqa: B018 (refuses a wave that is not received)
    return study
