"""Closed forms for patch antennas: starting values and independent checks, all of them estimates.

Plain functions in the units of `fdtdgnss.conventions`; docs/theory.md gives their ranges.
"""
