"""A table of named columns that can say where each cell came from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from smallfisheries.errors import InputError
from smallfisheries.reading.cells.grid import Grid
from smallfisheries.reading.options import LISTS, Options, Question, flag
from smallfisheries.reading.spelling.words import (
    GROUP_WORDS,
    Headed,
    closest,
    is_missing,
    listed,
    name_key,
    quoted,
    quoted_list,
)

SAMPLE_CELLS = 200


@dataclass(frozen=True, eq=False)
class Column(Headed):
    position: int
    cells: np.ndarray
    lines: np.ndarray
    grid: Grid
    # Each cell's own position, in a column that was stacked from several.
    positions: np.ndarray | None = None

    @cached_property
    def _factors(self) -> tuple[np.ndarray, np.ndarray]:
        return pd.factorize(self.cells)

    @property
    def codes(self) -> np.ndarray:
        return self._factors[0]

    @property
    def distinct(self) -> np.ndarray:
        return self._factors[1]

    @cached_property
    def keys(self) -> np.ndarray:
        """A number for each row, shared by the spellings of one name, and -1 where it is missing."""
        names = [None if is_missing(cell) else name_key(cell) for cell in self.distinct]
        return pd.factorize(np.array(names, dtype=object))[0][self.codes]

    @property
    def missing(self) -> np.ndarray:
        return self.map(is_missing)

    def commonest(self) -> list[str]:
        """Each name once, as first spelled, from the most rows to the fewest."""
        keys, first, sizes = np.unique(self.keys, return_index=True, return_counts=True)
        return [self.cells[first[i]] for i in np.argsort(-sizes, kind="stable") if keys[i] >= 0]

    def take(self, rows: np.ndarray, lines: np.ndarray | None = None) -> "Column":
        positions = None if self.positions is None else self.positions[rows]
        lines = self.lines[rows] if lines is None else lines
        return replace(self, cells=self.cells[rows], lines=lines, positions=positions)

    @property
    def label(self) -> str:
        return f"column {quoted(self.name) if self.name else self.grid.column_label(self.position)}"

    def map(self, read: Callable[[str], Any], dtype: Any = bool) -> np.ndarray:
        """Read every cell, at the cost of one call for each distinct text."""
        codes, distinct = self._factors
        return np.fromiter(map(read, distinct), dtype, len(distinct))[codes]

    def share(self, test: Callable[[str], object]) -> float:
        """The share of a sample of the filled cells that pass a test; 0 if none is filled."""
        sample = self.cells[:: len(self.cells) // SAMPLE_CELLS + 1]
        passed = [bool(test(cell)) for cell in sample if not is_missing(cell)]
        return sum(passed) / max(len(passed), 1)

    @property
    def origins(self) -> np.ndarray:
        """The position in the file of each cell, stacked or not."""
        return np.broadcast_to(self.position if self.positions is None else self.positions, len(self.cells))

    def place(self, row: int) -> str:
        return self.grid.place(self.lines[row], self.origins[row])

    def describe(self, row: int) -> str:
        return f"{quoted(self.cells[row]) if self.cells[row] else 'the empty cell'} at {self.place(row)}"

    def refuse(self, faulty: np.ndarray, problem: str, **answer: Any) -> None:
        """If any row is faulty, raise an error that names the first and goes on with `problem`."""
        if faulty.any():
            self.refuse_row(int(faulty.argmax()), problem, **answer)

    def refuse_row(self, row: int, problem: str, **answer: Any) -> NoReturn:
        cell = self.describe(row)
        message = f"{cell[0].upper()}{cell[1:]} {problem}"
        raise Question(message, **answer) if answer else InputError(message)

    def refuse_merged(self) -> None:
        """An amount that a merged cell spreads over several rows would be added once for each."""
        if self.grid.merged:
            covered = [cell in self.grid.merged for cell in zip(self.lines, self.origins, strict=True)]
            spread = ~self.missing & covered
            self.refuse(spread, "is merged with the cell above. Give each row its own number.")


@dataclass
class Table:
    """The rows under a header, and a running account of what was left out or assumed.

    `rows` numbers the rows that remain, from 0 for the first under the header. `turned` says that time ran
    across the columns.
    """

    grid: Grid
    columns: list[Column]
    title: str | None
    options: Options
    rows: np.ndarray
    turned: bool = False
    ignored: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[tuple[str, dict[str, Any]]] = field(default_factory=list)
    doubts: dict[str, pd.Series] = field(default_factory=dict)
    # Columns of amounts, which are no `groups` though a heading such as "North reef" says so.
    amounts: list[int] = field(default_factory=list)
    unused_effort: str | None = None

    def warn(self, text: str, **changes: object) -> None:
        """Add a warning. If it has `changes`, its last sentence leads to the command that makes them."""
        self.warnings.append((text, changes))

    def groups(self, *roles: str) -> list[Column]:
        """The columns whose headings name any of these keys of GROUP_WORDS, or any at all."""
        site, wanted = name_key(self.options.site_column or ""), roles or GROUP_WORDS
        return [
            column
            for column in self.others(self.amounts)
            if ("site" if site and name_key(column.name) == site else column.group_role) in wanted
            and column.name != self.options.effort
        ]

    @property
    def lines(self) -> np.ndarray:
        return self.columns[0].lines

    @property
    def headings(self) -> str:
        return listed((quoted(column.name) for column in self.columns if column.name), most=12)

    def at(self, position: int) -> Column:
        return next(column for column in self.columns if column.position == position)

    def others(self, used: Iterable[int]) -> list[Column]:
        positions = set(used)
        return [column for column in self.columns if column.position not in positions]

    def given(self, option: str) -> Column | None:
        """The column that an option names, if it was given."""
        name = getattr(self.options, option)
        return None if name is None else self.named(name, option)

    def named(self, name: str, option: str) -> Column:
        """The column with a heading that came from an option."""
        found = [column for column in self.columns if name_key(column.name) == name_key(name)]
        if len(found) == 1:
            return found[0]
        message = (
            f"{flag(option)} names {quoted(name)}, but {'more than one' if found else 'no'} column has that "
            f"heading. The headings are {self.headings}."
        )
        if found:
            raise InputError(f"{message} Rename one.")
        meant = closest(name, (column.name for column in self.columns))
        answer: Any = meant
        if option in LISTS:
            answer = meant and [meant if each == name else each for each in getattr(self.options, option)]
        elif option == "where":
            pairs = [condition.split("=", 1) for condition in self.options.where]
            answer = [f"{meant if c == name else c}={value}" for c, value in pairs if meant or c != name]
        raise Question(message, **{option: answer})

    def leave_out(self, rows: np.ndarray, why: str) -> None:
        if rows.all():
            raise InputError(f"No counts are left under the headings {self.headings}: every row is {why}.")
        if rows.any():
            lines = pd.unique(self.lines[rows])
            self.ignored.append(f"{self.grid.row_word}{'s' * (len(lines) > 1)} {listed(lines)} ({why})")
            # Columns share one array of lines where they can, which matters with a million rows.
            shared, kept = self.lines, self.lines[~rows]
            self.columns = [c.take(~rows, kept if c.lines is shared else None) for c in self.columns]
            self.rows = self.rows[~rows]


def names_of(columns: Iterable[Column]) -> list[str]:
    return [column.name for column in columns]


def only(columns: list[Column], what: str, option: str) -> list[Column]:
    """At most one column. If several could hold `what`, ask which."""
    if len(columns) > 1:
        names = quoted_list(names_of(columns))
        question = f"The {what} could be in any of the columns {names}. Choose with {flag(option)}."
        raise Question(question, {option: columns[0].name or None})
    return columns


def numbered(*keys: np.ndarray) -> np.ndarray:
    """A number for each row, shared by the rows that agree in every key."""
    return pd.DataFrame(dict(enumerate(keys))).groupby([*range(len(keys))], sort=False).ngroup().to_numpy()


def repeats(*keys: np.ndarray) -> np.ndarray:
    """Whether each row agrees with an earlier one in every key."""
    return pd.DataFrame(dict(enumerate(keys))).duplicated().to_numpy()


def cells_repeat(table: Table, positions: list[int]) -> np.ndarray:
    return repeats(*(table.at(position).codes for position in positions))


def times_repeat(table: Table, times: list[int]) -> bool:
    return not times or bool(cells_repeat(table, times).any())
