"""An antenna as a filter, beside the same patch without its resonator."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fdtdgnss.analysis.ladder import Ladder
from fdtdgnss.antennas.filters import AntennaFilter
from fdtdgnss.engines.choice import obeys_engine
from fdtdgnss.errors import InputError
from fdtdgnss.files.ownership import guarded
from fdtdgnss.result import Result
from fdtdgnss.simulation.runs import Progress
from fdtdgnss.studies.tuning.plain_patch import plain_model
from fdtdgnss.studies.tuning.tuner import tune

# The nearest edges of the uplinks beside L1: LTE band 21, satellite telephones, and LTE band 3.
MOBILE_MHZ = (1462.9, 1626.5, 1710.0)


@dataclass(frozen=True, eq=False)
class FilterStudy:
    result: Result
    reject_mhz: tuple[float, ...]
    ladder: Ladder | None  # None for an antenna that is no antenna-filter
    plain: Result | None

    def summary(self) -> dict[str, Any]:
        """Ready for JSON."""
        result, warnings = self.result, list(self.result.warnings)
        figures, plain = result.filter_figures(reject=self.reject_mhz), None
        if self.plain:
            plain = {
                "accuracy": self.plain.accuracy,
                "engine": self.plain.engine,
                "values": self.plain.model.values(),
                "filter": self.plain.filter_figures(reject=self.reject_mhz),
            }
            if not self.plain.summary()["goal_met"]:
                warnings.append("The plain patch misses its goal, so it is no fair yardstick.")
        if figures["width_20db_mhz"] is None:
            warnings.append("The curve does not fall by 20 dB on both sides within `band`.")
        return {
            "model": result.name,
            "accuracy": result.accuracy,
            "engine": result.engine,
            "band_mhz": list(result.band),
            "filter": figures,
            "ladder": self.ladder and self.ladder.summary(),
            "plain": plain,
            "warnings": warnings + (self.ladder.warnings() if self.ladder else []),
        }

    def save_figure(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        from fdtdgnss.plots.filters import save_filter

        with guarded(force=force):
            save_filter(self.result, self.plain, self.reject_mhz, path)


@obeys_engine
def filter_study(
    result: Result,
    *,
    reject: Sequence[float] | None = None,
    plain: bool = True,
    engine: str | None = None,
    progress: Progress | None = None,
) -> FilterStudy:
    """`reject` is in MHz; by default the mobile bands beside L1, where the band holds them.

    With `plain`, an antenna-filter's patch is also tuned without its resonator, in a few drafts.
    """
    low, high = result.band
    named = [f for f in MOBILE_MHZ if low <= f <= high] if reject is None else reject
    result.filter_figures(reject=named)  # refuses what it must before anything is solved
    try:
        is_filter = isinstance(result.model.structure, AntennaFilter)
    except InputError:  # a structure that this installation lacks
        is_filter = False
    yardstick = None
    if is_filter and plain:
        # Its curves follow from its Q, which a draft gives to a few per cent.
        yardstick = tune(plain_model(result.model), accuracy="draft", progress=progress).result
    return FilterStudy(result, tuple(named), result.ladder() if is_filter else None, yardstick)
