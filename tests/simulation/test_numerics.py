"""Stored solves are reused under one version of the numerics, so its answers must not move.

If a change is meant to move them, raise NUMERICS in fdtdgnss/version.py and run this file as a
script. It records the new version's answers, and never those of a version that has some.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from fdtdgnss import run
from fdtdgnss.version import NUMERICS

RECORD = Path(__file__).with_name("numerics.json")
REFERENCE_PATCH = Path(__file__).parents[1] / "data" / "reference-patch.toml"
SHARED = {
    "draft_result": (REFERENCE_PATCH, "draft"),
    "normal_result": (REFERENCE_PATCH, "normal"),
    "cp_result": ("gps-l1-patch", "draft"),
}
QUICK = ["circular-patch", "disk-ground", "qha-half-wave", "q-test-patch-shielded"]
SLOW = [
    "coupled-patch-pair",
    "cp-dual-feed-isolated",
    "cylinder-patch-axial",
    "df-multimode-patch",
    "filter-lp-capmode",
    "folded-half-wave",
    "quarter-wave-patch",
    "stacked-single-feed",
]
# What another processor's rounding may do, as a share and as an amount.
ALLOWED = {"cells": (0, 0), "f0": (2e-5, 0), "q0": (2e-3, 0), "f0_err": (0.02, 0)}
ALLOWED |= {"r": (2e-3, 0.02), "x": (2e-3, 0.2), "gain": (0, 0.02)}


def answers(result):
    f = result.design_mhz
    z = np.zeros(0) if result.impressed else result.impedance(f)
    found = {
        "cells": [one.cells for one in result.passes],
        "f0": [mode.f0_mhz for mode in result.modes],
        "q0": [mode.q0 for mode in result.modes],
        "f0_err": [mode.errors.get("f0_mhz", 0) for mode in result.modes],
        "r": z.real,
        "x": z.imag,
        "gain": [] if result.response.pattern is None else result.gain(f, [0, 50], 20).ravel(),
    }
    return {name: [float(f"{one:.10g}") for one in values] for name, values in found.items()}


def assert_as_recorded(name, result):
    record = json.loads(RECORD.read_text())
    assert record["numerics"] == NUMERICS, f"record the answers: python {__file__}"
    for figure, found in answers(result).items():
        share, amount = ALLOWED[figure]
        expected = pytest.approx(record[name][figure], rel=share, abs=amount)
        assert found == expected, f"{figure} has moved; if that is meant, raise NUMERICS"


@pytest.mark.parametrize("name", SHARED)
def test_the_patches_are_as_recorded(name, request):
    assert_as_recorded(name, request.getfixturevalue(name))


@pytest.mark.parametrize("name", QUICK + [pytest.param(n, marks=pytest.mark.slow) for n in SLOW])
def test_a_draft_is_as_recorded(name):
    assert_as_recorded(name, run(name, "draft"))


if __name__ == "__main__":
    if RECORD.exists() and json.loads(RECORD.read_text())["numerics"] >= NUMERICS:
        raise SystemExit(f"Version {NUMERICS} has its answers. Raise NUMERICS first.")
    jobs = SHARED | {name: (name, "draft") for name in QUICK + SLOW}
    lines = [f'"{name}": {json.dumps(answers(run(*job)))}' for name, job in jobs.items()]
    RECORD.write_text(f'{{"numerics": {NUMERICS},\n' + ",\n".join(lines) + "}\n")
