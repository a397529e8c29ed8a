"""The figures and the trends that Bankov 2014 states for the disc, the choke ring and the strip."""

from collections.abc import Iterator

import numpy as np

from fdtdgnss.conventions import wavelength_mm
from fdtdgnss.model import load_model
from fdtdgnss.result import Result
from fdtdgnss.result.soil import soil_study
from fdtdgnss.studies.validation.case import Bench, Case, Comparison, of_curve, rises
from fdtdgnss.studies.validation.rows import Check
from fdtdgnss.theory import soft_surface, strip_ground

F0 = 1600.0
_WAVELENGTH = wavelength_mm(F0)
_RATIO = "front_to_back_db"


def _on_disc(bench: Bench, ring: float, radius: float) -> Result:
    """Both in wavelengths."""
    sizes = {"radius": ring * _WAVELENGTH, "platform.diameter": 2 * radius * _WAVELENGTH}
    return bench.run(load_model("disk-ground", band=[1550, 1650], **sizes))


def _disc(bench: Bench) -> Iterator[Comparison]:
    yield of_curve(
        bench.run(load_model("disk-ground")), Check("front-to-back", "dB", 10, 1.5), _RATIO, F0
    )
    for radius in (0.5, 1.5, 3):
        quantity = f"that of a ring of 0.147 λ on a disc of {radius:g} λ"
        check = Check(quantity, "dB", 12.5, 2.5)
        yield of_curve(_on_disc(bench, 0.147, radius), check, _RATIO, F0)
    check = Check("that of a ring of 0.3 λ on 3 λ", "dB", 20, 0, relation=">")
    yield of_curve(_on_disc(bench, 0.3, 3), check, _RATIO, F0)

    large = _on_disc(bench, 0.147, 13)
    plane = bench.run(load_model("disk-ground", radius=0.147 * _WAVELENGTH, platform="none"))
    back = large.directivity(F0, 180, 0) - plane.directivity(F0)
    yield (
        Check("back lobe on 13 λ, over an infinite ground's zenith", "dB", -12, 1),
        float(back),
        None,
    )


def _choke_ring(bench: Bench) -> Iterator[Comparison]:
    model = load_model("choke-ring")
    result = bench.run(model)
    yield of_curve(result, Check("front-to-back", "dB", 25, 3), _RATIO, F0)
    flat = bench.run(model.replace(platform={"diameter": 337.6}))
    gain = float(result.front_to_back(F0) - flat.front_to_back(F0))
    yield Check("that over a flat disc's", "dB", 0, 0, relation=">"), gain, None

    theta = np.arange(0.0, 121)
    cuts = result.directivity(F0, theta, [0, 90]) - result.directivity(F0)
    apart = np.abs(cuts[:, 0] - cuts[:, 1])[theta <= 90].max()
    yield Check("E-plane against H-plane, to the horizon", "dB", 0, 3), float(apart), None
    ideal = np.abs(soft_surface.pattern(0.66 * _WAVELENGTH, F0, theta, 0)[0])
    off = np.abs(cuts.mean(axis=1) - 20 * np.log10(ideal / ideal[0]))
    yield (
        Check("mean distance from an ideal soft disc, to θ = 120°", "dB", 0, 3),
        float(off.mean()),
        None,
    )


def _soil(bench: Bench) -> Iterator[Comparison]:
    result = bench.run(load_model("disk-over-soil"))
    dry, wet = (
        soil_study(result, 300, surface_ohm=ohm).summary()["at"][0]["zones"][3]
        for ohm in (188, 3.8)
    )
    yield rises("phase error as the soil gets wetter", dry["peak_phase_deg"], wet["peak_phase_deg"])
    # The reflection's phase turns once while the height grows by half a wavelength.
    heights = 300 + np.linspace(0, _WAVELENGTH / 2, 48, endpoint=False)
    zenith = [soil_study(result, h, surface_ohm=37.67).change(F0, 0, 0) for h in heights]
    levels, phases = np.array([(one.amplitude_db, one.phase_deg) for one in zenith]).T
    yield Check("highest level at the zenith", "dB", 2.0, 0.3), float(levels.max()), None
    yield Check("lowest", "dB", -2.6, 0.3), float(levels.min()), None
    yield Check("peak phase error", "°", 15, 1.5), float(np.abs(phases).max()), None


def _strip(bench: Bench) -> Iterator[Comparison]:
    check = Check("axial ratio", "dB", 0.7, 0.15)
    yield of_curve(bench.run(load_model("strip-ground")), check, "axial_ratio_db", F0)
    for way in (100, 270, 600):
        result = bench.run(load_model("strip-ground", **{"platform.width": 2 * way}))
        estimate = -strip_ground.ellipticity_db(30, way, way, F0)
        check = Check(f"that by exact half planes, {way} mm to each edge", "dB", estimate, 0.3)
        yield of_curve(result, check, "axial_ratio_db", F0)


CASES = (
    Case("book-disc", "moment method: Bankov 2014, §6.1 and §6.3", _disc),
    Case("book-choke-ring", "moment method: Bankov 2014, §6.2", _choke_ring),
    Case("book-soil", "Bankov 2014, §6.3", _soil),
    Case("book-wing", "closed form: Bankov 2014, §6.5", _strip),
)
