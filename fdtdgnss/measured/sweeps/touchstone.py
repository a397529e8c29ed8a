"""Touchstone 1 and 2, as instruments really write it.

scikit-rf reads a tidied copy. It takes the number of ports from the suffix and a descending
two-port sweep for noise data, so the records are told apart first.
"""

import io
import math
import re
import warnings
from itertools import takewhile

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.headings import Role, unit_in
from fdtdgnss.measured.sweeps.records import Record, numbers_in, read_contents, whole_records
from fdtdgnss.measured.sweeps.trace import Trace, parameter_name, quoted

_OPTION = re.compile(r"[kmg]?hz|[syzgh]|db|ma|ri|r")
_HASH_LINE = re.compile(r'^[ \t"]*#([^!\n]*)', re.M)


def touchstone_traces(text: str, suffix: str) -> list[Trace]:
    """Nothing if the text is not Touchstone."""
    is_named = (
        bool(re.fullmatch(r"\.([syzgh]\d+p|ts)", suffix.lower())) or "[version]" in text.lower()
    )
    option_lines = [
        found for found in _HASH_LINE.finditer(text) if _are_options(found[1], is_named)
    ]
    if not option_lines:
        return []
    first = max(option_lines[:2], key=lambda found: bool(found[1].strip()))
    contents = read_contents(text, first.start())
    if not contents.keywords and (
        not contents.records or len(contents.records[0].numbers) % 2 == 0
    ):
        return []
    notes: list[str] = []
    if len({tuple(found[1].lower().split()) for found in option_lines if found[1].strip()}) > 1:
        notes.append("The file has option lines that differ. The first counts, as the format says.")
    ports, records = whole_records(contents, notes)
    return _traces(first[1].lower(), contents.keywords, ports, records, notes)


def _are_options(line: str, is_named: bool) -> bool:
    words = re.findall(r"\b[^\W\d]+", line[:200].lower())
    known = list(takewhile(_OPTION.fullmatch, words))
    if len(known) < len(words):
        return len(known) >= 3  # with a remark, or "R 50 Ohm"
    # "#" and "# MHz dB" are also comments above a table.
    if set(words) & {"s", "y", "z", "g", "h", "ma", "ri"}:
        return True
    return is_named and ("r" in words or not re.search(r"[^\sa-zA-Z]", line))


def _traces(
    options: str, keywords: dict[str, str], ports: int, records: list[Record], notes: list[str]
) -> list[Trace]:
    from skrf.io.touchstone import Touchstone

    words = re.findall("[a-z]+", options)
    options = re.sub(r"\(([\d.]+)[+-]0\.?0*j\)", r"\1", options)  # as scikit-rf has written it
    if re.search(r"\dj", options):
        raise InputError("its reference impedance is complex. Export it at 50 Ω.")
    kind = next((word for word in words if word in set("syzgh")), "s")
    form = next((word for word in words if word in ("db", "ma", "ri")), None)
    given = keywords.get("reference") or "".join(
        re.findall(r"\br(?![a-z])([\d\s.,;e+=-]+)", options)
    )
    ohms = numbers_in(f" {given.strip(' ,;=')}", 0) or [50.0]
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
