"""One trace as a file holds it, and what the user says about the file."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.headings import MHZ_PER_UNIT, Role

QUANTITIES = {
    role.value: role
    for role in (
        Role.DB,
        Role.RL,
        Role.MAG,
        Role.VSWR,
        Role.DEG,
        Role.RAD,
        Role.RE,
        Role.IM,
        Role.R,
        Role.X,
        Role.Z,
    )
} | {"skip": Role.OTHER}

_LONGEST_QUOTE = 70


@dataclass(frozen=True, eq=False)
class Trace:
    label: str
    parameter: str | None  # such as "S11", if the file says
    frequency: np.ndarray  # in the file's order and unit
    unit: str | None
    columns: dict[Role, np.ndarray]
    reference_ohm: np.ndarray | None = None
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Hints:
    """Each is None, or empty, unless the user gave it."""

    unit: str | None
    roles: tuple[Role, ...]
    parameter: str | None
    trace: str | None
    impedance: float | None
    coupling: str | None


def checked_hints(
    unit: str | None,
    quantity: str | None,
    parameter: str | None,
    trace: str | int | None,
    impedance: float | None,
    coupling: str | None,
) -> Hints:
    units = {name.lower(): name for name in MHZ_PER_UNIT}
    if unit is not None and unit.strip().lower() not in units:
        raise InputError(f'--unit is "{unit}"; it must be Hz, kHz, MHz or GHz.')
    names = [] if quantity is None else [name.strip() for name in quantity.lower().split(",")]
    if not set(names) <= set(QUANTITIES):
        raise InputError(
            f'--quantity is "{quantity}"; it must name the columns after the frequency, with '
            f"commas between them, from: {', '.join(QUANTITIES)}."
        )
    ports = re.fullmatch(r"s?(?:(\d)(\d)|(\d+),(\d+))", (parameter or "").strip().lower())
    if parameter is not None and not ports:
        raise InputError(f'--parameter is "{parameter}"; it must be such as S11 or S22.')
    if impedance is not None and not (math.isfinite(impedance) and impedance > 0):
        raise InputError(f"--impedance is {impedance:g}; it must be above 0 Ω.")
    regime = coupling and coupling.strip().lower().removesuffix("coupled")
    if regime not in (None, "over", "under"):
        raise InputError(f'--coupling is "{coupling}"; it must be over or under.')
    return Hints(
        unit and units[unit.strip().lower()],
        tuple(QUANTITIES[name] for name in names),
        parameter_name(*(int(port) for port in ports.groups() if port)) if ports else None,
        None if trace is None else str(trace).strip(),
        impedance,
        regime,
    )


def parameter_name(to: int, source: int) -> str:
    return f"S{to}{',' * (max(to, source) > 9)}{source}"


def quoted(text: str) -> str:
    """A file's own words, short enough for a message."""
    text = " ".join(text.replace("·", ",").split())
    return f'"{text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…"}"'
