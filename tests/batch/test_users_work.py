"""A second batch keeps what the user did to the folder of the first."""

import csv
import errno
import fcntl
import shutil

import h5py
import pytest

from fdtdgnss.errors import InputError
from fdtdgnss.studies.batch import batch
from fdtdgnss.studies.batch.store import Store
from fdtdgnss.studies.batch.tasks import Answer

# Another impedance is a new job, but takes the stored fields.
STUDY = 'model = "patch.toml"\naccuracy = "draft"\nsweep.impedance = {}\n'


@pytest.fixture(scope="module")
def first(tmp_path_factory, reference_patch):
    folder = tmp_path_factory.mktemp("first")
    shutil.copy(reference_patch, folder / "patch.toml")
    (folder / "study.toml").write_text(STUDY.format([50, 75]))
    batch(folder / "study.toml", folder / "out", jobs=1)
    return folder / "out"


@pytest.fixture
def out(first, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "another machine"))
    return shutil.copytree(first, tmp_path / "out")


@pytest.fixture
def again(study, out):
    return lambda values, **options: batch(study(STUDY.format(values)), out, jobs=1, **options)


def rows_of(out):
    with (out / "study.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def save(out, rows, **dialect):
    with (out / "study.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, **dialect).writerows(rows)


def with_notes(rows):
    return [[note, *row] for note, row in zip(["board", "Ω, [a", "1,5"], rows, strict=True)]


def in_a_german_spreadsheet(cell):
    try:
        return f"{float(cell):.9G}".replace(".", ",")
    except ValueError:
        return cell


def test_added_columns_follow_their_rows(out, again):
    header, *rows = with_notes([list(map(in_a_german_spreadsheet, row)) for row in rows_of(out)])
    save(out, [header, *reversed(rows)], delimiter=";")
    for values in ([40, 50, 75], [75, 50]):
        again(values)
        header, *rows = rows_of(out)
        notes = {int(row[header.index("impedance")]): row[header.index("board")] for row in rows}
        assert notes == {value: {40: "", 50: "Ω, [a", 75: "1.5"}[value] for value in values}


@pytest.mark.parametrize(
    ("edit", "told"),
    [
        (lambda rows: [*rows, ["Average", "3"]], "a row of yours"),
        (lambda rows: rows[:-1], "rows removed"),
        (lambda rows: [["My sweep"], *rows], "first row"),
        (
            lambda rows: [[cell.replace("draft", "good") for cell in row] for row in rows],
            "accuracy",
        ),
        (lambda rows: [[*row, "=A1"] for row in rows], "formulas"),
        (with_notes, "job 2, which the study no longer has"),
    ],
)
def test_an_edit_that_cannot_be_kept_is_refused_before_solving(out, again, edit, told):
    save(out, edit(rows_of(out)))
    before = (out / "study.csv").read_bytes(), sorted(out.glob("results/*"))
    with pytest.raises(InputError, match=f"{told}.*--force"):
        again([50, 60])
    assert ((out / "study.csv").read_bytes(), sorted(out.glob("results/*"))) == before


def test_an_edit_during_the_batch_costs_no_job_and_the_advice_works(out, again):
    edited = [*rows_of(out), ["mine"]]
    with pytest.raises(InputError, match="a row of yours"):
        again([50, 60], on_plan=lambda plan: save(out, edited))
    assert again([50, 75]).cached == 2  # nothing new, so nothing to refuse
    assert rows_of(out) == edited
    assert again([50, 60], force=True).cached == 2
    assert len(rows_of(out)) == 3


def test_an_edited_hdf5_table_is_refused(out, again):
    with h5py.File(out / "study.h5", "a") as file:
        file.attrs["note"] = "mine"
    with pytest.raises(InputError, match=r"study\.h5 has changed"):
        again([50, 75])


def test_an_edited_plot_and_an_edited_result_stay(out, again):
    (plot,), result = out.glob("study-plots/*"), next(out.glob("results/*.h5"))
    plot.write_bytes(b"with arrows")
    result.write_bytes(b"refined")
    assert again([50, 75]).files.plots == (plot.with_stem(f"{plot.stem}-2"),)
    assert plot.read_bytes() == b"with arrows"
    assert (out / "damaged" / result.name).read_bytes() == b"refined"


def test_an_edited_tuned_model_is_refused(tmp_path):
    store = Store(tmp_path)
    store.prepare()
    store.save("key", "field", Answer("ok", files={".toml": b"length = 30"}))
    store.check_tuned_model("key")
    (store.results / "key.toml").write_text("length = 30.1  # as built")
    with pytest.raises(InputError, match=r"key\.toml has changed"):
        store.check_tuned_model("key")


def test_a_folder_that_was_copied_without_its_hidden_part(out, again):
    shutil.rmtree(out / ".batch")
    files = again([75, 50]).files
    assert files.csv.name == "study.csv"


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS])
@pytest.mark.filterwarnings("ignore:flock")
def test_a_file_system_without_locks(tmp_path, monkeypatch, code):
    def flock(*arguments):
        raise OSError(code, "no locks")

    monkeypatch.setattr(fcntl, "flock", flock)
    store = Store(tmp_path)
    store.prepare()
    store.try_lock("job", "key").release()
    store.save("key", "field", Answer("ok"))
    assert store.record("key")
