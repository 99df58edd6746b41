"""The one test of each conclusion about the two patches that more than one page draws."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from smallfisheries import patches
from smallfisheries.cache import cached
from smallfisheries.patches import Scenario
from smallfisheries.patches.sobol import Bounds
from smallfisheries.thesis.margins import ends
from smallfisheries.thesis.robustness import Robustness
from smallfisheries.thesis.two_patch import groups
from smallfisheries.thesis.two_patch.domains import Domain
from smallfisheries.thesis.two_patch.groups import ANY_INFLUENCE, ANY_OPINION

SMALL_RESERVE = {"reserve": 0.25, "exchange": 0.2}
OUTSIDE, DIFFERENCE = {"outside": 1, "majority": 1}, {"difference": 1}  # two forms of influence
FORMS = {
    "Follow the majority": {},
    "Majority, even if unanimous": OUTSIDE,
    "Follow the difference": DIFFERENCE,
    "Difference, even if unanimous": {"outside": 1},
}
_ABRUPT = 0.1  # a fall of the summed stock, as influence rises by a hundredth


def nearby(scenario: Scenario) -> Domain:
    """Any opinions and any link, with every other parameter near the scenario's."""
    return Domain(scenario, ANY_OPINION | ANY_INFLUENCE, nearby=patches.PARAMETERS)


def who_misleads(scenario: Scenario, settings: pd.DataFrame, years: float, threshold: float) -> pd.DataFrame:
    """For each setting, whether a link has `ruined` it as in the thesis, and what deafness would have done.

    As in the thesis means that only patch 1 could bear its own fishing.
    """

    def run(**changes: float) -> pd.DataFrame:
        return cached(patches.final_states)(scenario, settings.assign(**changes), years)

    def collapses(**changes: float) -> pd.Series:
        return patches.collapsed(run(**changes), threshold)

    alike = patches.outcomes(run(m1=0, m2=0, X1=0, X2=0), threshold) == patches.Outcome.ONLY_FIRST
    columns = {
        "ruined": alike & collapses() & ~collapses(rho1=0, rho2=0),
        "saved_if_1_is_deaf": ~collapses(rho1=0),
        "saved_if_2_is_deaf": ~collapses(rho2=0),
        "second_converts_alone": run(rho1=0, rho2=0).X2 > 0.5,
    }
    return pd.DataFrame(columns)


def ties(steps: int) -> pd.DataFrame:
    """A sweep of both influences together."""
    rho = np.linspace(0, 2, steps + 1)
    return pd.DataFrame({"rho1": rho, "rho2": rho}, index=rho)


def tipping_points(states: pd.DataFrame, sweep: pd.DataFrame, threshold: float) -> np.ndarray:
    """For each sweep, the first ρ at which the summed stock drops by over 0.3 into collapse; NaN if none."""
    results = (patches.collapsed(states, threshold), states.F1 + states.F2)
    fallen, total = (np.reshape(each, (-1, len(sweep))) for each in results)
    tips = fallen[:, 1:] & ~fallen[:, :-1] & (np.diff(total) < -0.3)
    return np.where(tips.any(axis=1), sweep.index[1:][tips.argmax(axis=1)], np.nan)


