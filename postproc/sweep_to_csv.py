"""Every curve against frequency, with its uncertainty, as a table for a spreadsheet.

Usage: python sweep_to_csv.py RESULT.h5 > sweep.csv
"""

import sys

import numpy as np

import fdtdgnss

if len(sys.argv) != 2:
    sys.exit(__doc__)
result = fdtdgnss.load_result(sys.argv[1])

columns = {"f_mhz": result.frequency_mhz}
for name, curve in result.curves().items():
    columns[name] = curve
    if name in result.errors:
        columns[f"{name}_err"] = result.errors[name]

table = np.column_stack(list(columns.values()))
np.savetxt(sys.stdout, table, fmt="%.9g", delimiter=",", header=",".join(columns), comments="")
