"""Helices against NEC-2, and what Bankov 2014 states for them in chapter 5.

The book's rows all lack an input or two, so their tolerances are wide and drafts serve.
"""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fdtdgnss.exports import export
from fdtdgnss.model import Model, load_model
from fdtdgnss.result import Result
from fdtdgnss.studies.validation import nec_helix
from fdtdgnss.studies.validation.case import (
    Bench,
    Case,
    Comparison,
    falls,
    of_curve,
    of_mode,
    rises,
)
from fdtdgnss.studies.validation.rows import Check, Evidence

_BOOK = "simulated: Bankov 2014, §5.4"
_STRIP_AS_WIRE = 0.005  # of the frequency: what a flat strip may differ from its round wire by


def bare(kind: str, radius: float, height: float, turns: float, width: float, post: float) -> Model:
    """Lossless, on radials or on posts, with the band round its estimated resonance."""
    base: dict[str, Any] = (
        {"ground": "infinite", "post_height": post} if post else {"ground": "none"}
    )
    sizes = {"radius": radius, "height": height, "turns": turns, "strip_width": width}
    model = load_model(f"qha-{kind}-wave", metal="pec", **sizes, **base)
    estimate = model.structure.estimated_mode()
    assert estimate
    return model.replace(frequencies=[round(estimate.f0_mhz)])


def _against_nec(sizes: tuple[Any, ...], bench: Bench) -> Iterator[Comparison]:
    model = bare(*sizes)
    near = model.frequencies[0] * np.linspace(0.95, 1.05, 11)
    f0, r_ohm, zenith_dbi = nec_helix.sweep(model.scene(), near).resonance()
    result = bench.run(model)
    check, ours, error = of_mode(result, Check("series resonance", "MHz", f0, 0.02 * f0), "f0_mhz")
    yield check, ours, error
    if ours is None or error is None:
        return
    excess = abs(ours - f0) - _STRIP_AS_WIRE * f0
    yield (
        Check("the difference less 0.5 %, against our error bar", "MHz", error, 0, relation="<"),
        excess,
        None,
    )
    yield of_mode(result, Check("resistance there", "Ω", r_ohm, 0.15 * r_ohm), "r_ohm")
    rhcp = float(result.directivity(ours, polarisation="rhcp"))
    check, _, error = of_curve(
        result, Check("RHCP directivity", "dBic", zenith_dbi, 0.3), "directivity_dbi", ours
    )
    yield check, rhcp, error


def _f0(result: Result) -> float:
    return result.modes[0].f0_mhz


def _match_band(result: Result) -> float:
    """Where VSWR ≤ 3, round the best match."""
    best = result.frequency_mhz[result.mismatch_db().argmin()]
    return sum(b - a for a, b in result.bandwidths()["vswr_3_mhz"] if a <= best <= b)


def _quarter_wave(bench: Bench) -> Iterator[Comparison]:
    result = bench.run(load_model("qha-quarter-wave", height=32, frequencies=[1800]), "draft")
    f0 = _f0(result)
    yield Check("resistance of two opposite arms", "Ω", 3, 1), 2 * result.modes[0].r_ohm, None
    for theta, sense, other in [(0, "rhcp", "lhcp"), (180, "lhcp", "rhcp")]:
        levels = [float(result.directivity(f0, theta, 0, one)) for one in (sense, other)]
        name = f"{sense.upper()} over {other.upper()} at θ = {theta}°"
        yield Check(name, "dB", 30, 0, relation=">"), levels[0] - levels[1], None
    ripple = np.ptp(result.directivity(f0, 60, np.arange(0, 90, 10)))
    yield Check("ripple in azimuth at θ = 60°", "dB", 0, 0.1), float(ripple), None


def _half_wave(bench: Bench) -> Iterator[Comparison]:
    result = bench.run(load_model("qha-half-wave", height=63), "draft")
    yield of_mode(result, Check("resistance", "Ω", 25, 6), "r_ohm")
    loaded = bench.run(load_model("qha-half-wave-dielectric", height=44), "draft")
    yield falls("resistance with a tube", result.modes[0].r_ohm, loaded.modes[0].r_ohm)
    few = Check("resistance on the tube", "Ω", 10, 0, relation="<")
    yield of_mode(loaded, few, "r_ohm")


def _three_strip(number: int) -> Model:
    keys = ("side_width", "radius", "turns", "height")
    sizes = [(0.5, 9, 0.5, 29), (1.2, 9, 0.4, 33), (2, 10, 0.3, 35)][number - 1]
    return load_model(
        "qha-quarter-wave-3strip", frequencies=[1600], **dict(zip(keys, sizes, strict=True))
    )


def _three_strips(bench: Bench) -> Iterator[Comparison]:
    first, second, third = (bench.run(_three_strip(n), "draft") for n in (1, 2, 3))
    yield of_mode(second, Check("series resonance", "MHz", 1600, 112), "f0_mhz")
    yield Check("band of VSWR ≤ 3", "MHz", 40, 10), _match_band(second), None
    ratios = [10 ** (float(one.front_to_back(_f0(one))) / 10) for one in (first, second, third)]
    for other in (1, 3):
        name = f"front-to-back of model 2 over model {other}"
        yield rises(name, ratios[other - 1], ratios[1])


def _short_strips(bench: Bench) -> Iterator[Comparison]:
    wide = {"height": 44, "band": [1200, 1950]}
    results = [
        bench.run(load_model("qha-half-wave-2strip", short_share=share, **wide), "draft")
        for share in (0.594, 0.498, 0.401)
    ]
    yield Check("parallel resonances in the band", "", 1, 0), len(results[0].modes), None
    longest, *others = (10 ** (float(one.mismatch_db().min()) / 20) for one in results)
    name = "least reflection of the longest strip over the others'"
    yield falls(name, min(others), longest)


def _divider(bench: Bench) -> Iterator[Comparison]:
    """The board's S-matrix is cascaded with the helix's."""
    helix = load_model("qha-quarter-wave-3strip")
    antenna, board = (bench.run(one, "draft") for one in (helix, load_model("feed-reactive-4way")))
    with tempfile.TemporaryDirectory(prefix="fdtdgnss-") as folder:
        export(board, file := Path(folder, "divider.s5p"))
        fed = replace(antenna, feed=helix.replace(network={"file": str(file)}).network)
    ratio = _match_band(fed) / _match_band(antenna)
    yield Check("match band, reactive over ideal feed", "ratio", 1.8, 0.3), ratio, None


# Radius, height, turns, strip width, and the posts' height or 0 for radials.
NEC_HELICES = {
    "n1": ("half", 14, 60, 0.5, 2, 0),
    "n2": ("quarter", 10, 28.5, 0.5, 2, 3),
    "slim": ("half", 10, 72, 0.5, 1, 0),
    "tight": ("half", 12, 50, 0.75, 1.6, 2),
    "odd-turns": ("quarter", 7, 33, 0.47, 1, 0),
    "squat": ("quarter", 13, 26, 0.35, 2.4, 4),
}

CASES = (
    *(
        Case(
            f"helix-{name}", "NEC-2", partial(_against_nec, sizes), Evidence.SOLVER, needs_nec=True
        )
        for name, sizes in NEC_HELICES.items()
    ),
    Case("book-helix-quarter-wave", _BOOK, _quarter_wave),
    Case("book-helix-half-wave", _BOOK, _half_wave),
    Case("book-helix-three-strips", _BOOK, _three_strips),
    Case("book-helix-short-strips", _BOOK, _short_strips),
    Case("book-helix-divider", _BOOK, _divider),
)
