"""The summary of a pattern that was read from a file."""

from typing import Any

from fdtdgnss.report.blocks import Block, Table
from fdtdgnss.report.views.wording import count, mhz, number

_FIGURES = (
    ("directivity (dBi)", "directivity_dbi", 2),
    ("gain (dBi)", "gain_dbi", 2),
    ("realised gain (dBi)", "realised_gain_dbi", 2),
    ("RHCP gain (dBic)", "rhcp_gain_dbic", 2),
    ("LHCP gain (dBic)", "lhcp_gain_dbic", 2),
    ("field (V)", "peak_field_v", 3),
    ("axial ratio (dB)", "axial_ratio_db", 2),
)


def blocks(summary: dict[str, Any]) -> list[Block]:
    notes = "\n".join(f"Note: {note}" for note in summary["notes"])
    return [_heading(summary), _peak(summary), _polarisations(summary), _impedance(summary), notes]


def _heading(summary: dict[str, Any]) -> str:
    frequency = mhz(summary["f_mhz"]) if summary["f_mhz"] else "frequency not given"
    theta, phi = (
        " to ".join(dict.fromkeys(f"{angle:g}°" for angle in summary[key]))
        for key in ("theta_deg", "phi_deg")
    )
    return (
        f"{summary['file']}: radiation pattern ({summary['format']}), {frequency}\n"
        f"{count(summary['points'], 'direction')}: θ {theta}, φ {phi}"
    )


def _peak(summary: dict[str, Any]) -> Table:
    rows = [["θ (°)", f"{summary['peak_theta_deg']:g}"], ["φ (°)", f"{summary['peak_phi_deg']:g}"]]
    if summary["quantity"] == "relative":
        rows.append(["relative level (dB)", number(summary["peak_db"], 2)])
    rows += [
        [label, number(summary[key], decimals)]
        for label, key, decimals in _FIGURES
        if summary[key] is not None
    ]
    if summary["sense"]:
        rows.append(["polarisation", summary["sense"]])
    title = "At the peak" if summary["quantity"] else "At the lowest axial ratio"
    return Table([title, ""], rows, numbers=[1])


def _polarisations(summary: dict[str, Any]) -> Block:
    rows = [
        [
            name.upper() if name.endswith("hcp") else name,
            number(part["at_peak_db"], 2),
            number(part["max_db"], 2),
            f"{part['max_theta_deg']:g}",
            f"{part['max_phi_deg']:g}",
        ]
        for name, part in summary["polarisations"].items()
    ]
    if not rows or summary["polarisations"].keys() == {"total"}:
        return ""
    quantity = summary["quantity"]
    title = "Relative level (dB)" if quantity == "relative" else f"{quantity.capitalize()} (dBi)"
    return Table([title, "at the peak", "largest", "at θ", "at φ"], rows, numbers=range(1, 5))


def _impedance(summary: dict[str, Any]) -> str:
    if summary["z_ohm"] is None:
        return ""
    resistance, reactance = summary["z_ohm"]
    sign = "−" if reactance < 0 else "+"
    return f"Input impedance: {resistance:.2f} {sign} j{abs(reactance):.2f} Ω"
