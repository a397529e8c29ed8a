"""CST far-field sources: sections under // comments, with peak volts and the three powers."""

import re

import numpy as np

from fdtdgnss.conventions import ETA0, MHZ
from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns.derive import field_levels
from fdtdgnss.measured.patterns.directions import sphere_mean
from fdtdgnss.measured.patterns.numbers import complex_field, numbers, plain
from fdtdgnss.measured.patterns.pattern import Pattern, Quantity

FORMAT = "CST far-field source"

_SIGN = re.compile(r"CST Farfield Source|total #phi samples", re.IGNORECASE)
_COMMENT = re.compile(r"^[ \t]*//(.*)$", re.MULTILINE)
_POWERS: dict[Quantity, str] = {
    "gain": "accepted",
    "realised gain": "stimulated",
    "directivity": "radiated",
}
_POWERS_AGREE = 0.1


def recognises(start: str) -> bool:
    return bool(_SIGN.search(start))


def read(text: str) -> list[Pattern]:
    pieces = _COMMENT.split(plain(text))[1:]
    sections = [
        (title.lower(), body) for title, body in zip(pieces[::2], pieces[1::2], strict=True)
    ]
    sizes = [body for title, body in sections if "samples" in title]
    fields = [body for title, body in sections if "e_theta" in title]
    if not fields or len(sizes) != len(fields):
        raise InputError(
            "it holds no table of Eθ and Eφ. Export it from CST as a far field, not as multipoles."
        )
    notes = _frame_notes(sections)
    return [
        _pattern(size, field, stated, notes)
        for size, field, stated in zip(sizes, fields, _stated(sections, len(fields)), strict=True)
    ]


def _stated(sections: list[tuple[str, str]], count: int) -> list[dict[str, float]]:
    """The powers and the frequency of each block. Version 3 has them under one title."""
    stated: list[dict[str, float]] = [{} for _ in range(count)]
    for title, body in sections:
        names = re.findall(r"radiated|accepted|stimulated|frequency", title)
        if names and body.strip():
            what = f"the powers and frequencies of its {count} far fields"
            rows = numbers(body, count * len(names), what).reshape(count, -1)
            for values, row in zip(stated, rows, strict=True):
                # −1 stands for "not known".
                values |= {name: float(x) for name, x in zip(names, row, strict=True) if x > 0}
    return stated


def _frame_notes(sections: list[tuple[str, str]]) -> list[str]:
    usual = {"zaxis": (0, 0, 1), "xaxis": (1, 0, 0)}
    for title, body in sections:
        axis = usual.get(title.strip(" :\t"))
        if axis and not np.allclose(numbers(body, 3, "an axis"), axis, atol=1e-6):
            return ["The file's axes are turned against its model's. θ and φ are the file's."]
    return []


def _pattern(size: str, body: str, stated: dict[str, float], notes: list[str]) -> Pattern:
    count = round(numbers(size, 2, "the numbers of samples").prod())
    if count < 1:
        raise InputError("its far field has no directions.")
    rows = numbers(body, 6 * count, "a far field").reshape(count, 6)
    phi, theta, field = rows[:, 0], rows[:, 1], complex_field(rows[:, 2:])
    isotropic_w = 4 * np.pi * (np.abs(field) ** 2).sum(axis=1) / (2 * ETA0)

    offsets: dict[Quantity, float] = {
        quantity: 10 * np.log10(4 * np.pi / (2 * ETA0) / stated[power])
        for quantity, power in _POWERS.items()
        if power in stated
    }
    quantity: Quantity = next(iter(offsets), "relative")
    own = offsets.pop(quantity, 0.0)
    if quantity == "relative":
        notes = [*notes, "The file gives no powers, so levels are in dB over 1 V."]
    integral, radiated = sphere_mean(theta, phi, isotropic_w), stated.get("radiated")
    if integral and radiated and abs(integral / radiated - 1) > _POWERS_AGREE:
        notes = [
            *notes,
            f"The field, as peak volts, carries {integral:.4g} W, but the file says "
            f"{radiated:.4g} W. The levels rest on the file's powers, and may be "
            f"{10 * np.log10(integral / radiated):+.1f} dB off.",
        ]
    return Pattern(
        name="",
        format=FORMAT,
        theta=theta,
        phi=phi,
        levels={name: level + own for name, level in field_levels(field).items()},
        quantity=quantity,
        offsets_db={other: offset - own for other, offset in offsets.items()},
        far_field=field,
        f_mhz=stated["frequency"] / MHZ if "frequency" in stated else None,
        notes=tuple(notes),
    )
