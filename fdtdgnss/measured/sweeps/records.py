"""The rows of a Touchstone file, gathered into one record for each frequency."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.trace import quoted

MOST_PORTS = 99

_KEYWORD = re.compile(r"\[([a-z -]+)\](.*)")
_PORT_IMPEDANCE = re.compile(r"!\s*port impedance(?=[\s\d])([\s\d.e+-]+)$")
_NOISE_ROW = 5


@dataclass
class Record:
    line: int
    numbers: list[float]
    port_impedances: str = ""  # HFSS, if the data are not renormalised


@dataclass
class Contents:
    keywords: dict[str, str] = field(default_factory=dict)
    records: list[Record] = field(default_factory=list)


def read_contents(text: str, start: int) -> Contents:
    contents, first_line = Contents(), text.count("\n", 0, start)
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
            numbers = numbers_in(line, number)
            # A frequency and pairs make an odd count; a continued line has only pairs.
            if len(numbers) % 2 or not contents.records:
                contents.records.append(Record(number, numbers))
            else:
                contents.records[-1].numbers += numbers
    return contents


def _lacks_references(keywords: dict[str, str]) -> bool:
    return str(len(keywords["reference"].split())) != keywords.get("number of ports")


def numbers_in(line: str, number: int) -> list[float]:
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
                    f"line {number} has {quoted(word)} where a number belongs. "
                    "Mend or delete the line."
                ) from None
            numbers.append(math.nan)
    return numbers


def whole_records(contents: Contents, notes: list[str]) -> tuple[int, list[Record]]:
    """The number of ports, and the records that hold its matrix."""
    records, keywords = contents.records, contents.keywords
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
                Record(records[0].line, flat[n : n + size]) for n in range(0, len(flat), size)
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
