"""What the stage model assumes before it has seen any counts."""

import numpy as np
from numpy.typing import ArrayLike

from smallfisheries.inference.stage_priors import Coordinates, StagePriors
from smallfisheries.inference.stages import feasible_sample
from smallfisheries.inputs import fits_in_memory, whole_number
from smallfisheries.matrix.checks import check_stage_count, seeded
from smallfisheries.matrix.labels import stage_names
from smallfisheries.matrix.pattern import Pattern
from smallfisheries.matrix.uncertainty import ModelSample


def prior_sample(
    stages: int,
    draws: int = 2000,
    seed: int = 1,
    *,
    survival_pattern: ArrayLike | None = None,
    fecundity_pattern: ArrayLike | None = None,
    priors: StagePriors | None = None,
) -> ModelSample:
    """Matrices from the prior of `fit_stages`, to show what it assumes before any counts.

    Parameters
    ----------
    stages
        The number of stages.
    draws
        The number tried. Those in which some animals never die are outside the prior, and count as failed.
    seed, survival_pattern, fecundity_pattern, priors
        As for `fit_stages`.

    Examples
    --------
    >>> [round(end, 1) for end in prior_sample(4, priors=StagePriors(growth=0.05)).interval]
    [0.9, 1.1]
    """
    check_stage_count(whole_number("stages", stages, 1))
    draws = whole_number("draws", draws, 1)
    pattern = Pattern.checked(stage_names(stages), survival_pattern, fecundity_pattern)
    coordinates = Coordinates(pattern, priors, 0)
    fits_in_memory(f"{draws:,} draws", draws * (6 * coordinates.size + 4 * int(stages) ** 2))
    parameters = coordinates.parameters(seeded(seed).standard_normal((draws, coordinates.size)))
    mortal = coordinates.mortal(parameters)
    entries = np.full((draws, pattern.size), np.nan)
    entries[mortal] = feasible_sample(pattern, parameters.entries(pattern)[mortal])[0].entries
    return ModelSample.from_draws(pattern, entries)
