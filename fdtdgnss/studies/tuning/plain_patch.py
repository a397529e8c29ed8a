"""The patch of an antenna-filter without its resonator, as the filter's yardstick."""

from fdtdgnss.antennas.filters import AntennaFilter
from fdtdgnss.errors import InputError
from fdtdgnss.model import Model
from fdtdgnss.model.model import model_from_values
from fdtdgnss.result.transmission import hand_of


def plain_model(model: Model) -> Model:
    """The same patch, materials, ground and goal, on probes behind the same kind of divider.

    It has yet to be tuned.
    """
    if not isinstance(model.structure, AntennaFilter):
        raise InputError(f"{model.name} is no antenna-filter, so it has no resonator to take away.")
    f_mhz, goal, fed = model.frequencies[0], model.goal or "match", model.network.inputs[0]
    arms = len(fed.ports) if model.structure.has_two_channels and len(fed.ports) != 3 else 1
    values = model.structure.plain_patch(f_mhz, hand_of(goal) is not None, arms)
    if arms > 1:
        values["network"] = "isolated" if fed.file else fed.divider
    purpose = {"band": list(model.band), "impedance": model.impedance, "mirror": model.mirror}
    return model_from_values(
        f"{model.name}, plain patch", **values, **purpose, frequencies=[f_mhz], goal=goal
    )
