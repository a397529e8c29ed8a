"""Filling the templates. Whatever reaches them is text, unless a template says otherwise."""

import os
from collections.abc import Sequence
from functools import cache
from importlib import resources
from typing import Any

import jinja2

from fdtdgnss.files.atomic import atomic_write
from fdtdgnss.report.html import verdicts
from fdtdgnss.report.html.content import content
from fdtdgnss.report.html.preface import Preface
from fdtdgnss.report.html.subject import Subject, check_count, subjects_of
from fdtdgnss.result import Result

_NO_BREAK_SPACE = "\u00a0"


def write_page(
    path: str | os.PathLike[str],
    results: Sequence[Result],
    preface: Preface | None = None,
    labels: Sequence[str] = (),
) -> list[dict[str, Any]]:
    """Write the page, whole or not at all, and return each result's verdicts.

    `labels` say where each result comes from, such as the name of its file.
    """
    check_count(len(results))
    subjects = subjects_of(results, labels)
    page = _render("page.html", subjects, preface)
    with atomic_write(path) as file:
        file.write(page.encode())
    return [verdicts.as_data(one) for one in subjects]


def notebook_html(result: Result) -> str:
    """A piece of a page. It has no ids and no global names, and its styles reach nothing else."""
    return _render("notebook.html", subjects_of([result], ()), None)


def _render(template: str, subjects: list[Subject], preface: Preface | None) -> str:
    return _environment().get_template(template).render(content(subjects, preface))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_visible,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.globals["static"] = _static
    environment.filters["unbroken"] = lambda text: text.replace("± ", "±" + _NO_BREAK_SPACE)
    return environment


def _static(name: str) -> str:
    return (resources.files(__package__) / "static" / name).read_text("utf-8")


def _visible(value: Any) -> Any:
    """Without the characters that would reorder a line, or that UTF-8 cannot hold."""
    if type(value) is not str or value.isprintable():
        return value
    return "".join(
        one if one.isprintable() or one in ("\n", _NO_BREAK_SPACE) else " " for one in value
    )
