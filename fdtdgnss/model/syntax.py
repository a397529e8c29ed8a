"""From text to keys and values: TOML documents, and `key=value` settings."""

import re
import tomllib
from collections.abc import Iterable
from itertools import chain
from typing import Any

from fdtdgnss.errors import InputError
from fdtdgnss.files.text import UNREADABLE
from fdtdgnss.wording import shorten

MAX_LEVELS = 32

_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\[\s\S]|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]|\\.)*+"?'
    r"|'[^'\n]*+'?"
    r"|#.*"
)
_LONG_KEY = re.compile(rf"(?:\.[^\S\n]*+[\w-]++[^\S\n]*+){{{MAX_LEVELS}}}")
_CAPITALISED_SWITCH = re.compile(r"^([\w \t-]+=[ \t]*)(true|false)\b", re.IGNORECASE | re.MULTILINE)

# What a line that TOML refuses may look like, and the advice for it.
_HINTS = (
    (UNREADABLE, "Save the file as UTF-8."),
    (r"[“”„‘’«»]", 'Use plain quotes: "text".'),
    (r"[−–—]", "Use a plain hyphen as the minus sign."),
    (r"[\u200b\ufeff]", "The line holds an invisible character: type it again."),
    (r"^```", "Remove this line: it is Markdown."),
    (r"\\", "Write paths with forward slashes."),
    (r"^\s*(;|//|%)", "A comment begins with #."),
    (r"^[^=]*$", "A line reads key = value, and a comment begins with #."),
    (r"=\s*$", "The value is missing."),
    (r"=\s*[-+]?\d+\s*,\s*\d", "Write decimals with a point, and a list in brackets: [40, 40]."),
    (r"\d\s*(mm|cm|[kMG]Hz|(?i:ohms?)|Ω)", "Leave the unit out: lengths are mm, frequencies MHz."),
    (r"(?<!\d)\.\d|\d\.(?!\d)", "A decimal point needs a digit on each side: 0.5."),
    (r"=\s*\[?\s*[A-Za-z]", 'Put text in quotes: "text".'),
)


def parse_toml(text: str, origin: str) -> dict[str, Any]:
    """The keys and values of a document. `origin` names it in messages."""
    _check_dots(text, origin)
    try:
        try:
            document = tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            document = tomllib.loads(_mended(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(_syntax_message(str(error), text, origin)) from None
    except (RecursionError, ValueError):
        raise InputError(f"{origin} holds a value that is too long or too deeply nested.") from None
    _check_levels(document, origin)
    return document


def check_key(key: str) -> None:
    if key.count(".") >= MAX_LEVELS:
        raise InputError(f'The key "{shorten(key)}" has more than {MAX_LEVELS} parts, the limit.')


def _check_dots(text: str, origin: str) -> None:
    """Before parsing, whose time and memory grow as the square of a key's parts."""
    bare = _STRING_OR_COMMENT.sub(lambda found: "_" + "\n" * found[0].count("\n"), text)
    if found := _LONG_KEY.search(bare):
        line = bare.count("\n", 0, found.start()) + 1
        raise InputError(
            f"{origin}, line {line}, has a key of more than {MAX_LEVELS} parts, the limit."
        )


def _check_levels(document: dict[str, Any], origin: str) -> None:
    """So that whatever walks through the values may do so by recursion."""
    level: list[Any] = [document]
    for _ in range(MAX_LEVELS + 1):
        tables = [one for one in level if isinstance(one, dict)]
        for key in chain.from_iterable(tables):
            check_key(key)
        lists = [one for one in level if isinstance(one, list)]
        level = list(chain(*lists, *(table.values() for table in tables)))
    if level:
        raise InputError(f"{origin} holds a value that is nested more than {MAX_LEVELS} deep.")


def _mended(text: str) -> str:
    """Without two slips that TOML refuses though their meaning is plain: pasted spaces, "True"."""
    text = re.sub(r"[^\S\n]", " ", text)
    return _CAPITALISED_SWITCH.sub(lambda found: found[1] + found[2].lower(), text)


def _syntax_message(complaint: str, text: str, origin: str) -> str:
    lines = text.rstrip("\n").split("\n")
    reason, _, place = complaint.partition(" (at ")
    found = re.match(r"line (\d+)", place)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = shorten(lines[number - 1].strip(" \t"))
    code = line.partition("#")[0]
    hint = next((hint for pattern, hint in _HINTS if re.search(pattern, code)), "")
    if "overwrite" in reason:
        hint = "The key is given twice: remove one."
    elif "nclosed" in reason or not found:
        hint = "A bracket or a quote is still open, here or above."
    return f"{origin}, line {number}, is not valid TOML: `{line}`. {reason}. {hint}".rstrip()


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """The values of `key=value` texts, read as TOML; a bare word is text. The last one wins."""
    values: dict[str, Any] = {}
    for setting in settings:
        key, _, text = (part.strip() for part in setting.partition("="))
        if not key or not text:
            raise InputError(
                f'The setting "{shorten(setting)}" must read key=value, such as length=29.5.'
            )
        check_key(key)
        values.pop(key.lower(), None)  # a dotted key acts on what came before it
        values[key.lower()] = _setting_value(text)
    return values


def _setting_value(text: str) -> Any:
    try:
        document = parse_toml(f"value = {text}", "")
    except InputError:
        # A shell strips the quotes from ["L1", "L5"].
        inside = re.fullmatch(r"\[([^][]*)\]", text)
        return [_setting_value(item.strip()) for item in inside[1].split(",")] if inside else text
    return document["value"] if len(document) == 1 else text
