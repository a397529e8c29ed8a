"""One comparison with an outside value."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from fdtdgnss.conventions import DB_LIMIT

Verdict = Literal["pass", "fail", "disagrees", "skipped"]
Relation = Literal["=", "<", ">"]


class Evidence(StrEnum):
    """Where an expected value comes from. The last two are no independent test."""

    EXACT = "exact"
    SOLVER = "another solver"
    MEASURED = "measured"
    BOOK = "the book"
    TREND = "a trend"
    INFERRED = "input inferred"  # from the expected value
    ITSELF = "the code itself"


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
    evidence: Evidence | None = None
    recorded: float | None = None  # our own value, where it is known to disagree
    recorded_allowed: float | None = None  # how far the result may move from that


@dataclass(frozen=True)
class Check:
    """What is expected of one figure."""

    quantity: str
    unit: str
    expected: float
    allowed: float
    exact: bool = False  # then our own error bar has to cover the difference as well
    relation: Relation = "="

    def row(self, case: str, basis: str, result: float | None, error: float | None) -> Row:
        note = ""
        if result is None or math.isnan(result):
            result = None
            passed, note = False, "no such figure was found"
        else:
            if self.unit.startswith("dB") and "/" not in self.unit:  # beyond it, a null is noise
                result = min(max(result, -DB_LIMIT), DB_LIMIT)
            difference = abs(result - self.expected)
            passed = {
                "=": difference <= self.allowed,
                "<": result < self.expected,
                ">": result > self.expected,
            }[self.relation]
            if self.exact and (error is None or difference > error):
                passed, note = False, "the error bar does not cover the difference"
        verdict: Verdict = "pass" if passed else "fail"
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
