"""The ways in which metal comes off a built antenna. The substrate and the probe stay as they are.

An `amount` is millimetres off each side, or tabs off each side.
"""

import math
from abc import ABC, abstractmethod
from typing import Any

import shapely

from fdtdgnss.errors import InputError
from fdtdgnss.model import Model

_PLAIN_PATCHES = ("rect-patch", "corner-cut-patch")
_MOST_OFF = 0.1  # of a side's length, at each of its ends
_SLIVER = 1e-6  # mm²
_PLACES = 3  # of a millimetre


class Cut(ABC):
    """`structure` is a patch, whose sizes that follow its outline are frozen in `built`."""

    smooth: bool  # whether an amount near to a solved one needs no solve of its own
    amounts: list[float]  # all that can be cut, from 0 upwards
    expected_slope: float  # of ln f against the amount, from the size of the metal alone

    def __init__(self, model: Model) -> None:
        patch: Any = model.structure
        self.structure = patch
        self.built = model.replace(width=patch.sides[1])
        if patch.substrate == "flush":
            self.built = self.built.replace(substrate=list(patch.substrate_sides))

    @abstractmethod
    def values(self, amount: float) -> dict[str, Any]:
        """The keys of `built` that change."""

    @abstractmethod
    def describe(self, amount: float) -> dict[str, Any]:
        """`sides` and `advice`, and the amount under the name of its unit."""

    def model_at(self, amount: float) -> Model:
        return self.built.replace(**self.values(amount))


class Edges(Cut):
    """The same off two opposite sides, or off all four, so that the probe keeps its place."""

    def __init__(self, model: Model, both_modes: bool) -> None:
        super().__init__(model)
        keys = self.built.structure.tuning_keys(both_modes)
        sides = dict(zip(("length", "width"), self.structure.sides, strict=True))
        self._sides = {key: size for key, size in sides.items() if both_modes or key in keys}
        most = _MOST_OFF * min(self._sides.values())
        while most >= 10**-_PLACES and not self._fits(most):
            most *= 0.8
        self.smooth, self.expected_slope = True, 2 / min(self._sides.values())
        self.amounts = [n / 10**_PLACES for n in range(int(most * 10**_PLACES) + 1)]

    def values(self, amount: float) -> dict[str, Any]:
        return {key: round(size - 2 * amount, 9) for key, size in self._sides.items()}

    def describe(self, amount: float) -> dict[str, Any]:
        axes = ["x" if key == "length" else "y" for key in self._sides]
        sides = f"the two sides at ±{axes[0]}" if len(axes) == 1 else "the four sides"
        advice = f"Take {amount:.3f} mm of metal off each of {sides} of the patch."
        if getattr(self.structure, "corner_cut", 0):
            advice += (
                f" Take {math.sqrt(2) * amount:.3f} mm off each of the two cut corners, square to "
                "the cut, so that the cuts keep their size."
            )
        return {"mm": amount, "sides": _sides(axes), "advice": advice}

    def _fits(self, amount: float) -> bool:
        try:
            self.model_at(amount)
        except InputError:
            return False
        return True


class Tabs(Cut):
    def __init__(self, model: Model) -> None:
        super().__init__(model)
        counts = range(self.structure.tabs - self.structure.tabs_cut + 1)
        # Some states keep a tab that this antenna has already lost.
        self.amounts = [n for n in counts if self._gained(n).area < _SLIVER]
        each = 2 * self.structure.tab_width * self.structure.tab_length
        self.smooth, self.expected_slope = False, each / math.prod(self.structure.sides)

    def values(self, amount: float) -> dict[str, Any]:
        return {"tabs_cut": self.structure.tabs_cut + round(amount)}

    def describe(self, amount: float) -> dict[str, Any]:
        lost = self.structure.outline().difference(self._outline(amount))
        tabs = [part.centroid for part in shapely.get_parts(lost) if part.area > _SLIVER]
        along_x = abs(tabs[0].x) > self.structure.sides[0] / 2
        axis, across = ("x", "y") if along_x else ("y", "x")
        sign = -1 if self.built.mirror and along_x else 1
        places = sorted({round(sign * getattr(tab, across), _PLACES) + 0.0 for tab in tabs})
        which = f"at {across} = {', '.join(f'{place:g}' for place in places)} mm from the middle"
        count = "1 tab" if amount == 1 else f"{amount:g} tabs"
        advice = f"Cut {count} from each of the two sides at ±{axis}: {which}."
        return {"tabs": round(amount), "sides": _sides([axis]), "advice": advice}

    def _outline(self, amount: float) -> shapely.Geometry:
        structure: Any = self.model_at(amount).structure
        return structure.outline()

    def _gained(self, amount: float) -> shapely.Geometry:
        return self._outline(amount).difference(self.structure.outline())


def cut_for(model: Model, both_modes: bool) -> Cut | None:
    """None for a structure that has no rule."""
    values = model.values()
    if values.get("line", "none") != "none":  # a line joins the patch at the edge to be cut
        return None
    if "tabs_cut" in values:
        return None if both_modes else Tabs(model)
    return Edges(model, both_modes) if model.structure.structure_name in _PLAIN_PATCHES else None


def _sides(axes: list[str]) -> list[str]:
    return [sign + axis for axis in axes for sign in "+-"]
