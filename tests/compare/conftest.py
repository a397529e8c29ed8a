"""Measurements with known answers: lumped resonators or solves, behind a cable and with noise."""

import runpy
from pathlib import Path

import numpy as np
import pytest

from fdtdgnss.measured import Sweep

POSTPROC = Path(__file__).parents[2] / "postproc"


class Bench:
    """A network analyser. Its cable has 6 ns and 1 dB, there and back."""

    delay_ns, loss_db = 6.0, 1.0
    f = np.linspace(1200, 2000, 801)

    def __init__(self, folder):
        self._folder, self._random = folder, np.random.default_rng(1)

    def resonators(self, *modes, f=f, ohm=50):
        """S11 of parallel circuits in series, each (f0, Q0, R)."""
        z = sum(r / (1 + 1j * q * (f / f0 - f0 / f)) for f0, q, r in modes)
        return (z - ohm) / (z + ohm)

    def cabled(self, s11, f=f, noise=0.004):
        cable = 10 ** (-self.loss_db / 20) * np.exp(-2j * np.pi * f * self.delay_ns / 1e3)
        return s11 * cable + noise * (self._random.normal(size=(len(f), 2)) @ [1, 1j])

    def sweep(self, values, f=f, ohm=50.0, **options):
        return Sweep("bench", f, values, np.full(len(f), ohm), **options)

    def measure(self, result):
        f = np.linspace(*result.band, 401)
        return self.sweep(self.cabled(result.s11(f), f), f)

    def touchstone(self, sweep, name="built.s1p"):
        table = np.column_stack([sweep.frequency_mhz, sweep.values.real, sweep.values.imag])
        np.savetxt(self._folder / name, table, header="MHz S RI R 50")
        return self._folder / name


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


@pytest.fixture
def script(draft_result, tmp_path, monkeypatch, capsys):
    """Runs an example script beside a result.h5, and gives the lines that it prints."""
    monkeypatch.chdir(tmp_path)
    draft_result.save("result.h5")

    def output(name, *arguments):
        monkeypatch.setattr("sys.argv", [name, *map(str, arguments)])
        runpy.run_path(str(POSTPROC / name), run_name="__main__")
        return capsys.readouterr().out.splitlines()

    return output


@pytest.fixture
def best_match():
    return lambda result: result.frequency_mhz[result.s11_db().argmin()]
