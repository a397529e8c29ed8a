"""Text on its way in and out: units, rounding, hostile characters and broken streams."""

import inspect
import json
import os
from pathlib import Path

import numpy as np
import pytest

import fdtdgnss
from fdtdgnss.cli import streams
from fdtdgnss.cli.commands import studies
from fdtdgnss.quantities import parse_fraction, parse_numbers, parse_seconds
from fdtdgnss.report.views.wording import with_error


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        (parse_fraction, "0.05%", 0.0005),
        (parse_fraction, " 2 % ", 0.02),
        (parse_fraction, "5e-4", 0.0005),
        (parse_seconds, "90", 90),
        (parse_seconds, "90s", 90),
        (parse_seconds, "10 min", 600),
        (parse_seconds, "1.5H", 5400),
        (parse_numbers, "1/8, 0.25,1", [0.125, 0.25, 1]),
    ],
)
def test_quantities(parse, text, value):
    assert parse("--option", text) == pytest.approx(value)


@pytest.mark.parametrize(
    ("parse", "text"),
    [
        *((parse_fraction, text) for text in ("0.01", "5", "%", "nan%", "0,05%", "")),
        *((parse_seconds, text) for text in ("soon", "10ms", "inf", "m", "")),
        *((parse_numbers, text) for text in ("1/0", "1/", "0.1,,0.2", "1/2/3", "nan", "")),
    ],
)
def test_bad_quantities_name_their_option(parse, text):
    with pytest.raises(fdtdgnss.InputError, match="--option"):
        parse("--option", text)


@pytest.mark.parametrize(
    ("study", "name", "parse"),
    [
        ("converge", "tolerance", parse_fraction),
        ("converge", "budget", parse_seconds),
        ("boundary", "distances", parse_numbers),
        ("boundary", "f0_limit", parse_fraction),
        ("boundary", "q_limit", parse_fraction),
    ],
)
def test_defaults_are_those_of_the_python_api(study, name, parse):
    text, value = (
        inspect.signature(getattr(home, study)).parameters[name].default
        for home in (studies, fdtdgnss)
    )
    assert parse(name, text) == pytest.approx(value)


@pytest.mark.parametrize(
    ("value", "bar", "text"),
    [
        (1573.9371, 0.6812, "1573.94 ± 0.69"),
        (1573.9371, 3.41, "1573.9 ± 3.5"),
        (686.2, 31.9, "686 ± 32"),
        (5.3019, 0.0007, "5.30 ± 0.01"),
        (1.0, 0.07, "1.00 ± 0.07"),
        (-0.02, None, "0.0"),
        (None, None, "-"),
    ],
)
def test_a_bar_is_rounded_up_and_sets_the_places(value, bar, text):
    assert with_error(value, bar, decimals=1) == text


def test_json_is_strict(capsys):
    streams.write_json({"a": (np.float32("nan"), -np.inf), "b": np.True_, "c": "\x1b Ω"})
    assert json.loads(capsys.readouterr().out) == {"a": [None, None], "b": True, "c": "\x1b Ω"}


def test_users_text_stays_text_even_in_ascii(no_solver):
    description = r'description="[/bold] :smile: \u001b[2J 天線"'
    shown = no_solver("show", "rect-patch", "--set", description, env={"PYTHONIOENCODING": "ascii"})
    assert r"[/bold] :smile: \x1b[2J \u5929\u7dda" in shown.out
    assert "50 ohm" in shown.out


def test_an_unknown_option_is_quoted_harmlessly(no_solver):
    assert no_solver("list", "--\x1b[2J").status == 2


def test_a_reader_that_has_gone_is_no_error(no_solver):
    reader, writer = os.pipe()
    os.close(reader)
    listed = no_solver("list", stdout=writer)
    os.close(writer)
    assert (listed.status, listed.err) == (0, "")


def test_no_standard_output_is_no_error(no_solver):
    listed = no_solver("--version", preexec_fn=lambda: os.close(1))
    assert (listed.status, listed.err) == (0, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_that_is_lost_is_an_error(no_solver):
    with Path("/dev/full").open("w") as full:
        listed = no_solver("list", "--json", stdout=full)
    assert listed.status == 3
    (message,) = listed.err.splitlines()
    assert "standard output" in message
