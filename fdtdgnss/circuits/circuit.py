"""A feed network at fixed frequencies, and what it does to an antenna.

Waves are in √W at the reference impedance Z0. With x at the inputs, the antenna's ports receive
a = (Z + Z0)·I/√(8·Z0) and return b = (Z − Z0)·I/√(8·Z0), and the network makes

    a = forward·x + reflection·b,    returned = direct·x + backward·b.

Solving for the currents I needs no inverse of Z, and holds for open and shorted ports alike.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Drive(NamedTuple):
    """With 1 W incident on the input that serves each frequency. The first axis is frequency."""

    currents: np.ndarray  # [f, port], peak amperes
    s11: np.ndarray
    returned: np.ndarray  # [f, n], √W: out of this input, into its divider's resistors and loads
    load_loss: np.ndarray  # W: all that is returned, but for s11
    coupling_loss: np.ndarray  # W: out of the other inputs, and into their dividers' resistors
    network_loss: np.ndarray  # W: dissipated in the network, apart from those
    leakage: np.ndarray  # W: the most that comes out of any other input
    active_impedance: np.ndarray  # [f, port], Ω, with the port's own input driven; NaN if not fed

    @property
    def mismatch(self) -> np.ndarray:
        """The share of the incident power that comes back, to the input or into loads."""
        return np.abs(self.s11) ** 2 + self.load_loss


@dataclass(frozen=True, eq=False)
class Circuit:
    """The blocks of the network's scattering matrix. Get one from `FeedNetwork.circuit`."""

    reference_ohm: float
    serving: np.ndarray  # [f]: the input that is driven
    feeding: np.ndarray  # [port]: the input that feeds it, or −1
    owners: np.ndarray  # [n]: the input that each returned wave belongs to, or −1 for a load
    forward: np.ndarray  # [f, port, input]
    reflection: np.ndarray  # [f, port, port]
    direct: np.ndarray  # [f, n, input]
    backward: np.ndarray  # [f, n, port]

    def currents(self, z: np.ndarray) -> np.ndarray:
        """With 1 W on each input in turn, as [f, port, input]. `z` is as [f, port, port]."""
        z0 = self.reference_ohm
        system = z + z0 * (np.eye(z.shape[-1]) + self.reflection) - self.reflection @ z
        incident = np.sqrt(8 * z0) * self.forward
        return incident / system if z.shape[-1] == 1 else np.linalg.solve(system, incident)

    def scattering(self, z: np.ndarray) -> np.ndarray:
        """Among the inputs, as [f, input, driven input]."""
        z0, currents = self.reference_ohm, self.currents(z)
        from_antenna = (z @ currents - z0 * currents) / np.sqrt(8 * z0)
        return (self.direct + self.backward @ from_antenna)[:, : self.forward.shape[2]]

    def drive(self, z: np.ndarray) -> Drive:
        """For an antenna with the impedance matrix `z`, as [f, port, port]."""
        count, ports, inputs = self.forward.shape
        z0, scale = self.reference_ohm, np.sqrt(8 * self.reference_ohm)
        all_currents = self.currents(z)
        all_voltages = z @ all_currents

        f = np.arange(count)
        currents, voltages = all_currents[f, :, self.serving], all_voltages[f, :, self.serving]
        from_antenna = (voltages - z0 * currents)[:, :, None] / scale
        returned = self.direct[f, :, self.serving] + (self.backward @ from_antenna)[:, :, 0]
        watts = np.abs(returned) ** 2
        delivered = (voltages * currents.conj()).real.sum(axis=1) / 2
        network_loss = np.maximum(1 - watts.sum(axis=1) - delivered, 0)
        watts[f, self.serving] = 0
        foreign = (self.owners >= 0) & (self.owners != self.serving[:, None])

        own = (slice(None), np.arange(ports), self.feeding)
        active = np.full((count, ports), complex(np.nan, np.nan))
        flows = (self.feeding >= 0) & (all_currents[own] != 0)
        np.divide(all_voltages[own], all_currents[own], out=active, where=flows)
        return Drive(
            currents=currents,
            s11=returned[f, self.serving],
            returned=returned * ~foreign,
            load_loss=watts.sum(axis=1, where=~foreign),
            coupling_loss=watts.sum(axis=1, where=foreign),
            network_loss=network_loss,
            leakage=watts[:, :inputs].max(axis=1),
            active_impedance=active,
        )
