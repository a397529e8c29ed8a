"""How a batch of built antennas scatters round the simulation: frequency and Q of each.

Usage: python production_spread.py RESULT.h5 SWEEP...
"""

import sys

import numpy as np

import fdtdgnss

if len(sys.argv) < 3:
    sys.exit(__doc__)
result = fdtdgnss.load_result(sys.argv[1])

shifts = []
print(f"{'file':24} {'shift (MHz)':>12} {'Q0':>8}")
for file in sys.argv[2:]:
    sweep = fdtdgnss.compare(result, file).summary()["sweeps"][0]
    if sweep["shift_mhz"] is None:
        print(f"{sweep['file']:24} no resonance")
        continue
    q0 = sweep["dips"][0]["q0"]
    shifts.append(sweep["shift_mhz"])
    print(f"{sweep['file']:24} {shifts[-1]:+12.2f} {q0['measured'] if q0 else np.nan:8.1f}")

# The mean is the model's to mend, with `compare --fit`. The scatter is the production's.
if len(shifts) > 1:
    print(f"mean {np.mean(shifts):+.2f} MHz, standard deviation {np.std(shifts, ddof=1):.2f} MHz")
