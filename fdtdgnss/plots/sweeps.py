"""Panels that show a result against frequency."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from fdtdgnss.analysis.polarisation import LINEAR_FROM_DB
from fdtdgnss.plots.picture import BLUE, GREEN, GREY, ORANGE
from fdtdgnss.result import Result
from fdtdgnss.result.metrics import CIRCULAR_DB, CURVES, MATCHED_DB
from fdtdgnss.result.transmission import curve_name, hand_of

Window = tuple[float, float]

_DEEPEST_S11_DB = -40.0
_GAIN_RANGE_DB = 30.0
_SKIRT_RANGE_DB = 40.0
_PASS_BAND_RANGE_DB = 6.0
_AXIAL_RATIO_RANGE_DB = 9.0  # shown above the best value
_MOST_WINDOWS = 3
_LOSSLESS_REACH = 20.0  # reference impedances
_SMITH_LINES = (0.2, 0.5, 1.0, 2.0, 5.0)


class Sweeps:
    """Each curve lies in its 95 % band, if it has one. Dotted lines are design frequencies."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.f = result.frequency_mhz
        self.curves = result.curves()

    def draw_s11(self, axes: Axes) -> None:
        if np.allclose(self.curves["s11_db"], self.curves["mismatch_db"], atol=0.01):
            self._curve(axes, "s11_db", BLUE, highest=0)
            axes.set(ylabel=CURVES["s11_db"].heading)
        else:
            self._curve(axes, "mismatch_db", BLUE, "mismatch, with loads", highest=0)
            self._curve(axes, "s11_db", ORANGE, "S11, at the input", highest=0)
            axes.set(ylabel="returned power (dB)")
            axes.legend(loc="lower left")
        self._limit(axes, self.result.limits.mismatch_db)
        lowest = np.clip(self.curves["s11_db"].min() - 5, _DEEPEST_S11_DB, MATCHED_DB - 2)
        axes.set(title="Match", ylim=(lowest, 0.5))
        self._frequency_axis(axes)

    def draw_impedance(self, axes: Axes) -> None:
        self._curve(axes, "resistance_ohm", BLUE, "resistance", lowest=0)
        self._curve(axes, "reactance_ohm", ORANGE, "reactance")
        axes.set(title="Input impedance", ylabel="Z (Ω)")
        if any(mode.is_lossless for mode in self.result.modes):  # its peak has no height
            reach = _LOSSLESS_REACH * self.result.reference_ohm
            axes.set(ylim=(-reach, reach))
        axes.legend(loc="upper left")
        self._frequency_axis(axes)

    def draw_efficiency(self, axes: Axes) -> None:
        metric = CURVES["efficiency"]
        self._curve(axes, metric.name, BLUE, lowest=0, highest=1)
        axes.set(title=metric.title, ylabel=metric.meaning, ylim=(0, 1.02))
        self._frequency_axis(axes)

    def draw_front_to_back(self, axes: Axes) -> None:
        metric = CURVES["front_to_back_db"]
        self._curve(axes, metric.name, BLUE)
        axes.set(title=metric.title, ylabel=f"{metric.meaning} ({metric.unit})")
        self._frequency_axis(axes)

    def draw_gain(self, axes: Axes, circular: bool) -> None:
        if circular:
            shown = {"rhcp_gain_dbic": (BLUE, "RHCP"), "lhcp_gain_dbic": (ORANGE, "LHCP")}
        else:
            shown = {"gain_dbi": (GREY, "total"), "rhcp_gain_dbic": (BLUE, "RHCP")}
        if not self.result.impressed:
            shown["realised_rhcp_gain_dbic"] = (GREEN, "RHCP, realised")
        for name, (colour, label) in shown.items():
            self._curve(axes, name, colour, label)
        top = max(self.curves[name].max() for name in shown) + 6  # room for the key
        axes.set(title="Gain at boresight", ylim=(top - _GAIN_RANGE_DB, top))
        axes.set(ylabel="gain (dBic)" if circular else "gain (dBi, dBic)")
        axes.legend(loc="upper center", ncols=3, columnspacing=1, handlelength=1.3)
        self._frequency_axis(axes)

    def draw_axial_ratio(self, axes: Axes, window: Window) -> None:
        self._curve(axes, "axial_ratio_db", BLUE, lowest=0)
        self._limit(axes, CIRCULAR_DB)
        inside = (self.f >= window[0]) & (self.f <= window[1])
        best = self.curves["axial_ratio_db"][inside].min()
        axes.set(ylim=(0, best + _AXIAL_RATIO_RANGE_DB))
        self._frequency_axis(axes, window)

    def draw_transmission(self, axes: Axes, window: Window | None = None) -> None:
        """Over the whole band, or closely in a window. The goal's pass band is shaded."""
        result, hand = self.result, hand_of(self.result.goal)
        self._curve(axes, curve_name(hand), BLUE, "Kpe" if hand else "Kp", highest=0)
        if hand:
            axes.plot(self.f, self.curves["kp_db"], color=GREEN, lw=1, label="Kp")
        for band in result.limits.pass_bands(result.design_mhz):
            axes.axvspan(band[0], band[-1], color=GREY, alpha=0.12, lw=0)
        top = self.curves["kp_db"].max()
        span = (top - _PASS_BAND_RANGE_DB, top + 0.7) if window else (top - _SKIRT_RANGE_DB, 1)
        title = "Pass band" if window else "Transmission to free space"
        axes.set(title=title, ylabel="radiated / incident power (dB)", ylim=span)
        self._frequency_axis(axes, window)
        if not window:
            axes.legend(loc="upper right")

    def pass_band_window(self) -> Window:
        """Round the first design frequency, well beyond the pass band that is asked or found."""
        centre, (low, high) = self.result.design_mhz[0], self.result.band
        edges = self.result.filter_figures()["pass_band_edges_mhz"] or (low, high)
        reach = max(1.5 * self.result.limits.pass_band_mhz, *(2 * abs(f - centre) for f in edges))
        return max(low, centre - reach), min(high, centre + reach)

    def axial_ratio_windows(self) -> list[Window]:
        """Round each design frequency and the dip that is its own: a dip can be 1 % of the band."""
        designs = np.unique(self.result.design_mhz)
        ratio, last = self.curves["axial_ratio_db"], len(self.f) - 1
        owner = np.abs(self.f[:, None] - designs).argmin(axis=1)
        windows: list[Window] = []
        for n, design in enumerate(designs):
            dip = int(np.where(owner == n, ratio, np.inf).argmin())
            if ratio[dip] >= LINEAR_FROM_DB or owner[dip] != n:
                continue
            rim = np.flatnonzero(ratio > ratio[dip] + _AXIAL_RATIO_RANGE_DB)
            low = min(design, self.f[rim[rim < dip].max(initial=0)])
            high = max(design, self.f[rim[rim > dip].min(initial=last)])
            margin = 0.1 * (high - low)
            low, high = max(low - margin, self.f[0]), min(high + margin, self.f[-1])
            while windows and low <= windows[-1][1]:
                overlapped = windows.pop()
                low, high = min(low, overlapped[0]), max(high, overlapped[1])
            windows.append((low, high))
        return windows if 0 < len(windows) <= _MOST_WINDOWS else [self.result.band]

    def draw_smith(self, axes: Axes) -> None:
        draw_smith_grid(axes, self.result.reference_ohm)
        s11 = self.result.s11()
        axes.plot(s11.real, s11.imag, color=BLUE)
        axes.plot(s11[0].real, s11[0].imag, "o", color=BLUE, mfc="white", label=f"{self.f[0]:g}")
        marked = self.result.s11(np.array(self.result.design_mhz))
        label = ", ".join(f"{f:g}" for f in self.result.design_mhz) if len(marked) < 4 else "design"
        axes.plot(marked.real, marked.imag, "o", color="black", label=label)
        axes.plot(s11[-1].real, s11[-1].imag, "s", color=BLUE, label=f"{self.f[-1]:g} MHz")
        axes.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            ncols=3,
            columnspacing=0.6,
            handletextpad=0,
        )
        axes.set_title(f"Smith chart, {self.result.reference_ohm:g} Ω")

    def _curve(
        self,
        axes: Axes,
        name: str,
        colour: str,
        label: str | None = None,
        lowest: float = -np.inf,
        highest: float = np.inf,
    ) -> None:
        values = self.curves[name]
        axes.plot(self.f, values, color=colour, label=label)
        if (error := self.result.errors.get(name)) is not None:
            below, above = np.clip([values - error, values + error], lowest, highest)
            axes.fill_between(self.f, below, above, color=colour, alpha=0.2, lw=0)

    @staticmethod
    def _limit(axes: Axes, level: float) -> None:
        axes.axhline(level, color=GREY, lw=0.8, ls="--")

    def _frequency_axis(self, axes: Axes, window: Window | None = None) -> None:
        for f in self.result.design_mhz:
            axes.axvline(f, color="black", lw=1, ls=":")
        axes.set(xlabel="frequency (MHz)", xlim=window or self.result.band)
        axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))


