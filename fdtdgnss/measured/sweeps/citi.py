"""Keysight's CITIfile: a list of frequencies, then an array for each trace.

scikit-rf's reader fails on what analysers write: frequencies as segments, and S22 without S11.
"""

import re

import numpy as np

from fdtdgnss.errors import InputError
from fdtdgnss.measured.sweeps.headings import Role, parameters_in
from fdtdgnss.measured.sweeps.trace import Trace, quoted

_FORMATS = {
    "RI": (Role.RE, Role.IM),
    "MAGANGLE": (Role.MAG, Role.DEG),
    "DBANGLE": (Role.DB, Role.DEG),
    "MAG": (Role.MAG,),
    "DB": (Role.DB,),
}


def citi_traces(text: str) -> list[Trace]:
    """Nothing if the text is not a CITIfile."""
    packages = re.split(r"^[ \t]*CITIFILE\b", text.upper(), flags=re.M)[1:]
    try:
        return [trace for package in packages for trace in _traces(package)]
    except InputError:
        raise
    except ValueError:
        raise InputError(
            "it is a CITIfile whose arrays are damaged or cut short. Export it again."
        ) from None


def _traces(package: str) -> list[Trace]:
    variables: list[str] = []
    declared: list[list[str]] = []
    arrays: list[list[list[str]]] = []
    listed: list[str] = []
    segments: list[list[str]] = []
    section = ""
    for line in package.split("\n"):
        word, *rest = line.split() or ["!"]
        if word.endswith(("BEGIN", "END")):
            section = word
            arrays += [[]] * (word == "BEGIN")
        elif word.startswith(("!", "#")):
            continue
        elif section == "BEGIN":
            arrays[-1].append(line.replace(",", " ").split())
        elif section == "VAR_LIST_BEGIN":
            listed.append(word)
        elif word == "SEG":
            segments.append(rest)
        elif word == "VAR":
            variables += rest[:1]
        elif word == "DATA":
            declared.append(rest)
    if len(variables) != 1 or not variables[0].startswith("FREQ") or not (listed or segments):
        raise InputError(
            "it is a CITIfile, but not of one sweep with its frequencies. Export Touchstone."
        )
    points = max(map(len, arrays))
    if any(int(count) > points for *_, count in segments):
        raise ValueError
    spans = [np.linspace(float(low), float(high), int(count)) for low, high, count in segments]
    f = np.concatenate([np.array(listed, float), *spans])
    data = {
        name: (form, np.array(rows, float).reshape(len(f), -1))
        for (name, form), rows in zip(declared, arrays, strict=True)
    }
    traces = []
    for name, (form, values) in data.items():
        parameter = next(iter(parameters_in(name)), None)
        if form in _FORMATS and (parameter or name == "S"):
            _, ohms = data.get(f"PORTZ[{(parameter or '1')[-1]}]", (None, None))
            columns = dict(zip(_FORMATS[form], values.T, strict=True))
            traces.append(
                Trace(
                    quoted(name), parameter, f, "Hz", columns, None if ohms is None else ohms[:, 0]
                )
            )
    return traces
