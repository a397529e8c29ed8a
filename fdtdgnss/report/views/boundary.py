"""The steps of a boundary study, and its verdict."""

from typing import Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.wording import ABSENT, number, percent, warnings
from fdtdgnss.result.metrics import CURVES, MODE
from fdtdgnss.wording import engine_in_words

Entry = dict[str, Any]

_NAMES = {"pml": "PML", "mur": "Mur"}
_F0, _Q0 = MODE["f0_mhz"], MODE["q0"]
_RADIATION = (CURVES["efficiency"], CURVES["front_to_back_db"])


def blocks(study: Entry) -> list[Block]:
    engine = engine_in_words(study["engine"])
    return [
        f"{study['model']}: {_NAMES[study['walls']]} boundaries, on {engine}\n"
        "Distances are in wavelengths, and changes are from the farthest.",
        _resonances(study["steps"]),
        _radiation(study["steps"]),
        _verdict(study),
        warnings(study["warnings"]),
    ]


def _resonances(steps: list[Entry]) -> Table:
    rows = []
    for step in steps:
        first, *others = [
            (_F0.text(mode, decimals=2), _Q0.text(mode)) for mode in step["modes"]
        ] or [(ABSENT, ABSENT)]
        changes = percent(step["f0_change"], 3, "+"), percent(step["q_change"], 1, "+")
        verdict = "yes" if step["within_limits"] else "no"
        comparison = ("", "", "farthest") if step is steps[-1] else (*changes, verdict)
        rows.append([f"{step['distance']:.4g}", f"{step['cells']:,}", *first, *comparison])
        rows += [["", "", *mode, "", "", ""] for mode in others]
    headings = [
        "distance",
        "cells",
        _F0.heading,
        _Q0.heading,
        "f0 change",
        "Q change",
        "within limits",
    ]
    return Table(headings, rows, numbers=range(6))


def _radiation(steps: list[Entry]) -> Table:
    rows = [
        [
            f"{step['distance']:.4g}",
            number(step["bandwidth_mhz"], 1),
            *(metric.text(step) for metric in _RADIATION),
            percent(step["reflection"], 2),
        ]
        for step in steps
    ]
    headings = ["distance", "band (MHz)", *(one.heading for one in _RADIATION), "reflection"]
    return Table(headings, rows, range(5), title="The band is that of a mismatch ≤ -6 dB.")


def _verdict(study: Entry) -> str:
    limits = f"f0 within {100 * study['f0_limit']:g} % and Q within {100 * study['q_limit']:g} %"
    if study["enough"] is None:
        return (
            f"No distance is shown to be enough: the last but one does not keep {limits} of the "
            "farthest. Add larger distances."
        )
    return (
        f"{study['enough']:.4g} wavelengths is enough: from there on, the boundaries keep "
        f"{limits} of the farthest."
    )
