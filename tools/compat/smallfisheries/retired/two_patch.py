"""Two-patch experiments that the chapters now make in their own cells."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from smallfisheries import patches
from smallfisheries.patches import Scenario
from smallfisheries.thesis.two_patch import experiments
from smallfisheries.thesis.two_patch.experiments import BOTH_RHO, COUPLINGS, NORM_STRENGTHS, SobolSummary
from smallfisheries.thesis.two_patch.groups import ANY_COUPLING, design, outputs, totals

MOVEMENT_RATES = (0.01, 0.05, 0.1)  # the columns of the late draft's Figure 2
SOBOL_OUTPUTS = ("F1", "F2", "collapse")


class Experiments(experiments.Experiments):
    def tipping_point(self, scenario: Scenario) -> float:
        return patches.tipping_point(scenario, BOTH_RHO, 0, 1, threshold=self.threshold, years=self.years)

    def basins(self) -> pd.DataFrame:
        """Outcomes with ρ₁ = ρ₂ across the columns and the initial opinion of both patches down the rows."""
        opinions = np.linspace(0.005, 0.6, self.assumptions.sample_sizes["plane"])
        return self._outcome_plane(BOTH_RHO, ("X1", "X2"), opinions)

    def sobol(
        self, bounds: Mapping[str, tuple[float, float]], outputs: Sequence[str] = SOBOL_OUTPUTS
    ) -> SobolSummary:
        few = len(bounds) <= len(COUPLINGS)
        study = patches.sobol_study(
            self.scenario("hierarchy"),
            bounds,
            self.assumptions.sample_sizes["sobol" if few else "sobol_all"],
            self.assumptions.seed,
            years=self.years,
            threshold=self.threshold,
            second_order=few,
        )
        return SobolSummary.of(study, outputs)

    def full_ranges(self) -> dict[str, tuple[float, float]]:
        return dict.fromkeys(COUPLINGS, (0.0, 1.0))

    def nearby(self, names: Sequence[str]) -> dict[str, tuple[float, float]]:
        """±50 % around thesis Table 3. An opinion that starts at 0 has no such range and is left out."""
        hierarchy = self.scenario("hierarchy")
        return patches.around(hierarchy, [name for name in names if getattr(hierarchy, name)], 0.5)

    def couplings_apart(self) -> dict[str, Scenario]:
        """Thesis Figure 7 with each coupling alone, from the usual start and from a nudged one."""
        bauch = self.scenario("bauch")
        alone = {
            "m = 0.2": bauch.both(m=0.2),
            "ρ = 0.1": bauch.both(rho=0.1),
            "Both": bauch.both(m=0.2, rho=0.3),
        }
        return alone | {f"{title}, nudged": experiments.nudged(scenario) for title, scenario in alone.items()}

    def movement_runs(self) -> dict[str, Scenario]:
        """The late draft's Figure 2, with a row added for equal movement from a nudged start."""
        cycling = self.scenario("oscillating")
        return (
            {f"m₁ = m₂ = {m}": cycling.both(m=m) for m in MOVEMENT_RATES}
            | {f"m₁ = m₂ = {m}, nudged": experiments.nudged(cycling.both(m=m)) for m in MOVEMENT_RATES}
            | {f"m₁ = {m}, m₂ = 0": cycling.replace(m1=m) for m in MOVEMENT_RATES}
        )

    def norm_grid(self, influence: str, years: float = 1000) -> dict[tuple[float, float], pd.Series]:
        """The late draft's Figure 4: F₁ through time for each d₁ and each value of `influence`."""
        cycling = self.scenario("oscillating")
        return {
            (d1, rho): experiments.trajectory(cycling.replace(d1=d1, **{influence: rho}), years)["F1"]
            for d1 in NORM_STRENGTHS
            for rho in NORM_STRENGTHS
        }


def influence_lead(
    scenario: Scenario, starts: pd.DataFrame, n: int, seed: int, *, years: float, threshold: float
) -> pd.DataFrame:
    """The total index of influence less that of movement, for each row of `starts` and each of the `outputs`.

    Examples
    --------
    >>> starts = pd.DataFrame({"X1": [0.1, 0.9], "X2": 0.1})
    >>> lead = influence_lead(patches.scenario("hierarchy"), starts, 64, 1, years=100, threshold=0.2)
    >>> (lead["Total stock"] > 0).tolist()
    [False, True]
    """
    study = design(ANY_COUPLING, n, seed)
    found = outputs(scenario, starts.merge(study.varied, how="cross"), years, threshold)

    def lead(output: pd.Series) -> float:
        movement, influence = totals(study, output.set_axis(study.varied.index))
        return influence - movement

    return found.groupby(found.index // len(study.varied)).agg(lead).set_axis(starts.index)
