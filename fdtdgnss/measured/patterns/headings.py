"""What the heading of a column says, such as "dB(GainRHCP) [] - Freq='1.575GHz' Phi='90deg'"."""

import math
import re
from dataclasses import dataclass, field

from fdtdgnss.bands import GNSS_BANDS
from fdtdgnss.measured.patterns.pattern import Quantity
from fdtdgnss.measured.tables import MHZ_PER_UNIT

ANGLES = ("theta", "phi", "elevation", "azimuth", "angle")
VALUES = ("level", "phase", "re", "im", "axial ratio")

_SPELLINGS = {
    "theta": "theta",
    "phi": "phi",
    "elevation": "elevation elev el",
    "azimuth": "azimuth azim az",
    "zenith": "zenith boresight",
    "angle": "angle angles ang winkel position rotation turntable",
    "degrees": "degrees degree deg grad",
    "radians": "radians radian rad",
    "frequency": "frequency frequencies freqency frequenz freq",
    "polarisation": "polarisation polarization polar pol",
    "total": "total tot",
    "rhcp": "rhcp rcp rhc right rh rc",
    "lhcp": "lhcp lcp lhc left lh lc",
    "co": "copolar copol co",
    "cross": "crosspolar crosspol cross xpolar xpol cx xp",
    "horizontal": "horizontal horiz hpol hor",
    "vertical": "vertical verti vert vpol ver",
    "realised": "realised realized grlz rlzd",
    "gain": "gain gewinn",
    "directivity": "directivity directive dir",
    "relative": "normalised normalized normalize norm relative rel",
    "power": "power pwr mw intensity",
    "field": "field voltage volts",
    "level": "level amplitude amp magnitude mag abs value pattern signal rssi",
    "linear": "linear lin",
    "phase": "phase phs cang arg",
    "re": "real re",
    "im": "imaginary imag im",
    "axial": "axial ax ar",
    "ratio": "ratio",
    "dbi": "dbic dbil dbi",
    "dbd": "dbd",
    "dbm": "dbm dbw dbuv dbv dbc dbr",
    "db": "db",
    "other": "tilt sense xpd efficiency delay pcv error err std sigma uncertainty time timestamp "
    "index vswr swr loss attenuation isolation discrimination rejection rcs dbsm noise",
    "e": "e",
    "g": "g",
}
_WORDS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split()}
_WORD = re.compile("|".join(sorted(_WORDS, key=len, reverse=True)))
_POLARISATIONS = {"total", "rhcp", "lhcp", "co", "cross", "horizontal", "vertical", "theta", "phi"}
_LEVELS = {"gain", "realised", "directivity", "relative", "power", "field", "level", "linear"}
_DECIBELS = {"db", "dbi", "dbd", "dbm"}
# HFSS runs its words together. Its x, y, z and Ludwig parts are none of our polarisations.
_NO_LEVEL = re.compile(r"(?:polari[sz]ation|pol)ratio|rcs|(?:gain|dir|\bre)(?:l3)?[xyz]\b")
DIPOLE_DBI = 2.15

_SYMBOLS = str.maketrans(
    {"θ": "theta", "ϑ": "theta", "φ": "phi", "ϕ": "phi", "°": " deg", "µ": "u", "−": "-", "_": " "}
)
_NUMBER = r"[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?"
_UNIT = r"[kmg]?hz|deg[a-z.]*|rad[a-z]*"
_CONDITION = re.compile(
    rf"\b(?P<name>theta|phi|azimuth|elevation|az|el|freq[a-z.]*|f(?=\s*=))(?: angle)?\s*"
    rf"(?:[\[(]\s*(?P<before>{_UNIT})\s*[\])])?[\s=:'\"]*(?P<value>{_NUMBER})(?![\d.])\s*"
    rf"(?:[\[(]?(?P<after>{_UNIT})[\])]?)?(?P<range>\s*(?:-|to|\.\.+|:)\s*[-+]?\d)?"
)
_BARE = re.compile(rf"(?<![\w.])(?P<value>{_NUMBER})\s*(?P<after>{_UNIT})")
_PLANES = {"e": "phi", "h": "phi", "xz": "phi", "zx": "phi", "yz": "phi", "xy": "theta"}
MHZ_PER = {unit.lower(): mhz for unit, mhz in MHZ_PER_UNIT.items()}


