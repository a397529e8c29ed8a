"""From the run of one port to those of the ports that are its images."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fdtdgnss.analysis.response import Response
from fdtdgnss.scene import Image
from fdtdgnss.scene.scene import turned_azimuth


def with_images(response: Response, port: int, images: Sequence[Image]) -> Response:
    """Fill in the columns of the other ports. They share its poles."""
    impedance = np.zeros_like(response.impedance)
    pattern = None if response.pattern is None else np.zeros_like(response.pattern)
    for image in images:
        impedance[:, list(image.ports), image.ports[port]] += response.impedance[:, :, port]
        if pattern is not None and response.pattern is not None:
            pattern[:, image.ports[port]] += _turned(response.pattern[:, port], image)
    return replace(response, impedance=impedance, pattern=pattern)


def _turned(pattern: np.ndarray, image: Image) -> np.ndarray:
    """[term, Eθ or Eφ, θ, φ]. A mirror reverses Eφ."""
    count = pattern.shape[-1]
    places = turned_azimuth(image.turn, np.arange(count) * 360 / count) * count / 360
    turned = np.empty_like(pattern)
    turned[..., np.rint(places).astype(int) % count] = pattern
    turned[:, 1] *= round(np.linalg.det(image.turn))
    return turned
