"""Read a table in which a column gives the stage or the size: long form, or one row per animal."""

import numpy as np

from smallfisheries.errors import InputError
from smallfisheries.reading.counts.columns import find_count_column
from smallfisheries.reading.counts.kinds import could_be_stages, refuse_unlike
from smallfisheries.reading.counts.sizes import MOST_BINS, classify, read_sizes
from smallfisheries.reading.counts.stages import (
    assumed_order,
    likely_order,
    named_order,
    names_class,
    numeric_order,
    rank,
    skipped_numbers,
)
from smallfisheries.reading.counts.tally import Catch, tidy
from smallfisheries.reading.limits import MAX_STAGES, check_stages
from smallfisheries.reading.options import Question
from smallfisheries.reading.spelling.numbers import read_numbers
from smallfisheries.reading.spelling.words import (
    COUNT,
    UNSTAGED,
    closest,
    is_missing,
    is_size_heading,
    measure,
    name_key,
    not_a_stage,
    quoted_list,
    says,
)
from smallfisheries.reading.tables.choosing import MOST_LABELS, warn_of_slip
from smallfisheries.reading.tables.table import Column, Table

MANY_UNCLASSED = 0.1


def read_records(table: Table, times: list[int], position: int, taken: list[int]) -> Catch:
    """Columns come by position, as rows get left out. `taken` are those that other options have named."""
    options = table.options
    sized = _holds_sizes(table, table.at(position))
    _leave_out_unclassed(table, position, "a size" if sized else "a stage")
    count = find_count_column(table, [*times, position], taken, sized=sized)
    if not (options.breaks or options.stages or sized):
        _refuse_many(table.at(position))
    if options.stages and not options.breaks:
        _leave_out_unlisted(table, position)
    column, amounts = table.at(position), [table.at(count.position)] if count else []
    counts = np.ones(len(table.rows))
    if amounts:
        amounts[0].refuse_merged()
        counts = read_numbers(amounts, table)[:, 0]
    few_bins = amounts and len(column.distinct) <= MOST_BINS and not options.size_column
    if options.breaks or (sized and not few_bins and not options.stages):
        if options.stages:
            raise Question("--breaks makes the classes, so --stages has none to choose.", stages=None)
        try:
            names, stages = classify(table, read_sizes(table, column), counts, column.label)
        except Question as question:
            if "breaks" in question.answers[0] and not options.stage_column:
                question.answers[0]["size_column"] = column.name or None
            raise
    else:
        names, stages = _stage_numbers(table, column, amounts)
    return Catch(tidy(table.rows, stages, counts), names, amounts, column, sized)


def _holds_sizes(table: Table, column: Column) -> bool:
    if table.options.size_column or table.options.breaks:
        return True
    return is_size_heading(column.name) and not table.options.stage_column and column.share(rank) > 0.5


def _refuse_many(column: Column) -> None:
    """Too many stages may be sizes, which can be grouped."""
    stages = len(column.distinct) if len(column.distinct) > MOST_LABELS else column.keys.max() + 1
    try:
        check_stages(stages)
    except InputError as error:
        if column.name and column.says("length", "weight") and column.share(rank) > 0.9:
            raise Question(str(error), size_column=column.name, stage_column=None) from None
        raise


def _leave_out_unclassed(table: Table, position: int, what: str) -> None:
    wanted = set(map(name_key, table.options.stages))

    def unclassed(cell: str) -> bool:
        return is_missing(cell) or name_key(cell) in UNSTAGED

    rows = table.at(position).map(lambda cell: unclassed(cell) and name_key(cell) not in wanted)
    # A trip that caught nothing has no stage either, and no animals to lose.
    amounts = [column for column in table.columns if column.words & COUNT]
    caught = [column.map(lambda cell: cell != "0" and not is_missing(cell)) for column in amounts]
    lost = rows & np.any(caught, axis=0) if caught else rows
    if len(rows) > 20 and lost.mean() > MANY_UNCLASSED:
        table.warn(
            f"Of {len(rows):,} rows, {lost.sum():,} are without {what} and give no count. If their share "
            "changes over time, it will look like a change in stock."
        )
    table.leave_out(rows, f"without {what}")


def _leave_out_unlisted(table: Table, position: int) -> None:
    column, given = table.at(position), table.options.stages
    keys, found = list(map(name_key, given)), column.commonest()
    if len(set(keys)) < len(keys) or not set(keys) <= set(map(name_key, found)):
        meant = [closest(name, found[:MOST_LABELS]) for name in given]
        raise Question(
            f"--stages must name stages that are in {column.label}, each once. They are "
            f"{quoted_list(found, most=12)}.",
            stages=list(dict.fromkeys(meant)) if all(meant) else None,
        )
    if unlisted := [name for name in found if name_key(name) not in keys]:
        table.notes.append(f"Left out, because they are not in --stages: {quoted_list(unlisted)}.")
        for name in unlisted[:MAX_STAGES]:
            if not rank(name) and not named_order([name]):
                warn_of_slip(table, name, given, 0.75)
        table.leave_out(column.map(lambda cell: name_key(cell) not in keys), "not in --stages")


def _stage_numbers(table: Table, column: Column, amounts: list[Column]) -> tuple[list[str], np.ndarray]:
    """The stages in order, as first spelled in the file, and the place of each row's stage among them."""
    spellings: dict[str, str] = {}
    for cell in column.distinct:
        spellings.setdefault(name_key(cell), cell)
    found = list(spellings.values())
    # A row of effort is asked about with the order, unless --stages names it.
    counted = [name for name in found if "effort" not in (measure(name), not_a_stage(name))]
    refuse_unlike(found if table.options.stages else counted, "stages")
    keys = list(map(name_key, table.options.stages or _evident_order(table, column, found, amounts)))
    return [spellings[key] for key in keys], column.map(lambda cell: keys.index(name_key(cell)), int)


def _evident_order(table: Table, column: Column, found: list[str], amounts: list[Column]) -> list[str]:
    shown = quoted_list(found, most=12)
    if len(found) < 2:
        raise Question(
            f"The only stage in {column.label} is {shown}. Choose another column with --stage-column, or "
            "name it with --stages for the trend alone.",
            stages=found,
        )
    if order := numeric_order(found):
        table.notes += skipped_numbers(order)
    elif order := named_order(found):
        table.notes.append(assumed_order(order))
    else:
        efforts = [name for name in found if says(name, "effort")]
        rest = [name for name in found if name not in efforts] or found
        choices = [
            {"stages": likely_order(rest), "effort": table.options.effort or next(iter(efforts), None)}
        ]
        if amounts and column.name and not efforts and not any(map(names_class, found)):
            choices.insert(
                could_be_stages(column, amounts), {"site_column": column.name, "stage_column": None}
            )
        raise Question(
            f"The stages in {column.label} are {shown}, which do not say their order. List those to use, "
            "youngest first, with --stages."
            + " If they are sites or indices, give --site-column."
            * (len(choices) > 1),
            *choices,
        )
    return order
