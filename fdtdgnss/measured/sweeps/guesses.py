"""What the values alone show, where a file does not say. Each adds a note, or refuses."""

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.headings import MHZ_PER_UNIT, Role

PASSIVE = 1.1  # the largest |S11| that a poor calibration explains

_TOP_OF_SWEEP_MHZ = (10.0, 110e3)
_GNSS_MHZ = (1150.0, 1620.0)
_WORST_BASELINE_DB = -20.0  # a trace that stays below this is more likely a spectrum, or S21
_WORDS = {
    Role.DB: "S11 in dB",
    Role.RL: "return loss in dB",
    Role.MAG: "the linear magnitude of S11",
    Role.DEG: "degrees",
    Role.RAD: "radians",
}


def frequency_unit(f: np.ndarray, notes: list[str]) -> str:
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
            + f". Say which with --unit, as in --unit {units[0] if units else 'Hz'}."
        )
    notes.append(
        f"The file gives no unit for its frequencies, {low:g} to {high:g}. They are read as "
        f"{units[0]}; --unit changes that."
    )
    return units[0]


def role_of_size(values: np.ndarray, notes: list[str]) -> Role:
    role = _size(values)
    low, high = _range(values)
    if role is None:
        options = "db, rl (return loss), mag or vswr"
        if low >= 1:
            options = "vswr or rl (return loss in dB)"
        raise InputError(
            f"it does not say what its values, {low:.4g} to {high:.4g}, are. "
            f"Give --quantity {options}."
        )
    notes.append(
        f"The file gives no unit for its values, {low:.4g} to {high:.4g}. They are read as "
        f"{_WORDS[role]}; --quantity changes that."
    )
    return role


def role_of_phase(values: np.ndarray, notes: list[str]) -> Role:
    role = _phase(values)
    if role is None:
        raise InputError(
            "its phases could be in degrees or in radians. Name the columns, as in "
            "--quantity db,deg or --quantity mag,rad."
        )
    notes.append(f"The file gives no unit for its phases. They are read as {_WORDS[role]}.")
    return role


def roles_of_pair(
    known: Role, first: np.ndarray, second: np.ndarray, notes: list[str]
) -> tuple[Role, Role]:
    """For two columns, of which at most the first has a role that is `known`."""
    is_vague = known in (Role.UNKNOWN, Role.LEVEL)
    low, high = _range(second)
    if is_vague and _range(np.hypot(first.real, second.real))[1] <= PASSIVE and low < 0 < high:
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
    raise InputError(
        "it does not say what the two columns after the frequency hold. Give --quantity re,im or "
        "db,deg or mag,deg or r,x, or name the first alone, as in --quantity db."
    )


def _size(values: np.ndarray) -> Role | None:
    low, high = _range(values)
    if (
        -200 <= low < 0
        and _WORST_BASELINE_DB < high <= (3 if low < -PASSIVE else 0.05)
        and -low > high
    ):
        return Role.DB
    if low >= 0 and high <= PASSIVE:
        return Role.MAG
    # A VSWR is never below 1.
    return Role.RL if -0.5 < low < 0.95 and 2 < high < 80 else None


def _phase(values: np.ndarray) -> Role | None:
    low, high = _range(values)
    if high - low > np.pi and low >= -3.15 and high <= 6.29:
        return Role.RAD
    # An unwrapped phase in radians goes beyond 2π, but seldom far.
    return Role.DEG if max(-low, high) > 45 else None


def _range(values: np.ndarray) -> tuple[float, float]:
    finite = values.real[np.isfinite(values)]
    return (float(finite.min()), float(finite.max())) if len(finite) else (np.nan, np.nan)
