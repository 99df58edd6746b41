"""Turn questions and doubts into commands, each of which has been run on the file before it is shown."""

import re
from collections.abc import Callable, Iterator, Mapping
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
            raise InputError(_refusal(list(self._answers(options, question, (), [options])))) from None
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
    ) -> Iterator[Outcome]:
        asked += (str(question),) * (str(question) not in asked)
        if not question.answers:  # It names options for which the file gives no evidence.
            yield Outcome(asked)
        for answer in question.answers:
            try:
                answered = replace(options, **answer)
            except InputError:
                answered = options
            if answered in tried or len(tried) > MOST_TRIALS:
                yield Outcome(asked[:1])
            else:
                tried.append(answered)
                yield from self._outcomes(answered, asked, tried)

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
            outcomes = list(self._answers(options, question, asked, tried))
            # To go on as before may be one of the answers.
            stands = survey and any(replace(options, **each) == options for each in question.answers)
            return outcomes + [Outcome((*asked, str(question)), survey)] * bool(stands)
        except InputError as error:
            return [Outcome(asked, fault=str(error))]
        return [Outcome(asked, survey)]


def _refusal(outcomes: list[Outcome]) -> str:
    commands = [outcome.survey.command() for outcome in outcomes if outcome.survey]
    if not commands:
        questions, fault = " ".join(outcomes[0].questions), outcomes[0].fault
        return f"{questions} That leaves a fault in the file: {fault}" if fault else questions
    asked: dict[str, str] = {}
    for text in (text for outcome in outcomes if outcome.survey for text in outcome.questions):
        # A question is put once, though each reading may give another example in brackets.
        asked.setdefault(re.sub(r"\(.*\)", "", text), text)
    lead = (
        "Check the choices in this command, which reads the file:"
        if len(commands) == 1
        else "Each of these commands reads the file. Choose the one that fits your data:"
    )
    return "\n".join([" ".join([*asked.values(), lead]), *commands])
