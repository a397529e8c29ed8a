"""The option --columns: applying it, and writing out the one that settles a refusal."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from fdtdgnss.errors import InputError
from fdtdgnss.measured.patterns.headings import Heading, parse_heading

LEFT_OUT = "-"


def renamed(headings: Sequence[Heading], names: Sequence[str] | None) -> list[Heading]:
    """With the user's `names`, if any, and each with its place among them."""
    given = tuple(names or [""] * len(headings))
    if len(given) != len(headings):
        raise InputError(
            f"it has {len(headings)} columns, and --columns names {len(given)}. Write - for one "
            "to leave out, and nothing for one whose heading is right."
        )
    found = []
    for n, (old, name) in enumerate(zip(headings, given, strict=True)):
        new = Heading(name, "other") if name == LEFT_OUT else parse_heading(name)
        if name and not new.role:
            raise InputError(
                f'--columns holds "{name}", which is not understood. Examples are theta, phi, '
                '"frequency MHz", "gain dBi", "rhcp dBic", "axial ratio dB" and -.'
            )
        offset_db = new.offset_db + old.offset_db * (not old.isotropic)
        new = replace(new, fixed=old.fixed | new.fixed, offset_db=offset_db)
        found.append(replace(new if name else old, place=(n, given)))
    return found


def option(changes: Iterable[tuple[Heading, str]]) -> str:
    """With these names for these columns, and the others as they are."""
    names: list[str] = []
    for heading, name in changes:
        n, given = heading.place
        if names and len(names) != len(given):
            continue  # of another table in the same file
        names = names or list(given)
        names[n] = name
    return f'--columns "{",".join(names)}"'


def in_unit(headings: Iterable[Heading], unit: str) -> str:
    """What the headings say of polarisation and quantity stays."""

    def name(one: Heading) -> str:
        what = one.quantity if one.role == "level" else one.role
        return " ".join(filter(None, [one.polarisation, what, unit]))

    return option((heading, name(heading)) for heading in headings)
