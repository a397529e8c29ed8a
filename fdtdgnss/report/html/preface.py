"""What a study or a comparison puts ahead of its results' own sections."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fdtdgnss.report.blocks import Table
from fdtdgnss.report.html.images import Drawing
from fdtdgnss.status import Status


@dataclass(frozen=True)
class Preface:
    """All strings are plain text, and may be the user's."""

    title: str
    verdicts: Sequence[str | tuple[Status, str]] = ()  # a sentence each, with or without a badge
    warnings: Sequence[str] = ()
    tables: Sequence[Table] = ()
    figures: Mapping[str, Drawing] = field(default_factory=dict)  # by caption
