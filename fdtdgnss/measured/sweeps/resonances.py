"""What each dip of a sweep says about the antenna."""

from dataclasses import dataclass, replace

import numpy as np

from fdtdgnss.analysis.dips import Dip, find_dips, least_depth, noise, ranges_below
from fdtdgnss.analysis.mode_pair import ModePair, fit_modes, with_hidden_mode
from fdtdgnss.analysis.qfactor import NoFit, Resonator
from fdtdgnss.conventions import DB_LIMIT

MOST_RESONANCES = 12
BAND_LIMITS = {"s11_10db_mhz": 10 ** (-10 / 20), "vswr_2_mhz": 1 / 3, "vswr_3_mhz": 1 / 2}

_RIPPLE_DB = 1.0  # a shallower dip counts only if a resonator fits it
_NEAR_EDGE = 0.1  # of the span
_CRITICAL = 1.05  # a coupling factor this close to 1 is called critical


@dataclass(frozen=True)
class Resonance:
    """A dip. What could not be found is None; without a fit, `no_q_because` says why."""

    f_mhz: float  # of the lowest sample
    s11_db: float
    bandwidths: dict[str, list[float] | None]
    method: str | None = None  # "circle", "two modes" or "magnitude"
    no_q_because: str | None = None
    f_loaded_mhz: float | None = None
    q_loaded: float | None = None
    q_loaded_err: float | None = None
    q0: float | None = None
    q0_err: float | None = None
    coupling: float | None = None
    regime: str | None = None  # "overcoupled", "undercoupled" or "critical"
    q0_overcoupled: float | None = None  # these four from a magnitude only
    q0_overcoupled_err: float | None = None
    q0_undercoupled: float | None = None
    q0_undercoupled_err: float | None = None
    delay_ns: float | None = None  # these two there and back
    line_loss_db: float | None = None


def decibels(magnitude: np.ndarray | float) -> np.ndarray:
    return 20 * np.log10(np.clip(magnitude, 10 ** (-DB_LIMIT / 20), 10 ** (DB_LIMIT / 20)))


def find_resonances(
    f: np.ndarray, s11: np.ndarray, coupling: str | None
) -> tuple[list[Resonance], list[str]]:
    """The resonances, lowest first, and warnings. `s11` is complex, or real for a magnitude."""
    magnitude = np.abs(s11)
    dips = find_dips(magnitude)
    # A dip's depth below its own rim would drop one of two that lie close together.
    deepest = sorted(dips, key=lambda dip: magnitude[dip.index])
    found = []
    for dip in sorted(deepest[:MOST_RESONANCES], key=lambda dip: dip.index):
        resonance = _describe(f, s11, dip, dips, coupling)
        if resonance.method or decibels(dip.rim) - resonance.s11_db >= _RIPPLE_DB:
            found.append(resonance)
    warnings = _edge_warnings(f, magnitude, bool(found))
    if len(dips) > MOST_RESONANCES:
        warnings.append(
            f"The sweep has {len(dips)} dips, and only the {MOST_RESONANCES} deepest were "
            "examined. Many even dips are the ripple of a cable that was not calibrated out."
        )
    return found, warnings


def _describe(
    f: np.ndarray, s11: np.ndarray, dip: Dip, dips: list[Dip], coupling: str | None
) -> Resonance:
    magnitude, f_dip = np.abs(s11), float(f[dip.index])
    bandwidths = {
        name: next((r for r in ranges_below(f, magnitude, limit) if r[0] <= f_dip <= r[1]), None)
        for name, limit in BAND_LIMITS.items()
    }
    seen = Resonance(f_dip, float(decibels(magnitude[dip.index])), bandwidths)
    try:
        fitted = fit_modes(f, s11, dip, dips)
    except NoFit as reason:
        return replace(seen, no_q_because=str(reason))
    seen = replace(seen, delay_ns=fitted.delay_ns, line_loss_db=-float(decibels(fitted.level)))
    if isinstance(fitted, ModePair):
        return replace(seen, method="two modes", q0=fitted.q0, q0_err=fitted.q0_err)
    seen = replace(
        seen, f_loaded_mhz=fitted.f_mhz, q_loaded=fitted.q_loaded, q_loaded_err=fitted.q_loaded_err
    )
    if np.iscomplexobj(s11):
        return _coupled(replace(seen, method="circle"), fitted)
    over = with_hidden_mode(f[dip.span], s11[dip.span], fitted.mirrored())
    seen = replace(
        seen,
        method="magnitude",
        q0_overcoupled=over.q0,
        q0_overcoupled_err=over.q0_err,
        q0_undercoupled=fitted.q0,
        q0_undercoupled_err=fitted.q0_err,
    )
    return _coupled(seen, over if coupling == "over" else fitted) if coupling else seen


def _coupled(seen: Resonance, fitted: Resonator) -> Resonance:
    regime = "overcoupled" if fitted.coupling > 1 else "undercoupled"
    if 1 / _CRITICAL < fitted.coupling < _CRITICAL:
        regime = "critical"
    return replace(
        seen, q0=fitted.q0, q0_err=fitted.q0_err, coupling=fitted.coupling, regime=regime
    )


def _edge_warnings(f: np.ndarray, magnitude: np.ndarray, any_found: bool) -> list[str]:
    lowest = int(magnitude.argmin())
    ripple = magnitude[lowest] + least_depth(magnitude, lowest, noise(magnitude))
    sides = {"lower": magnitude[: lowest + 1], "upper": magnitude[lowest:]}
    open_sides = [name for name, side in sides.items() if side.max() < ripple]
    where = f"{decibels(magnitude[lowest]):z.2f} dB at {f[lowest]:.8g} MHz"
    warnings = (
        [] if any_found else [f"There is no resonance in the sweep. The lowest S11 is {where}."]
    )
    # A wide sweep's ripple passes for noise, so the lowest sample must also lie near that edge.
    edge = f[0] if open_sides == ["lower"] else f[-1]
    if len(open_sides) == 1 and abs(f[lowest] - edge) <= _NEAR_EDGE * (f[-1] - f[0]):
        warnings.append(
            f"The lowest S11 is at the {open_sides[0]} edge of the sweep, so a "
            "resonance may lie beyond it. Widen the sweep."
        )
    return warnings
