"""A result's far field on the regular grid that both far-field formats hold."""

import io
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fdtdgnss.bands import GNSS_BANDS
from fdtdgnss.errors import InputError
from fdtdgnss.result import Result

DEFAULT_STEP = 5.0
STEPS = (0.5, 30.0)
MOST_ROWS = 2_000_000

_BANDS = {name.lower(): centre for name, centre in GNSS_BANDS.items()}


class Sphere(NamedTuple):
    """At one frequency, with 1 W incident on the input."""

    f_mhz: float
    theta: np.ndarray  # 0 to 180
    phi: np.ndarray  # 0 to 360, both included
    field: np.ndarray  # peak volts, as [θ, φ, Eθ or Eφ]
    radiated_w: float
    accepted_w: float


def sample(
    result: Result, frequencies: Sequence[float | str] | float | str | None, step: float | None
) -> list[Sphere]:
    f_mhz = chosen_mhz(result, frequencies)
    intervals = _intervals(DEFAULT_STEP if step is None else step)
    theta, phi = np.linspace(0, 180, intervals + 1), np.linspace(0, 360, 2 * intervals + 1)
    if (rows := len(f_mhz) * len(theta) * len(phi)) > MOST_ROWS:
        raise InputError(
            f"The file would have {rows:,} rows, and the limit is {MOST_ROWS:,}. "
            "Give fewer --frequencies, or a larger --step."
        )
    return [_sphere(result, f, theta, phi) for f in f_mhz]


def chosen_mhz(
    result: Result, frequencies: Sequence[float | str] | float | str | None
) -> list[float]:
    wanted = result.design_mhz if frequencies is None else np.atleast_1d(frequencies).tolist()
    f_mhz = sorted(set(map(_frequency, wanted)))
    if not f_mhz:
        raise InputError("--frequencies is empty. Name at least one.")
    return f_mhz


def rows(field: np.ndarray, *angles: np.ndarray) -> str:
    """A line for each direction: its `angles`, then Eθ and Eφ as real and imaginary parts."""
    parts = np.ascontiguousarray(field).reshape(-1, 2).view(float)
    table = np.column_stack([*(angle.ravel() for angle in angles), parts + 0.0])
    lines = io.StringIO()
    np.savetxt(lines, table, fmt=["%11.6f"] * len(angles) + ["% .8e"] * 4)
    return lines.getvalue()


def _sphere(result: Result, f_mhz: float, theta: np.ndarray, phi: np.ndarray) -> Sphere:
    field = result.far_field(f_mhz, theta, phi)
    # The three levels differ only in the power that they refer to. At the peak none is clipped.
    strength = np.linalg.norm(field, axis=-1)
    row, column = np.unravel_index(strength.argmax(), strength.shape)
    peak = f_mhz, theta[row], phi[column]
    realised = result.gain(*peak, realised=True)
    radiated, accepted = (
        float(10 ** ((realised - level) / 10))
        for level in (result.directivity(*peak), result.gain(*peak))
    )
    return Sphere(f_mhz, theta, phi, field, radiated, accepted)


def _frequency(value: float | str) -> float:
    try:
        return _BANDS.get(str(value).strip().lower()) or float(value)
    except ValueError:
        raise InputError(
            f'--frequencies holds "{value}"; it must be numbers in MHz or band names, with commas '
            "between them, such as 1561,L1."
        ) from None


def _intervals(step: float) -> int:
    if not (STEPS[0] <= step <= STEPS[1] and math.isclose(90 / step, round(90 / step))):
        raise InputError(
            f"--step is {step:g}; it must be from {STEPS[0]:g} to {STEPS[1]:g} degrees and "
            "divide 90, such as 1, 2 or 5."
        )
    return round(180 / step)
