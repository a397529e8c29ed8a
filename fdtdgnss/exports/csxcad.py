"""The drawn geometry and a grid as CSXCAD XML, to look at in AppCSXCAD.

It is not what the solver gets: that is a medium for each cell, with the corrections of `meshing`.
"""

import math
from collections.abc import Iterator, Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import shapely
from shapely import Polygon

from fdtdgnss.conventions import EPS0, MHZ, MM
from fdtdgnss.exports.polyhedra import Polyhedron, joined, thickened
from fdtdgnss.meshing import Grid
from fdtdgnss.scene import PEC, Dielectric, Metal, Outline, Scene, Tube, Winding
from fdtdgnss.scene.facets import tube_facets, wall_facets
from fdtdgnss.scene.winding_parts import circle, flat_metal, flat_parts, wall_parts

Colour = tuple[int, int, int, int]
Point = Sequence[float]

_DIELECTRIC: Colour = (0, 158, 115, 120)
_METAL: Colour = (213, 140, 60, 255)
_WALLS: Colour = (150, 150, 150, 50)
_PORT: Colour = (220, 0, 0, 255)
_RADIUS, _Z = 0, 2


def text(scene: Scene, grid: Grid, loss_mhz: float, reference_ohm: float) -> str:
    """A grid that closes is cylindrical to CSXCAD. The shapes are Cartesian even so."""
    system = int(grid.closed_axis is not None)
    root = _add(None, "ContinuousStructure", CoordSystem=system)
    mesh = _add(root, "RectilinearGrid", DeltaUnit=MM, CoordSystem=system)
    first, second, zs = grid.lines
    if system:
        second = np.radians([*second, second[0] + 360])
    for axis, lines in zip("XYZ", (first, second, zs), strict=True):
        _add(mesh, f"{axis}Lines", Qty=len(lines)).text = ",".join(map(_written, lines))
    _add(root, "BackgroundMaterial", Epsilon=1, Mue=1, Kappa=0, Sigma=0)
    _add(root, "ParameterSet")
    parts = _add(root, "Properties")
    if scene.winding:
        if scene.infinite_ground:
            ground = _flat(parts, "infinite ground", scene.infinite_ground)
            _polygons(ground, "Polygon", circle(first[-1]), Elevation=0)
        _add_winding(parts, scene.winding, loss_mhz, reference_ohm)
    else:
        _add_parts(parts, scene, grid, loss_mhz, reference_ohm)

    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _add_parts(parts: Element, scene: Scene, grid: Grid, loss_mhz: float, ohm: float) -> None:
    for block in scene.dielectrics:
        material = _material(parts, block.name, block, loss_mhz)
        thickness = block.top - block.bottom
        _polygons(material, "LinPoly", block.outline, Elevation=block.bottom, Length=thickness)
    _add_surroundings(parts, scene, grid)
    for sheet in scene.sheets:
        _polygons(
            _flat(parts, sheet.name, sheet.metal), "Polygon", sheet.outline, Elevation=sheet.z
        )
    for strap in scene.straps:
        ends = (*strap.start, strap.bottom), (*strap.stop, strap.top)
        _between(_flat(parts, strap.name, strap.metal), "Box", *ends)
    for pin in scene.pins:
        ends = (pin.x, pin.y, pin.bottom), (pin.x, pin.y, pin.top)
        _between(_property(parts, "Metal", pin.name, _METAL), "Cylinder", *ends, Radius=pin.radius)
    for tube in scene.tubes:
        ends = (0.0, 0.0, tube.bottom), (0.0, 0.0, tube.top)
        radius, wall = (tube.inner + tube.outer) / 2, tube.outer - tube.inner
        metal = _property(parts, "Metal", tube.name, _WALLS)
        _between(metal, "CylindricalShell", *ends, Radius=radius, ShellWidth=wall or PEC.thickness)
    for port in scene.ports:
        load = _load(parts, port.name, _Z, ohm)
        x, y, r = port.x, port.y, port.radius
        _between(load, "Box", (x - r, y - r, port.bottom), (x + r, y + r, port.top))


def _add_winding(parts: Element, winding: Winding, loss_mhz: float, ohm: float) -> None:
    if winding.tube:
        _polyhedron(_material(parts, "tube", winding.tube, loss_mhz), joined(tube_facets(winding)))
    if winding.disc_radius:
        disc = circle(winding.disc_radius)
        _polygons(_flat(parts, "ground", winding.metal), "Polygon", disc, Elevation=0)
    if levels := flat_metal(winding):
        spokes = _flat(parts, "spokes", winding.metal)
        for z, outline in levels.items():
            _polygons(spokes, "Polygon", outline, Elevation=z)
    for part in flat_parts(winding):
        if part.kind == "port":
            _polygons(_load(parts, part.name, _RADIUS, ohm), "Polygon", part.outline, Elevation=0)
    owners: dict[str, Element] = {}
    for part in wall_parts(winding):
        if part.kind == "port":
            owners[part.name] = _load(parts, part.name, _Z, ohm)
        elif part.name not in owners:
            owners[part.name] = _property(parts, "Metal", part.name, _METAL)
        facets = wall_facets(winding, part.outline)
        _polyhedron(owners[part.name], thickened(facets, winding.metal.thickness))


