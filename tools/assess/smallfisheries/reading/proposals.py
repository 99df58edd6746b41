"""Turn questions and doubts into commands, each of which has been run on the file before it is shown."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from smallfisheries.errors import InputError
from smallfisheries.reading.cells.files import read_grids
from smallfisheries.reading.options import Options, Question, flag
from smallfisheries.reading.pipeline import read_table
from smallfisheries.reading.result import Survey
from smallfisheries.reading.spelling.words import listed, quoted

MOST_TRIALS = 24
MOST_COMMANDS = 3
LONGEST_COMMAND = 800  # characters; one that lists hundreds of sites would fill the screen


@dataclass(frozen=True)
class Outcome:
    """Where a run of answers led: to a survey, or to a `fault` that no option mends."""

    questions: tuple[str, ...]
    survey: Survey | None = None
    fault: str = ""


class Trials:
    """Readings of one file. A proposal must also pass `check`, which may itself raise a Question."""

    def __init__(self, path: str, check: Callable[[Survey], object] = id) -> None:
        self._grids, self._check = lru_cache(maxsize=1)(partial(read_grids, Path(path))), check

    def read(self, options: Options) -> Survey:
        """The survey, or a refusal that gives every question and a command for each way to answer them."""
        try:
            survey, table = read_table(self._grids(options.sheet, options.encoding), options)
        except Question as question:
            raise InputError(_refusal(self._answers(options, question, (), [options]))) from None
        return replace(survey, warnings=tuple(self._worded(options, *each) for each in table.warnings))

    def after(self, options: Options, changes: Mapping[str, Any]) -> tuple[Survey, str]:
        """The survey after these changes, and the questions on the way. There must be just one way."""
        first, *others = self._answers(options, Question("", **changes), (), [options])
        if first.survey is None or others:
            raise InputError(first.fault or first.questions[-1])
        return first.survey, "".join(f"{question} " for question in first.questions[1:])

    def _worded(self, options: Options, warning: str, changes: Mapping[str, Any]) -> str:
        if not changes:
            return warning
        doubt, _, remedy = warning.rpartition(". ")
        try:
            survey, questions = self.after(options, changes)
        except InputError as error:
            return f"{doubt}. Giving {listed(map(flag, changes))} meets another problem: {error}"
        return f"{doubt}. {questions}{remedy}\n{survey.command()}"

    def _answers(
        self, options: Options, question: Question, asked: tuple[str, ...], tried: list[Options]
    ) -> list[Outcome]:
        """Where each answer leads. One with many outcomes leaves room for the first of each other answer."""
        asked += (str(question),) * (str(question) not in asked)
        ways = []
        for answer in question.answers:
            try:
                answered = replace(options, **answer)
            except InputError:
                answered = options
            if answered in tried or len(tried) > MOST_TRIALS:
                ways.append([Outcome(asked[:1])])
            else:
                tried.append(answered)
                ways.append(self._outcomes(answered, asked, tried))
        room = max(MOST_COMMANDS + 1 - len(ways), 1)
        ways = [sorted(way, key=lambda outcome: not outcome.survey)[:room] for way in ways]
        # A question without answers names options for which the file gives no evidence.
        return [outcome for way in ways for outcome in way] or [Outcome(asked)]

    def _outcomes(self, options: Options, asked: tuple[str, ...], tried: list[Options]) -> list[Outcome]:
        survey = None
        try:
            survey, table = read_table(self._grids(options.sheet, options.encoding), options)
            # A refusal's command allows for effort too, where that works.
            if asked[0] and (effort := table.unused_effort):
                hint = Question(
                    f"Column {quoted(effort)} looks like effort, which --effort allows for.", effort=effort
                )
                if working := [each for each in self._answers(options, hint, asked, tried) if each.survey]:
                    return working
            self._check(survey)
        except Question as question:
            if survey and str(question) in asked:  # This reading is itself an answer to it.
                return [Outcome(asked, survey)]
            outcomes = self._answers(options, question, asked, tried)
            # To go on as before may be one of the answers.
            stands = survey and any(replace(options, **each) == options for each in question.answers)
            return outcomes + [Outcome((*asked, str(question)), survey)] * bool(stands)
        except InputError as error:
            return [Outcome(asked, fault=str(error))]
        return [Outcome(asked, survey)]


def _refusal(outcomes: list[Outcome]) -> str:
    """The questions that lead to the first command, then that command and a few others."""
    first = next((outcome for outcome in outcomes if outcome.survey), outcomes[0])
    questions = " ".join(first.questions)
    found = (outcome.survey.command() for outcome in outcomes if outcome.survey)
    if not (commands := [command for command in found if len(command) <= LONGEST_COMMAND][:MOST_COMMANDS]):
        return f"{questions} That leaves a fault in the file: {first.fault}" if first.fault else questions
    lead = (
        "Check the choices in this command, which reads the file:"
        if len(commands) == 1
        else "Each of these commands reads the file. Choose the one that fits your data:"
    )
    return "\n".join([f"{questions} {lead}", *commands])
