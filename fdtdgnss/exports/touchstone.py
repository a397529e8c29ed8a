"""Touchstone 1: the input as .s1p, or all ports as .sNp."""

from fdtdgnss.errors import InputError
from fdtdgnss.result import Result


def text(result: Result, ports: int) -> str:
    import skrf

    network = result.network()
    if ports == 1:
        network = skrf.Network(frequency=network.frequency, s=result.s11(), z0=result.reference_ohm)
    elif ports != network.nports:
        others = f", or .s{network.nports}p for all ports" * (network.nports > 1)
        raise InputError(
            f"{result.name} does not have {ports} ports but {network.nports}. "
            f"End the name in .s1p for its input{others}."
        )
    what = "the input" if ports == 1 else "the ports, without any feed network"
    # Escaped, so that a name cannot end the comment.
    network.comments = (
        f" fdtdgnss {result.program_version}, {result.accuracy}: {result.name!a}, {what}"
    )
    written = network.write_touchstone("export", return_string=True, skrf_comment=False)
    assert written is not None
    return written
