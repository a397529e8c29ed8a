"""`filter` as a user runs it."""

import numpy as np
import pytest

from fdtdgnss.theory.two_pole import TwoPole

pytestmark = pytest.mark.slow

F = np.linspace(1400, 1800, 401)
S11 = TwoPole(1590, 0.034, 30, 250, 60, 900).s11(F) * np.exp(-0.03j * F)


def test_a_model_s_band_grows_to_hold_what_is_to_be_rejected(shell):
    quick = ("--set", "probe_radius=0", "--accuracy", "draft")
    done = shell("filter", "rect-patch", *quick, "--reject", "L2,1710", "-o", "a.h5", "--json")
    far, near = done.json["filter"]["rejection"]
    assert (far["f_mhz"], near["f_mhz"]) == (1227.6, 1710)
    assert far["rejection_db"] > near["rejection_db"] > 10
    again = shell("filter", "a.h5", "--reject", "1710")
    assert f"{near['rejection_db']:.1f}" in again.out


def test_a_measured_sweep_gives_its_coupling(no_solver):
    rows = "".join(f"{f} {s.real} {s.imag}\n" for f, s in zip(F, S11, strict=True))
    (no_solver.folder / "a.s1p").write_text("# MHz S RI R 50\n" + rows)
    done = no_solver("filter", "a.s1p", "--figure", "a.png", "--json")
    assert done.json["ladder"]["coupling"] == pytest.approx(0.034, rel=0.01)
    assert no_solver.files() == ["a.png", "a.s1p"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["db.csv"], "holds no phase"),
        (["db.csv", "--reject", "1710"], "--reject is for a model or a result"),
        (["filter-lp-slot", "--reject", "soon"], "--reject soon must be a number"),
        (["missing.s1p"], "missing.s1p"),
    ],
)
def test_what_cannot_be_done_is_refused(no_solver, arguments, cause):
    rows = "".join(f"{f},{20 * np.log10(abs(s))}\n" for f, s in zip(F, S11, strict=True))
    (no_solver.folder / "db.csv").write_text("Frequency (MHz),S11 (dB)\n" + rows)
    done = no_solver("filter", *arguments)
    assert done.status == 2
    assert cause in " ".join(done.err.split())
