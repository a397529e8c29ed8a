"""What the heading of a column says that it holds."""

import re
from dataclasses import dataclass
from enum import StrEnum, auto

from fdtdgnss.measured.tables import MHZ_PER_UNIT


class Role(StrEnum):
    FREQUENCY = auto()
    DB = auto()
    RL = auto()  # return loss, of either sign
    MAG = auto()
    VSWR = auto()
    LEVEL = auto()  # one of the four above
    DEG = auto()
    RAD = auto()
    PHASE = auto()  # one of the two above
    RE = auto()
    IM = auto()
    R = auto()
    X = auto()
    Z = auto()  # the impedance's magnitude, or all of it in a complex cell
    REFERENCE = auto()
    RADIATED = auto()  # an axial ratio or a gain
    OTHER = auto()  # known to be no reflection
    UNKNOWN = auto()


SIZES = (Role.DB, Role.RL, Role.MAG, Role.VSWR, Role.LEVEL)
PHASES = (Role.DEG, Role.RAD, Role.PHASE)
AXIAL_RATIO = "axial ratio"


@dataclass(frozen=True)
class Radiated:
    """What a column of the far field holds. What is not stated is None."""

    quantity: str  # AXIAL_RATIO, "gain", "realised gain" or "directivity"
    polarisation: str | None = None  # "total", "rhcp", "lhcp", or "circular" for either hand
    scale: str | None = None  # "db", "linear" or "sin2chi"
    factor: float = 1.0  # this and the offset turn its decibels into dBi
    offset_db: float = 0.0
    theta_deg: float | None = None
    phi_deg: float | None = None
    is_peak: bool = False  # the highest of all directions


_RUSSIAN = {"ггц": "ghz", "мгц": "mhz", "кгц": "khz", "гц": "hz", "дб": "db", "ом": "ohm"}
_FREQUENCY = r"\b(fr[eé\ufffd]?[qck]\w*|stimulus|частота|频率|周波数)\b|^f( [kmg]?hz)?$"
_SETTING = r"\b(units?|span|offset|step|range|start|stop|cent(er|re)|sweep|marker|min|max|if)\b"
_IMPEDANCE = r"\b(z|zin|zs|impedance|ohms?|ω)\b"
_REAL, _IMAGINARY = r"\b(re|real)\b", r"\b(im|imag|imaginary)\b"
# The first that matches decides.
_ROLES = (
    (r"\b(ref|reference|port) (imp|z)|^z[o]$", Role.REFERENCE),
    (
        r"\b(dbm|dbi|dbic|dbuv|gain|directivity|axial|ar|efficiency|delay|time|distance|dtf|theta"
        r"|elevation|azimuth|index|pnt|point|limit|temp\w*|power|insertion|cable loss|mismatch"
        r"|transmission|isolation|admittance|parallel|rp|xp|[np]h|[np]f|ns|mm|[rl]hcp|radiation"
        r"|q|quality|inductance|capacitance|conductance|susceptance|impulse|noise|spec|mask"
        r"|err|error|uncertainty|std|deviation|delta|diff|difference|ripple)\b"
        r"|^(n|no|phi( deg)?)$|\b(y|v|i)$|^(y|mag [vi]|ang deg [vi])\b",
        Role.OTHER,
    ),
    (r"\b(v?swr|ксвн?)\b", Role.VSWR),
    (r"\b(rad|radians?)\b", Role.RAD),
    (r"\b(deg|degrees?|град\w*)\b", Role.DEG),
    (r"\b(phase|phas|pha|phs|ph|c?ang|angle|arg|фаза)\b", Role.PHASE),
    (r"\b(return ?loss|rl)\b", Role.RL),
    (r"\b(db|log ?mag\w*|mlog|logm)\b", Role.DB),
    (
        rf"\b(resistance|rs|rin)\b|^(series )?r( ohms?| ω)?$|(?=.*{_IMPEDANCE}).*({_REAL}|\br\b)",
        Role.R,
    ),
    (
        rf"\b(reactance|xs|xin)\b|^(series )?j?x( ohms?| ω)?$"
        rf"|(?=.*{_IMPEDANCE}).*({_IMAGINARY}|\bj?x\b)",
        Role.X,
    ),
    (_REAL, Role.RE),
    (_IMAGINARY, Role.IM),
    (_IMPEDANCE, Role.Z),
    (r"\b(lin|linear|lin ?mag\w*|mlin|rho)\b", Role.MAG),
    (r"\b(mag|mg|magnitude|abs|amp|amplitude|gamma|γ|refl\w*)\b", Role.LEVEL),
)
# A form, such as dB or a phase, is a reflection's only if the heading names nothing else.
_REFLECTION = re.compile(
    r"\b((active)?v?swr|ксвн?|return ?loss|rl|refl\w*|gamma|γ|rho|match|actives|z|zin|zs|impedance"
    r"|resistance|reactance|rs|xs|rin|xin)\b|^(series )?(r|j?x)( ohms?| ω)?$"
)
_NEUTRAL = re.compile(
    r"db|log|(log|lin)?mag(nitude)?|mlog|logm|mlin|lin|linear|mg|abs|amp|amplitude|level|values?"
    r"|rad|radians?|deg|degrees?|град\w*|phase|phas|pha|phs|ph|c?ang|angle|arg|фаза|unwrapped"
    r"|re|real|im|imag|imaginary|part|complex|ohms?|ω|r|j?x|y|s|u|units?|smith|polar|series"
    r"|formatted|data|trace|trc|tr|mem|memory|ch|channel|col|column|port|input|in|of|the|active"
    r"|meas|measured|measurement|sim|simulated|simulation|antenna|ant|dut|coefficient|coeff"
)
_PORT_PAIR = re.compile(r"(?<![a-z])([sz])t?\(([^(),·]{1,40})[,·]([^(),·]{1,40})\)", re.I)
_PARAMETER = re.compile(
    r"(?:(?<![a-z])|(?<=db)|(?<=re)|(?<=im)|(?<=mag))(s|sdd|z)_?(\d)[,·_]?(\d)(?!\d)", re.I
)


