"""The AcubeSAT team's S-band patch, measured at the Aristotle University of Thessaloniki.

The dimensions and the figures are from github.com/AcubeSAT/satellite-s-band-antenna, at bf0b9f3. It
holds a CST model and Gerber files that differ a little, and does not say which was measured.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fdtdgnss.model import Model, model_from_values
from fdtdgnss.result import Result
from fdtdgnss.studies.validation.case import Case, Comparison, of_curve, of_one
from fdtdgnss.studies.validation.rows import Check, Evidence

_CUT, _SLOT = 5.7, 1.5
# By MHz: both polarisations together, worked out from the team's raw S21.
_GAIN_DBI = {
    2200: 2.4, 2300: 3.9, 2350: 4.1, 2400: 4.3, 2425: 4.2, 2450: 4.1, 2475: 3.9, 2500: 3.7,
    2600: 2.6,
}  # fmt: skip


def acubesat_model(side: float, probe: float, slot_base: float) -> Model:
    """The laminate and the pin are the CST model's: the Gerber files give neither."""
    corner, middle = side / 2, slot_base + 3
    return model_from_values(
        "acubesat",
        structure="shaped-patch",
        frequencies=[2450],
        band=[2200, 2700],
        shape={"rectangle": side},
        cuts=[
            {
                "polygon": [[-corner, corner - _CUT], [_CUT - corner, corner], [-corner, corner]],
                "copies": 2,
            },
            {"rectangle": [13, _SLOT], "at": [0, slot_base + _SLOT / 2]},
            *({"rectangle": [_SLOT, 6], "at": [x, middle]} for x in (-5.75, 5.75)),
        ],
        height=4.5,
        eps_r=4.5,
        tan_delta=0.025,
        metal="copper",
        substrate=[47, 47],
        ground=[47, 47],
        feed_offset=[0, probe],
        probe_radius=0.76,
    )


def _chamber(result: Result) -> Iterator[Comparison]:
    """The gains were found by substitution, so they count the mismatch."""
    f, summary = result.frequency_mhz, result.summary()
    best = float(f[result.axial_ratio().argmin()])
    f0_error = max((mode.errors.get("f0_mhz", 0.0) for mode in result.modes), default=0.0)
    yield Check("best axial ratio", "MHz", 2455, 0.03 * 2455), best, f0_error or None

    name = "axial_ratio_3db_mhz"
    ranges = zip(summary["bandwidths"][name], summary["bandwidths_err"][name], strict=True)
    found = [(high - low, sum(errors)) for (low, high), errors in ranges if low <= best <= high]
    yield Check("its band under 3 dB", "MHz", 80, 0.25 * 80), *(found or [(None, None)])[0]

    check = Check("realised LHCP gain at 2450 MHz", "dBic", 4.05, 1)
    _, _, gain_error = of_curve(result, check, "kpe_lhcp_db", 2450)
    yield check, float(result.gain(2450, polarisation="lhcp", realised=True)), gain_error

    apart = result.gain(list(_GAIN_DBI), realised=True) - list(_GAIN_DBI.values())
    check = Check("realised gain, worst difference from 2200 to 2600 MHz", "dB", 0, 1)
    yield check, float(apart[np.abs(apart).argmax()]), None


# The CST model has its probe at 7.3 mm, but the results that come with it are for 7.66.
VERSIONS = {"gerber": (26.25, 7.62, -8.70), "cst": (26.5, 7.66, -8.57)}

CASES = tuple(
    Case(
        f"acubesat-{name}",
        "measured: AcubeSAT 2020",
        of_one(partial(acubesat_model, *sizes), _chamber),
        evidence=Evidence.MEASURED,
    )
    for name, sizes in VERSIONS.items()
)
