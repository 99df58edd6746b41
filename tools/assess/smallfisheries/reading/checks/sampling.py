"""Warn when the way of sampling, and not the stock, could move the counts."""

import numpy as np
import pandas as pd

from smallfisheries.reading.counts.summing import Sums
from smallfisheries.reading.spelling.words import quoted, quoted_list
from smallfisheries.reading.tables.choosing import with_values
from smallfisheries.reading.tables.table import Table

MOST_SITES_PROPOSED = 8
# Months of four and of five weekly visits differ by no more than this.
STEADY_HAULS = 1.25


def check_sites(sums: Sums, counts: pd.DataFrame) -> None:
    table, labels = sums.table, sums.counts.index
    counted = labels.isin(counts.dropna(how="all").index)[sums.timeline.positions]
    for column in sorted(table.groups("site"), key=lambda column: len(column.distinct)):
        visits = pd.DataFrame({"site": column.keys, "step": sums.timeline.positions})
        visits = visits[counted & (column.keys >= 0)].drop_duplicates()
        steps = visits.groupby("site")["step"].transform("size")
        always = steps == visits["step"].nunique()
        if always.all():
            continue
        odd = visits[~always].index[steps[~always].argmin()]
        seen = visits["step"][visits["site"] == visits["site"][odd]]
        steady = list(column.cells[visits[always].drop_duplicates("site").index])
        text = (
            f"The sites in {column.label} were pooled, but they are not the same in every step: "
            f"{quoted(column.cells[odd])} has records in {len(seen):,} of {visits['step'].nunique():,}, from "
            f"{labels[seen.min()]} to {labels[seen.max()]}. A change of sites will look like a change in "
            "stock."
        )
        if 0 < len(steady) <= MOST_SITES_PROPOSED:
            table.warn(
                f"{text} For the sites sampled throughout, run:", where=with_values(table, column, steady)
            )
        else:
            table.warn(f"{text} Choose sites with --where.")
        return


def check_hauls(table: Table, hauls: pd.Series) -> bool:
    """Whether counts were summed over a changing number of hauls or trips."""
    if changes := bool(hauls.max() > STEADY_HAULS * hauls.min()):
        table.warn(
            "The counts were summed over a changing number of hauls, trips or visits, from "
            f"{hauls.min():,.0f} in {hauls.idxmin()} to {hauls.max():,.0f} in {hauls.idxmax()}, so more "
            "sampling will look like more fish. For the average of each, run:",
            average=True,
        )
    return changes


def check_gears(table: Table) -> None:
    for column in table.groups("gear"):
        if len(gears := column.commonest()) > 1:
            table.warn(
                f"The effort of different gears was added up: {quoted_list(gears)}. A change in "
                "their mix will look like a change in stock. For the commonest alone, run:",
                where=with_values(table, column, gears[:1]),
            )


def is_fixed_sample(table: Table, counts: pd.DataFrame) -> bool:
    """Whether nearly every step has one total, as when a set number is measured or the counts are shares."""
    totals = counts.dropna().sum(axis=1)
    if len(totals) < 4 or not ((usual := totals.median()) >= 10 or 0.98 <= usual <= 1.02):
        return False
    # A quota is a round number and may be missed by an animal or two; rounded shares miss 1 or 100.
    is_round = usual < 10 or (round(usual) % 50 == 0 and usual <= 500)
    if np.isclose(totals, usual, rtol=0.02 if is_round else 1e-9).mean() < 0.8:
        return False
    table.warn(
        f"The total is constant, at {usual:,.4g} in all or nearly all steps. A fixed number measured, or "
        "a table of shares, shows the mix of stages and says nothing of abundance."
    )
    return True
