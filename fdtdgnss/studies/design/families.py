"""The families of patches that a design can choose from, each sized by closed forms."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple

from fdtdgnss.antennas.keys import CONDUCTIVITIES
from fdtdgnss.model import load_model
from fdtdgnss.studies.design.request import Material
from fdtdgnss.theory import disc, quarter_wave, rectangle
from fdtdgnss.theory.book_fronts import BookFront

OHM = 50.0
_COPPER = CONDUCTIVITIES["copper"]
_WIDEST = 1.3  # of a linear patch's length: the mode across it stays well below the band
_ROUNDS = 3
_FOLDED_LENGTHS = ("length", "width", "gap", "slot_width", "clearance", "feed_offset")


class Blank(NamedTuple):
    """What a patch is made from."""

    f_mhz: float
    material: Material
    height: float
    widest: float


class Sketch(NamedTuple):
    """An estimate. `values` are keys of the family's model."""

    values: dict[str, Any]
    sides: tuple[float, float]
    q_radiation: float
    q_loss: float


@dataclass(frozen=True)
class Family:
    model: str  # the shipped one that it starts from
    circular: bool
    probes: int
    sketch: Callable[[Blank, int], Sketch | None]
    folded: bool = False


def _q0(q_radiation: float, q_loss: float) -> float:
    return 1 / (1 / q_radiation + 1 / q_loss)


def _mode_ohm(probes: int) -> float:
    """Opposite probes drive the same mode, and each then sees twice its resistance."""
    return OHM / 2 if probes == 4 else OHM


def _heat(blank: Blank, layers: int = 1) -> float:
    return rectangle.loss_q(blank.height / layers, blank.f_mhz, blank.material.tan_delta, _COPPER)


def _with_fringe(cavity_q: float, cavity_mhz: float, f_mhz: float) -> float:
    """The cavity's radiation Q is far too high for a thick or a narrow patch on a ceramic.

    There the magnetic field spreads beyond the sides, and the patch resonates above its cavity. The
    square of that ratio is how much wider it acts; Q falls by it once through the line's
    inductance, and once through the longer patch.
    """
    return cavity_q * min(1.0, cavity_mhz / f_mhz) ** 4


def _rectangle(blank: Blank, probes: int, square: bool = True) -> Sketch:
    stack = (blank.height, blank.material.eps_r)
    length = width = rectangle.resonant_length(blank.f_mhz, None, *stack)
    for _ in range(0 if square else _ROUNDS):
        width = min(blank.widest, _WIDEST * length)
        length = rectangle.resonant_length(blank.f_mhz, width, *stack)
    cavity_q = rectangle.radiation_q(length, width, *stack, blank.f_mhz)
    cavity_mhz = rectangle.cavity_mhz(length, width, blank.material.eps_r)
    qs = _with_fringe(cavity_q, cavity_mhz, blank.f_mhz), _heat(blank)
    edge = rectangle.edge_resistance(length, width, *stack, _q0(*qs))
    offset = min(rectangle.feed_offset(length, edge, _mode_ohm(probes)), 0.42 * length)
    values = {"length": length, "width": "square" if square else width, "feed_offset": offset}
    return Sketch(values, (length, width), *qs)


def _single_feed(blank: Blank, probes: int) -> Sketch:
    """The modes lie 1/Q apart, and the one along y is the lower."""
    values, (side, _), *qs = _rectangle(blank, probes)
    length, width = (side * (1 + sign / (2 * _q0(*qs))) for sign in (-1, 1))
    values = {"length": length, "width": width, "feed_offset": [values["feed_offset"]] * 2}
    return Sketch(values, (length, width), *qs)


def _disc(blank: Blank, probes: int) -> Sketch:
    stack = (blank.height, blank.material.eps_r)
    radius = disc.resonant_radius(blank.f_mhz, *stack)
    cavity_q = disc.radiation_q(radius, *stack, blank.f_mhz)
    cavity_mhz = disc.cavity_mhz(radius, blank.material.eps_r)
    qs = _with_fringe(cavity_q, cavity_mhz, blank.f_mhz), _heat(blank)
    offset = min(disc.feed_offset(radius, *stack, _q0(*qs), _mode_ohm(probes)), 0.85 * radius)
    return Sketch({"diameter": 2 * radius, "feed_offset": offset}, (2 * radius, 2 * radius), *qs)


def _quarter_wave(blank: Blank, probes: int) -> Sketch:
    f, stack = blank.f_mhz, (blank.height, blank.material.eps_r)
    length = width = rectangle.resonant_length(f, None, *stack) / 2
    for _ in range(_ROUNDS):
        width = min(blank.widest, _WIDEST * length)
        length = quarter_wave.resonant_length(f, width, *stack)
    cavity_q = quarter_wave.radiation_q(length, width, *stack, f)
    qs = (
        _with_fringe(cavity_q, rectangle.cavity_mhz(2 * length, width, blank.material.eps_r), f),
        quarter_wave.loss_q(length, blank.height, f, blank.material.tan_delta, _COPPER),
    )
    edge = quarter_wave.edge_resistance(length, width, *stack, _q0(*qs))
    offset = min(quarter_wave.feed_offset(length, edge, OHM), 0.8 * length)
    return Sketch({"length": length, "width": width, "feed_offset": offset}, (length, width), *qs)


@cache
def _shipped(name: str) -> dict[str, Any]:
    return load_model(name).values()


def _folded(name: str, blank: Blank, probes: int) -> Sketch | None:
    """No closed form is good for these, so the tuned model is scaled, and the book gives the Q."""
    known = _shipped(name)
    scale = known["frequencies"][0] / blank.f_mhz * math.sqrt(known["eps_r"] / blank.material.eps_r)
    values = {k: known[k] * scale for k in _FOLDED_LENGTHS if isinstance(known.get(k), float)}
    if "width" in values:
        values["width"] = min(values["width"], blank.widest)
    sides = values["length"], values.get("width", values["length"])
    front, volume = BookFront(name, "volume", blank.f_mhz), math.prod(sides) * blank.height
    if not front.covers(volume):
        return None
    return Sketch(values, sides, front.unloaded_q(volume), _heat(blank, layers=2))


FAMILIES = (
    Family("cp-single-feed", True, 1, _single_feed),
    Family("cp-dual-feed-isolated", True, 2, _rectangle),
    Family("cp-quad-feed", True, 4, _rectangle),
    Family("circular-patch", True, 4, _disc),
    *(
        Family(name, True, 4, partial(_folded, name), folded=True)
        for name in ("folded-slot-cp", "folded-strip-cp")
    ),
    Family("half-wave-patch", False, 1, partial(_rectangle, square=False)),
    Family("circular-patch", False, 1, _disc),
    Family("quarter-wave-patch", False, 1, _quarter_wave),
    *(
        Family(name, False, 1, partial(_folded, name), folded=True)
        for name in ("folded-quarter-wave", "folded-half-wave")
    ),
)
