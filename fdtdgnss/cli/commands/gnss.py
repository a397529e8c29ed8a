"""A result as a GNSS receiver sees it: `gnss`. It needs no solver."""

from typing import Annotated

from typer import Argument, Option

from fdtdgnss.cli import paths, sky, streams
from fdtdgnss.cli.delivery import answering, keep
from fdtdgnss.cli.options import FigureOption, ForceOption, JsonOption
from fdtdgnss.errors import InputError

_MOST_DRAWN = 4


def gnss(
    file: Annotated[str, Argument(metavar="RESULT", help="A result file.")],
    frequencies: Annotated[
        str | None,
        Option(
            "--frequencies",
            "--frequency",
            metavar="LIST",
            help="In MHz or as band names. By default the design frequencies.",
        ),
    ] = None,
    mask: sky.MaskOption = None,
    weighting: sky.WeightingOption = None,
    reference_point: sky.PointOption = None,
    north: sky.NorthOption = None,
    bandwidth: Annotated[
        float | None,
        Option(metavar="MHZ", help="Of the signal. By default the goal's, or else 20.46."),
    ] = None,
    polarisation: Annotated[
        str | None,
        Option(metavar="rhcp|lhcp", help="Of the signal. By default the goal's, or else RHCP."),
    ] = None,
    figure: FigureOption = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> None:
    """Phase centre, group delay and multipath ratios over the sky."""
    from fdtdgnss.measured.antex import is_antex
    from fdtdgnss.model.purpose import MAX_FREQUENCIES
    from fdtdgnss.report.views.gnss import blocks
    from fdtdgnss.result.file import read_result

    paths.protect(file, force=force)
    path, picture = paths.expanded(file), paths.figure_path(figure)
    if is_antex(path) and path.exists():
        raise InputError(f"{file} is a calibration. `fdtdgnss inspect` and `compare` read those.")
    if path.suffix.lower() == ".toml" or not (path.suffix or path.exists()):
        raise InputError(f"{file} is no result. Make one with `fdtdgnss run MODEL -o FILE.h5`.")
    result = read_result(path)
    wanted = result.design_mhz if frequencies is None else frequencies.strip("[] ").split(",")
    if len(wanted) > MAX_FREQUENCIES:
        raise InputError(
            f"--frequencies has {len(wanted)} entries; the limit is {MAX_FREQUENCIES}."
        )
    bands = [
        result.gnss(
            f,
            elevation_mask=mask,
            weighting=weighting,
            reference_point=reference_point,
            north=north,
            bandwidth=bandwidth,
            polarisation=polarisation,
        )
        for f in wanted
    ]
    entries = [band.summary() for band in bands]
    figures = {
        "model": result.name,
        "accuracy": result.accuracy,
        "engine": result.engine,
        "gnss": entries,
    }
    with answering(figures, blocks, as_json):
        if picture:
            from fdtdgnss.plots.gnss import save_gnss

            picture = keep(picture, lambda path: save_gnss(bands[:_MOST_DRAWN], path))
            cut = f", with the first {_MOST_DRAWN} frequencies" * (len(bands) > _MOST_DRAWN)
            streams.tell(f"Wrote {picture}{cut}")
