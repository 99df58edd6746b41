"""Try the ways to read a file as the command would, before any of them is suggested."""

from collections.abc import Sequence
from functools import partial
from typing import cast

from smallfisheries.assess.life_cycle import life_cycle
from smallfisheries.assess.stories import Story, dissenters
from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inference import TrendFit, fit_trend
from smallfisheries.inference.status import Reference
from smallfisheries.reading import STEPS_PER_YEAR, Survey
from smallfisheries.reading.options import Question
from smallfisheries.reading.proposals import Trials
from smallfisheries.reading.result import Rival
from smallfisheries.sites import fit_sites

_MOST_STORIES = 14


def fit_survey(survey: Survey) -> TrendFit:
    period = STEPS_PER_YEAR.get(survey.step or "")
    if survey.sites is not None:
        return fit_sites(survey.sites, period, indices=survey.is_index)
    return fit_trend(survey.counts, survey.effort, period)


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
        offers = [rival for rival in _shown(survey, against) if not rival.weak]
        if survey.guessed_sum:
            offers = [rival for rival in offers if rival.series is not None]
        raise Question(
            f"One reading ({against[0].name}) tells another story, so choose what measures the stock, with "
            "--count-column or --stages.",
            *(dict(rival.changes) for rival in offers),
        )
    if compare and survey.options.average and survey.guessed_sum:
        # A table of hauls has many columns of codes and conditions, and few of stages.
        raise Question(
            "Name the column that holds each row's count with --count-column, or several with --stages."
        )


def _shown(survey: Survey, against: list[Rival]) -> list[Rival]:
    """The dissenters and as many others as fit. The survey's own reading leads if it is the likeliest."""
    own = [rival for rival in survey.rivals if rival.series is None]
    others = [rival for rival in survey.rivals if rival.series is not None]
    shown = sorted(others, key=lambda rival: rival not in against)[: _MOST_STORIES - len(own)]
    likely = survey.is_index or survey.sites is not None or all(rival.weak for rival in against)
    return [*own, *shown] if likely else [*shown, *own]


def stories_of(survey: Survey, period: float | None) -> tuple[Story, ...]:
    """If the user has not chosen, and the columns disagree: what each says, by a command that was run."""
    if survey.options.chooses or survey.fixed_sample or not (against := dissenters(survey, period)):
        return ()
    trials, stories = Trials(survey.options.path, partial(check_proposal, compare=False)), []
    for rival in _shown(survey, against):
        try:
            read, questions = trials.after(survey.options, rival.changes)
            if rival is survey.rivals[0] and survey.guessed_sum and survey.effort is None:
                questions += "If one of the columns is effort, name it with --effort instead."
            stories.append(Story(rival.name, fit_survey(read), read.command(), questions))
        except InputError as error:
            if rival is survey.rivals[0] or rival in against:
                trend = fit_survey(survey) if rival.series is None else fit_trend(rival.series, period=period)
                stories.append(Story(rival.name, trend, None, str(error)))
    return tuple(stories)
