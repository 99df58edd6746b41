import pytest

from smallfisheries.errors import InputError

FISH = "Month,TL,W / 1,9.9,0.1 / 1,10,0.3 / 1,25,2 / 2,19.9,0.9 / 2,20,1 / 2,NA,1"
WEIGHED = "Month,Grade,Landings / 1,1,30 / 1,2,4.5 / 2,1,60 / 2,2,2.5"


def test_a_size_on_a_limit_goes_to_the_class_above(read):
    survey = read(FISH, size_column="TL", breaks=[10, 20])
    assert survey.counts.to_dict("list") == {"<10": [1, 0], "10-20": [1, 1], "20+": [1, 1]}
    assert "line 7 (without a size)" in survey.ignored
    assert read(FISH, size_column="W", breaks=[1]).counts.to_dict("list") == {"<1": [2, 1], "1+": [1, 2]}


def test_outer_limits_make_no_empty_classes(read):
    assert list(read(FISH, breaks=[0, 10, 20, 30]).counts) == ["0-10", "10-20", "20-30"]


@pytest.mark.parametrize("options", [{}, {"step": "month"}, {"breaks": [11, 12]}, {"breaks": [100]}])
def test_limits_are_proposed_that_leave_no_class_empty(ask, options):
    counts = ask(FISH, r'sizes in column "TL" run from 9\.9 to 25', **options).counts
    assert list(counts.sum(axis=1)) == [3, 2]
    assert counts.shape[1] > 2
    assert counts.sum().all()


@pytest.mark.parametrize(
    "text",
    [
        "Year,Length,Count / 2001,5,1 / 2001,10,2 / 2001,15,4 / 2002,5,8 / 2002,10,16 / 2002,15,32",
        "Year,5-10,10-15,15-20 / 2001,1,2,4 / 2002,8,16,32",
        "Year,<10,10-15,>15 / 2001,1,2,4 / 2002,8,16,32",
        "Length class,2001-01,2001-02 / 5-10,1,8 / 10-15,2,16 / 15+,4,32",
        "Mid,2001-01,2001-02 / 7.5,1,8 / 12.5,2,16 / 17.5,4,32",
    ],
)
def test_bins_stand_as_classes_or_are_grouped(read, text):
    assert read(text).counts.to_numpy().tolist() == [[1, 2, 4], [8, 16, 32]]
    assert read(text, breaks=[15]).counts.to_dict("list") == {"<15": [3, 24], "15+": [4, 32]}


def test_a_limit_may_not_cut_a_bin(ask):
    survey = ask("Year,5-10,10-15,15-20 / 2001,1,2,4 / 2002,8,16,32", 'cuts the bin "10-15"', breaks=[12])
    assert survey.counts.to_numpy().tolist() == [[1, 6], [8, 48]]


def test_more_bins_than_stages_are_grouped(ask):
    bins = range(20, 100)
    text = " / ".join(
        ",".join(map(str, row)) for row in (["Year", *bins], [2001] + [1] * 80, [2002] + [2] * 80)
    )
    assert list(ask(text, "need grouping").counts.sum(axis=1)) == [80, 160]


def test_the_catch_of_the_trip_is_not_the_count_of_a_measured_fish(read):
    text = "Month,Total catch,Length / 1,40,8 / 1,40,9 / 1,40,9 / 2,70,12 / 2,70,8"
    assert read(text, breaks=[10]).counts.to_numpy().tolist() == [[3, 0], [1, 1]]


@pytest.mark.parametrize("text", [WEIGHED, "Month,Stage 1 (kg),Stage 2 (kg) / 1,30,4 / 2,60,2"])
def test_weights_of_catch_are_a_warning(read, text):
    assert "Weights are not counts" in read(text).warnings[-1]


@pytest.mark.parametrize("headings", ["0-1 kg,1-2 kg", "S1,S2", "W2,W3", "Small size,Large size"])
def test_classes_of_weight_and_scaled_counts_are_not_weights(read, headings):
    assert not read(f"Month,{headings} / 1,30.5,4 / 2,60,2").warnings


def test_the_order_of_grades_is_said_to_be_assumed(read, follow):
    warning = read(WEIGHED).warnings[0]
    assert "order of the classes is assumed" in warning
    assert list(follow(warning).counts) == ["2", "1"]


def test_mean_weights_give_animals_and_settle_the_order(ask):
    survey = ask(WEIGHED, "the youngest must come first", mean_weights=[3, 0.5])
    assert survey.counts.to_dict("list") == {"2": [9, 5], "1": [10, 20]}
    assert not survey.warnings


@pytest.mark.parametrize(
    ("totals", "fixed"),
    [([60] * 5, True), ([100, 99, 100, 101, 98], True), ([60, 61, 60, 59, 62], False), ([3] * 5, False)],
)
def test_a_fixed_number_measured_is_no_index(read, totals, fixed):
    survey = read("Month,S1,S2 / " + " / ".join(f"{t},{t % 3},{n - t % 3}" for t, n in enumerate(totals, 1)))
    assert survey.fixed_sample is fixed
    assert ("nothing of abundance" in "".join(survey.warnings)) is fixed


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (FISH, {"breaks": [20, 10]}, "must rise"),
        (FISH, {"breaks": ["ten"]}, "list of positive numbers"),
        (FISH.replace("19.9", "big"), {"breaks": [10]}, "line 5, column 2 is not a size"),
        (FISH.replace("19.9", "-3"), {"breaks": [10]}, "line 5, column 2 is negative"),
        (WEIGHED, {"mean_weights": [1, 2, 3]}, "2, not 3"),
        (WEIGHED, {"mean_weights": [0, 2]}, "list of positive numbers"),
    ],
)
def test_wrong_sizes_are_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_weights_by_site_and_stage_are_not_one_animal_each(ask):
    rows = " / ".join(
        f"{month},{site},{stage},{month}" for month in (1, 2) for site in "AB" for stage in (1, 2)
    )
    survey = ask(f"Month,Site,Stage,Weight (kg) / {rows}", "which column holds the counts")
    assert survey.counts.to_numpy().tolist() == [[2, 2], [4, 4]]
    assert "Weights are not counts" in survey.warnings[0]
