"""Counts and tables of made-up claims."""

from dataclasses import replace

import pytest

from smallfisheries.ledger import Score, Verdict, score, tables
from smallfisheries.ledger.verdicts import Claim, Entry, Evidence

NOTES = {"setting": "A start", "cause": "A typo", "wider": "Seldom so", "conditions": "If dry"}
SHARE = Claim("octopus.share", "Thesis 5", "Share", 65, "tbl-share", 1, **NOTES)
CYCLES = Claim("patches.cycles", "Thesis 6", "It cycles", True, "fig-cycles", **NOTES)

REPRODUCED = Entry(SHARE, Evidence(65.2))
WITH_SETTING = Entry(SHARE, Evidence(80, with_setting=65))
ROUNDING = Entry(SHARE, Evidence(65.7))
SUBSTANCE = Entry(SHARE, Evidence(80))
SLIP = Entry(replace(CYCLES, slip=True), Evidence(False, by_route=True))
CONDITIONAL = Entry(CYCLES, Evidence(True, holds_widely=False, holds_conditionally=True))
NOT_SUPPORTED = Entry(CYCLES, Evidence(True, holds_widely=False))
REPEAT = Entry(replace(SHARE, repeats=CYCLES.id), Evidence(80), counted=False)
IN_A_DRAFT = Entry(replace(SHARE, source="Draft of the Thesis"), Evidence(80))

LEDGER = [
    *[REPRODUCED] * 13,
    *[WITH_SETTING] * 6,
    *[ROUNDING] * 3,
    *[SUBSTANCE] * 11,
    *[SLIP] * 2,
    *[CONDITIONAL] * 7,
    *[NOT_SUPPORTED] * 5,
    *[REPEAT] * 4,
    *[IN_A_DRAFT] * 9,
]


def test_each_counted_claim_of_the_thesis_falls_in_one_class():
    found = score(iter(LEDGER))
    assert {found} == {Score(19, 6, rounding=3, substance=11, conditional=7, not_supported=5, slips=2)}
    assert str(found) == (
        "47 checked: reproduced 19, rounding 3, slips 2, substance 11, conditional 7, not supported 5"
    )


def test_other_versions_count_on_request():
    assert score(LEDGER, thesis_only=False) == replace(score(LEDGER), substance=20)


def test_a_slip_within_rounding_counts_once_as_rounding():
    both = Entry(replace(SHARE, slip=True), Evidence(65.7, by_route=65))
    assert score([both]) == Score(0, 0, rounding=1, substance=0, conditional=0, not_supported=0)
    assert "slips" not in str(score([both]))


def test_the_tally_is_by_verdict_and_includes_other_versions():
    assert [tables.tally(LEDGER)[verdict] for verdict in Verdict] == [13, 6, 25, 5, 7]
    assert tables.tally(LEDGER, thesis_only=True)[Verdict.DIFFERS] == 16


def rows(table):
    header, _, *body = table.text.splitlines()
    return [header, *body]


def test_the_scorecard_parts_the_chapters_and_the_versions():
    assert rows(tables.scorecard(LEDGER)) == [
        "| Verdict | Thesis: octopus | Thesis: two patches | Other versions |",
        "| Reproduced | 13 | 0 | 0 |",
        "| Reproduced with an unprinted setting | 6 | 0 | 0 |",
        "| Differs by rounding or a slip | 3 | 2 | 0 |",
        "| Differs in substance | 11 | 0 | 9 |",
        "| Holds under conditions | 0 | 7 | 0 |",
        "| Not supported | 0 | 5 | 0 |",
        "| **Claims checked** | **33** | **14** | **9** |",
    ]


TABLES = {
    Verdict.REPRODUCED: [
        "| Claim | Printed | Ours | See |",
        "| Share (*Thesis 5*) | 65 | 65 | @tbl-share |",
        r"| X \| Y (*Thesis 6*) |  | agrees | @fig-cycles |",
    ],
    Verdict.WITH_SETTING: [
        "| Claim | Setting | See |",
        "| Share (*Thesis 5*): printed 65, ours 65 | A start | @tbl-share |",
    ],
    Verdict.DIFFERS: [
        "| Claim | Printed | Ours | Cause | See |",
        "| Share (*Thesis 5*) | 65 | 80 | Counted with “It cycles” (*Thesis 6*), which it repeats "
        "| @tbl-share |",
        "| It cycles (*Thesis 6*) |  | differs | Cause unknown. **Later:** dropped | @fig-cycles |",
    ],
    Verdict.CONDITIONAL: [
        "| Claim | Conditions | See |",
        "| It cycles (*Thesis 6*) | If dry | @fig-cycles |",
    ],
    Verdict.NOT_SUPPORTED: ["| Claim | Why | See |", "| It cycles (*Thesis 6*) | Seldom so | @fig-cycles |"],
}


@pytest.mark.parametrize("verdict", Verdict)
def test_each_verdict_s_table_has_its_own_claims_and_columns(verdict):
    entries = [REPRODUCED, WITH_SETTING, REPEAT, CONDITIONAL, NOT_SUPPORTED]
    entries.append(Entry(replace(CYCLES, says="X |\nY"), Evidence(True)))
    entries.append(Entry(replace(CYCLES, later="dropped"), Evidence(False)))
    assert rows(tables.claims(entries, verdict)) == TABLES[verdict]
    assert rows(tables.claims([], verdict))[1].startswith("| None in this run |")


def test_a_figure_of_the_thesis_gathers_the_claims_printed_in_it_or_checked_in_ours():
    printed_there = Entry(replace(CYCLES, source="Thesis 7, Fig. 1a"), Evidence(False))
    elsewhere = Entry(replace(CYCLES, source="Thesis Fig. 11"), Evidence(True))
    entries = [REPRODUCED, REPRODUCED, printed_there, elsewhere, IN_A_DRAFT]
    assert rows(tables.counterparts(entries, {"Figure 1": "tbl-share", "Table 1": "tbl-other"}))[1:] == [
        "| Figure 1 | @tbl-share | **Reproduced**, 2 of 3. **Differs**, 1 of 3: “It cycles” |",
        "| Table 1 | @tbl-other | No claim is checked |",
    ]
