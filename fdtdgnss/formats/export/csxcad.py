"""The drawn geometry and a grid as CSXCAD XML, to look at in AppCSXCAD.

It is not what the solver gets: that is a medium for each cell, with the corrections of `meshing`.
"""

import math
from collections.abc import Iterator, Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import shapely
from shapely import Polygon

from fdtdgnss.conventions import EPS0, MHZ, MM
from fdtdgnss.meshing import Grid
from fdtdgnss.scene import Metal, Outline, Scene

Colour = tuple[int, int, int, int]
Point = Sequence[float]

_DIELECTRIC: Colour = (0, 158, 115, 120)
_METAL: Colour = (213, 140, 60, 255)
_WALLS: Colour = (150, 150, 150, 50)
_PORT: Colour = (220, 0, 0, 255)
_Z = 2


def text(scene: Scene, grid: Grid, loss_mhz: float, reference_ohm: float) -> str:
    root = _add(None, "ContinuousStructure", CoordSystem=0)
    mesh = _add(root, "RectilinearGrid", DeltaUnit=MM, CoordSystem=0)
    for axis, lines in zip("XYZ", grid.lines, strict=True):
        _add(mesh, f"{axis}Lines", Qty=len(lines)).text = ",".join(map(_written, lines))
    _add(root, "BackgroundMaterial", Epsilon=1, Mue=1, Kappa=0, Sigma=0)
    _add(root, "ParameterSet")
    parts = _add(root, "Properties")

    for block in scene.dielectrics:
        material = _property(parts, "Material", block.name, _DIELECTRIC, Isotropy=1)
        conductivity = 2 * math.pi * loss_mhz * MHZ * EPS0 * block.eps_r * block.tan_delta
        _add(material, "Property", Epsilon=block.eps_r, Kappa=conductivity)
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
    for port in scene.ports:
        load = _property(
            parts, "LumpedElement", port.name, _PORT, Direction=_Z, Caps=1, R=reference_ohm
        )
        x, y, r = port.x, port.y, port.radius
        _between(load, "Box", (x - r, y - r, port.bottom), (x + r, y + r, port.top))

    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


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
        primitive = _primitive(owner, kind, NormDir=_Z, QtyVertices=len(corners), **values)
        for x, y in corners:
            _add(primitive, "Vertex", X1=x, X2=y)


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
