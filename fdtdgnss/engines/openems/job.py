"""One solver run as data: what to drive and what to record.

A port is driven by a pure current and otherwise left open. The record then rings at the antenna's
own resonances, the impedance matrix is read directly, and runs of different parity simply add.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from fdtdgnss.conventions import ETA0
from fdtdgnss.engines.openems import boxes
from fdtdgnss.engines.openems.absorber import shaped_grid, with_shaped_absorbers
from fdtdgnss.engines.openems.boxes import Box, Index
from fdtdgnss.engines.openems.pulse import SOURCE_SCALE, Pulse
from fdtdgnss.meshing import Domain, Grid
from fdtdgnss.meshing.stability import time_step

OVERSAMPLING = 2  # so that the pulse's upper skirt does not alias into the band
_FIELD_PROBES_PER_PLANE = 5
_FIELD_PROBES_IN_SPACE = 6
_SOFT_E, _SOFT_H = 0, 2  # openEMS's kinds of excitation

Source = dict[tuple[int, float], list[Box]]  # by the axis and the strength of their field


@dataclass(frozen=True)
class Face:
    """A plane on which the fields are recorded. The indices include both ends."""

    axis: int
    outward: int
    low: Index
    high: Index
    label: str = ""

    @property
    def name(self) -> str:
        return self.label or f"{'xyz'[self.axis]}{self.low[self.axis]}"


@dataclass(frozen=True, eq=False)
class Job:
    domain: Domain
    port: int
    pulse: Pulse
    surveyed: tuple[float, ...] = ()  # heights of planes whose fields are wanted too
    phase: complex = 1  # an impressed source takes a run for its real part, and one for 1j
    currents: tuple[float, ...] = ()  # of every port, if `port` is not to be driven alone

    @cached_property
    def moments(self) -> np.ndarray | None:
        """This run's part of an impressed source, in V·mm for each ampere of the pulse.

        It is a port behind a gyrator of η, whose impedance is η² times the source's admittance.
        """
        whole = self.domain.lattice.moments
        return None if whole is None else ETA0 * (whole / self.phase).real

    @cached_property
    def source_block(self) -> Face | None:
        """The faces that hold those moments, where the field is recorded too."""
        if self.moments is None:
            return None
        faces = np.argwhere(self.moments)[:, 1:]
        return Face(2, 1, tuple(faces.min(axis=0).tolist()), tuple(faces.max(axis=0).tolist()), "m")

    @property
    def ports(self) -> int:
        return len(self.domain.lattice.gaps) or 1

    @property
    def dumped(self) -> list[Face]:
        return [*self.faces, *self.planes.values(), *filter(None, [self.source_block])]

    @cached_property
    def time_step(self) -> float:
        return time_step(self.domain)

    @cached_property
    def faces(self) -> list[Face]:
        """The sides of the far-field box."""
        faces = []
        for axis, ends in enumerate(self.domain.box or ()):
            for outward, line in zip((-1, 1), ends, strict=True):
                if outward > 0 or not self.domain.parities[axis]:
                    spans = [
                        (line, line) if a == axis else s
                        for a, s in enumerate(self.domain.box or ())
                    ]
                    low, high = zip(*spans, strict=True)
                    faces.append(Face(axis, outward, low, high))
        return faces

    @cached_property
    def planes(self) -> dict[float, Face]:
        grid = self.domain.lattice.grid
        nx, ny, _ = grid.shape
        levels = {z: grid.nearest(2, z) for z in self.surveyed}
        return {z: Face(2, 1, (0, 0, k), (nx - 2, ny - 2, k)) for z, k in levels.items()}

    @cached_property
    def probes(self) -> list[tuple[Index, Index]]:
        """Lines whose voltage is recorded: the ports' columns, then the field probes."""
        gaps = self.domain.lattice.gaps
        ports = [(g.node(one, g.bottom), g.node(one, g.top)) for g in gaps for one in g.columns]
        return ports + self.field_probes() + self.mouths()

    def mouths(self) -> list[tuple[Index, Index]]:
        """Probes across the grooves. On a staircase, they would hear a hundred faint modes."""
        return []

    def field_probes(self) -> list[tuple[Index, Index]]:
        return _field_probes(self.domain)

    @cached_property
    def solver_grid(self) -> Grid:
        return shaped_grid(self.domain)

    def channels(self) -> np.ndarray:
        """From probes to the ports' voltages and then the field probes', as [channel, probe]."""
        gaps = self.domain.lattice.gaps
        owner = [n for n, gap in enumerate(gaps) for _ in gap.columns]
        weight = [-share for gap in gaps for _, _, share in gap.columns]  # V = −∫E·dl
        field_probes = len(self.probes) - len(owner)
        matrix = np.zeros((len(gaps) + field_probes, len(self.probes)))
        matrix[owner, range(len(owner))] = weight
        matrix[len(gaps) :, len(owner) :] = np.eye(field_probes)
        return matrix

    def description(self, threads: int, later: bool) -> dict[str, Any]:
        """What the worker reads, for openEMS 0.0.35 or for a `later` one."""
        domain, grid = self.domain, self.solver_grid
        names = {"pec": "PEC", "pmc": "PMC", "mur": "MUR", "pml": f"PML_{domain.absorber_cells}"}
        return {
            "lines": [lines.tolist() for lines in grid.lines],
            "walls": [names[wall] for pair in domain.walls for wall in pair],
            "pml_cells": domain.absorber_cells,
            **self._geometry(),
            "sources": self._sources(later),
            "probes": {f"v{n}": boxes.between(grid, *ends) for n, ends in enumerate(self.probes)},
            "dumps": self._dumps(),
            "time_step": self.time_step,
            "centre_hz": self.pulse.centre_hz,
            "half_width_hz": self.pulse.half_width_hz,
            "formula": self.pulse.formula(self.time_step) if later else None,
            "oversampling": OVERSAMPLING,
            "threads": threads,
        }

    def _geometry(self) -> dict[str, Any]:
        lattice = with_shaped_absorbers(self.domain)
        return {"media": boxes.media(lattice), "metal": boxes.metal(lattice)}

    def _sources(self, later: bool) -> list[dict[str, Any]]:
        """A later version takes one excitation for each edge, so it gets no second one."""
        copies = self.pulse.pair(self.time_step)[: 1 if later else 2]
        if self.moments is None:
            driven = dict(enumerate(self.currents)) or {self.port: 1.0}
            kind, sources = _SOFT_E, [self._port(n, size) for n, size in driven.items() if size]
        else:
            kind, sources = _SOFT_H, [self._magnetic_source()]
        return [
            {
                "type": kind,
                "field": [sign * field * (a == axis) for a in range(3)],
                # The solver rounds a delay down to whole steps.
                "delay": steps and (steps + 0.5) * self.time_step,
                "boxes": places,
            }
            for source in sources
            for (axis, field), places in source.items()
            for sign, steps in copies
        ]

    def _port(self, port: int, current: float) -> Source:
        """A soft source adds a field each step, which is a current in proportion to ε·area."""
        lattice, drive = self.domain.lattice, self.domain.drive(port)
        grid = lattice.grid
        # The solver takes a field times the length that its straight lines give.
        areas = grid.areas(drive.axis, dual=True) / grid.stretch(drive.axis)
        areas = np.broadcast_to(areas, grid.shape)
        by_field: dict[float, list[Box]] = {}
        for column in drive.columns:
            i, j, share = column
            # On a magnetic wall the lattice holds half the edge's cross-section.
            halves = sum(
                p > 0 and n == 1 for n, p in zip((i, j), self.domain.parities, strict=False)
            )
            fields = {}
            for line in range(drive.bottom, drive.top):
                node = drive.node(column, line)
                capacitance = areas[node] * 2**halves * lattice.eps[drive.axis][node].real
                fields[line] = float(np.float32(-SOURCE_SCALE * current * share / capacitance))
            # The solver tries every box on every edge of the grid, so equal neighbours share one.
            for field, equal in groupby(fields, fields.__getitem__):
                lines = list(equal)
                ends = drive.node(column, lines[0]), drive.node(column, lines[-1] + 1)
                by_field.setdefault(field, []).append(boxes.around(self.solver_grid, *ends))
        return {(drive.axis, field): at for field, at in by_field.items()}

    def _magnetic_source(self) -> Source:
        """The same for H, whose current is in proportion to μ·area."""
        assert self.moments is not None
        lattice, grid = self.domain.lattice, self.domain.lattice.grid
        by_field: Source = {}
        for axis, moments in enumerate(self.moments):
            volumes = np.broadcast_to(grid.areas(axis) * grid.lengths(axis, True), grid.shape)
            for face in map(tuple, np.argwhere(moments).tolist()):
                density = moments[face] / (volumes[face] * lattice.mu[axis][face].real)
                field = float(f"{-SOURCE_SCALE * density / ETA0**2:.4e}")
                box = boxes.on_face(self.solver_grid, axis, face)
                by_field.setdefault((axis, field), []).append(box)
        return by_field

    def _dumps(self) -> dict[str, Any]:
        grid = self.solver_grid
        dumps: dict[str, Any] = {}
        for face in self.dumped:
            low, high = (
                tuple(n - (a == face.axis and face.outward < 0) for a, n in enumerate(end))
                for end in (face.low, face.high)
            )
            dumps[f"e_{face.name}"] = {"type": 0, "box": boxes.between(grid, face.low, face.high)}
            dumps[f"h_{face.name}"] = {"type": 1, "box": boxes.between_centres(grid, low, high)}
        return dumps


