"""The antenna from above, for fabrication: closed outlines in mm, a layer for each height."""

import io
from collections import defaultdict
from typing import Any

import shapely

from fdtdgnss.errors import InputError
from fdtdgnss.exports import dxf_helix
from fdtdgnss.scene import TOLERANCE, Outline, Pin, Scene

# AutoCAD's colour numbers, by the first word of a layer's name.
_COLOURS = {"METAL": 30, "SUBSTRATE": 3, "DRILL": 5, "STRAP": 6, "FEED": 1, "FILM": 7}
_SIDES_PER_QUADRANT = 32


def text(scene: Scene) -> str:
    try:
        import ezdxf.filemanagement
        import ezdxf.units
        import ezdxf.zoom
    except ImportError:
        raise InputError(
            "Writing .dxf needs the package ezdxf. Install it with `pip install 'fdtdgnss[dxf]'`."
        ) from None

    drawing = ezdxf.filemanagement.new("R2000", units=ezdxf.units.MM)
    space = drawing.modelspace()

    def on_layer(kind: str, *heights: float) -> dict[str, Any]:
        name = "_".join([kind, *(f"Z{z:zg}" for z in heights)])
        if name not in drawing.layers:
            drawing.layers.add(name, color=_COLOURS[kind.partition("_")[0]])
        return {"layer": name}

    def draw(outline: Outline, layer: dict[str, Any]) -> None:
        for ring in shapely.get_rings(shapely.get_parts(outline)):
            space.add_lwpolyline(ring.coords[:-1], format="xy", close=True, dxfattribs=layer)

    for block in scene.dielectrics:
        draw(block.outline, on_layer("SUBSTRATE", block.bottom, block.top))
    for z, outline in sorted(_metal_levels(scene).items()):
        draw(outline, on_layer("METAL", z))
    for strap in scene.straps:
        space.add_line(strap.start, strap.stop, on_layer("STRAP", strap.bottom, strap.top))
    for pin in scene.pins:
        space.add_circle((pin.x, pin.y), pin.radius, on_layer("DRILL", _foot(pin, scene), pin.top))
    for port in scene.ports:
        space.add_point((port.x, port.y), on_layer("FEED"))
    if wound := scene.winding:
        for (kind, heights), outline in dxf_helix.outlines(wound):
            draw(outline, on_layer(kind, *heights))
        for spot in dxf_helix.feeds_on_film(wound):
            space.add_point(spot, on_layer("FEED_FILM"))
        for start, stop in dxf_helix.grounded_feet(wound):
            layer = on_layer("STRAP", 0, wound.post_height)
            space.add_arc((0, 0), wound.radius, start, stop, dxfattribs=layer)
    ezdxf.zoom.extents(space, factor=1.1)

    stream = io.StringIO()
    drawing.write(stream)
    return stream.getvalue()


def omissions(scene: Scene) -> list[str]:
    """What a workshop needs, but the model has no dimensions for."""
    notes = []
    if scene.floor:
        what = "enclosure" if scene.enclosure else "infinite ground"
        notes.append(f"The {what} is not drawn.")
    if scene.tubes:
        notes.append("Of the choke ring, only the flat top is drawn.")
    if scene.winding:
        feeds = "The feeds have no connectors in the model, so they are only points on FEED."
        return [*notes, feeds, *dxf_helix.notes(scene.winding)]
    notes += [
        f"The {port.name} has no connector in the model, so it is only a point on the layer FEED, "
        "with no clearance round it."
        for port in scene.ports
        if not port.coax_radius
    ]
    return notes


def _metal_levels(scene: Scene) -> dict[float, Outline]:
    """The solver's ground is whole under a coaxial feed. Made so, it would short the pin."""
    outlines = defaultdict(list)
    for sheet in scene.sheets:
        outlines[round(sheet.z, 6)].append(sheet.outline)
    levels = {z: shapely.union_all(parts) for z, parts in outlines.items()}
    for port in scene.ports:
        if port.coax_radius and (z := round(port.bottom, 6)) in levels:
            levels[z] -= shapely.Point(port.x, port.y).buffer(port.coax_radius, _SIDES_PER_QUADRANT)
    return levels


def _foot(pin: Pin, scene: Scene) -> float:
    """A real probe goes on through the gap that is its port."""
    gaps = [port for port in scene.ports if port.clearance_to(pin) < TOLERANCE]
    return min(part.bottom for part in (pin, *gaps))
