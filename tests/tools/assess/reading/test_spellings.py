"""However a table is written down, the same counts come back."""

import random
from dataclasses import dataclass, fields
from datetime import date

import numpy as np
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from smallfisheries import fit_matrix
from smallfisheries.reading import read_counts

LANDINGS_GROWTH_RATE = 0.98172
FRENCH = "janv.,févr.,mars,avr.,mai,juin,juil.,août,sept.,oct.,nov.,déc."
ENGLISH = "January,February,March,April,May,June,July,August,September,October,November,December"


def month_name(names, day):
    return names.split(",")[day.month - 1]


# Each spelling is its headings, and a function of the step number and the month's first day.
TIMES = {
    "steps": (["Month"], lambda step, day: [step]),
    "dates": (["Date"], lambda step, day: [day]),
    "timestamps": (["Sampling date"], lambda step, day: [f"{day}T08:30:00"]),
    "year-month": (["Period"], lambda step, day: [f"{day:%Y-%m}"]),
    "month/year": (["Mois"], lambda step, day: [f"{day:%m/%Y}"]),
    "day first": (["Date"], lambda step, day: [f"15/{day:%m/%Y}"]),
    "month first": (["Date"], lambda step, day: [f"{day.month}/28/{day:%y}"]),
    "french": (["Mois"], lambda step, day: [f"{month_name(FRENCH, day)}-{day:%y}"]),
    "english": (["Month"], lambda step, day: [f"{month_name(ENGLISH, day)} {day.year}"]),
    "two columns": (["Year", "Month"], lambda step, day: [day.year, day.month]),
    "french columns": (["Mois", "Année"], lambda step, day: [month_name(FRENCH, day), day.year]),
}
NUMBERS = {
    "plain": lambda count: count,
    "decimal comma": lambda count: repr(count).replace(".", ","),
    "english groups": lambda count: f"{count:,.8f}",
    "french groups": lambda count: f"{count:,.8f}".translate(str.maketrans(",.", "\xa0,")),
    "german groups": lambda count: f"{count:,.8f}".translate(str.maketrans(",.", ".,")),
}
CHOICES = {
    "kind": ["csv", "xlsx", "xls", "ods"],
    "separator": [",", ";", "\t", "|"],
    "encoding": ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850", "mac-roman"],
    "newline": ["\n", "\r\n", "\r"],
    "time": list(TIMES),
    "numbers": list(NUMBERS),
    "gap": ["NA", "n/a", "-", "", None],
    "case": [str, str.upper, str.lower],
    **{
        flag: [False, True]
        for flag in ("long", "title", "blanks", "notes", "row_names", "totals", "shuffled")
    },
}


@dataclass
class Spelling:
    kind: str = "csv"
    separator: str = ","
    encoding: str = "utf-8"
    newline: str = "\n"
    time: str = "steps"
    numbers: str = "plain"
    gap: str | None = "NA"  # None leaves the row out.
    case: object = str
    long: bool = False
    title: bool = False
    blanks: bool = False
    notes: bool = False
    row_names: bool = False
    totals: bool = False
    shuffled: bool = False

    def cell(self, count):
        return self.gap if np.isnan(count) else NUMBERS[self.numbers](float(count))

    def table(self, counts):
        time_headings, time_cells = TIMES[self.time]
        names = [f"Stage {number}" for number in range(1, counts.shape[1] + 1)] + ["Total"] * self.totals
        rows = []
        for step, values in enumerate(counts, start=1):
            if self.gap is None and np.isnan(values).all():
                continue
            when = time_cells(step, date(2005 + step // 12, step % 12 + 1, 1))
            cells = [self.cell(count) for count in [*values, values.sum()][: len(names)]]
            rows += (
                [[*when, *pair] for pair in zip(names, cells, strict=True)] if self.long else [when + cells]
            )
        if self.shuffled:
            random.Random(1).shuffle(rows)
        if self.totals and not self.long:
            sums = [*np.nansum(counts, axis=0), np.nansum(counts)]
            rows.append(["Total", *[""] * (len(time_headings) - 1), *map(self.cell, sums)])
        return [*time_headings, *(["Stage", "Count"] if self.long else names)], rows

    def write(self, save, counts):
        header, rows = self.table(counts)
        if self.notes:
            header = [*header, "Notes"]
            rows = [
                [*row, "" if i % 3 else "marée basse; 2 jours, fin du mois"] for i, row in enumerate(rows)
            ]
        if self.row_names:
            header, rows = ["", *header], [[i, *row] for i, row in enumerate(rows, start=1)]
        rows = [list(map(self.case, header)), *rows]
        if self.blanks:
            rows = [[], *rows[:2], [], [""] * len(header), *rows[2:], []]
        if self.title:
            rows = [["Pêche au poulpe, par mois; 2005"], ["Site:", "Andavadoaka"], ["Year", 2005], [], *rows]
        return save(rows, self.kind, separator=self.separator, encoding=self.encoding, newline=self.newline)


def growth_rate(counts):
    return fit_matrix(counts).model.growth_rate


ONE_CHANGE = [{field.name: value} for field in fields(Spelling) for value in CHOICES[field.name][1:]]


@pytest.mark.parametrize("change", [{}, *ONE_CHANGE], ids=str)
@pytest.mark.parametrize(
    "base", [{}, {"time": "french", "separator": ";", "long": True}], ids=["wide", "long"]
)
def test_every_spelling_of_the_landings_gives_the_same_growth_rate(save, landings, base, change):
    counts = read_counts(Spelling(**base | change).write(save, landings))
    np.testing.assert_allclose(counts, landings, rtol=1e-12)
    assert growth_rate(counts) == pytest.approx(LANDINGS_GROWTH_RATE, abs=5e-6)


@pytest.mark.parametrize("kind", CHOICES["kind"])
def test_one_row_per_animal_gives_the_same_growth_rate(save, landings, kind):
    # The landings are whole numbers of animals times one constant, which the growth rate does not depend on.
    animals = landings / (0.7429421 / 2)
    np.testing.assert_allclose(animals, animals.round(), atol=1e-3)
    rows = [
        [date(2005 + step // 12, step % 12 + 1, 1 + animal % 28), stage, 0.5 + animal % 7]
        for step, month in enumerate(np.nan_to_num(animals).round().astype(int), start=1)
        for stage, number in zip(("I", "II", "III", "IV"), month, strict=True)
        for animal in range(number)
    ]
    random.Random(1).shuffle(rows)
    counts = read_counts(save([["Date", "Stade", "Poids"], *rows], kind))
    np.testing.assert_array_equal(counts, animals.round())
    assert growth_rate(counts) == pytest.approx(LANDINGS_GROWTH_RATE, abs=5e-6)


@st.composite
def tables(draw):
    steps, stages = draw(st.integers(4, 26)), draw(st.integers(2, 11))
    generator = np.random.default_rng(draw(st.integers(0, 2**32)))
    counts = generator.uniform(0, draw(st.sampled_from([3, 100, 5e6])), (steps, stages))
    counts = counts.round(draw(st.sampled_from([0, 1, 2, 5])))
    counts[list(draw(st.sets(st.integers(2, steps - 2), max_size=3)))] = np.nan
    return counts


@seed(2023)
@settings(max_examples=80, deadline=None, database=None)
@given(tables(), st.builds(Spelling, **{name: st.sampled_from(values) for name, values in CHOICES.items()}))
def test_random_tables_survive_any_mixture_of_spellings(save, counts, spelling):
    np.testing.assert_allclose(read_counts(spelling.write(save, counts)), counts, rtol=1e-12)