@dataclass(frozen=True)
class MainScenario:
    """What single changes do to one scenario, judged in one year against one threshold."""

    scenario: Scenario
    years: float
    threshold: float

    def collapses(self, **changes: float) -> bool:
        states = patches.final_states(
            self.scenario, pd.DataFrame([{"rho1": self.scenario.rho1} | changes]), self.years
        )
        return patches.collapsed(states, self.threshold).item()

    def swept(self, **form: float) -> pd.DataFrame:
        """The final states as both influences rise together, under this form of influence."""
        return cached(patches.final_states)(self.scenario, ties(200).assign(**form), self.years)

    def tips_at(self, **form: float) -> float:
        """The influence at which the stocks fall most on their way to collapse, if abruptly; else NaN."""
        states = self.swept(**form)
        fallen = patches.collapsed(states, self.threshold)
        steps = (states.F1 + states.F2).diff().loc[: (fallen & ~fallen.shift(fill_value=True)).idxmax()]
        return float(steps.idxmin()) if steps.min() < -_ABRUPT else np.nan

    @property
    def only_first_bears_fishing(self) -> bool:
        """Alone and with everyone fishing, patch 1 lasts and patch 2 does not."""
        end = patches.simulate(self.scenario.both(m=0, X=0), [self.years])
        return patches.outcomes(end, self.threshold).item() == patches.Outcome.ONLY_FIRST

    @property
    def influence_sinks_it(self) -> bool:
        return self.collapses() and not self.collapses(rho1=0, rho2=0)

    @property
    def harm_runs_back(self) -> bool:
        """It collapses because community 1 hears community 2, and not the reverse."""
        return self.collapses() and self.collapses(rho2=0) and not self.collapses(rho1=0)

    @property
    def own_norm_would_do(self) -> bool:
        """It collapses too if community 1 gives its own norm the weight that it gave its neighbour."""
        return self.collapses(rho1=0, rho2=0, d1=self.scenario.d1 + self.scenario.rho1)

    @property
    def small_reserve_rescues_it(self) -> bool:
        return self.collapses() and not self.collapses(**SMALL_RESERVE)

    @property
    def tips(self) -> bool:
        """Within the thesis's sweep, which ends at 1."""
        return self.tips_at() <= 1

    @property
    def tipping_survives_outside(self) -> bool:
        return self.tips and self.tips_at(**OUTSIDE) > 0

    @property
    def difference_delays_tipping(self) -> bool:
        """Wherever the term acts, following the difference takes more influence to tip it, if any will."""
        pairs = [({}, DIFFERENCE), (OUTSIDE, {"outside": 1})]
        return self.tips and not any(self.tips_at(**new) <= self.tips_at(**old) for old, new in pairs)


def harm_holds_in_villages(study: Robustness) -> bool:
    """At each size and under each rule, a link causes more collapses than it averts."""
    return all(margin > 0 for margin in study.margins("harms", "Communities").values())


def link_costs_catch(study: Robustness) -> bool:
    """Against the same pressure from within, a link lowers the final catch more often than it raises it."""
    return study.margins("beyond")["More catch in the last year"] > 0


def example_protects_fish(study: Robustness) -> bool:
    """Heeding the conserving side more often leaves more fish than fewer."""
    return study.margins("example")["More fish in the sea"] > 0


def sobol_totals(main: MainScenario, ranges: Bounds, samples: int, seed: int) -> pd.DataFrame:
    """Total indices by coupling (rows) and output, as the two-patch chapter writes them out."""
    study = groups.design(ranges, samples, seed)
    runs = cached(groups.outputs)(main.scenario, study.varied, main.years, main.threshold)
    return pd.DataFrame({name: groups.totals(study, output) for name, output in runs.items()}, study.groups)


def narrowed(ranges: Bounds) -> dict[str, tuple[float, float]]:
    """The lowest quarter of each range."""
    return {name: (low, low + (high - low) / 4) for name, (low, high) in ranges.items()}


def leaders(totals: pd.DataFrame) -> pd.Series:
    """By output, 1 where movement has the larger total index and −1 where influence has."""
    return np.sign(totals.loc["Movement"] - totals.loc["Influence"])


def are_ranked(output: str, *studies: pd.DataFrame) -> bool:
    """The output varies enough to have indices, in each of these `sobol_totals`."""
    return all(totals[output].notna().all() for totals in studies)


def catch_turns_on_ranges(totals: pd.DataFrame, if_narrower: pd.DataFrame) -> bool:
    return bool(leaders(totals)["Catch"] * leaders(if_narrower)["Catch"] < 0)


def movement_decides_collapse(totals: pd.DataFrame) -> bool:
    return bool(leaders(totals)["Collapse"] > 0)


def influence_decides_stock(totals: pd.DataFrame) -> bool:
    return bool(leaders(totals)["Total stock"] < 0)


def _clear_leads(study: Robustness, kind: str | None = None) -> tuple[int, int]:
    """Under how many choices movement is clearly ahead, and influence. The study's own is among them."""
    intervals = list(map(ends, [study.own["movement"], *study.margins("movement", kind).values()]))
    return sum(low > 0 for low, _ in intervals), sum(high < 0 for _, high in intervals)


def neither_leads(study: Robustness) -> bool:
    """Of the choices under which one is clearly ahead, each has more than a fifth."""
    fewer, more = sorted(_clear_leads(study))
    return 4 * fewer > more


def ranking_turns_on(study: Robustness, *kinds: str) -> bool:
    """Within each of these kinds of choice, with the study's own, each coupling can lead clearly."""
    return all(min(_clear_leads(study, kind)) > 0 for kind in kinds)
