"""The experiments run on the two-patch model, under the book's assumptions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import pandas as pd

from smallfisheries import patches
from smallfisheries.assumptions import Assumptions
from smallfisheries.errors import ComputationError
from smallfisheries.patches import Scenario
from smallfisheries.patches.scenarios import named_scenarios
from smallfisheries.patches.sobol import INDICES, JOINT_INDICES, SobolStudy
from smallfisheries.paths import AS_PRINTED
from smallfisheries.prose import symbol
from smallfisheries.seam import on_demand
from smallfisheries.thesis.two_patch.conclusions import MainScenario

__getattr__ = on_demand(__name__)

COUPLINGS = ("m1", "m2", "rho1", "rho2")
BOTH_RHO = ("rho1", "rho2")
SWEEP = np.arange(101) / 100  # the values in thesis Figures 9 and 10
NORM_STRENGTHS = (0.0, 0.05, 0.1, 0.5)  # the rows and columns of the late draft's Figure 4
_NUDGE = 0.01


def nudged(scenario: Scenario) -> Scenario:
    """The same run with opinion in patch 2 slightly apart from that in patch 1."""
    return scenario.replace(X2=scenario.X1 + (_NUDGE if scenario.X1 + _NUDGE < 1 else -_NUDGE))


def titled(scenarios: Iterable[Scenario], *names: str) -> dict[str, Scenario]:
    """Key each scenario by its own values of `names`, so that a title cannot misdescribe a run.

    A name without a patch stands for both.

    Examples
    --------
    >>> list(titled([patches.scenario("hierarchy")], "m", "rho", "X2"))
    ['m = 0.2, ρ₁ = 0.5, ρ₂ = 0.1, X₂ = 0.24']
    """
    return {", ".join(_setting(scenario, name) for name in names): scenario for scenario in scenarios}


def _setting(scenario: Scenario, name: str) -> str:
    values = scenario.as_dict()
    if name in values:
        return f"{symbol(name)} = {values[name]:g}"
    if values[f"{name}1"] == values[f"{name}2"]:
        return f"{symbol(name)} = {values[f'{name}1']:g}"
    return f"{_setting(scenario, f'{name}1')}, {_setting(scenario, f'{name}2')}"


def trajectory(scenario: Scenario, years: float) -> pd.DataFrame:
    return patches.simulate(scenario, np.linspace(0, years, 1001))


def trajectories(scenarios: Mapping[str, Scenario], years: float) -> dict[str, pd.DataFrame]:
    return {title: trajectory(scenario, years) for title, scenario in scenarios.items()}


@dataclass(frozen=True)
class SobolSummary:
    """Indices by (output, parameter) and by (output, pair). NaN for an output that never varied."""

    study: SobolStudy
    indices: pd.DataFrame
    pairs: pd.DataFrame

    @classmethod
    def of(cls, study: SobolStudy, outputs: Sequence[str]) -> "SobolSummary":
        names = list(study.varied.columns)
        indices, pairs = {}, {}
        for output in outputs:
            try:
                result = study.analyse(output)
                indices[output], pairs[output] = result.indices, result.second_order
            except ComputationError:
                # Changed assumptions can make every run end alike; the tables then say "undefined".
                by_pair = pd.MultiIndex.from_tuples(combinations(names, 2))
                indices[output] = pd.DataFrame(np.nan, names, INDICES)
                pairs[output] = pd.DataFrame(np.nan, by_pair, JOINT_INDICES)
        return cls(study, pd.concat(indices), pd.concat(pairs))

    def total(self, output: str) -> pd.Series:
        return self.indices.loc[output, "ST"]

    def ranking(self, output: str) -> list[str]:
        """Parameters by falling total index; empty if the indices are undefined."""
        return list(self.total(output).dropna().sort_values(ascending=False).index)

    def leader(self, output: str) -> str | None:
        return next(iter(self.ranking(output)), None)

    @property
    def collapse_rate(self) -> float:
        """The share of runs in which both stocks collapse."""
        return float(patches.collapsed(self.study.states, self.study.threshold).mean())

    def convergence(self, output: str) -> pd.DataFrame | None:
        return self.study.convergence(output) if self.ranking(output) else None


@dataclass(frozen=True)
class Experiments:
    """The runs that the ledger and the chapters share, on one set of inputs.

    `scenarios` are by default those of this run's `data/`, and the assumptions are laid over them.
    """

    assumptions: Assumptions
    scenarios: Mapping[str, Scenario] = field(default_factory=named_scenarios, kw_only=True)

    @classmethod
    def as_printed(cls, assumptions: Assumptions) -> "Experiments":
        """On the thesis's own inputs, whatever has been edited."""
        return cls(assumptions.on_thesis_settings(), scenarios=named_scenarios(AS_PRINTED))

    @property
    def years(self) -> float:
        return self.assumptions.years

    @property
    def threshold(self) -> float:
        return self.assumptions.collapse_threshold

    def scenario(self, name: str) -> Scenario:
        parameters = self.assumptions.departures("two_patch") if name == "hierarchy" else {}
        return self.scenarios[name].both(**parameters).replace(**self.assumptions.departures("initial_state"))

    def whose(self, what: str) -> str:
        """Words for the main "scenario" or its "start", which credit the thesis only with what is its own."""
        ours, theirs = (
            each.scenario("hierarchy").as_dict() for each in (self, self.as_printed(self.assumptions))
        )
        names = patches.STATE if what == "start" else patches.PARAMETERS
        return (
            f"the thesis's {what}"
            if all(ours[name] == theirs[name] for name in names)
            else f"this run's {what}"
        )

    def final(self, scenario: Scenario) -> pd.Series:
        return patches.simulate(scenario, [self.years]).iloc[0]

    def collapses(self, scenario: Scenario) -> bool:
        return patches.collapsed(self.final(scenario), self.threshold)

    @property
    def main(self) -> MainScenario:
        return MainScenario(self.scenario("hierarchy"), self.years, self.threshold)

    def sweep(self, names: str | tuple[str, ...]) -> pd.DataFrame:
        return patches.sweep(self.scenario("hierarchy"), names, SWEEP, self.years)

    def _outcome_plane(self, x: tuple[str, ...], y: tuple[str, ...], values: np.ndarray) -> pd.DataFrame:
        grid = np.arange(len(values)) / (len(values) - 1)
        states = patches.plane(self.scenario("hierarchy"), x, grid, y, values, self.years)
        return patches.outcomes(states, self.threshold).unstack("x")

    def planes(self, size: int | None = None) -> dict[str, pd.DataFrame]:
        """Thesis Figure 11: outcomes by ρ₁ (columns) and each of patch 2's parameters (rows)."""
        size = size or self.assumptions.sample_sizes["plane"]
        # In an empty patch, s = 0 makes the harvest 0/0 and c = 0 makes the rarity infinite.
        lowest = {"s2": 0.001, "c2": 0.0 if self.scenario("hierarchy").F2 else 0.001}
        return {
            name: self._outcome_plane(("rho1",), (name,), np.linspace(lowest.get(name, 0), 1, size))
            for name in ("r2", "s2", "h2", "k2", "omega2", "c2", "d2", "m2")
        }

    def early_draft(self) -> dict[str, Scenario]:
        """The early draft's scenarios. It omits some settings; these are the nearest tables it prints."""
        overfished = self.scenario("hierarchy").replace(rho2=0.5)
        uneven = self.scenario("uneven")
        return {
            "Default": self.scenario("baseline"),
            "Sustainable": self.scenario("sustainable"),
            "One patch overfished": overfished,
            "Rescue by rarity": overfished.both(c=0.25),
            "Uneven patches": uneven,
            "Uneven, with hierarchy": uneven.replace(rho1=0.1),
            "No dispersal": overfished.both(m=0),
            "Slow dispersal": overfished.both(m=0.1),
            "No dispersal or influence": overfished.both(m=0, rho=0),
        }
