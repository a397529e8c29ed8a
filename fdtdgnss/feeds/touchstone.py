"""Reading a Touchstone file as a block, and checking that it suits a model."""

import io
from pathlib import Path

from fdtdgnss.conventions import MHZ
from fdtdgnss.feeds.block import Block
from fdtdgnss.formats.text import read_text

MAX_FILE_BYTES = 20_000_000


def read_block(path: Path) -> Block:
    from skrf.io.touchstone import Touchstone

    stream = io.StringIO(read_text(path, MAX_FILE_BYTES))
    stream.name = path.name
    file = Touchstone(stream)
    return Block.of(path.name, file.f / MHZ, file.s)
