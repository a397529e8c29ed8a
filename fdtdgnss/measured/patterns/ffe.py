"""FEKO far fields: tables whose units the format fixes, and the headings leave out."""

import re

from fdtdgnss.errors import InputError

FORMAT = "FEKO far field"

_TYPE = re.compile(r"^\W*##\s*File Type:[ \t]*([a-z ]*)", re.IGNORECASE | re.MULTILINE)
_REFUSED = {
    r"Incident Wave Direction|\bRCS\(": "it holds the scattering of a plane wave, not a gain",
    r"Coordinate System:\W*Cartesian": "its directions are Cartesian, as U and V",
}


def recognises(start: str) -> bool:
    return bool(_TYPE.search(start))


def with_units(text: str) -> str:
    """As a table that names them."""
    kind = _TYPE.findall(text)[0].strip()
    problems = [why for sign, why in _REFUSED.items() if re.search(sign, text, re.IGNORECASE)]
    if kind.lower().replace(" ", "") != "farfield":
        problems.insert(0, f'its File Type is "{kind}"')
    if problems:
        raise InputError(f"{problems[0]}. Export the antenna's far field over θ and φ from FEKO.")
    # The names of a request or of a source may look like a frequency or a plane.
    text = re.sub(r'(?im)^"?(?:#(?!\s*frequency:)[^:\n]*:|\*\*).*\n', "", text)
    text = re.sub(r"(?i)(#\s*frequency:[\s,;\"]*[\d.,]*\d(?:e[-+]?\d+)?)", r"\1 Hz", text)
    return re.sub(r"(?i)((?:gain|directivity))(?=\((?:theta|phi|total)\))", r"\1_dBi", text)
