"""The frequency codes of ANTEX, and their carriers in MHz."""

from fdtdgnss.bands import GNSS_BANDS

# As in the IGS's files, which take the numbers from RINEX. ANTEX 1.4 itself lists fewer.
_BANDS = {
    "G01": "L1",
    "G02": "L2",
    "G05": "L5",
    "R01": "G1",
    "R02": "G2",
    "R03": "G3",
    "R04": "G1a",
    "R06": "G2a",
    "E01": "E1",
    "E05": "E5a",
    "E06": "E6",
    "E07": "E5b",
    "E08": "E5",
    "C01": "B1C",
    "C02": "B1I",
    "C05": "B2a",
    "C06": "B3I",
    "C07": "B2b",
    "C08": "B2",
    "J01": "L1",
    "J02": "L2",
    "J05": "L5",
    "J06": "L6",
    "I01": "L1",
    "I05": "L5",
    "I09": "S",
    "S01": "L1",
    "S05": "L5",
}
CARRIERS = {code: GNSS_BANDS[band] for code, band in _BANDS.items()}


def codes_at(f_mhz: float) -> list[str]:
    return [code for code, carrier in CARRIERS.items() if abs(carrier - f_mhz) < 0.005]
