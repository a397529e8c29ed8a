"""The pages as headless Chromium shows them."""

import base64
import io
import json
import shutil
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.image import imread
from shapely import box

from fdtdgnss import Structure, load_result
from fdtdgnss.plots.parts import COLOURS
from fdtdgnss.report.blocks import Table
from fdtdgnss.report.html import Preface, notebook_html, report, write_page
from fdtdgnss.scene import Pin, Port, Scene, Sheet, Strap
from fdtdgnss.status import Status

sync_api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed"),
]

NAME = "<script>"
HOSTILE = "</script></title></pre></svg>'\"><img id=in src=x onerror=alert(1)><!-- {{ 7*7 }} &lt;"
AFTER_DRAWING = "() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


class Frame(Structure, name="report-test-frame"):
    """A square frame above a ground, with a pin under it at +x and a wall at −y."""

    def build(self):
        return Scene(
            ports=(Port("feed", 0.0, 15.0, 0.0, 10.0, 0.0),),
            sheets=(
                Sheet("ground", box(-25, -25, 25, 25), 0.0),
                Sheet("frame", box(-20, -20, 20, 20) - box(-8, -8, 8, 8), 10.0),
            ),
            pins=(Pin("short", 14.0, 0.0, 1.0, 9.0, 3.0), Pin("hidden", -14.0, 0.0, 1.0, 9.0, 3.0)),
            straps=(Strap("wall", (-20, -20), (-5, -20), 0.0, 10.0),),
        )


@pytest.fixture(scope="module")
def saved():
    return load_result(Path(__file__).parents[1] / "data" / "released" / "version-1.h5")


@pytest.fixture(scope="module")
def browser():
    with sync_api.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM)


@contextmanager
def opened(browser, path):
    """Afterwards, the page must have asked for nothing else and complained of nothing."""
    page, requests, complaints = browser.new_page(has_touch=True), [], []
    page.on("request", lambda request: requests.append(request.url))
    for event in ("console", "pageerror", "dialog"):
        page.on(event, complaints.append)
    page.context.set_offline(True)
    page.goto(path.as_uri())
    yield page
    assert page.evaluate("[...document.images].every(image => image.naturalWidth)")
    page.close()
    assert not complaints
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]


@pytest.fixture(scope="module")
def study_page(browser, saved, tmp_path_factory):
    """A convergence study, with a user's worst in each of its texts."""
    model = saved.model.replace(description=f"description {HOSTILE}", source=f"source {HOSTILE}")
    warnings = (f"warning {HOSTILE}", "lone \ud800 half")
    result = replace(
        saved, name=NAME, model_toml=model.to_toml(), warnings=warnings, converged=False
    )
    path = tmp_path_factory.mktemp("study") / "page.html"
    report(result, path)
    with opened(browser, path) as page:
        yield page


def enclosed(result):
    return replace(result, response=replace(result.response, pattern=None))


def picture_of(canvas):
    canvas.page.evaluate(AFTER_DRAWING)
    return canvas.evaluate("canvas => canvas.toDataURL()")


def texts_in(image):
    svg = ElementTree.fromstring(base64.b64decode(image.get_attribute("src").partition(",")[2]))
    assert svg.find(".//{*}script") is None
    return ["".join(text.itertext()) for text in svg.iterfind(".//{*}text")]


def row(page, label, n=0):
    found = page.locator("tr", has=page.get_by_text(label, exact=True)).nth(n)
    return " ".join(found.inner_text().split())


def test_a_users_text_stays_text(study_page):
    assert study_page.title() == study_page.inner_text("h1") == NAME
    text = study_page.inner_text("main")
    for kind in ("description", "source", "warning"):
        assert f"{kind} {HOSTILE}" in text
    assert study_page.locator("#in").count() == 0
    data, _ = study_page.locator("script").all_text_contents()
    assert "<" not in data and json.loads(data)
    assert f"{NAME}: not converged on 1 grid" in texts_in(study_page.locator("figure img"))


def test_the_verdict_comes_first_and_the_numbers_have_their_bars(study_page):
    assert study_page.locator("h2").all_inner_texts() == [
        "Verdict",
        "GNSS requirements",
        "Numbers",
        "Convergence",
        "Across the band",
        "Patterns",
        "Phase centre and sky",
        "In three dimensions",
        "Provenance",
    ]
    assert "Not converged" in study_page.locator(".warning").first.inner_text()
    assert row(study_page, "Circularity") == "Circularity axial ratio ≤ 3 dB not met ≥ 100 dB"
    assert row(study_page, "f0 (MHz)") == "f0 (MHz) 1573.1 ± 3.5"


