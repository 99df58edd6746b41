"""Keep the sites or indices of one series apart, so that each can have a level of its own."""

import numpy as np
import pandas as pd

from smallfisheries.reading.counts.effort import samples
from smallfisheries.reading.counts.tally import Catch
from smallfisheries.reading.limits import MAX_COLUMNS
from smallfisheries.reading.options import Question
from smallfisheries.reading.spelling.words import quoted_list
from smallfisheries.reading.tables.choosing import with_values
from smallfisheries.reading.tables.table import Column, Table, names_of, numbered
from smallfisheries.reading.times.timeline import Timeline
from smallfisheries.sites import linked_groups, share_index

# A dropped site has gone its own way if its share of the total, at its last visits, was down to this.
LAST_VISITS, DWINDLED = 3, 0.5
OVERFILLED = 0.9


def count_visits(
    table: Table,
    times: list[int],
    catch: Catch,
    entries: pd.DataFrame,
    timeline: Timeline,
    *,
    row_is_trip: bool,
) -> tuple[pd.DataFrame, pd.Series, pd.DataFrame | None]:
    """The entries to use, the hauls by step and site, and for a single series its table of steps by sites."""
    rows = pd.DataFrame({"step": timeline.positions})
    rows["haul"] = rows.index if row_is_trip or not times else samples(table, times)
    if as_columns := "site" in entries:
        rows["site"], names = 0, names_of(catch.amounts)
    else:
        rows["site"], names = _site_numbers(table, catch, timeline.positions)
        entries = entries.assign(site=rows["site"].to_numpy()[entries["row"]])
    averaged = catch.is_index or table.options.average
    if averaged or names:
        # A haul or a visit without a number was not made.
        made = entries.groupby("row")["count"].transform("count") > 0
        rows, entries = rows.drop(entries["row"][~made].unique()), entries[made]
    visits = rows.groupby(["step", "site"])["haul"].nunique()
    if not names:
        return entries, visits, None
    cells = entries.groupby(["step", "site"])["count"]
    values = cells.sum(min_count=1)
    if averaged:
        values = cells.mean() if as_columns else values.reindex(visits.index, fill_value=0) / visits
    sites = values.unstack().reindex(index=range(len(timeline.labels)), columns=range(len(names)))
    return entries, visits, sites.set_axis(names, axis=1)


def _site_columns(table: Table, catch: Catch) -> list[Column]:
    """Two gears' catches add up, but their indices have different units."""
    return table.groups("site", "gear") if catch.is_index else table.groups("site")


def _site_numbers(table: Table, catch: Catch, steps: np.ndarray) -> tuple[np.ndarray | int, list[str]]:
    """Each row's place among the sites, and their names if they are to have levels."""
    if not (columns := _site_columns(table, catch)):
        return 0, []
    sites = numbered(*(column.keys for column in columns))
    visits = pd.Series(steps).groupby(sites).nunique()
    # Stations that are drawn afresh each time are samples, and show no level.
    if not 1 < len(visits) <= MAX_COLUMNS or visits[visits > 1].sum() < visits.sum() / 2:
        return 0, []
    names = [" ".join(c.cells[row] for c in columns) for row in np.unique(sites, return_index=True)[1]]
    return sites, names if len(catch.stages) == 1 else []


def combined(table: Table, catch: Catch, sites: pd.DataFrame) -> pd.DataFrame:
    """The one series that the sites share."""
    columns = _site_columns(table, catch)
    if len(catch.amounts) == 1:
        used = tuple(f"{column.label} (" for column in columns)
        table.ignored[:] = [entry for entry in table.ignored if not entry.startswith(used)]
    if len(groups := linked_groups(sites)) > 1:
        raise Question(
            f"No step has animals both in {quoted_list(groups[-1])} and in the other sites or "
            "indices, so their levels cannot be compared. Choose some that overlap.",
            *(
                {catch.role: group}
                if len(catch.amounts) > 1
                else {"where": with_values(table, columns[0], group)}
                for group in groups
            ),
        )
    return share_index(sites, indices=catch.is_index).index.to_frame(catch.stages[0])


def filled_in(table: Table, catch: Catch, sites: pd.DataFrame) -> tuple[pd.DataFrame, bool]:
    """The total, and whether the sites share a trend: not if one fell behind the rest and was dropped."""
    total = combined(table, catch, sites)
    if catch.is_index or not sites.dropna(how="all").isna().any(axis=None):
        return total, True
    # Each site's gaps, from its own counts alone: in a line between visits, and level beyond them.
    own = sites.interpolate(limit_direction="both").sum(axis=1).where(sites.notna().any(axis=1))
    scale, last = (own / total.iloc[:, 0]).fillna(1), total.last_valid_index()
    shares = sites.loc[:, sites.loc[last].isna()].div(total.iloc[:, 0], axis=0)
    dropped = [
        name for name, s in shares.items() if s.dropna().tail(LAST_VISITS).mean() < DWINDLED * s.mean()
    ]
    if dropped and scale[last] < OVERFILLED:
        table.warn(
            f"The status rests on holding {quoted_list(dropped, 4)} at the last count made there. A "
            "site that dwindled and was dropped cannot follow the others, so each site fills its own gaps."
        )
        return own.to_frame(catch.stages[0]), False
    table.doubts["filling in the sites that were not visited from those that were"] = scale
    return total, True
