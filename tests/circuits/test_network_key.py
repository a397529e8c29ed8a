"""The `network` key in model files, settings and result files."""

import json
import pickle
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest
from pytest import approx

from fdtdgnss.circuits import FeedNetwork
from fdtdgnss.errors import InputError
from fdtdgnss.model import load_model, model_from_toml, parse_settings
from fdtdgnss.model.paths import value_at
from fdtdgnss.report.views import summary as view
from fdtdgnss.result.file import read_result

THRU = np.array([[0, 1], [1, 0]])
TWO_BANDS = {
    "inputs": [
        {"divider": "reactive", "ports": [1, 2], "chain": [{"line_deg": 30}], "frequency": "L1"},
        {"divider": "wilkinson", "ports": [3, 4], "arms": [{"series_pf": 2, "q": 50, "ports": 4}]},
    ],
    "loads": [{"ports": 5, "nh": 2, "pf": 1}, "open"],
}


def delay(f_mhz, ns):
    return np.exp(-2e-3j * np.pi * f_mhz * ns)[:, None, None] * THRU


def numbers(value, key):
    """The dotted key of each real number."""
    if isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from numbers(item, f"{key}.{step}")
    elif isinstance(value, float):
        yield key


@pytest.mark.parametrize(
    "network",
    ["direct", "ideal", "Isolated", "reactive", {"ports": 2}, {"loads": "short"}, TWO_BANDS],
)
def test_round_trips_and_every_number_can_be_set(model_with, network):
    model = model_with(network, 6, frequencies=[1500, 1700])
    saved = model_from_toml(model.to_toml(), model.name)
    assert {saved, pickle.loads(pickle.dumps(model))} == {model}
    assert model.replace(**json.loads(json.dumps(model.values()))) == model
    for key in numbers(model.values()["network"], "network"):
        wanted = value_at(model.values(), key) + 0.5
        for one in (model, saved):
            assert value_at(one.replace(**{key: wanted}).values(), key) == wanted


def test_a_file_changes_the_network_of_its_base_unless_it_names_a_divider(model_with, tmp_path):
    base = model_with({"divider": "isolated", "loss_db": 1, "arms": [{"series_pf": 2, "q": 9}]})
    (tmp_path / "base.toml").write_text(base.to_toml())

    def derived(line):
        (tmp_path / "mine.toml").write_text(f'base = "base.toml"\n{line}')
        return load_model(tmp_path / "mine.toml").network

    def after(*settings):
        return base.replace(**parse_settings(settings)).network

    expected = {"divider": "isolated", "loss_db": 1, "arms": [{"series_pf": 3, "q": 9}]}
    assert derived("network.arms.1.series_pf = 3") == model_with(expected).network
    assert after("network.arms.1.series_pf=3") == model_with(expected).network
    assert derived('[network]\ndivider = "ideal"') == model_with("ideal").network
    assert derived("[Network]\nArms = []").inputs[0].arms == ()
    assert not after("network.arms=[]", "network.loss_db=0").inputs[0].arms
    assert after("network.arms.2.shunt_nh=4").inputs[0].arms[1].value == 4


def test_dividers_can_be_swept_in_a_saved_model(model_with):
    saved = model_from_toml(model_with("reactive").to_toml(), "saved")
    swept = saved.replace(**{"network.divider": "wilkinson"})
    assert swept.network == model_with("wilkinson").network


def test_a_block_is_found_beside_its_model_and_then_travels_with_it(touchstone, tmp_path):
    f = np.linspace(1000, 2000, 4801)
    path = Path(touchstone(delay(f, 20), f))
    (tmp_path / "mine.toml").write_text(
        f'base = "rect-patch"\nnetwork.chain = [{{ file = "{path.name}" }}]'
    )
    model = load_model(tmp_path / "mine.toml")
    path.unlink()
    (tmp_path / "saved.toml").write_text(model.replace(impedance=50).to_toml())
    saved = load_model(tmp_path / "saved.toml")
    assert saved.network == model.network
    assert not saved.notes
    assert path.name in str(model.parameters()) and len(str(model.parameters())) < 5000
    at = np.linspace(*model.band, 7)
    drive = saved.network.circuit(at, 50, 1).drive(np.zeros((7, 1, 1)))
    assert drive.s11 == approx(-delay(at, 40)[:, 0, 1], abs=1e-5)


def test_a_block_with_too_few_or_too_many_points_says_so(model_with, touchstone):
    coarse = np.arange(1000, 2001, 50)
    (note,) = model_with({"chain": {"file": touchstone(delay(coarse, 2), coarse)}}).notes
    assert "too few points" in note

    f = np.linspace(1400, 1800, 2001)
    noise = np.random.default_rng(1).uniform(-1, 1, (len(f), 1, 1))
    (note,) = model_with({"chain": {"file": touchstone(THRU * (0.8 + 0.003 * noise), f)}}).notes
    assert "1500 of the 2001 points" in note
    with pytest.raises(InputError, match="smooth"):
        model_with({"chain": {"file": touchstone(THRU * (0.7 + 0.1 * noise), f)}})


