"""Keep the rows that --where chooses, and never add one species to another unasked."""

import re
from collections import defaultdict
from collections.abc import Iterable

import numpy as np
import pandas as pd

from smallfisheries.reading.options import Question
from smallfisheries.reading.spelling.words import closest, is_total, name_key, quoted, quoted_list
from smallfisheries.reading.tables.table import Column, Table

EVERY = "*"
# A column with more distinct labels than this holds tags or measurements, and is too slow to examine.
MOST_LABELS = 1000


def conditions(table: Table) -> dict[int, list[str]]:
    """The values that --where allows, by the position of their column."""
    allowed = defaultdict(list)
    for condition in table.options.where:
        heading, value = condition.split("=", 1)
        allowed[table.named(heading, "where").position].append(value.strip())
    return dict(allowed)


def with_values(table: Table, column: Column, values: list[str]) -> list[str]:
    """The conditions of --where, with those on one column replaced."""
    others = [c for c in table.options.where if name_key(c.split("=")[0]) != name_key(column.name)]
    return [*others, *(f"{column.name}={value}" for value in values)]


def choose(table: Table, position: int, values: list[str]) -> None:
    """Leave out the rows that have none of the values in a column."""
    if EVERY in values:
        return
    column, wanted = table.at(position), set(map(name_key, values))
    present = set(map(name_key, column.distinct))
    for value in values:
        if name_key(value) not in present:
            found = column.commonest()
            meant = [closest(part, found[:MOST_LABELS]) for given in values for part in given.split(",")]
            raise Question(
                f"--where asks for {quoted(value)} in {column.label}, but the rows that are left have only "
                f"{quoted_list(found, most=12) or 'empty cells'}.",
                where=with_values(table, column, list(dict.fromkeys(filter(None, meant))) or found[:1]),
            )
    rest = column.map(lambda cell: name_key(cell) not in wanted)
    # Two numbers, or two names that are both common, differ on purpose.
    sizes = pd.Series(column.cells[rest]).value_counts()
    for name in sizes.index[sizes <= (~rest).sum() / 2][:MOST_LABELS]:
        if not re.search(r"\d", name):
            warn_of_slip(table, name, values, 0.85)
    # A trip that caught nothing has no species, so with effort an empty cell is no surprise.
    if (blank := rest & column.missing).any() and not table.options.effort:
        table.warn(
            f"--where left out the rows that have nothing in {column.label}: {blank.sum():,}, from "
            f"{column.place(int(blank.argmax()))}. Fill in any that belong."
        )
    table.leave_out(rest, f"{quoted(column.name)} is not {quoted_list(values)}")


def warn_of_slip(table: Table, name: str, chosen: Iterable[str], likeness: float) -> None:
    if meant := closest(name, chosen, likeness):
        table.warn(f"{quoted(name)} was left out. If it is a slip for {quoted(meant)}, correct it.")


def leave_out_subtotals(table: Table, positions: list[int]) -> None:
    """Rows for the site "All" beside rows for each site would count every animal twice."""
    for position in positions:
        column = table.at(position)
        if len(column.distinct) <= MOST_LABELS and not column.says("notes"):
            totals: np.ndarray = column.map(is_total)
            if not totals.all():
                table.leave_out(totals, "a total")


def refuse_mixed_species(table: Table, settled: list[int]) -> None:
    # A choice by common name settles the scientific name too.
    chosen = any(column.position in settled for column in table.groups("species"))
    for column in table.groups("species"):
        if not chosen and len(found := column.commonest()) > 1:
            raise Question(
                f"There are {len(found):,} species in {column.label}: {quoted_list(found, most=12)}. "
                f"Choose one with --where, or give the value {EVERY} to add them all up.",
                where=with_values(table, column, found[:1]),
            )
