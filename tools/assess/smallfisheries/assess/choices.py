"""Try the ways to read a file as the command would, before any of them is suggested."""

from collections.abc import Sequence
from functools import partial
from typing import cast

import pandas as pd

from smallfisheries.assess.life_cycle import life_cycle
from smallfisheries.assess.stories import Story, dissenters
from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inference import TrendFit, fit_trend
from smallfisheries.inference.status import Reference
from smallfisheries.reading import STEPS_PER_YEAR, Survey
from smallfisheries.reading.options import Question
from smallfisheries.reading.proposals import MOST_COMMANDS, Trials
from smallfisheries.reading.result import Rival
from smallfisheries.sites import fit_sites

_MOST_STORIES = 6


def fit_survey(survey: Survey, scale: pd.Series | None = None) -> TrendFit:
    """`scale` multiplies each step's counts, and makes a gap of any step that it lacks."""
    period = STEPS_PER_YEAR.get(survey.step or "")
    factors = 1 if scale is None else scale.reindex(survey.counts.index)
    if survey.sites is not None and survey.shared_trend:
        return fit_sites(survey.sites.mul(factors, axis=0), period, indices=survey.is_index)
    return fit_trend(survey.counts.mul(factors, axis=0), survey.effort, period)


def parse_reference(text: str) -> Reference:
    return tuple(text.split("..")) if ".." in text else text


def check_proposal(survey: Survey, *, compare: bool = True) -> None:
    """Raise what would stop `smallfisheries assess` on this reading, had the user not chosen it."""
    flags = survey.options.other_flags
    try:
        trend = fit_survey(survey)
    except ComputationError as error:
        raise InputError(str(error)) from None
    trend.level(parse_reference(str(flags.get("reference", "start"))))
    life_cycle(survey, cast("Sequence[str] | None", flags.get("breeding")))
    if compare and (against := dissenters(survey, trend.period)):
        # Nothing speaks for a column that may be unrelated to the stock, or for a sum of unknown parts.
        offers = [rival for rival in _shown(survey, against) if not (rival.weak or rival.unlikely)]
        if survey.guessed_sum:  # It is offered alone where it leads, and otherwise not at all.
            offers = [rival for rival in offers if (rival.series is None) == (offers[0].series is None)]
        raise Question(
            f"One reading ({against[0].name}) tells another story, so choose what measures the stock, with "
            "--count-column, --stages or --where.",
            *(dict(rival.changes) for rival in offers[:MOST_COMMANDS]),
        )
    if compare and survey.options.average and survey.guessed_sum:
        # A table of hauls has many columns of codes and conditions, and few of stages.
        raise Question(
            "Name the column that holds each row's count with --count-column, or several with --stages."
        )


def _shown(survey: Survey, against: list[Rival]) -> list[Rival]:
    """The likeliest readings first, with the survey's own among those that get a command."""
    own = [rival for rival in survey.rivals if rival.series is None]
    by_label = any("where" in rival.changes for rival in against)
    others = [r for r in survey.rivals if r not in own and (by_label or "where" not in r.changes)]
    # Any part of a guessed sum may be the stock, so the first ones keep their places.
    kept = (MOST_COMMANDS - 1) * survey.guessed_sum
    others[kept:] = sorted(
        others[kept:], key=lambda rival: rival not in against and "effort" not in rival.changes
    )
    slight = all(rival.weak or rival.unlikely for rival in against)
    likely = survey.is_index or slight or any(rival.changes.get("sites") for rival in own)
    if survey.guessed_sum:  # Where the columns start and stop, as gears do, only their sum spans the survey.
        likely = (survey.counts.dropna().iloc[[0, -1]] == 0).any().mean() > 0.5
    at = 0 if likely and not by_label else MOST_COMMANDS - len(own)
    return [*others[:at], *own, *others[at:]][:_MOST_STORIES]


def stories_of(survey: Survey, period: float | None) -> tuple[Story, ...]:
    """If the user has not chosen, and the columns disagree: what each says, by a command that was run."""
    if survey.options.chooses or survey.fixed_sample or not (against := dissenters(survey, period)):
        return ()
    trials, stories = Trials(survey.options.path, partial(check_proposal, compare=False)), []
    for rival in _shown(survey, against):
        try:
            read, questions = trials.after(survey.options, rival.changes)
            if rival is survey.rivals[0] and survey.guessed_sum and survey.effort is None:
                questions += "For sites, give --sites instead. Name any effort with --effort."
            stories.append(Story(rival.name, fit_survey(read), read.command(), questions))
        except InputError as error:
            if rival is survey.rivals[0] or rival in against:
                trend = fit_survey(survey) if rival.series is None else fit_trend(rival.series, period=period)
                stories.append(Story(rival.name, trend, None, str(error)))
    return tuple(stories)
