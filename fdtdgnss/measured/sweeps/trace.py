"""One trace as a file holds it, and what the user says about the file."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.headings import AXIAL_RATIO, Radiated, Role
from fdtdgnss.measured.tables import MHZ_PER_UNIT

_OF_A_REFLECTION = {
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
_OF_THE_FAR_FIELD = {
    "ar": Radiated(AXIAL_RATIO),
    "gain": Radiated("gain", "total"),
    "rhcp": Radiated("gain", "rhcp"),
    "lhcp": Radiated("gain", "lhcp"),
    "realised-gain": Radiated("realised gain", "total"),
    "realised-rhcp": Radiated("realised gain", "rhcp"),
    "realised-lhcp": Radiated("realised gain", "lhcp"),
}
QUANTITIES: dict[str, Role | Radiated] = {
    **_OF_A_REFLECTION,
    **_OF_THE_FAR_FIELD,
    **{f"{name}-lin": replace(one, scale="linear") for name, one in _OF_THE_FAR_FIELD.items()},
    "sin2chi": Radiated(AXIAL_RATIO, scale="sin2chi"),
}

_LONGEST_QUOTE = 70
_MOST_LISTED = 12


class NoSweep(InputError):
    """The file holds nothing that could be one."""


@dataclass(frozen=True, eq=False)
class Trace:
    label: str
    parameter: str | None  # such as "S11", if the file says
    frequency: np.ndarray  # in the file's order and unit
    unit: str | None
    columns: dict[Role, np.ndarray]
    reference_ohm: np.ndarray | None = None
    notes: list[str] = field(default_factory=list)
    is_named: bool = True  # as a reflection, by the file or the user
    in_z_matrix: bool = False  # it is the impedance between the ports of `parameter`
    radiated: Radiated | None = None
    beside: tuple[np.ndarray, ...] = ()  # the columns that --quantity would name, itself included


@dataclass(frozen=True)
class Hints:
    """Each is None, or empty, unless the user gave it."""

    unit: str | None
    roles: tuple[Role | Radiated, ...]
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
    names = [] if quantity is None else quantity.lower().replace("realized", "realised").split(",")
    names = [name.strip() for name in names]
    if not set(names) <= set(QUANTITIES):
        raise InputError(
            f'--quantity is "{quantity}"; it must name the columns after the frequency, with '
            f"commas between them, from: {', '.join(_OF_A_REFLECTION)}; sin2chi; and "
            f"{', '.join(_OF_THE_FAR_FIELD)}, which are in dB unless -lin is added."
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


def listed(names: Iterable[str], between: str = ", ") -> str:
    every = list(names)
    return between.join(every[:_MOST_LISTED]) + " and more" * (len(every) > _MOST_LISTED)


def quoted(text: str) -> str:
    """A file's own words, short enough for a message."""
    text = " ".join(text.replace("·", ",").split())
    return f'"{text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…"}"'
