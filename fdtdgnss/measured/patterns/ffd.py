"""HFSS far fields: the θ and φ ranges, then Eθ and Eφ in volts, with φ running fastest."""

import re

import numpy as np

from fdtdgnss.conventions import MHZ
from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns.derive import field_levels
from fdtdgnss.measured.patterns.numbers import NUMBER, complex_field, numbers, plain
from fdtdgnss.measured.patterns.pattern import Pattern

FORMAT = "HFSS far field"

_RANGE = rf"[ \t]*({NUMBER})[ \t]+({NUMBER})[ \t]+(\d+)(?:\.0*)?[ \t]*\n\s*"
# Title lines, the two ranges, and then a count of frequencies or a row of four.
_START = re.compile(
    rf"(?:[ \t]*(?:[^-+.\d\s].*)?\n)*{_RANGE}{_RANGE}"
    rf"(?=frequenc|(?:{NUMBER}[ \t]+){{3}}{NUMBER}[ \t]*$)(?:frequencies[ \t]+(\d+))?",
    re.IGNORECASE | re.MULTILINE,
)
_BLOCK = re.compile(r"frequency[ \t]+(\S+)", re.IGNORECASE)
_NO_POWER = "The format gives no power, so levels are in dB over 1 V, and the gain is not known."


def recognises(start: str) -> bool:
    return bool(_START.match(plain(start)))


def read(text: str) -> list[Pattern]:
    text = plain(text)
    start = _START.match(text)
    assert start
    ranges = [(float(start[n]), float(start[n + 1]), int(start[n + 2])) for n in (1, 4)]
    count = ranges[0][2] * ranges[1][2]
    if count < 1:
        raise InputError("its far field has no directions.")

    first, *blocks = _BLOCK.split(text[start.end() :])
    hertz = numbers(" ".join(blocks[::2]), int(start[7] or len(blocks) // 2), "its frequencies")
    fields = [
        complex_field(numbers(body, 4 * count, "a far field").reshape(count, 4))
        for body in blocks[1::2] or [first]
    ]
    theta, phi = np.meshgrid(*(np.linspace(*one) for one in ranges), indexing="ij")
    return [
        Pattern(
            name="",
            format=FORMAT,
            theta=theta.ravel(),
            phi=phi.ravel(),
            levels=field_levels(field),
            quantity="relative",
            far_field=field,
            f_mhz=float(f / MHZ) if f > 0 else None,
            notes=(_NO_POWER,),
        )
        for f, field in zip(hertz if blocks else [0], fields, strict=True)
    ]
