"""What stood in the way of a goal.

A resonator whose resistance is β times the reference holds a VSWR of S over a band of
√((Sβ − 1)(S − β)/S)·f/Q0 (Pues and Van de Capelle 1989). At the best β that is (S − 1/S)·f/2Q0.
So a band that is wider than the latter is the fault of the Q, and a narrower one that of β.
"""

import math

import numpy as np

from fdtdgnss.circuits import FeedNetwork
from fdtdgnss.model import Model
from fdtdgnss.model.paths import value_at
from fdtdgnss.result import Mode, Result
from fdtdgnss.result.antenna import vswr_of
from fdtdgnss.simulation.no_mode import why_no_mode
from fdtdgnss.wording import engine_in_words, spell

_DETUNED = 2.0  # in f0/Q0: no resistance makes up for more


def obstacle_of(
    model: Model, result: Result, evaluations: int, blocked: tuple[str, ...], exhausted: bool
) -> str:
    if not result.modes:
        return f"There is nothing to steer by. {why_no_mode(result, model)}"
    if exhausted:
        return f"All {evaluations} evaluations are spent. Tune the model again to go on from here."
    if model.goal is None and result.modes[0].kind == "series":
        return 'Only a parallel mode can be tuned with no goal. Set goal = "match".'
    senses = {at["sense"] for at in result.summary()["at"]}
    if model.goal in ("rhcp", "lhcp") and senses == {"RHCP", "LHCP"} - {model.goal.upper()}:
        return (
            f"The antenna is {senses.pop()}, and these keys cannot turn it round. `mirror` gives "
            "the other hand."
        )
    faults = _faults(model, result)
    if blocked:
        values = ", ".join(f"{key} = {spell(value_at(model.values(), key))}" for key in blocked)
        return (
            f"The goal is out of reach: {values} can go no farther, because of a bound or of the "
            "rest of the geometry. Make room for it, or let other keys vary. "
            + faults.get("resistance", "")
        ).rstrip()
    advice = " ".join(faults.values()) or "Let other keys vary."
    return f"The goal is out of reach: no change of these keys near here does better. {advice}"


def narrow_miss(trial: Result, answer: Result) -> str:
    tried, answered = engine_in_words(trial.engine), engine_in_words(answer.engine)
    return (
        f"The goal is just met in the trial on {tried}, and just missed on {answered}. The "
        "engines agree within their limits, so the design has no margin: give it more evaluations "
        "or more keys, or ease the goal."
    )


def _faults(model: Model, result: Result) -> dict[str, str]:
    """Those of the mode that serves the design frequency with the worst match."""
    limits, design = model.limits, np.array(model.frequencies)
    mismatches = [result.mismatch_db(band).max() for band in limits.frequencies(model.frequencies)]
    n = int(np.argmax(mismatches))
    f, width = design[n], np.broadcast_to(limits.bandwidth_mhz, len(design))[n]
    mode = min(result.modes, key=lambda mode: abs(mode.f0_mhz - f))
    if mode.is_lossless:
        return {"loss": "The mode has no loss, so all the power comes back."}
    too_sharp = {
        "q": f"A Q0 of {mode.q0:.0f} may be too high for that bandwidth: let the height vary too, "
        "lower the permittivity, or choose another feed."
    }
    if limits.pass_band_mhz or not model.goal:
        return too_sharp if limits.pass_band_mhz else {}
    if mismatches[n] <= limits.mismatch_db:  # so it is the axial ratio
        return too_sharp if any(limits.bandwidth_mhz) else {}

    faults, is_bare = {}, result.feed == FeedNetwork()
    s, needed = float(vswr_of(np.array(10 ** (limits.mismatch_db / 20)))), width / f * mode.q0
    is_too_wide = needed > (s - 1 / s) / 2
    if is_bare and abs(mode.f0_mhz / f - 1) * mode.q0 > _DETUNED:
        faults["f0"] = f"The nearest mode is at {mode.f0_mhz:.0f} MHz: let its size vary."
    # Behind a network the resistance may rightly be any, as long as there is a match somewhere.
    elif is_bare or result.mismatch_db().min() > limits.mismatch_db:
        beta = mode.r_ohm / model.impedance
        held = math.sqrt(max((s * beta - 1) * (s - beta) / s, 0))
        if not held or (held < needed and not is_too_wide):
            faults["resistance"] = _resistance(model, mode, beta < (s + 1 / s) / 2)
    return faults | (too_sharp if is_too_wide else {})


def _resistance(model: Model, mode: Mode, is_low: bool) -> str:
    has_probe = "feed_offset" in model.values()
    way = f"move the feed {'away from' if is_low else 'towards'} the mode's null (`feed_offset`)"
    return (
        f"The mode's resistance, {mode.r_ohm:.3g} Ω, is too {'low' if is_low else 'high'} for "
        f"{model.impedance:g} Ω: {way if has_probe else 'change `impedance`'}, or match it."
    )
