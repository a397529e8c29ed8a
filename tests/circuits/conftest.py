"""Antennas with exact answers, and files, for the feed networks. Nothing is solved."""

from dataclasses import replace

import numpy as np
import pytest
import skrf

from fdtdgnss.analysis import sphere
from fdtdgnss.analysis.response import Response
from fdtdgnss.antennas import RectPatch
from fdtdgnss.conventions import ETA0
from fdtdgnss.model import load_model
from fdtdgnss.result import Result

F0, BAND = 1600, (1400, 1800)


class ManyProbes(RectPatch, name="test-many-probes"):
    probes: int = 2

    def build(self):
        scene = super().build()
        ports = [replace(scene.ports[0], y=n) for n in range(self.probes)]
        return replace(scene, ports=tuple(ports))


def crossed_dipoles(degrees, ohm, q, efficiency):
    """Two tanks at F0 that radiate as short dipoles along x and y, with a probe at each angle."""
    angles = np.radians(degrees)
    shape = np.array([F0 / (2j * q), 0])  # 1/(1 + 2jQ·(f − F0)/F0), as a residue and a series
    theta, phi = np.meshgrid(*map(np.radians, sphere.angles(30)), indexing="ij")
    dipoles = np.array([[np.cos(theta) * np.cos(phi - a), -np.sin(phi - a)] for a in angles])
    volts = np.sqrt(1.5 * efficiency * ohm * ETA0 / (4 * np.pi))
    return Response(
        BAND,
        np.array([F0 * (1 + 0.5j / q)]),
        np.multiply.outer(shape, ohm * np.cos(angles[:, None] - angles)),
        np.multiply.outer(shape, volts * dipoles),
        half_space=False,
    )


@pytest.fixture
def model_with(reference_patch):
    def build(network, probes=2, **values):
        values = {"band": BAND, "frequencies": F0, "network": network} | values
        return load_model(reference_patch, structure="test-many-probes", probes=probes, **values)

    return build


@pytest.fixture
def fed(model_with):
    """A result for the crossed dipoles behind a network."""

    def build(network, degrees=(0, 90), ohm=50, q=50, efficiency=0.8, **values):
        model = model_with(network, len(degrees), **values)
        return Result(
            crossed_dipoles(degrees, ohm, q, efficiency),
            np.linspace(F0 * (1 - 2 / q), F0 * (1 + 2 / q), 801),
            model.impedance,
            (0, 0),
            feed=model.network,
            name="dipoles",
            model_toml=model.to_toml(),
            design_mhz=model.frequencies,
            goal="rhcp",
            accuracy="draft",
            modes=(),
            errors={},
            passes=(),
            converged=None,
            warnings=(),
            solver_version="none",
            program_version="none",
        )

    return build


@pytest.fixture
def touchstone(tmp_path):
    """Saves S, one matrix or one for each frequency, and gives the path."""

    def save(s, f_mhz=(1000, 1500, 2000), ohm=50, name="block"):
        s = np.broadcast_to(s, (len(f_mhz), *np.shape(s)[-2:]))
        network = skrf.Network(frequency=skrf.Frequency.from_f(f_mhz, unit="MHz"), s=s, z0=ohm)
        path = tmp_path / f"{name}.s{network.nports}p"
        network.write_touchstone(str(path))
        return str(path)

    return save
