"""What a difference in a resonance most likely comes from, in words."""

import math

from fdtdgnss.errors import InputError
from fdtdgnss.model import Model
from fdtdgnss.result import Result
from fdtdgnss.studies.compare.difference import Difference
from fdtdgnss.studies.compare.dips import DipComparison

# Less is not worth a sentence, whatever the error bars.
_LEAST_SHIFT = 0.02  # of the dip's width
_LEAST_Q_CHANGE = 0.05
_LEAST_STRENGTH_CHANGE = 0.1
_LEAST_SPLIT_CHANGE = 0.25  # another probe reactance mimics some of it
_STEP = 1.02


def dip_causes(dip: DipComparison) -> list[str]:
    least = _LEAST_SHIFT * dip.alignment.seen.width
    shift = shift_cause("The resonance", dip.f_mhz, least, dip.alignment.dip.result)
    causes = [shift, _loss(dip), _strength(dip), _split(dip)]
    return [cause for cause in causes if cause]


def estimated_slope(model: Model) -> float:
    """d ln f / d ln εr by the structure's closed form; without one, of a field all inside."""
    eps_r = model.values()["eps_r"]
    higher = model.structure.model_copy(update={"eps_r": eps_r * _STEP})
    before, after = model.structure.estimated_mode(), higher.estimated_mode()
    if before is None or after is None or after.f0_mhz >= before.f0_mhz:
        return -0.5
    return math.log(after.f0_mhz / before.f0_mhz) / math.log(_STEP)


def shift_cause(subject: str, f: Difference, least_mhz: float, result: Result) -> str:
    size = f"{abs(f.difference):.1f} MHz ({100 * abs(f.difference) / f.simulated:.2f} %)"
    seen = f"{subject} is {size} {'higher' if f.difference > 0 else 'lower'} than simulated"
    if f.within_error:
        return f"{seen}, which the error bars can explain."
    if not f.exceeds(least_mhz):
        return f"{seen}, which is little against its width."
    others = (
        "a smaller patch, or air under the patch or the substrate"
        if f.difference > 0
        else "a larger patch, or a cover, glue or a hand near it"
    )
    beyond = ", more than the error bars explain" if f.within_error is False else ""
    if permittivity := _permittivity(f, result):
        return f"{seen}{beyond}. {permittivity} Other causes are {others}."
    return f"{seen}{beyond}. Look for other dimensions or materials than the model's."


def _permittivity(f: Difference, result: Result) -> str | None:
    try:
        model = result.model
    except InputError:  # its structure is not installed here
        return None
    eps_r = model.values().get("eps_r")
    if not isinstance(eps_r, float):
        return None
    factor = (f.measured / f.simulated) ** (1 / estimated_slope(model))
    if eps_r * factor < 1 or eps_r == 1:
        return None
    return (
        f"The likeliest cause is the permittivity: as an estimate, {100 * (factor - 1):+.1f} %, "
        f"or {eps_r * factor:.3g} for the model's {eps_r:g}."
    )


def _loss(dip: DipComparison) -> str | None:
    q0 = dip.q0
    if q0 is None or not q0.exceeds(_LEAST_Q_CHANGE * q0.simulated):
        return None
    change = f"Q0 is {100 * abs(q0.difference) / q0.simulated:.0f} %"
    if q0.difference > 0:
        return (
            f"{change} higher: there is less loss than in the model, or less radiation, as from a "
            "thinner substrate or another ground plane."
        )
    return (
        f"{change} lower: there is more loss than in the model (the loss tangent, rough metal, "
        "solder or glue), or more radiation, as from another ground plane or the cable."
    )


def _strength(dip: DipComparison) -> str | None:
    """A change of loss changes the coupling factor too. This is what is left beyond that."""
    alignment = dip.alignment
    change = alignment.measured["strength"] - 1
    error = math.hypot(alignment.errors["strength"], alignment.dip.error("r_ohm") or 0)
    if dip.s11_min_db is None or abs(change) <= max(_LEAST_STRENGTH_CHANGE, error):
        return None
    how, where = ("more", "farther from") if change > 0 else ("less", "nearer to")
    return (
        f"Loss apart, the feed couples {100 * abs(change):.0f} % {how} strongly: it may be {where} "
        "the voltage null, or have another reactance."
    )


def _split(dip: DipComparison) -> str | None:
    split = dip.split_mhz
    least = _LEAST_SPLIT_CHANGE * dip.alignment.seen.width / 4
    if split is None or not split.exceeds(max(least, _LEAST_SPLIT_CHANGE * split.simulated)):
        return None
    return (
        f"The two modes are {split.measured:.1f} MHz apart, not {split.simulated:.1f} MHz, which "
        "changes the axial ratio. Check what splits them, and that the patch is centred."
    )
