"""The survey of compact patches (Bankov 2014, Table 2.4.1), which gives each one's area.

Two of them are nearly plain patches, so that area alone must set their frequency.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fdtdgnss.model import load_model
from fdtdgnss.studies.validation.case import Bench, Case, Comparison
from fdtdgnss.studies.validation.rows import Check


def _with_outline(name: str, key: str, size: float, bench: Bench) -> Iterator[Comparison]:
    """The cut or the stub is the tuned model's. Circular polarisation lies between the modes."""
    model = load_model(name, **{f"dimensions.{key}": size})
    (book_mhz,), modes = model.frequencies, bench.run(model).modes
    check = Check(f"mean of the modes, {key} {size:g} mm", "MHz", book_mhz, 0.03 * book_mhz)
    if len(modes) != 2:
        yield check, None, None
        return
    errors = [mode.errors.get("f0_mhz", np.nan) for mode in modes]
    yield check, float(np.mean([mode.f0_mhz for mode in modes])), float(np.mean(errors))


CASES = tuple(
    Case(
        f"book-{name}", f"Bankov 2014, Table 2.4.1, row {row}", partial(_with_outline, name, *size)
    )
    for row, name, size in [
        (9, "tri-truncated-tip", ("side", 48)),
        (14, "disc-stub", ("diameter", 32)),
    ]
)
