"""Run the analysis on a survey."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from smallfisheries.assess.choices import fit_survey, stories_of
from smallfisheries.assess.doubts import find_doubts
from smallfisheries.assess.life_cycle import life_cycle
from smallfisheries.assess.outlook import MONTHS_CLOSED, Outlook
from smallfisheries.assess.rates import StageRates, estimate_rates
from smallfisheries.assess.rebuilding import Rebuilding
from smallfisheries.assess.standing import Standing
from smallfisheries.assess.stories import UNCHOSEN, Story
from smallfisheries.assess.wood import WoodResults
from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inference import StageFit
from smallfisheries.inference.status import Reference, Status
from smallfisheries.inference.trend import TrendFit, Verdict
from smallfisheries.inputs import flag, instance, whole_number
from smallfisheries.matrix import (
    Closure,
    Fit,
    LifeHistory,
    ModelSample,
    bootstrap,
    fit_matrix,
    life_history,
    total_trend,
)
from smallfisheries.matrix.pattern import Pattern
from smallfisheries.matrix.surveys import Trend
from smallfisheries.prose import num, span, summary
from smallfisheries.reading import STEPS_PER_YEAR, Survey
from smallfisheries.reading.options import Question

_MANY_STAGES = 10
_REBUILD_YEARS = 10


@dataclass(frozen=True, repr=False)
class Assessment:
    """What a survey says of its stock, as `assess` returns it. With effort, all is per unit of effort.

    Attributes
    ----------
    status, recent_status : {"fallen", "risen", "little change", "unclear"}
        The stock at the last count against its `reference`, and against ten years earlier. One that rests on
        a single doubtful thing is "unclear" unless it is a fall, and `warnings` says on what.
    verdict : {"declining", "growing", "steady", "unclear"}
        On the long-run trend. All three are "unclear" if a fixed number of animals was measured.
    trend_fit : TrendFit
        The long-run growth and the change over the survey.
    stage_fit : StageFit or None
        The stage model, which takes some seconds on first use. None if it was skipped or did not converge.
    headline : str
        The verdict in words, then Wood's λ. A fall that the verdict would hide comes first.
    warnings : list of str
        The reader's, those on Wood's fit, and those on the status. A command may follow on a second line.
    survey : Survey
        The counts, and how they were read.
    fit, traits, sample : Fit, LifeHistory and ModelSample, or None
        Wood's fit, which is the thesis's method, with its life history and its bootstrap. `sample` is None
        if the transitions are too few, and all three are if `why_no_fit` gives a reason.
    trend : Trend or None
        The straight line through the log totals. Its interval is too narrow when recruitment varies.
    seed : int
        Of the bootstrap and the stage model.
    pattern : Pattern or None
        The matrix entries that the life cycle allows; None for a single series.
    stage_model : bool
        Whether `stage_fit` may be run.
    reference, rebuild_years
        As given to `assess`.
    stories : tuple of Story
        If the file's columns tell different stories and none was chosen: the `name`, `trend` and `command` of
        each. The status and the verdict are then "unclear".
    filled_in : list of int
        The positions of the steps whose total is in part an estimate, for want of a site or an index.
    unit, period, closures, gaps
        The name of a step, the steps in a year, the closures tried by name, and the steps without counts.

    Examples
    --------
    >>> import pandas as pd
    >>> totals = pd.DataFrame({"Catch": [520, 470, 455, 390, 370, 310, 305, 260]}, range(2011, 2019))
    >>> result = assess(Survey(totals, "year", "totals", "a notebook", None, (), ()))
    >>> result.headline, result.fit
    ('The stock is declining.', None)
    """

    survey: Survey
    fit: Fit | None
    traits: LifeHistory | None
    sample: ModelSample | None
    trend: Trend | None
    seed: int
    pattern: Pattern | None = None
    why_no_fit: str | None = None
    stage_model: bool = True
    reference: Reference = "start"
    rebuild_years: int = _REBUILD_YEARS
    stories: tuple[Story, ...] = ()

    def __post_init__(self) -> None:
        if self.pattern is None and self.fit is not None:
            object.__setattr__(self, "pattern", self.fit.pattern)

    def __repr__(self) -> str:
        trend, rows = self.trend_fit, {"status": self.status, "in words": self.standing.statement}
        rows["verdict"] = self.verdict
        if self.outlook.informative:
            rows[f"growth per {self.unit}"] = f"{num(trend.growth_rate, 3)} ({span(trend.interval, 3)})"
            rows["last over first"] = f"{num(trend.change, 2)} ({span(trend.change_interval)})"
        rows["warnings"] = f"{len(self.warnings)}, in .warnings" if self.warnings else "none"
        return summary(f"Assessment of {len(self.survey.counts):,} {self.unit}s", rows)

    @cached_property
    def trend_fit(self) -> TrendFit:
        return fit_survey(self.survey)

    @property
    def stage_fit(self) -> StageFit | None:
        return self.rates.fit

    @property
    def verdict(self) -> Verdict:
        return self.outlook.verdict

    @property
    def status(self) -> Status:
        return self.standing.status("reference")

    @property
    def recent_status(self) -> Status:
        return self.standing.status("recent")

    @cached_property
    def outlook(self) -> Outlook:
        """The verdict, and the closures that would hold the stock."""
        outlook = Outlook(self.survey, self.trend_fit, self.stories)
        return replace(outlook, doubts=find_doubts(Standing(outlook, self.reference)))

    @cached_property
    def standing(self) -> Standing:
        """The status, as the text and the report give it."""
        return Standing(self.outlook, self.reference)

    @cached_property
    def rebuilding(self) -> Rebuilding | None:
        """For a fallen stock, the closure advice that replaces the outlook's."""
        lost, doubt = self.standing.lost, self.outlook.doubts.get("reference")
        # A first count that is itself in doubt is no level to aim at.
        if lost is None or (doubt and doubt.voids_start and lost is self.standing.levels["reference"]):
            return None
        return Rebuilding(self.standing, lost, self.rebuild_years)

    @property
    def advice(self) -> str:
        """The closure advice in a few sentences."""
        statement = (self.rebuilding or self.outlook).closure_statement
        names_a_gain = self.rebuilding is not None or self.verdict == "declining"
        return statement + f" {self.outlook.gain_means}" * names_a_gain

    @cached_property
    def rates(self) -> StageRates:
        """The results of `stage_fit` that the counts can bear."""
        if not self.stage_model:
            return StageRates(self.outlook, skipped="The stage model was turned off.")
        return estimate_rates(self.outlook, self.pattern, self.seed)

    @property
    def wood(self) -> WoodResults | None:
        """Wood's fit, set against the trend."""
        if self.fit is None or self.traits is None:
            return None
        return WoodResults(self.outlook, self.fit, self.traits, self.sample, self.seed)

    @property
    def unit(self) -> str:
        return self.outlook.unit

    @property
    def period(self) -> int:
        """Steps between one closure and the next: a year, or twelve steps of unknown length."""
        return STEPS_PER_YEAR[self.survey.step] if self.survey.step else 12

    @property
    def closures(self) -> dict[str, Closure]:
        return {
            self.outlook.closure_name(months): Closure.lasting(self.period * months / 12, self.period)
            for months in MONTHS_CLOSED
        }

    @property
    def gaps(self) -> list[str]:
        counts = self.survey.catch_per_effort
        return [str(time) for time in counts.index[counts.isna().any(axis=1)]]

    @property
    def filled_in(self) -> list[int]:
        missed = [] if self.survey.sites is None else self.survey.sites.isna().mean(axis=1)
        return [at for at, share in enumerate(missed) if 0 < share < 1]

    @property
    def headline(self) -> str:
        fall = [self.standing.statement] if self.standing.lost and self.verdict != "declining" else []
        return " ".join([*fall, self.outlook.statement, *([self.wood.growth] if self.wood else [])])

    @property
    def warnings(self) -> list[str]:
        return [*self.survey.warnings, *(self.wood.warnings if self.wood else []), *self.outlook.warnings]


