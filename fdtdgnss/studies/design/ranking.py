"""Ranking the families by closed forms, and saying why a request cannot be met."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from fdtdgnss.conventions import wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.model.size import in_words
from fdtdgnss.studies.design.candidates import Candidate
from fdtdgnss.studies.design.families import FAMILIES, Blank
from fdtdgnss.studies.design.request import Request
from fdtdgnss.theory.size_limits import chu_q, fano_q0_for_band

WORTH_A_TRY = 0.65  # of the request: a closed form's Q may be off by the rest
# In wavelengths, of the air and of the substrate. The book's patches go no higher.
_HIGHEST, _HIGHEST_INSIDE = 0.043, 0.171
_BISECTIONS = 8


class OutOfReach(InputError):
    """No family can meet the request. `nearest` holds estimates of what can be had."""

    def __init__(self, message: str, nearest: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.nearest = nearest or {}


def ranked(request: Request) -> list[Candidate]:
    """All that fit: those that meet the request by their loss, then the others by how near."""
    fitting = (one for one in _candidates(request) if one.fits)
    return sorted(fitting, key=lambda one: (-min(one.reach, 1), one.loss_db))


def _candidates(request: Request) -> Iterator[Candidate]:
    _, widest, room = request.size_mm
    wavelength = wavelength_mm(request.centre_mhz)
    for material in request.materials:
        highest = wavelength * min(_HIGHEST, _HIGHEST_INSIDE / math.sqrt(material.eps_r))
        for family in (one for one in FAMILIES if one.circular == request.circular):
            height = min(room, math.floor(10 * highest) / 10)
            if material.thickness:
                height = material.thickness * (2 if family.folded else 1)
            if not 0 < height <= min(room, 1.5 * highest):
                continue
            blank = Blank(request.centre_mhz, material, height, widest)
            try:
                sketch = family.sketch(blank, family.probes)
            except InputError:  # beyond the closed form's range
                continue
            if sketch:
                yield Candidate(request, family, blank, sketch)


def refusal(request: Request) -> OutOfReach:
    x, y, z = request.size_mm
    efficient = [one for one in ranked(request) if one.efficiency >= request.min_efficiency]
    nearest = {
        "same_size": max(efficient, key=lambda one: one.bandwidth_mhz, default=None),
        "same_height": _least(lambda side: replace(request, size_mm=(side, side, z)), y),
        "same_footprint": _least(lambda height: replace(request, size_mm=(x, y, height)), z),
    }
    labels = ("In that space", "At that height", "On that footprint")
    offers = [
        f"{label}: {_offer(one)}."
        for label, one in zip(labels, nearest.values(), strict=True)
        if one
    ]
    asked = (
        f"{request.bandwidth_mhz:g} MHz at {request.centre_mhz:g} MHz in {in_words((x, y, z))}, "
        f"with a VSWR of {request.max_vswr:g} and an efficiency of {request.min_efficiency:g}"
    )
    ending = ["The nearest that can be had, by closed-form estimates:", *offers]
    if not offers:
        ending = ["No other footprint or height alone helps. Allow other materials, or ask less."]
    return OutOfReach(
        "\n".join([f"No design gives {asked}. {_reason(request, nearest['same_size'])}", *ending]),
        {key: one and one.summary() for key, one in nearest.items()},
    )


def _reason(request: Request, best: Candidate | None) -> str:
    x, y, z = request.size_mm
    f, band, vswr = request.centre_mhz, request.bandwidth_mhz, request.max_vswr
    least = request.min_efficiency * chu_q(math.hypot(x / 2, y / 2, z), f)
    if least > (most := fano_q0_for_band(f, band, vswr)):
        return (
            f"That is beyond the physical limit: on a large ground Chu's bound allows no Q0 below "
            f"{least:.3g} there, and no matching network covers the band with one above {most:.3g}."
        )
    needed = f / band * (vswr - 1 / vswr) / 2
    if best:
        return (
            f"That is beyond the front of the catalogue's patches: the band needs a Q0 of at most "
            f"{needed:.3g}, and the best one that fits has about {best.q0:.0f}."
        )
    if ranked(request):
        return "Every patch that fits loses too much in heat."
    return "None of the catalogue's patches fits there on these materials."


def _least(enlarged: Callable[[float], Request], start: float) -> Candidate | None:
    """The best candidate in the least size that has one."""

    def best(size: float) -> Candidate | None:
        return next((one for one in ranked(enlarged(size)) if one.reach >= 1), None)

    low, high = start, max(start, wavelength_mm(enlarged(start).centre_mhz))
    found = best(high)
    for _ in range(_BISECTIONS if found else 0):
        middle = math.sqrt(low * high)
        if one := best(middle):
            found, high = one, middle
        else:
            low = middle
    return found


def _offer(one: Candidate) -> str:
    room = [math.ceil(10 * side) / 10 for side in (*one.room_needed, one.blank.height - 1e-9)]
    return (
        f"{one.bandwidth_mhz:.3g} MHz from {one.family.model} on ε = "
        f"{one.blank.material.eps_r:g}, in {in_words(room)}"
    )
