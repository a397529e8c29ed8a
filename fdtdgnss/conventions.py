"""Units, signs and constants.

Lengths are in mm, frequencies in MHz, impedances in Ω, capacitances in pF, inductances in nH and
angles in degrees. Phasors are peak values with the time factor exp(+jωt). θ is measured from +z
and φ from +x towards +y. The polarisation sense is the IEEE's: a right-hand wave turns clockwise
for an observer who looks along its way, so towards +z it has Ey = −j·Ex.

A far field is r·exp(+jkr)·E in volts, with its phase referred to the origin.
"""

import math

LIGHT_SPEED = 299_792_458.0  # m/s
MU0 = 4e-7 * math.pi  # H/m
EPS0 = 1 / (MU0 * LIGHT_SPEED**2)  # F/m
ETA0 = MU0 * LIGHT_SPEED  # Ω

MM = 1e-3
MHZ = 1e6

DB_LIMIT = 100.0  # reported decibels stay within ± this


def wavelength_mm(f_mhz: float) -> float:
    """The wavelength in free space."""
    return LIGHT_SPEED / (f_mhz * MHZ) / MM
