"""The rule for a table with several columns of numbers: know what each is, and add up only classes.

The first of these that the table has is read, and the rest are passed over: two or more classes of one thing,
an index of abundance, a count, a catch, columns with unknown headings, a weight.
"""

from collections.abc import Iterable, Sequence
from string import ascii_lowercase

import numpy as np

from smallfisheries.reading.counts.sizes import MOST_BINS
from smallfisheries.reading.counts.stages import (
    evident_stages,
    has_row_names,
    is_covariate,
    is_serial,
    names_class,
    rank,
)
from smallfisheries.reading.options import Question
from smallfisheries.reading.spelling.numbers import is_number
from smallfisheries.reading.spelling.words import COUNT, GROUP_WORDS, is_total, quoted_list, unlike_things
from smallfisheries.reading.tables.table import Column

EVIDENCE = ("index", "count", "catch", "unknown", "weight")
# Stages are counted together. Columns that lack each other's rows this often were not.
RAGGED = 0.25


def _kind(column: Column, repeated: bool) -> str:
    """One of EVIDENCE, or else why a column cannot measure the stock. `repeated` says that times repeat."""
    if column.missing.all():
        return "empty"
    if has_row_names(column) or (column.measure in (None, "index") and is_serial(column)):
        return "row names"
    if column.share(is_number) < 0.5:
        return "text"
    if holds_counts(column, repeated):
        return column.measure or "unknown"
    if column.time_role or column.group_role:
        return "not a stage"
    if column.measure in EVIDENCE:
        return str(column.measure)
    if is_covariate(column.name):
        return "not a stage"
    return "count" if is_total(column.name) else "unknown"


def kinds_of(columns: list[Column], *, repeated: bool) -> dict[Column, str]:
    """The kind of each column, where a heading may take its meaning from those beside it."""
    kinds = {column: _kind(column, repeated) for column in columns}
    letters = {c.name.lower(): c for c in columns if len(c.name) == 1 and kinds[c] != "text"}
    # In "L, M, N" the last is one more label, and not the number.
    if len(letters) > 2 and "".join(letters) in ascii_lowercase:
        kinds |= {column: "unknown" for column in letters.values() if kinds[column] in EVIDENCE}
    if repeated and {"x", "y"} <= set(letters):
        kinds |= {letters[axis]: "a coordinate" for axis in "xy"}
    values = [column for column in columns if kinds[column] == "catch" and column.says("value")]
    if any(kinds[column] in ("count", "catch", "weight") for column in columns if column not in values):
        kinds |= dict.fromkeys(values, "taken as money")
    return kinds


def describes(column: Column, others: Iterable[Column]) -> bool:
    """Whether a heading extends another, as "CPUE spread" and "log tonnes" do, and so is about it."""
    alike = (other.words for other in others if other.measure == column.measure)
    return any(words and words < column.words for words in alike)


def holds_counts(column: Column, repeated: bool) -> bool:
    """With one row to a time, "Site 2" and "North reef" hold that site's counts, and "Site no" does not."""
    words, groups = column.words, set().union(*GROUP_WORDS.values())
    if not words & groups or column.time_role or column.share(is_number) < 0.5:
        return False
    if column.measure == "index":  # "Stock" may head its size or its code
        return not repeated or len(column.distinct) > MOST_BINS
    names_one = words - groups - {"no", "code"} or rank(column.name) or column.missing.any()
    return bool(names_one) and not repeated and column.measure is None


def best_evidence(kinds: dict[Column, str]) -> list[Column]:
    """The columns to read, by the rule above. Beside classes, unknown columns may be further classes."""
    evident = evident_stages(list(kinds))
    classes = [c for c in kinds if c in evident or (kinds[c] in EVIDENCE and names_class(c.name))]
    for rates in (False, True):
        alike = [c for c in classes if (c.measure == "index") == rates]
        # A lone class, such as the spawners, gives way only to an index.
        if sum(names_class(column.name) for column in alike) > ("index" in kinds.values()):
            # Beside "Number of spawners" alone, another class would be headed as a number too.
            alone = [kinds[column] for column in alike] == ["count"]
            return [c for c in kinds if c in alike or (kinds[c] == "unknown" and not alone)]
    totals = [column for column in kinds if is_total(column.name)]
    for wanted in EVIDENCE:
        found = [c for c in kinds if kinds[c] == wanted or (wanted == "unknown" and c in evident)]
        parts = [column for column in found if column not in totals]
        if wanted in ("index", "weight"):
            parts = [column for column in parts if not describes(column, parts)]
        # "Catch north" and "Catch south" are parts of one thing. "Catch" and "Value" are not.
        if wanted in ("count", "catch") and len({frozenset(c.words & COUNT) for c in parts}) > 1:
            return parts[:1]
        if parts or (found and sum(each == "unknown" for each in kinds.values()) < 2):
            return parts or found
    return totals


def are_ragged(columns: list[Column]) -> bool:
    missing = np.array([column.missing for column in columns])
    partial = (missing.any(axis=0) & ~missing.all(axis=0)).sum()
    return partial >= max(3, RAGGED * (~missing.all(axis=0)).sum())


def could_be_stages(labels: Column, amounts: list[Column]) -> bool:
    """Stages are few, and each is counted nearly every time."""
    visits = np.bincount(labels.keys + 1, ~amounts[-1].missing)[1:]
    few = len(visits) <= MOST_BINS and not is_covariate(labels.name)
    return few and bool(visits.min() > (1 - RAGGED) * visits.max())


def refuse_unlike(names: Sequence[str], option: str) -> None:
    """Stages whose names show an index or effort beside something else. `option` chooses one of them."""
    if len(unlike := unlike_things(names)) > 1:
        best, shown = unlike.get("index") or unlike["stage"], quoted_list(unlike.values())
        raise Question(
            f"{shown} are different things, not stages, and cannot be added up.",
            {"stages": None} | {option: [best] if option == "stages" else best},
        )
