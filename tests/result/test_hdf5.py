"""A result comes back from its file as it went in, or the fault is named."""

import json
import re
import signal
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import h5py
import numpy as np
import pytest

from fdtdgnss.errors import InputError
from fdtdgnss.files.interrupts import interrupts_deferred
from fdtdgnss.result.file import read_result, write_result
from fdtdgnss.simulation.assemble import assemble
from fdtdgnss.studies.converge import reusable_passes

# Never write this again: it stands for the files that users keep. A new version adds its own.
VERSION_1 = Path(__file__).parents[1] / "data" / "released" / "version-1.h5"
FORMAT_PAGE = Path(__file__).parents[2] / "docs" / "result-format.md"


def assert_same(ours, theirs):
    if is_dataclass(ours):
        for field in fields(ours):
            assert_same(getattr(ours, field.name), getattr(theirs, field.name))
    elif isinstance(ours, np.ndarray):
        np.testing.assert_array_equal(ours, theirs, strict=True)
    elif isinstance(ours, dict):
        assert ours.keys() == theirs.keys()
        for key in ours:
            assert_same(ours[key], theirs[key])
    elif isinstance(ours, tuple):
        assert isinstance(theirs, tuple)
        for pair in zip(ours, theirs, strict=True):
            assert_same(*pair)
    else:
        assert ours == theirs


def round_trip(result, folder):
    write_result(result, folder / "result.h5")
    back = read_result(folder / "result.h5")
    assert_same(result, back)
    assert json.dumps(back.summary()) == json.dumps(result.summary())
    return back


def datasets(file):
    names = []
    file.visit(names.append)
    return [file[name] for name in names if isinstance(file[name], h5py.Dataset)]


@pytest.fixture
def stored(tmp_path):
    path = tmp_path / "stored.h5"
    path.write_bytes(VERSION_1.read_bytes())
    return path


@pytest.mark.parametrize("name", ["draft_result", "normal_result", "cp_result"])
def test_round_trip(request, tmp_path, name):
    round_trip(request.getfixturevalue(name), tmp_path)
    assert (tmp_path / "result.h5").stat().st_size < 1.5e6


def test_stored_passes_give_the_same_limit(normal_result, tmp_path):
    back = round_trip(normal_result, tmp_path)
    passes = reusable_passes(normal_result.model, back)
    assert_same(assemble(normal_result.model, passes, "normal").response, normal_result.response)


def test_odd_texts_and_empty_tables(draft_result, tmp_path):
    changes = {"name": "патч $1", "modes": (), "warnings": (), "goal": None, "solver_version": ""}
    back = round_trip(replace(draft_result, converged=False, **changes), tmp_path)
    assert back.converged is False


def test_a_structure_that_is_not_installed(draft_result, tmp_path):
    back = round_trip(replace(draft_result, model_toml='structure = "my-helix"\n'), tmp_path)
    with pytest.raises(InputError, match="my-helix"):
        back.model.scene()


def test_an_enclosure_has_no_far_field(draft_result, tmp_path):
    closed = replace(draft_result, response=replace(draft_result.response, pattern=None))
    assert not round_trip(closed, tmp_path).radiates
    with h5py.File(tmp_path / "result.h5") as file:
        assert "far_field" not in file and "gain_dbi" not in file["sweep"]


def test_two_ports(draft_result, tmp_path):
    one = draft_result.response
    coupling = np.array([[1, 0.2], [0.2, 0.5]])
    two = replace(one, impedance=one.impedance * coupling, pattern=one.pattern.repeat(2, axis=1))
    result = round_trip(replace(draft_result, response=two), tmp_path)
    with h5py.File(tmp_path / "result.h5") as file:
        matrix = file["sweep/port_impedance_ohm"][:]
    np.testing.assert_allclose(matrix, result.network().z, rtol=1e-5)


def test_the_stored_field_carries_the_radiated_power(cp_result, tmp_path):
    write_result(cp_result, tmp_path / "result.h5")
    with h5py.File(tmp_path / "result.h5") as file:
        f, theta = file["far_field/frequency_mhz"][:], np.radians(file["far_field/theta_deg"])
        square = sum(np.abs(file["far_field"][name][:]) ** 2 for name in ("e_theta", "e_phi"))
    assert set(f) == {*cp_result.design_mhz, *(mode.f0_mhz for mode in cp_result.modes)}
    watts = 2 * np.pi * np.trapezoid(square.mean(axis=2) * np.sin(theta), theta) / (2 * 376.73)
    accepted = 1 - np.abs(cp_result.s11(f)) ** 2
    assert watts == pytest.approx(accepted * cp_result.efficiency(f), rel=0.005)


