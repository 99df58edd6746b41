"""Which columns of a table may be fitted as stages, and which values as counts."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from smallfisheries import InputError
from smallfisheries.matrix.counts import as_counts, as_series_table

pytestmark = pytest.mark.filterwarnings("error")


def headed(*names):
    return pd.DataFrame(np.arange(3 * len(names)).reshape(3, -1), columns=list(names))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        *((name, "looks like effort") for name in ("Effort", "Effort 2", "Days", "Fishing (hours)")),
        *((name, "holds times") for name in ("Year", "quarters", "Time (days)", "Unnamed: 0")),
        *(
            (name, "is not a stage. Leave it out")
            for name in ("Total", "Total (kg)", "Temperature", "Depth (m)")
        ),
    ],
)
def test_a_column_that_is_not_a_stage_is_named(name, cause):
    with pytest.raises(InputError, match=cause) as error:
        as_counts(headed("a", name, "b"))
    assert repr(name) in str(error.value)


@pytest.mark.parametrize("times", [pd.date_range("2005", periods=3), pd.to_timedelta([1, 2, 3], "D")])
def test_dates_and_durations_are_not_counts_under_any_heading(times):
    with pytest.raises(InputError, match="'c' holds times"):
        as_counts(headed("a", "b").assign(c=times))


@pytest.mark.parametrize(
    "name",
    [
        "Second year",
        "30 days",
        "Year 2",
        "Adult effort",
        "Larvae (days)",
        "Year (juvenile)",
        "Small total",
        "Rain frogs",
        "(all)",
        7,
    ],
)
def test_a_stage_may_have_a_word_of_time_or_effort_in_its_name(name):
    assert list(as_counts(headed("a", name)).columns) == ["a", str(name)]


@pytest.mark.parametrize("names", [("CPUE", "Catch"), ("Catch", "CPUE"), ("Catch", "CPUE", "Effort")])
def test_an_index_is_not_added_to_a_catch(names):
    with pytest.raises(InputError, match=r"'CPUE' and 'Catch' are different things.*counts\['CPUE'\]"):
        as_counts(headed(*names))


@pytest.mark.parametrize(
    "names", [("Juvenile CPUE", "Adult CPUE"), ("Catch", "Landings"), ("Juvenile catch", "Adults")]
)
def test_columns_of_one_kind_are_stages(names):
    assert tuple(as_counts(headed(*names)).columns) == names


@pytest.mark.parametrize("other", ["Survey", "Number"])
def test_a_catch_beside_something_else_is_doubted(other):
    with pytest.warns(UserWarning, match=rf"'Catch' and '{other}' were added up.*counts\['{other}'\]"):
        as_counts(headed(other, "Catch", "Landings", "b"))


def test_the_doubt_points_at_the_call_that_asked_for_the_counts():
    with pytest.warns(UserWarning) as doubts:
        as_counts(headed("Catch", "Survey"))
    assert doubts[0].filename == __file__


def test_counts_are_floats_with_nan_for_a_gap():
    expected = pd.DataFrame([[0, 0.5], [np.nan, 3]], columns=["Stage 1", "Stage 2"])
    for counts in (
        [[0, 0.5], [None, 3]],
        np.ma.masked_less([[0, 0.5], [-9, 3]], 0),
        expected.astype("Float64"),
    ):
        pd.testing.assert_frame_equal(as_counts(counts), expected)


def test_series_need_not_be_stages_nor_several():
    assert as_series_table(headed("Total")).to_dict("list") == {"Total": [0, 1, 2]}


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        (pd.DataFrame({"a": [1, 2], "b": [-0.5, 3]}, [2004, 2005]), "b at 2004 is -0.5"),
        ([[1, 2], [-np.inf, 3]], "Stage 1 at 1 is -inf"),
        (np.ones((4, 3, 2)), r"not shape \(4, 3, 2\)"),
        (np.ones((4, 51)), "not 51"),
        (Path("counts.csv"), "not the name of a file"),
    ],
)
def test_what_is_not_a_table_of_counts_is_refused(counts, cause):
    with pytest.raises(InputError, match=cause):
        as_counts(counts)
