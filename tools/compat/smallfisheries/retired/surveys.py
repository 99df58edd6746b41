"""Simulated surveys without process noise. `inference.World` has taken their place."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inputs import fits_in_memory, instance, whole_number
from smallfisheries.matrix.checks import Floats, as_floats, check_between, seeded
from smallfisheries.matrix.fit import Fit, require_fit
from smallfisheries.matrix.surveys import lines_through
from smallfisheries.matrix.uncertainty import require_spare_transition
from smallfisheries.thesis.counts.experiments import ESTIMATE, wood_estimate

_MOST_COUNTED = 1e18  # NumPy draws no larger Poisson number


@dataclass(frozen=True)
class SurveyDesign:
    """A simulated survey: Poisson counts of a population at its stable stage distribution.

    Parameters
    ----------
    steps : int
        The length of the series, at least 3.
    catch : float
        The expected total count in the first step.
    effort_sd : float
        The log-scale SD of a lognormal factor, with mean 1, that multiplies each step's expected counts.
    growth_rate : float
        The true λ per step.

    Examples
    --------
    >>> design = SurveyDesign(steps=12, catch=100, effort_sd=0.2)
    >>> design.draw(np.array([0.8, 0.2]), np.random.default_rng(1)).shape
    (12, 2)
    """

    steps: int
    catch: float
    effort_sd: float = 0.0
    growth_rate: float = 1.0

    def __post_init__(self) -> None:
        whole_number("steps", self.steps, 3)
        for name in ("catch", "effort_sd", "growth_rate"):
            check_between(getattr(self, name), name, 0)

    def draw(self, stable_stage: Floats, rng: np.random.Generator) -> Floats:
        instance(rng, np.random.Generator, "np.random.default_rng(seed)")
        shares = as_floats(stable_stage, "stable_stage")
        if shares.ndim != 1 or not (np.isfinite(shares) & (shares >= 0)).all():
            raise InputError("stable_stage must give each stage's share of the animals, none negative.")
        fits_in_memory(f"A survey of {self.steps:,} steps", 4 * int(self.steps) * len(shares))
        effort = rng.lognormal(-(self.effort_sd**2) / 2, self.effort_sd, self.steps)
        with np.errstate(over="ignore", invalid="ignore"):
            totals = self.catch * float(self.growth_rate) ** np.arange(self.steps) * effort
        if not (totals < _MOST_COUNTED).all():
            raise InputError("The expected catch grows too large to draw. Lower growth_rate, steps or catch.")
        return rng.poisson(np.outer(totals, shares)).astype(float)


def survey_study(fit: Fit, design: SurveyDesign, surveys: int, resamples: int, seed: int = 1) -> pd.DataFrame:
    """Measure how Wood's fit and the trend in totals fare on surveys whose true growth rate is known.

    Parameters
    ----------
    fit : Fit
        Gives the life cycle and the stable stage distribution.
    design : SurveyDesign
        How each survey is drawn.
    surveys : int
        How many to simulate.
    resamples : int
        For the bootstrap of each survey. With 0, Wood's fit gets no interval.
    seed : int
        The same seed gives the same draws.

    Returns
    -------
    DataFrame
        Rows `wood` and `trend`. Columns: the `median` estimate and its `bias`; the shares of 95 % intervals
        that hold the truth (`coverage`) and lie wholly below 1 (`declines`); and the surveys that `failed`.

    Examples
    --------
    >>> from smallfisheries import fit_matrix
    >>> fit = fit_matrix([[10, 10], [25, 9], [30.5, 12.9]])
    >>> noisy = SurveyDesign(steps=12, catch=100, effort_sd=0.5)
    >>> (survey_study(fit, noisy, surveys=50, resamples=0)["bias"] < -0.05).to_dict()
    {'wood': True, 'trend': False}
    """
    whole_number("surveys", surveys, 1)
    whole_number("resamples", resamples, 0)
    instance(design, SurveyDesign, "SurveyDesign(steps, catch)")
    numbers = 6 * int(surveys) + 8 * int(design.steps) * require_fit(fit).pattern.size
    fits_in_memory(f"{surveys:,} surveys of {design.steps:,} steps", numbers)
    if np.isnan(fit.model.stable_stage).any():
        raise ComputationError("The fitted model has no single stable stage distribution to draw from.")
    if resamples:
        require_spare_transition(fit.pattern, design.steps - 1)
    count_rng, resample_rng = seeded(seed).spawn(2)
    results = {name: np.empty((surveys, 3)) for name in ("wood", "trend")}
    for wood, trend in zip(*results.values(), strict=True):
        counts = design.draw(fit.model.stable_stage, count_rng)
        wood[:] = wood_estimate(counts, fit.pattern, resamples, resample_rng)[:3]
        trend[:] = lines_through(np.arange(design.steps), counts.sum(axis=1)[None]).loc[0, ESTIMATE]
    return pd.DataFrame({name: _score(each, design.growth_rate) for name, each in results.items()}).T


def _score(results: Floats, truth: float) -> dict[str, float]:
    table = pd.DataFrame(results, columns=ESTIMATE)
    median, intervals = table["median"].median(), table.dropna()
    return {
        "median": median,
        "bias": median - truth,
        "coverage": ((intervals["low"] <= truth) & (truth <= intervals["high"])).mean(),
        "declines": (intervals["high"] < 1).mean(),
        "failed": table["median"].isna().sum(),
    }
