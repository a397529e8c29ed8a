"""The sweep as a table. It holds no text of the user's, so nothing can become a formula."""

import io

import numpy as np

from fdtdgnss.result import Result


def text(result: Result) -> str:
    columns = {"f_mhz": result.frequency_mhz}
    if not result.impressed:
        columns |= {"s11_re": result.s11().real, "s11_im": result.s11().imag}
    for name, curve in result.curves().items():
        columns[name] = curve
        if name in result.errors:
            columns[f"{name}_err"] = result.errors[name]
    table = io.StringIO()
    rows = np.column_stack(list(columns.values()))
    np.savetxt(table, rows, fmt="%.10g", delimiter=",", header=",".join(columns), comments="")
    return table.getvalue()
