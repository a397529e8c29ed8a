"""No output passes off a cut-off as a figure, misnames one, or differs from another output."""

import html
import json
import math
import re
from dataclasses import replace

import h5py
import numpy as np
import pytest

from fdtdgnss import load_model, load_result, run
from fdtdgnss.analysis.ladder import Ladder
from fdtdgnss.analysis.modes import mode_with
from fdtdgnss.cli.app import dispatch
from fdtdgnss.plots.convergence import save_convergence
from fdtdgnss.plots.overview import save_overview
from fdtdgnss.report.views import summary as view
from fdtdgnss.result.summary import describe_mode
from fdtdgnss.rounding import with_error
from fdtdgnss.studies.batch.figures import figures_of
from fdtdgnss.studies.validation.cases import cavity_model

CLAMPS = re.compile(r"1000000|199999|199998")


@pytest.fixture
def outputs(tmp_path, capsys):
    """The words of the terminal, the page and the two figures."""

    def words(markup):
        markup = re.sub(r"<(script|style|metadata)\b.*?</\1>", "", markup, flags=re.DOTALL)
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).replace("−", "-").split())

    def of(result):
        file = tmp_path / "result.h5"
        result.save(file)
        assert dispatch(["inspect", str(file)]) == 0
        texts = {"terminal": " ".join(capsys.readouterr().out.split())}
        assert dispatch(["report", str(file), "-o", str(tmp_path / "page.html")]) == 0
        save_overview(result, tmp_path / "overview.svg")
        save_convergence(result, tmp_path / "convergence.svg")
        for name in ("page.html", "overview.svg", "convergence.svg"):
            texts[name.partition(".")[0]] = words((tmp_path / name).read_text())
        return texts

    return of


@pytest.fixture(scope="module", params=["shielded patch", "cavity with bars"])
def lossless(request):
    if request.param == "shielded patch":
        shielded = {"tan_delta": 0, "metal": "pec", "shield": [50, 50, 12], "probe_radius": 0}
        return run(load_model("rect-patch", **shielded), "draft")
    return run(cavity_model(length=48, width=38, height=8, eps_r=10).replace(band=[1350, 1850]))


def test_a_lossless_resonator_has_no_q_resistance_or_vswr(lossless, outputs):
    summary = json.loads(json.dumps(lossless.summary(), allow_nan=False))
    (mode,), (at,) = summary["modes"], summary["at"]
    for key in ("q0", "q_loss", "r_ohm"):
        assert mode[key] is mode[f"{key}_err"] is figures_of(summary)[f"mode1_{key}"] is None
    assert at["vswr"] is at["vswr_err"] is None
    assert any("too little loss to resolve" in line for line in summary["warnings"])
    for name, text in outputs(lossless).items():
        assert not CLAMPS.search(text) and not re.search(r"\b(inf|nan)\b", text), name


def test_no_clamp_is_stored_and_that_of_an_older_file_is_not_believed(lossless, tmp_path):
    lossless.save(tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5") as file:
        assert file["modes/q0"][0] == file["modes/r_ohm"][0] == math.inf
        assert not np.isclose(file["sweep/vswr"][:], 199999).any()
    assert load_result(tmp_path / "a.h5").modes == lossless.modes
    as_stored = replace(lossless.modes[0], q0=1e6, r_ohm=9e5, errors={"q0": 1e-10})
    assert (as_stored.q0, as_stored.r_ohm, as_stored.errors) == (math.inf, math.inf, {})


def test_a_series_mode_and_a_filters_resonator_have_no_clamp_either():
    assert describe_mode(mode_with("series", 1500, 3e11, 1e-9, 0))["r_ohm"] is None
    figures = Ladder(1590, 1e7, 30, 0.02, 1590, 60).summary()
    assert (figures["q_resonator"], figures["q_patch"]) == (None, 60)


def test_decibels_at_their_limit_are_shown_as_a_bound(normal_result, outputs):
    (at,) = normal_result.summary()["at"]
    assert (at["axial_ratio_db"], at["axial_ratio_db_err"]) == (100, None)
    texts = outputs(normal_result)
    for name in ("terminal", "page"):
        assert "axial ratio (dB) ≥ 100" in texts[name] and "100.0" not in texts[name]
    assert with_error(-100, 3, 1, "at1_s11_db") == "≤ -100"
    assert with_error(100, 3, 1, "q0") == "100.0 ± 3.0"


@pytest.mark.slow
def test_bandwidths_that_count_the_loads_are_called_mismatch(draft_result, outputs):
    texts = outputs(run("cp-dual-feed-isolated", "draft"))
    for name in ("terminal", "page", "overview"):
        assert "mismatch ≤ -10 dB" in texts[name] and "S11 ≤" not in texts[name]
    assert "mismatch ≤ -6 dB" in texts["terminal"] and "VSWR ≤" not in texts["terminal"]
    assert view.bandwidth_labels(draft_result.summary())["vswr_3_mhz"] == "VSWR ≤ 3"


def test_every_output_rounds_a_bar_alike_and_has_one_verdict(normal_result, outputs):
    (mode,) = normal_result.modes
    edge = normal_result.bandwidths()["s11_10db_mhz"][0][0]
    result = replace(
        normal_result,
        design_mhz=(edge + 0.01,),
        modes=(replace(mode, f0_mhz=1573.234, errors=mode.errors | {"f0_mhz": 0.412}),),
        errors=normal_result.errors | {"gain_dbi": np.full(len(normal_result.s11()), 0.0312)},
    )
    texts = outputs(result)
    for name, text in texts.items():
        assert "1573.23 ± 0.42" in text and f"{result.gain(edge + 0.01):.2f} ± 0.04" in text, name
    assert result.summary()["goal_met"]
    assert "Goal within the error bars:" in texts["terminal"]
    assert "within the error bars Goal:" in texts["page"]
    assert not re.search("Goal met|it is met|either verdict", texts["terminal"] + texts["page"])


@pytest.mark.parametrize(
    ("values", "told", "not_told"),
    [
        ({"feed_offset": 0}, "stands on the null", "Widen"),
        ({"feed_offset": [0, 3], "width": 20}, "Move it along x", "Widen"),
        ({"frequencies": [1200], "band": [1150, 1250]}, "Widen `band`", "null"),
    ],
)
def test_a_feed_with_no_mode_is_told_the_cause(values, told, not_told):
    result = run(load_model("rect-patch", probe_radius=0, **values), "draft")
    (warning,) = [line for line in result.warnings if "no resonance" in line]
    assert told in warning and not_told not in warning


@pytest.mark.parametrize(("offset", "told"), [(0, "at the centre"), (0.12, "almost on the null")])
def test_so_is_one_on_a_patch_with_no_closed_form(offset, told, tmp_path):
    (tmp_path / "drawn.toml").write_text(
        'structure = "shaped-patch"\nfrequencies = ["L1"]\nshape = { rectangle = 32 }\n'
        f"height = 4\neps_r = 10\nprobe_radius = 0\nfeed_offset = {offset}"
    )
    assert any(told in line for line in run(tmp_path / "drawn.toml", "draft").warnings)
