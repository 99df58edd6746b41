"""Add up fishing effort, counting each trip once however many rows repeat it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from smallfisheries.reading.counts.tally import Catch
from smallfisheries.reading.spelling.numbers import is_number, read_numbers
from smallfisheries.reading.spelling.words import COUNT, listed, name_key, quoted
from smallfisheries.reading.tables.table import Column, Table, numbered, only, repeats

# The share of trips that may have two efforts, as when a number was used twice, before the file is refused.
FEW_CLASHES = 0.05


def evident_effort(table: Table, used: list[int]) -> list[Column]:
    """The columns that look like effort, the likeliest first."""
    found = [c for c in table.others(used) if c.measure == "effort" and c.share(is_number) > 0.5]
    found = [column for column in found if not column.time_role]
    return sorted(found, key=lambda column: (not column.says("effort"), len(column.distinct) == 1))


def find_effort(table: Table, classes: Column | None) -> Column | None:
    """The column that --effort names. A row of effort among the stages becomes a column first."""
    if (name := table.options.effort) is None:
        return None
    if classes and all(name_key(name) != name_key(column.name) for column in table.columns):
        rows = classes.map(lambda cell: name_key(cell) == name_key(name))
        values = [c for c in table.others([classes.position]) if c.words & COUNT]
        if rows.any() and len(values) == 1:
            amounts, position = values[0], max(column.position for column in table.columns) + 1
            cells = np.where(rows, amounts.cells, "")
            table.columns = [
                replace(c, cells=np.where(rows, "", c.cells)) if c in (classes, amounts) else c
                for c in table.columns
            ]
            table.columns.append(Column(name, position, cells, amounts.lines, amounts.grid, amounts.origins))
    return table.named(name, "effort")


def find_trip_column(table: Table) -> Column | None:
    if given := table.given("trip_column"):
        return given
    found = [column for column in table.groups("trip") if column.keys.max() > 0]
    return next(iter(only(found, "trips", "trip_column")), None)


def describes_catch(table: Table, column: Column, classes: Column | None) -> bool:
    """Whether choosing by a column picks animals, like the species, rather than trips, like the gear."""
    role = column.group_role
    if role or column.time_role or not table.options.effort:
        return role in ("species", "sex")
    if classes and column.position == classes.position:
        return True
    if trip := find_trip_column(table):
        return bool((pd.Series(column.keys).groupby(trip.keys).nunique() > 1).mean() > FEW_CLASHES)
    table.warn(
        f"The {column.label} was taken to describe trips, so the effort of the rows that --where leaves "
        "out is left out too. If it describes the animals, give --trip-column or head it Species."
    )
    return False


def read_effort(
    table: Table, position: int, times: list[int], steps: np.ndarray, *, row_is_trip: bool
) -> tuple[pd.DataFrame, Column | None]:
    """For each row its trip, step and trip's effort, and the column that named the trips."""
    column, named = table.at(position), find_trip_column(table)
    rows = pd.DataFrame({"step": steps, "effort": read_numbers([column], table, "fishing effort")[:, 0]})
    if named or not row_is_trip:
        rows["trip"] = _trips(table, named, times)
    else:
        column.refuse_merged()
        # Stacking repeats a cell that stood beside several groups of columns.
        rows["trip"] = numbered(column.lines, column.origins)
    efforts = rows.groupby("trip")["effort"]
    first = efforts.transform("first")
    if (clash := (rows["effort"].notna() & (rows["effort"] != first)).to_numpy()).any():
        clashes = rows["trip"][clash].nunique()
        if clashes > FEW_CLASHES * efforts.ngroups:
            _refuse_clash(table, column, rows, clash, named)
        table.warn(
            f"The rows of {clashes:,} of {efforts.ngroups:,} trips disagree on the effort, first at "
            f"{column.place(int(clash.argmax()))}. Each different effort was counted as a trip of its own."
        )
    rows["effort"] = rows["effort"].fillna(first)
    return rows, named


