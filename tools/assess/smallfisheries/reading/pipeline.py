"""The five steps from a file to a survey, in order."""

from copy import copy
from dataclasses import replace

from smallfisheries.errors import InputError
from smallfisheries.reading.cells.grid import Grid
from smallfisheries.reading.checks.faults import leave_out_copied_trips, note_doubts
from smallfisheries.reading.checks.meaning import as_animals, find_ages
from smallfisheries.reading.checks.rivals import basis, is_guessed_sum, passed_over, rivals
from smallfisheries.reading.checks.sampling import check_gears, check_hauls, check_sites, is_fixed_sample
from smallfisheries.reading.checks.steps import drop_doubtful_steps
from smallfisheries.reading.counts.columns import find_class_column
from smallfisheries.reading.counts.effort import describes_catch, evident_effort, find_effort
from smallfisheries.reading.counts.kinds import holds_counts
from smallfisheries.reading.counts.records import read_records
from smallfisheries.reading.counts.sites import filled_in
from smallfisheries.reading.counts.summing import Sums, add_up
from smallfisheries.reading.counts.tally import Catch
from smallfisheries.reading.counts.wide import read_wide
from smallfisheries.reading.options import Options, Question
from smallfisheries.reading.result import Survey
from smallfisheries.reading.spelling.numbers import without_codes
from smallfisheries.reading.spelling.words import quoted
from smallfisheries.reading.tables.choosing import (
    EVERY,
    choose,
    conditions,
    leave_out_subtotals,
    refuse_mixed_species,
)
from smallfisheries.reading.tables.header import find_table
from smallfisheries.reading.tables.rows import keep_observations
from smallfisheries.reading.tables.table import Column, Table, times_repeat
from smallfisheries.reading.times.columns import find_time_columns


def read_table(grids: list[Grid], options: Options) -> tuple[Survey, Table]:
    """The survey, and the table, whose warnings have yet to be given their commands."""
    table = find_table(grids, options)
    times = [column.position for column in find_time_columns(table)]
    found = find_class_column(table, times)
    if found and not times:
        raise InputError(f"None of the columns {table.headings} is plainly the time. Give --time-column.")
    keep_observations(table, list(map(table.at, times)), found)
    classes = found.position if found else None
    if times and not found:
        leave_out_copied_trips(table, times)
    if options.missing:
        table.columns = [
            c if c.position in times else without_codes(c, options.missing) for c in table.columns
        ]
    repeated = bool(found) or times_repeat(table, times)
    if not found:
        table.amounts = [column.position for column in table.columns if holds_counts(column, repeated)]
    effort = column.position if (column := find_effort(table, found and table.at(found.position))) else None
    taken = [*conditions(table), *([] if effort is None else [effort])]
    taken += [column.position for column in map(table.given, ("trip_column", "site_column")) if column]
    if effort is not None and effort in [*times, classes]:
        raise Question("--effort names a column that has another use.", effort=None)

    fished = _choose_rows(table, times, classes)
    catch = read_wide(table, times, taken) if classes is None else read_records(table, times, classes, taken)
    used = [*times, *(column.position for column in (*catch.amounts, catch.classes) if column)]
    if classes is not None:
        table.ignored += [f"{c.label} (not the time, stage or count)" for c in table.others(used + taken)]
    if catch.is_index and effort is not None:
        raise Question("An index allows for effort already, so leave out --effort.", effort=None)
    sums = add_up(table, fished, times, catch, effort)
    if effort is None and not (catch.is_index or options.average):
        sums.table.unused_effort = next((column.name for column in evident_effort(table, used)), None)
    unread = table.others(used + taken) if catch.amounts else []
    note_doubts(table, sums, catch, unread)
    return _checked(sums, catch, passed_over(unread, catch.amounts, repeated)), sums.table


def _checked(sums: Sums, catch: Catch, passed: dict[Column, bool]) -> Survey:
    table, counts = sums.table, drop_doubtful_steps(sums)
    counted, summed = counts.notna().any(axis=1), not (catch.is_index or table.options.average)
    uneven = summed and sums.hauls is not None and check_hauls(table, sums.hauls.loc[counts.index][counted])
    if table.unused_effort:
        table.warn(
            f"The file seems to record effort, in {quoted(table.unused_effort)}, and it was not used: more "
            "fishing will look like more fish. For catch per unit of effort, run:",
            effort=table.unused_effort,
        )
    elif sums.effort is not None:
        check_gears(table)
    sites, shared = sums.sites, True
    if sites is None:
        check_sites(sums, counts)
    else:
        sites = sites.loc[counts.index].where(counted, axis=0)
        counts, shared = filled_in(table, catch, sites)
    fixed_sample = is_fixed_sample(table, counts)
    aged = not catch.amounts and catch.classes is not None and catch.classes.says("age")
    if (catch.sized or aged) and not (fixed_sample or catch.is_index):
        table.warn(
            f"Animals that were {'measured' if catch.sized else 'aged'} show abundance only if they are the "
            "whole catch, or a steady share of it."
        )
    ages, plus_group = find_ages(table, catch, sums.timeline.step)
    counts = as_animals(table, catch, counts)
    effort = None if sums.effort is None else sums.effort.loc[counts.index].where(counts.notna().any(axis=1))
    return Survey(
        counts=counts,
        step=sums.timeline.step,
        layout=catch.layout,
        source=table.grid.source,
        title=table.title,
        ignored=tuple(table.ignored),
        notes=tuple(table.notes),
        effort=effort,
        ages=ages,
        plus_group=plus_group,
        fixed_sample=fixed_sample,
        options=table.options,
        sites=sites,
        is_index=catch.is_index,
        basis=basis(replace(sums, sites=sites if shared else None), catch, passed),
        rivals=rivals(sums, catch, passed, uneven),
        guessed_sum=is_guessed_sum(sums, catch),
        doubts=table.doubts,
        shared_trend=shared,
    )


def _choose_rows(table: Table, times: list[int], classes: int | None) -> Table:
    """Apply --where, and return the rows as they stood before any were chosen by their catch."""
    allowed, stage = conditions(table), None if classes is None else table.at(classes)
    by_catch = [position for position in allowed if describes_catch(table, table.at(position), stage)]
    for position in allowed:
        if position not in by_catch:
            choose(table, position, allowed[position])
    labels = table.groups() if classes is None else table.others(times)
    leave_out_subtotals(
        table, [c.position for c in labels if c.position not in allowed or EVERY in allowed[c.position]]
    )
    # The copy shares the notes and warnings, but keeps its rows.
    fished = copy(table)
    for position in by_catch:
        choose(table, position, allowed[position])
    refuse_mixed_species(table, [*allowed, *([] if classes is None else [classes])])
    return fished
