"""Patches that others have built and measured."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fdtdgnss.model import Model, load_model
from fdtdgnss.result import Result
from fdtdgnss.studies.validation.case import Case, Comparison, of_mode, of_one
from fdtdgnss.studies.validation.rows import Check, Evidence

_CHANG = "measured: Chang, Long and Richards 1986"


def chang_model(width: float, length: float, f_mhz: float) -> Model:
    """The probe is 1.5 mm in from a radiating edge. Its radius and the losses are assumed."""
    return load_model(
        "rect-patch",
        frequencies=[f_mhz],
        band=[0.8 * f_mhz, 1.2 * f_mhz],
        length=length,
        width=width,
        height=3.175,
        eps_r=2.33,
        tan_delta=0.0012,
        substrate=100,
        ground=100,
        feed_offset=length / 2 - 1.5,
        probe_radius=0.635,
    )


def _resistance_peak(result: Result) -> Iterator[Comparison]:
    """What was measured is the frequency of the largest input resistance."""
    measured, resistance = result.design_mhz[0], result.impedance().real
    peaks = np.flatnonzero(
        (resistance[1:-1] > resistance[:-2]) & (resistance[1:-1] > resistance[2:])
    )
    found = float(result.frequency_mhz[peaks[0] + 1]) if len(peaks) else None
    check, _, error = of_mode(
        result, Check("resistance peak", "MHz", measured, 0.04 * measured), "f0_mhz"
    )
    yield check, found, error


def _sheen_model() -> Model:
    """The board's size, the line's length and the launch are assumed."""
    return load_model(
        "rect-patch",
        frequencies=[7500],
        band=[6900, 8100],
        length=16,
        width=12.45,
        height=0.794,
        eps_r=2.2,
        tan_delta=0.0009,
        substrate=[34, 23],
        line={"width": 2.46, "length": 8, "gap": 1},
        feed_offset=[8, -2.905],
        probe_radius=0.4,
    )


def _de_vos_model() -> Model:
    """FR-4 at its nominal values. The line is cut short, which only turns the phase of S11."""
    return load_model(
        "gps-l1-patch",
        length=45.7,
        corner_cut=6.825,
        mirror=True,
        height=1.51,
        eps_r=4.5,
        tan_delta=0.02,
        metal="copper",
        substrate=66,
        ground="infinite",
        line={"width": 2.9, "length": 8, "gap": 1},
        feed_offset=22.85,
        probe_radius=0.5,
    )


def _deepest_dip(measured: float, share: float, result: Result) -> Iterator[Comparison]:
    found = float(result.frequency_mhz[result.s11_db().argmin()])
    mode = min(result.modes, key=lambda one: abs(one.f0_mhz - found), default=None)
    check = Check("deepest S11", "MHz", measured, share * measured)
    yield check, found, mode.errors.get("f0_mhz") if mode else None


_measured = partial(Case, evidence=Evidence.MEASURED)

CASES = (
    _measured("chang-57x38", _CHANG, of_one(partial(chang_model, 57, 38, 2310), _resistance_peak)),
    _measured(
        "chang-29.5x19.5", _CHANG, of_one(partial(chang_model, 29.5, 19.5, 4240), _resistance_peak)
    ),
    _measured("chang-17x11", _CHANG, of_one(partial(chang_model, 17, 11, 6800), _resistance_peak)),
    _measured(
        "sheen",
        "measured: Sheen, Ali, Abouzahra and Kong 1990",
        of_one(_sheen_model, partial(_deepest_dip, 7500, 0.02)),
    ),
    # The permittivity of FR-4 is known to a tenth, which is 5 % in frequency.
    _measured(
        "de-vos", "measured: De Vos 2022", of_one(_de_vos_model, partial(_deepest_dip, 1565, 0.05))
    ),
)
