"""The rules of the book's appendix, on made-up claims."""

import json
from dataclasses import FrozenInstanceError, replace
from math import isnan, nan

import numpy as np
import pytest

from smallfisheries.errors import InputError
from smallfisheries.ledger import verdicts
from smallfisheries.ledger.verdicts import Claim, Entry, Evidence, Scatter, judge, read_claims

NOTES = {"setting": "A start", "cause": "A typo", "wider": "Seldom so", "conditions": "If dry"}
NUMBER = Claim("growth", "Thesis 5", "Growth", 2.5, "fig-growth", 0.01, **NOTES)
WORDS = Claim("cycles", "Thesis 6", "It cycles", True, "fig-cycles", **NOTES)
NO_EFFECT = replace(WORDS, printed=False)


@pytest.mark.parametrize(
    ("printed", "precision", "inside", "outside"),
    [
        (2.5, 0.01, [2.495, 2.5, 2.505], [2.4949999, 2.5050001, -2.5, 5, nan, None]),
        (-0.3, 0.1, [-0.35, -0.25], [-0.351, -0.249, 0.3]),
        (3400, 100, [3350, 3450], [3349, 3451]),
        (
            2.5,
            0.01,
            [Scatter(2, 3), Scatter(2.5, 3), Scatter(2, 2.5)],
            [Scatter(2.501, 3), Scatter(2, 2.499)],
        ),
        (True, None, [True, np.True_, 71], [False, 0.0, nan, None]),
        (False, None, [False, 0.0], [True, 71, nan, None]),
    ],
)
def test_a_match_is_within_half_of_the_last_digit(printed, precision, inside, outside):
    claim = replace(NUMBER, printed=printed, precision=precision)
    assert [value for value in inside + outside if claim.matches(value)] == inside


@pytest.mark.parametrize(
    ("printed", "precision", "value", "shown"),
    [
        (2.5, 0.001, 2.34567, "2.346"),
        (65, 1, 65.7, "66"),
        (3400, 100, 3412.3, "3,412"),
        (0.1234567, 1e-6, 0.12345612, "0.1234561"),
        (2.5, 0.01, nan, "undefined"),
        (True, None, 71, "yes"),
        (True, None, 0, "no"),
        (True, None, nan, "undefined"),
    ],
)
def test_our_value_is_shown_as_the_printed_one_was(printed, precision, value, shown):
    assert replace(NUMBER, printed=printed, precision=precision).show(value) == shown


IN_PART = {"holds_widely": False, "holds_conditionally": True}


@pytest.mark.parametrize(
    ("evidence", "verdict", "explanation"),
    [
        (Evidence(2.504), "reproduced", ""),
        (Evidence(2.5, with_setting=2.5, measured="In 3 of 4"), "reproduced", "In 3 of 4"),
        (Evidence(2.5, with_setting=3, holds_conditionally=True), "reproduced", ""),
        (Evidence(3, with_setting=2.5), "reproduced with an unprinted setting", "A start"),
        (Evidence(with_setting=2.5), "reproduced with an unprinted setting", "A start"),
        (Evidence(2.506), "differs", "Cause unknown"),
        (Evidence(), "differs", "Cause unknown"),
        (Evidence(3, with_setting=4, by_route=2.6), "differs", "Cause unknown"),
        (Evidence(3, by_route=2.504), "differs", "A typo; that route gives 2.50"),
        (Evidence(3, by_route=Scatter(2.6, 2.7)), "differs", "Cause unknown"),
        (
            Evidence(3, by_route=Scatter(2.4, 2.7)),
            "differs",
            "A typo; that route scatters either side of the printed value",
        ),
        (Evidence(2.5, holds_widely=False), "not supported", "Seldom so"),
        (Evidence(3, holds_widely=False), "not supported", "Seldom so"),
        (Evidence(2.5, **IN_PART, measured="In 3 of 4"), "holds under conditions", "If dry. In 3 of 4"),
        (Evidence(3, with_setting=2.5, **IN_PART), "holds under conditions", "If dry"),
        (Evidence(2.5, with_setting=3, **IN_PART), "not supported", "Seldom so"),
        (Evidence(3, **IN_PART), "not supported", "Seldom so"),
    ],
)
def test_the_verdict_and_its_note_follow_the_evidence(evidence, verdict, explanation):
    entry = Entry(NUMBER, evidence)
    assert (entry.verdict, entry.explanation) == (verdict, explanation)


