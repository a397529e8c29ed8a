"""When a permittivity and a loss tangent do not explain a sweep, and how well a cable is known."""

import math

from fdtdgnss.studies.compare.alignment import LEAST_LINE_LOSS_DB, Alignment

MOST_LOSS = 0.5
_MOST_PERMITTIVITY = 200.0
_WORST_MISFIT = 0.12  # of S11: about what the next allows
_MOST_STRENGTH_CHANGE = 0.25  # in its logarithm, beyond the error bars
_DRAFT_Q_UNCERTAINTY = 0.03  # stands in for a draft's error bar, in judging a negative loss


def out_of_reach(eps_r: float) -> str | None:
    if 1 <= round(eps_r, 3) <= _MOST_PERMITTIVITY:
        return None
    return f"The shift needs eps_r near {eps_r:.3g}, which cannot be. Check the dimensions."


def objections(
    last: Alignment,
    misfit: float,
    values: dict[str, float],
    errors: dict[str, float],
    share_per_loss: float,
) -> list[str]:
    """`share_per_loss` is the change of 1/Q, as a share of it, for each unit of tan δ."""
    found = [reason] if (reason := out_of_reach(values["eps_r"])) else []
    tan_delta = values["tan_delta"]
    draft_error = math.hypot(_DRAFT_Q_UNCERTAINTY, last.errors["damping"] * last.dip.nominal_q0)
    if tan_delta < -errors.get("tan_delta", draft_error / share_per_loss):
        found.append(
            "The loss tangent comes out negative: the antenna has a higher Q than the model has "
            "without it. Check the height, the metal and the ground plane."
        )
    if tan_delta > MOST_LOSS:
        found.append("No substrate has that much loss. Look for a resistance in the feed.")
    if values["line_loss_db"] < LEAST_LINE_LOSS_DB:
        found.append("The cable comes out with a gain. Check the analyser's calibration.")
    strength = last.measured["strength"]
    strength_error = math.hypot(last.errors["strength"] / strength, last.dip.error("r_ohm") or 0)
    if abs(math.log(strength)) > _MOST_STRENGTH_CHANGE + strength_error:
        found.append(
            f"The feed couples {strength:.2f} times as strongly as the model's, which no material "
            "explains. Check its place and its size."
        )
    elif misfit > _WORST_MISFIT:
        found.append(
            f"The fitted S11 is still off by {misfit:.2f} rms, and at most {_WORST_MISFIT:g} is "
            "accepted. Check the dimensions, the feed and the analyser's calibration."
        )
    return found


def cable_errors(last: Alignment) -> dict[str, float]:
    """An error in the simulated impedance off resonance looks like a piece of cable."""
    simulated, ohm = last.dip.result.errors, last.trace.ohm
    errors = {}
    if "resistance_ohm" in simulated:
        share = 2 * float(simulated["resistance_ohm"].min()) / ohm
        errors["line_loss_db"] = math.hypot(last.errors["line_loss_db"], 20 * math.log10(1 + share))
    if "reactance_ohm" in simulated and last.trace.has_phase:
        radians = 2 * float(simulated["reactance_ohm"].min()) / ohm
        delay_ns = 1e3 * radians / (2 * math.pi * last.seen.centre)
        errors["phase_deg"] = math.hypot(last.errors["phase_deg"], math.degrees(radians))
        errors["delay_ns"] = math.hypot(last.errors["delay_ns"], delay_ns)
    return errors