@dataclass(frozen=True)
class Heading:
    """`role` is one of ANGLES or VALUES, "frequency", "polarisation", "other", or "" if unknown.

    `fixed` holds what is the same for the whole column: angles by their roles, in degrees, and
    "f_mhz"; or "frequency", which has no unit.
    """

    text: str
    role: str = ""
    polarisation: str | None = None
    quantity: Quantity | None = None
    scale: str | None = None  # "db", "power" or "field"; "linear" is one of the last two
    isotropic: bool = False  # in dBi or dBic, in so many words
    factor: float | None = None  # to degrees, MHz, volts or dB, if the unit is given
    offset_db: float = 0.0
    fixed: dict[str, float] = field(default_factory=dict)
    place: tuple[int, tuple[str, ...]] = (0, ("",))  # in --columns, and the names given there

    @property
    def is_nameless(self) -> bool:
        """It has no words but those that fix an angle or a frequency."""
        return not re.search(r"[^\W\d]", re.sub(r"\bl[125]\b", "", conditions(self.text)[1]))


def parse_heading(text: str) -> Heading:
    fixed, rest = conditions(text)
    rest = re.sub(r"(?<![a-z])re(?=theta|phi|total|rhcp|lhcp)", "field ", rest)  # HFSS's r·E
    rest = re.sub(r"\bx[- ]pol", "xpol", rest)
    rest = re.sub(r"\be(?=[hv]\b)", "e ", rest)  # SatEnv's EH and EV
    volts = re.search(r"\b([mu]?)v/m\b|[\[(]\s*([mu]?)v\s*[\])]", rest)
    rest = rest.replace(volts[0], " field ") if volts else rest
    words = _words(rest)
    words |= {name for name in ("horizontal", "vertical") if re.search(rf"\b{name[0]}\b", rest)}
    role = _role(words, rest)

    if role == "frequency":
        unit = re.search(r"[kmg]?hz", rest)
        return Heading(text, role, factor=unit and MHZ_PER[unit[0]])
    if role in (*ANGLES, "phase"):
        factor = math.degrees(1) if "radians" in words else 1.0 if "degrees" in words else None
        return Heading(text, role, _polarisation(words), factor=factor, fixed=fixed)
    is_field = bool(words & {"field", "e"} or re.search(r"\bamp\W+lin\b", rest))
    factor = {"m": 1e-3, "u": 1e-6}.get(volts[1] or volts[2], 1.0) if volts else None
    scale = _scale(words, rest, is_field)
    if scale == "db":  # HFSS applies the dB10 and dB20 that it is asked for to anything
        factor = 2.0 if is_field and "db10" in rest else None
        factor = 0.5 if _quantity(words) and not is_field and "db20" in rest else factor
    return Heading(
        text,
        role,
        _polarisation(words),
        _quantity(words),
        scale,
        bool(words & {"dbi", "dbd"}),
        factor,
        DIPOLE_DBI * ("dbd" in words),
        fixed,
    )


def title_words(title: str) -> str:
    """A title without the words that would be a polarisation in a heading, but seldom are here."""
    if len(title.split()) == 1:
        return title
    ambiguous = r"(?:theta|phi|left|right|horizontal|vertical|[θφhveg])"
    return re.sub(rf"(?i)(?<![a-z]){ambiguous}(?![a-z]|\W*pol)", " ", title)


