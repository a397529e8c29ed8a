"""The table that `export` writes, whose other columns are no further measurements."""

from dataclasses import replace

import numpy as np

from fdtdgnss.measured.sweeps.tables import Table
from fdtdgnss.measured.sweeps.trace import Hints

_S11 = ["f_mhz", "s11_re", "s11_im"]
_SAME_OHMS = 1e-3


def as_exported(table: Table, hints: Hints) -> Table:
    """With its reference impedance, and S11 alone unless the user chooses. Others are unchanged."""
    columns = dict(zip(map(str.lower, table.headings), table.columns, strict=True))
    if list(columns)[: len(_S11)] != _S11 or not (ohms := _reference_ohm(columns)):
        return table
    kept = slice(len(_S11) if hints.trace is None and not hints.roles else None)
    rows = len(table.columns[0])
    return replace(
        table,
        headings=[*table.headings[kept], "reference impedance"],
        columns=[*table.columns[kept], np.full(rows, ohms)],
        units=[*table.units[kept], [""] * rows],
    )


def _reference_ohm(columns: dict[str, np.ndarray]) -> float | None:
    """Z·(1 − S11)/(1 + S11), if that is one resistance: the columns then are one reflection."""
    if not {"resistance_ohm", "reactance_ohm"} <= columns.keys():
        return None
    with np.errstate(all="ignore"):
        s11 = columns["s11_re"] + 1j * columns["s11_im"]
        each = (columns["resistance_ohm"] + 1j * columns["reactance_ohm"]) * (1 - s11) / (1 + s11)
    each = each[np.isfinite(each)]
    if not len(each):
        return None
    ohms = float(f"{np.median(each.real):.6g}")
    return ohms if np.median(np.abs(each - ohms)) < _SAME_OHMS * ohms else None
