"""Two coupled modes that pass each other are linear as resonators, though their poles are not."""

import numpy as np

from fdtdgnss.analysis import sphere
from fdtdgnss.analysis.resonators import Basis
from fdtdgnss.analysis.response import Response

F = np.linspace(1540, 1610, 15)


def response(detuning):
    """Modes along x and y, that many MHz apart, coupled by 5 MHz, with a probe on the x axis."""
    f0, shapes = np.linalg.eigh([[1575 + detuning / 2, 5], [5, 1575 - detuning / 2]])
    theta, phi = np.meshgrid(*map(np.radians, sphere.angles(15)), indexing="ij")
    along = np.array([[np.cos(phi), -np.sin(phi)], [np.sin(phi), np.cos(phi)]])
    along[:, 1] *= np.cos(theta)
    patterns = np.tensordot(shapes.T * shapes[0][:, None], along, 1)
    return Response(
        (1400, 1750),
        f0 + 10j,
        np.append(-500j * shapes[0] ** 2, 20j).reshape(3, 1, 1),
        np.concatenate([patterns, np.zeros_like(patterns[:1])])[:, None].astype(complex),
        half_space=False,
    )


def test_halfway_between_two_responses_is_the_response_halfway():
    basis = Basis(response(-15), F, (0, 0))
    low, high = (basis.resonators(response(detuning)) for detuning in (-15, 25))
    z, field = low.from_vector((low.as_vector() + high.as_vector()) / 2).response()
    exact = response(5)
    assert np.abs(z - exact.impedance_at(F)).max() < 0.5
    zenith = np.tensordot(exact.terms(F), exact.pattern[:, 0, :, 0, 0], 1)
    assert np.abs(field[:, :, 0] - zenith).max() < 0.01 * np.abs(zenith).max()
    # The plain mean of the two is nowhere near.
    mean = (response(-15).impedance_at(F) + response(25).impedance_at(F)) / 2
    assert np.abs(mean - exact.impedance_at(F)).max() > 10