def _add_surroundings(parts: Element, scene: Scene, grid: Grid) -> None:
    if room := scene.enclosure:
        walls = _property(parts, "Metal", "enclosure", _WALLS)
        x, y = room.length / 2, room.width / 2
        corners = (-x, -y, 0.0), (x, y, room.height)
        for axis in range(3):
            for corner in corners:
                start, stop = ([*end[:axis], corner[axis], *end[axis + 1 :]] for end in corners)
                _between(walls, "Box", start, stop)
    elif scene.infinite_ground:
        xs, ys, _ = grid.lines
        ground = _flat(parts, "infinite ground", scene.infinite_ground)
        _between(ground, "Box", (xs[0], ys[0], 0), (xs[-1], ys[-1], 0))


def _material(parts: Element, name: str, medium: Dielectric | Tube, loss_mhz: float) -> Element:
    material = _property(parts, "Material", name, _DIELECTRIC, Isotropy=1)
    conductivity = 2 * math.pi * loss_mhz * MHZ * EPS0 * medium.eps_r * medium.tan_delta
    _add(material, "Property", Epsilon=medium.eps_r, Kappa=conductivity)
    return material


def _load(parts: Element, name: str, axis: int, ohm: float) -> Element:
    return _property(parts, "LumpedElement", name, _PORT, Direction=axis, Caps=1, R=ohm)


def _flat(parts: Element, name: str, metal: Metal) -> Element:
    if math.isinf(metal.conductivity):
        return _property(parts, "Metal", name, _METAL)
    values = {"Conductivity": metal.conductivity, "Thickness": metal.thickness * MM}
    return _property(parts, "ConductingSheet", name, _METAL, **values)


def _property(parts: Element, kind: str, name: str, colour: Colour, **values: float) -> Element:
    element = _add(parts, kind, ID=len(parts), **values)
    element.set("Name", "".join(one if one.isprintable() else " " for one in name))
    for tag in ("FillColor", "EdgeColor"):
        _add(element, tag, **dict(zip("RGBa", colour, strict=True)))
    _add(element, "Primitives")
    return element


def _primitive(owner: Element, kind: str, **values: float) -> Element:
    """Where two overlap, that of the later property wins."""
    return _add(owner.find("Primitives"), kind, Priority=int(owner.attrib["ID"]), **values)


def _between(owner: Element, kind: str, start: Point, stop: Point, **values: float) -> None:
    primitive = _primitive(owner, kind, **values)
    for tag, (x, y, z) in (("P1", start), ("P2", stop)):
        _add(primitive, tag, X=x, Y=y, Z=z)


def _polygons(owner: Element, kind: str, outline: Outline, **values: float) -> None:
    for piece in _without_holes(outline):
        corners = piece.exterior.coords[:-1]
        primitive = _primitive(
            owner, kind, CoordSystem=0, NormDir=_Z, QtyVertices=len(corners), **values
        )
        for x, y in corners:
            _add(primitive, "Vertex", X1=x, X2=y)


def _polyhedron(owner: Element, shape: Polyhedron) -> None:
    primitive = _primitive(owner, "Polyhedron")
    for tag, rows in (("Vertex", shape.corners), ("Face", shape.triangles)):
        for row in rows:
            _add(primitive, tag).text = ",".join(map(_written, row))


def _without_holes(outline: Outline) -> Iterator[Polygon]:
    """CSXCAD's polygons have none, and covering one with air would also cover what lies in it."""
    for piece in shapely.get_parts(outline):
        if not isinstance(piece, Polygon) or piece.is_empty:
            continue
        if not piece.interiors:
            yield piece
            continue
        left, front, right, back = piece.bounds
        cut = Polygon(piece.interiors[0]).representative_point().x
        for start, stop in ((left, cut), (cut, right)):
            yield from _without_holes(piece & shapely.box(start, front, stop, back))


def _add(parent: Element | None, tag: str, **values: float) -> Element:
    attributes = {name: _written(value) for name, value in values.items()}
    return Element(tag, attributes) if parent is None else SubElement(parent, tag, attributes)


def _written(value: float) -> str:
    return f"{value:z.12g}"
