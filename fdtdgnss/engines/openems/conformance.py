"""The check that a solve begins with."""

from fdtdgnss.engines.openems.engine import OpenEms


def conforming_runtime() -> None:
    OpenEms.found().check()