def unit_in(text: str) -> str | None:
    found = re.search(r"\b[kmg]?hz\b", _words(text))
    return next(unit for unit in MHZ_PER_UNIT if unit.lower() == found[0]) if found else None


def parameters_in(text: str, kind: str = "s") -> list[str]:
    """From S11, S1,1, S[1,1], S(1,1), or S(feed,feed), whose ports have only names.

    With the `kind` "z", the entries of an impedance matrix, each as the S of the same ports.
    """
    found = _PARAMETER.findall(_PORT_PAIR.sub(_numbered, _round_brackets(text)))
    return [f"S{to}{source}" for letters, to, source in found if letters[0].lower() == kind]


def with_port_numbers(headings: list[str]) -> list[str]:
    """Ports whose names hold no numbers of their own are numbered as they first appear."""
    headings = list(map(_round_brackets, headings))
    pairs = [pair for heading in headings for pair in _PORT_PAIR.findall(heading)]
    ports = list(dict.fromkeys(name.strip() for _, *names in pairs for name in names))
    if len(ports) > 9 or len(set(map(_port_number, ports))) == len(ports):
        return headings

    def numbered(pair: re.Match[str]) -> str:
        return f" {pair[1]}{ports.index(pair[2].strip()) + 1}{ports.index(pair[3].strip()) + 1} "

    return [_PORT_PAIR.sub(numbered, heading) for heading in headings]


def names_reflection(heading: str) -> bool:
    """Or an impedance, or any S parameter, whose ports then tell."""
    return bool(parameters_in(heading) or _REFLECTION.search(_words(_name(heading))))


def unknown_words(heading: str) -> set[str]:
    """Those that name neither a reflection nor one of its forms."""
    words = _REFLECTION.sub(" ", _words(_name(heading))).split()
    return {word for word in words if not _NEUTRAL.fullmatch(word)}


def is_reflection(parameter: str) -> bool:
    ports = parameter[1:].replace(",", "")
    return ports[: len(ports) // 2] == ports[len(ports) // 2 :]


def role_of(heading: str) -> Role:
    name = _name(heading)
    words = _words(name)
    is_frequency = re.search(_FREQUENCY, words) or (
        unit_in(words) and not re.search(r"\d ?.?hz", name, re.I)
    )
    if is_frequency and not parameters_in(name):
        return Role.OTHER if re.search(_SETTING, words) else Role.FREQUENCY
    if re.search(r"\|x\w?\|", name, re.I):  # it has lost its sign
        return Role.OTHER
    role = next((role for pattern, role in _ROLES if re.search(pattern, words)), Role.UNKNOWN)
    return Role.LEVEL if role is Role.UNKNOWN and parameters_in(name) else role


def _name(heading: str) -> str:
    """HFSS adds the values of its variables, and names ports as the user likes."""
    name = _PORT_PAIR.sub(r" \g<1>11 ", re.split(r"(?<=\]) - ", heading)[0])
    return re.sub(r"\d+ ?(ohms?|Ω)", "", name, flags=re.I)


def _round_brackets(text: str) -> str:
    return text.replace("[", "(").replace("]", ")")


def _words(text: str) -> str:
    """In lower case, with one space for each run of digits and signs."""
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", text[:300]).strip().lower()
    text = re.sub(r"^(re|im|db|mag|ang)(?=trc|mem|[sz]\d|z(in)?\b)", r"\1 ", text)
    text = re.sub(r"^(freq|frequency|f)(?=[kmg]?hz)", r"\1 ", text).replace("°", " deg ")
    text = re.sub(r"(phase|mag|magnitude|loss)(?=db|deg|rad)|^(z|zin)(?=re|im|mag)", r"\1\2 ", text)
    return " ".join(
        _RUSSIAN.get(word, word) for word in re.findall(r"(?:[^\W\d_]|(?<=fr)\ufffd)+", text)
    )


def _port_number(name: str) -> str:
    found = re.search(r"\d+", name)
    return found[0] if found and len(found[0]) == 1 else "1"


def _numbered(pair: re.Match[str]) -> str:
    kind, to, source = (name.strip() for name in pair.groups())
    first, second = _port_number(to), _port_number(source)
    return f" {kind}{first}{second} " if (to == source) == (first == second) else f" {kind}21 "