def test_everything_has_units_a_checksum_and_a_description(normal_result, cp_result, tmp_path):
    documented = set(re.findall(r"`(\w+)`", FORMAT_PAGE.read_text(encoding="utf-8")))
    for result in (normal_result, cp_result):
        write_result(result, tmp_path / "result.h5")
        with h5py.File(tmp_path / "result.h5") as file:
            assert json.loads(file["summary_json"][0]) == result.summary()
            assert set(file.attrs) <= documented
            for dataset in datasets(file):
                assert dataset.attrs["units"]
                assert len(dataset.attrs["axes"].split(b",")) == dataset.ndim
                assert dataset.fletcher32 or not dataset.size
                assert dataset.name.rpartition("/")[2].removesuffix("_err") in documented


def test_a_file_of_version_1_still_opens():
    with h5py.File(VERSION_1) as file:
        then, field = json.loads(file["summary_json"][0]), file["sweep/e_theta"][:]
    result = read_result(VERSION_1)
    now = result.summary()
    for name in ("f0_mhz", "f0_mhz_err", "q0", "efficiency"):
        assert now["modes"][0][name] == then["modes"][0][name]
    for name in ("s11_db", "s11_db_err", "z_ohm", "rhcp_gain_dbic"):
        assert now["at"][0][name] == pytest.approx(then["at"][0][name])
    np.testing.assert_allclose(result.far_field()[:, 0], field, rtol=1e-6)


def test_additions_and_other_settings_are_tolerated(stored):
    with h5py.File(stored, "r+") as file:
        file["later/thing"] = [1.0]
        settings = json.loads(file["passes/0"].attrs["settings_json"]) | {"later": [1, 2]}
        del settings["walls"]
        file["passes/0"].attrs["settings_json"] = json.dumps(settings)
    assert_same(read_result(VERSION_1), read_result(stored))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: b"", "is empty"),
        (lambda data: data[:20], "truncated"),
        (lambda data: data[: len(data) // 2], "truncated"),
        (lambda data: data[:-1], "truncated"),
        (lambda data: b'base = "rect-patch"\n', "not a result"),
    ],
)
def test_what_is_not_a_whole_file(stored, spoil, cause):
    stored.write_bytes(spoil(stored.read_bytes()))
    with pytest.raises(InputError, match=cause):
        read_result(stored)


def test_ctrl_c_waits_for_h5py_and_is_not_lost():
    finished, before = False, signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), interrupts_deferred():
            signal.raise_signal(signal.SIGINT)
            finished = True
    finally:
        signal.signal(signal.SIGINT, before)
    assert finished


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        read_result(tmp_path / "absent.h5")
    with pytest.raises(InputError, match="is a folder"):
        read_result(tmp_path)


def _misshape(file):
    del file["modes/q0"]
    file["modes/q0"] = [1.0, 2.0, 3.0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda file: file.attrs.pop("format"), "HDF5 file, but not a result"),
        (lambda file: file.attrs.create("format_version", 2), "newer format version 2"),
        (lambda file: file.attrs.pop("format_version"), "damaged.*format_version"),
        (lambda file: file.pop("response/poles_mhz"), "damaged: /response/poles_mhz is missing"),
        (_misshape, "damaged: /modes/q0 has the wrong shape"),
        (lambda file: file.update(more=h5py.ExternalLink("other.h5", "/")), "/more is a link"),
        (
            lambda file: file.create_dataset("more", (1,), "u1", external=[("other", 0, 1)]),
            "/more needs another file",
        ),
        (lambda file: file.create_dataset("more", (10**12,), "f8", chunks=True), "are missing"),
    ],
)
def test_an_altered_file(stored, change, cause):
    with h5py.File(stored, "r+") as file:
        change(file)
    with pytest.raises(InputError, match=cause):
        read_result(stored)


def test_a_flipped_bit_never_changes_an_answer(stored):
    data, whole, noticed = stored.read_bytes(), read_result(stored), 0
    # Closer at the start, where the file's own bookkeeping is.
    positions = np.geomspace(8, len(data) - 1, 40).astype(int)
    for position in positions:
        stored.write_bytes(data[:position] + bytes([data[position] ^ 4]) + data[position + 1 :])
        try:
            back = read_result(stored)
        except InputError as error:
            assert re.search("damaged|truncated", str(error))
            noticed += 1
        else:
            assert_same(whole, back)
    assert noticed > 0.8 * len(positions)
