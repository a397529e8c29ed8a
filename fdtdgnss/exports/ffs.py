"""A CST far-field source, version 3.0. Readers find its sections by their exact comments."""

import numpy as np

from fdtdgnss.conventions import MHZ
from fdtdgnss.exports.far_field import Sphere, rows


def text(spheres: list[Sphere]) -> str:
    powers = "\n\n".join(
        "\n".join(f"{value:.9e}" for value in (one.radiated_w, one.accepted_w, 1, one.f_mhz * MHZ))
        for one in spheres
    )
    sections = [
        "// CST Farfield Source File",
        "// Version:\n3.0",
        "// Data Type\nFarfield",
        f"// #Frequencies\n{len(spheres)}",
        "// Position\n0.0 0.0 0.0",
        "// zAxis\n0.0 0.0 1.0",
        "// xAxis\n1.0 0.0 0.0",
        f"// Radiated/Accepted/Stimulated Power , Frequency \n{powers}\n",
    ]
    for one in spheres:
        phi, theta = np.meshgrid(one.phi, one.theta, indexing="ij")
        sections += [
            f"// >> Total #phi samples, total #theta samples\n{len(one.phi)} {len(one.theta)}",
            "// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi): \n"
            + rows(one.field.swapaxes(0, 1), phi, theta).rstrip("\n"),
        ]
    return "\n\n".join(sections) + "\n"
