"""Results with patterns in closed form. Nothing is solved."""

import numpy as np
import pytest

from fdtdgnss.analysis import sphere
from fdtdgnss.analysis.response import Response, coefficients, nodes
from fdtdgnss.result import Result

L1, BAND = 1575.42, (1540.0, 1620.0)
MM_PER_NS = 299.792458


@pytest.fixture(scope="session")
def source():
    """A matched antenna at a point, with the field of crossed dipoles unless told otherwise.

    `current` is its moment along x, y and z, and `factor(θ, φ, f)` multiplies the field.
    """

    def build(at=(0, 0, 0), current=(1, -1j, 0), factor=lambda t, p, f: 1, step=10, **others):
        t, p = np.meshgrid(*map(np.radians, sphere.angles(step)), indexing="ij")
        outward = np.array([np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)])
        along_theta = [np.cos(t) * np.cos(p), np.cos(t) * np.sin(p), -np.sin(t)]
        along_phi = [-np.sin(p), np.cos(p), 0 * p]
        dipole = np.tensordot(current, [along_theta, along_phi], (0, 1))
        lead_ns = np.tensordot(at, outward, 1) / MM_PER_NS
        fields = [
            [dipole * factor(t, p, f) * np.exp(2j * np.pi * f * 1e-3 * lead_ns)]
            for f in nodes(BAND, 12)
        ]
        poles = np.zeros(0, complex)

        def terms(values):
            return coefficients(BAND, poles, np.array(values)[:0], np.array(values, complex))

        half_space = others.pop("half_space", False)
        response = Response(BAND, poles, terms([[[50]]] * 12), terms(fields), half_space)
        values = {
            "boresight": (0.0, 0.0),
            "name": "source",
            "model_toml": 'structure = "none"\n',
            "design_mhz": (L1,),
            "goal": None,
            "accuracy": "draft",
            "modes": (),
            "errors": {},
            "passes": (),
            "converged": None,
            "warnings": (),
            "solver_version": "none",
            "program_version": "none",
        }
        return Result(response, np.linspace(*BAND, 81), 50.0, **values | others)

    return build
