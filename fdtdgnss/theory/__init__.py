"""Closed forms for patches, helices and platforms: starting values and independent checks.

All are estimates, but for the exact series in `cylinder`.
Plain functions in the units of `fdtdgnss.conventions`; docs/theory.md gives their ranges.
"""
