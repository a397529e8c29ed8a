"""Touchstone 1 and 2, as instruments really write it.

scikit-rf reads a tidied copy. It takes the number of ports from the suffix and a descending
two-port sweep for noise data, so the records are told apart here first.
"""

import io
import math
import re
import warnings
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.headings import Role, unit_in
from fdtdgnss.measured.sweeps.trace import Trace, parameter_name, quoted

MOST_PORTS = 99

_OPTION = r"(?:[kmg]?hz|[syzgh]|db|ma|ri|r|[\d.,e+]+)"
_OPTION_LINE = re.compile(
    rf'^[ \t"]*#((?:[ \t;,"]*+(?>{_OPTION}\b\.?))*+)[ \t;,"]*(?:!.*)?$', re.I | re.M
)
_KEYWORD = re.compile(r"\[([a-z -]+)\](.*)")
_PORT_IMPEDANCE = re.compile(r"!\s*port impedance(?=[\s\d])([\s\d.e+-]+)$")
_NOISE_ROW = 5


@dataclass
class _Record:
    line: int
    numbers: list[float]
    port_impedances: str = ""  # HFSS, if the data are not renormalised


@dataclass
class _Contents:
    keywords: dict[str, str] = field(default_factory=dict)
    records: list[_Record] = field(default_factory=list)


def touchstone_traces(text: str, suffix: str) -> list[Trace]:
    """Nothing if the text is not Touchstone."""
    is_named = re.fullmatch(r"\.([syzgh]\d+p|ts)", suffix.lower()) or re.search(
        r"^\s*\[version\]", text, re.I | re.M
    )
    # "#" and "# MHz dB" are also comments above a table.
    option_lines = [
        found
        for found in _OPTION_LINE.finditer(text)
        if re.search(r"\b([syzgh]|ma|ri|r)\b", found[1], re.I)
        or (is_named and not re.search(r"\d", found[1]))
    ]
    if not option_lines:
        return []
    first = max(option_lines[:2], key=lambda found: bool(found[1].strip()))
    contents = _contents(text, first.start())
    sizes = Counter(len(record.numbers) for record in contents.records)
    if not contents.keywords and (not sizes or len(contents.records[0].numbers) % 2 == 0):
        return []
    notes: list[str] = []
    if len({tuple(found[1].lower().split()) for found in option_lines if found[1].strip()}) > 1:
        notes.append("The file has option lines that differ. The first counts, as the format says.")
    ports, records = _whole_records(contents, sizes, notes)
    return _traces(first[1].lower(), contents.keywords, ports, records, notes)


def _contents(text: str, start: int) -> _Contents:
    contents, first_line = _Contents(), text.count("\n", 0, start)
    section, in_impedances = "", False
    for number, whole in enumerate(text.lower().split("\n"), 1):
        whole = whole.strip(' \t",;')
        line = whole.partition("!")[0].strip()
        if contents.records and (found := _PORT_IMPEDANCE.match(whole)):
            contents.records[-1].port_impedances, in_impedances = found[1], True
        elif in_impedances and re.fullmatch(r"![\s\d.e+-]+", whole):
            contents.records[-1].port_impedances += f" {whole[1:]}"
        elif whole:
            in_impedances = False
        if keyword := _KEYWORD.match(line):
            section = " ".join(keyword[1].split())
            contents.keywords[section] = keyword[2].strip(' \t",;')
        elif number <= first_line or not re.match(r"[+-]?(\.?\d|nan|inf)", line):
            continue
        elif (
            section == "reference"
            and "network data" not in contents.keywords
            and _lacks_references(contents.keywords)
        ):
            contents.keywords[section] += f" {line}"
        elif section not in ("noise data", "end", "begin information"):
            numbers = _numbers(line, number)
            # A frequency and pairs make an odd count; a continued line has only pairs.
            if len(numbers) % 2 or not contents.records:
                contents.records.append(_Record(number, numbers))
            else:
                contents.records[-1].numbers += numbers
    return contents


def _lacks_references(keywords: dict[str, str]) -> bool:
    return str(len(keywords["reference"].split())) != keywords.get("number of ports")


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
                    f"line {number} has {quoted(word)} where a number belongs. Mend or delete the line."
                ) from None
            numbers.append(math.nan)
    return numbers


def _whole_records(
    contents: _Contents, sizes: Counter[int], notes: list[str]
) -> tuple[int, list[_Record]]:
    records, keywords = contents.records, contents.keywords
    if not records:
        raise InputError("it is a Touchstone file without data.")
    stated = keywords.get("number of ports", "")
    if re.fullmatch(r"[1-9]\d{0,5}", stated):
        ports = int(stated)
        is_full = keywords.get("matrix format", "full") == "full"
        size = 1 + (2 * ports**2 if is_full else ports * (ports + 1))
        if records[0].numbers and size not in sizes:  # version 2 may break a line anywhere
            flat = [value for record in records for value in record.numbers]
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
        notes.append(f"The file declares {quoted(expected)} frequencies, and holds {len(records)}.")
    return ports, records


def _traces(
    options: str, keywords: dict[str, str], ports: int, records: list[_Record], notes: list[str]
) -> list[Trace]:
    from skrf.io.touchstone import Touchstone

    words = re.findall("[a-z]+", options)
    kind = next((word for word in words if word in set("syzgh")), "s")
    form = next((word for word in words if word in ("db", "ma", "ri")), None)
    given = keywords.get("reference") or "".join(re.findall(r"\br\b([\d\s.,;e+]+)", options))
    ohms = _numbers(f" {given.strip(' ,;')}", 0) or [50.0]
    if len(ohms) not in (1, ports) or not all(0 < one < math.inf for one in ohms):
        raise InputError(
            f"its reference impedance, {quoted(given)}, is not one positive number for each port."
        )
    per_point = kind == "s" and any(record.port_impedances for record in records)
    defaults = {
        "unit: GHz": unit_in(options),
        "format: MA": form,
        "reference: 50 Ω": given or per_point,
    }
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
            read = Touchstone(copy)
        z0 = np.broadcast_to(references if is_normalised else read.z0, (len(read.f), ports))
    except (ValueError, IndexError, TypeError) as error:
        raise InputError(f"it is not valid Touchstone ({error}). Export it again.") from None
    z0 = z0 if np.any(z0.imag) else z0.real
    return [
        Trace(
            name,
            name,
            read.f,
            unit_in(options) or "GHz",
            {Role.RE: s.real, Role.IM: s.imag},
            z0[:, source],
            notes,
        )
        for to, source in np.ndindex(ports, ports)
        for name, s in [(parameter_name(to + 1, source + 1), read.s[:, to, source])]
    ]
