"""Checking a network's blocks against the band, and fitting them into a model file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fdtdgnss.circuits.block import Block
from fdtdgnss.circuits.parts import Input
from fdtdgnss.errors import InputError

# For all blocks together. As text they take a third more, of the 100 kB that a model file may have.
_MOST_BYTES = 60_000

_MOST_GAIN_DB = 0.3  # an ordinary calibration leaves less than this
_COARSE_STEP = 0.5  # of S from one point to the next: 30° of a full wave
_NOTED_ERROR, _MOST_ERROR = 0.001, 0.02  # of S, from leaving points out


def with_blocks_fitted(
    inputs: Sequence[Input], band: tuple[float, float]
) -> tuple[tuple[Input, ...], list[str]]:
    """The inputs as a model keeps them, and what a user should know of their blocks."""
    blocks = sum(bool(one.file) for one in inputs)
    blocks += sum(part.kind == "file" for one in inputs for part in one.chain + one.arms)
    notes: list[str] = []

    def fit(value: Any, one: Input) -> Any:
        if not isinstance(value, Block):
            return value
        needed = (*band, one.frequency or band[0])
        block, more = _fitted(value, min(needed), max(needed), _MOST_BYTES // blocks)
        notes.extend(note for note in more if note not in notes)
        return block

    fitted = tuple(
        replace(
            one,
            file=fit(one.file, one),
            chain=tuple(replace(part, value=fit(part.value, one)) for part in one.chain),
            arms=tuple(replace(part, value=fit(part.value, one)) for part in one.arms),
        )
        for one in inputs
    )
    return fitted, notes


def _fitted(block: Block, low: float, high: float, most_bytes: int) -> tuple[Block, list[str]]:
    block.check_covers(low, high)
    needed = block.cropped(low, high)
    f_mhz = needed.points["f_mhz"].clip(low, high)
    s = block.at(f_mhz)
    between = np.union1d(f_mhz, (f_mhz[1:] + f_mhz[:-1]) / 2)
    _check_passive(block.name, between, block.at(between))
    notes = []
    if np.abs(np.diff(s, axis=0)).max() > _COARSE_STEP:
        notes.append(
            f"{block.name} has too few points to show how it changes within the band, so the "
            "figures between them are a guess. Save it with finer steps."
        )
    if len(block.data) <= most_bytes:
        return block, notes

    kept = needed.thinned(most_bytes)
    error = np.abs(kept.at(f_mhz) - s).max()
    loss = (
        f"A model has room for {len(kept.points)} of the {len(f_mhz)} points that {block.name} "
        f"has in the band, which changes its S-parameters by up to {error:.2g}."
    )
    if error > _MOST_ERROR:
        raise InputError(f"{loss} Narrow band, or smooth the file's data.")
    return kept, notes + [loss] * bool(error > _NOTED_ERROR)


def _check_passive(name: str, f_mhz: np.ndarray, s: np.ndarray) -> None:
    gain = np.linalg.norm(s, 2, axis=(1, 2))
    if gain.max() > 10 ** (_MOST_GAIN_DB / 20):
        raise InputError(
            f"{name} has a gain of {20 * np.log10(gain.max()):.1f} dB at "
            f"{f_mhz[gain.argmax()]:g} MHz, and a feed network must be passive. Leave amplifiers "
            "out; otherwise check the calibration, and that the steps are fine enough."
        )
