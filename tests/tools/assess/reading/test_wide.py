import numpy as np
import pytest

from smallfisheries.errors import InputError

COUNTS = [[10, 4], [20, 7], [30, 5]]


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        ("Month,Stage 1,Effort,Stage 2 / 1,10,3,4 / 2,20,3,7 / 3,30,9,5", '"Effort" (not a stage)'),
        ("Month,Stage 1,Stage 2,Moon / 1,10,4,3 / 2,20,7,1 / 3,30,5,2", '"Moon" (its meaning is not known)'),
        ("Month,juvenile,adult,Weight (kg) / 1,10,4,3 / 2,20,7,1 / 3,30,5,2", '"Weight (kg)"'),
        ("Month,green,ripe,Grade / 1,10,4,A / 2,20,7,B / 3,30,5,A", '"Grade" (text)'),
        ("Month,S1,S2,S1 %,S2 % / 1,10,4,71,29 / 2,20,7,74,26 / 3,30,5,86,14", '"S1 %"'),
        ("Mois,petit,grand,Totaux / 1,10,4,15 / 2,20,7,27 / 3,30,5,35", '"Totaux" (a total)'),
        ("Month,small,large,All stages / 1,10,4,14 / 2,20,7,27 / 3,30,5,35", '"All stages" (a total)'),
        ("Month,N,small,large / 1,14,10,4 / 2,27,20,7 / 3,35,30,5", '"N" (a total)'),
        ("Month,S1,S2, / 1,10,4,14 / 2,20,7,27 / 3,30,5,35", "column 4 (a total)"),
        ("Month,S1,S2 / 1,10,4 / 2,20,7 / 3,30,5 / Somme,60,16 / Mean,20,5.3", "lines 5, 6 (a total"),
        ("Month,S1,S2 / 1,10,4 / 2,20,7 / 3,30,5 / ,60,16", "line 5 (a total)"),
        ("Year,Month,S1,S2 / 2005,12,10,4 / 2005,Total,10,4 / 2006,1,20,7 / 2006,2,30,5", "line 3 (a total"),
        ("Month,S1,S2 / 1,10,4 / 2,20,7 / 3,30,5 / Source: port office, 2012", "line 5 (a remark"),
        ("Month,S1,S2 / (no.),(ind.),(ind.) / 1,10,4 / 2,20,7 / 3,30,5", "line 2 (a remark"),
        ("Month,S1,S2 / 1,10,4 / Month,S1,S2 / 2,20,7 / 3,30,5", "line 3 (the headings again)"),
        ("Month,S1,S2 / 1,10,4,bad month / 2,20,7 / 3,30,5", "column 4 (text)"),
        ('"Month" "S1" "S2" / "1" 5 10 4 / "2" 6 20 7 / "3" 7 30 5', "column 1 (row names)"),
        ("X,Month,I,II / 1,1,10,4 / 2,2,20,7 / 3,3,30,5", '"X" (row names)'),
    ],
)
def test_what_is_not_a_count_is_left_out_and_reported(read, text, left_out):
    survey = read(text)
    assert survey.counts.to_numpy().tolist() == COUNTS
    assert left_out in "; ".join(survey.ignored)


@pytest.mark.parametrize(("last", "stages"), [(201, ["green", "ripe"]), (204, ["green", "ripe", "spotted"])])
def test_a_column_is_a_total_only_if_it_misses_the_sum_by_no_more_than_rounding(read, last, stages):
    survey = read(f"Month,green,ripe,spotted / 1,100,40,140 / 2,200,70,270 / 3,150,50,{last}")
    assert list(survey.counts) == stages


