"""An HFSS far-field file, with a block for each frequency. φ runs fastest."""

from fdtdgnss.conventions import MHZ
from fdtdgnss.exports.far_field import Sphere, rows


def text(spheres: list[Sphere]) -> str:
    grid = f"0 180 {len(spheres[0].theta)}\n0 360 {len(spheres[0].phi)}\n"
    blocks = [f"Frequency {one.f_mhz * MHZ:.9e}\n{rows(one.field)}" for one in spheres]
    return "".join([grid, f"Frequencies {len(spheres)}\n", *blocks])
