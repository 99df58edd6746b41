"""Say what the counts were taken to be, and set beside them the other series that the file holds."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.typing import SeriesGroupBy

from smallfisheries.reading.counts.kinds import EVIDENCE, describes, kinds_of
from smallfisheries.reading.counts.stages import are_classes
from smallfisheries.reading.counts.summing import Sums
from smallfisheries.reading.counts.tally import Catch
from smallfisheries.reading.options import CHOOSERS
from smallfisheries.reading.result import Rival
from smallfisheries.reading.spelling.numbers import rough_numbers
from smallfisheries.reading.spelling.words import group_role, is_total, listed, measure, quoted, time_role
from smallfisheries.reading.tables.table import Column

NO_CHOICE = dict.fromkeys(CHOOSERS)


def is_assumed(catch: Catch) -> bool:
    """Whether several series were put together, though their names do not show them to be classes."""
    names = catch.stages if catch.role == "stages" else [column.name for column in catch.amounts]
    classes = catch.sized or not catch.amounts or are_classes(names)
    stated = catch.classes is not None and all(name[:1].isdecimal() for name in names)
    return len(names) > 1 and not classes and not stated


def is_guessed_sum(sums: Sums, catch: Catch) -> bool:
    return is_assumed(catch) and len(catch.stages) > 1 and not sums.table.options.chooses


def basis(sums: Sums, catch: Catch, passed: dict[Column, bool]) -> str | None:
    """What the status rests on, for the first lines, where the file might be read another way."""
    read, chosen = _some(column.name for column in catch.amounts), sums.table.options.chooses
    unused = f" Not used: {_some(column.name for column in passed)}." if passed and not chosen else ""
    if sums.sites is not None:
        many = f"{sums.sites.shape[1]:,} {'indices' if catch.is_index else 'sites'}"
        return f"Each of {many} has its own level, and they share one trend: {_some(sums.sites)}.{unused}"
    if catch.is_index:
        averaged = ", averaged in each step" if sums.hauls is not None and sums.hauls.max() > 1 else ""
        return f"This goes by the index in {read}{averaged}.{unused}"
    if is_guessed_sum(sums, catch):
        return (
            f"{_some(catch.stages)} were added up as stages of one stock, though their names do not say so. "
            "If they are not, give --count-column, --sites or --indices. If one is effort, give --effort."
            f"{unused}"
        )
    return f"This goes by {read}.{unused}" if unused else None


def _some(names: Iterable[str]) -> str:
    return listed(map(quoted, names), most=4)


def passed_over(columns: list[Column], read: list[Column], repeated: bool) -> dict[Column, bool]:
    """The columns of numbers that were not read, and whether each might measure the stock."""
    kinds, passed = kinds_of([*read, *columns], repeated=repeated), {}
    for column in columns:
        name, what = column.name, kinds[column]
        labels_rows = time_role(name) or (repeated and group_role(name))
        if name and what not in ("empty", "row names", "text") and not (labels_rows or is_total(name)):
            is_flag = set(column.distinct) <= {"0", "1"}
            passed[column] = what in EVIDENCE and not (is_flag or describes(column, kinds))
    return dict(sorted(passed.items(), key=lambda item: not item[1]))


def rivals(sums: Sums, catch: Catch, passed: dict[Column, bool], uneven: bool) -> tuple[Rival, ...]:
    """The ways to read the counts as a whole, then the series that should tell the same story."""
    found, own = _parts(sums, catch) if is_assumed(catch) else [], _as_read(catch, uneven)
    if catch.amounts and not sums.table.options.chooses:
        found += [rival for column in passed if passed[column] and (rival := _passed(sums, catch, column))]
        # Choosing the effort leaves the other doubts open, unless the columns are chosen with it.
        found += _per_effort(sums, uneven, own[0].changes if found else {})
    return (*own, *found) if found else ()


def _as_read(catch: Catch, uneven: bool) -> list[Rival]:
    names = [column.name for column in catch.amounts]
    if len(names) > 1:
        roles = [catch.role]
        if is_assumed(catch) and measure(names[0]) is None:
            roles += [role for role in ("sites", "indices") if role != catch.role]
        return [Rival(f"All, as {role}", None, NO_CHOICE | {role: names}) for role in roles]
    if is_assumed(catch):
        return [Rival("All, as stages", None, {"stages": catch.stages})]
    return [Rival(quoted(name) + ", summed" * uneven, None, {"count_column": name}) for name in names]


def _parts(sums: Sums, catch: Catch) -> list[Rival]:
    parts = sums.counts if sums.sites is None else sums.sites
    if sums.effort is not None:
        parts = parts.div(sums.effort, axis=0)
    if catch.classes:
        return [Rival(quoted(name), parts[name], {"stages": [name]}) for name in parts]
    return [Rival(quoted(name), parts[name], NO_CHOICE | {"count_column": name}) for name in parts]


def _passed(sums: Sums, catch: Catch, column: Column) -> Rival | None:
    what, steps = measure(column.name), _by_step(sums, column)
    # An index is better evidence than a catch, and what goes below zero is no amount of animals.
    if (catch.is_index and what in ("catch", "weight")) or (steps.min() < 0).any():
        return None
    series = steps.mean()
    if what in ("count", "catch", "weight"):
        series = steps.sum(min_count=1) / (1 if sums.effort is None else sums.effort)
    weak = what != "index" and (len(catch.stages) > 1 or measure(catch.stages[0]) not in ("catch", "weight"))
    return Rival(quoted(column.name), series, {"count_column": column.name}, weak)


def _per_effort(sums: Sums, uneven: bool, changes: Mapping[str, Any]) -> list[Rival]:
    """Hauls that change in number make an index of the counts, and so does effort beside a single catch."""
    unused, effort = sums.table.unused_effort, sums.hauls
    if unused and not uneven:
        effort = _by_step(sums, sums.table.named(unused, "effort")).sum()
    if effort is None or not (uneven or (unused and sums.counts.shape[1] == 1)):
        return []
    series = sums.counts.sum(axis=1, skipna=False) / effort.where(effort > 0)
    return [
        Rival(
            "Per unit of effort", series, {**changes, **({"effort": unused} if unused else {"average": True})}
        )
    ]


def _by_step(sums: Sums, column: Column) -> SeriesGroupBy:
    values = rough_numbers([column])[:, 0]
    return pd.Series(np.where(np.isfinite(values), values, np.nan)).groupby(sums.counts.index[sums.positions])
