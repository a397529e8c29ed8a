"""What Bankov 2014 states for the arrays and the direction finders of §7.3 and §7.4."""

from collections.abc import Iterator

import numpy as np

from fdtdgnss.analysis import polarisation, sphere
from fdtdgnss.model import load_model
from fdtdgnss.result.bearing import bearing_study
from fdtdgnss.result.nulls import array_study
from fdtdgnss.simulation.driven import driven_at_once
from fdtdgnss.simulation.simulate import run
from fdtdgnss.studies.validation.case import Bench, Case, Comparison, falls, rises
from fdtdgnss.studies.validation.rows import Check
from fdtdgnss.theory import lens, patch_pair
from fdtdgnss.theory.miniature import half_wave_side

F0 = 1600.0
NULLS = ((60, 0), (30, 120), (90, 257), (45, 90))
_PRINTED = np.array([-0.088, 0.104 - 0.047j, 0.065 + 0.048j, 0.104 + 0.047j, 0.065 - 0.048j])


def _splitting(bench: Bench, eps_r: float, spacing: float) -> float:
    """In percent, from the mode along x behind a magnetic and an electric wall between the two."""
    sizes = {"eps_r": eps_r, "length": half_wave_side(F0, eps_r), "array.spacing": spacing}
    walls = bench.walls(load_model("coupled-patch-pair", **sizes))
    even, odd = (walls[name][0].f0_mhz for name in ("HH", "HE"))
    return 200 * abs(even - odd) / (even + odd)


def _pair(bench: Bench) -> Iterator[Comparison]:
    model = load_model("coupled-patch-pair")
    halves, whole = bench.run(model, "draft"), run(model, "draft", symmetry=False)
    expected, found = (np.ptp([mode.f0_mhz for mode in one.modes]) for one in (whole, halves))
    yield Check("splitting by walls, against the whole pair", "MHz", expected, 0.1), found, None

    for eps_r, spacing in [(4, 70), (10, 60), (10, 70), (10, 94), (10, 140), (25, 70)]:
        estimate = 100 * patch_pair.splitting(spacing, 6, eps_r, F0)
        allowed = max(0.3 * estimate, 0.1)
        check = Check(f"splitting, ε {eps_r}, {spacing} mm", "%", estimate, allowed)
        yield check, _splitting(bench, eps_r, spacing), None


def _nulls(bench: Bench) -> Iterator[Comparison]:
    model = load_model("crpa-star-5")
    result = bench.run(model, "draft")
    study, f = array_study(result, nulls=NULLS), np.array(model.frequencies)
    ideal = study.weights["ideal"] / study.weights["ideal"].sum() * _PRINTED.sum()
    yield Check("worst ideal weight", "", 0, 0.001), np.abs(ideal - _PRINTED).max(), None

    currents = study.channels.currents(f)[0]
    solved = driven_at_once(model, currents @ study.weights["simulated"])
    assert solved.pattern is not None
    pattern = np.tensordot(solved.terms(f)[0], solved.pattern[:, 0], 1)

    def right_hand(theta: float, phi: float) -> float:
        field = sphere.resample(pattern, np.array([theta]), np.array([phi]))[:, 0, 0]
        return float(abs(polarisation.circular(field)[0]))

    for theta, phi in NULLS:
        check = Check(f"null at {theta}°, {phi}°, all driven at once", "dB", -30, 0, relation="<")
        yield check, 20 * np.log10(right_hand(theta, phi) / right_hand(0, 0)), None

    watts = result.response.radiated(f, (currents @ study.weights["ideal"])[None])[0]
    zenith = study.gain(study.weights["ideal"], 0, 0)[0, 0] - 10 * np.log10(watts)
    yield Check("directivity with the ideal weights", "dBic", 9.8, 1), zenith, None


def _lens(bench: Bench) -> Iterator[Comparison]:
    slopes = []
    for eps_r in (1, 2, 4, 6):
        result = bench.run(load_model("df-lens-pair", **{"lens.eps_r": eps_r}), "draft")
        slopes.append(bearing_study(result, polarisation="vertical").curves[0].slope)
        rays = lens.slope(60, 45, eps_r, F0)
        yield Check(f"slope, ε {eps_r}", "", rays, 0.2 * rays), slopes[-1], None
    yield rises("slope with ε, from 1 to 4", slopes[0], slopes[2])


def _multimode(bench: Bench) -> Iterator[Comparison]:
    study = array_study(bench.run(load_model("df-multimode-patch")))
    for name, level in zip("abc", 20 * np.log10(np.abs(study.coupling.diagonal())), strict=True):
        yield Check(f"S11 of output {name}", "dB", -10, 0, relation="<"), level, None
    fields = np.linalg.norm(study.embedded(np.arange(91.0), np.arange(0.0, 91, 5)), axis=-1)
    check = Check("peak field of a over that of c", "ratio", 1.5, 0.3)
    yield check, fields[:, 0, 0].max() / fields[:, 0, 2].max(), None
    yield falls("field of c at θ = 1°, against 10°", fields[10, 0, 2], fields[1, 0, 2])
    swing = 20 * np.log10(fields[45, :, 2].max() / fields[45, :, 2].min())
    yield Check("swing of c with φ, at θ = 45°", "dB", 0, 1), swing, None


CASES = (
    Case("book-patch-pair", "closed form: Bankov 2014, §7.3", _pair),
    Case("book-nulls", "array factor: Bankov 2014, §7.3", _nulls),
    Case("book-lens", "rays: Bankov 2014, §7.4", _lens),
    Case("book-multimode", "Bankov 2014, §7.4", _multimode),
)
