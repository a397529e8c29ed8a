"""Touchstone 1 and 2, as instruments really write it. scikit-rf reads a tidied copy.

Given the file itself, scikit-rf stops at a FieldFox's BEGIN, at a decimal comma and at a cut last
line. It takes the number of ports from the suffix, a descending two-port sweep for noise data, and
scales the Y of version 1 as if it were Z.
"""

import io
import math
import re
import warnings
from collections import Counter
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.tables import MHZ_PER_UNIT
from fdtdgnss.wording import shorten

MOST_PORTS = 99

_OPTION = re.compile(r"[kmg]?hz|[syzgh]|db|ma|ri|r")
_HASH_LINE = re.compile(r'^[ \t"]*#([^!\n]*)', re.M)
_KEYWORD = re.compile(r"\[([a-z -]+)\](.*)")
_PORT_IMPEDANCE = re.compile(r"!\s*port impedance(?=[\s\d])([\s\d.e+-]+)$")
_NOISE_ROW = 5


class Touchstone(NamedTuple):
    frequency: np.ndarray  # in the file's order and unit
    unit: str
    s: np.ndarray  # [frequency, to, from]
    reference_ohm: np.ndarray  # [frequency, port]
    notes: list[str]


@dataclass
class _Record:
    """The numbers of one frequency."""

    line: int
    numbers: list[float]
    port_impedances: str = ""  # HFSS, if the data are not renormalised


def read_touchstone(text: str, suffix: str) -> Touchstone | None:
    """None if the text is not Touchstone."""
    text = text.lower()
    is_named = bool(re.fullmatch(r"\.([syzgh]\d+p|ts)", suffix)) or "[version]" in text
    options = [found for found in _HASH_LINE.finditer(text) if _are_options(found[1], is_named)]
    if not options:
        return None
    first = max(options[:2], key=lambda found: bool(found[1].strip()))
    keywords, records = _contents(text, text.count("\n", 0, first.start()))
    if not keywords and (not records or len(records[0].numbers) % 2 == 0):
        return None
    notes: list[str] = []
    if len({tuple(found[1].split()) for found in options if found[1].strip()}) > 1:
        notes.append("The file has option lines that differ. The first counts, as the format says.")
    return _converted(first[1], keywords, *_whole_records(keywords, records, notes), notes)


def _are_options(line: str, is_named: bool) -> bool:
    words = re.findall(r"\b[^\W\d]+", line[:200])
    known = list(takewhile(_OPTION.fullmatch, words))
    if len(known) < len(words):
        return len(known) >= 3  # with a remark, or "R 50 Ohm"
    # "#" and "# MHz dB" are also comments above a table.
    if set(words) & {"s", "y", "z", "g", "h", "ma", "ri"}:
        return True
    return is_named and ("r" in words or not re.search(r"[^\sa-z]", line))


def _contents(text: str, lines_above: int) -> tuple[dict[str, str], list[_Record]]:
    """The keywords of version 2, and the records below the option line."""
    keywords, records = dict[str, str](), list[_Record]()
    section, in_impedances = "", False
    for number, whole in enumerate(text.split("\n"), 1):
        whole = whole.strip(' \t",;')
        line = whole.partition("!")[0].strip()
        if records and (found := _PORT_IMPEDANCE.match(whole)):
            records[-1].port_impedances, in_impedances = found[1], True
        elif in_impedances and re.fullmatch(r"![\s\d.e+-]+", whole):
            records[-1].port_impedances += f" {whole[1:]}"
        elif whole:
            in_impedances = False
        if keyword := _KEYWORD.match(line):
            section = " ".join(keyword[1].split())
            keywords[section] = keyword[2].strip(' \t",;')
        elif number <= lines_above or not re.match(r"[+-]?(\.?\d|nan|inf)", line):
            continue
        elif section == "reference" and (
            str(len(keywords[section].split())) != keywords.get("number of ports")
        ):
            keywords[section] += f" {line}"
        elif section not in ("noise data", "end", "begin information"):
            numbers = _numbers(line, number)
            # A frequency and pairs make an odd count; a continued line has only pairs.
            if len(numbers) % 2 or not records:
                records.append(_Record(number, numbers))
            else:
                records[-1].numbers += numbers
    return keywords, records


def _numbers(line: str, number: int) -> list[float]:
    has_decimal_commas = "." not in line and ", " not in line and re.search(r'[\s;"]', line)
    if has_decimal_commas:
        line = re.sub(r"(?<=\d),(?=\d)", ".", line)
    numbers = []
    for word in re.findall(r'[^\s;,"]+', line):
        try:
            numbers.append(float(word))
        except ValueError:
            if not re.fullmatch(r"[\d.e+-]+|-?1\.#\w+", word):
                raise InputError(
                    f'line {number} has "{shorten(word)}" where a number belongs. '
                    "Mend or delete the line."
                ) from None
            numbers.append(math.nan)
    return numbers


