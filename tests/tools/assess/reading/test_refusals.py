"""A refusal leads to the counts, and no damage to a file ends in any other exception."""

import random
import subprocess
import sys

import numpy as np
import pytest

from smallfisheries import cli
from smallfisheries.errors import InputError
from smallfisheries.reading import read_survey

GOOD = [
    (
        "Month,S1,S2,Days / 2005-01,30,4,2 / 2005-02,0,0,0 / 2005-03,40,5,3 / 2005-04,9,5,3",
        {"effort": "Days"},
    ),
    ("Year,Age 1,Age 2+ / 2001,30,4 / 2002,0,0 / 2003,40,5 / 2004,50,5", {"closed": ["2002"]}),
    ("Month,Site,juvenile,adult / 1,A,9,4 / 1,B,8,3 / 2,A,7,2 / 2,B,6,1", {}),
    ("Mes,Grade,Landings / 1,1,9.5 / 1,2,4 / 2,1,7 / 2,2,3", {"mean_weights": [1, 2]}),
    ("Length,2001,2002,2003,Total / 5-10,1,2,3,6 / 10-15,4,5,6,15 / 15+,7,8,9,24", {"breaks": [10]}),
    ("Month,Juvenile,,Adult, / ,M,F,M,F / 1,9,1,3,1 / 2,18,2,5,2", {}),
    ("Season,Catch / 2010/11,5 / 2011/12,6 / 2012/13,7", {}),
    ("Stage,Jan,Feb,Mar / 1,9,8,7 / 2,3,2,1 / Effort,3,4,5", {"effort": "Effort"}),
    ("Cod / 1,2 / 2001,2003 / 1,2 / 1 / 9,4 / 8,3 / 7,2", {}),
    (
        "Date,Trip,Hours,Species,TL / 2005-01-03,1,4,a,8 / 2005-01-03,1,4,a,14 / 2005-01-20,2,6,b,9"
        " / 2005-02-11,3,5,a,12 / 2005-03-01,4,2,a,7 / 2005-04-09,5,2,a,17",
        {"effort": "Hours", "where": {"Species": "a"}, "breaks": [10]},
    ),
]
STRAY = [
    "",
    "NA",
    "x",
    "Total",
    "0",
    "-1",
    "1e999",
    "1e300",
    "1,5",
    '"',
    "2050-01-01",
    "Jan",
    "Stage",
    "²",
    "9" * 30,
]


def damaged(text, generator):
    rows = [line.split(",") for line in text.split(" / ")]
    for _ in range(generator.randint(1, 3)):
        (row, column), (other, other_column) = (
            (line, generator.randrange(len(line))) for line in generator.choices(rows, k=2)
        )
        if generator.random() < 0.4:
            row[column], other[other_column] = other[other_column], row[column]
        elif generator.random() < 0.7:
            row[column] = generator.choice(STRAY)
        else:
            rows.insert(
                generator.randrange(len(rows)), generator.choice([list(row), [generator.choice(STRAY)]])
            )
    text = "\n".join(map(",".join, rows))
    return text[: generator.randrange(len(text) + 1)] if generator.random() < 0.2 else text


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("text", "options"), GOOD, ids=range(len(GOOD)))
def test_a_damaged_file_gives_counts_or_a_refusal(read, save, follow, text, options):
    read(text, **options)
    generator = random.Random(2023)
    for _ in range(30):
        path = save(damaged(text, generator))
        try:
            survey = read_survey(path, **generator.choice([options, {}]))
        except InputError as refusal:
            if "\n" not in str(refusal):
                continue
            survey = follow(refusal)
        values = survey.catch_per_effort.to_numpy()
        assert (values >= 0).any()
        assert not ((values < 0) | np.isinf(values)).any()


@pytest.mark.parametrize(
    ("text", "options", "match"),
    [
        ("Date,S1,S2 / 01/02/2005,10,4 / 01/03/2005,20,7", {}, "--date-order"),
        ("Month;S1;S2 / 1;10.000;4 / 2;20;7", {}, "--decimal"),
        ("Date,S1,S2 / 2005-01-03,6,4 / 2005-01-06,4,0 / 2005-02-25,20,7", {}, "not evenly spaced"),
        ("Date,S1,S2 / 2005-01-03,6,4 / 2005-01-03,4,0 / 2005-02-25,20,7", {}, "If each row is a trip"),
        ("Month,S1,S2 / 2005-01,10,4 / 2005-02,20,7", {"step": "week"}, "give only the month"),
        ("Month,juvenile,adult,Tide / 1,10,4,3 / 2,20,7,1", {}, "whether column"),
        ("Month,S1,S2 / 1,10,4 / 2,20,7", {"time_column": "Mnth", "sheet": "1"}, "Leave out --sheet.*Mnth"),
        ('Month,Stage,n / 1,"a 0,5",10 / 1,b,4 / 2,"a 0,5",20 / 2,b,7', {}, "do not say their order"),
    ],
)
def test_the_command_in_a_refusal_reads_the_file(ask, text, options, match):
    assert ask(text, match, **options).counts.to_numpy().tolist() == [[10, 4], [20, 7]]


def test_no_command_is_offered_when_a_cell_must_be_corrected_too(read):
    with pytest.raises(InputError, match=r"2 species.*line 2, column 3 is negative") as refusal:
        read("Month,Species,S1,S2 / 1,a,-2,4 / 1,b,1,1 / 2,a,2,2")
    assert "smallfisheries assess" not in str(refusal.value)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
def test_the_command_keeps_every_flag_and_survives_a_shell(tmp_path, capsys):
    path, name = tmp_path / "it's a file.csv", "O'Neil's $HOME; crab *"
    path.write_text(f"Step,Species,S1,S2\n1,{name},9,4\n1,b,1,1\n2,{name},8,3\n3,{name},7,3\n")
    given = ["assess", str(path), "--step", "week", "--json", "--breeding", "S2", "--seed", "0"]
    assert cli.main(given) == 2
    command = capsys.readouterr().err.split("smallfisheries assess")[-1]
    echoed = subprocess.run(["sh", "-c", f"printf '%s\\n' assess {command}"], capture_output=True, text=True)
    parse = cli._parser().parse_args
    assert parse(echoed.stdout.splitlines()) == parse([*given, "--where", f"Species={name}"])


def test_a_survey_prints_briefly(read):
    survey = read("Step,Stage 1,Stage 2 / " + " / ".join(f"{step},{step},1" for step in range(500)))
    assert repr(survey).splitlines()[:2] == ["Survey of 500 steps, 0 to 499", "  Stages: Stage 1, Stage 2"]
    assert len(repr(survey).splitlines()) == 3