@pytest.mark.parametrize(
    ("network", "message"),
    [
        ("isolatd", 'Did you mean "isolated"'),
        (3, "network = 3 must be a table"),
        ({"divider": "isolated", "los_db": 1}, '"network.los_db". Did you mean "loss_db"'),
        ({"divider": "isolated", "loss_db": -1}, "network.loss_db = -1 is out of range"),
        ({"divider": "isolated", "loss_db": float("nan")}, "not finite"),
        ({"divider": "isolated", "line_ohm": 70}, 'needs divider = "reactive"'),
        ({"divider": "isolated", "ports": [1, 4]}, "ports that the antenna has"),
        ({"divider": "isolated", "ports": [1, 1]}, "each once"),
        ({"divider": "isolated", "ports": 1}, "feeds 2 or more ports"),
        ({"divider": "ideal", "phases": [0, -90]}, "a number for each port"),
        ({"divider": "ideal", "phases": {"4": 0}}, "a number for each port"),
        ("wilkinson", "2 or 4 ports, and the antenna has 3"),
        ("file", "network.file is missing"),
        ({"file": 3}, "path of a Touchstone file"),
        ({"file": {"name": "a", "ports": 4, "data": "AAAA"}}, "path of a Touchstone file"),
        ({"file": "absent.s4p"}, "There is no file absent.s4p"),
        (
            {"chain": [{"series_pf": 1, "shunt_nh": 1}]},
            "network.chain.1 = { series_pf = 1, shunt_nh = 1 } must have exactly one",
        ),
        ({"chain": [{"series_pf": 2e-12}]}, "between 0.001 and"),
        ({"chain": [{"series_nh": 2e-9}]}, "a value in nH"),
        ({"chain": [{"line_deg": 5, "q": 9}]}, "does not go with line_deg"),
        ({"chain": {"2": {"series_pf": 1}}}, "without a gap"),
        ({"chain": [{"series_pf": 1}] * 13}, "12 is the limit"),
        ({"arms": [{"series_pf": 1, "ports": 2}]}, "ports that this input feeds"),
        ({"loads": {"ports": 1, "pf": 1}}, "still free"),
        ({"loads": {"ports": 2}}, "needs pf, nh or ohm"),
        ({"loads": {"ohm": "open", "pf": 1}}, "does nothing"),
        ({"divider": "ideal", "loads": "open"}, "no port left"),
        ({"inputs": [{"ports": 1}]}, "only one entry"),
        ({"inputs": [{"ports": 1}, {"ports": 2}]}, "network.inputs.1.frequency is missing"),
        ({"inputs": [{"ports": 1, "frequency": n} for n in (1500, 1700)]}, "another input feeds"),
        ({"inputs": ["direct"] * 2, "loss_db": 1}, "network.inputs.1.loss_db"),
    ],
)
def test_bad_networks(model_with, network, message):
    with pytest.raises(InputError, match=re.escape(message)):
        model_with(network, 3)


@pytest.mark.parametrize(
    ("s", "f_mhz", "message"),
    [
        (THRU, (1500, 2000), "covers 1500 to 2000 MHz, and 1400 to 1800 MHz are needed"),
        (THRU, (1500,), "two or more frequencies"),
        (10 * THRU, (1000, 2000), "a gain of 20.0 dB"),
        (np.zeros((1, 1)), (1000, 2000), "it has 1"),
        (np.zeros((3, 3)), (1000, 2000), "must be a two-port"),
    ],
)
def test_bad_blocks(model_with, touchstone, s, f_mhz, message):
    with pytest.raises(InputError, match=message):
        model_with({"chain": {"file": touchstone(s, f_mhz)}})


def test_a_saved_model_reads_no_file(model_with, touchstone):
    text = model_with("direct").to_toml()
    text = text.replace('"direct"', f"{{ chain = {{ file = {json.dumps(touchstone(THRU))} }} }}")
    with pytest.raises(InputError, match="in place of its data"):
        model_from_toml(text, "saved")


def test_the_result_file_keeps_the_network(fed, touchstone, tmp_path):
    block = touchstone(0.9 * THRU)
    result = fed({"divider": "wilkinson", "chain": {"file": block}}, ohm=70)
    bars = {name: np.full_like(curve, 0.25) for name, curve in result.curves().items()}
    result = replace(result, errors=bars)
    result.save(tmp_path / "result.h5")
    Path(block).unlink()
    back = read_result(tmp_path / "result.h5")
    assert back.feed == back.model.network == result.feed
    assert back.summary() == result.summary()
    rows = view.blocks(back.summary())[0].rows
    assert ["port 2 active resistance (Ω)", "70.00", "± 0.25"] in rows

    with h5py.File(tmp_path / "result.h5", "r+") as file:
        del file["network_json"], file["sweep/mismatch_db_err"]
    older = read_result(tmp_path / "result.h5")
    assert older.feed == FeedNetwork()
    assert older.summary()["at"][0]["mismatch_db_err"] == 0.25


def test_networks_without_parts_do_without_scikit_rf():
    script = (
        "import sys; from fdtdgnss.model import load_model\n"
        "for name in ('direct', 'ideal'):\n"
        "    load_model('rect-patch', network=name).network.circuit([1575], 50, 2)\n"
        "sys.exit('skrf' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_examples_in_the_manual(model_with, touchstone, tmp_path):
    page = Path(__file__).parents[2] / "docs" / "networks.md"
    touchstone(THRU, name="saw")
    touchstone(np.zeros((4, 4)), name="hybrid")
    examples = re.findall(r"```toml\n(.*?)```", page.read_text(encoding="utf-8"), re.S)
    assert len(examples) > 3
    for example in examples:
        probes = 4 if "inputs" in example else 2
        (tmp_path / "base.toml").write_text(model_with("direct", probes).to_toml())
        (tmp_path / "mine.toml").write_text(f'base = "base.toml"\nband = [1100, 1800]\n{example}')
        assert load_model(tmp_path / "mine.toml").network != FeedNetwork()


def test_inputs_share_a_frequency_only_if_they_are_told_to(model_with):
    inputs = [{"ports": n, "frequency": 1600} for n in (1, 2)]
    assert model_with({"inputs": inputs}).feed.channels(1600) == [0, 1]
    with pytest.raises(InputError, match="its own frequency"):
        model_with({"inputs": [{"ports": 1}, {"ports": 2}]}, frequencies=[1600, 1600])
