"""What a row is evidence of. It has its case's kind, unless it is a trend or is named here."""

from dataclasses import replace

from fdtdgnss.studies.validation.rows import Evidence, Row

_SYMMETRY = Evidence.ITSELF, "a symmetry that the solve is given"
_STRAPS = Evidence.INFERRED, "the straps were sized on this antenna of Bankov 2014, §3.4"
_WIDENED = Evidence.INFERRED, "tuned for this, after Bankov 2014, §4.4 to §4.6"
_MATCHED = Evidence.INFERRED, "tuned for this, after Bankov 2014, §7.4"
_OWN_WEIGHTS = Evidence.ITSELF, "our own weights, from the ports solved one by one"


def _from_the_measurement(what: str) -> tuple[Evidence, str]:
    return Evidence.INFERRED, f"{what} chosen to give this figure of Bankov 2014, §1.6"


# By case and quantity: the rows that are no independent test, each with its real basis.
DEPENDENT = {
    ("book-q-test-patch", "radiation Q"): _from_the_measurement("the ground was"),
    ("book-q-test-patch", "loss Q, shielded"): _from_the_measurement("tan δ was"),
    ("book-q-test-patch", "Q0"): _from_the_measurement("the ground and tan δ were"),
    ("book-q-test-patch", "radiation Q by the cap, against the far field"): (
        Evidence.ITSELF,
        "our own far field",
    ),
    ("trends-feeds", "axial ratio of four feeds"): _SYMMETRY,
    ("book-strip-air", "f0"): _STRAPS,
    ("book-strip-air", "Q0"): _STRAPS,
    ("trends-folded-layers", "area of folded-slot-cp over a half-wave square"): (
        Evidence.ITSELF,
        "our own tuned model's size, with no solve",
    ),
    ("book-folded-feeds", "axial ratio with 4 feeds"): _SYMMETRY,
    ("book-helix-quarter-wave", "RHCP over LHCP at θ = 0°"): _SYMMETRY,
    ("book-helix-quarter-wave", "LHCP over RHCP at θ = 180°"): _SYMMETRY,
    ("book-filter-capacitor-mode", "zenith gain lost with ΔC = 0"): _SYMMETRY,
    ("book-filter-sample", "droop of Kpe over L1"): (
        Evidence.INFERRED,
        "tuned to the measured pass band of Bankov 2014, §4.4",
    ),
    ("trends-one-resonator", "VSWR 3 band over the plain patch's"): _WIDENED,
    ("trends-two-resonators", "VSWR 3 band over the plain patch's"): _WIDENED,
    ("trends-filter-cross", "axial ratio with four taps"): _SYMMETRY,
    ("book-patch-pair", "splitting by walls, against the whole pair"): (
        Evidence.ITSELF,
        "our own solve without symmetry",
    ),
    **{
        ("book-nulls", f"null at {towards}, all driven at once"): _OWN_WEIGHTS
        for towards in ("60°, 0°", "30°, 120°", "90°, 257°", "45°, 90°")
    },
    **{("book-multimode", f"S11 of output {name}"): _MATCHED for name in "abc"},
}


def classified(row: Row, of_its_case: Evidence) -> Row:
    if (row.case, row.quantity) in DEPENDENT:
        evidence, basis = DEPENDENT[row.case, row.quantity]
        return replace(row, evidence=evidence, basis=basis)
    # Only which of two results is the larger.
    is_trend = row.relation != "=" and (row.unit, row.expected) in {("ratio", 1), ("dB", 0)}
    return replace(row, evidence=Evidence.TREND if is_trend else of_its_case)
