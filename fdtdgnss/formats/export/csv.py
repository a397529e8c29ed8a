"""The sweep as a table. It holds no text of the user's, so nothing can become a formula."""

import io

import numpy as np

from fdtdgnss.result import Result


def text(result: Result) -> str:
    s11 = result.s11()
    columns = {"f_mhz": result.frequency_mhz, "s11_re": s11.real, "s11_im": s11.imag}
    for name, curve in result.curves().items():
        columns[name] = curve
        if name in result.errors:
            columns[f"{name}_err"] = result.errors[name]
    table = io.StringIO()
    rows = np.column_stack(list(columns.values()))
    np.savetxt(table, rows, fmt="%.10g", delimiter=",", header=",".join(columns), comments="")
    return table.getvalue()
