import pytest

from smallfisheries.errors import InputError

SPECIES = "Month,Species,S1,S2 / 1,Day octopus,10,4 / 1,Squid,1,1 / 2,day octopus,20,7 / 2,Squid,2,2"
SITES = "Month,Site,S1,S2 / 1,A,1,2 / 2,A,3,4 / 2,B,10,10 / 2,C,100,100"
CENSUS = "Year,Fate / 2001,dead / 2001,large / 2001,small / 2002,small / 2002,small / 2002,dead / 2002,large"


def test_species_are_summed_only_when_asked(read, ask):
    assert ask(SPECIES, '2 species in column "Species"').counts.to_numpy().tolist() == [[10, 4], [20, 7]]
    for where in ({"species": "*"}, {"Species": ["Squid", "DAY OCTOPUS"]}):
        assert read(SPECIES, where=where).counts.to_numpy().tolist() == [[11, 5], [22, 9]]


@pytest.mark.parametrize("where", ["Species=Sqid", "Specis=Squid"])
def test_a_slip_in_where_is_corrected_in_the_command(ask, where):
    assert list(ask(SPECIES, "--where", where=[where]).counts["S1"]) == [1, 2]


def test_rows_that_where_cannot_judge_are_reported(read):
    survey = read("Month,Site,S1,S2 / 1,A,1,2 / 1,,5,5 / 2,A,3,4", where={"Site": "A"})
    assert 'nothing in column "Site": 1, from line 3' in survey.warnings[0]


def test_sites_are_summed_without_their_total(read):
    survey = read("Month,Site,S1,S2 / 1,A,1,2 / 1,B,3,4 / 1,All,4,6 / 2,B,5,6 / 2,A,7,8")
    assert survey.counts.to_numpy().tolist() == [[4, 6], [12, 14]]
    assert not survey.warnings


@pytest.mark.parametrize(
    "text", [SITES, "Month,Site,Stage,n / 1,A,1,1 / 1,A,2,2 / 2,A,1,3 / 2,A,2,4 / 2,B,1,110 / 2,B,2,110"]
)
def test_a_change_of_sites_is_a_warning_that_leads_to_the_steady_ones(read, follow, text):
    survey = read(text)
    assert survey.counts.to_numpy().tolist() == [[1, 2], [113, 114]]
    assert '"B" has records in 1 of 2' in survey.warnings[0]
    assert follow(*survey.warnings).counts.to_numpy().tolist() == [[1, 2], [3, 4]]


def test_rows_told_apart_by_an_unknown_column_are_a_question(ask):
    assert list(
        ask(SPECIES.replace("Species", "Karazana"), '"Karazana" tells the rows apart').counts["S1"]
    ) == [10, 20]


def test_stages_may_leave_categories_out(read, ask):
    survey = read(CENSUS, stage_column="Fate", stages=["small", "large"])
    assert survey.counts.to_numpy().tolist() == [[1, 1], [2, 1]]
    assert 'not in --stages: "dead"' in survey.notes[0]
    assert ask(CENSUS, "give --stage-column").counts.equals(survey.counts)


def test_a_misspelt_stage_is_not_left_out_quietly(read):
    survey = read(f"{CENSUS} / 2002,smal", stage_column="Fate", stages=["small", "large"])
    assert 'If it is a slip for "small"' in survey.warnings[0]


@pytest.mark.parametrize("where", [["Squid"], {"Species": []}])
def test_a_condition_needs_a_column_and_a_value(read, where):
    with pytest.raises(InputError, match="--where"):
        read(SPECIES, where=where)


def test_a_misspelt_species_is_not_left_out_quietly(read):
    survey = read(f"{SPECIES} / 3,Day octopsu,5,5", where={"Species": "Day octopus"})
    assert 'If it is a slip for "Day octopus"' in survey.warnings[0]
