"""The resonances of measured sweeps, as a table for a spreadsheet. It needs no simulation.

Usage: python measured_q.py SWEEP... > resonances.csv
"""

import csv
import sys

import fdtdgnss

if len(sys.argv) < 2:
    sys.exit(__doc__)
figures = ("f_mhz", "s11_db", "q_loaded", "q0", "q0_err", "coupling", "delay_ns")

table = csv.writer(sys.stdout, lineterminator="\n")
table.writerow(["sweep", *figures])
for number, file in enumerate(sys.argv[1:], 1):
    for resonance in fdtdgnss.load_measurement(file).resonances:
        table.writerow([number, *(getattr(resonance, name) for name in figures)])
