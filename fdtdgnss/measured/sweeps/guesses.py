"""What the values alone show, where a file does not say. Each adds a note, or refuses.

A refusal advises only those options that the values allow.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.headings import Role
from fdtdgnss.measured.tables import MHZ_PER_UNIT

PASSIVE = 1.1  # the largest |S11| that a poor calibration explains

_TOP_OF_SWEEP_MHZ = (10.0, 110e3)
_GNSS_MHZ = (1150.0, 1620.0)
_RADIO_MHZ = (0.01, 1e7)
_WORST_BASELINE_DB = -20.0  # a trace that stays below this is more likely a spectrum, or S21
_LEAST_END = 0.5  # of |S11| at one end of a sweep that is not named
_LEAST_DIP = 0.89  # 1 dB below both ends
_MOST_GAIN_DB = 60.0
_MOST_ADVISED = 4  # columns
_WORDS = {
    Role.DB: "S11 in dB",
    Role.MAG: "the linear magnitude of S11",
    Role.DEG: "degrees",
    Role.RAD: "radians",
}
_MEANINGS = {
    "db": "S11 in dB",
    "rl": "return loss",
    "mag": "|S11|",
    "r,x": "an impedance",
    "ar": "axial ratio in dB",
    "ar-lin": "as a ratio",
    "gain": "in dBi",
    "gain-lin": "as a ratio",
    "sin2chi": "the ellipticity sin 2χ",
}


class Unclear(InputError):
    """The values are not named, or cannot be what they are named. It lacks its advice."""

    def advised(self, columns: Sequence[np.ndarray]) -> InputError:
        """With each --quantity that could be true of these, the columns after the frequency."""
        options, meanings = [], dict(_MEANINGS)
        for n in range(min(len(columns), _MOST_ADVISED)):
            for name in _possible(*columns[n : n + 2]):
                is_last = n + name.count(",") + 1 == len(columns)
                meaning = f" ({meanings.pop(name)})" if name in meanings else ""
                options.append(f"--quantity {'skip,' * n}{name}{',skip' * (not is_last)}{meaning}")
        if not options:
            return InputError(f"{self} Check the file, or export it again.")
        further = " A skip passes over a column." * (len(columns) > 1)
        return InputError(f"{self} Say what it holds, with {' or '.join(options)}.{further}")


def _possible(values: np.ndarray, following: np.ndarray | None = None) -> Iterator[str]:
    if np.iscomplexobj(values):
        yield "mag" if span(np.abs(values))[1] <= PASSIVE else "z"
        return
    low, high = span(values)
    sizes = {"db": low < 0 and high <= 3 and -low > high, "mag": low >= 0 and high <= PASSIVE}
    if following is not None and not np.iscomplexobj(following):
        if span(np.hypot(values, following))[1] <= PASSIVE:
            yield "re,im"
        elif low >= 0 and high > PASSIVE:
            yield "r,x"
        widest = span(np.abs(following))[1]
        units = ["deg"] * (0 < widest <= 1e5) + ["rad"] * (0 < widest <= 6.29)
        yield from (f"{size},{unit}" for size in sizes if sizes[size] for unit in units)
    singles = sizes | {
        "rl": low > -1 and 1 < high < 100,
        "vswr": low >= 0.99,
        "ar": low >= 0 and high <= 100,
        "ar-lin": low >= 1,
        "gain": low > -100 and high <= _MOST_GAIN_DB,
        "gain-lin": low > 0 and high <= _MOST_GAIN_DB,
        "sin2chi": low >= -1 and high <= 1,
    }
    yield from (name for name, is_possible in singles.items() if is_possible)


def is_like_a_reflection(size: np.ndarray) -> bool:
    """A match is a dip from nearly total reflection. A gain or an efficiency is a hump."""
    ends = size[[0, -1]]
    return bool(
        size.max() <= PASSIVE and ends.max() >= _LEAST_END and size.min() <= _LEAST_DIP * ends.min()
    )


def in_mhz(f: np.ndarray, stated: str | None, given: str | None, notes: list[str]) -> np.ndarray:
    if f.min() < 0:
        raise InputError(f"its frequencies go down to {f.min():g}, so it is no frequency sweep.")
    unit = given or stated or _frequency_unit(f, notes)
    if stated and unit != stated:
        notes.append(f"The frequencies are read as {unit}, though the file says {stated}.")
    if unit not in (units := _radio_units(f)):
        raise InputError(
            f"its frequencies end at {f.max():g} {unit}, which is no antenna's. {_give(units)}"
        )
    return np.round(f * MHZ_PER_UNIT[unit], 9)


def _radio_units(f: np.ndarray) -> list[str]:
    low, high = _RADIO_MHZ
    return [unit for unit, mhz in MHZ_PER_UNIT.items() if low <= float(f.max()) * mhz <= high]


def _give(units: list[str]) -> str:
    options = " or ".join(f"--unit {unit}" for unit in units)
    return f"Give {options}." if units else "Check the file, or export it again."


def _frequency_unit(f: np.ndarray, notes: list[str]) -> str:
    low, high = float(f.min()), float(f.max())
    units = [
        unit
        for unit, mhz in MHZ_PER_UNIT.items()
        if _TOP_OF_SWEEP_MHZ[0] <= high * mhz <= _TOP_OF_SWEEP_MHZ[1]
        # Few files are in kHz: it takes a GNSS band to make that plausible.
        and (
            unit != "kHz"
            or (high * mhz < 1e4 and low * mhz < _GNSS_MHZ[1] and high * mhz > _GNSS_MHZ[0])
        )
    ]
    if len(units) != 1:
        raise InputError(
            f"it gives no unit for its frequencies, {low:g} to {high:g}"
            + (f", which could be {' or '.join(units)}" if units else "")
            + f". {_give(units or _radio_units(f))}"
        )
    notes.append(
        f"The file gives no unit for its frequencies, {low:g} to {high:g}. They are read as "
        f"{units[0]}; --unit changes that."
    )
    return units[0]


def role_of_size(values: np.ndarray, notes: list[str]) -> Role:
    role = _size(values)
    low, high = span(values)
    if role is None:
        raise Unclear(f"it does not say what its values, {low:.4g} to {high:.4g}, are.")
    notes.append(
        f"The file gives no unit for its values, {low:.4g} to {high:.4g}. They are read as "
        f"{_WORDS[role]}; --quantity changes that."
    )
    return role


def role_of_phase(values: np.ndarray, notes: list[str]) -> Role:
    role = _phase(values)
    if role is None:
        raise Unclear("its phases could be in degrees or in radians.")
    notes.append(f"The file gives no unit for its phases. They are read as {_WORDS[role]}.")
    return role


def roles_of_pair(
    known: Role, first: np.ndarray, second: np.ndarray, notes: list[str]
) -> tuple[Role, Role]:
    """For two columns, of which at most the first has a role that is `known`."""
    is_vague = known in (Role.UNKNOWN, Role.LEVEL)
    low, high = span(second)
    if is_vague and span(np.hypot(first.real, second.real))[1] <= PASSIVE and low < 0 < high:
        notes.append(
            "The file does not name its columns. They are read as the real and imaginary parts "
            "of S11; --quantity changes that."
        )
        return Role.RE, Role.IM
    # A second trace in dB stays negative, and a VSWR positive.
    is_phase = (low < -1 and high > 1) or high > 90 > 1.2 * low or high - low > 180 or low < -100
    is_size = not is_vague or _size(first) in (Role.DB, Role.MAG)
    if is_size and is_phase and _phase(second):
        notes.append("The second column of values has no name. It is read as the phase.")
        return (Role.LEVEL if is_vague else known), Role.PHASE
    raise Unclear("it does not say what the two columns after the frequency hold.")


def _size(values: np.ndarray) -> Role | None:
    low, high = span(values)
    if (
        -200 <= low < 0
        and _WORST_BASELINE_DB < high <= (3 if low < -PASSIVE else 0.05)
        and -low > high
    ):
        return Role.DB
    return Role.MAG if low >= 0 and high <= PASSIVE else None


def _phase(values: np.ndarray) -> Role | None:
    low, high = span(values)
    if high - low > np.pi and low >= -3.15 and high <= 6.29:
        return Role.RAD
    # An unwrapped phase in radians goes beyond 2π, but seldom far.
    return Role.DEG if max(-low, high) > 45 else None


def span(values: np.ndarray) -> tuple[float, float]:
    finite = values.real[np.isfinite(values)]
    return (float(finite.min()), float(finite.max())) if len(finite) else (np.nan, np.nan)
