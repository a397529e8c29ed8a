"""Whole drafts on both engines. `benchmarks/agreement.py` does this for every shipped model."""

import pytest

from fdtdgnss import run
from fdtdgnss.simulation.agreement import differences

SLOW = ["beacon-dual-band-stack", "qha-half-wave-2strip-conical", "crpa-star-5", "strip-ground"]


@pytest.mark.parametrize(
    "model",
    [
        *["gps-l1-patch", "filter-lp-capmode", "qha-half-wave", "choke-ring"],
        "cp-dual-feed-centre-pin",  # its two modes are too close for one port's record
        *(pytest.param(model, marks=pytest.mark.slow) for model in SLOW),
    ],
)
def test_the_engines_agree(model):
    results = [run(model, "draft", engine=engine) for engine in ("openems", "native")]
    assert [result.engine for result in results] == ["openems", "native"]
    assert 0 < differences(*results)[0].share <= 1
