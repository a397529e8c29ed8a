"""A gzipped measurement reads as the plain one does."""

import gzip

import openpyxl
import pytest

from fdtdgnss import load_measurement

SWEEP = [("Frequency (MHz)", "S11 (dB)"), *((1570 + n, -9 + abs(n - 5)) for n in range(11))]
CUT = [("Theta (deg)", "Gain (dBi)"), *((n, 5 - abs(n) / 10) for n in range(-90, 91, 10))]
# Only the suffix shows that this is Touchstone, whose defaults are GHz, magnitude and angle.
BARE = [("#",), *((1.570 + n / 1000, 0.3 + abs(n - 5) / 20, 10 * n) for n in range(11))]


@pytest.mark.parametrize(
    ("name", "rows"),
    [("a.csv", SWEEP), ("a.csv", CUT), ("a.xlsx", SWEEP), ("a.xlsx", CUT), ("a.S1P", BARE)],
)
def test_it_reads_as_the_plain_file(tmp_path, name, rows):
    plain, packed = tmp_path / name, tmp_path / f"{name}.gz"
    if plain.suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(plain)
    else:
        separator = "," if plain.suffix == ".csv" else " "
        plain.write_text("".join(separator.join(map(str, row)) + "\n" for row in rows))
    packed.write_bytes(gzip.compress(plain.read_bytes()))
    first, second = (repr(load_measurement(path).summary()) for path in (plain, packed))
    assert second.replace(".gz", "") == first
