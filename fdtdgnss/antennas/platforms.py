"""What an antenna stands on in place of its own ground (Bankov 2014, ch. 6)."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal

import shapely
from pydantic import BeforeValidator

from fdtdgnss.antennas.keys import MAX_SIDE, MIN_DETAIL, MIN_SIDE
from fdtdgnss.antennas.outlines import disc
from fdtdgnss.antennas.parameters import Parameters
from fdtdgnss.antennas.parts import ground_and_body
from fdtdgnss.conventions import wavelength_mm
from fdtdgnss.errors import InputError
from fdtdgnss.quantities import as_number, as_word
from fdtdgnss.scene import PEC, TOLERANCE, MetalTube, Outline, ResistiveTaper, Scene, Sheet
from fdtdgnss.wording import spell, suggestion

MAX_GROOVES = 40
_TAPER_WAVELENGTHS = 3.0


class Platform(Parameters):
    """Its flat top lies at z = 0, and has the metal of the ground that it replaces."""

    @abstractmethod
    def top(self, wavelength: float) -> Outline: ...

    def body(self) -> tuple[MetalTube, ...]:
        return ()

    def taper(self, wavelength: float) -> ResistiveTaper | None:
        return None

    def as_tubes(self) -> tuple[MetalTube, ...]:
        """The whole of it, if it is round."""
        return self.body()

    def carrying(self, antenna: Scene, f_mhz: float) -> Scene:
        wavelength = wavelength_mm(f_mhz)
        grounds, body = ground_and_body(antenna, "take a platform", "platform")
        bare, plates = replace(body, infinite_ground=None), body.sheets
        self._check_can_carry(bare, self.top(wavelength))
        if bare.source and bare.source.order is not None and self.as_tubes():
            return replace(bare, tubes=self.as_tubes())
        metal = antenna.infinite_ground or (grounds[0].metal if grounds else PEC)
        top = Sheet("ground", self.top(wavelength), 0.0, metal)
        return replace(bare, sheets=(top, *plates), tubes=self.body(), taper=self.taper(wavelength))

    def _check_can_carry(self, bare: Scene, top: Outline) -> None:
        feet = [block.outline for block in bare.dielectrics if block.bottom < TOLERANCE]
        feet += [strap.footprint for strap in bare.straps if strap.bottom < TOLERANCE]
        feet += [shapely.Point(p.x, p.y) for p in bare.uprights if p.bottom < TOLERANCE]
        feet += [shapely.LineString(path) for path in (bare.source.paths() if bare.source else ())]
        if not top.buffer(TOLERANCE).covers(shapely.GeometryCollection(feet)):
            reach = max(math.hypot(*at) for at in shapely.get_coordinates(feet))
            raise InputError(
                f"The antenna stands up to {reach:.3g} mm from the axis, beyond the flat top of "
                f"platform = {spell(self)}. Make that larger."
            )


class DiscPlatform(Platform):
    diameter: float

    def top(self, wavelength: float) -> Outline:
        return disc(self.diameter)

    def as_tubes(self) -> tuple[MetalTube, ...]:
        return (MetalTube("disc", 0.0, self.diameter / 2, 0.0, 0.0),)


class ChokeRing(Platform):
    """By default the book's, whose grooves are a quarter wave deep at 1600 MHz (§6.2)."""

    centre: float = 75.0  # diameter of the flat top
    grooves: int = 9
    pitch: float = 13.9
    wall: float = 0.0  # between two grooves, as a part of the pitch
    depth: float = 46.8
    rim: float = 6.2
    floor: float = 6.2

    def top(self, wavelength: float) -> Outline:
        return disc(self.centre)

    def body(self) -> tuple[MetalTube, ...]:
        ends = [self.centre / 2 + n * self.pitch for n in range(self.grooves + 1)]
        walls = [MetalTube("wall", end - self.wall, end, -self.depth, 0.0) for end in ends[1:-1]]
        inner, outer = ends[-1] - self.wall, ends[-1] - self.wall + self.rim
        return (
            MetalTube("floor", 0.0, outer, -self.depth - self.floor, -self.depth),
            MetalTube("centre", 0.0, ends[0], -self.depth, 0.0),
            *walls,
            MetalTube("rim", inner, outer, -self.depth, 0.0),
        )


class Strip(Platform):
    """Endless along y. The antenna stands `offset` from its middle, along x."""

    width: float
    offset: float = 0.0

    def taper(self, wavelength: float) -> ResistiveTaper:
        """The metal holds the first Fresnel zone of the farther edge."""
        farther = self.width / 2 + abs(self.offset)
        start = round(wavelength / 2 + math.sqrt(wavelength * farther))
        return ResistiveTaper(1, start, start + round(_TAPER_WAVELENGTHS * wavelength))

    def top(self, wavelength: float) -> Outline:
        end, half = self.taper(wavelength).stop, self.width / 2
        return shapely.box(-half - self.offset, -end, half - self.offset, end)


_KINDS: dict[str, type[Platform]] = {"disc": DiscPlatform, "choke-ring": ChokeRing, "strip": Strip}
_FORMS = (
    '"none", { diameter = 300 } for a disc, { width = 400 } for a strip, or "choke-ring", or a '
    f"table with some of its {', '.join(ChokeRing.model_fields)}"
)
_RANGES = {
    "grooves": (1, MAX_GROOVES),
    "wall": (0, MAX_SIDE),
    "rim": (0, MAX_SIDE),
    "floor": (0, MAX_SIDE),
    "offset": (-MAX_SIDE, MAX_SIDE),
}


def _read_platform(value: Any) -> Platform | str:
    """No two kinds share a key, so the keys tell the kind."""
    word = (as_word(value) or "").replace("_", "-").replace(" ", "-")
    if isinstance(value, Platform) or word == "none":
        return word or value
    if word == "choke-ring":
        return ChokeRing()
    given = {as_word(k) or "": v for k, v in value.items()} if isinstance(value, Mapping) else {}
    kind = next(
        (k for k in _KINDS.values() if given and given.keys() <= k.model_fields.keys()), None
    )
    if kind is None or any(f.is_required() for k, f in kind.model_fields.items() if k not in given):
        known = [key for one in _KINDS.values() for key in one.model_fields]
        strange = next((key for key in given if key not in known), "")
        raise ValueError(f"must be {_FORMS}.{suggestion(strange, known)}".rstrip("."))
    sizes = {key: _read_size(key, size) for key, size in given.items()}
    platform = kind(**sizes)
    if isinstance(platform, ChokeRing) and platform.pitch - platform.wall < MIN_SIDE:
        raise ValueError(f"leaves grooves of less than {MIN_SIDE:g} mm: make wall less than pitch")
    return platform


def _read_size(key: str, value: Any) -> float:
    low, high = _RANGES.get(key, (MIN_SIDE, MAX_SIDE))
    size = as_number(value, f"a table of plain numbers, which {key} is not")
    if not low <= size <= high or 0 < abs(size) < MIN_DETAIL or (key == "grooves" and size % 1):
        whole = "a whole number " * (key == "grooves")
        raise ValueError(f"has {key} = {size:g}, which must be {whole}from {low:g} to {high:g}")
    return size


PlatformKey = Annotated[Platform | Literal["none"], BeforeValidator(_read_platform)]
