"""The verdicts on a goal or a requirement, in the words of every output."""

from enum import StrEnum
from typing import Any


class Status(StrEnum):
    MET = "met"
    NOT_MET = "not met"
    IN_DOUBT = "within the error bars"
    NOT_APPLICABLE = "does not apply"


def goal_status(summary: dict[str, Any]) -> Status:
    """Also for a row of a batch's table, which has 1 and 0 for true and false."""
    if summary.get("goal_met") is None:
        return Status.NOT_APPLICABLE
    if summary.get("goal_certain") == 0:
        return Status.IN_DOUBT
    return Status.MET if summary["goal_met"] else Status.NOT_MET
