"""Closed forms for patches and helices: starting values and independent checks, all estimates.

Plain functions in the units of `fdtdgnss.conventions`; docs/theory.md gives their ranges.
"""
