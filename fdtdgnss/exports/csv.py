"""The sweep as a table. It holds no text of the user's, so nothing can become a formula."""

import io
import re

import numpy as np

from fdtdgnss.result import Result

# The file's columns keep their places. A metric that is not named here follows them.
_ORDER = (
    "s11_db", "mismatch_db", "vswr", "resistance_ohm", "reactance_ohm", "efficiency", "load_loss",
    "network_loss", "coupling_loss", "isolation_db", "port", "amplitude_balance_db",
    "phase_balance_deg", "directivity_dbi", "gain_dbi", "rhcp_gain_dbic", "lhcp_gain_dbic",
    "axial_ratio_db", "realised_rhcp_gain_dbic", "kp_db", "kpe_rhcp_db", "kpe_lhcp_db",
    "front_to_back_db",
)  # fmt: skip


def text(result: Result) -> str:
    columns = {"f_mhz": result.frequency_mhz}
    if not result.impressed:
        columns |= {"s11_re": result.s11().real, "s11_im": result.s11().imag}
    curves = result.curves()
    for name in sorted(curves, key=_place):
        columns[name] = curves[name]
        if name in result.errors:
            columns[f"{name}_err"] = result.errors[name]
    table = io.StringIO()
    rows = np.column_stack(list(columns.values()))
    np.savetxt(table, rows, fmt="%.10g", delimiter=",", header=",".join(columns), comments="")
    return table.getvalue()


def _place(name: str) -> int:
    column = re.sub(r"^port\d+_.*", "port", name)
    return _ORDER.index(column) if column in _ORDER else len(_ORDER)
