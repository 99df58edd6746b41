"""The spellings of a time in one cell.

General date parsers fill in what a cell leaves out and swap day and month when one order fails. Here a
spelling either says what it means or is not read.
"""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from smallfisheries.reading.options import DATE_ORDERS
from smallfisheries.reading.spelling.words import ANY_TIME, LANGUAGES, fold, vocabulary

MONTH_NAMES = LANGUAGES["english"]["months"].split()
_BEGINNINGS = {
    (name[:length], number)
    for words in LANGUAGES.values()
    for number, name in enumerate(words.get("months", "").split(), start=1)
    for length in range(3, len(name) + 1)
}
# "jui" begins two French months, and so names neither.
MONTHS = {text: number for text, number in _BEGINNINGS if sum(text == other for other, _ in _BEGINNINGS) == 1}
FIRST_YEAR, LAST_YEAR = 1800, 2199
FIRST_SHORT_YEAR = 1950
LONGEST_SPELLING = 60

CLOCK = re.compile(r"[T ,]+\d\d?[:h]\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(Z|UTC|GMT|[-+]\d\d(:?\d\d)?)?$", re.I)
WEEKDAY = re.compile(rf"^({'|'.join(sorted(vocabulary('weekdays')))})\b")
JOINER = re.compile(rf" ({'|'.join(sorted(vocabulary('date_joiners')))}) ")
SEASON = re.compile(r"(\d{4}) ?[-/–_.] ?(\d\d|\d{4})")
STEP_WORDS = "|".join(sorted(ANY_TIME))
STEP_NUMBER = re.compile(rf"(?:t|(?:{STEP_WORDS}|[mwsq])[ _-]?)?(-?\d{{1,9}})(?:[.,]0+)?")
SCIENTIFIC = re.compile(r"\d(\.\d+)?[eE]\+?0*\d")

YEAR = r"(?P<year>\d{4})"
ANY_YEAR = r"(?P<year>\d{4}|\d\d)"
MONTH = r"(?P<month>\d\d?)"
NAME = r"(?P<month>[a-z]{3,10})"
DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
JOIN = r"[-/. ,_'’]"
SPELLINGS = [
    re.compile(spelling)
    for spelling in (
        rf"{YEAR}{JOIN}{MONTH}{JOIN}{DAY}",
        rf"(?P<first>\d\d?){JOIN}(?P<second>\d\d?){JOIN}{ANY_YEAR}",
        rf"{YEAR}(?P<month>\d\d)(?P<day>\d\d)?",
        rf"{YEAR}[-/ _m]{MONTH}",
        # After a point the month needs both digits: a spreadsheet shortens 2005.10 to 2005.1.
        rf"{YEAR}\.(?P<month>\d\d)",
        rf"{MONTH}[-/. _]{YEAR}",
        rf"{NAME}{JOIN}*{ANY_YEAR}",
        rf"{YEAR}{JOIN}*{NAME}\.?(?:{JOIN}+{DAY})?",
        rf"{DAY}{JOIN}*{NAME}{JOIN}*{ANY_YEAR}",
        rf"{NAME}{JOIN}*{DAY}{JOIN}+{ANY_YEAR}",
        rf"{YEAR}{JOIN}*[qt](?P<quarter>[1-4])",
        rf"[qt](?P<quarter>[1-4]){JOIN}+{YEAR}",
        rf"{YEAR}{JOIN}*w(?P<week>\d\d?)",
    )
]


class Period(NamedTuple):
    """The day, week, month or quarter that a cell names."""

    start: date
    unit: str
    short_year: bool


def without_clock(cell: str) -> str:
    return CLOCK.sub("", cell) if len(cell) < LONGEST_SPELLING else cell


def month_number(cell: str) -> int | None:
    return MONTHS.get(fold(cell).partition(" (year ")[0].rstrip("."))  # our own "Jan (year 2)" too


def step_number(cell: str) -> int | None:
    if match := STEP_NUMBER.fullmatch(fold(cell)):
        return int(match[1])
    number = float(cell) if SCIENTIFIC.fullmatch(cell) else None
    return int(number) if number is not None and number.is_integer() else None


def decimal_year(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if re.fullmatch(r"(1[89]|2[01])\d\d([.,]\d+)?", cell) else None


def season_start(cell: str) -> int | None:
    """The first year of a season such as 2012/13. Only its column can tell 2011/12 from a December."""
    match = SEASON.fullmatch(cell)
    return int(match[1]) if match and str(int(match[1]) + 1).endswith(match[2]) else None


def full_year(year: int) -> int:
    return FIRST_SHORT_YEAR + (year - FIRST_SHORT_YEAR) % 100 if 0 <= year < 100 else year


@lru_cache(maxsize=4096)
def read_period(cell: str, order: str) -> Period | None:
    """The period a cell names, with `order` deciding between day and month in 01/02/2005."""
    if len(cell) > LONGEST_SPELLING:
        return None
    text = WEEKDAY.sub("", JOINER.sub(" ", fold(without_clock(cell)))).lstrip("'., ")
    if not (match := next(filter(None, (spelling.fullmatch(text) for spelling in SPELLINGS)), None)):
        return None
    parts = {part: value for part, value in match.groupdict().items() if value}
    numbers = {part: MONTHS.get(value, 0) if value.isalpha() else int(value) for part, value in parts.items()}
    if "first" in numbers:
        day, month = ("first", "second") if order == "dmy" else ("second", "first")
        numbers |= {"day": numbers[day], "month": numbers[month]}
    year = full_year(numbers["year"])
    unit = next(unit for unit in ("day", "week", "month", "quarter") if unit in numbers)
    try:
        if unit == "week":
            start = date.fromisocalendar(year, numbers["week"], 1)
        elif unit == "quarter":
            start = date(year, 3 * numbers["quarter"] - 2, 1)
        else:
            start = date(year, numbers["month"], numbers.get("day", 1))
    except ValueError:
        return None
    return Period(start, unit, len(parts["year"]) == 2) if FIRST_YEAR <= year <= LAST_YEAR else None


def is_date(cell: str) -> bool:
    return any(read_period(cell, order) for order in DATE_ORDERS)


def is_calendar(cell: str) -> bool:
    """Whether a cell is a date, the name of a month or a season."""
    return is_date(cell) or month_number(cell) is not None or season_start(cell) is not None


def is_time(cell: str) -> bool:
    return step_number(cell) is not None or is_calendar(cell) or decimal_year(cell) is not None
