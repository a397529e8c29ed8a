"""From a measured sweep to two model files: the antenna as built, and as it is to be trimmed.

Usage: python calibrate_and_trim.py RESULT.h5 SWEEP
It writes calibrated.toml and trimmed.toml in the current folder, unless they are there already.
"""

import sys
from pathlib import Path

import fdtdgnss

if len(sys.argv) != 3:
    sys.exit(__doc__)
calibrated, trimmed = Path("calibrated.toml"), Path("trimmed.toml")
if calibrated.exists() or trimmed.exists():
    sys.exit(f"Move {calibrated} and {trimmed} out of the way first.")

comparison = fdtdgnss.compare(sys.argv[1], sys.argv[2], fit=True)
fit, trim = comparison.fit, comparison.trim
if not fit.explained:
    sys.exit("\n".join(fit.objections))

fit.save(calibrated)
print(f"eps_r = {fit.values['eps_r']:.4f}, tan_delta = {fit.values['tan_delta']:.5f}")
print(trim.advice)
if trim.action == "cut":
    trimmed.write_text(trim.model.to_toml(), encoding="utf-8")
    print(f"S11 at {trim.design_mhz:g} MHz will be {trim.s11_db:.1f} dB.")
