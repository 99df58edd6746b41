"""A verdict that changes fails here."""

import json
import re

import pytest

from smallfisheries.cli import main
from smallfisheries.ledger import Verdict, check_claims
from smallfisheries.ledger.verdicts import Claim, Entry, Evidence, Scatter, judge
from smallfisheries.paths import shipped_root

DIFFERS = {
    "octopus.immature_percent",
    "octopus.immature_survival_percent",
    "octopus.least_gain.4",
    "octopus.life_expectancy_sd",
    "octopus.life_expectancy_variance",
    "octopus.twelfth_month",
    "patches.l1.rho1",
    "patches.l1.rho2",
    "patches.planes_flat",
}
NOT_SUPPORTED = {
    "octopus.closure_sustains",
    "octopus.declining",
    "octopus.matches_literature",
    "octopus.two_months_never",
    "patches.dispersal_revives",
    "patches.equal_movement_inert",
    "patches.influence_collapses",
    "patches.m1_changes_opinion",
    "patches.movement_ends_cycle",
    "patches.movement_matters_more",
    "patches.never_cycles",
    "patches.portfolio",
    "patches.strong_movement_steady",
}
OCTOPUS_WITH_SETTING = {"octopus.one_month_in_five", "octopus.three_month_gain"}


def expected(name):
    if name in DIFFERS:
        return Verdict.DIFFERS
    if name in NOT_SUPPORTED:
        return Verdict.NOT_SUPPORTED
    needs_setting = name in OCTOPUS_WITH_SETTING or name.startswith("patches.")
    return Verdict.WITH_SETTING if needs_setting else Verdict.REPRODUCED


@pytest.fixture(scope="module")
def entries():
    return {entry.claim.id: entry for entry in check_claims()}


def test_verdicts(entries):
    assert len(entries) >= 60
    assert entries.keys() >= DIFFERS | NOT_SUPPORTED | OCTOPUS_WITH_SETTING
    assert {name: entry.verdict for name, entry in entries.items()} == {
        name: expected(name) for name in entries
    }


def test_every_difference_is_retraced_to_the_printed_value(entries):
    assert [name for name in DIFFERS if not entries[name].route_reproduces] == []
    assert entries["octopus.life_expectancy_variance"].evidence.by_route == pytest.approx(5.8659, abs=5e-5)
    assert entries["patches.planes_flat"].recomputed == 71


def test_every_verdict_but_reproduced_is_explained(entries):
    for entry in entries.values():
        assert bool(entry.explanation) == (entry.verdict is not Verdict.REPRODUCED), entry.claim.id


def test_every_claim_points_into_the_book(entries):
    text = "".join(path.read_text(encoding="utf-8") for path in (shipped_root() / "chapters").glob("*.qmd"))
    assert {entry.claim.see for entry in entries.values()} <= set(
        re.findall(r"(?:label: |\{#)([\w-]+)", text)
    )


@pytest.mark.parametrize(
    ("evidence", "verdict", "explanation"),
    [
        (Evidence(2.504), Verdict.REPRODUCED, ""),
        (Evidence(2.506), Verdict.DIFFERS, "Cause unknown"),
        (Evidence(float("nan")), Verdict.DIFFERS, "Cause unknown"),
        (Evidence(3, with_setting=2.5), Verdict.WITH_SETTING, "a setting"),
        (Evidence(3, by_route=2.5), Verdict.DIFFERS, "a slip; that route gives 2.50"),
        (Evidence(3, by_route=Scatter(2.6, 2.7)), Verdict.DIFFERS, "Cause unknown"),
        (Evidence(2.5, holds_widely=False), Verdict.NOT_SUPPORTED, "a wider view"),
    ],
)
def test_verdict_follows_the_evidence(evidence, verdict, explanation):
    entry = Entry(
        Claim("x", "Thesis", "x", 2.5, "fig-x", 0.01, "a setting", "a slip", "a wider view"), evidence
    )
    assert (entry.verdict, entry.explanation) == (verdict, explanation)


def test_a_claim_without_a_check_is_refused():
    with pytest.raises(ValueError, match="orphan"):
        judge([Claim("orphan", "Thesis", "x", True, "fig-x")], {})


def test_command_follows_the_data(checkout, edit, monkeypatch, capsys):
    edit(checkout / "data/landings.csv", "76.52303", "176.52303")
    monkeypatch.chdir(checkout)
    assert main(["claims", "--json"]) == 0
    verdicts = {claim["id"]: claim["verdict"] for claim in json.loads(capsys.readouterr().out)}
    assert verdicts["octopus.growth_rate"] == "differs"
    assert verdicts["patches.l1.m1"] == "reproduced with an unprinted setting"
