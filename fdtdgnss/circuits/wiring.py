"""Joining dividers, chains and loads into one circuit."""

from collections.abc import Sequence

import numpy as np

from fdtdgnss.circuits.circuit import Circuit
from fdtdgnss.circuits.dividers import divider_matrix
from fdtdgnss.circuits.elements import attach, element_matrix, termination
from fdtdgnss.circuits.parts import Input, Load


def input_matrix(one: Input, f_mhz: np.ndarray, ohm: float) -> np.ndarray:
    """The scattering matrix of the connector, the antenna's ports and the isolation resistors."""
    s = divider_matrix(one, f_mhz, ohm)
    for element in reversed(one.chain):
        s = attach(s, 0, element_matrix(element, f_mhz, one.frequency, ohm)[:, ::-1, ::-1])
    for element in one.arms:
        two_port = element_matrix(element, f_mhz, one.frequency, ohm)
        for port in element.ports or one.ports:
            s = attach(s, 1 + one.ports.index(port), two_port)
    return s


def wire(
    inputs: Sequence[Input],
    loads: Sequence[Load],
    serving: np.ndarray,
    f_mhz: np.ndarray,
    ohm: float,
    ports: int,
) -> Circuit:
    # The columns are the antenna's ports, then the inputs. The rows go on with the resistors.
    sources = ports + len(inputs)
    feeding = np.full(ports, -1)
    pieces = []
    for n, one in enumerate(inputs):
        fed = np.array(one.ports) - 1
        feeding[fed] = n
        pieces.append((np.array([ports + n, *fed]), input_matrix(one, f_mhz, ohm)))
    given = {port - 1: load for load in loads for port in load.ports}
    for port in np.flatnonzero(feeding < 0).tolist():
        load = given.get(port, Load((port + 1,), ohm))
        pieces.append((np.array([port]), termination(load, f_mhz, ohm)))

    resistors = sum(matrix.shape[1] - len(ends) for ends, matrix in pieces)
    s, row = np.zeros((len(f_mhz), sources + resistors, sources), complex), sources
    owners = list(range(len(inputs)))
    for n, (ends, matrix) in enumerate(pieces):
        own = row + np.arange(matrix.shape[1] - len(ends))
        s[:, np.concatenate([ends, own])[:, None], ends] = matrix[:, :, : len(ends)]
        row += len(own)
        owners += [n if n < len(inputs) else -1] * len(own)
    return Circuit(
        ohm,
        serving,
        feeding,
        np.array(owners),
        forward=s[:, :ports, ports:],
        reflection=s[:, :ports, :ports],
        direct=s[:, ports:, ports:],
        backward=s[:, ports:, :ports],
    )
