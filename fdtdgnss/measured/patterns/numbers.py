"""Runs of numbers in a solver's file, whose layout is fixed by counts and not by lines."""

import re

import numpy as np

from fdtdgnss.errors import InputError

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?"
LARGEST = 1e30  # beyond any field, power or frequency, and safe to square

_SEPARATORS = str.maketrans(',;"', "   ")
_COMMA_IN_A_NUMBER = re.compile(r"(?:^|[\s;\"])[-+]?\d+,\d+(?:[eE][-+]?\d+)?(?:[ \t;]+[-+\d]|\")")
_COMMA_IN_THE_LAST = re.compile(r"^[ \t]*\d+[ \t;]+-?\d+,\d+[ \t;]*$", re.MULTILINE)
_SAMPLE = 20_000  # characters


def plain(text: str) -> str:
    """With decimal points, and with spaces between the numbers."""
    if _COMMA_IN_A_NUMBER.search(text[:_SAMPLE]) or _COMMA_IN_THE_LAST.search(text[:_SAMPLE]):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    return text.replace("\N{MINUS SIGN}", "-").translate(_SEPARATORS)


def numbers(text: str, count: int, what: str) -> np.ndarray:
    """Exactly `count` of them, from `plain` text."""
    try:
        values = np.array(text.split(), float)
    except ValueError as error:
        word = str(error).rpartition(": ")[2][:40]
        raise InputError(f"{word} in {what} is not a number.") from None
    if len(values) != count:
        raise InputError(
            f"there should be {count} numbers in {what}, but there are {len(values)}. "
            "Was the file cut short? Export it again."
        )
    if not (sound := np.abs(values) < LARGEST).all():
        raise InputError(f"{values[~sound][0]:g} in {what} cannot be right. Export it again.")
    return values


def complex_field(columns: np.ndarray) -> np.ndarray:
    """From the real and imaginary parts of Eθ, and then of Eφ."""
    return columns[:, 0::2] + 1j * columns[:, 1::2]
