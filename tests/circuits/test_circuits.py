"""Networks on a random passive antenna, against circuits drawn part by part in scikit-rf."""

import itertools

import numpy as np
import pytest
import skrf
from pytest import approx
from skrf.circuit import Circuit

F = np.array([1410.0, 1555.0, 1600.0, 1790.0])
FREQUENCY = skrf.Frequency.from_f(F, unit="MHz")
CHAIN = [
    {"series_pf": 3},
    {"line_deg": 40, "ohm": 70},
    {"shunt_nh": 9},
    {"open_stub_deg": 20, "ohm": 60},
    {"series_nh": 2},
    {"short_stub_deg": 70, "ohm": 40},
    {"shunt_pf": 1},
]


def random_impedance(ports):
    root, reactance = np.random.default_rng(ports).normal(size=(2, len(F), ports, ports))
    return 20 * root @ root.mT + 15j * (reactance + reactance.mT)


class Drawing:
    def __init__(self, ports, ohm):
        self.ohm, self.names = ohm, map(str, itertools.count())
        self.antenna = skrf.Network(
            frequency=FREQUENCY, z=random_impedance(ports), z0=ohm, name="a"
        )
        self.nodes = [[(Circuit.Port(FREQUENCY, "input", ohm), 0)]]
        self.media = self.medium(ohm)

    def medium(self, ohm):
        """In which a metre is a degree at 1600 MHz."""
        gamma = 1j * np.radians(F / 1600)
        return skrf.media.DefinedGammaZ0(FREQUENCY, z0_port=self.ohm, z0=ohm, gamma=gamma)

    def add(self, node, part, other=None):
        """Gives the node at its far end."""
        part.name = next(self.names)
        if other is None:
            self.nodes.append(other := [])
        node.append((part, 0))
        other.append((part, 1))
        return other

    def line(self, node, degrees, ohm):
        return self.add(node, self.medium(ohm).line(degrees, "m"))

    def wilkinson(self, node):
        ends = [self.line(node, 90, 2**0.5 * self.ohm) for _ in range(2)]
        self.add(ends[0], self.media.resistor(2 * self.ohm), ends[1])
        return ends

    def compare(self, arms, model):
        for port, node in enumerate(arms):
            node.append((self.antenna, port))
        circuit = Circuit(self.nodes)
        drive = model.network.circuit(F, self.ohm, len(arms)).drive(self.antenna.z)
        assert drive.s11 == approx(circuit.s_external[:, 0, 0], abs=1e-5)
        ends = [end for node in self.nodes for end in node]
        at = [n for n, (part, _) in enumerate(ends) if part is self.antenna]
        order = np.argsort([ends[n][1] for n in at])
        volts = circuit.voltages([1], [0])[:, at][:, order]
        assert (self.antenna.z @ drive.currents[:, :, None])[:, :, 0] == approx(volts, abs=1e-4)


@pytest.mark.parametrize("ports", [2, 4])
def test_a_reactive_divider_with_chains(model_with, ports):
    drawing = Drawing(ports, 75)
    media, node = drawing.media, drawing.nodes[0]
    for part in (
        media.capacitor(3e-12),
        drawing.medium(70).line(40, "m"),
        media.shunt_inductor(9e-9),
        media.shunt(drawing.medium(60).line(20, "m") ** media.open()),
        media.inductor(2e-9),
        media.shunt(drawing.medium(40).line(70, "m") ** media.short()),
        media.shunt_capacitor(1e-12),
    ):
        node = drawing.add(node, part)
    node = drawing.line(node, 90, np.sqrt(75 * 60 / ports))
    arms = [drawing.add(drawing.line(node, 90 * n, 60), media.resistor(4)) for n in range(ports)]
    arms[1] = drawing.add(arms[1], media.shunt_resistor(200))
    in_arms = [{"series_ohm": 4}, {"shunt_ohm": 200, "ports": 2}]
    network = {"divider": "reactive", "line_ohm": 60, "chain": CHAIN, "arms": in_arms}
    drawing.compare(arms, model_with(network, ports, impedance=75))


@pytest.mark.parametrize("ports", [2, 4])
def test_a_wilkinson_divider(model_with, ports):
    drawing = Drawing(ports, 50)
    ends = drawing.wilkinson(drawing.nodes[0])
    if ports == 4:
        ends = [end for half in ends for end in drawing.wilkinson(half)]
    arms = [drawing.line(end, 90 * n, 50) for n, end in enumerate(ends)]
    drawing.compare(arms, model_with("wilkinson", ports))


def test_a_block_faces_the_input_with_its_first_port(model_with, touchstone):
    """Not reciprocal, and saved at a third impedance."""
    s = np.array([[0.1j, 0.2], [-0.7j, 0.3]])
    block = skrf.Network(frequency=FREQUENCY, s=np.broadcast_to(s, (len(F), 2, 2)), z0=30)
    block.renormalize(75)
    drawing = Drawing(1, 75)
    node = drawing.add(drawing.add(drawing.nodes[0], block.copy()), block.copy())
    element = {"file": touchstone(s, ohm=30)}
    drawing.compare([node], model_with({"chain": element, "arms": element}, 1, impedance=75))


@pytest.mark.parametrize("divider", ["ideal", "isolated", "wilkinson", "reactive"])
@pytest.mark.parametrize("fed", [[3, 1], [1, 2, 4, 5]])
def test_lossless_parts_lose_nothing(model_with, divider, fed):
    network = {
        "inputs": [{"divider": divider, "ports": fed, "chain": CHAIN, "arms": CHAIN}, {"ports": 6}],
        "loads": {"ports": 7, "ohm": 30, "pf": 2},
    }
    z = random_impedance(7)
    drive = model_with(network, 7, frequencies=[1600, 1750]).network.circuit(F, 50, 7).drive(z)
    into_antenna = np.einsum("fp,fpq,fq->f", drive.currents.conj(), z, drive.currents).real / 2
    assert (np.abs(drive.returned) ** 2).sum(axis=1) == approx(drive.mismatch)
    assert drive.mismatch + drive.coupling_loss + into_antenna == approx(1)
    assert drive.network_loss == approx(0, abs=1e-12)


def test_a_coil_dissipates_by_its_q_and_a_line_by_its_loss(model_with):
    z = np.full((len(F), 1, 1), 50.0)
    coil, line = (
        model_with({"chain": part}, 1).network.circuit(F, 50, 1).drive(z)
        for part in ({"series_nh": 5, "q": 20}, {"line_deg": 500, "loss_db": 3})
    )
    resistance = 2e6 * np.pi * F * 5e-9 / 20
    assert coil.network_loss == approx(np.abs(coil.currents[:, 0]) ** 2 / 2 * resistance)
    assert line.network_loss == approx(1 - 10**-0.3)
