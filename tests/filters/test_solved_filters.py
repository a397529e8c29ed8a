"""The two quickest filters, on the real solver."""

from dataclasses import replace

import numpy as np
import pytest

from fdtdgnss import InputError, filter_study, load_model, load_result, run, save_report, tune

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def tuning():
    model = load_model("filter-lp-coplanar")
    now = model.values()
    wrong = {"length": 1.03 * now["length"], "resonator_length": 0.97 * now["resonator_length"]}
    return tune(model, accuracy="draft", **wrong)


@pytest.fixture(scope="module")
def lossless():
    return run(load_model("filter-lp-capmode", metal="pec", tan_delta=0), "draft")


def test_a_filter_comes_back_from_three_per_cent_off_in_few_solves(tuning):
    result, width = tuning.result, tuning.model.limits.pass_band_mhz
    assert tuning.met
    assert tuning.evaluations <= 6
    assert result.s11_db(1590) < -10
    assert np.ptp(result.gain(1590 + width * np.linspace(-0.5, 0.5, 9), realised=True)) < 1.1
    assert (
        tuning.trials[0].ladder["patch_mhz"]
        < 1570
        < 1610
        < tuning.trials[0].ladder["resonator_mhz"]
    )


def test_a_filter_is_wider_and_steeper_than_its_plain_patch(lossless, tmp_path):
    study = filter_study(lossless)
    ours, plain = study.summary()["filter"], study.summary()["plain"]["filter"]
    assert ours["pass_band_mhz"] > 1.3 * plain["pass_band_mhz"]
    assert ours["lower_skirt_db"] + ours["upper_skirt_db"] > 6 + 2 * plain["lower_skirt_db"]
    assert [stop["f_mhz"] for stop in ours["rejection"]] == [1462.9, 1626.5, 1710]
    assert study.ladder.q_patch == pytest.approx(study.plain.modes[0].q0, rel=0.1)
    study.save_figure(tmp_path / "filter.svg")
    assert "plain patch" in (tmp_path / "filter.svg").read_text()


def test_droop_counts_towards_the_goal_and_survives_a_file(tuning, tmp_path):
    wide = replace(tuning.result, limits=replace(tuning.result.limits, pass_band_mhz=90))
    wide.save(tmp_path / "wide.h5")
    summary = load_result(tmp_path / "wide.h5").summary()
    assert summary["goal_worst"]["mismatch_db"] < -10
    assert not summary["goal_met"]
    save_report([tmp_path / "wide.h5"], tmp_path / "wide.html")
    assert "droop" in (tmp_path / "wide.html").read_text(encoding="utf-8")


def test_without_loss_all_that_is_accepted_is_radiated_far_down_the_skirt(lossless):
    accepted_db = 10 * np.log10(1 - np.abs(lossless.s11()) ** 2)
    assert accepted_db.min() < -28
    assert lossless.transmission() == pytest.approx(accepted_db, abs=0.4)


def test_a_linear_wave_is_half_of_each_hand(lossless):
    for hand in ("rhcp", "lhcp"):
        assert lossless.transmission(1590, hand) == pytest.approx(
            lossless.transmission(1590) - 3.01, abs=0.01
        )


def test_equal_side_capacitors_leave_the_zenith_dark(lossless):
    equal = {"network.loads.2.pf": 0.8, "network.loads.3.pf": 0.8}
    balanced = replace(lossless, feed=lossless.model.replace(**equal).network)
    assert balanced.gain(1590, realised=True) < -60 < 0 < lossless.gain(1590, realised=True)


def test_any_antenna_has_the_figures_of_one_pole(normal_result):
    """Its width at −1 dB follows from its Q and its coupling."""
    (mode,), summary = normal_result.modes, filter_study(normal_result).summary()
    loaded = mode.q0 / (
        1 + mode.r_ohm * 50 / (50**2 + normal_result.impedance(mode.f0_mhz).imag ** 2)
    )
    figures = summary["filter"]
    assert figures["pass_band_mhz"] == pytest.approx(0.509 * mode.f0_mhz / loaded, rel=0.05)
    assert 0 < figures["pass_band_mhz_err"] < figures["pass_band_mhz"]
    assert (len(figures["humps_mhz"]), summary["ladder"], summary["plain"]) == (1, None, None)
    with pytest.raises(InputError, match="outside the simulated band"):
        filter_study(normal_result, reject=[900])