def _field_probes(domain: Domain) -> list[tuple[Index, Index]]:
    """Edges spread over each sheet and through the space.

    Modes that are close in frequency differ in shape, so a joint fit separates them from a record
    that would be far too short for the port's signal alone.
    """
    metal = domain.lattice.metal
    live = np.zeros(metal.shape[1:], bool)
    spans = domain.box or [(0, n - 1) for n in domain.lattice.grid.shape]
    live[
        tuple(
            slice(max(low, 1) + (p > 0), high)
            for (low, high), p in zip(spans, domain.parities, strict=True)
        )
    ] = True

    edges: list[tuple[int, ...]] = []
    on_sheet = metal[0] & metal[1] & live
    for k in np.flatnonzero(on_sheet.any(axis=(0, 1))):
        # Towards the rest of the antenna: down, unless this is the lowest conductor.
        layer = k - 1 if metal[:, :, :, :k].any() else k
        for i, j in spread(on_sheet[:, :, k] & ~metal[2, :, :, layer], _FIELD_PROBES_PER_PLANE):
            edges.append((2, i, j, int(layer)))
    for axis in range(3):
        edges += [
            (axis, *at) for at in spread(live & ~metal[axis], _FIELD_PROBES_IN_SPACE // 3, axis)
        ]
    return [((i, j, k), (i + (a == 0), j + (a == 1), k + (a == 2))) for a, i, j, k in edges]


def spread(allowed: np.ndarray, count: int, skip: int = 0) -> list[list[int]]:
    """Indices from a golden-ratio sequence, which avoids lining up on a mode's null."""
    candidates = np.argwhere(allowed)
    fractions = (np.arange(skip * count, (skip + 1) * count) + 1) * (math.sqrt(5) - 1) / 2 % 1
    return candidates[(fractions * len(candidates)).astype(int)].tolist() if len(candidates) else []