def conditions(text: str) -> tuple[dict[str, float], str]:
    """The angles and the frequency that a text states just once, and the rest of it."""
    text = text.lower().translate(_SYMBOLS)
    found: dict[str, set[float]] = {}

    def take(match: re.Match[str]) -> str:
        parts = match.groupdict("")
        value, unit = float(parts["value"].replace(",", ".")), parts["after"] or parts.get("before")
        name = _WORDS.get(parts.get("name", "angle"), "frequency")
        if unit in MHZ_PER:
            name, value = "f_mhz", value * MHZ_PER[unit]
        elif unit and unit.startswith("rad"):
            value = math.degrees(value)
        if not parts.get("range"):
            found.setdefault(name, set()).add(value)
        return " "

    text = _BARE.sub(take, _CONDITION.sub(take, text))
    fixed = {name: values.pop() for name, values in found.items() if len(values) == 1}
    bands = set(re.findall(r"\bl[125]\b", text))
    if len(bands) == 1 and not found.keys() & {"f_mhz", "frequency"}:
        fixed["f_mhz"] = GNSS_BANDS[bands.pop().upper()]
    plane = r"\b([eh](?=[- ]?plane)|xz|zx|yz|xy)(?:[- ]?plane)?\b"
    if len(planes := set(re.findall(plane, text))) == 1:
        name = planes.pop()
        fixed.setdefault(_PLANES[name], 90.0 if name in ("h", "yz", "xy") else 0.0)
    return fixed, re.sub(plane, " ", text)


def _words(text: str) -> set[str]:
    """Runs such as "realizedgainrhcp" are taken apart, but only if nothing is left over."""
    words: set[str] = set()
    for run in re.findall(r"[a-z]+", text):
        parts = _WORD.findall(run)
        is_a_plain_word = "ar" in parts and not run.startswith(("ardb", "dbar")) and run != "ar"
        if "".join(parts) == run and not is_a_plain_word:  # "rear" is no axial ratio
            words.update(_WORDS[part] for part in parts)
    return words


def _role(words: set[str], text: str) -> str:
    parts = words & _POLARISATIONS
    measures = words & (_LEVELS | _DECIBELS | {"e", "g"})
    if "axial" in words:
        return "axial ratio"
    if (
        words & {"other", "ratio"}
        or _NO_LEVEL.search(text)
        or re.search(r"\bs\W?(\d)\W?\1\b", text)
    ):
        return "other"
    for role in ("re", "im", "phase"):
        if role in words:
            return role
    if "angle" in words and measures and not words & _DECIBELS:
        return "phase"
    if not measures:
        if "frequency" in words or re.search(r"\b[kmg]?hz\b|^\W*f\W*$", text):
            return "frequency"
        if words == {"polarisation"}:
            return "polarisation"
        for role in ("zenith", *ANGLES):
            if role in words and parts <= {"theta", "phi"}:
                return "theta" if role == "zenith" else role
    if measures or parts:
        return "other" if len(parts - {"total"}) > 1 else "level"
    return "angle" if words & {"degrees", "radians"} else ""


def _polarisation(words: set[str]) -> str | None:
    parts = words & _POLARISATIONS
    parts = parts - {"total"} or parts
    return parts.pop() if len(parts) == 1 else None


def _quantity(words: set[str]) -> Quantity | None:
    if words & {"relative", "dbm"}:
        return "relative"
    if "realised" in words:
        return "realised gain"
    if "directivity" in words:
        return "directivity"
    if "gain" in words:
        return "gain"
    return "relative" if words & {"field", "e", "power"} and "dbi" not in words else None


def _scale(words: set[str], text: str, is_field: bool) -> str | None:
    if words & _DECIBELS:
        return "db"
    if is_field:
        return "field"
    # Solvers write empty brackets for a plain ratio.
    if "linear" in words or re.search(r"\[\s*\]", text):
        return "power" if words & {"gain", "realised", "directivity", "power"} else "linear"
    return "power" if "power" in words else None