def test_a_route_that_gives_a_printed_no_is_a_cause():
    assert (
        Entry(NO_EFFECT, Evidence(71, by_route=0)).explanation == "A typo; that route gives what is printed"
    )


def test_the_first_release_s_two_notes_stand_in_for_the_later_ones():
    old = replace(NUMBER, cause="", conditions="")
    assert Entry(old, Evidence(2.5, **IN_PART)).explanation == "Seldom so"
    assert Entry(old, Evidence(3, by_route=2.5)).explanation == "A start; that route gives 2.50"
    assert Entry(replace(old, setting=""), Evidence(3, by_route=2.5)).explanation == "Cause unknown"


def test_our_value_is_the_one_under_the_authors_settings():
    assert [Entry(NUMBER, found).recomputed for found in (Evidence(3), Evidence(3, 4), Evidence(3, 0))] == [
        3,
        4,
        0,
    ]
    assert isnan(Entry(NUMBER, Evidence(by_route=2.5)).recomputed)
    assert repr(Entry(NUMBER, Evidence(3, 4))) == "<Entry growth: differs; printed 2.50, ours 4.00>"
    assert repr(Entry(WORDS, Evidence(True))) == "<Entry cycles: reproduced>"


@pytest.mark.parametrize(
    ("evidence", "rounding"),
    [
        *((Evidence(ours), True) for ours in (64.01, 64.4, 65.6, 65.99)),
        *((Evidence(ours), False) for ours in (63, 64, 65.2, 66, 130.6, -65.6, nan)),
        (Evidence(80, with_setting=65.6), True),
        (Evidence(80, by_route=Scatter(60, 70)), True),
        (Evidence(80, by_route=Scatter(70, 90)), False),
        (Evidence(80, by_route=65), False),
        (Evidence(65.6, holds_widely=False), False),
    ],
)
def test_rounding_is_under_one_in_the_last_digit_or_is_retraced(evidence, rounding):
    assert Entry(replace(NUMBER, printed=65, precision=1), evidence).only_rounding is rounding


def test_a_claim_in_words_never_differs_by_rounding():
    assert not Entry(NO_EFFECT, Evidence(0.001)).only_rounding


def test_a_slip_is_a_difference_that_is_marked_as_one_and_retraced():
    slip, retraced = replace(WORDS, slip=True), Evidence(False, by_route=True)
    assert Entry(slip, retraced).only_a_slip
    assert not Entry(WORDS, retraced).only_a_slip
    for change in ({"by_route": False}, {"as_printed": True}, {"holds_widely": False}):
        assert not Entry(slip, replace(retraced, **change)).only_a_slip


def test_json_has_the_keys_of_the_manual():
    entry = Entry(replace(NUMBER, later="Dropped"), Evidence(3, 4, Scatter(2, 5)), counted=False)
    assert json.loads(json.dumps(entry.as_json())) == {
        "id": "growth",
        "source": "Thesis 5",
        "says": "Growth",
        "printed": 2.5,
        "precision": 0.01,
        "see": "fig-growth",
        "later": "Dropped",
        "recomputed": 4,
        "by_printed_route": {"low": 2, "high": 5},
        "verdict": "differs",
        "explanation": "A typo; that route scatters either side of the printed value",
        "only_rounding": True,
        "only_a_slip": False,
        "counted": False,
    }
    in_words = Entry(NO_EFFECT, Evidence(71, by_route=0)).as_json()
    assert (
        json.dumps([in_words[key] for key in ("recomputed", "by_printed_route", "counted")])
        == "[true, 0, true]"
    )


