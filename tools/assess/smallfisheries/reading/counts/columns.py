"""Find the columns of stages, sizes and counts in long-form and one-row-per-animal tables."""

from smallfisheries.errors import InputError
from smallfisheries.reading.counts.stages import evident_stages, has_row_names, is_covariate, is_serial
from smallfisheries.reading.options import Question
from smallfisheries.reading.spelling.dates import is_date
from smallfisheries.reading.spelling.numbers import is_number, rough_numbers
from smallfisheries.reading.spelling.words import (
    COUNT,
    is_size_heading,
    is_total,
    name_key,
    names_stage_column,
    quoted_list,
)
from smallfisheries.reading.tables.table import Column, Table, cells_repeat, names_of, only, times_repeat


def find_class_column(table: Table, times: list[int]) -> Column | None:
    """The column of each row's stage or size, or None for a table with a column for each stage."""
    options = table.options
    if given := table.given("stage_column") or table.given("size_column"):
        return given
    if options.sites or options.indices:
        return None
    sites = [column.position for column in table.groups("site")]
    found = [column for column in table.others(sites) if names_stage_column(column.name)]
    found = [column for column in found if column.says("stage")] or found
    # A grade may be one of quality, so it gives way to any other sign of stages.
    if len(found) > 1 or len(_possible_stages(table.others(times + [c.position for c in found]))) > 1:
        found = [column for column in found if not column.says("grade")]
    if options.count_column is None:
        headings = {name_key(column.name) for column in table.columns}
        chosen = options.stages and all(name_key(name) in headings for name in options.stages)
        if chosen or (len(evident_stages(table.columns)) > 1 and not _names_animals(table)):
            return None
    if found and not options.breaks:
        return only(found, "stage", "stage_column")[0]
    return _size_column(table, times) or (found[0] if found else _row_labels(table, times))


def _names_animals(table: Table) -> bool:
    return any(column.says("animal") and column.measure != "count" for column in table.columns)


def _size_column(table: Table, times: list[int]) -> Column | None:
    """Measurements have many rows to a time, or else nothing beside them that could be a pair of stages."""
    rest = table.others(times)
    sizes = [column for column in rest if is_size_heading(column.name) and column.share(bool)]
    lengths = [column for column in sizes if column.says("length")]
    if not sizes or not times:
        return None
    repeats = len(table.rows) > 1.5 * (~cells_repeat(table, times)).sum()
    rivals = _possible_stages(rest)
    if (
        table.options.breaks
        or table.turned
        or _names_animals(table)
        or (lengths and (repeats or len(rivals) < 2))
    ):
        return (lengths or sizes)[0]
    # A weight beside nothing else is that of each animal, unless each site or species has one row to a time.
    groups = [column.position for column in table.groups("site", "gear", "species", "trip", "boat")]
    several = cells_repeat(table, times + groups).mean() > 0.25
    named = table.options.count_column
    return sizes[0] if several and not rivals and not named else None


def _possible_stages(columns: list[Column]) -> list[Column]:
    return [c for c in columns if c.share(is_number) > 0.5 and not (is_covariate(c.name) or c.time_role)]


def _row_labels(table: Table, times: list[int]) -> Column | None:
    """Where time ran across, the rows are the stages, whatever their heading."""
    keys = times + [column.position for column in table.groups()]
    labels = [c for c in table.others(keys) if table.turned and c.positions is None and len(c.distinct) > 1]
    labels = [column for column in labels if not column.says("notes")]
    labels = [column for column in labels if not has_row_names(column)] or labels
    if not labels:
        return None
    stage = labels[-1]
    # Labels that the sites do not need, and numbers that do not tell the rows apart, describe the sites.
    needless = table.groups("site") and not times_repeat(table, keys)
    if needless or (stage.share(is_number) > 0.5 and times_repeat(table, [*keys, stage.position])):
        return None
    table.notes.append(f"The stages were taken from {stage.label}. If not, give --stage-column.")
    return stage


def find_count_column(table: Table, keys: list[int], taken: list[int], *, sized: bool) -> Column | None:
    """The column of counts, or None if each row is one animal.

    `keys` are the time and class columns, and `taken` are those that other options have named.
    """
    if given := table.given("count_column"):
        keys = [*keys, given.position]
    if len(set(keys)) < len(keys):
        raise InputError("The time, the stage and the count need a column each. Check the column options.")
    if given:
        return given
    others = [c for c in table.others(keys + taken) if c.name and not c.time_role and not c.group_role]
    if table.turned:
        return next((column for column in others if column.positions is not None), None)
    others = [c for c in others if c.share(lambda cell: is_date(cell) and not is_number(cell)) < 0.5]
    crossed = _is_crossed(table, keys, sized)
    numeric = [c for c in others if c.share(is_number) > 0.5 and (crossed or not is_serial(c))]
    plausible = [column for column in numeric if not is_covariate(column.name)]
    weights = [column for column in numeric if column.says("weight") and not sized]
    if any(column.measure == "weight" for column in weights):
        plausible = [column for column in plausible if not column.says("value")]
    found = [column for column in plausible if column.words & COUNT or is_total(column.name)]
    rates = [column for column in numeric if column.measure == "index" and not table.options.effort]
    groups = [column.position for column in table.groups()]
    if groups and not (crossed or found) and (rates or (not sized and (weights or plausible))):
        crossed = _is_crossed(table, [*groups, *keys], sized)
    if sized and not crossed:
        # Beside the length of one fish, "catch" is that of the whole trip.
        found = [column for column in found if column.says("count")]
    # A column headed just "Count" is the count even if it holds text, which is then refused.
    found = found or [column for column in others if name_key(column.name) in ("count", "effectif")]
    # Beside a row for each animal, a rate is that of its trip.
    found = rates + found if found or crossed else []
    if len(found) == 1:
        return found[0]
    if crossed and not found and len(plausible) == 1:
        table.notes.append(f"The counts were taken from {plausible[0].label}. If not, give --count-column.")
        return plausible[0]
    if candidates := found or (crossed and (weights or numeric or others)):
        names = quoted_list(names_of(candidates))
        raise Question(
            f"It is not clear which column holds the counts. Give --count-column one of {names}.",
            *({"count_column": column.name} for column in (found or candidates[:1])),
        )
    for column in numeric:
        # Beside single animals, an "index" in whole numbers only numbers them.
        is_rate = column in rates and bool((rough_numbers([column]) % 1 > 0).any())
        if is_rate or (column in weights and column.words & COUNT):
            table.warn(
                f"Each row was taken as one animal. If {column.label} measures several, run:",
                count_column=column.name,
            )
        elif column in plausible or column.words & COUNT:
            table.notes.append(
                f"Each row was taken as one animal. If {column.label} counts them, give --count-column."
            )
    return None


def _is_crossed(table: Table, keys: list[int], sized: bool) -> bool:
    """Whether each pair of a time and a stage occurs once, as in a table of totals, and not by chance."""
    if _names_animals(table):
        return False
    times = (~cells_repeat(table, keys[:-1])).sum()
    pairs = times * len(table.at(keys[-1]).distinct)
    fewest = 0.6 * pairs if sized else min(0.6 * pairs, 2 * times)
    return bool(fewest < len(table.rows) < 1.2 * pairs and cells_repeat(table, keys).mean() < 0.1)
