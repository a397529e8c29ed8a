"""Power dividers as scattering matrices of the input, the outputs and the isolation resistors.

A resistor is a matched port, so the wave into it is known apart from what the lines dissipate.
Nothing comes back from one: its column is never used.
"""

import numpy as np

from fdtdgnss.circuits.elements import attach, joined, line, reordered, shunt, stub
from fdtdgnss.circuits.parts import Input

_RESISTOR_ABSORBS = 0.5  # of the power of a wave, at least; less is taken for the lines' loss


def divider_matrix(one: Input, f_mhz: np.ndarray, ohm: float) -> np.ndarray:
    if one.divider == "direct":
        return np.broadcast_to([[0j, 1], [1, 0]], (len(f_mhz), 2, 2))
    if one.divider in ("ideal", "isolated", "parallel"):
        s = _parallel(one.weights) if one.divider == "parallel" else _flat(one)
        return np.broadcast_to(s, (len(f_mhz), *s.shape))
    if one.file:
        return _from_file(one.file.at(f_mhz, ohm), [port - 1 for port in one.file_ports])

    stretch = f_mhz / one.frequency
    if one.divider == "wilkinson":
        s, line_ohm = _wilkinson(np.abs(one.weights), np.pi / 2 * stretch, ohm), ohm
    else:
        s, line_ohm = _tee(one, np.pi / 2 * stretch, ohm), one.line_ohm
    for n, phase in enumerate(one.phases, 1):
        delay = np.radians(max(one.phases) - phase) * stretch
        s = attach(s, n, line(delay, line_ohm, ohm, one.loss_db))
    return s


def _flat(one: Input) -> np.ndarray:
    """Matched and isolated, with the same phases at every frequency.

    A real divider delays a wave again on its way back. Ideal phasing undoes the delay instead, so
    that its input shows the arms' active reflection.
    """
    out = one.weights
    back = out.conj() if one.divider == "ideal" else out
    n, through = len(out), 10 ** (-one.loss_db / 20)
    s = np.zeros((1 + 2 * n, 1 + 2 * n), complex)
    s[1 : 1 + n, 0], s[0, 1 : 1 + n] = out, back
    s[1 + n :, 1 : 1 + n] = np.eye(n) - np.outer(back.conj(), back)
    return through * s


def _parallel(weights: np.ndarray) -> np.ndarray:
    """Every arm gets the same voltage, in its phase. Equal arms show the impedance of one."""
    waves = np.append(1, weights)
    return np.outer(waves, waves.conj()) - np.eye(len(waves))


def _tee(one: Input, quarter_wave: np.ndarray, ohm: float) -> np.ndarray:
    n = 1 + len(one.ports)
    junction = np.broadcast_to(2 / n - np.eye(n, dtype=complex), (len(quarter_wave), n, n))
    return attach(junction, 0, line(quarter_wave, one.transformer_ohm, ohm))


def _wilkinson(amplitudes: np.ndarray, quarter_wave: np.ndarray, ohm: float) -> np.ndarray:
    """Two ways, by the even and the odd wave at the outputs; four as a tree of three such."""
    halves = np.split(amplitudes, 2)
    first, second = np.linalg.norm(halves, axis=1) / np.linalg.norm(amplitudes)
    line_ohm = np.sqrt(2) * ohm
    modal = np.zeros((len(quarter_wave), 4, 4), complex)  # input, even, odd, resistor
    modal[:, :2, :2] = line(quarter_wave, line_ohm, (2 * ohm, ohm))
    modal[:, 2:, 2:] = shunt(stub(quarter_wave, line_ohm, shorted=True), ohm)
    to_outputs = np.eye(4)
    to_outputs[1:3, 1:3] = [[first, second], [second, -first]]
    s = to_outputs @ modal @ to_outputs
    if len(amplitudes) == 2:
        return s
    for half in halves:  # each takes the first output that is left, and adds its ports at the end
        s = joined(s, 1, _wilkinson(half, quarter_wave, ohm))
    return reordered(s, [0, 2, 3, 5, 6, 1, 4, 7])


def _from_file(s: np.ndarray, used: list[int]) -> np.ndarray:
    """The file's other ports end in loads.

    A file does not show the resistors inside the divider. They are found as the combinations of
    waves that it mostly absorbs: eigenvectors of 1 − SᴴS, at most one fewer than the outputs.
    """
    count, n = s.shape[1], len(used)
    s = reordered(s, used + [port for port in range(count) if port not in used])[:, :, :n]
    absorbed, waves = np.linalg.eigh(np.eye(n) - s.conj().mT @ s)
    is_resistor = (absorbed > _RESISTOR_ABSORBS) & (np.arange(n) >= 2)
    hidden = waves * np.sqrt(np.where(is_resistor, absorbed, 0))[:, None] @ waves.conj().mT
    return np.pad(np.concatenate([s, hidden], axis=1), [(0, 0), (0, 0), (0, count)])
