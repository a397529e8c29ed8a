"""What a study file stands for, and what is refused. Nothing is solved."""

import statistics

import pytest

from fdtdgnss.errors import InputError
from fdtdgnss.studies.batch import batch, costs

PATCH = 'model = "patch.toml"\naccuracy = "draft"\n'


def values(jobs, key):
    return [job.model.values()[key] for job in jobs]


def test_a_sweep_is_every_combination_with_the_last_key_fastest(jobs_of):
    jobs = jobs_of(
        PATCH + "[set]\neps_r = 9\n[sweep]\nlength = [29, 30]\n"
        "feed_offset = { from = 2, to = 3, points = 3 }"
    )
    assert values(jobs, "length") == [29, 29, 29, 30, 30, 30]
    assert values(jobs, "feed_offset") == [2, 2.5, 3] * 2
    assert values(jobs, "eps_r") == [9] * 6


@pytest.mark.parametrize(
    ("line", "key", "expected"),
    [
        ("length = { from = 29.1, to = 29.4, step = 0.1 }", "length", [29.1, 29.2, 29.3, 29.4]),
        ("length = { from = 30, to = 29, step = 0.4 }", "length", [30, 29.6, 29.2]),
        ("feed_offset = { from = -0.1, to = 0.2, points = 4 }", "feed_offset", [-0.1, 0, 0.1, 0.2]),
        ("substrate = [[40, 30], 50, 'flush']", "substrate", [[40, 30], [50, 50], "flush"]),
        ("substrate = { from = [40, 20], to = 50, points = 2 }", "substrate", [[40, 20], [50, 50]]),
        ("substrate.y = [20, 30]", "substrate", [[40, 20], [40, 30]]),
        ("ground = [{ diameter = 90 }, 'infinite']", "ground", [{"diameter": 90}, "infinite"]),
        ("ground.diameter = [90]", "ground", [{"diameter": 90}]),
    ],
)
def test_the_forms_of_a_swept_value(jobs_of, line, key, expected):
    assert values(jobs_of(f"{PATCH}[sweep]\n{line}"), key) == expected


def test_blocks_inherit_what_stands_above_them(jobs_of):
    jobs = jobs_of(
        PATCH + "[set]\neps_r = 9\n"
        '[[study]]\nmodels = ["rect-patch", "patch.toml"]\n'
        '[[study]]\nkind = "converge"\ntolerance = "0.2%"\ntimeout = "2m"\nset.height = 3\n'
    )
    assert [job.model.name for job in jobs] == ["rect-patch", "patch", "patch"]
    assert (values(jobs, "eps_r"), values(jobs, "height")) == ([9, 9, 9], [4, 4, 3])
    assert jobs[0].block.options == {"accuracy": "draft"}
    assert (jobs[2].block.options["tolerance"], jobs[2].block.timeout) == (0.002, 120)


def test_random_samples_have_their_spreads_and_do_not_depend_on_the_rest(jobs_of):
    eps_r = 'eps_r = { sigma = "2%" }\n'
    jobs = jobs_of(f"{PATCH}[random]\nsamples = 400\nlength = {{ from = 29, to = 30 }}\n{eps_r}")
    lengths, permittivities = values(jobs, "length"), values(jobs, "eps_r")
    assert 29 <= min(lengths) < 29.02 and 29.98 < max(lengths) <= 30
    assert statistics.stdev(lengths) == pytest.approx(12**-0.5, rel=0.1)
    assert statistics.mean(permittivities) == pytest.approx(10, abs=0.03)
    assert statistics.stdev(permittivities) == pytest.approx(0.2, rel=0.1)
    assert abs(statistics.correlation(lengths, permittivities)) < 0.15

    fewer = f"{PATCH}[random]\nsamples = 3\n{eps_r}"
    assert values(jobs_of(fewer), "eps_r") == permittivities[:3]
    assert values(jobs_of(fewer + "seed = 1"), "eps_r") != permittivities[:3]


def test_a_model_to_tune_need_not_fit_yet(jobs_of):
    (job,) = jobs_of('model = "gps-l1-patch"\nkind = "tune"\n[set]\neps_r = 36\nsubstrate = 18')
    assert job.model.values()["length"] < 18


