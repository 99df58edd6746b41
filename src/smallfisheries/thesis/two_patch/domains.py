"""General statements, each searched over a stated domain of settings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from smallfisheries import patches
from smallfisheries.errors import InputError
from smallfisheries.inputs import whole_number
from smallfisheries.patches import Scenario
from smallfisheries.patches.checks import Names
from smallfisheries.prose import series, symbol


@dataclass(frozen=True)
class Domain:
    """The settings that a general statement is about. `str` gives them in words.

    Parameters
    ----------
    scenario : Scenario
        Supplies every setting that does not vary.
    ranges : mapping
        The lowest and highest value of each setting. Names given together in a tuple take the same value.
        A name need not be one of the model's, so a variant of the model can add its own.
    nearby : sequence of str
        Settings that vary about their value in `scenario`, unless `ranges` names them or that value is 0.
    fraction : float
        How far those vary to either side, as a fraction of the value.

    Examples
    --------
    >>> domain = Domain(patches.scenario("hierarchy"), {("X1", "X2"): (0.1, 0.9)}, nearby=["m1", "m2"])
    >>> print(domain)
    X₁ = X₂ from 0.1 to 0.9, with m₁ and m₂ within ±50% of the scenario's values
    >>> domain.sample(8, seed=1).shape
    (8, 4)
    """

    scenario: Scenario
    ranges: Mapping[Any, tuple[float, float]]
    nearby: Sequence[str] = ()
    fraction: float = 0.5

    def sample(self, size: int, seed: int) -> pd.DataFrame:
        """A row for each of `size` scrambled Sobol' points, as `patches.final_states` takes them."""
        from scipy.stats import qmc

        size = whole_number("size", size, 1)
        bounds = self._bounds()
        points = qmc.Sobol(len(bounds), seed=seed).random_base2(math.ceil(math.log2(size)))[:size]
        low, high = np.array(list(bounds.values()), dtype=float).T
        columns = zip(bounds, (low + (high - low) * points).T, strict=True)
        return pd.DataFrame({name: column for names, column in columns for name in _together(names)})

    def __str__(self) -> str:
        sharing: dict[tuple[float, float], list[str]] = {}
        for names, ends in self.ranges.items():
            sharing.setdefault(ends, []).append(" = ".join(map(symbol, _together(names))))
        stated = ", ".join(
            f"{series(names)} from {low:g} to {high:g}" for (low, high), names in sharing.items()
        )
        if not (near := self._near()):
            return stated
        whole_model = set(self.nearby) == set(patches.PARAMETERS)
        which = f"every {'other ' * bool(stated)}parameter" if whole_model else series(map(symbol, near))
        others = f"{which} within ±{self.fraction:.0%} of the scenario's values"
        return f"{stated}, with {others}" if stated else others

    def _near(self) -> list[str]:
        stated = {name for names in self.ranges for name in _together(names)}
        return [name for name in self.nearby if name not in stated and getattr(self.scenario, name)]

    def _bounds(self) -> dict[Names, tuple[float, float]]:
        bounds = dict(self.ranges)
        if near := self._near():
            bounds.update(patches.around(self.scenario, near, self.fraction).items())
        return bounds


@dataclass(frozen=True)
class Tally:
    """How a statement fared: it held in `held` of the `tested` settings to which it applies.

    `counterexample` is the first setting in which it failed, or None.
    """

    held: int
    tested: int
    counterexample: pd.Series | None

    @property
    def failed(self) -> int:
        return self.tested - self.held

    @property
    def share(self) -> float:
        """NaN if the premise applied nowhere, so that no comparison with it passes."""
        return self.held / self.tested if self.tested else math.nan

    @property
    def always(self) -> bool:
        """False if the premise applied nowhere: an untested statement has not held."""
        return 0 < self.tested == self.held

    @property
    def never(self) -> bool:
        return self.held == 0 < self.tested

    def __str__(self) -> str:
        """The share in whole per cent, but never rounded to all or none."""
        if not self.tested:
            return "none"
        if self.always or self.never:
            return "all" if self.always else "none"
        if not 0.01 <= self.share <= 0.99:
            return "under 1%" if self.share < 0.01 else "over 99%"
        return f"{self.share:.0%}"


def tally(settings: pd.DataFrame, holds: ArrayLike, given: ArrayLike | None = None) -> Tally:
    """Count the settings in which a statement holds, among those where its premise does.

    Parameters
    ----------
    settings : DataFrame
        A row for each setting tried, such as `Domain.sample` gives.
    holds, given : array_like of bool, shape (rows,)
        The statement and its premise, in the order of the rows. Without a premise every row counts.

    Examples
    --------
    >>> settings = pd.DataFrame({"m1": [0.1, 0.2, 0.3, 0.4]})
    >>> result = tally(settings, settings.m1 < 0.35, given=settings.m1 > 0.15)
    >>> print(result, result.tested, result.counterexample.m1)
    67% 3 0.4
    """
    true = _truths("holds", holds, len(settings))
    applies = np.ones_like(true) if given is None else _truths("given", given, len(settings))
    failures = settings[applies & ~true]
    return Tally(int((applies & true).sum()), int(applies.sum()), failures.iloc[0] if len(failures) else None)


def _together(names: Names) -> Sequence[str]:
    return [names] if isinstance(names, str) else list(names)


def _truths(name: str, values: ArrayLike, rows: int) -> np.ndarray:
    truths = np.asarray(values)
    if truths.dtype != bool or truths.shape != (rows,):
        raise InputError(f"{name} must be True or False for each of the {rows} settings.")
    return truths
