"""What the heading of a column says that it holds."""

import re
from enum import StrEnum, auto

MHZ_PER_UNIT = {"Hz": 1e-6, "kHz": 1e-3, "MHz": 1.0, "GHz": 1e3}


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
    OTHER = auto()  # known to be no reflection
    UNKNOWN = auto()


SIZES = (Role.DB, Role.RL, Role.MAG, Role.VSWR, Role.LEVEL)
PHASES = (Role.DEG, Role.RAD, Role.PHASE)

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
        r"|transmission|isolation|admittance|parallel|rp|xp|[np]h|[np]f|ns|mm)\b"
        r"|^(n|no|q|phi( deg)?)$|\b(y|v|i)$|^(y|mag [vi]|ang deg [vi])\b",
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
_PORT_PAIR = re.compile(r"(?<![a-z])st?\(([^(),·]{1,40})[,·]([^(),·]{1,40})\)", re.I)
_PARAMETER = re.compile(
    r"(?:(?<![a-z])|(?<=db)|(?<=re)|(?<=im)|(?<=mag))s_?(\d)[,·_]?(\d)(?!\d)", re.I
)


def unit_in(text: str) -> str | None:
    found = re.search(r"\b[kmg]?hz\b", _words(text))
    return next(unit for unit in MHZ_PER_UNIT if unit.lower() == found[0]) if found else None


def parameters_in(text: str) -> list[str]:
    """From S11, S1,1, S[1,1], S(1,1), or S(feed,feed), whose ports have only names."""
    text = _PORT_PAIR.sub(_numbered, text.replace("[", "(").replace("]", ")"))
    return [f"S{to}{source}" for to, source in _PARAMETER.findall(text)]


def is_reflection(parameter: str) -> bool:
    ports = parameter[1:].replace(",", "")
    return ports[: len(ports) // 2] == ports[len(ports) // 2 :]


def role_of(heading: str) -> Role:
    # HFSS adds the values of its variables, and names ports as the user likes.
    name = _PORT_PAIR.sub("S11", re.split(r"(?<=\]) - ", heading)[0])
    words = _words(re.sub(r"\d+ ?(ohms?|Ω)", "", name, flags=re.I))
    is_frequency = re.search(_FREQUENCY, words) or (
        unit_in(words) and not re.search(r"\d ?.?hz", name, re.I)
    )
    if is_frequency and not parameters_in(name):
        return Role.OTHER if re.search(_SETTING, words) else Role.FREQUENCY
    if re.search(r"\|x\w?\|", name, re.I):  # it has lost its sign
        return Role.OTHER
    role = next((role for pattern, role in _ROLES if re.search(pattern, words)), Role.UNKNOWN)
    return Role.LEVEL if role is Role.UNKNOWN and parameters_in(name) else role


def _words(text: str) -> str:
    """In lower case, with one space for each run of digits and signs."""
    text = re.sub(r"^(re|im|db|mag|ang)(?=trc|mem|[sz]\d)", r"\1 ", text[:300].strip().lower())
    text = re.sub(r"^(freq|frequency|f)(?=[kmg]?hz)", r"\1 ", text).replace("°", " deg ")
    text = re.sub(r"(phase|mag|magnitude|loss)(?=db|deg|rad)|^(z)(?=re|im|mag)", r"\1\2 ", text)
    return " ".join(
        _RUSSIAN.get(word, word) for word in re.findall(r"(?:[^\W\d_]|(?<=fr)\ufffd)+", text)
    )


def _numbered(pair: re.Match[str]) -> str:
    to, source = (name.strip() for name in pair.groups())
    numbers = [re.search(r"\d+", name) for name in (to, source)]
    first, second = (found[0] if found and len(found[0]) == 1 else "1" for found in numbers)
    return f" S{first}{second} " if (to == source) == (first == second) else " S21 "
