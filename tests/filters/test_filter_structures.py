"""The geometry of the antenna-filters."""

import pytest

from fdtdgnss import InputError, load_model, shipped_models
from fdtdgnss.scene import mirror_axes
from fdtdgnss.studies.tuning.filter_tuner import levers_of
from fdtdgnss.studies.tuning.plain_patch import plain_model

FILTERS = [model for model in shipped_models() if model.name.startswith("filter-")]


def sheets(model, name):
    return [sheet for sheet in model.scene().sheets if sheet.name == name]


@pytest.mark.parametrize("length", [20, 27.9, 28.2, 29.1, 37])
@pytest.mark.parametrize("diagonal", [0, 2.5])
def test_a_folded_strip_has_its_length_wherever_it_ends(length, diagonal):
    model = load_model("filter-lp-slot", resonator_length=length, diagonal=diagonal, tap=1)
    (resonator,) = sheets(model, "resonator")
    line = 3 + diagonal / 2.5 * 0.5  # 1 mm wide, from the strip's edge to beyond its port
    assert resonator.outline.area == pytest.approx(length + line, abs=0.02)
    assert (resonator.z, resonator.outline.geom_type) == (-1, "Polygon")


def test_a_pin_passes_the_ground_and_joins_strip_and_patch():
    model = load_model("filter-lp-probe", pin_offset=2)
    (pin,), (ground,) = model.scene().pins, sheets(model, "ground")
    assert (pin.x, pin.bottom, pin.top) == (2, -1, 4)
    assert ground.outline.interiors[0].bounds == pytest.approx((0.8, -1.2, 3.2, 1.2), abs=1e-3)


@pytest.mark.parametrize(("name", "ports"), [("filter-lp-capmode", 4), ("filter-cp-capmode", 6)])
def test_each_capacitor_is_a_port_and_so_costs_no_solve(name, ports):
    model = load_model(name)
    assert len(model.scene().ports) == ports
    assert {port.top for port in model.scene().ports[1:]} == {6}
    assert model.replace(**{"network.loads.1.pf": 3}).scene() == model.scene()


def test_two_channels_keep_their_mirrors():
    """They part the channels' modes, which are too close for one record."""
    assert mirror_axes(load_model("filter-cp-cross-balanced").scene()) == (0, 1)
    assert mirror_axes(load_model("filter-cp-two-nr").scene()) == (0,)


@pytest.mark.parametrize("model", FILTERS, ids=lambda model: model.name)
def test_each_filter_can_govern_its_figures_and_has_a_plain_patch(model):
    governed = {next(iter(lever.slopes)) for lever in levers_of(model)}
    assert {"resonator_mhz", "coupling", "q_external"} < governed
    (patch,), (plain,) = sheets(model, "patch"), sheets(plain_model(model), "patch")
    assert plain == patch


@pytest.mark.parametrize(
    ("name", "values", "cause"),
    [
        ("filter-lp-slot", {"ground": "infinite"}, "no room for the resonator"),
        ("filter-lp-slot", {"resonator_length": 45}, "holds 41 mm"),
        ("filter-lp-slot", {"aperture": 7}, "meets the hole"),
        ("filter-lp-slot", {"aperture": 12}, "under the patch"),
        ("filter-lp-slot", {"fold": [7]}, "none"),
        ("filter-lp-slot", {"tap": 9}, "before the bend"),
        ("filter-lp-slot", {"probe_radius": 0.6}, "too wide"),
        ("filter-lp-slot", {"pass_band": 600}, "Widen band"),
        ("filter-lp-slot-flan", {"board": 30}, "reaches beyond"),
        ("filter-lp-probe", {"clearance": 0.5}, "touches the ground"),
        ("filter-lp-probe", {"tap": 20}, "beyond the end"),
        ("filter-lp-coplanar", {"gap": 40}, "beyond substrate"),
        ("filter-cp-two-nr", {"pin_offset": 1}, "touch each other"),
        ("filter-cp-two-nr", {"fold": 1}, "must be from"),
        ("filter-cp-capmode", {"pin_offset": 1}, "touch each other"),
        ("filter-cp-capmode", {"side_pins": 3}, "2 or 4"),
    ],
)
def test_values_that_do_not_fit_together_are_refused(name, values, cause):
    with pytest.raises(InputError, match=cause):
        load_model(name, **values)