@pytest.mark.parametrize(
    "text",
    [
        "Month,1,2 / 1,10,4 / 2,20,7 / 3,30,5",
        "Month,Stage, / ,1,2 / 1,10,4 / 2,20,7 / 3,30,5",
        "sep=; / Month;S1;S2 / 1;10;4 / 2;20;7 / 3;30;5",
        "Month   S1  S2 /   1   10   4 /   2   20   7 /   3   30   5",
        "Crabs, north bay, traps, catch by month / Month,S1,S2 / 1,10,4 / 2,20,7 / 3,30,5",
        "Stage 1,Stage 2 / 10,4 / 20,7 / 30,5",
        ",Stage 1,Stage 2 / 0,10,4 / 1,20,7 / 2,30,5",
        "Stage 2,Stage 1,Month / 4,10,1 / 7,20,2 / 5,30,3",
    ],
)
def test_other_shapes_of_header(read, text):
    assert read(text).counts.to_numpy().tolist() == COUNTS


@pytest.mark.parametrize(
    ("headings", "order"),
    [
        ("Stage 10,Stage 9,Stage 8", "Stage 8,Stage 9,Stage 10"),
        ("Stade IX,Stade V,Stade IV", "Stade IV,Stade V,Stade IX"),
        ("Age 2+,Age 0,Age 1", "Age 0,Age 1,Age 2+"),
        ("2b,1,2a", "1,2a,2b"),
        (">500 g,<100 g,100-500 g", "<100 g,100-500 g,>500 g"),
        ("Stage 2 (kg),Stage 1 (kg),Stage 3 (kg)", "Stage 1 (kg),Stage 2 (kg),Stage 3 (kg)"),
        ("Age 0,Age 1,Adults", "Age 0,Age 1,Adults"),
        ("Size 2,Size 1,Size 3", "Size 1,Size 2,Size 3"),
        ("juveniles,recruits,adults", "juveniles,recruits,adults"),
        ("small,medium,large", "small,medium,large"),
        ("Total eggs,Total juveniles,Total adults", "Total eggs,Total juveniles,Total adults"),
        ("$x$,<b>y</b>,#z", "$x$,<b>y</b>,#z"),
    ],
)
def test_numbered_stages_take_numeric_order_and_others_the_order_of_the_file(read, headings, order):
    counts = read(f"Month,{headings} / 1,0,1,2 / 2,5,5,5").counts
    assert list(counts.columns) == order.split(",")
    assert list(counts.loc[1]) == [headings.split(",").index(name) for name in order.split(",")]


def test_stages_chooses_and_orders_columns(read):
    survey = read("Month,Adult,Egg,Juvenile / 1,4,0,10 / 2,7,0,20 / 3,5,0,30", stages=["juvenile", "adult"])
    assert list(survey.counts.columns) == ["Juvenile", "Adult"]
    assert survey.counts.to_numpy().tolist() == COUNTS
    assert survey.ignored == ('column "Egg" (not in --stages)',)


def test_one_missing_cell_is_not_zero_and_is_noted(read):
    survey = read("Month,S1,S2 / 1,10,– / 2,20,7")
    np.testing.assert_array_equal(survey.counts, [[10, np.nan], [20, 7]])
    assert "line 2, column 3" in survey.notes[0]


def test_a_skipped_stage_number_is_noted(read):
    assert "No stage is numbered 3" in read("Month,S1,S2,S4 / 1,1,2,3 / 2,4,5,6").notes[0]


