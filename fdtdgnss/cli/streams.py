"""Standard output for the answer and standard error for the rest, in whatever state they are."""

import codecs
import contextlib
import io
import json
import math
import os
import re
import sys
from typing import Any, TextIO

from fdtdgnss.errors import FdtdgnssError

_SPELL_OUT = "fdtdgnss.spell-out"
_IN_ASCII = {
    "±": "+/-",
    "×": "x",
    "−": "-",
    "–": "-",
    "→": "->",
    "≤": "<=",
    "≥": ">=",
    "°": " deg",
    "§": "section ",
    "Ω": "ohm",
    "θ": "theta",
    "φ": "phi",
    "λ": "lambda",
}
# All but the line feed, and with those that reorder a line.
_CONTROL_CHARACTER = re.compile(
    r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)


def prepare() -> None:
    """After this both streams exist, and take any character."""
    codecs.register_error(_SPELL_OUT, _spell_out)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115, PTH123 (it stays open)
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)


def printable(text: str) -> str:
    """The text as it will appear, with nothing in it that a terminal would obey."""
    text = _CONTROL_CHARACTER.sub(lambda found: _escaped(found[0]), text.replace("\t", " "))
    return text.encode(sys.stdout.encoding, _SPELL_OUT).decode(sys.stdout.encoding)


def write(text: str) -> None:
    """A reader that has gone, as `head` does, does not stop the command."""
    try:
        _send(printable(text), sys.stdout)
    except BrokenPipeError:
        pass
    except OSError as error:
        raise FdtdgnssError(f"Cannot write to standard output: {error.strerror}.") from None


def write_json(document: Any) -> None:
    write(json.dumps(_strict(document), indent=2, allow_nan=False))


def tell(message: str) -> None:
    with contextlib.suppress(OSError):
        _send(printable(message), sys.stderr)


def _send(line: str, stream: TextIO) -> None:
    try:
        print(line, file=stream, flush=True)
    except OSError:
        # Otherwise Python tries the buffered text again as it exits, and complains.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise


def _strict(value: Any) -> Any:
    """In built-in types, with null for the numbers that JSON does not have."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    characters = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(one) or _escaped(one) for one in characters), error.end


def _escaped(character: str) -> str:
    return character.encode("unicode_escape").decode("ascii")