def _with_wood(result: Assessment, resamples: int) -> Assessment:
    """Add Wood's fit and the straight line, or the reason why there is no fit."""
    counts, pattern = result.survey.catch_per_effort, result.pattern
    with suppress(InputError):
        result = replace(result, trend=total_trend(counts))
    if pattern is None:
        return replace(result, why_no_fit="The file has totals only, and a matrix needs counts by stage.")
    try:
        fit = fit_matrix(counts, survival_pattern=pattern.survival, fecundity_pattern=pattern.fecundity)
    except (InputError, ComputationError) as error:
        return replace(result, why_no_fit=str(error))
    with suppress(ComputationError):
        drawn = bootstrap(fit, resamples, result.seed)
        result = replace(result, sample=drawn if len(drawn.entries) > 1 else None)
    return replace(result, fit=fit, traits=life_history(fit.model))


def assess(
    survey: Survey,
    *,
    breeding: Sequence[str] | None = None,
    resamples: int | None = None,
    seed: int = 1,
    stage_model: bool = True,
    reference: Reference = "start",
    rebuild_years: int = _REBUILD_YEARS,
) -> Assessment:
    """Judge how far a stock has fallen, its trend, what closure would hold or rebuild it, and its rates.

    Parameters
    ----------
    survey : Survey
        From `read_survey`. It needs three steps with every stage counted.
    breeding : list of str, optional
        The stages that produce recruits, by name or by position from 1. The default is the last stage.
        Age classes have no default.
    resamples : int, optional
        For the bootstrap of Wood's fit: 10,000, or 1,000 above ten stages.
    seed : int
        For the bootstrap and the stage model.
    stage_model : bool
        False skips `fit_stages`, which takes some seconds. The status and the verdict do not use it.
    reference : label or (first, last)
        The period against which the status is judged, as for `TrendFit.level`: 1990, or (1990, 1995).
    rebuild_years : int
        The time in which a fallen stock is to regain its level.

    Returns
    -------
    Assessment

    Examples
    --------
    >>> import pandas as pd
    >>> counts = pd.DataFrame({"young": [400, 310, 290, 200, 180, 130], "adult": [120, 110, 70, 65, 45, 40]})
    >>> result = assess(Survey(counts, "year", "by stage", "a notebook", None, (), ()), resamples=100)
    >>> result.status, result.verdict, round(result.trend_fit.growth_rate, 1)
    ('fallen', 'declining', 0.8)
    """
    instance(survey, Survey, "read_survey(path)")
    if resamples is None:
        resamples = 10_000 if survey.counts.shape[1] <= _MANY_STAGES else 1_000
    whole_number("--resamples", resamples, 100)
    whole_number("--seed", seed, 0)
    whole_number("--rebuild-years", rebuild_years, 1)
    flag("stage_model", stage_model)
    trend = fit_survey(survey)
    try:
        pattern = life_cycle(survey, breeding)
    except Question as question:
        raise InputError(
            f"{str(question)[:-1]}:\n{replace(survey.options, **question.answers[0]).command()}"
        ) from None
    result = Assessment(
        survey, None, None, None, None, seed, pattern, None, stage_model, reference, rebuild_years
    )
    if stories := stories_of(survey, trend.period):
        result = replace(result, stories=stories, why_no_fit=UNCHOSEN)
    else:
        result = _with_wood(result, resamples)
    _ = result.standing.levels  # Too few counts, or a wrong reference, are refused now and not on first use.
    return result
