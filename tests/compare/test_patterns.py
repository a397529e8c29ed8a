"""Differences between a result and pattern files."""

import numpy as np
import pytest

from fdtdgnss import InputError, compare, export

THETA = np.arange(-180.0, 181, 3)


def table(folder, **columns):
    path = folder / "cut.csv"
    rows = np.column_stack(list(columns.values()))
    np.savetxt(path, rows, delimiter=",", header=",".join(columns), comments="")
    return path


def only_pattern(result, path, **reading):
    summary = compare(result, path, **reading).summary()
    assert summary["shift_mhz"] is None
    [entry] = summary["patterns"]
    return entry


def hands(result, folder, names=("rhcp", "lhcp"), offset=0.0, turn=0):
    gains = [result.gain(1575.42, THETA - turn, 90, hand) + offset for hand in ("rhcp", "lhcp")]
    return table(
        folder, theta=THETA, **{f"{n} gain dBic": g for n, g in zip(names, gains, strict=True)}
    )


def test_an_exported_sphere_is_no_different(cp_result, tmp_path):
    export(cp_result, tmp_path / "own.ffs")
    entry = only_pattern(cp_result, tmp_path / "own.ffs")
    assert [cut["phi_deg"] for cut in entry["cuts"]] == [0, 90]
    assert max(cut["rms_db"] for cut in entry["cuts"]) < 0.02
    assert entry["axial_ratio_db"]["difference"] == pytest.approx(0, abs=0.02)
    assert entry["causes"] == entry["warnings"] == []


def test_a_loss_shows_in_the_gain_alone(cp_result, tmp_path):
    entry = only_pattern(cp_result, hands(cp_result, tmp_path, offset=-1.5), phi=90)
    assert entry["gain_db"]["difference"] == pytest.approx(-1.5, abs=0.01)
    assert entry["cuts"][0]["beamwidth_deg"]["difference"] == pytest.approx(0, abs=0.1)
    [cause] = entry["causes"]
    assert "1.5 dB lower" in cause


def test_the_other_hand_is_named(cp_result, tmp_path):
    entry = only_pattern(cp_result, hands(cp_result, tmp_path, names=("lhcp", "rhcp")), phi=90)
    assert entry["sense"] == {"simulated": "RHCP", "measured": "LHCP"}
    assert "mirror image" in entry["causes"][0]


def test_angles_from_another_axis_are_not_explained_away(cp_result, tmp_path):
    entry = only_pattern(cp_result, hands(cp_result, tmp_path, turn=90), phi=90)
    assert "another axis" in entry["warnings"][0]
    assert entry["causes"] == []


def test_a_relative_cut_is_normalised(normal_result, tmp_path):
    theta = np.arange(-88.0, 89, 2)
    path = table(tmp_path, theta=theta, level=40 * np.log10(np.cos(np.radians(theta))) - 37)
    comparison = compare(normal_result, path, phi=90)
    [entry] = comparison.summary()["patterns"]
    half_power = 2 * np.degrees(np.arccos(10 ** (-3 / 40)))
    assert entry["cuts"][0]["beamwidth_deg"]["measured"] == pytest.approx(half_power, abs=0.1)
    assert entry["gain_db"] is None
    assert any("normalised" in note for note in entry["notes"])
    assert np.max(comparison.patterns[0].cuts[0].levels["total"], axis=1) == pytest.approx([0, 0])


def test_co_polar_is_along_the_patch(normal_result, tmp_path):
    theta = np.arange(-180.0, 181, 5)
    total = normal_result.gain(1575.42, theta, 90).clip(-30)
    path = table(tmp_path, theta=theta, **{"co gain dBi": total, "cross gain dBi": total - 40})
    [pattern] = compare(normal_result, path, phi=90).patterns
    simulated = pattern.cuts[0].levels["co"][0]
    assert simulated[np.abs(theta) <= 30] == pytest.approx(total[np.abs(theta) <= 30], abs=0.2)
    assert np.isnan(simulated[np.abs(theta) > 90]).all()
    assert pattern.gain_db.within_error


def test_a_pattern_outside_the_band_is_refused(cp_result, tmp_path):
    with pytest.raises(InputError, match="2400 MHz"):
        compare(cp_result, hands(cp_result, tmp_path), frequency=2400)