def with_known_effort(
    table: Table, column: Column, trips: pd.DataFrame, entries: pd.DataFrame
) -> pd.DataFrame:
    """Catch without its effort would raise the catch per unit of effort, so it is left out."""
    effort = trips["effort"].to_numpy()
    caught = np.bincount(entries["row"], entries["count"].fillna(0), len(effort)) > 0
    column.refuse(
        caught & (effort == 0), "is an effort of zero, yet something was caught. Correct it, or write NA."
    )
    if (lost := caught & np.isnan(effort)).any():
        table.warn(
            f"The catch was left out where the effort is missing: {table.grid.row_word}s "
            f"{listed(pd.unique(table.lines[lost]))}."
        )
    return entries[~np.isnan(effort)[entries["row"]]]


def check_unnamed_trips(table: Table, catch: Catch, trips: pd.DataFrame, entries: pd.DataFrame) -> None:
    """Without their numbers, two trips of one day with the same effort look like one."""
    if (classes := catch.classes) is None:
        return
    if not catch.amounts:
        table.warn(
            "No column names the trips, so two trips of one day with the same effort were counted as one. "
            "If that happens, add a column headed Trip, or name one with --trip-column."
        )
        return
    kinds = [column.keys[entries.index] for column in (classes, *table.groups("species", "sex"))]
    twice = repeats(*trips[["trip", "effort"]].to_numpy()[entries["row"]].T, *kinds)
    classes.take(entries.index.to_numpy()).refuse(
        twice,
        "comes twice in what seems to be one trip, so its effort may be that of two. Add a column headed "
        "Trip that numbers the trips, or name one with --trip-column.",
    )


def effort_by_step(rows: pd.DataFrame, steps: int) -> pd.Series:
    """A trip that spans two steps gives half its effort to each."""
    once = rows.dropna().drop_duplicates(["trip", "effort", "step"])
    shares = once["effort"] / once.groupby(["trip", "effort"])["step"].transform("size")
    return shares.groupby(once["step"]).sum().reindex(range(steps))


def samples(table: Table, times: list[int]) -> np.ndarray:
    """A number for each row's haul, trip or visit: its time, site, gear, boat and trip together."""
    outing = table.groups("site", "gear", "boat", "trip")
    return numbered(*(c.keys for c in (*map(table.at, times), *outing, table.given("trip_column")) if c))


def _trips(table: Table, named: Column | None, times: list[int]) -> np.ndarray:
    when = [table.at(position).keys for position in times]
    if named is None:
        outing = table.groups("site", "gear", "boat")
        shared = listed(["time", *(quoted(column.name) for column in outing)])
        table.notes.append(
            f"No column names the trips, so rows with the same {shared} were taken as one trip, whose effort "
            "counts once. If not, give --trip-column."
        )
        return samples(table, times)
    named.refuse(named.keys < 0, "leaves its row without a trip. Fill it in, so that effort counts once.")
    table.notes.append(f"The effort of each trip in {named.label} was counted once.")
    places = [column.keys for column in table.groups("site", "boat")]
    # Numbers that start again each day, or at each site, name a trip only together with those.
    apart = numbered(named.keys, *when, *places)
    return apart if apart.max() > (1 + 2 * FEW_CLASHES) * named.keys.max() else named.keys


def _refuse_clash(
    table: Table, column: Column, rows: pd.DataFrame, clash: np.ndarray, named: Column | None
) -> None:
    problem = "differs from the effort in an earlier row of what seems to be the same trip."
    for other in table.others([column.position]):
        if other.name and other is not named and other.keys.min() >= 0 and not other.share(_is_fraction):
            efforts = rows["effort"].groupby([rows["trip"], other.keys])
            if efforts.nunique().max() == 1 and efforts.ngroups < len(rows) / 1.5:
                column.refuse(clash, f"{problem} Name the trips with --trip-column.", trip_column=other.name)
    column.refuse(clash, f"{problem} Add a column headed Trip that numbers the trips.")


def _is_fraction(cell: str) -> bool:
    return is_number(cell) and not cell.isdecimal()
