"""A Touchstone file as a block: referred to one impedance, over rising frequencies."""

from pathlib import Path

import numpy as np

from fdtdgnss.circuits.block import BLOCK_OHM, MOST_PORTS, Block
from fdtdgnss.errors import InputError
from fdtdgnss.files import cells
from fdtdgnss.files.text import inner_suffix, read_text

MAX_FILE_BYTES = 10_000_000

_ABSURD = 1e6  # of S; single precision holds anything less


def read_block(path: Path) -> Block:
    text = read_text(path, MAX_FILE_BYTES)
    try:
        return Block.of(path.name, *_scattering(text, inner_suffix(path)))
    except InputError as error:
        raise InputError(f"Cannot use {path} in the network: {error}") from None


def _scattering(text: str, suffix: str) -> tuple[np.ndarray, np.ndarray]:
    """Rising frequencies in MHz, and S at `BLOCK_OHM`."""
    from skrf.network import renormalize_s  # these are slow to load, and few models have a block

    from fdtdgnss.measured.tables import MHZ_PER_UNIT
    from fdtdgnss.measured.touchstone import read_touchstone

    if not (file := read_touchstone(cells.without_cut_number(cells.plain(text))[0], suffix)):
        raise InputError('it is not Touchstone, which has a line such as "# MHz S RI R 50".')
    f_mhz, s, ohm = file.frequency * MHZ_PER_UNIT[file.unit], file.s, file.reference_ohm
    if not 2 <= s.shape[1] <= MOST_PORTS:
        raise InputError(f"a block has 2 to {MOST_PORTS} ports, and it has {s.shape[1]}.")
    if not (np.isfinite(f_mhz).all() and (np.abs(s) < _ABSURD).all()):
        raise InputError("some of its numbers are out of all range. Export it again.")
    if not (ohm.real > 0).all():
        raise InputError("a port's reference impedance is not positive. Export it at 50 Ω.")
    if (ohm != BLOCK_OHM).any():
        # Only a field solver's own port impedances are complex, and its waves are travelling ones.
        s = renormalize_s(s, ohm, BLOCK_OHM, s_def_old="traveling")

    rising, first, own = np.unique(f_mhz, return_index=True, return_inverse=True)
    if len(rising) < 2:
        raise InputError("it needs two or more frequencies, to cover the band.")
    if not np.allclose(s, s[first][own], atol=0.02):
        raise InputError("it has different data at one frequency. Save each sweep by itself.")
    return rising, s[first]
