"""TICRA GRASP cuts. Each is a line of text, a line of seven numbers, and two complex components.

    V_INI  V_INC  V_NUM  C  ICOMP  ICUT  NCOMP

A polar cut (ICUT 1) runs over θ at φ = C, and a conical one (ICUT 2) over φ at θ = C. The field is
scaled to a source of 4π W, so its square is the gain. Time goes as exp(+jωt).
"""

import re
from typing import NamedTuple

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns.derive import field_levels, peaks_at_zero, power_db
from fdtdgnss.measured.patterns.headings import conditions
from fdtdgnss.measured.patterns.numbers import NUMBER, complex_field, numbers, plain
from fdtdgnss.measured.patterns.pattern import Pattern

FORMAT = "GRASP cuts"

_GAP, _WHOLE = r"[ \t]+", r"-?\d{1,7}"
_FIELDS = (NUMBER, NUMBER, _WHOLE, NUMBER, _WHOLE, _WHOLE, _WHOLE)
_HEAD = re.compile(rf"^[ \t]*({_GAP.join(_FIELDS)})[ \t]*$", re.IGNORECASE | re.MULTILINE)
_ROW = re.compile(rf"\s*(?:{NUMBER}(?:-\d+)?(?:[ \t]+|$)){{4,6}}$", re.IGNORECASE | re.MULTILINE)
_GRID = re.compile(r"^\+\+\+\+[ \t]*\n\s*1[ \t]*\n(?:\s*-?\d+\b){4}", re.MULTILINE)
_THETA_PHI, _CIRCULAR, _LUDWIG_3, _AXES, _POWER = 1, 2, 3, 4, 9
_RATIOS = {5: "Eθ/Eφ", 6: "RHCP/LHCP", 7: "co/cross", 8: "major/minor"}
_MOST_CUTS = 20_000


class _Cut(NamedTuple):
    f_mhz: float | None  # if its text names one
    place: tuple[float, ...]  # the same in each set of cuts
    icomp: int
    theta: np.ndarray
    phi: np.ndarray
    parts: np.ndarray


def recognises(start: str) -> bool:
    start = plain(start)
    head = _HEAD.search(start)
    return bool((head and _ROW.match(start, head.end())) or _GRID.search(start))


def read(text: str) -> list[Pattern]:
    title, *pieces = _HEAD.split(plain(text))
    if not pieces:
        raise InputError("it is a GRASP grid, which is not read. Export spherical cuts instead.")
    if len(pieces) > 2 * _MOST_CUTS:
        raise InputError(f"it has more than {_MOST_CUTS:,} cuts, the limit.")
    sets: list[dict[tuple[float, ...], _Cut]] = []
    f_mhz = None
    for head, body in zip(pieces[::2], pieces[1::2], strict=True):
        cut, title = _cut(title, head, body)
        # The cuts repeat for each frequency or beam.
        if not sets or cut.place in sets[-1] or cut.f_mhz not in (None, f_mhz):
            sets.append({})
            f_mhz = cut.f_mhz
        sets[-1][cut.place] = cut
    return [_pattern(list(cuts.values())) for cuts in sets]


def _cut(title: str, head: str, body: str) -> tuple[_Cut, str]:
    """And the text that follows it."""
    first, step, count, constant, icomp, icut, ncomp = numbers(head, 7, "the head of a cut")
    if icomp not in (_THETA_PHI, _CIRCULAR, _LUDWIG_3, _AXES, _POWER):
        what = (
            f"holds the ratio {_RATIOS[icomp]} and no levels" if icomp in _RATIOS else "is not read"
        )
        raise InputError(f"ICOMP {icomp:g} {what}. Export the cuts with ICOMP 1, 2, 3, 4 or 9.")
    if icut not in (1, 2) or ncomp not in (2, 3) or count < 1:
        raise InputError(
            f"a cut has V_NUM {count:g}, ICUT {icut:g} and NCOMP {ncomp:g}. Export polar (ICUT 1) "
            "or conical (ICUT 2) cuts of the far field (NCOMP 2)."
        )
    lines = [line for line in body.split("\n") if line.strip()]
    end = next((n for n, line in enumerate(lines) if n >= count and not _ROW.match(line)), None)
    # Fortran drops the E from an exponent of three digits.
    rows = re.sub(r"(?<=\d)-(?=\d{3}\b(?!\.))", "E-", "\n".join(lines[:end]))
    values = numbers(rows, int(2 * ncomp * count), f"the cut at {constant:g}°")
    parts = complex_field(values.reshape(int(count), -1))
    if parts[:, 2:].any():
        raise InputError("it has a third component (NCOMP 3): a near field. Export the far field.")
    swept, fixed = first + step * np.arange(count), np.full(int(count), constant)
    theta, phi = (swept, fixed) if icut == 1 else (fixed, swept)
    f_mhz = conditions(title[-500:])[0].get("f_mhz")
    cut = _Cut(
        f_mhz, (icut, constant, first), int(icomp), theta.round(6), phi.round(6), parts[:, :2]
    )
    return cut, " ".join(lines[int(count) :])


def _pattern(cuts: list[_Cut]) -> Pattern:
    icomp = cuts[0].icomp
    if any(cut.icomp != icomp for cut in cuts):
        raise InputError("its cuts differ in ICOMP. Export them all with the same polarisation.")
    theta, phi = np.hstack([cut.theta for cut in cuts]), np.hstack([cut.phi for cut in cuts])
    first, second = np.vstack([cut.parts for cut in cuts]).T
    axial_ratio = None
    if icomp == _AXES:
        major, minor = np.abs(first) ** 2, np.abs(second) ** 2
        levels, axial_ratio = {"total": power_db(major + minor)}, power_db(major) - power_db(minor)
    elif icomp == _POWER:  # |E|, and the root of RHCP over LHCP
        total, ratio = np.abs(first) ** 2, np.abs(second) ** 4
        shares = {"total": 1, "rhcp": ratio / (1 + ratio), "lhcp": 1 / (1 + ratio)}
        levels = {name: power_db(total * share) for name, share in shares.items()}
    else:
        levels = field_levels(_theta_and_phi(first, second, icomp, np.radians(phi)))
    is_normalised = any(map(peaks_at_zero, levels.values()))
    note = (
        "The peak is exactly 0 dB, so the levels are taken as normalised."
        if is_normalised
        else "The square of the field is taken as the gain, as GRASP scales it."
    )
    return Pattern(
        name="",
        format=FORMAT,
        theta=theta,
        phi=phi,
        levels=levels,
        quantity="relative" if is_normalised else "gain",
        axial_ratio_db=axial_ratio,
        f_mhz=cuts[0].f_mhz,
        notes=(note,),
    )


def _theta_and_phi(
    first: np.ndarray, second: np.ndarray, icomp: int, phi: np.ndarray
) -> np.ndarray:
    """The circular components are made of Ludwig's third, whose co-polar one is along x."""
    if icomp == _CIRCULAR:
        first, second = (first + second) / np.sqrt(2), -1j * (first - second) / np.sqrt(2)
    if icomp != _THETA_PHI:
        cos, sin = np.cos(phi), np.sin(phi)
        first, second = first * cos + second * sin, second * cos - first * sin
    return np.column_stack([first, second])