def test_mouse_keys_and_touch_turn_and_zoom(study_page):
    geometry, pattern = study_page.locator("canvas").all()
    geometry.scroll_into_view_if_needed()
    place, mouse = geometry.bounding_box(), study_page.mouse
    x, y = place["x"] + 200, place["y"] + 200
    session = study_page.context.new_cdp_session(study_page)

    def drag():
        mouse.move(x, y)
        mouse.down()
        mouse.move(x + 60, y + 20)
        mouse.up()

    def swipe(*starts):
        """The last finger moves."""
        for kind, shift in [("touchStart", 0), ("touchMove", 50)]:
            places = [*starts[:-1], starts[-1] + shift]
            points = [{"x": at, "y": y, "id": n} for n, at in enumerate(places)]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    first = before = (picture_of(geometry), picture_of(pattern))
    for act, turns_both in [
        (drag, True),
        (lambda: mouse.wheel(0, -200), False),
        (lambda: geometry.press("ArrowLeft"), True),
        (lambda: geometry.press("-"), False),
        (lambda: swipe(x), True),
        (lambda: swipe(x - 50, x), False),
    ]:
        act()
        after = (picture_of(geometry), picture_of(pattern))
        assert (after[0] != before[0], after[1] != before[1]) == (True, turns_both)
        before = after
    geometry.press("0")
    assert (picture_of(geometry), picture_of(pattern)) == first


def test_a_phone_needs_no_sideways_scrolling_and_print_cuts_no_table(study_page):
    study_page.set_viewport_size({"width": 360, "height": 720})
    assert study_page.evaluate("document.documentElement.scrollWidth") == 360
    study_page.set_viewport_size({"width": 688, "height": 720})  # A4 within its margins
    study_page.emulate_media(media="print")
    assert study_page.evaluate("document.documentElement.scrollWidth") == 688
    study_page.emulate_media(media="screen")
    study_page.set_viewport_size({"width": 1280, "height": 720})


@pytest.mark.filterwarnings("ignore:Glyph 1")
def test_several_results_after_a_preface(browser, saved, tmp_path):
    longer = saved.model.replace(length=30).to_toml()
    draft = replace(saved, name=HOSTILE, model_toml=longer, errors={}, modes=())
    draft = replace(enclosed(draft), design_mhz=(1602.0, *saved.design_mhz))
    figure = Figure()
    figure.suptitle(f"\x01{NAME}")
    table = Table([NAME, "MHz"], [[HOSTILE, "-4.2"]], numbers=[1], title=NAME)
    preface = Preface(
        HOSTILE, [(Status.NOT_MET, HOSTILE), NAME], [NAME], [table], {HOSTILE: figure}
    )
    write_page(tmp_path / "page.html", [saved, draft], preface, [NAME, HOSTILE])

    with opened(browser, tmp_path / "page.html") as page:
        assert page.title() == HOSTILE and page.locator("#in, script").count() == 2
        assert page.locator("h2").all_inner_texts()[:2] == ["Findings", "Verdict"]
        assert page.locator("figure img").get_attribute("alt") == HOSTILE
        assert page.locator(".setting").all_inner_texts() == ["29.7", "30"]
        assert row(page, "f0 (MHz)") == "f0 (MHz) 1573.1 ± 3.5 -"
        assert row(page, "S11 (dB)") == "S11 (dB) -13.1 ± 4.4 -13.1"
        assert "not a design frequency not met" in row(page, "Match", 1)
        assert {"A", "B"} <= set(texts_in(page.get_by_alt_text("Match against frequency")))
        before = picture_of(page.locator("canvas").last)
        page.get_by_label("Pattern", exact=True).select_option("LHCP gain, 1575.42 MHz")
        assert picture_of(page.locator("canvas").last) != before
        page.get_by_label("Result", exact=True).select_option(label=f"B: {HOSTILE}")
        assert page.locator("canvas:visible").count() == 1


def parts_at(canvas, *places):
    """The parts whose colours show that many mm to the right of the middle of the frame's view."""
    pixels = imread(io.BytesIO(base64.b64decode(picture_of(canvas).partition(",")[2])))
    height, width, _ = pixels.shape
    per_mm = min(width / 2.1, height / 2) / np.linalg.norm([25, 25, 5])

    def part(seen):
        for name, colour in (COLOURS | {"air": "white"}).items():
            # Light dims a face by up to 30 %, and leaves its hue.
            share = seen / to_rgb(colour)
            if np.ptp(share) < 0.03 and 0.69 < share[0] < 1.01:
                return name

    return [part(pixels[height // 2, round(width / 2 + x * per_mm), :3]) for x in places]


def test_two_results_in_a_notebook_with_holes_and_hidden_surfaces(browser, saved, tmp_path):
    model = 'structure = "report-test-frame"\nfrequencies = ["L1"]\n'
    piece = notebook_html(replace(enclosed(saved), name=NAME, model_toml=model))
    (tmp_path / "page.html").write_text(
        f'<meta charset="utf-8"><h1>Mine</h1>{piece}{piece}', "utf-8"
    )

    with opened(browser, tmp_path / "page.html") as page:
        assert page.locator("h1").all_inner_texts() == ["Mine", NAME, NAME]
        assert page.evaluate("getComputedStyle(document.querySelector('h1')).fontSize") == "32px"
        one, other = page.locator("canvas:visible").all()
        untouched = picture_of(one)

        other.press("t")
        assert parts_at(other, 0, 14, 22, 28) == ["ground", "metal", "ground", "air"]
        other.press("s")
        assert parts_at(other, -14, 5, 14) == ["metal", "air", "pin"]
        for _ in range(10):
            other.press("ArrowUp")
        assert parts_at(other, 0, 14) == ["ground", "ground"]
        assert picture_of(one) == untouched
