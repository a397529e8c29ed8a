"""The rows that are known to differ from their source, each held to our own recorded value.

Such a row fails when it moves by more than its recorded error bar, even towards the source. With no
error bar it may move by 2 %, or by 0.01 if that is more. Any other row that differs simply fails.
"""

from dataclasses import replace

from fdtdgnss.studies.validation.rows import Row

_SHARE, _LEAST = 0.02, 0.01

# By the likely cause: case, quantity, our value and its error bar, on openEMS 0.0.35.
_KNOWN: dict[str, list[tuple[str, str, float, float | None]]] = {
    "the height is not stated": [
        ("book-example", "f0", 1694.45, 0.53),
    ],
    "the ground is not stated": [
        ("book-q-test-patch", "radiation Q on a 40 mm ground", 163.6, 1.2),
        ("book-filter-ceramic", "radiation Q, 8 mm high", 77.52, 0.52),
    ],
    "the book's cavity model has no fringing field at the gap": [
        ("book-capacitor-mode", "f00 over f01, with 1 pF", 0.932, None),
    ],
    "the gap at the fold is not stated": [
        ("book-folded-quarter-16", "f0", 1332.5, 1.5),
        ("book-folded-quarter-16", "Q0", 564, 10),
        ("book-folded-half-16", "Q0", 218.7, 2.6),
    ],
    "the straps are not stated": [
        ("book-strip-16", "f0", 1358.7, 4.7),
        ("book-strip-16", "Q0", 803, 51),
        ("book-slot-air", "Q0", 32.34, 0.81),
        ("book-slot-16", "Q0", 502, 26),
        ("trends-folded-modes", "EE and HH modes below 1.5·f0, slot", 1.00, None),
        ("trends-folded-modes", "EE's share above EH with the height", 0.55, None),
    ],
    "the book's antenna and its probes are not stated": [
        ("book-folded-feeds", "axial ratio with 2 feeds", 2.59, None),
    ],
    "the tube is not stated": [
        ("book-helix-half-wave", "resistance on the tube", 10.52, None),
    ],
    "the base is not stated": [
        ("book-helix-three-strips", "band of VSWR ≤ 3", 55, None),
        ("book-helix-three-strips", "front-to-back of model 2 over model 1", 0.25, None),
        (
            "book-helix-short-strips",
            "least reflection of the longest strip over the others'",
            6.18,
            None,
        ),
    ],
    "the book's cavity model has no fringing field, and no capacitance in the gaps": [
        (
            "book-filter-capacitor-mode",
            "E00 over the radiating mode, filter-lp-capmode",
            0.807,
            None,
        ),
        (
            "book-filter-capacitor-mode",
            "E00 over the radiating mode, filter-cp-capmode",
            0.843,
            None,
        ),
    ],
    "the sample's hole, tap and match are not stated; ours is tuned for the steepest skirts": [
        ("book-filter-sample", "skirt", 400, None),
    ],
    "the book gives one rough range for all discs": [
        ("book-disc", "that of a ring of 0.147 λ on a disc of 0.5 λ", 15.668, 0.026),
    ],
    "the rim is not stated, and the book warns of leakage in its own solver": [
        ("book-choke-ring", "front-to-back", 33.38, 0.34),
    ],
    "the book's physical optics has the edges' waves 3 dB too weak": [
        ("book-wing", "axial ratio", 1.001, 0.019),
    ],
    "the book's patches have two uniform edges, no fringe and no dielectric in the way": [
        ("book-patch-pair", "splitting, ε 4, 70 mm", 0.09, None),
        ("book-patch-pair", "splitting, ε 10, 140 mm", 0.20, None),
        ("book-patch-pair", "splitting, ε 25, 70 mm", 0.58, None),
    ],
    "rays, in a lens of a third of a wavelength": [
        ("book-lens", "slope, ε 1", 2.00, None),
        ("book-lens", "slope, ε 6", 2.07, None),
    ],
    "the book names neither its model nor its pins": [
        ("book-multimode", "peak field of a over that of c", 3.41, None),
    ],
}
RECORDS = {
    (case, quantity): (value, error or max(_SHARE * abs(value), _LEAST), cause)
    for cause, rows in _KNOWN.items()
    for case, quantity, value, error in rows
}


def held_to_record(row: Row) -> Row:
    if (row.case, row.quantity) not in RECORDS:
        return row
    value, allowed, cause = RECORDS[row.case, row.quantity]
    row = replace(row, recorded=value, recorded_allowed=allowed)
    if row.result is None:
        return row
    if abs(row.result - value) > allowed:
        return replace(row, verdict="fail", note="it has moved from our recorded value")
    return row if row.verdict == "pass" else replace(row, verdict="disagrees", note=cause)
