"""Read a table that has a column for each stage."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from smallfisheries.errors import InputError
from smallfisheries.reading.counts.kinds import EVIDENCE, are_ragged, best_evidence, kinds_of, refuse_unlike
from smallfisheries.reading.counts.sizes import bin_size, classify
from smallfisheries.reading.counts.stages import (
    are_classes,
    assumed_order,
    evident_stages,
    known_names_sorted,
    likely_order,
    named_order,
    names_class,
    numbered_series,
    numeric_order,
    rank,
    skipped_numbers,
)
from smallfisheries.reading.counts.tally import Catch, lone_missing, tidy
from smallfisheries.reading.limits import MAX_STAGES, check_stages
from smallfisheries.reading.options import CHOOSERS, Question, flag
from smallfisheries.reading.spelling.dates import is_date
from smallfisheries.reading.spelling.numbers import adds_up, has_grown, is_number, read_numbers, rough_numbers
from smallfisheries.reading.spelling.words import is_total, listed, name_key, quoted, quoted_list, says
from smallfisheries.reading.tables.table import SAMPLE_CELLS, Column, Table, names_of, times_repeat

CHOOSE = "Name the stage columns, youngest first, with --stages."
PASSED_OVER = {
    "index": "another index",
    "count": "a count of something else",
    "catch": "a catch, and there is better evidence",
    "unknown": "its meaning is not known",
    "weight": "a weight",
}


def read_wide(table: Table, times: list[int], taken: list[int]) -> Catch:
    """`taken` are the columns that other options have named."""
    options, rest = table.options, table.others(times + taken)
    if given := [option for option in CHOOSERS if getattr(options, option)]:
        role, stages = given[0], _named(table, rest, given)
    else:
        role, stages = _found(table, times, rest)
    table.amounts += [stage.position for stage in stages]
    for stage in stages:
        stage.refuse_merged()
    values = read_numbers(stages, table)
    names, places = names_of(stages), np.arange(len(stages))
    if role in ("sites", "indices"):
        entries = tidy(table.rows[:, None], np.zeros_like(places), values)
        if len(stages) > 1:
            entries["site"] = np.tile(places, len(values))
        name = names[0] if len(names) == 1 else {"sites": "All sites", "indices": "All indices"}[role]
        return Catch(entries, [name], stages, None, role=role)
    _check_missing(table, stages, values)
    if sized := bool(options.breaks) or len(stages) > MAX_STAGES:
        sizes = np.array([bin_size(table, name) for name in names])
        names, places = classify(table, sizes, np.nansum(values, axis=0), "the headings")
    return Catch(tidy(table.rows[:, None], places, values), names, stages, None, sized)


def _named(table: Table, rest: list[Column], given: list[str]) -> list[Column]:
    option = given[0]
    names = [str(table.options.count_column)] if option == "count_column" else getattr(table.options, option)
    stages = [table.named(name, option) for name in names]
    if len(set(stages) & set(rest)) < len(stages):
        raise InputError(f"{flag(option)} names a column twice, or one that has another use. Give each once.")
    others = [column for column in rest if column not in stages]
    if given[1:]:
        raise (given[1] == "stages" and stage_question(table, others)) or Question(
            f"{flag(option)} and {flag(given[1])} both choose the columns to read.", **{given[1]: None}
        )
    if option == "stages":
        refuse_unlike(names, "count_column")
    table.ignored += [f"{column.label} (not in {flag(option)})" for column in others]
    return stages


def stage_question(table: Table, columns: list[Column], preface: str = "") -> Question | None:
    """A proposal that one of the columns names the stage, if one has a few labels that recur."""
    for column in sorted(columns, key=lambda column: column.share(is_number)):
        known = column.group_role or column.time_role or column.measure
        if column.name and not known and 1 < len(column.distinct) <= min(MAX_STAGES, len(column.cells) / 2):
            return Question(
                f"{preface}If {column.label} says which stage each row is, give --stage-column.",
                stage_column=column.name,
            )
    return None


def _check_missing(table: Table, stages: list[Column], values: np.ndarray) -> None:
    for stage, empty in zip(stages, np.isnan(values).T, strict=True):
        if empty.all():
            raise Question(
                f"There are no counts in {stage.label}. Fill it in, or leave it out with --stages.",
                stages=[other.name for other in stages if other is not stage],
            )
    if len(lone := lone_missing(values)):
        places = listed(f"({stages[stage].place(row)})" for row, stage in lone)
        table.notes.append(f"Cells without a number were taken as missing, not as zero: {places}.")


def _found(table: Table, times: list[int], columns: list[Column]) -> tuple[str, list[Column]]:
    """The columns to read, and the option that would name them."""
    reasons = kinds_of(columns, repeated=times_repeat(table, times))
    if table.options.effort:
        # Effort is for dividing a catch. An index has been divided already.
        reasons |= {column: "an index already" for column in columns if reasons[column] == "index"}
    evident = evident_stages(columns)
    parts = [column for column in columns if column in evident or reasons[column] in EVIDENCE]
    if total := _unlabelled_total(parts, evident):
        reasons[total] = "a total"
    if not (found := best_evidence(reasons)):
        preface = f"None of the columns {table.headings} holds stage counts. "
        raise stage_question(table, columns, preface) or InputError(preface + CHOOSE)
    _refuse_dated_headings(table, found)
    for column in found:
        if not column.name:
            column.refuse(
                column.map(is_number),
                "has no heading above it. Add one, check that row for a stray separator, or give --stages.",
                **({"stages": likely_order(named)} if (named := [c.name for c in found if c.name]) else {}),
            )
    if not times and all(re.search(r"(?<!\d)(19|20)\d\d(?!\d)", column.name) for column in found):
        raise InputError(
            f"The time seems to be in headings such as {quoted(found[0].name)}. Head each column with its "
            "year alone, or give the years a column of their own."
        )
    if not times and found[0] not in evident:
        raise Question(
            f"None of the columns {table.headings} is plainly the time. Choose one with --time-column, "
            "or give --stages if they are all stages and the rows are consecutive.",
            stages=names_of(found),
        )
    names = names_of(found)
    if len(set(map(name_key, names))) < len(names):
        raise InputError(
            f"Two of the columns {quoted_list(names)} have the same heading. Rename or delete one."
        )
    role = "stages" if table.options.effort else _role(found)
    read = _ordered(table, _one_series(table, found, evident)) if role == "stages" else found
    for column in columns:
        if column not in read:
            why = "a total" if is_total(column.name) else PASSED_OVER.get(reasons[column], reasons[column])
            table.ignored.append(f"{column.label} ({why})")
            if why == "empty" and column.measure == "index":
                table.warn(f"The index in {column.label} is empty, and a catch is a poor guide to the stock.")
    return role, read


def _role(columns: list[Column]) -> str:
    if sum(names_class(column.name) for column in columns) > 1:
        return "stages"
    if all(column.measure == "index" for column in columns):
        return "indices"
    if 1 < len(columns) < 2 * sum(column.says("site") for column in columns):
        return "sites"
    if are_ragged(columns):
        return "indices" if (rough_numbers(columns) % 1 > 0).any() else "sites"
    return "stages"


def _one_series(table: Table, columns: list[Column], evident: list[Column]) -> list[Column]:
    """The stages without the columns of unknown meaning that stand beside them."""
    if numbered_series(columns):
        return [c for c in columns if c in evident or rank(c.name) or names_class(c.name)]
    known = [place for place, column in enumerate(columns) if column in evident]
    # Between "juvenile" and "adult" lies a stage. Before or after them may lie anything.
    if len(known) > 1 and (outside := columns[: known[0]] + columns[known[-1] + 1 :]):
        doubt = f"It is not clear whether {outside[0].label} is a stage. {CHOOSE}"
        names = [column.name for column in columns if column not in outside]
        if are_classes(names):
            choices: list[dict[str, Any]] = [{"stages": likely_order(names)}]
            if has_grown(outside[0]) and not table.options.effort:
                choices.insert(0, choices[0] | {"effort": outside[0].name})
                doubt += " It has grown, so if it is effort, give --effort too."
            raise Question(doubt, *choices)
        raise Question(
            f"{doubt} Recruits may be the offspring of those beside them, so choose one with --count-column.",
            *({"count_column": name} for name in names),
        )
    return columns


def _refuse_dated_headings(table: Table, stages: list[Column]) -> None:
    if dated := [column for column in stages if is_date(column.name) and not is_number(column.name)]:
        line = table.grid.lines[np.searchsorted(table.grid.lines, table.lines[0]) - 1]
        raise Question(
            f"The headings at {listed(table.grid.place(line, column.position) for column in dated)} are "
            f"dates: {quoted_list(names_of(dated))}. A spreadsheet makes dates of ranges "
            "such as 5-10. Format the cells as text and type them again, or list the columns as they are "
            "with --stages.",
            stages=[column.name for column in stages if column.name],
        )


def _unlabelled_total(columns: list[Column], evident: list[Column]) -> Column | None:
    """A column that is the sum of the stages, whatever its heading."""
    if not 3 <= len(columns) <= MAX_STAGES + 1 or len(columns[0].cells) < 3:
        return None
    values = rough_numbers([replace(column, cells=column.cells[:SAMPLE_CELLS]) for column in columns])
    is_evident = np.array([column in evident for column in columns])
    for index in np.flatnonzero(~is_evident)[::-1]:
        others = np.arange(len(columns)) != index
        if any(adds_up(values[:, index], values[:, parts]) for parts in (is_evident, others)):
            return columns[index]
    return None


def _ordered(table: Table, stages: list[Column]) -> list[Column]:
    names = names_of(stages)
    shown = quoted_list(names)
    if len(stages) == 1:
        table.notes.append(
            f"Only {stages[0].label} holds counts, so there is a trend but there are no stages."
        )
        return stages
    order = numeric_order(names)
    # Only the bins of a frequency table may outnumber the stages, because they will be grouped.
    if (
        not order
        or any(says(name, "stage") for name in names)
        or (order[0] == "1" and not table.options.breaks)
    ):
        check_stages(len(stages))
    if order:
        table.notes += skipped_numbers(order)
        return [stages[names.index(name)] for name in order]
    numbered = [name for name in names if rank(name)]
    totals = [name for name in names if says(name, "total")]
    rest = [name for name in names if name not in totals]
    if (totals and rest) or (numbered_series(stages) and numeric_order(numbered) != numbered):
        series = [names_of(each) for each in numbered_series(stages)]
        spans = listed(f"{quoted(each[0])} to {quoted(each[-1])}" for each in series)
        # Of several series, only the headings can show which is the stages.
        offers = [each for each in series if len(series) == 1 or are_classes(each)]
        raise Question(
            f"The columns {shown} do not form one series of stages. {CHOOSE}"
            + f" The series are {spans}. For one column alone, give --count-column." * (len(series) > 1),
            *({"stages": likely_order(each)} for each in (offers if series else [rest])),
        )
    order = named_order(names) or names
    doubt = assumed_order(order)
    if (likelier := known_names_sorted(order)) != order:
        table.warn(f"{doubt} Their names suggest another order:", stages=likelier)
    elif len(names) > 2 and not named_order(names) and names == sorted(names, key=name_key):
        table.warn(f"The stage columns are in alphabetical order, as a pivot table leaves them. {doubt}")
    else:
        table.notes.append(doubt)
    return [stages[names.index(name)] for name in order]
