"""A straight dipole in NEC-2, through the nec2c program."""

import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fdtdgnss.antennas.parts import conductor
from fdtdgnss.conventions import MM
from fdtdgnss.errors import SolverError
from fdtdgnss.studies.validation.structures import Dipole

NUMBER = r"\s+(-?[\d.]+(?:E[-+]\d+)?)"
_IMPEDANCE = re.compile(r"ANTENNA INPUT PARAMETERS.*\n.*\n.*\n" + NUMBER * 8)
_EFFICIENCY = re.compile(r"EFFICIENCY\s*=" + NUMBER)
_GAIN = re.compile(r"RADIATION PATTERNS[\s\S]*?\n\s+90\.00" + NUMBER * 4)


@dataclass(frozen=True, eq=False)
class NecSweep:
    f_mhz: np.ndarray
    impedance: np.ndarray
    efficiency: np.ndarray
    gain_dbi: np.ndarray  # broadside


def is_installed() -> bool:
    return shutil.which("nec2c") is not None


def run_cards(cards: list[str]) -> str:
    with tempfile.TemporaryDirectory(prefix="fdtdgnss-") as folder:
        Path(folder, "in").write_text("\n".join(cards) + "\n")
        done = subprocess.run(["nec2c", "-i", "in", "-o", "out"], cwd=folder, capture_output=True)
        if done.returncode:
            raise SolverError(f"nec2c failed with status {done.returncode}")
        return Path(folder, "out").read_text()


def sweep(dipole: Dipole, f_mhz: np.ndarray) -> NecSweep:
    """At evenly spaced frequencies. The fed segment is as long as the dipole's gap."""
    segments = round(dipole.length / dipole.gap) | 1
    tip, conductivity = dipole.length / 2 * MM, conductor(dipole.metal).conductivity
    cards = ["CM dipole", "CE", f"GW 1 {segments} 0 0 {-tip:g} 0 0 {tip:g} {dipole.radius * MM:g}"]
    cards += ["GE 0", "EK"] + [f"LD 5 1 0 0 {conductivity:g}"] * bool(np.isfinite(conductivity))
    cards += [
        f"EX 0 1 {segments // 2 + 1} 0 1 0",
        f"FR 0 {len(f_mhz)} 0 0 {f_mhz[0]:g} {f_mhz[1] - f_mhz[0]:g}",
        "RP 0 1 1 1000 90 0 0 0",
        "EN",
    ]
    text = run_cards(cards)
    inputs, budgets, gains = (
        np.array(p.findall(text), float) for p in (_IMPEDANCE, _EFFICIENCY, _GAIN)
    )
    if not len(inputs) == len(budgets) == len(gains) == len(f_mhz):
        raise SolverError("nec2c gave no complete sweep")
    return NecSweep(f_mhz, inputs[:, 6] + 1j * inputs[:, 7], budgets / 100, gains[:, 3])
