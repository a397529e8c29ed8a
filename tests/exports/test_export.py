"""Networks, tables and far fields, read back by other code than that which wrote them."""

import csv
import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import skrf
from pytest import approx

import fdtdgnss
from fdtdgnss.errors import InputError
from fdtdgnss.exports import export
from fdtdgnss.measured.patterns import read_pattern, read_patterns

SAVED = Path(__file__).parents[1] / "data" / "released" / "version-1.h5"
HOSTILE = "=1+1\n# GHz Z MA R 75 ☃"


@pytest.fixture(scope="module")
def saved():
    return fdtdgnss.load_result(SAVED)


def test_touchstone_is_read_back_by_scikit_rf(saved, tmp_path):
    export(replace(saved, name=HOSTILE), tmp_path / "new" / "a.S1P")
    network = skrf.Network(str(tmp_path / "new" / "a.S1P"))
    assert network.f == approx(saved.frequency_mhz * 1e6)
    assert network.z[:, 0, 0] == approx(saved.impedance())


@pytest.mark.parametrize("ports", [2, 5])
def test_all_ports_keep_their_order(saved, tmp_path, ports):
    coupling = np.eye(ports) + 0.01 * np.arange(ports**2).reshape(ports, ports)
    response = replace(saved.response, impedance=saved.response.impedance * coupling, pattern=None)
    export(replace(saved, response=response), tmp_path / f"a.s{ports}p")
    network = skrf.Network(str(tmp_path / f"a.s{ports}p"))
    assert network.z == approx(saved.impedance()[:, None, None] * coupling)


def test_csv_holds_the_sweep_with_its_bars_and_only_numbers(normal_result, tmp_path):
    export(replace(normal_result, name=HOSTILE), tmp_path / "a.csv")
    with (tmp_path / "a.csv").open() as file:
        rows = [{key: float(cell) for key, cell in row.items()} for row in csv.DictReader(file)]
    (row,) = [row for row in rows if row["f_mhz"] == 1575.42]
    (at,) = normal_result.summary()["at"]
    for key in ("s11_db", "s11_db_err", "gain_dbi", "gain_dbi_err"):
        assert row[key] == approx(at[key], abs=1e-3)
    assert 20 * np.log10(np.hypot(row["s11_re"], row["s11_im"])) == approx(row["s11_db"])


@pytest.mark.parametrize("ohms", [50, 75])
def test_csv_is_read_back_with_its_reference(saved, tmp_path, ohms):
    result = replace(saved, reference_ohm=ohms)
    export(result, tmp_path / "a.csv")
    sweep = fdtdgnss.load_measurement(tmp_path / "a.csv")
    assert sweep.s11 == approx(result.s11())
    assert sweep.impedance == approx(saved.impedance())
    assert sweep.notes == ()
    assert fdtdgnss.load_measurement(tmp_path / "a.csv", trace="s11_db").s11 is None


def test_ffs_carries_the_power_that_it_states(cp_result, tmp_path):
    export(cp_result, tmp_path / "a.ffs", frequencies=1560, step=2)
    lines = (tmp_path / "a.ffs").read_text().splitlines()
    start = lines.index("// Radiated/Accepted/Stimulated Power , Frequency ") + 1
    radiated, accepted, stimulated, hertz = map(float, lines[start : start + 4])
    _, theta, *parts = np.loadtxt(lines[-181 * 91 : -91]).T  # without φ = 360°
    flux = np.sum(np.square(parts), axis=0) / (2 * 376.73) * np.sin(np.radians(theta))
    assert flux.sum() * np.radians(2) ** 2 == approx(radiated, rel=1e-3)
    assert accepted / stimulated == approx(1 - abs(cp_result.s11(1560)) ** 2)
    assert (radiated / accepted, hertz) == approx((cp_result.efficiency(1560), 1.56e9))


@pytest.mark.parametrize("suffix", ["ffs", "ffd"])
def test_a_far_field_comes_back_as_it_was(cp_result, tmp_path, suffix):
    export(cp_result, tmp_path / f"a.{suffix}", frequencies=["l1", 1560], step=10)
    patterns = read_patterns(tmp_path / f"a.{suffix}")
    assert [one.f_mhz for one in patterns] == [1560, 1575.42]
    for one in patterns:
        (at,) = np.flatnonzero((one.theta == 40) & (one.phi == 110))
        assert one.far_field[at] == approx(cp_result.far_field(one.f_mhz, 40, 110))
        directivity = cp_result.directivity(one.f_mhz, 40, 110, "rhcp")
        assert one.level("rhcp", "directivity")[at] == approx(directivity, abs=0.002)
        if suffix == "ffs":
            assert one.level("lhcp", "gain")[at] == approx(
                cp_result.gain(one.f_mhz, 40, 110, "lhcp")
            )


def test_over_an_infinite_ground_the_lower_half_is_empty(draft_result, tmp_path):
    (note,) = export(draft_result, tmp_path / "a.ffd")
    pattern = read_pattern(tmp_path / "a.ffd")
    assert "below the horizon" in note and not pattern.far_field[pattern.theta > 90].any()
    assert (pattern.f_mhz, len(pattern.theta)) == (1575.42, 37 * 73)
    assert pattern.level("total", "directivity")[0] == approx(
        draft_result.directivity(1575.42), abs=0.002
    )


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.pdf", {}, r"\.s1p.*\.dxf"),
        ("a.s2p", {}, r"\.s1p for its input"),
        ("a.csv", {"step": 2}, "are for .ffs"),
        ("a.ffs", {"step": 7}, "divide 90"),
        ("a.ffs", {"step": float("nan")}, "divide 90"),
        ("a.ffs", {"frequencies": 900}, "outside the simulated band"),
        ("a.ffs", {"frequencies": ["L9"]}, "band names"),
        ("a.ffd", {"frequencies": range(1570, 1580), "step": 0.5}, "the limit"),
    ],
)
def test_a_refusal_leaves_the_old_file(saved, tmp_path, name, options, message):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=message):
        export(saved, tmp_path / name, **options)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_model_has_no_network_and_a_source_is_not_overwritten(tmp_path):
    with pytest.raises(InputError, match="needs a result"):
        export("rect-patch", tmp_path / "a.s1p")
    (tmp_path / "a.csv").write_bytes(SAVED.read_bytes())
    with pytest.raises(InputError, match="is the file that is read"):
        export(tmp_path / "a.csv", tmp_path / "a.csv")


def test_the_command(tmp_path):
    arguments = ["export", SAVED, "-o", "a.ffs", "--frequencies", "1570, L1", "--step", "30"]
    command = [sys.executable, "-m", "fdtdgnss", *arguments, "--json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert json.loads(done.stdout)["file"] == "a.ffs"
    pattern = read_pattern(tmp_path / "a.ffs")
    assert (pattern.frequencies_mhz, len(pattern.theta)) == ((1570, 1575.42), 7 * 13)
