"""From the entries of an impedance matrix to the impedance at each port.

Z11 is what port 1 shows with the others open. S11 is measured with the others in their reference
impedance, which is another thing as soon as the ports are coupled.
"""

from dataclasses import replace
from itertools import product

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.headings import Role, is_reflection
from fdtdgnss.measured.sweeps.reflection import USUAL_OHM, impedance_of
from fdtdgnss.measured.sweeps.trace import Trace


def terminated(traces: list[Trace], ohm: float | None) -> list[Trace]:
    """Those of no matrix are unchanged, and a mutual impedance is no trace by itself."""
    entries = [one for one in traces if one.in_z_matrix]
    own = [one for one in entries if is_reflection(str(one.parameter))]
    kept = [one for one in traces if one in own or one not in entries]
    if not kept:
        raise InputError("it holds only mutual impedances, which give no S11. Export Z11 too.")
    ports = sorted({port for one in entries for port in str(one.parameter)[1:]})
    if len(ports) < 2:
        return traces
    z = _matrix(entries, ports)
    if z is None:
        note = (
            "The file holds no whole impedance matrix, so this is the reflection with the other "
            "ports open. It differs from S11 if they are coupled."
        )
        return [replace(one, notes=[*one.notes, note]) if one in own else one for one in kept]
    stated = entries[0].reference_ohm
    load = np.broadcast_to(ohm or (USUAL_OHM if stated is None else stated), len(z))
    usable = np.isfinite(z).all(axis=(1, 2)) & np.isfinite(load)
    # A source behind port n sees its own load and the input impedance in series.
    admittance = np.full_like(z, np.nan)
    admittance[usable] = np.linalg.pinv(z[usable] + load[usable, None, None] * np.eye(len(ports)))
    note = "The file holds an impedance matrix. The other ports end in the reference impedance."

    def seen(trace: Trace) -> Trace:
        n = ports.index(str(trace.parameter)[1])
        with np.errstate(all="ignore"):
            inward = 1 / admittance[:, n, n] - load
        columns = {Role.R: inward.real, Role.X: inward.imag}
        return replace(trace, columns=columns, notes=[*trace.notes, note])

    return [seen(one) if one in own else one for one in kept]


def _matrix(entries: list[Trace], ports: list[str]) -> np.ndarray | None:
    """As [frequency, port, port], if each entry or its reciprocal is there once."""
    given = {one.parameter: impedance_of(one) for one in entries}
    f = entries[0].frequency
    if len(given) < len(entries) or not all(
        np.array_equal(one.frequency, f, equal_nan=True) for one in entries
    ):
        return None
    z = np.empty((len(f), len(ports), len(ports)), complex)
    for (m, to), (n, source) in product(enumerate(ports), repeat=2):
        entry = given.get(f"S{to}{source}", given.get(f"S{source}{to}"))
        if entry is None:
            return None
        z[:, m, n] = entry
    return z
