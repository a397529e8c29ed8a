"""The values and the trends that Bankov 2014 states for the classic patches of chapter 1.

A trend compares drafts: its effect is far larger than their error.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fdtdgnss.model import Model, load_model
from fdtdgnss.result import Result
from fdtdgnss.studies.validation.case import Bench, Case, Comparison, falls, of_mode, rises
from fdtdgnss.studies.validation.rows import Check, Evidence

L1 = 1575.42


def _patch(**values: Any) -> Model:
    """A filament makes it quick, and leaves the modes as they are."""
    return load_model("rect-patch", **{"probe_radius": 0, "band": [1200, 2000]} | values)


def _example(bench: Bench) -> Iterator[Comparison]:
    """The book gives no height. This is the middle of the range that its figures suggest."""
    model = load_model("cp-dual-feed-isolated", length=30, feed_offset=2.2, frequencies=[1600])
    check = Check("f0", "MHz", 1600, 80)
    yield of_mode(bench.run(model), check, "f0_mhz")


def _q_test_patch(bench: Bench) -> Iterator[Comparison]:
    """The book gives neither the ground nor the loss tangent, which comes from its loss Q."""
    free, shielded = (bench.mode(load_model(f"q-test-patch{end}")) for end in ("", "-shielded"))
    yield Check("radiation Q", "", 113, 28), free.q_radiation, free.errors.get("q_radiation")
    yield Check("loss Q, shielded", "", 300, 45), shielded.q0, shielded.errors.get("q0")
    yield Check("Q0", "", 82, 16), free.q0, free.errors.get("q0")
    small = bench.mode(load_model("q-test-patch", ground=40))
    check = Check("radiation Q on a 40 mm ground", "", 113, 28)
    yield check, small.q_radiation, small.errors.get("q_radiation")
    by_cap = 1 / (1 / free.q0 - 1 / shielded.q0)
    far = free.q_radiation or 0.0
    yield Check("radiation Q by the cap, against the far field", "", far, 0.05 * far), by_cap, None


def _capacitor_mode(bench: Bench) -> Iterator[Comparison]:
    body = {"height": 15, "band": [1000, 1900], "frequencies": [1500]}
    f00 = [
        bench.mode(load_model("capacitor-mode-patch", **body, **{"network.loads.1.pf": pf})).f0_mhz
        for pf in (1, 1.5)
    ]
    f01 = bench.mode(_patch(length=66, width=66, eps_r=2, feed_offset=10, **body)).f0_mhz
    yield Check("f00 over f01, with 1 pF", "", 1, 0.05), f00[0] / f01, None
    yield falls("f00 with a larger capacitor", *f00)


def _materials(bench: Bench) -> Iterator[Comparison]:
    usual, dense, thick = (
        bench.mode(_patch(**values), "draft")
        for values in [{}, {"eps_r": 16, "length": 26, "width": 26}, {"height": 6}]
    )
    yield rises("radiation Q with ε", usual.q_radiation, dense.q_radiation)
    yield falls("efficiency with ε", usual.efficiency, dense.efficiency)
    yield falls("radiation Q with the height", usual.q_radiation, thick.q_radiation)
    yield rises("loss Q with the height", usual.q_loss, thick.q_loss)
    yield rises("efficiency with the height", usual.efficiency, thick.efficiency)
    yield (
        Check("f0 with half as much height again", "ratio", 1, 0.05),
        thick.f0_mhz / usual.f0_mhz,
        None,
    )


def _shape(bench: Bench) -> Iterator[Comparison]:
    usual, narrow, outward = (
        bench.mode(_patch(**values), "draft") for values in [{}, {"width": 15}, {"feed_offset": 5}]
    )
    yield rises("f0 of a narrower patch", usual.f0_mhz, narrow.f0_mhz)
    yield rises("resistance with the probe's offset", usual.r_ohm, outward.r_ohm)
    pinned = bench.mode(_patch(centre_pin=0.5), "draft")
    yield Check("f0 with a centre pin", "ratio", 1, 0.005), pinned.f0_mhz / usual.f0_mhz, None
    air = bench.run(_patch(eps_r=1, length=85, width=85, height=5, feed_offset=15), "draft")
    beams = (float(one.directivity(L1)) for one in (bench.run(_patch(), "draft"), air))
    yield rises("directivity in air", *(10 ** (db / 10) for db in beams))
    horizon = float(air.directivity(L1, 90, 0) - air.directivity(L1))
    yield Check("E-plane horizon in air", "dB", -10, 0, relation="<"), horizon, None
    tabbed = load_model("tabbed-patch", ground="infinite", probe_radius=0)
    whole, cut = (bench.mode(tabbed.replace(tabs_cut=n), "draft").f0_mhz for n in (0, 7))
    yield rises("f0 with the tabs cut", whole, cut)


def _grounds(bench: Bench) -> Iterator[Comparison]:
    endless, small, large = (
        bench.mode(_patch(ground=ground), "draft") for ground in ("infinite", 100, 300)
    )
    yield (
        Check("f0 on 300 mm, over infinite", "ratio", 1, 0.002),
        large.f0_mhz / endless.f0_mhz,
        None,
    )
    yield Check("Q0 on 300 mm, over infinite", "ratio", 1, 0.1), large.q0 / endless.q0, None
    yield falls(
        "change of Q0, 300 mm against 100", *(abs(m.q0 - endless.q0) for m in (small, large))
    )


def _axial_ratio(bench: Bench, name: str, **values: Any) -> float:
    result = bench.run(load_model(name, **values), "draft")
    return float(result.axial_ratio(result.modes[0].f0_mhz))


def _widths(result: Result) -> Iterator[float]:
    bands = result.bandwidths()
    return (
        float(np.diff(bands[k]).sum()) if bands[k] else 0
        for k in ("vswr_3_mhz", "axial_ratio_3db_mhz")
    )


def _feeds(bench: Bench) -> Iterator[Comparison]:
    plain = _axial_ratio(bench, "cp-dual-feed-isolated")
    thick = _axial_ratio(bench, "cp-dual-feed-isolated", height=7)
    yield rises("axial ratio of two feeds with the height", plain, thick)
    yield falls("that with a centre pin", plain, _axial_ratio(bench, "cp-dual-feed-centre-pin"))
    quad = _axial_ratio(bench, "cp-quad-feed")
    yield Check("axial ratio of four feeds", "dB", 0, 0.1), quad, None
    for name in ("cp-single-feed", "cp-dual-feed-reactive"):
        widths = _widths(bench.run(load_model(name), "draft"))
        yield falls(f"axial-ratio band over match band, {name}", *widths)


CASES = (
    Case("book-example", "simulated: Bankov 2014, §1.8", _example),
    Case("book-q-test-patch", "measured: Bankov 2014, §1.6", _q_test_patch, Evidence.MEASURED),
    Case("book-capacitor-mode", "cavity model: Bankov 2014, §1.8", _capacitor_mode),
    Case("trends-materials", "Bankov 2014, §1.8", _materials, Evidence.TREND),
    Case("trends-shape", "Bankov 2014, §1.3 to §1.7", _shape, Evidence.TREND),
    Case("trends-ground", "Bankov 2014, §1.7", _grounds, Evidence.TREND),
    Case("trends-feeds", "Bankov 2014, §1.8", _feeds, Evidence.TREND),
)