def draw_smith_grid(axes: Axes, reference_ohm: float) -> None:
    rim = Circle((0, 0), 1, fill=False, ec="#999999", lw=0.8)
    axes.add_patch(rim)
    axes.plot([-1, 1], [0, 0], color="#dddddd", lw=0.8, zorder=1)
    circles = [((r / (1 + r), 0.0), 1 / (1 + r)) for r in _SMITH_LINES]
    circles += [((1.0, sign / x), 1 / x) for x in _SMITH_LINES for sign in (1, -1)]
    for centre, radius in circles:
        axes.add_patch(Circle(centre, radius, fill=False, ec="#dddddd", lw=0.8)).set_clip_path(rim)
    axes.add_patch(Circle((0, 0), 10 ** (MATCHED_DB / 20), fill=False, ec=GREY, lw=0.8, ls="--"))
    for value in _SMITH_LINES:
        ohms = f"{value * reference_ohm:g}"
        labels = {complex((value - 1) / (value + 1), -0.06): ohms}
        on_rim = 1.12 * (1j * value - 1) / (1j * value + 1)
        labels |= {on_rim: f"j{ohms}", on_rim.conjugate(): f"−j{ohms}"}
        for at, text in labels.items():
            axes.text(at.real, at.imag, text, size=7, color=GREY, ha="center", va="center")
    axes.set(xlim=(-1.2, 1.2), ylim=(-1.17, 1.17), aspect="equal")
    axes.set_axis_off()
