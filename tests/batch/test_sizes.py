"""An antenna's size against its own keys, and as columns of the table."""

import math

import numpy as np
from pytest import approx

from fdtdgnss import load_model
from fdtdgnss.model.size import size_of
from fdtdgnss.studies.batch.rows import Findings, make_table


def test_the_substrate_counts_and_the_ground_only_for_the_limit():
    size = size_of(load_model("gps-l1-patch", substrate=[25, 27], height=4, ground=[70, 60]))
    assert (size.largest, size.area, size.volume) == approx((27, 675, 2700))
    assert (size.radius, size.chu_radius) == approx((math.hypot(12.5, 13.5, 4), math.hypot(35, 30)))


def test_air_takes_no_room():
    size = size_of(load_model("rect-patch", eps_r=1, length=80, width=60, substrate=[99, 99]))
    assert (size.length, size.width, size.height) == approx((80, 60, 4))
    assert size.radius == size.chu_radius == approx(math.hypot(50, 4))


def test_round_bodies_do_not_reach_the_corners_of_their_box():
    for name in ("circular-patch", "qha-half-wave"):
        size = size_of(load_model(name).scene())
        assert size.radius == approx(math.hypot(size.length / 2, size.height), rel=1e-3)


def test_the_table_has_the_size_after_tuning(jobs_of, tmp_path):
    jobs = jobs_of('model = "rect-patch"\naccuracy = "draft"\nsweep.length = [30, 31, 32]\n')
    (tmp_path / "tuned.toml").write_text(load_model("rect-patch", length=20).to_toml(), "utf-8")
    findings = [
        Findings("ok", "", {}, {}, "", {}),
        Findings("ok", "", {}, {}, "", {"tuned_model": "tuned.toml"}),
        Findings("failed", "", {}, {}, "", {}),
    ]
    table = make_table("sizes", jobs, findings, tmp_path)
    per_length = jobs[0].model.values()["width"] * 4
    np.testing.assert_allclose(table["size_volume_mm3"], np.array([30, 20, np.nan]) * per_length)
    assert (table.units["size_volume_mm3"], table["structure"][0]) == ("mm3", "rect-patch")