@pytest.mark.parametrize(
    ("first", "second", "counted"),
    [
        (Evidence(3), Evidence(4), False),
        (Evidence(2.5), Evidence(4), True),
        (Evidence(3), Evidence(2.5), True),
        (Evidence(2.5), Evidence(2.5), True),
        (Evidence(3, holds_widely=False), Evidence(4, holds_widely=False), True),
    ],
)
@pytest.mark.parametrize("other", [Evidence(2.5), Evidence(9)])
def test_a_repeat_goes_uncounted_only_if_both_claims_differ(first, second, other, counted):
    claims = [replace(NUMBER, id="again", repeats="growth"), NUMBER, replace(NUMBER, id="other")]
    assert judge(claims, {"other": other, "growth": first, "again": second}) == [
        Entry(claims[0], second, counted),
        Entry(claims[1], first, True),
        Entry(claims[2], other, True),
    ]


@pytest.mark.parametrize("target", ["again", "absent"])
def test_a_repeat_must_name_an_original(target):
    claims = [NUMBER, replace(NUMBER, id="again", repeats=target)]
    with pytest.raises(InputError, match=f"claim 'again': repeats must name .* not '{target}'"):
        judge(claims, {"growth": Evidence(3), "again": Evidence(3)})


def test_a_claim_without_a_check_and_a_check_without_a_claim_are_refused():
    with pytest.raises(InputError, match=r"missing for \['cycles', 'stray'\]"):
        judge([NUMBER, WORDS], {"growth": Evidence(3), "stray": Evidence(3)})


def test_what_a_verdict_rests_on_cannot_be_changed_afterwards():
    entry = Entry(replace(NUMBER), Evidence(3, by_route=Scatter(2, 4)))
    parts = {
        "counted": entry,
        "printed": entry.claim,
        "as_printed": entry.evidence,
        "low": entry.evidence.by_route,
    }
    for field, part in parts.items():
        with pytest.raises(FrozenInstanceError):
            setattr(part, field, 0)
    assert entry.comparison == "printed 2.50, ours 3.00"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.setattr(verdicts, "data_file", lambda name: tmp_path / name)

    def write_and_read(*claims):
        start = '[[claim]]\nid = "a"\nsource = "Draft"\nsays = "So"\nsee = "fig-a"\n'
        (tmp_path / "claims.toml").write_text("".join(f"{start}{fields}\n" for fields in claims))
        return read_claims()

    return write_and_read


def test_claims_are_read_in_their_order(read):
    assert read() == []
    assert read("printed = 1\nprecision = 0.1", "printed = false\nslip = true") == [
        Claim("a", "Draft", "So", 1, "fig-a", precision=0.1),
        Claim("a", "Draft", "So", False, "fig-a", slip=True),
    ]


@pytest.mark.parametrize(
    ("fields", "problem"),
    [
        ("printed = 1", "a number needs a precision"),
        ("printed = true\nprecision = 1", "only a number"),
        ("printed = true\nverdict = 'reproduced'", "verdict"),
        ("", "printed"),
    ],
)
def test_a_faulty_claim_is_named(read, fields, problem):
    with pytest.raises(InputError, match=f"claims.toml, claim 'a': .*{problem}"):
        read(fields)


def test_a_released_note_that_the_check_now_contradicts_is_not_printed(read):
    notes = ["Always", "Passing on the gentler way of fishing does not prevent the collapse", "Seldom"]
    claims = read(*(f"printed = true\nwider = '{note}'" for note in notes))
    explained = [Entry(claim, Evidence(True, holds_widely=False)).explanation for claim in claims]
    assert explained == ["Always", "", "Seldom"]