def test_a_file_of_the_network_is_found_from_the_study(jobs_of, tmp_path):
    (tmp_path / "through.s2p").write_text(
        "# MHz S RI R 50\n1000 0 0 1 0 1 0 0 0\n2000 0 0 1 0 1 0 0 0\n"
    )
    (job,) = jobs_of(PATCH + '[set]\nnetwork.chain = [{ file = "through.s2p" }]')
    assert "through" in job.model.to_toml()


def test_every_fault_is_told_at_once_and_nothing_is_written(study, tmp_path):
    file = study(
        'modle = "x"\n'
        '[[study]]\nmodels = ["rect-pach", "rect-patch"]\naccuracy = "fin"\nwalls = "mur"\n'
        "sweep = { lenght = [30], eps_r = 4 }\n"
        '[[study]]\nmodel = "patch.toml"\nsweep.length = { from = 39, to = 50, step = 1 }\n'
        '[[study]]\nmodel = "patch.toml"\nkind = "boundary"\ndistances = [0.25, 9]\n'
        '[[study]]\nmodel = "patch.toml"\nkind = "tune"\nvary = ["hight"]\n'
        '[[study]]\nmodel = "patch.toml"\nset = { height = 0.05, band = [1000, 5000] }\n'
        "sweep.ground = [5000]\n"
    )
    with pytest.raises(InputError) as refusal:
        batch(file, tmp_path / "out", memory=1e9)
    for told in [
        'Did you mean "model"?',
        'Did you mean "rect-patch"?',
        'Did you mean "fine"?',
        'walls is an option of kind = "boundary"',
        'Did you mean "length"?',
        "A fixed value belongs in [set]",
        "(length = 41) (and 9 more like it)",
        "distances holds 9",
        'Did you mean "height"?',
        "too large for the memory",
    ]:
        assert told in str(refusal.value)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("", "No model is named"),
        ('base = "rect-patch"', "is a model"),
        (PATCH + "[sweep]\nlength = []", "must be a list"),
        (PATCH + "[sweep]\nlength = { from = 1, to = 2, step = 0 }", "not 0"),
        (PATCH + "[sweep]\nlength = { from = 1, to = 2, points = 1 }", "at least 2"),
        (PATCH + "[sweep]\nlength = { from = 1, to = nan, points = 2 }", "not finite"),
        (PATCH + "[sweep]\nlength = [30]\ntimeout = 5", "Move it above"),
        (PATCH + "[random]\nlength = { sigma = 1 }", "samples = 100"),
        (PATCH + "[random]\nsamples = 2\nmetal = { sigma = 1 }", "needs a mean"),
        (PATCH + "sweep.width = [9]\nrandom = { samples = 2, width.sigma = 1 }", "more than one"),
        (PATCH + "timeout = 0", "above zero"),
        (PATCH + "cases = 'none.csv'", "There is no file"),
        (PATCH + "[sweep]\nlength = { from = 20, to = 30, points = 50001 }", "limit is 50,000"),
        (PATCH + "[sweep]\nlength = { from = 20, to = 30, step = 1e-300 }", "limit is 50,000"),
        (PATCH + "[random]\nsamples = 1e12\nlength = { sigma = 1 }", "limit is 50,000"),
        ("model = 'no'\n[sweep]\nlength = { from = 1, to = 2, points = 1e15 }", "neither"),
    ],
)
def test_refusals(jobs_of, text, told):
    with pytest.raises(InputError, match=told):
        jobs_of(text)


def test_the_sample_of_a_long_study_includes_its_extremes(jobs_of, monkeypatch):
    monkeypatch.setattr(costs, "SAMPLE", 5)
    grounds = [100 + n for n in range(150)]
    grounds[76] = 5000
    with pytest.raises(InputError, match=r"job 77 \(ground = 5000\).*too large"):
        jobs_of(
            f"model = 'patch.toml'\naccuracy = 'fine'\nset.band = [1000, 5000]\n"
            f"sweep.ground = {grounds}"
        )


def test_a_dry_run_needs_no_solver_and_writes_nothing(sweep, tmp_path, monkeypatch):
    monkeypatch.setenv("FDTDGNSS_OPENEMS_PYTHON", str(tmp_path / "missing"))
    outcome = batch(sweep, tmp_path / "out", dry_run=True)
    assert (outcome.jobs, outcome.cached, outcome.done) == (6, 0, 0)
    assert outcome.estimated_seconds > 0
    assert list(tmp_path.iterdir()) == []
