"""Decide what rows that share a time are: sites or trips to add up, or a slip to refuse."""

import re
from typing import Any

import numpy as np
import pandas as pd

from smallfisheries.reading.counts.kinds import could_be_stages
from smallfisheries.reading.counts.stages import names_class
from smallfisheries.reading.counts.tally import Catch
from smallfisheries.reading.counts.wide import stage_question
from smallfisheries.reading.limits import MAX_STAGES
from smallfisheries.reading.options import Question
from smallfisheries.reading.spelling.numbers import is_number
from smallfisheries.reading.spelling.words import words_in
from smallfisheries.reading.tables.choosing import EVERY, conditions, with_values
from smallfisheries.reading.tables.table import Column, Table, repeats
from smallfisheries.reading.times.moments import Moments
from smallfisheries.reading.times.timeline import (
    Timeline,
    build_timeline,
    gathered,
    record_step,
    sampling_step,
)

# Many rows to a step are a log of trips or sites. A few repeats in a table of totals may be a slip.
LOG_REPEATS = 0.25


def wide_timeline(table: Table, every: Moments, here: np.ndarray, catch: Catch) -> Timeline:
    """Rows of one time are summed if a site, a gear or the like tells them apart, or if they are a log."""
    given, moments = table.options.step, every.take(here)
    groups = [*table.groups(), *map(table.at, conditions(table)), table.given("trip_column")]
    keys = [column.keys for column in groups if column and len(column.distinct) > 1]
    copies = repeats(moments.values, *keys)
    # Rows that are to be averaged need nothing to tell them apart.
    samples = table.options.average
    if copies.any() and not samples:
        _question_repeats(table, moments, catch, keys, copies)
        samples = bool(table.options.effort)
    step = given or sampling_step(gathered(every))
    if (keys or samples) and not given and (step is None or repeats(moments.values).any()):
        step = record_step(every, has_counts=True)
    if moments.dated and step is None:
        raise Question(
            f"The dates in {moments.column.label} are not evenly spaced. Give the period to sum them to, "
            "such as --step month.",
            step="month",
        )
    timeline = build_timeline(table, every, step)
    positions = timeline.positions[here]
    if not (given or samples) and not (
        keys and moments.unit == "day" and repeats(positions, *keys).mean() > LOG_REPEATS
    ):
        _refuse_repeats(
            moments, [positions, *keys], f"{step}", f"Correct it, or sum them with --step {step}.", step=step
        )
    return timeline


def _question_repeats(
    table: Table, moments: Moments, catch: Catch, keys: list[np.ndarray], copies: np.ndarray
) -> None:
    """Refuse rows that share a time, with the likeliest cause, unless --step says that they are a log."""
    many, shared = copies.mean() > LOG_REPEATS, repeats(moments.values).mean() > LOG_REPEATS
    details = _details(table, [moments.column.position])
    telling = [
        column
        for column in details
        if shared
        and column.keys.max() < len(copies) / 2
        and not repeats(moments.values, column.keys, *(keys if many else [])).any()
    ]
    preface = f"The times in {moments.column.label} repeat. "
    if question := stage_question(table, list(filter(_holds_classes, details)), preface):
        raise question
    # Of two columns of numbers, the one with a few values that recur may be labels and not counts.
    if labels := [column for column in telling if column not in catch.amounts or len(catch.amounts) == 2]:
        raise _label_question(table, min(labels, key=lambda c: c.share(is_number)), catch, preface)
    if table.turned and len(table.columns) == 2:
        raise Question(
            "Each time heads a column of values. If each is the size of one animal, give --size-column. If "
            "each is the count of one sample, give --average.",
            {"size_column": catch.amounts[0].name},
            {"average": True},
        )
    is_diary = many or table.options.effort or sampling_step(moments) is None
    if moments.dated and moments.unit == "day" and is_diary:
        if not table.options.step:
            raise Question(
                f"{preface}If each row is a trip, give the period to sum them to with --step.", step="month"
            )
    elif not (many and table.options.effort):
        remedy = "Keep one row for each: correct, merge or delete one."
        remedy += " If each row is a haul or a sample, give --average, or name its --effort." * bool(many)
        _refuse_repeats(
            moments, [moments.values, *keys], "time", remedy, **({"average": True} if many else {})
        )


def _details(table: Table, used: list[int]) -> list[Column]:
    """The other columns that may tell rows apart, which a remark does not."""
    return [column for column in table.others(used) if column.name and not column.says("notes")]


def _holds_classes(column: Column) -> bool:
    """Whether two labels name classes. A sentence that mentions one does not, nor a code such as 3.1.2."""
    if len(column.distinct) > MAX_STAGES or column.share(is_number) >= 0.5:
        return False
    labels = [cell for cell in column.distinct if len(words_in(cell)) < 5 and not re.search(r"\.\d+\.", cell)]
    return sum(map(names_class, labels)) > 1


def _label_question(table: Table, column: Column, catch: Catch, preface: str) -> Question:
    """What a column that tells the rows of one time apart may be."""
    amounts = [amount.name for amount in catch.amounts if amount is not column]
    choices: list[dict[str, Any]] = [{"where": with_values(table, column, column.commonest()[:1])}]
    ways = f"Choose one of its values with --where, or give the value {EVERY} to use them all."
    if len(amounts) > 1:
        choices.append({"where": with_values(table, column, [EVERY])})
    else:
        choices.insert(0, {"site_column": column.name})
        ways += " If they are sites or indices of one stock, give --site-column."
        # A count of spawners is of one stage already.
        if not (catch.is_index or names_class(amounts[0])) and could_be_stages(column, catch.amounts):
            choices.insert(0, {"stage_column": column.name, "count_column": amounts[0]})
            ways += " If they are stages, give --stage-column."
    return Question(f"{preface}The {column.label} tells the rows apart. {ways}", *choices)


def _refuse_repeats(
    moments: Moments, keys: list[np.ndarray], what: str, remedy: str, **answer: object
) -> None:
    repeated = repeats(*keys)
    earlier = int(np.all([key == key[repeated.argmax()] for key in keys], axis=0).argmax())
    moments.column.refuse(
        repeated, f"repeats the {what} of {moments.column.place(earlier)}. {remedy}", **answer
    )


def note_sums(table: Table, note: str) -> None:
    table.notes.append(note + " Uneven effort will look like a change in stock." * (not table.options.effort))


def is_log(
    table: Table, times: list[int], catch: Catch, entries: pd.DataFrame, moments: Moments, step: str
) -> bool:
    """Whether a stage without a record in a sampled step is zero. A stray copy of a row is refused."""
    repeated = entries.duplicated(["step", "stage"])
    many = not catch.amounts or repeated.mean() > LOG_REPEATS
    if repeated.any() and not many:
        moments = moments.take(entries["row"].to_numpy())
        telling = [column.keys for column in _details(table, [*times, catch.amounts[0].position])]
        moments.column.refuse(
            repeats(moments.values, entries["stage"].to_numpy(), *telling),
            "repeats the time and stage of an earlier row. Correct, merge or delete one of them.",
        )
    if repeated.any() or not catch.amounts:
        note_sums(
            table,
            f"Records were summed by {step}: a stage with no record in a sampled {step} is zero, and a "
            f"{step} with no records is a gap.",
        )
    return many
