"""Which moves and births a survey's classes allow."""

from collections.abc import Sequence

import numpy as np

from smallfisheries.errors import InputError
from smallfisheries.matrix.pattern import Pattern, breeding_pattern
from smallfisheries.prose import series
from smallfisheries.reading import Survey
from smallfisheries.reading.options import Question
from smallfisheries.reading.spelling.words import name_key


def _position(stage: str, stages: Sequence[str]) -> int:
    if name_key(stage) in (names := list(map(name_key, stages))):
        return names.index(name_key(stage))
    if stage in map(str, range(1, len(stages) + 1)):
        return int(stage) - 1
    raise InputError(
        f"--breeding names {stage!r}, but the stages are {series(stages)} (or 1 to {len(stages)})."
    )


def life_cycle(survey: Survey, breeding: Sequence[str] | None) -> Pattern | None:
    """The entries to estimate, or None for a single series."""
    stages = tuple(str(name) for name in survey.counts.columns)
    count = len(stages)
    if count == 1:
        if breeding:
            raise InputError("--breeding needs counts by stage, and this file has only totals.")
        return None
    breeders = [_position(name, stages) for name in breeding or ()]
    if survey.ages is None:
        if 0 in breeders:
            raise InputError(
                f"{stages[0]} is the first stage, and counts cannot tell its births from its survivors. "
                "Leave it out of --breeding; its staying rate is then read as survival alone."
            )
        return Pattern.checked(stages, None, breeding_pattern(count, breeders or [count - 1]))
    if not breeders:
        raise Question(
            "The classes are ages, and counts do not show at what age the animals breed. List every age that "
            "breeds with --breeding. The verdict does not depend on the choice. This "
            "command takes the older half, which is only a guess.",
            other_flags={**survey.options.other_flags, "breeding": stages[count // 2 :]},
        )
    survival = np.eye(count, k=-1)
    survival[-1, -1] = survey.plus_group
    return Pattern.checked(stages, survival, breeding_pattern(count, breeders))
