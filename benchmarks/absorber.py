"""Where the constants of `engines/absorber.py` come from. It needs no solver.

Across a flat PML, the Yee grid is a ladder whose rungs are the cells' complex lengths, so a plane
wave's reflection is exact. This prints it for even absorbers and for the shaped one, and then
searches again for the shape that improves most on seven even cells.
"""

import numpy as np
from scipy.optimize import least_squares

from fdtdgnss.engines.absorber import CELL_SIZES, CELL_STRETCH, LINE_STRETCH, absorption
from fdtdgnss.meshing import THIN_ABSORBER_CELLS

# Lengths are in cells of air. Those are up to λ/12 in the band; the pulse reaches higher.
WAVENUMBERS = np.array([0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 0.9])[:, None]
IN_BAND = WAVENUMBERS[:, 0] < 0.55
COSINES = np.array([1, 0.9, 0.8, 0.7, 0.55, 0.4, 0.25, 0.12])  # of the angle of incidence
DECAYS = np.array([0.15, 0.3, 0.5, 0.8, 1.2, 1.8, 2.6, 4])  # of evanescent waves, over k
WALL_RADIANS = 0.94  # from the antenna: 0.15 wavelengths
NEGLIGIBLE = 0.003
OUT_OF_BAND_WEIGHT = 0.15

Shape = tuple[np.ndarray, np.ndarray, np.ndarray]  # sizes, their stretch, that of the dual cells


def reflection(shape: Shape) -> np.ndarray:
    """As [wavenumber, direction]."""
    sizes, cell_stretch, line_stretch = shape
    k, across = WAVENUMBERS, WAVENUMBERS * np.append(COSINES, -1j * DECAYS)
    depths = np.cumsum(sizes) - sizes
    widths = (sizes + np.append(1, sizes[:-1])) / 2
    cells = sizes * cell_stretch * (1 + absorption(depths + sizes / 2, sizes) / (1j * k))
    duals = widths * line_stretch * (1 + absorption(depths, sizes) / (1j * k))
    voltage, current = np.zeros_like(across), np.ones_like(across)
    for n in reversed(range(len(sizes))):
        voltage = voltage + 1j * across * cells[:, [n]] * current
        current = current + 1j * across * duals[:, [n]] * voltage
    turn = np.exp(2j * np.arcsin(across / 2))  # of the wave, in one cell of air
    incident = (voltage + 1j * across * current - voltage / turn) / (turn - 1 / turn)
    return voltage / incident - 1


def even(cells: int) -> Shape:
    return np.ones(cells), np.ones(cells), np.ones(cells)


def shape_of(logarithms: np.ndarray) -> Shape:
    *sizes, first_cell, cell, first_line, second_line, line = np.exp(logarithms)
    cells = [first_cell, *[cell] * (THIN_ABSORBER_CELLS - 1)]
    lines = [first_line, second_line, *[line] * (THIN_ABSORBER_CELLS - 2)]
    return np.array(sizes), np.array(cells), np.array(lines)


def best_shape() -> Shape:
    # An evanescent wave has decayed on its way to the last line and back.
    floor = NEGLIGIBLE * np.exp(2 * WALL_RADIANS * np.append(0 * COSINES, DECAYS))
    weights = np.where(IN_BAND, 1, OUT_OF_BAND_WEIGHT)[:, None]
    weights = weights / np.maximum(np.abs(reflection(even(7))), floor)

    def residuals(logarithms: np.ndarray) -> np.ndarray:
        excess = (reflection(shape_of(logarithms)) * weights).ravel()
        excess *= np.sqrt(np.abs(excess))  # the worst count most
        return np.append(excess.real, excess.imag)

    starts = np.random.default_rng(0).normal(0, 0.7, (5, THIN_ABSORBER_CELLS + 5))
    fits = [least_squares(residuals, start, bounds=(-3, 3)) for start in starts]
    return shape_of(min(fits, key=lambda fit: fit.cost).x)


def main() -> None:
    shapes = {f"{cells} even cells": even(cells) for cells in (4, 5, 7)}
    shapes["shaped"] = np.array(CELL_SIZES), np.array(CELL_STRETCH), np.array(LINE_STRETCH)
    print("The largest reflection in the band, in %, at", np.degrees(np.arccos(COSINES)).round())
    for name, shape in shapes.items():
        largest = np.abs(reflection(shape))[IN_BAND, : len(COSINES)].max(axis=0)
        print(f"{name:14}", *(f"{100 * one:6.2f}" for one in largest))
    print("The search gives", *(part.round(4) for part in best_shape()), sep="\n")


if __name__ == "__main__":
    main()
