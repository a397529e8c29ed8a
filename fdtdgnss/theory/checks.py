"""One guard for the arguments of every closed form, so that a name has one range throughout."""

import inspect
import math
from collections.abc import Callable
from functools import wraps
from numbers import Real
from typing import ParamSpec, TypeVar

from fdtdgnss.errors import InputError

P = ParamSpec("P")
T = TypeVar("T")

_Range = tuple[Callable[[float], bool], str]
_POSITIVE: _Range = (lambda value: 0 < value < math.inf, "positive and finite")
_FROM_ZERO: _Range = (lambda value: 0 <= value < math.inf, "at least 0 and finite")
_FROM_ONE: _Range = (lambda value: 1 <= value < math.inf, "at least 1 and finite")
_RANGES: dict[str, _Range] = {
    name: allowed
    for names, allowed in (
        ("eps_r eps_lower eps_upper eps_max vswr", _FROM_ONE),
        ("loss", (lambda v: 0 < v < 1, "above 0 and below 1")),
        ("conductivity q0 capacitor_pf pin_nh open_ohm", (lambda v: v > 0, "positive")),
        ("hole place short_share", (lambda v: 0 <= v < 1, "at least 0 and below 1")),
        ("along offset theta phi step_deg phi0 z0 level_db x_deg y_deg", (math.isfinite, "finite")),
        ("tan_delta overhang wanted_ohm split slits m n", (lambda v: v >= 0, "at least 0")),
        ("wall post_height tail fed", _FROM_ZERO),
        ("axial_size arc_size", _FROM_ZERO),
    )
    for name in names.split()
}


def check(**numbers: object) -> None:
    """Refuse numbers outside their range. A name that is not in the table must be positive."""
    for name, value in numbers.items():
        if isinstance(value, Real) and not isinstance(value, bool):
            allows, wording = _RANGES.get(name, _POSITIVE)
            if not allows(float(value)):
                raise InputError(f"{name} is {float(value):g}, but must be {wording}")


def checked(function: Callable[P, T]) -> Callable[P, T]:
    """`check` the arguments of each call."""
    names = list(inspect.signature(function).parameters)

    @wraps(function)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> T:
        check(**dict(zip(names, args, strict=False)) | kwargs)
        return function(*args, **kwargs)

    return guarded
