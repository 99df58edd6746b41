"""A link between the communities, against none and against the same social pressure from within."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from smallfisheries import patches
from smallfisheries.cache import cached
from smallfisheries.thesis.two_patch.choices import LEAST_DIFFERENCE, twins
from smallfisheries.thesis.two_patch.domains import Domain

SETTINGS = 8192
LINK, CONFORMITY, CONNECTION = COMPARISONS = (
    "A link, against none",
    "More conformity, against none",
    "A link, against more conformity",
)
_TWINS = {LINK: ("link", "none"), CONFORMITY: ("within", "none"), CONNECTION: ("link", "within")}


@dataclass(frozen=True, eq=False)
class Pressure:
    """The final `states` of each of the `twins`, and the tests of what is concluded from them."""

    states: Mapping[str, pd.DataFrame]
    threshold: float

    @classmethod
    def over(cls, domain: Domain, years: float, threshold: float, seed: int) -> "Pressure":
        """From the runs that the two-patch chapter writes out."""
        settings, run = twins(domain.scenario, domain.sample(SETTINGS, seed)), cached(patches.final_states)
        return cls({name: run(domain.scenario, each, years) for name, each in settings.items()}, threshold)

    def changes(self, comparison: str) -> pd.DataFrame:
        """For each setting, whether the change `sinks` or `saves` it, and `costs` or `adds` fish."""
        new, old = (self.states[name] for name in _TWINS[comparison])
        falls, fell = (patches.collapsed(each, self.threshold) for each in (new, old))
        more_fish, least = new.F1 + new.F2 - old.F1 - old.F2, LEAST_DIFFERENCE["stock"]
        return pd.DataFrame(
            {
                "sinks": falls & ~fell,
                "saves": fell & ~falls,
                "costs": more_fish <= -least,
                "adds": more_fish >= least,
            }
        )

    @cached_property
    def shares(self) -> pd.DataFrame:
        """The share of settings with each of the `changes`, by comparison."""
        return pd.DataFrame({name: self.changes(name).mean() for name in COMPARISONS}).T

    def harms(self, *comparisons: str) -> bool:
        """Each causes more collapses than it averts."""
        return all(self.shares.sinks[name] > self.shares.saves[name] for name in comparisons)

    @property
    def either_source_harms(self) -> bool:
        return self.harms(LINK, CONFORMITY)

    @property
    def conformity_does_most(self) -> bool:
        """It causes at least four fifths of the very collapses that a link does."""
        sunk = self.changes(LINK).sinks
        return bool(sunk.any() and self.changes(CONFORMITY).sinks[sunk].mean() >= 0.8)

    @property
    def connection_cuts_both_ways(self) -> bool:
        """For equal pressure a link sinks more than it saves, yet more often adds fish than costs them."""
        return self.harms(CONNECTION) and self.shares.adds[CONNECTION] > self.shares.costs[CONNECTION]

    @property
    def connection_ends_disagreement(self) -> bool:
        """Where it sinks a fishery and where it adds fish, the control's communities mostly disagree."""
        changed, apart = self.changes(CONNECTION), self.states["within"]
        disagreed = (apart.X1 > 0.5) != (apart.X2 > 0.5)
        return all(disagreed[changed[kind]].mean() > 0.8 for kind in ("sinks", "adds"))
