"""What the analyst may say about a file, and the command that says it."""

import math
import re
import shlex
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from smallfisheries.errors import InputError
from smallfisheries.reading.limits import check_stages

STEPS_PER_YEAR = {"day": 365, "week": 52, "fortnight": 26, "month": 12, "quarter": 4, "year": 1}
DATE_ORDERS = ("dmy", "mdy")
DECIMAL_MARKS = ("point", "comma")
# The options that say which columns to read.
CHOOSERS = ("count_column", "stages", "sites", "indices")
LISTS = ("stages", "sites", "indices", "closed", "keep", "missing")


class Question(InputError):
    """A refusal that options can settle. `answers` lists the ways, with None for an option to drop."""

    def __init__(self, message: str, *choices: dict[str, Any], **answer: Any) -> None:
        super().__init__(message)
        self.answers = (answer,) if answer else choices


@dataclass(frozen=True)
class Options:
    """The arguments of `read_survey`, checked, with each list as a tuple."""

    path: str = "FILE"
    sheet: str | None = None
    time_column: str | None = None
    stage_column: str | None = None
    count_column: str | None = None
    stages: Sequence[str] = ()
    step: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    where: Any = ()
    effort: str | None = None
    trip_column: str | None = None
    size_column: str | None = None
    breaks: Sequence[float] = ()
    mean_weights: Sequence[float] = ()
    ages: bool = False
    plus_group: bool = False
    closed: Sequence[str] = ()
    keep: Sequence[str] = ()
    sites: Sequence[str] = ()
    indices: Sequence[str] = ()
    site_column: str | None = None
    average: bool = False
    missing: Sequence[str] = ()
    other_flags: Mapping[str, object] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, choices in (
            ("step", tuple(STEPS_PER_YEAR)),
            ("date_order", DATE_ORDERS),
            ("decimal", DECIMAL_MARKS),
        ):
            if (value := getattr(self, name)) is not None and value not in choices:
                raise InputError(f"{flag(name)} cannot be {value!r}. Choose one of {', '.join(choices)}.")
        if isinstance(self.stages, str):
            raise InputError(
                "--stages needs a list of at least two names, or a list of one for the trend alone."
            )
        for name, value in vars(self).items():
            if (name == "sheet" or name.endswith("_column")) and value is not None:
                object.__setattr__(self, name, str(value))
        # For the other options, "" names a column with no heading.
        for name in ("trip_column", "site_column"):
            object.__setattr__(self, name, getattr(self, name) or None)
        if not isinstance(self.effort, str | None):
            raise InputError("--effort needs the heading of a column in the file.")
        for name, tidy in (
            *((name, _texts(getattr(self, name))) for name in LISTS),
            ("where", _conditions(self.where)),
            ("breaks", _positive("--breaks", self.breaks)),
            ("mean_weights", _positive("--mean-weights", self.mean_weights)),
        ):
            object.__setattr__(self, name, tidy)
        check_stages(max(len(self.stages), len(self.breaks) + 1))
        if any(low >= high for low, high in pairwise(self.breaks)):
            raise InputError("--breaks must rise from first to last, such as 10,20,30.")
        if self.size_column and self.stage_column:
            raise InputError("The classes come from --size-column or from --stage-column. Give only one.")
        if self.effort and (self.average or self.sites):
            raise InputError(
                "--effort does not go with --average, or with --sites, whose columns cannot share it."
            )

    @property
    def chooses(self) -> bool:
        """Whether the analyst has said which columns measure the stock."""
        return any(getattr(self, option) for option in CHOOSERS)

    def command(self, **changes: object) -> str:
        """The shell command with these options, after `changes`, which may name any flag of `assess`."""
        given = vars(self) | dict(self.other_flags) | changes
        words = ["smallfisheries", "assess", f"./{self.path}" if self.path.startswith("-") else self.path]
        for name, value in given.items():
            if name in ("path", "other_flags") or value is None or value is False:
                continue
            if value is True:
                words.append(flag(name))
                continue
            for text in _conditions(value) if name == "where" else _spelled(value):
                words += [f"{flag(name)}={text}"] if text.startswith("-") else [flag(name), text]
        return " ".join(map(_shell_word, words))


def flag(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


def _texts(given: object) -> tuple[str, ...]:
    if given is None:
        return ()
    return tuple(map(str, given if isinstance(given, Iterable) and not isinstance(given, str) else [given]))


def _conditions(where: object) -> tuple[str, ...]:
    if isinstance(where, Mapping):
        if empty := [column for column, values in where.items() if not _texts(values)]:
            raise InputError(f"--where gives no value for {empty[0]!r}.")
        return tuple(f"{column}={value}" for column, values in where.items() for value in _texts(values))
    for condition in (conditions := _texts(where)):
        if "=" not in condition:
            raise InputError(f"--where needs COLUMN=VALUE, such as Species=Octopus, not {condition!r}.")
    return conditions


def _positive(name: str, given: object) -> tuple[float, ...]:
    try:
        numbers = tuple(map(float, _texts(given)))
    except ValueError:
        numbers = (math.nan,)
    # A limit of zero is a natural way to begin a list of classes.
    if not all(0 < number < math.inf or (number == 0 and name == "--breaks") for number in numbers):
        raise InputError(f"{name} needs a list of positive numbers with decimal points, such as 0.5,1.5,3.")
    return numbers


def _spelled(value: object) -> list[str]:
    """The value of a flag as one word, or as none for an empty list."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [str(value)]
    # Names are compared with a point for a comma, so one that has a comma can still go in a list.
    items = [f"{item:.12g}" if isinstance(item, float) else str(item).replace(",", ".") for item in value]
    return [",".join(items)] if items else []


def _shell_word(word: str) -> str:
    if sys.platform != "win32":
        return shlex.quote(word)
    # Double quotes are the only ones that both cmd and PowerShell understand.
    return word if re.fullmatch(r"[\w.:/\\-]+", word) else '"' + word.replace('"', '""') + '"'
