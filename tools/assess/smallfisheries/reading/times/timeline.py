"""Place each row on a line of consecutive time steps."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from smallfisheries.errors import InputError
from smallfisheries.reading.limits import MAX_STEPS
from smallfisheries.reading.options import STEPS_PER_YEAR, Question
from smallfisheries.reading.tables.table import Table
from smallfisheries.reading.times.moments import Moments

MONTHS_IN = {"year": 12, "quarter": 3, "month": 1}
DAYS_IN = {"fortnight": 14, "week": 7, "day": 1}
# Field dates wander: the usual days between visits that still mean each step.
USUAL_DAYS = {"day": (1, 1), "week": (6, 8), "month": (26, 35), "quarter": (80, 100), "year": (330, 400)}
# The least pause, in days, between the rounds of a yearly, a quarterly and a monthly survey.
PAUSES = {"year": 210, "quarter": 60, "month": 18}


@dataclass(frozen=True)
class Timeline:
    """`positions` gives, for each row, its place in `labels`."""

    positions: np.ndarray
    labels: list[int | str]
    step: str | None
    # The first day of each step and of the one after the last, if the times are dates.
    edges: np.ndarray | None = None


def row_order(table: Table, step: str | None) -> Timeline:
    """The timeline of a table that has no time column."""
    first = table.columns[0]
    first.refuse(
        np.diff(table.lines, prepend=table.lines[0]) > 1,
        "follows a row without counts, which may or may not be a gap. Add a time column, such as Month.",
    )
    if len(table.lines) > MAX_STEPS:
        first.refuse_row(MAX_STEPS, f"is past the limit of {MAX_STEPS:,} time steps. Shorten the series.")
    table.notes.append(
        "There is no time column, so the rows were taken as consecutive steps, earliest first."
    )
    return Timeline(np.arange(len(table.lines)), list(range(1, len(table.lines) + 1)), step)


def sampling_step(moments: Moments) -> str | None:
    """The step that the heading, the spelling or the spacing of the times implies, if any."""
    if not moments.dated:
        return moments.unit
    days = np.unique(moments.values)
    if moments.unit in MONTHS_IN or whole_months(days):
        spacing = np.gcd.reduce(np.diff(days.astype("M8[M]").astype(int)), initial=0)
        return next(step for step, months in MONTHS_IN.items() if max(spacing, 1) % months == 0)
    if (role := moments.column.time_role) in ("week", "fortnight", "month", "quarter", "year"):
        return role
    spacings = np.diff(days).astype(int)
    if (common := np.gcd.reduce(spacings, initial=0)) in (7, 14):
        return "week" if common == 7 else "fortnight"
    usual = min(np.quantile(spacings, 0.5, method="lower"), 365)  # Surveys may well be years apart.
    return next((step for step, (low, high) in USUAL_DAYS.items() if low <= usual <= high), None)


def gathered(moments: Moments) -> Moments:
    """Each visit dated by the first of its round, if the visits come in short rounds with long pauses."""
    days = np.unique(moments.values)
    for step, pause in PAUSES.items() if moments.dated and moments.unit == "day" else ():
        firsts = days[np.r_[True, np.diff(days).astype(int) > pause]]
        starts = firsts[np.searchsorted(firsts, moments.values, side="right") - 1]
        if len(firsts) > 2 and 0 < (moments.values - starts).astype(int).max() <= pause / 3:
            # Rounds that begin now in December and now in January all belong to the old year.
            early = [
                (firsts - shift).astype("M8[M]").astype(int) // MONTHS_IN[step] for shift in (0, pause // 2)
            ]
            return replace(moments, values=starts - pause // 2 * (np.diff(early) == 1).sum(axis=1).argmax())
    return moments


def record_step(moments: Moments, has_counts: bool) -> str | None:
    """The step to which records of animals, trips or sites are summed, unless --step says otherwise."""
    step = sampling_step(moments := gathered(moments))
    if not moments.dated or moments.unit != "day" or step in ("quarter", "year"):
        return step
    # Fishing days are not survey steps, unless counts are always made on the same day of the week.
    one_weekday = len(np.unique(moments.values.astype(int) % 7)) == 1
    return step if has_counts and one_weekday and step in ("week", "fortnight") else "month"


def whole_months(days: np.ndarray) -> bool:
    """Whether the dates stand for months: always the same day, or the last of a month too short for it."""
    day = days - days.astype("M8[M]")
    return bool(((day == day.max()) | ((days + 1).astype("M8[M]") > days)).all())


def build_timeline(table: Table, moments: Moments, step: str | None) -> Timeline:
    if moments.dated:
        timeline = calendar(moments if step in DAYS_IN else gathered(moments), step or "month")
    else:
        numbers = range(moments.values.min(), moments.values.max() + 1)
        timeline = Timeline(_positions(moments.values, moments), list(map(moments.label, numbers)), step)
        if moments.unit not in (None, step):
            table.notes.append(f"Each {moments.unit} in the file was taken as one {step}, as --step says.")
    spacings = np.diff(np.unique(timeline.positions))
    # Surveys may well be years apart. Shorter steps that never meet suggest that the step is wrong.
    if not np.any((spacings == 1) | (timeline.step == "year")):
        message = (
            f"No two rows of {moments.column.label} are one {timeline.step or 'step'} apart, so no change "
            "can be measured. Give the --step of the survey, or number the surveys 1, 2, 3."
        )
        spaced = sampling_step(gathered(moments)) if moments.dated and np.ptp(moments.values) else None
        raise Question(message, step=spaced) if spaced not in (None, timeline.step) else InputError(message)
    return timeline


def _positions(numbers: np.ndarray, moments: Moments) -> np.ndarray:
    positions = numbers - numbers.min()
    if positions.max() >= MAX_STEPS:
        first, last = (moments.column.describe(int(row)) for row in (numbers.argmin(), numbers.argmax()))
        raise InputError(
            f"From {first} to {last} there are {positions.max() + 1:,} time steps, over the limit of "
            f"{MAX_STEPS:,}. Correct a mistyped time, or sum dated records to a longer --step."
        )
    return positions


def calendar(moments: Moments, step: str) -> Timeline:
    if STEPS_PER_YEAR[step] > STEPS_PER_YEAR[moments.unit or "day"]:
        raise Question(
            f"The times in {moments.column.label} give only the {moments.unit}, so they cannot be split by "
            f"{step}. Give --step {moments.unit} or a longer one.",
            step=moments.unit,
        )
    if step in MONTHS_IN:
        length, times = MONTHS_IN[step], moments.values.astype("M8[M]")
        origin = times.min() - times.min().astype(int) % length
    else:
        length, times = DAYS_IN[step], moments.values
        origin = times.min() - (0 if step == "day" else times.min().item().weekday())
    positions = _positions((times - origin).astype(int) // length, moments)
    edges = (origin + length * np.arange(positions.max() + 2)).astype("M8[D]")
    return Timeline(positions, [step_label(start, step) for start in edges[:-1].tolist()], step, edges)


def step_label(start: date, step: str) -> str:
    if step == "quarter":
        return f"{start.year}-Q{(start.month + 2) // 3}"
    return start.strftime({"year": "%Y", "month": "%Y-%m"}.get(step, "%Y-%m-%d"))
