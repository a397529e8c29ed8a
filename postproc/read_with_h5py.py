"""Read a result without fdtdgnss, as docs/result-format.md describes it.

Usage: python read_with_h5py.py RESULT.h5
"""

import json
import sys

import h5py
import numpy as np

ETA0 = 376.730313  # Ω


def field_figures(e_theta: complex, e_phi: complex, s11: complex) -> dict[str, float]:
    """Gain and axial ratio from the far field for 1 W incident."""
    right = abs(e_theta + 1j * e_phi) / np.sqrt(2)
    left = abs(e_theta - 1j * e_phi) / np.sqrt(2)
    to_gain = 4 * np.pi / (2 * ETA0) / (1 - abs(s11) ** 2)
    return {
        "gain_dbi": decibels(to_gain * (right**2 + left**2)),
        "rhcp_gain_dbic": decibels(to_gain * right**2),
        "lhcp_gain_dbic": decibels(to_gain * left**2),
        "axial_ratio_db": -decibels(((right - left) / (right + left)) ** 2),
    }


def from_arrays(file: h5py.File, f_mhz: float) -> dict[str, float]:
    """At a design frequency, from the sweep and from the field over the sphere."""
    s11 = file["sweep/s11"][nearest(file["sweep/frequency_mhz"], f_mhz)]
    figures = {"s11_db": decibels(abs(s11) ** 2)}
    if "far_field" in file:
        field = file["far_field"]
        theta, phi = file.attrs["boresight_deg"]
        at = (
            nearest(field["frequency_mhz"], f_mhz),
            nearest(field["theta_deg"], theta),
            nearest(field["phi_deg"], phi % 360),
        )
        figures |= field_figures(complex(field["e_theta"][at]), complex(field["e_phi"][at]), s11)
    return figures


def from_response(file: h5py.File, f_mhz: float) -> dict[str, float]:
    """The same at any frequency in the band, from the poles and the series."""
    response, z0 = file["response"], file.attrs["reference_ohm"]
    (low, high), poles = response["band_mhz"][:], response["poles_mhz"][:]
    orders = np.arange(len(response["impedance"]) - len(poles))
    x = np.clip((2 * f_mhz - low - high) / (high - low), -1, 1)
    terms = np.concatenate([1 / (f_mhz - poles), np.cos(orders * np.arccos(x))])

    z = np.tensordot(terms, response["impedance"][:], 1)
    ports = np.eye(len(z))
    currents = np.linalg.solve(z + z0 * ports, np.sqrt(8 * z0) * ports[0])
    s11 = 1 - currents[0] * np.sqrt(z0 / 2)
    figures = {"s11_db": decibels(abs(s11) ** 2)}
    if "pattern" in response:
        field = np.tensordot(np.outer(terms, currents), response["pattern"][:], 2)
        azimuths = field.shape[-1]
        # The grid point that is nearest to the boresight.
        row, column = np.rint(file.attrs["boresight_deg"] * azimuths / 360).astype(int)
        e_theta, e_phi = field[:, row, column % azimuths]
        figures |= field_figures(e_theta, e_phi, s11)
    return figures


def nearest(axis: h5py.Dataset, value: float) -> int:
    return int(np.abs(axis[:] - value).argmin())


def decibels(power_ratio: float) -> float:
    return float(10 * np.log10(np.clip(power_ratio, 1e-10, 1e10)))


def main(path: str) -> None:
    with h5py.File(path, "r") as file:
        if file.attrs.get("format") != b"fdtdgnss-result" or file.attrs["format_version"] != 1:
            sys.exit(f"{path} is not a result in format version 1")
        figures = {
            "model": file.attrs["name"].decode(),
            "f0_mhz": file["modes/f0_mhz"][:].tolist(),
            "q0": file["modes/q0"][:].tolist(),
            "at": [
                {"f_mhz": f, "arrays": from_arrays(file, f), "response": from_response(file, f)}
                for f in file["design_mhz"][:].tolist()
            ],
        }
    print(json.dumps(figures, indent=2))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
