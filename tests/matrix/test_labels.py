"""Values that carry labels are matched to the stages by name."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import smallfisheries as sf


@pytest.mark.parametrize("form", [pd.Series, dict])
def test_a_start_is_matched_to_the_stages_by_label(fit, model, form):
    start, backwards = fit.last_counts.to_numpy(), form(fit.last_counts[::-1])
    assert model.project(backwards, 1).iloc[1].tolist() == approx(model.matrix @ start)
    closure = sf.Closure.lasting(3)
    assert closure.growth_rate(model, 0.1, (backwards, 6)) == closure.growth_rate(model, 0.1, (start, 6))


def test_labels_that_contradict_the_stages_are_refused(fit, model):
    for start in (fit.last_counts.rename({"Stage 1": "Eggs"}), pd.Series([1, 2, 3, 4])[::-1]):
        with pytest.raises(sf.InputError, match="start is labelled"):
            model.project(start, 1)
    assert model.project(pd.Series([1, 2, 3, 4], list("abcd")), 0).iloc[0].tolist() == [1, 2, 3, 4]


def test_matrices_and_patterns_are_matched_by_label(counts, fit, model):
    names = ["egg", "young", "grown", "ripe"]
    survival, fecundity = (pd.DataFrame(rates, names, names) for rates in (model.survival, model.fecundity))
    rebuilt = sf.MatrixModel(survival[::-1], fecundity.iloc[::-1, ::-1])
    assert rebuilt.stages == tuple(names)
    np.testing.assert_array_equal(rebuilt.matrix, model.matrix)
    pattern = pd.DataFrame(fit.pattern.fecundity, counts.columns, counts.columns).iloc[::-1, ::-1]
    np.testing.assert_array_equal(sf.fit_matrix(counts, fecundity_pattern=pattern).model.matrix, model.matrix)


@pytest.mark.parametrize(
    ("labels", "expected"), [(["old", "young", "grown"], [3, 5, 2]), ([4, 7, 9], [2, 3, 5])]
)
def test_names_are_matched_and_rising_numbers_go_by_position(uneven, labels, expected):
    assert uneven.population(pd.Series([2, 3, 5], labels)).tolist() == expected


@pytest.mark.parametrize(
    "labels", [["a", "b", "c"], ["x", "y", "z"], ["young", "old"], ["young", "grown", "old", "old"]]
)
def test_named_stages_take_no_other_names(uneven, labels):
    for stages in (uneven.stages, ["Adult", "Egg", "Larva"]):
        model = sf.MatrixModel(uneven.survival, uneven.fecundity, stages)
        with pytest.raises(sf.InputError, match="start is labelled"):
            model.population(pd.Series(1.0, labels))


def test_stages_that_share_a_name_go_by_position(uneven):
    names = ["young", "adult", "adult"]
    model = sf.MatrixModel(uneven.survival, uneven.fecundity, names)
    assert model.population(pd.Series([2, 3, 5], names)).tolist() == [2, 3, 5]
    with pytest.raises(sf.InputError, match="start is labelled"):
        model.population(pd.Series([2, 3, 5], names[::-1]))


def test_numbered_columns_do_not_name_the_stages(uneven):
    model = sf.MatrixModel(pd.DataFrame(uneven.survival), uneven.fecundity)
    assert model.stages == ("Stage 1", "Stage 2", "Stage 3")


@pytest.mark.parametrize(
    ("stages", "cause"),
    [
        (["a", "b"], "2 names were given for 3"),
        (["a", "b", "c", "d"], "4 names were given for 3"),
        ({"a", "b", "c"}, "list of names"),
        (3, "list of names"),
    ],
)
def test_each_stage_needs_one_name_in_order(uneven, stages, cause):
    with pytest.raises(sf.InputError, match=cause):
        sf.MatrixModel(uneven.survival, uneven.fecundity, stages)