@pytest.mark.parametrize(
    ("text", "options", "first"),
    [
        ("Month;S1;S2 / 1;1,234;2,5 / 2;3;4", {}, 1.234),
        ("Month;S1;S2 / 1;1,234;2.5 / 2;3;4", {}, 1234),
        ("Month;S1;S2 / 1;1.234;1.234.567 / 2;3;4", {}, 1234),
        ("Month;S1;S2 / 1;1,234;0,123 / 2;3;4", {}, 1.234),
        ("Month,S1,S2 / 1,1.234,2 / 2,3,4", {}, 1.234),
        ("Month;S1;S2 / 1;1\u202f234;2 / 2;3;4", {}, 1234),
        ("Month;S1;S2 / 1;1'234.5;2 / 2;3;4", {}, 1234.5),
        ("Month;S1;S2 / 1;1,23,456;2 / 2;3;4", {}, 123456),
        ("Month;S1;S2 / 1;1,5E+03;2 / 2;3;4", {}, 1500),
        ("Month;S1;S2 / 1;1,234;2 / 2;3;4", {"decimal": "point"}, 1234),
        ("Month;S1;S2 / 1;1,234;2 / 2;3;4", {"decimal": "comma"}, 1.234),
    ],
)
def test_the_whole_file_settles_the_decimal_mark(read, text, options, first):
    assert read(text, **options).counts.iloc[0, 0] == first


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Month,S1,S2 / 1,10,4 / 2,20,-7", {}, '"-7" at line 3, column 3 is negative'),
        ("Month,S1,S2 / 1,10,4 / 2,about 20,7", {}, '"about 20" at line 3, column 2 is not a count'),
        ("Month,S1,S2 / 1,few,4 / 2,many,7", {}, '"few" at line 2, column 2 is not a count'),
        ("Month,S1,S2 / 1,1e999,4 / 2,20,7", {}, "line 2, column 2 is not a count"),
        ("Month,S1,S2 / 1,#DIV/0!,4 / 2,20,7", {}, "line 2, column 2 is not a count"),
        ('Month,S1,S2,Notes / 1,1,4,"two / lines" / 2,x,7', {}, "line 4, column 2"),
        ("Month;S1;S2 / 1;1,234;4 / 2;20;7", {}, "1234 with --decimal point and 1.234 with --decimal comma"),
        ("Month;S1;S2 / 1;1.234;4 / 2;20;7", {}, "1.234 with --decimal point and 1234 with --decimal comma"),
        ('Month,S1,S2 / 1,"1,234",4 / 2,20,7', {}, "--decimal"),
        ("Month;S1;S2 / 1;1.5;4.5 / 2;2,5;7", {}, "line 3, column 2 does not fit the decimal point"),
        ("Month,S1,S2 / 1,10,4 / 2,1,200,7 / 3,30,5", {}, "line 3, column 4 has no heading"),
        ("Month,S1,S2 / 1,10, / 2,20,", {}, 'no counts in column "S2"'),
        ("Month,S1,S2 / 1,NA,NA / 2,NA,NA", {}, "no counts"),
        ("Month,S1,S2 / 1,10,4 / Month,S2,S1 / 2,7,20", {}, "line 3, column 1 starts a second table"),
        ("Month,S1,s1 / 1,10,4 / 2,20,7", {}, "same heading"),
        ("Month,M1,F1,M2,F2 / 1,1,2,3,4 / 2,5,6,7,8", {}, "not form one series.*--stages"),
        ("Month,juvenile,adult,Tide / 1,10,4,3 / 2,20,7,1", {}, 'whether column "Tide" is a stage'),
        ("Month,Tide / 1,low / 2,high", {}, "None of the columns .* holds stage counts"),
        ("Trawl,small,large / 12,10,4 / 40,20,7", {}, "--time-column"),
        ("S1,S2 / 10,4 / , / 20,7", {}, "line 4, column 1 follows a row without counts"),
        ("1,10,4 / 2,20,7", {}, "No row of headings"),
        ("Month,S1,S2", {}, "Nothing follows the headings"),
        ("Month,S1,S2 / 1,10,4 / 2,20,7", {"stages": ["S1", "S3"]}, '--stages names "S3".*"S2"'),
        ("Month,S1,S2 / 1,10,4 / 2,20,7", {"stages": ["S1", "s1"]}, "names a column twice"),
        ("Month,S1,S2 / 1,10,4 / 2,20,7", {"stages": "S1,S2"}, "list of at least two"),
        ("Month,S1,S2 / 1,10,4 / 2,20,7", {"time_column": "Date"}, '--time-column names "Date"'),
        ("Month,S1,S2 / 1,10,4 / 2,20,7", {"step": "decade"}, "--step cannot be"),
    ],
)
def test_wrong_or_ambiguous_tables_are_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_fifty_stages_is_the_limit(read):
    def table(stages):
        return " / ".join(",".join(map(str, [first, *range(1, stages + 1)])) for first in ("Month", 1, 2))

    assert read(table(50)).counts.shape == (2, 50)
    with pytest.raises(InputError, match="51 stages, over the limit of 50"):
        read(table(51))
