"""The patch of an antenna-filter without its resonator, as the filter's yardstick."""

from fdtdgnss.antennas.filters import AntennaFilter
from fdtdgnss.errors import InputError
from fdtdgnss.model import Model, load_model
from fdtdgnss.model.model import ModelSource, model_from_values
from fdtdgnss.result import Result
from fdtdgnss.result.transmission import hand_of
from fdtdgnss.studies.solve import Progress
from fdtdgnss.tuning.tuner import tune


def plain_patch(
    model: ModelSource, accuracy: str = "draft", *, progress: Progress | None = None
) -> Result:
    """The same patch, materials and ground on probes, tuned to the same goal and solved.

    Its curves follow from its Q, which a draft gives to a few per cent.
    """
    return tune(_untuned(load_model(model)), accuracy=accuracy, progress=progress).result


def _untuned(model: Model) -> Model:
    if not isinstance(model.structure, AntennaFilter):
        raise InputError(f"{model.name} is no antenna-filter, so it has no resonator to take away.")
    f_mhz, goal = model.frequencies[0], model.goal or "match"
    arms = len(model.network.inputs[0].ports)
    values = model.structure.plain_patch(f_mhz, hand_of(goal) is not None, arms)
    purpose = {"band": list(model.band), "impedance": model.impedance, "mirror": model.mirror}
    return model_from_values(
        f"{model.name}, plain patch", **values, **purpose, frequencies=[f_mhz], goal=goal
    )
