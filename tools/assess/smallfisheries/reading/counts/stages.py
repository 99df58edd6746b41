"""Recognise numbered stages and put them in order."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from smallfisheries.reading.spelling.words import (
    CLASS,
    COVARIATES,
    LENGTH,
    LIFE_ORDER,
    LIFE_STAGES,
    NOT_STOCK,
    OF_A_CLASS,
    SIZE_ORDER,
    STAGE,
    UNITS,
    WEIGHT,
    fold,
    listed,
    quoted_list,
    vocabulary,
    words_in,
)
from smallfisheries.reading.tables.table import Column

RECRUITS = vocabulary("life_stages")
ROMAN = {
    "x" * tens + units: 10 * tens + number
    for tens in range(4)
    for number, units in enumerate(("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"))
}
_NUMBERING = {*"abcdx", "to", *UNITS, *ROMAN}
ARABIC_NAME = re.compile(r"(\D*)(\d{1,9}(?:[.,]\d+)?)(.*)")
ROMAN_NAME = re.compile(r"(|.*?[\W_]|stage|stade)([ivx]+)([a-d]?(?:[\W_].*)?)")


class Rank(NamedTuple):
    """The name "Stage 2b" has the stem "stage", the number 2 and the rest "b". "<10" has the side -1."""

    stem: str
    number: float
    side: int
    rest: str


def rank(name: str) -> Rank | None:
    if match := ARABIC_NAME.fullmatch(fold(name)):
        number = float(match[2].replace(",", "."))
    elif (match := ROMAN_NAME.fullmatch(fold(name))) and match[2] in ROMAN:
        number = ROMAN[match[2]]
    else:
        return None
    side = bool(re.search("[>≥]", match[1])) - bool(re.search("[<≤]", match[1]))
    return Rank(re.sub(r"[\W_]", "", match[1]).replace("stade", "stage"), number, side, match[3].strip())


def numeric_order(names: Sequence[str]) -> list[str] | None:
    """The names from lowest number to highest, or None if they are not one numbered series."""
    ranks = {name: found for name in names if (found := rank(name))}
    stems = {found.stem for found in ranks.values()}
    units = {word for found in ranks.values() for word in words_in(found.rest) & UNITS}
    # A letter tells 2a from 2b. Other pairs with one number, like "2 male" and "2 female", have no order.
    keys = {
        name: (r.number, r.side, r.rest if r.rest in ascii_lowercase else "") for name, r in ranks.items()
    }
    if len(set(keys.values())) < len(names) or len(stems) > 1 or len(units) > 1:
        return None
    return sorted(names, key=keys.__getitem__)


def named_order(names: Sequence[str]) -> list[str] | None:
    """The names from youngest to oldest, or None unless each has its own place in one list of known words."""
    for order in (LIFE_ORDER, SIZE_ORDER):
        places = [{order[word] for word in _words(name) if word in order} for name in names]
        if all(len(place) == 1 for place in places) and len(set().union(*places)) == len(names):
            return [name for _, name in sorted(zip(map(min, places), names, strict=True))]
    return None


def _words(name: str) -> set[str]:
    # "Sub-adult" and "SubAdult" are one word, and that word is not "adult".
    return words_in(
        re.sub(r"(?i)\b(sub|pra|pre|post)[- _]?(\w)", lambda match: (match[1] + match[2]).lower(), name)
    )


def likely_order(names: Sequence[str]) -> list[str]:
    """A list for --stages to propose: the living, and of those only the numbered ones if most are."""
    living = [name for name in names if not words_in(name) & NOT_STOCK] or list(names)
    numbered = [name for name in living if rank(name)]
    return (2 * len(numbered) > len(living) and numeric_order(numbered)) or known_names_sorted(living)


def known_names_sorted(names: Sequence[str]) -> list[str]:
    """The names with the known ones put in order, and the others where they were."""
    known = [name for name in names if named_order([name])]
    in_order = iter(named_order(known) or known)
    return [next(in_order) if name in known else name for name in names]


def assumed_order(names: Sequence[str]) -> str:
    return f"The stages were taken to be {quoted_list(names)}, youngest first. If not, give --stages."


def skipped_numbers(names: Sequence[str]) -> list[str]:
    """A note, if stages numbered 1, 2, 4 leave one out."""
    numbers = {found.number for name in names if (found := rank(name))}
    if len(numbers) < len(names) or max(numbers) > 1.5 * len(names):
        return []
    absent = sorted(set(range(int(min(numbers)), int(max(numbers)))) - numbers)
    note = f"No stage is numbered {listed(absent)}, so its neighbours were taken as adjacent."
    return [note] if absent else []


def is_covariate(heading: str) -> bool:
    """Whether a heading names effort, weight or the like. "Stage 1 (kg)" is a stage, "Stage 1 (%)" is not."""
    words = words_in(heading)
    if words & (STAGE | LIFE_STAGES):
        return bool(words & NOT_STOCK)
    # "0-5 kg" and "Small size" are classes.
    harmless = UNITS if rank(heading) else LENGTH if words & SIZE_ORDER.keys() else frozenset()
    return bool(words & COVARIATES - harmless)


def names_class(heading: str) -> bool:
    """Whether a heading says that it is a stage, an age or a size. "S1" and "Fleet 1" do not."""
    words = words_in(heading)
    if words & (LIFE_STAGES | SIZE_ORDER.keys()):
        return True
    classed = words & (CLASS | LENGTH) or words <= _NUMBERING
    return bool(rank(heading) and classed)


def are_classes(names: Sequence[str]) -> bool:
    """Whether the names show two or more classes that can be added up."""
    # Beside the spawners alone, recruits are often in another unit, or listed under the year of their birth.
    known = [name for name in names if len(names) > 2 or not words_in(name) & RECRUITS]
    return sum(map(names_class, known)) > 1


def wholes(names: Iterable[str]) -> list[list[str]]:
    """Classes go together if their headings are otherwise alike: "Adult cod", "Young cod". Others do not."""
    groups = defaultdict(list)
    for name in names:
        groups[frozenset(_words(name) - OF_A_CLASS - _NUMBERING) if names_class(name) else name].append(name)
    return [part for g in groups.values() for part in ([g] if are_classes(g) else [[name] for name in g])]


def are_one_whole(names: Sequence[str], *, labels: bool) -> bool:
    """Whether the names show classes of one thing. The `labels` in one column of stages need not be alike."""
    # Between two classes lies a class. Before or after them may lie anything.
    named = are_classes(names) and names_class(names[0]) and names_class(names[-1])
    return named and bool(labels or numeric_order(names) or len(wholes(filter(names_class, names))) == 1)


def has_row_names(column: Column) -> bool:
    return column.position == 0 and column.name in ("", "X", "...1", "#", "Row")


def is_serial(column: Column) -> bool:
    """Whether a column, whatever its heading, numbers the rows or the years: in order, or shuffled since."""
    if len(column.cells) < 6 or not all(map(str.isdecimal, column.distinct)):
        return False
    numbers = column.cells.astype(float)
    return any(np.mean(np.diff(order) == 1) > 0.7 for order in (numbers, np.sort(numbers)))


def numbered_series(columns: list[Column]) -> list[list[Column]]:
    """Groups of two or more headings that differ in their number."""
    numbered = [
        (column, found.stem)
        for column in columns
        if (found := rank(column.name)) and not has_row_names(column)
    ]
    plain = [(column, stem) for column, stem in numbered if not is_covariate(column.name)]
    if len(plain) < 2 and not any(column.words & LIFE_STAGES for column in columns):
        # "Length 1" and "Length 2" describe stages if there are others, and are the stages if not.
        plain = [(c, stem) for c, stem in numbered if c.words & COVARIATES <= LENGTH | WEIGHT]
    groups = defaultdict(list)
    for column, stem in plain:
        groups[stem].append(column)
    return [group for group in groups.values() if len(group) > 1]


def evident_stages(columns: list[Column]) -> list[Column]:
    """The columns whose headings alone show them to be stages."""
    numbered = [column for series in numbered_series(columns) for column in series]

    def named(column: Column) -> bool:
        dates = column.says("year") and is_serial(column)  # as in "Spawning year"
        return bool(column.words & LIFE_STAGES) and not (
            column.says("total") or is_covariate(column.name) or dates
        )

    return [column for column in columns if column in numbered or named(column)]
