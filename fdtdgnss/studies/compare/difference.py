"""One figure, simulated and measured."""

import math
from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Difference:
    """Errors are 95 % half-widths, and None if they were not estimated."""

    simulated: float
    measured: float
    simulated_err: float | None = None
    measured_err: float | None = None  # of reading the file; it knows nothing of the instrument

    @property
    def difference(self) -> float:
        return self.measured - self.simulated

    @property
    def difference_err(self) -> float | None:
        if self.simulated_err is None:
            return None
        return math.hypot(self.simulated_err, self.measured_err or 0.0)

    @property
    def within_error(self) -> bool | None:
        return None if self.difference_err is None else abs(self.difference) <= self.difference_err

    def exceeds(self, least: float) -> bool:
        """Whether it is more than `least`, and more than whatever errors are known."""
        return abs(self.difference) > max(least, self.difference_err or self.measured_err or 0.0)

    def summary(self) -> dict[str, Any]:
        return asdict(self) | {
            "difference": self.difference,
            "difference_err": self.difference_err,
            "within_error": self.within_error,
        }


def summarised(figure: Difference | None) -> dict[str, Any] | None:
    return None if figure is None else figure.summary()
