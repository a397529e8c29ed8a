"""Exact answers, and NEC-2."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from fdtdgnss.model import Model, model_from_values
from fdtdgnss.result import Result
from fdtdgnss.studies.validation import exact, nec
from fdtdgnss.studies.validation.case import Case, Comparison, of_curve, of_mode, of_one
from fdtdgnss.studies.validation.rows import Check, Evidence
from fdtdgnss.studies.validation.structures import Cavity, Dipole


def cavity_model(**values: Any) -> Model:
    """With its losses exact at its resonance."""
    f_mhz = exact.lossless_frequency(Cavity(**values))
    return model_from_values(
        "cavity", structure=Cavity.structure_name, frequencies=[f_mhz], **values
    )


def _dipole_model(**values: Any) -> Model:
    return model_from_values(
        "dipole", structure=Dipole.structure_name, frequencies=[1575], **values
    )


def _cavity(result: Result) -> Iterator[Comparison]:
    box = result.model.structure
    assert isinstance(box, Cavity)
    f0 = exact.frequency(box)
    yield of_mode(result, Check("f0", "MHz", f0, 5e-4 * f0, exact=True), "f0_mhz")
    if box.filling == 1:
        q0, r = exact.q_factor(box), exact.resistance(box)
        yield of_mode(result, Check("Q0", "", q0, 0.01 * q0, exact=True), "q0")
        yield of_mode(result, Check("resistance", "Ω", r, 0.01 * r, exact=True), "r_ohm")


def _short_dipole(result: Result) -> Iterator[Comparison]:
    """At a twentieth of a wavelength, the pattern is within 0.03 dB of sin²θ."""
    f_mhz = result.design_mhz[0]
    check = Check("directivity", "dBi", 10 * math.log10(1.5), 0.05)
    yield of_curve(result, check, "directivity_dbi", f_mhz)
    for theta in (15, 45):
        expected = 10 * math.log10(1.5 * math.sin(math.radians(theta)) ** 2)
        found = float(result.directivity(f_mhz, theta, 30))
        yield Check(f"directivity at θ = {theta}°", "dBi", expected, 0.1), found, None


def _against_nec(result: Result) -> Iterator[Comparison]:
    dipole = result.model.structure
    assert isinstance(dipole, Dipole)
    theirs = nec.sweep(dipole, np.linspace(*result.band, 21))
    f_theirs = float(np.interp(0, theirs.impedance.imag, theirs.f_mhz))
    reactance, f = result.impedance().imag, result.frequency_mhz
    f_ours = float(np.interp(0, reactance, f))
    error = np.interp(f_ours, f, result.errors["reactance_ohm"] / np.gradient(reactance, f))
    yield Check("series resonance", "MHz", f_theirs, 0.01 * f_theirs), f_ours, float(error)
    for quantity, unit, curve, values, allowed in [
        ("resistance there", "Ω", "resistance_ohm", theirs.impedance.real, 2.0),
        ("efficiency", "", "efficiency", theirs.efficiency, 0.01),
        ("gain", "dBi", "gain_dbi", theirs.gain_dbi, 0.1),
    ]:
        check = Check(quantity, unit, float(np.interp(f_theirs, theirs.f_mhz, values)), allowed)
        yield of_curve(result, check, curve, f_ours)


CASES = (
    Case(
        "cavity-dielectric",
        "exact",
        of_one(
            partial(cavity_model, length=48, width=38, height=8, eps_r=10, tan_delta=0.002), _cavity
        ),
        Evidence.EXACT,
        quick=True,
    ),
    Case(
        "cavity-copper",
        "exact",
        of_one(
            partial(cavity_model, length=150, width=120, height=10, eps_r=1, metal="copper"),
            _cavity,
        ),
        Evidence.EXACT,
        quick=True,
    ),
    Case(
        "cavity-layered",
        "exact",
        of_one(
            partial(
                cavity_model, length=110, width=85, height=20, eps_r=6, filling=0.5, tan_delta=0.002
            ),
            _cavity,
        ),
        Evidence.EXACT,
        quick=True,
    ),
    Case(
        "short-dipole",
        "exact for a vanishing length",
        of_one(partial(_dipole_model, length=9.5, radius=0.25, gap=2), _short_dipole),
        Evidence.EXACT,
    ),
    Case(
        "dipole-nec",
        "NEC-2",
        # A poor conductor, so that the wire's loss shows.
        of_one(partial(_dipole_model, length=90, radius=0.25, gap=2.2, metal=1e5), _against_nec),
        Evidence.SOLVER,
        quick=True,
        needs_nec=True,
    ),
)
