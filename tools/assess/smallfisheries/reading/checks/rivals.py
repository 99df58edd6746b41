"""Say what the counts were taken to be, and set beside them the other series that the file holds."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from smallfisheries.reading.checks.faults import false_zeros
from smallfisheries.reading.counts.kinds import EVIDENCE, RAGGED, describes, kinds_of
from smallfisheries.reading.counts.sizes import MOST_BINS
from smallfisheries.reading.counts.stages import are_one_whole, is_covariate, names_class, wholes
from smallfisheries.reading.counts.summing import Sums
from smallfisheries.reading.counts.tally import Catch
from smallfisheries.reading.options import CHOOSERS
from smallfisheries.reading.result import Rival
from smallfisheries.reading.spelling.numbers import GROWN, is_value, rough_change, rough_numbers
from smallfisheries.reading.spelling.words import is_total, measure, quoted, quoted_list
from smallfisheries.reading.tables.table import Column, names_of

NO_CHOICE = dict.fromkeys(CHOOSERS)
FEW_COLUMNS, FAR_GROWN = 4, 1.5  # Of many real stages, one often grows a little by chance.


def is_assumed(catch: Catch) -> bool:
    """Whether several series were put together, though their names do not show them to be classes."""
    names = catch.stages if catch.role == "stages" else names_of(catch.amounts)
    classes = catch.sized or not catch.amounts or are_one_whole(names, labels=bool(catch.classes))
    stated = catch.classes is not None and all(name[:1].isdecimal() for name in names)
    return len(names) > 1 and not classes and not stated


def is_guessed_sum(sums: Sums, catch: Catch) -> bool:
    return is_assumed(catch) and len(catch.stages) > 1 and not sums.table.options.chooses


def basis(sums: Sums, catch: Catch, passed: dict[Column, bool]) -> str | None:
    """What the status rests on, for the first lines, where the file might be read another way."""
    read, chosen = _some(names_of(catch.amounts)), sums.table.options.chooses
    unused = f" Not used: {_some(names_of(passed))}." if passed and not chosen else ""
    if sums.sites is not None:
        many = f"{sums.sites.shape[1]:,} {'indices' if catch.is_index else 'sites'}"
        return f"Each of {many} has its own level, and they share one trend: {_some(sums.sites)}.{unused}"
    if catch.is_index:
        averaged = ", averaged in each step" if sums.hauls is not None and sums.hauls.max() > 1 else ""
        return f"This goes by the index in {read}{averaged}.{unused}"
    if is_guessed_sum(sums, catch):
        first, second, *more = sums.counts.apply(rough_change).sort_values()
        in_step = not more and second < min(GROWN * first, 1 / GROWN)
        return (
            f"{_some(catch.stages)} were added up as stages of one stock, though their names do not say so. "
            "If they are not, give --count-column, --sites or --indices. If one is effort, give --effort"
            f"{': they fall in step, so the stock would then be flat' * in_step}.{unused}"
        )
    return f"This goes by {read}.{unused}" if unused else None


def _some(names: Iterable[str]) -> str:
    return quoted_list(names, most=4)


def passed_over(columns: list[Column], read: list[Column], repeated: bool) -> dict[Column, bool]:
    """The columns of numbers that were not read, and whether each might measure the stock."""
    kinds, passed = kinds_of([*read, *columns], repeated=repeated), {}
    for column in columns:
        name, what = column.name, kinds[column]
        labels_rows = column.time_role or (repeated and column.group_role)
        if name and what not in ("empty", "row names", "text") and not (labels_rows or is_total(name)):
            is_flag = set(column.distinct) <= {"0", "1"}
            passed[column] = what in EVIDENCE and not (is_flag or describes(column, kinds))
    return dict(sorted(passed.items(), key=lambda item: not item[1]))


def rivals(sums: Sums, catch: Catch, passed: dict[Column, bool], uneven: bool) -> tuple[Rival, ...]:
    """The ways to read the counts as a whole, then the series that should tell the same story."""
    found, own = _parts(sums, catch) if is_assumed(catch) else [], _as_read(catch, uneven)
    if catch.amounts and not sums.table.options.chooses:
        others = [rival for column in passed if passed[column] and (rival := _passed(sums, catch, column))]
        found += _per_unknown(sums, catch, others) + others
        # Choosing the effort leaves the other doubts open, unless the columns are chosen with it.
        found = _per_effort(sums, catch, uneven, own[0].changes if found else {}) + found
    found += _by_label(sums, catch)
    return (*own, *found) if found else ()


def _as_read(catch: Catch, uneven: bool) -> list[Rival]:
    names = names_of(catch.amounts)
    if len(names) > 1:
        roles = [catch.role]
        if catch.role != "stages" and is_assumed(catch) and measure(names[0]) is None:
            roles.append("sites" if catch.is_index else "indices")
        return [Rival(f"All, as {role}", None, NO_CHOICE | {role: names}) for role in roles]
    if is_assumed(catch):
        return [Rival("All, as stages", None, {"stages": catch.stages})]
    return [Rival(quoted(name) + ", summed" * uneven, None, {"count_column": name}) for name in names]


def _parts(sums: Sums, catch: Catch) -> list[Rival]:
    parts = (sums.counts if sums.sites is None else sums.sites).div(sums.per, axis=0)
    if catch.classes:
        return [Rival(quoted(name), parts[name], {"stages": [name]}) for name in parts]
    found = [Rival(_some(names), _total(parts[names]), _choice(names)) for names in wholes(parts)]
    if not is_guessed_sum(sums, catch):
        return found
    moves = parts.apply(rough_change)
    if pair := len(moves) == 2:  # Nothing in the file favours one of two, so the graver leads.
        found.sort(key=lambda rival: rough_change(rival.series))
    # Effort misleads most where it has grown, and usually stands last.
    effort = moves.idxmax() if moves.max() > GROWN * max(moves.iloc[-1], 1) else moves.index[-1]
    rest, grown = parts.drop(columns=effort), moves[effort] > GROWN
    if len(moves) > FEW_COLUMNS:  # Among many, it alone must have grown, and far, beside a larger one.
        alone = (moves > GROWN).sum() == 1 and moves[effort] > FAR_GROWN
        grown = alone and rest.sum().max() > parts[effort].sum()
        rest = rest[[rest.sum().idxmax()]]
    if _may_be_effort(sums, effort) and not names_class(effort) and (pair or grown):
        # Any parts that fall together have a steady ratio. If two rise together, one may be effort.
        rival = _per_unit(rest, effort, parts[effort], weak=not pair or moves[effort] < 1)
        leads = pair and effort == moves.index[-1] and rough_change(rival.series) < moves.min()
        found.insert(0 if leads else 1, rival)
    return found


def _total(counts: pd.DataFrame, effort: pd.Series | None = None) -> pd.Series:
    return counts.sum(axis=1, skipna=False) / (1 if effort is None else effort.where(effort > 0))


def _choice(names: list[str]) -> dict[str, Any]:
    return NO_CHOICE | ({"stages": names} if names[1:] else {"count_column": names[0]})


def _may_be_effort(sums: Sums, name: str) -> bool:
    return sums.effort is None and not (sums.table.unused_effort or measure(name))


def _per_unit(counts: pd.DataFrame, name: str, effort: pd.Series, **flags: bool) -> Rival:
    changes = _choice(list(counts)) | {"effort": name}
    return Rival(f"Per unit of {quoted(name)}", _total(counts, effort), changes, **flags)


def _per_unknown(sums: Sums, catch: Catch, others: list[Rival]) -> list[Rival]:
    """Beside one known catch or count, the column of unknown meaning that has moved most may be effort."""
    named = {rival.changes["count_column"]: rival.series for rival in others}
    moves = {name: rough_change(series) for name, series in named.items() if _may_be_effort(sums, name)}
    if not moves or catch.is_index or catch.stages != [catch.amounts[0].name]:
        return []
    effort = max(moves, key=lambda name: max(moves[name], 1 / (moves[name] or 1)))
    # A catch needs its effort. A count often stands alone, and in a census moves with the series beside it.
    counted = measure(catch.stages[0]) != "catch"
    return [_per_unit(sums.counts, effort, named[effort], weak=counted and len(others) > 1, unlikely=counted)]


def _by_label(sums: Sums, catch: Catch) -> list[Rival]:
    """Rows that were put together may be different species, if a label of unknown meaning sets them apart."""
    table, whole = sums.table, _total(sums.counts, sums.effort)
    if table.options.where or table.groups("species") or not catch.amounts:
        return []
    found = []
    for column in table.others(c.position for c in (*table.groups("site"), catch.classes) if c):
        known = column.group_role or is_covariate(column.name) or column.share(is_value)
        for name in column.commonest()[:MOST_BINS] if column.name and not known else ():
            share, changes = sums.share(column.cells == name), {"where": [f"{column.name}={name}"]}
            # A label that comes and goes, as an observer does, has no story of its own.
            if share.between(0, 1, "neither").mean() > 1 - RAGGED:
                found.append(Rival(f"Only {quoted(name)}", whole * share[share > 0], changes))
    return found[:MOST_BINS]


def _passed(sums: Sums, catch: Catch, column: Column) -> Rival | None:
    what, steps = column.measure, sums.by_step(rough_numbers([column])[:, 0])
    # An index is better evidence than a catch, and what goes below zero is no amount of animals.
    if (catch.is_index and what in ("catch", "weight")) or (steps.min() < 0).any():
        return None
    series = steps.mean()
    if what in ("count", "catch", "weight"):
        series = steps.sum(min_count=1) / sums.per
    weak = what != "index" and (len(catch.stages) > 1 or measure(catch.stages[0]) not in ("catch", "weight"))
    weak &= not false_zeros(sums, column).any()
    return Rival(quoted(column.name), series, {"count_column": column.name}, weak)


def _per_effort(sums: Sums, catch: Catch, uneven: bool, changes: Mapping[str, Any]) -> list[Rival]:
    """Hauls that change in number make an index of the counts, and so does effort beside all but stages."""
    unused, effort = sums.table.unused_effort, sums.hauls
    if unused and not uneven:
        effort = sums.by_step(rough_numbers([sums.table.named(unused, "effort")])[:, 0]).sum()
    if effort is None or not (uneven or (unused and (len(catch.stages) == 1 or is_assumed(catch)))):
        return []
    choice = {"effort": unused} if unused else {"average": True}
    return [Rival("Per unit of effort", _total(sums.counts, effort), {**changes, **choice})]
