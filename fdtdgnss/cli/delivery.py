"""Handing an answer to the user: as text, as files and as JSON."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from fdtdgnss.cli import layout, streams
from fdtdgnss.errors import InputError
from fdtdgnss.files.ownership import NotReplaced, guard, unused

if TYPE_CHECKING:
    from fdtdgnss.result import Result

View = Callable[[dict[str, Any]], Iterable[layout.Block]]


class Study(Protocol):
    def summary(self) -> dict[str, Any]: ...

    def save_figure(self, path: Path, /) -> None: ...


@contextmanager
def answering(figures: dict[str, Any], view: View, as_json: bool) -> Iterator[None]:
    """Write the files inside this block.

    Text comes first, so a full disk cannot lose it. JSON comes last, to vouch for the files.
    """
    if not as_json:
        layout.show(view(figures))
    yield
    # After a tuning that fell short, the status says so already.
    if (diverted := guard().diverted) and not guard().fell_short:
        raise InputError(" ".join(_instead(*one) for one in diverted.values()))
    if as_json:
        streams.write_json(figures)


def answer(figures: dict[str, Any], view: View, as_json: bool) -> None:
    """For a command that writes no file."""
    with answering(figures, view, as_json):
        pass


def write(path: Path | None, writer: Callable[[Path], object]) -> None:
    if path:
        streams.tell(f"Wrote {keep(path, writer)}")


def keep(path: Path, writer: Callable[[Path], object]) -> Path:
    """A refusal that comes only after the solve must not cost it, so it goes to another name."""
    diverted = guard().diverted
    try:
        writer(target := diverted[path][0] if path in diverted else path)
    except NotReplaced as refusal:
        writer(target := unused(path))
        diverted[path] = target, refusal
        streams.tell(_instead(target, refusal))
    return target


def _instead(target: Path, refusal: NotReplaced) -> str:
    return f"{refusal.path} {refusal.reason}, so it was kept, and the new file is {target}."


def deliver_study(study: Study, view: View, picture: Path | None, as_json: bool) -> None:
    with answering(study.summary(), view, as_json):
        write(picture, study.save_figure)


def deliver(result: "Result", file: Path | None, picture: Path | None, as_json: bool) -> None:
    from fdtdgnss.report.views import convergence, summary

    def view(figures: dict[str, Any]) -> list[layout.Block]:
        passes = [] if result.converged is None else convergence.blocks(result, figures)
        return [summary.heading(figures), *passes, *summary.blocks(figures)]

    with answering(result.summary(), view, as_json):
        save(result, file, picture)


def save(result: "Result", file: Path | None, picture: Path | None) -> None:
    write(file, result.save)
    write(picture, lambda path: _draw(result, path))


def _draw(result: "Result", picture: Path) -> None:
    if result.converged is None:
        from fdtdgnss.plots.overview import save_overview

        save_overview(result, picture)
    else:
        from fdtdgnss.plots.convergence import save_convergence

        save_convergence(result, picture)