def _whole_records(
    keywords: dict[str, str], records: list[_Record], notes: list[str]
) -> tuple[int, list[_Record]]:
    """The number of ports, and the records that hold its matrix."""
    sizes = Counter(len(record.numbers) for record in records)
    if not records:
        raise InputError("it is a Touchstone file without data.")
    stated = keywords.get("number of ports", "")
    if re.fullmatch(r"[1-9]\d{0,5}", stated):
        ports = int(stated)
        is_full = keywords.get("matrix format", "full") == "full"
        size = 1 + (2 * ports**2 if is_full else ports * (ports + 1))
        flat = [value for record in records for value in record.numbers]
        if set(sizes) != {size} and not len(flat) % size:  # version 2 may break a line anywhere
            records = [
                _Record(records[0].line, flat[n : n + size]) for n in range(0, len(flat), size)
            ]
    else:
        size = next((size for size, _ in sizes.most_common() if size != _NOISE_ROW), _NOISE_ROW)
        ports = math.isqrt(size // 2)
        if size != 1 + 2 * ports**2 or not ports:
            raise InputError(
                f"line {records[0].line} begins {size} numbers, which fits no number of ports."
            )
    if ports > MOST_PORTS:
        raise InputError(f"it has {ports} ports, and the limit is {MOST_PORTS}. Export fewer.")
    if ports == 2 and len(records[-1].numbers) == _NOISE_ROW:
        notes.append("Rows of five numbers at the end, as noise data have, are left out.")
        while records and len(records[-1].numbers) == _NOISE_ROW:
            records.pop()
    # A last line of an even count has been taken for the rest of the line before.
    if records and len(records[-1].numbers) != size:
        notes.append("The last line is incomplete, and is left out.")
        del records[-1].numbers[size:]
        records = records if len(records[-1].numbers) == size else records[:-1]
    for record in records:
        if len(record.numbers) != size:
            raise InputError(
                f"the data at or just after line {record.line} have {len(record.numbers)} numbers "
                f"instead of {size}. Mend or delete them."
            )
    if (expected := keywords.get("number of frequencies", str(len(records)))) != str(len(records)):
        notes.append(f'The file declares "{expected[:20]}" frequencies, and holds {len(records)}.')
    return ports, records


def _converted(
    options: str, keywords: dict[str, str], ports: int, records: list[_Record], notes: list[str]
) -> Touchstone:
    from skrf.io.touchstone import Touchstone as Parser  # slow to load

    words = re.findall("[a-z]+", options)
    options = re.sub(r"\(([\d.]+)[+-]0\.?0*j\)", r"\1", options)  # as scikit-rf has written it
    if re.search(r"\dj", options):
        raise InputError("its reference impedance is complex. Export it at 50 Ω.")
    unit = next((unit for unit in MHZ_PER_UNIT if unit.lower() in words), None)
    kind = next((word for word in words if word in set("syzgh")), "s")
    form = next((word for word in words if word in ("db", "ma", "ri")), None)
    given = keywords.get("reference") or "".join(
        re.findall(r"\br(?![a-z])([\d\s.,;e+=-]+)", options)
    )
    ohms = _numbers(f" {given.strip(' ,;=')}", 0) or [50.0]
    if len(ohms) not in (1, ports) or not all(0 < one < math.inf for one in ohms):
        raise InputError(
            f'its reference impedance, "{shorten(given.strip())}", is not one positive number for '
            "each port."
        )
    per_point = kind == "s" and any(record.port_impedances for record in records)
    defaults = {"unit: GHz": unit, "format: MA": form, "reference: 50 Ω": given or per_point}
    notes += [
        f"The option line gives no {what} is Touchstone's default."
        for what, stated in defaults.items()
        if not stated
    ]
    if per_point:
        notes.append("The reference impedance at each frequency is that of the file's comments.")
        records = records if records[-1].port_impedances else records[:-1]
    # Version 1 holds Z and Y over the reference, and so as if that were 1 Ω.
    is_normalised = kind != "s" and "version" not in keywords
    references = np.broadcast_to(ohms, ports)
    matrix = keywords.get("matrix format", "full")
    order = keywords.get("two-port data order", "21_12") if matrix == "full" else "12_21"
    usable = [record for record in records if not math.isnan(sum(record.numbers))]
    if len(usable) < len(records):
        notes.append(
            f"Rows without a number are left out: {len(records) - len(usable)} of {len(records)}."
        )
    lines = [
        "[Version] 2.0",
        f"# hz {kind} {form or 'ma'} r 1",
        f"[Number of Ports] {ports}",
        f"[Two-Port Data Order] {order}",
        f"[Matrix Format] {matrix}",
        f"[Reference] {' '.join(map(str, references ** (not is_normalised)))}",
    ]
    if "mixed-mode order" in keywords:
        lines.append(f"[Mixed-Mode Order] {keywords['mixed-mode order']}")
        notes.append("The ports are mixed-mode: a pair's lower number is its differential mode.")
    for record in usable:
        lines.append(" ".join(map(repr, record.numbers)))
        lines += [f"! Port Impedance {record.port_impedances}"] * per_point
    copy = io.StringIO("\n".join(lines))
    copy.name = "copy.ts"
    try:
        with warnings.catch_warnings(action="ignore"):
            read = Parser(copy)  # and never Network, which may unpickle
        z0 = np.broadcast_to(references if is_normalised else read.z0, (len(read.f), ports))
    except (ValueError, IndexError, TypeError) as error:
        raise InputError(f"it is not valid Touchstone ({error}). Export it again.") from None
    return Touchstone(read.f, unit or "GHz", read.s, z0 if np.any(z0.imag) else z0.real, notes)
