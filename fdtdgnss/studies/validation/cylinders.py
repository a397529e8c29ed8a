"""Impressed currents on an endless cylinder, against its exact series (Bankov 2014, §6.4)."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from fdtdgnss.model import load_model
from fdtdgnss.result import Result
from fdtdgnss.studies.validation.case import Bench, Case, Comparison
from fdtdgnss.studies.validation.rows import Check, Evidence
from fdtdgnss.theory import cylinder
from fdtdgnss.theory.cylinder import Element

F0 = 1600.0
_SERIES = "exact series: Bankov 2014, §6.4"
_THETA, _PHI = np.arange(10.0, 171), np.arange(0.0, 181)
_ZONES = ((-10, 0.5), (-25, 2.0))  # down to this level, that many dB


def _against_series(
    name: str, result: Result, elements: list[Element], theta: np.ndarray = _THETA
) -> Iterator[Comparison]:
    """The worst difference of the total field, with both set equal at the series' peak."""
    radius = result.model.values()["radius"]
    exact = np.linalg.norm(cylinder.pattern(elements, radius, F0, theta[:, None], _PHI), axis=0)
    solved = np.linalg.norm(result.far_field(F0, theta, _PHI), axis=-1)
    peak = np.unravel_index(exact.argmax(), exact.shape)
    exact_db, solved_db = (20 * np.log10(one / one[peak] + 1e-9) for one in (exact, solved))
    for level, allowed in _ZONES:
        worst = np.abs(solved_db - exact_db)[exact_db > level].max()
        yield Check(f"{name}, down to {level} dB", "dB", 0, allowed), float(worst), None


def _drafts(
    model: str, key: str, values: tuple[float, ...], elements: Any, bench: Bench
) -> Iterator[Comparison]:
    for value in values:
        result = bench.run(load_model(model, **{key: value}), "draft")
        yield from _against_series(f"{key} {value:g}", result, elements(value))


def _triplet(bench: Bench) -> Iterator[Comparison]:
    result = bench.run(load_model("cylinder-cp-triplet"))
    elements = cylinder.triplet(150, F0, 30, 20, 75)
    yield from _against_series("the triplet", result, elements)
    off = np.arange(0, 90, 0.1)
    cuts = {"along": result.axial_ratio(F0, 90 - off, 0), "round": result.axial_ratio(F0, 90, off)}
    for way, exact in zip(cuts, cylinder.circular_sector(elements, 150, F0), strict=True):
        check = Check(f"reach of an axial ratio of 3 dB, {way} the axis", "°", exact, 2)
        yield check, float(off[np.argmax(cuts[way] > 3)]), None


def _rings(bench: Bench) -> Iterator[Comparison]:
    patch = [Element("azimuthal", 20, 30)]
    for count in (4, 6, 8):
        result = bench.run(load_model("cylinder-ring-array", count=count))
        yield from _against_series(f"{count} patches", result, cylinder.ring(patch, count))
        field = result.far_field(F0, 90, np.arange(0, 360, 0.25))[:, 1]
        swing_db, swing_deg = cylinder.ring_variation(patch, count, 100, F0)
        found = (
            np.ptp(20 * np.log10(np.abs(field))),
            np.ptp(np.unwrap(np.angle(field, True), period=360)),
        )
        allowed = 2 if swing_db > 10 else 0.5
        yield Check(f"swing round {count} patches", "dB", swing_db, allowed), float(found[0]), None
        yield Check(f"that of the phase, {count} patches", "°", swing_deg, 3), float(found[1]), None


def _finite(bench: Bench) -> Iterator[Comparison]:
    """An endless cylinder's far field leans on the series' own waves. This one's does not."""
    model = load_model("cylinder-patch-azimuthal", radius=50, length=750)
    elements, theta = [Element("azimuthal", 30, 20)], np.arange(45.0, 136)
    yield from _against_series("750 mm long", bench.run(model, "draft"), elements, theta)


def _pair(spacing: float) -> list[Element]:
    return [Element("axial", 30, 20, z0=side * spacing / 2) for side in (-1, 1)]


_SWEEPS = {
    "axial": (
        "cylinder-patch-axial",
        "radius",
        (50, 150, 250),
        lambda _: [Element("axial", 30, 20)],
    ),
    "long": ("cylinder-patch-axial", "patch_length", (60, 90), lambda a: [Element("axial", a, 20)]),
    "azimuthal": (
        "cylinder-patch-azimuthal",
        "radius",
        (50, 100, 150),
        lambda _: [Element("azimuthal", 30, 20)],
    ),
    "pair": ("cylinder-patch-pair", "spacing", (70, 90, 110), _pair),
}
CASES = (
    *(
        Case(f"cylinder-{name}", _SERIES, partial(_drafts, *how), Evidence.EXACT)
        for name, how in _SWEEPS.items()
    ),
    Case("cylinder-triplet", _SERIES, _triplet, Evidence.EXACT),
    Case("cylinder-rings", _SERIES, _rings, Evidence.EXACT),
    Case("cylinder-finite", _SERIES, _finite, Evidence.EXACT),
)
