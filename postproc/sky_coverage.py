"""What a satellite sees at each elevation: the RHCP gain and the worst axial ratio over azimuth.

Usage: python sky_coverage.py RESULT.h5
"""

import sys

import numpy as np

import fdtdgnss

if len(sys.argv) != 2:
    sys.exit(__doc__)
result = fdtdgnss.load_result(sys.argv[1])
elevations, azimuths = np.array([90, 75, 60, 45, 30, 15, 5]), np.arange(0, 360, 5)

for f_mhz in result.design_mhz:
    gain = result.gain(f_mhz, 90 - elevations, azimuths, polarisation="rhcp")
    axial_ratio = result.axial_ratio(f_mhz, 90 - elevations, azimuths)
    print(f"{result.name} at {f_mhz:g} MHz")
    print("elevation (°)   least gain (dBic)   most gain (dBic)   worst axial ratio (dB)")
    for elevation, gains, ratios in zip(elevations, gain, axial_ratio, strict=True):
        print(f"{elevation:13d} {gains.min():19.2f} {gains.max():18.2f} {ratios.max():24.2f}")
