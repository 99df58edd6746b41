"""What the stages and the numbers are: ages, market grades, or weights of catch."""

import re

import numpy as np
import pandas as pd

from smallfisheries.errors import InputError
from smallfisheries.reading.counts.stages import rank
from smallfisheries.reading.counts.tally import Catch
from smallfisheries.reading.options import Question
from smallfisheries.reading.spelling.words import TIME_WORDS, WEIGHT, quoted, quoted_list, says, words_in
from smallfisheries.reading.tables.table import Table


def find_ages(table: Table, catch: Catch, step: str | None) -> tuple[tuple[int, ...] | None, bool]:
    """The ages, if each class is one step older than the last, and whether the oldest is a plus group."""
    names, words = catch.stages, words_in(catch.labels)
    ranks = [rank(name) for name in names]
    is_plus = not ranks[-1] or bool(re.search(r"[+>≥]|plus|older", names[-1], re.I))
    numbers = [found.number + (">" in name) for name, found in zip(names, ranks, strict=True) if found]
    units = [unit for unit, spellings in TIME_WORDS.items() if words & (spellings | {f"{unit}s"})]
    aged = says(catch.labels, "age") or "year" in units or table.options.ages
    if aged and not catch.sized and len(numbers) > 1 and all(ranks[:-1]):
        unit = units[0] if units else step if table.options.ages else "year"
        if step in (unit, None) and numbers[0] % 1 == 0 and np.all(np.diff(numbers) == 1):
            # "0+, 1+, 2+" is how some write every age, so there the last plus says nothing.
            is_plus = table.options.plus_group or (is_plus and "+" not in names[0])
            if not is_plus:
                table.notes.append(
                    f"The classes are ages, and none survives {quoted(names[-1])}. If that class holds all "
                    "older animals too, give --plus-group."
                )
            return tuple(range(int(numbers[0]), int(numbers[0]) + len(names))), is_plus
        table.notes.append(
            "The ages do not rise by one time step from class to class, so they were read as stages."
        )
    if table.options.ages or table.options.plus_group:
        raise Question(
            "--ages and --plus-group are for classes of age, one time step apart, and these are not.",
            ages=False,
            plus_group=False,
        )
    bare = words <= {"x"} and len(numbers) == len(names) > 2 and np.all(np.diff(numbers) == 1)
    if bare and step == "year" and not catch.sized:
        table.warn("The classes are bare numbers, and were read as stages. If they are ages, run:", ages=True)
    return None, False


def as_animals(table: Table, catch: Catch, counts: pd.DataFrame) -> pd.DataFrame:
    """Divide weights of catch by --mean-weights, or warn if the numbers look like weights."""
    weights, names = table.options.mean_weights, catch.stages
    if not weights:
        weighed = _look_like_weights(catch) and not (catch.is_index and len(names) == 1)
        _check_grades(table, catch, weighed)
        if weighed and len(names) > 1:
            table.warn(
                f"The numbers in {catch.amounts[0].label} look like weights of catch. Weights are not "
                "counts: they overstate the large classes. Add --mean-weights with the mean weight of one "
                f"animal in each of {quoted_list(names, most=12)}, in the same unit and separated by "
                "commas."
            )
        elif weighed:
            table.warn(
                f"The numbers in {catch.amounts[0].label} look like weights, so the trend is one of biomass."
            )
        return counts
    if not catch.amounts:
        raise Question(
            "--mean-weights turns weights into counts, but each row is one animal.", mean_weights=None
        )
    if len(weights) != len(names):
        raise InputError(
            f"--mean-weights needs one weight for each of {quoted_list(names, most=12)}: "
            f"{len(names)}, not {len(weights)}."
        )
    if len(names) > 1 and np.all(np.diff(weights) < 0):
        text = (
            f"--mean-weights makes {quoted(names[0])} the heaviest class, but the youngest must come first."
        )
        raise Question(text, mean_weights=weights[::-1], **({} if catch.sized else {"stages": names[::-1]}))
    table.notes.append("The weights of catch were divided by --mean-weights to give numbers of animals.")
    return counts / list(weights)


def _look_like_weights(catch: Catch) -> bool:
    """A heading gives a unit of weight, or it says only "landings" or the like above fractions."""
    fractions = bool((catch.entries["count"] % 1 > 0).any())
    for column in catch.amounts:
        # In "1-2 kg" the unit belongs to the class.
        text = column.name if column.says("stage") else re.sub(r"\d\+? ?\w+", "", column.name)
        amount = says(text, "amount", "value")
        # In "W1" and "Weight class 1" so does the word.
        units = WEIGHT - {"w", "wt", "weight"} if rank(column.name) else WEIGHT
        if not says(text, "count") and (words_in(text) & units or (fractions and amount)):
            return True
    return False


def _check_grades(table: Table, catch: Catch, weighed: bool) -> None:
    """Markets number their grades from the largest down, and biologists their stages from the youngest up."""
    ranks = [rank(name) for name in catch.stages]
    if (
        table.options.stages
        or table.options.breaks
        or len(ranks) < 2
        or not all(r and not r.rest and not r.side for r in ranks)
    ):
        return
    from_one = ranks[0] is not None and ranks[0].number == 1
    graded = says(catch.labels, "grade") or (from_one and says(catch.labels, "length", "weight"))
    if graded or (weighed and not says(catch.labels, "stage", "age")):
        table.warn(
            f"The order of the classes is assumed: {quoted_list(catch.stages)}, from small to large. "
            "Market grades often run the other way. If these do, run:",
            stages=catch.stages[::-1],
        )
