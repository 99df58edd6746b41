import pytest

from smallfisheries.errors import InputError
from smallfisheries.reading import read_survey

LOWESTOFT = "Hake, area 9\r\n1\t2\r\n 1998  2000 \r\n0 2\r\n1\r\n90.5 40 9\r\n80\t45\t8\r\n70 35 7\r\n\r\n"


@pytest.mark.parametrize(
    ("headings", "ages", "plus"),
    [
        ("Year,Age 1,Age 2,Age 3", (1, 2, 3), False),
        ("Year,age0,age1,age2+", (0, 1, 2), True),
        ("Year,Age 0,Age 1,Adults", (0, 1, 2), True),
        ("Year,Age 0+,Age 1+,Age 2+", (0, 1, 2), False),
        ("Año,Edad 2,Edad 3,Edad 4", (2, 3, 4), False),
        ("Year,Age I,Age II,Age III", (1, 2, 3), False),
        ("Year,Age 1,Age 2,Age >2", (1, 2, 3), True),
        ("Year,Age 1,Age 2,Age 5+", None, False),
        ("Year,Stage 1,Stage 2,Stage 3", None, False),
        ("Year,Age 1,Age 3,Age 5", None, False),
        ("Year,Age 1-2,Age 3-4,Age 5+", None, False),
        ("Month,Age 1,Age 2,Age 3", None, False),
    ],
)
def test_classes_one_step_apart_are_ages(read, headings, ages, plus):
    survey = read(f"{headings} / 1,9,5,2 / 2,8,4,1")
    assert (survey.ages, survey.plus_group) == (ages, plus)


def test_a_column_of_ages(read):
    survey = read("Year,Age,n / 2001,3,9 / 2001,4,5 / 2002,3,8 / 2002,4,4", plus_group=True)
    assert (survey.ages, survey.plus_group) == ((3, 4), True)


def test_only_ages_have_a_plus_group(ask):
    assert not ask(
        "Year,S1,S2 / 1,9,5 / 2,8,4", "--plus-group are for classes of age", plus_group=True
    ).plus_group


def test_lowestoft(save):
    survey = read_survey(save(LOWESTOFT, "dat"))
    assert survey.counts.to_dict("list") == {
        "Age 0": [90.5, 80, 70],
        "Age 1": [40, 45, 35],
        "Age 2": [9, 8, 7],
    }
    assert (list(survey.counts.index), survey.step, survey.ages) == ([1998, 1999, 2000], "year", (0, 1, 2))
    assert survey.title == "Hake, area 9"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LOWESTOFT.replace("2000", "2001"), "promises 4 years, but 3 rows"),
        (LOWESTOFT.replace("\t8", ""), "promises 3 ages, but line 7 has 2"),
        (LOWESTOFT.replace("1\t2", "1 6"), "kind as 6"),
        ("Surveys\n101\nTrawl\n1998 1999\n1 1 0.5 0.6\n1 2\n1 30 10\n1 20 9\n", "survey fleets"),
    ],
)
def test_other_lowestoft_files_are_refused(save, text, message):
    with pytest.raises(InputError, match=message):
        read_survey(save(text, "dat"))


def test_bare_numbers_by_year_may_be_ages(read, follow):
    survey = read("Year,1,2,3+ / 2001,9,5,2 / 2002,8,4,1")
    assert survey.ages is None
    survey = follow(*survey.warnings)
    assert (survey.ages, survey.plus_group) == ((1, 2, 3), True)
