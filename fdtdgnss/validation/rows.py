"""One comparison with an outside value."""

import math
from dataclasses import dataclass
from typing import Literal

Verdict = Literal["pass", "fail", "disagrees", "skipped"]
Relation = Literal["=", "<", ">"]


@dataclass(frozen=True)
class Row:
    case: str
    quantity: str
    unit: str
    expected: float | None
    basis: str  # where the expected value comes from
    result: float | None
    error: float | None  # our 95 % half-width
    allowed: float  # the largest difference that passes
    verdict: Verdict
    note: str = ""
    relation: Relation = "="  # of the result to what is expected


@dataclass(frozen=True)
class Check:
    """What is expected of one figure."""

    quantity: str
    unit: str
    expected: float
    allowed: float
    exact: bool = False  # then our own bar has to cover the difference as well
    relation: Relation = "="
    disputed: str = ""  # why the source and a converged result are known to differ

    def row(self, case: str, basis: str, result: float | None, error: float | None) -> Row:
        note = ""
        if result is None or math.isnan(result):
            result = None
            passed, note = False, "no such figure was found"
        else:
            difference = abs(result - self.expected)
            passed = {
                "=": difference <= self.allowed,
                "<": result < self.expected,
                ">": result > self.expected,
            }[self.relation]
            if self.exact and (error is None or difference > error):
                passed, note = False, "the error bar does not cover the difference"
        verdict: Verdict = "pass" if passed else "fail"
        if not passed and self.disputed and result is not None:
            verdict, note = "disagrees", self.disputed
        return Row(
            case,
            self.quantity,
            self.unit,
            self.expected,
            basis,
            result,
            error,
            self.allowed,
            verdict,
            note,
            self.relation,
        )
