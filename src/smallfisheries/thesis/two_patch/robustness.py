"""The two-patch conclusions against the other choices. Run this module to store the study afresh."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from smallfisheries import patches
from smallfisheries.assumptions import Assumptions, load_assumptions
from smallfisheries.cache import cached
from smallfisheries.errors import InputError
from smallfisheries.paths import data_file
from smallfisheries.thesis.robustness import Robustness
from smallfisheries.thesis.two_patch.choices import Choices, Experiment

CONCLUSIONS = {
    "tips": "From the thesis's start, a link does harm",
    "movement": "From that start, movement outweighs influence",
    "opinion": "Of all four inputs, starting opinion matters most",
    "harms": "In settings nearby, links harm more than they help",
    "example": "It is better to heed the conserving side",
}
STORED = "robustness.json"

_FROM_THE_START = (Choices.link_from_the_start, Choices.sobol_from_the_start)
_NEARBY = (Choices.links_nearby, Choices.one_way_links)
_ALL = (*_FROM_THE_START, *_NEARBY, Choices.sobol_over_starts)
_ROUNDING = 0.005  # by which a margin may differ between integrators


def own_choices(assumptions: Assumptions) -> Choices:
    """Collapse of both stocks in one year, in the thesis's equations and main scenario."""
    hierarchy = patches.scenario("hierarchy").replace(**assumptions.initial_state)
    size = assumptions.sobol_samples["choice"]
    return Choices(hierarchy, (assumptions.years,), assumptions.collapse_threshold, size, assumptions.seed)


def other_choices(own: Choices) -> dict[tuple[str, str], tuple[Choices, tuple[Experiment, ...]]]:
    """Each alternative, by kind and name, with the experiments on which it bears."""
    main = own.scenario
    start = {name: getattr(main, name) for name in patches.STATE}
    baseline = patches.scenario("baseline").replace(**start)
    # As printed it has no movement, and so no range of movement nearby.
    oscillating = patches.scenario("oscillating").replace(**start).both(m=0.05)
    every_year = tuple(own.years[0] * share / 100 for share in range(1, 100, 2))
    changes: dict[str, dict[str, dict[str, Any]]] = {
        "Success is": {
            "More fish in the sea": {"output": "stock"},
            "More catch in the last year": {"output": "catch"},
            "More catch over all the years": {"output": "catch", "years": every_year},
        },
        "Collapse is": {
            "Both stocks under 0.1": {"threshold": 0.1},
            "Both stocks under 0.5": {"threshold": 0.5},
            f"Either stock under {own.threshold:g}": {"either": True},
            "Either stock under 0.5": {"either": True, "threshold": 0.5},
        },
        "Horizon": {"30 years": {"years": (30,)}, "300 years": {"years": (300,)}},
        "Start": {
            "Stocks at 0.1": {"scenario": main.both(F=0.1), "on": _FROM_THE_START + _NEARBY},
            "Stocks at 0.8": {"scenario": main.both(F=0.8), "on": _FROM_THE_START + _NEARBY},
            "10% conserve": {"scenario": main.both(X=0.1), "on": _FROM_THE_START},
            "40% conserve": {"scenario": main.both(X=0.4), "on": _FROM_THE_START},
            "90% conserve, beside 10%": {"scenario": main.replace(X1=0.9, X2=0.1), "on": _FROM_THE_START},
        },
        "Influence": {
            "Follows the difference": {"variant": {"difference": 1}},
            "Can sway a unanimous village": {"variant": {"outside": 1, "majority": 1}},
            "Both of these": {"variant": {"outside": 1}},
        },
        "Communities": {
            "500 people, worse-off switch": {"community": {"people": 500}},
            "The same, 1% unprompted": {"community": {"people": 500, "unprompted": 0.01}},
            "50 people, worse-off switch": {"community": {"people": 50}},
            "500 people, copying by payoff": {"community": {"people": 500, "rule": "copy"}},
            "50 people, copying by payoff": {"community": {"people": 50, "rule": "copy"}},
        },
        "Ranges": {
            "Couplings within ±50%": {"couplings": patches.around(main, list(own.couplings))},
            "Movement from 0 to 1": {"any_movement": True, "on": _NEARBY},
            "10% to 40% conserve": {
                "opinions": dict.fromkeys(own.opinions, (0.1, 0.4)),
                "on": (Choices.links_nearby, Choices.sobol_over_starts),
            },
            "40% to 70% conserve": {
                "opinions": dict.fromkeys(own.opinions, (0.4, 0.7)),
                "on": (*_NEARBY, Choices.sobol_over_starts),
            },
        },
        "Scenario": {
            "Stocks grow half as fast": {"scenario": main.replace(r1=main.r1 / 2, r2=main.r2 / 2)},
            "Both patches overfished": {"scenario": baseline},
            "Boom and bust": {"scenario": oscillating},
            "The same, years 500 to 1,000": {"scenario": oscillating, "years": tuple(range(500, 1001, 5))},
        },
    }
    alternatives = {}
    for kind, named in changes.items():
        for name, change in named.items():
            experiments = change.pop("on", _ALL)
            alternatives[kind, name] = replace(own, **change), experiments
    return alternatives


def margins(choices: Choices, experiments: tuple[Experiment, ...] = _ALL) -> dict[str, float]:
    return {name: margin for experiment in experiments for name, margin in experiment(choices).items()}


def computed(own: Choices) -> Robustness:
    """The whole study, which takes a minute or two."""
    others = {label: margins(*alternative) for label, alternative in other_choices(own).items()}
    return Robustness(CONCLUSIONS, margins(own), others)


def stored(own: Choices) -> Robustness | None:
    """The stored study, if it was made for these choices and the model still gives its first row."""
    if not (path := data_file(STORED)).is_file():
        return None
    try:
        kept = json.loads(path.read_text(encoding="utf-8-sig"))
        if kept["choices"] != _fingerprint(own):
            return None
        others = {(kind, name): kept["others"][f"{kind}: {name}"] for kind, name in other_choices(own)}
        first_row = [kept["own"][name] for name in CONCLUSIONS]
    except (ValueError, LookupError, TypeError) as error:
        raise InputError(f"Cannot read {STORED} ({error!r}). Delete it to have it computed afresh.") from None
    found = margins(own)
    same = np.allclose(
        [found[name] for name in CONCLUSIONS], first_row, rtol=0, atol=_ROUNDING, equal_nan=True
    )
    return Robustness(CONCLUSIONS, kept["own"], others) if same else None


def study(assumptions: Assumptions) -> Robustness:
    """The study under these assumptions: the stored one if that will do, and otherwise a new one."""
    own = own_choices(assumptions)
    return stored(own) or cached(computed)(own)


def _fingerprint(own: Choices) -> str:
    every = [own, *(choices for choices, _ in other_choices(own).values())]
    return hashlib.sha256(json.dumps([asdict(choices) for choices in every]).encode()).hexdigest()[:16]


def _store(own: Choices) -> None:
    found = computed(own)

    def rounded(row: Mapping[str, float]) -> dict[str, float]:
        return {name: round(row[name], 4) for name in CONCLUSIONS if name in row}

    others = {f"{kind}: {name}": rounded(row) for (kind, name), row in found.others.items()}
    kept = {"choices": _fingerprint(own), "own": rounded(found.own), "others": others}
    data_file(STORED).write_text(json.dumps(kept, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


if __name__ == "__main__":
    _store(own_choices(load_assumptions()))
