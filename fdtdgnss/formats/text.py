"""Decoding users' text files, whichever editor or system saved them."""

import codecs
import re
from pathlib import Path

from fdtdgnss.errors import InputError

UNREADABLE = "\N{REPLACEMENT CHARACTER}"

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")
_DOS_END_OF_FILE = "\x1a"


def read_text(path: Path, max_bytes: int) -> str:
    """The text of a file, with line feeds as line ends and no byte-order mark.

    A file does not say which legacy code page it is in, so bytes that are not Unicode become
    `UNREADABLE` instead of a guess. In a comment that does no harm.
    """
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file.")
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if len(data) > max_bytes:
        raise InputError(
            f"{path} is larger than {max_bytes // 1000} kB, the limit for this kind of file. "
            "Is it the file you meant?"
        )
    text = data.decode(_encoding(data), errors="replace")
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    if _CONTROL_CHARACTER.search(text):
        raise InputError(f"{path} is a binary file, and plain text is needed here.")
    return re.sub(r"\r+\n|\r", "\n", text)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" not in data:
        return "utf-8"
    # Without a mark, the zero bytes of the ASCII characters show the width and the byte order.
    zeros = [data[start::4].count(0) for start in range(4)]
    characters = len(data) / 4
    if zeros[3] == characters and zeros[2] > characters / 2:
        return "utf-32-le"
    if zeros[0] == characters and zeros[1] > characters / 2:
        return "utf-32-be"
    if sum(zeros) < len(data) / 20:
        return "utf-8"
    return "utf-16-le" if zeros[1] + zeros[3] > zeros[0] + zeros[2] else "utf-16-be"
