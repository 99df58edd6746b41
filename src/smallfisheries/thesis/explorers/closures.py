"""The closure explorer: the projected stock under a yearly closure, with its uncertainty."""

from base64 import b64encode
from dataclasses import dataclass
from itertools import cycle, islice

import numpy as np
import pandas as pd
from matplotlib.ticker import NullLocator

from smallfisheries.figures.palette import CLOSURE, INK, STOCK
from smallfisheries.figures.style import BookFigure, guide, legend_above, panels, styled
from smallfisheries.matrix import Closure, Fit, ModelSample
from smallfisheries.matrix.checks import STEADY, Floats, check_between
from smallfisheries.matrix.closures import long_run_rate
from smallfisheries.matrix.uncertainty import INTERVAL
from smallfisheries.thesis.explorers.embedding import Embedded, stops

_MOST_DRAWS = 10_000  # more would make the page large and slow
_YEAR = 12
_HORIZON = 3 * _YEAR
_RANGE = (0.01, 100)
_AXES = {"x": "Months from the last counts", "y": "Stock (start = 1)"}
_LINES = {
    "closure": {"label": "Fitted, with the closure", "colour": STOCK, "width": 1.8, "dashed": False},
    "open": {"label": "Fitted, without", "colour": INK, "width": 1.0, "dashed": True},
}
_BANDS = {"95% of resamples": (INTERVAL, f"{STOCK}22"), "Middle half": ((0.25, 0.75), f"{STOCK}44")}
_CLOSED = {"label": "Closed", "colour": f"{CLOSURE}22"}


def _packed(entries: Floats) -> str:
    """Single precision halves the size. A survival just short of 1 must not round up to immortality."""
    below_one = np.nextafter(np.float32(1), np.float32(0))
    kept_below = np.where(entries < STEADY, np.minimum(entries, below_one), entries)
    return b64encode(kept_below.astype("<f4").tobytes()).decode()


@dataclass(frozen=True, eq=False)
class ClosureExplorer:
    """One closure a year on part of the grounds, for the fitted matrix and for each resample.

    Inside the closure every rate gains, and a stage's survival stops at 1, as in `Closure.chance`. The
    animals mix monthly, so the stock as a whole gets `share` of that gain. No effort is displaced.

    Parameters
    ----------
    fit : Fit
        Monthly rates. The projection starts from its last counts.
    sample : ModelSample
        Its resamples, of which the first 10,000 are used.
    months : float
        The length of the closure, from 0 to 12.
    gain : float
        The relative rise inside it: 0.1 is 10 %.
    share : float
        The share of the grounds closed.

    Examples
    --------
    >>> import smallfisheries as sf
    >>> fit = sf.fit_matrix([[50, 20], [31, 27], [29, 26], [22, 29], [25, 25], [20, 26]])
    >>> unclosed = ClosureExplorer(fit, sf.bootstrap(fit, n=100), months=3, gain=0.1, share=0)
    >>> round(unclosed.growth_rate / fit.model.growth_rate, 6)
    1.0
    """

    fit: Fit
    sample: ModelSample
    months: float
    gain: float
    share: float

    def __post_init__(self) -> None:
        check_between(self.months, "months", 0, _YEAR)
        check_between(self.gain, "gain", 0)
        check_between(self.share, "share", 0, 1)

    @property
    def growth_rate(self) -> float:
        """The long-run growth factor per month of the fitted matrix."""
        return float(long_run_rate(self._steps(self.fit.entries)))

    @property
    def sustained(self) -> float:
        """The share of the resamples that do not decline in the long run."""
        return float(np.mean(long_run_rate(self._steps(self._draws)) >= STEADY))

    def projection(self) -> pd.DataFrame:
        """The total stock over its start, by month: fitted with `closure` or `open`, and the quantiles."""
        levels = sorted(level for ends, _ in _BANDS.values() for level in ends)
        quantiles = np.quantile(self._totals(self._steps(self._draws)), levels, axis=1)
        path = pd.DataFrame(quantiles.T, columns=levels)
        return path.assign(
            closure=self._totals(self._steps(self.fit.entries)), open=self._totals([self.fit.model.matrix])
        )

    @styled
    def figure(self) -> BookFigure:
        """The still picture."""
        figure, axes = panels(3.0)
        path = self.projection()
        for name, line in _LINES.items():
            dashes = "--" if line["dashed"] else "-"
            axes.plot(path[name], color=line["colour"], lw=line["width"], ls=dashes, label=line["label"])
        for label, ((low, high), colour) in _BANDS.items():
            axes.fill_between(path.index, path[low], path[high], color=colour, lw=0, label=label)
        for start in range(0, _HORIZON, _YEAR):
            label = "_" if start else _CLOSED["label"]
            axes.axvspan(start, start + self.months, color=_CLOSED["colour"], lw=0, zorder=0, label=label)
        guide(axes, y=1)
        axes.set(xlabel=_AXES["x"], ylabel=_AXES["y"], yscale="log", xlim=(0, _HORIZON), ylim=_RANGE)
        axes.set_xticks(range(0, _HORIZON + 1, 6))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_locator(NullLocator())
        legend_above(figure, axes, columns=3)
        return figure

    def embed(self, figure: str) -> Embedded:
        """The data for theme/explorers/closures.js, which takes the place of the figure with this label."""
        pattern = self.fit.pattern
        content = {
            "opening": {"months": self.months, "gain": self.gain, "share": self.share},
            "stops": {
                "months": stops(np.arange(4 * _YEAR + 1) / 4, self.months),
                "gain": stops(np.arange(101) / 100, self.gain),
                "share": stops(np.arange(21) / 20, self.share),
            },
            "sources": pattern.sources.tolist(),
            "targets": pattern.targets.tolist(),
            "isSurvival": pattern.is_survival.tolist(),
            "start": self._start.tolist(),
            "fitted": self.fit.entries.tolist(),
            "draws": _packed(self._draws),
            "steady": STEADY,
            "period": _YEAR,
            "horizon": _HORIZON,
            "range": _RANGE,
            "axes": _AXES,
            "lines": list(_LINES.values()),
            "bands": [{"label": name, "ends": ends, "colour": hue} for name, (ends, hue) in _BANDS.items()],
            "closed": _CLOSED,
        }
        return Embedded("closures", figure, content)

    @property
    def _draws(self) -> Floats:
        return self.sample.entries[:_MOST_DRAWS]

    @property
    def _start(self) -> Floats:
        counts = np.asarray(self.fit.last_counts, dtype=float)
        return counts / counts.sum()

    def _steps(self, entries: Floats) -> list[Floats]:
        """The matrices of the twelve months, for entries of shape (..., entries)."""
        pattern, closure = self.fit.pattern, Closure.lasting(self.months, _YEAR)
        with np.errstate(divide="ignore"):
            gains = np.minimum(self.gain, 1 / (entries @ pattern.survival_sums) - 1)
        births = 1 + self.share * self.gain * closure.fecundity
        return closure.step_matrices(*pattern.split(entries), 1 + self.share * gains, births)

    def _totals(self, steps: list[Floats]) -> Floats:
        """Shape (months + 1, ...)."""
        stocks = [np.broadcast_to(self._start, steps[0].shape[:-1])]
        for step in islice(cycle(steps), _HORIZON):
            stocks.append(np.einsum("...ij,...j->...i", step, stocks[-1]))
        return np.sum(stocks, axis=-1)
