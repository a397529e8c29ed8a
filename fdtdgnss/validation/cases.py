from typing import Any

from fdtdgnss.model import Model, model_from_values
from fdtdgnss.validation import exact
from fdtdgnss.validation.structures import Cavity


def cavity_model(**values: Any) -> Model:
    f_mhz = exact.lossless_frequency(Cavity(**values))
    return model_from_values("cavity", structure=Cavity.structure_name, frequencies=[f_mhz], **values)
