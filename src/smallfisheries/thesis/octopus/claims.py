"""Evidence for the claims about the octopus matrix."""

import math
from dataclasses import replace

import numpy as np

from smallfisheries import matrix
from smallfisheries.assumptions import Assumptions
from smallfisheries.ledger.verdicts import Evidence, Findings
from smallfisheries.matrix import Closure, Fit, MatrixModel, ModelSample
from smallfisheries.paths import AS_PRINTED
from smallfisheries.prose import num, pct, span
from smallfisheries.thesis.octopus import experiments as octopus
from smallfisheries.thesis.octopus import routes
from smallfisheries.thesis.octopus.data import DAYS_PER_MONTH, landings, literature

# Read from thesis Figure 5: where its colour scale ends, and how closely that can be read.
_TOP_OF_SCALE, _READ_TO = 1.072, 0.003
# Also from Figure 5: for each length of closure, the least gain above its line, in per cent.
_LINE = {3: 8, 4: 6, 5: 5, 6: 4, 7: 4, 8: 3, 9: 3, 10: 3, 11: 2, 12: 2}


def evidence(assumptions: Assumptions) -> Findings:
    """The evidence for each `octopus.` claim, under the rest of its id.

    Examples
    --------
    >>> from smallfisheries.assumptions import PUBLISHED
    >>> name, found = next(evidence(PUBLISHED))
    >>> print(name, f"{found.as_printed:.2f}")
    matrix.P1 0.63
    """
    fit = matrix.fit_matrix(landings(AS_PRINTED))
    yield from _table_cells(fit)
    sample = matrix.bootstrap(fit.counts, assumptions.sample_sizes["bootstrap"], assumptions.seed)
    yield from _growth(fit.model, sample)
    yield from _life_history(fit.model)
    yield from _gains(fit)
    yield from _closures(fit)


def _table_cells(fit: Fit) -> Findings:
    model, stays = fit.model, matrix.stage_durations(fit.model)
    for name, value in zip(("P1", "G1", "P2", "G2", "P3", "G3", "P4", "F4"), fit.entries, strict=True):
        yield f"matrix.{name}", Evidence(value)
    columns = {
        "duration": stays["mean"],
        "duration_variance": stays["variance"],
        "duration_sd": np.sqrt(stays["variance"]),
        "stable_share": model.stable_stage,
        "survival": model.stage_survival,
    }
    for name, values in columns.items():
        for stage, value in enumerate(values, 1):
            yield f"{name}.{stage}", Evidence(value)
    # Stage 1's value is 1 by definition, so there is nothing to check.
    for stage, value in enumerate(model.reproductive_value[1:], 2):
        yield f"reproductive_value.{stage}", Evidence(value)
    yield "larval_survival", Evidence(model.fecundity.sum() / literature(AS_PRINTED).mean_eggs)


def _growth(model: MatrixModel, sample: ModelSample) -> Findings:
    yield "growth_rate", Evidence(model.growth_rate)
    yield "monthly_decline", Evidence(100 * (1 - model.growth_rate))
    yield "log_growth_rate", Evidence(math.log(model.growth_rate))
    measured = f"The stock declines in {pct(sample.probability_of_decline)} of bootstrap resamples"
    yield "declining", Evidence(model.growth_rate < 1, holds_widely=sample.interval[1] < 1, measured=measured)
    immature, survival = 100 * model.stable_stage[0], 100 * model.stage_survival[0]
    yield "immature_percent", Evidence(immature, by_route=routes.truncated(immature))
    yield "immature_survival_percent", Evidence(survival, by_route=routes.truncated(survival, 1))
    yield "breeders_rare", Evidence(model.stable_stage[-1] < 0.01)
    sensitivity, elasticity = model.sensitivity, model.elasticity
    yield "growth_most_sensitive", Evidence(all(np.diag(sensitivity, -1) > np.diag(sensitivity)[:-1]))
    yield "fecundity_elasticity", Evidence(np.allclose(np.diag(elasticity, -1), elasticity[0, -1]))
    yield "stage_1_most_elastic", Evidence(elasticity.sum(axis=0).argmax() == 0)


def _life_history(model: MatrixModel) -> Findings:
    traits, published = matrix.life_history(model), literature(AS_PRINTED)
    yield "life_expectancy", Evidence(traits.life_expectancy)
    for name in ("age_at_maturity", "probability_of_maturity", "longevity", "generation_time"):
        yield name, Evidence(getattr(traits, name))
    variance, flawed = traits.life_expectancy_variance, routes.variance_squaring_elements(model)
    flawed_sd = math.sqrt(flawed) if flawed >= 0 else None
    yield "life_expectancy_variance", Evidence(variance, by_route=flawed)
    yield "life_expectancy_sd", Evidence(math.sqrt(variance), by_route=flawed_sd)
    yield "most_die_young", Evidence(traits.probability_of_maturity < 0.5)
    stays = matrix.stage_durations(model)["mean"]
    shortest, longest = stays.sum() + np.array(published.post_laying_days) / DAYS_PER_MONTH
    life, maturity = published.settled_life_months, published.maturity_months
    months = octopus.months_to_mature(model)
    measured = (
        f"Against a published {span(maturity, 0)} months, stages 1 to 3 take {num(months['immortal'], 1)} "
        f"with no deaths, {num(months['fixed'], 1)} if each has a fixed length, and {num(months['stay'], 1)} "
        f"by the thesis's formula. By that formula the settled life is {span((shortest, longest), 1)} "
        f"months, against {span(life, 0)}"
    )
    life_agrees = longest >= life[0] and shortest <= life[1]
    agrees = [maturity[0] <= each <= maturity[1] for each in months.values()]
    found = Evidence(
        life_agrees, holds_widely=all(agrees), holds_conditionally=any(agrees), measured=measured
    )
    yield "matches_literature", found


def _gains(fit: Fit) -> Findings:
    model = fit.model
    gains = 100 * matrix.least_gains(model)
    yield "least_gain.1", Evidence(gains.iloc[1])
    yield "least_gain.4", Evidence(gains.iloc[4], by_route=routes.truncated(gains.iloc[4]))
    yield "stage_1_cheapest", Evidence(gains.iloc[1] == gains.min())
    exact, on_the_grid = Closure.lasting(3).break_even(model), octopus.bridge(fit).iloc[0]
    yield "three_month_gain", Evidence(100 * exact, with_setting=100 * on_the_grid)
    yield "permanent_gain", Evidence(100 * Closure.lasting(12).break_even(model))


def _closures(fit: Fit) -> Findings:
    model, horizon = fit.model, octopus.ten_years(fit)
    long_run, ten_years = octopus.closure_grid(model, None), octopus.closure_grid(model, horizon)
    yield "three_months_least", Evidence(octopus.least_on_grid(long_run).first_valid_index() == 3)

    two_months = Closure.lasting(2)
    equal_gains_fail = math.isnan(two_months.break_even(model))
    # Leaving the last stage includes spawning, which no closure prevents.
    before_spawning = Closure.lasting(2, stages=range(1, len(model.stages)))
    mortalities = literature(AS_PRINTED).natural_mortality
    unfished = sorted(before_spawning.growth_without_fishing(model, rate) for rate in mortalities)
    measured = (
        f"An equal gain cannot pass {pct(two_months.largest_gain(model), 1)}. If, generously, stages 1 to 3 "
        f"suffer only natural mortality for two months on all the grounds, λ is {span(unfished)}"
    )
    never = Evidence(equal_gains_fail, holds_conditionally=equal_gains_fail, measured=measured)
    yield "two_months_never", replace(never, holds_widely=unfished[-1] < 1)

    above = np.array(
        [[round(100 * gain) >= _LINE.get(months, math.inf) for months in long_run] for gain in long_run.index]
    )
    for_ever, for_a_decade = long_run.to_numpy()[above], ten_years.to_numpy()[above]
    decade_holds = bool((for_a_decade >= 1).all())
    measured = (
        f"In the long run {(for_ever >= 1).sum()} of the {above.sum()} closures sustain the stock, "
        f"and the lowest λ is {num(for_ever.min(), 4)}"
    )
    if impossible := np.isnan(for_ever).sum():
        measured = f"Of the {above.sum()} closures, {impossible} would push some stage's survival past 1"
    sustains = Evidence(with_setting=decade_holds, holds_conditionally=decade_holds, measured=measured)
    yield "closure_sustains", replace(sustains, holds_widely=bool((for_ever >= 1).all()))

    gain = min(octopus.GAINS[-1], two_months.largest_gain(model))
    eleven, twelve = (Closure.lasting(months).growth_rate(model, gain, horizon) for months in (11, 12))
    as_drawn = routes.closure_by_remainder(12).growth_rate(model, gain, horizon)
    # That route makes the columns equal on any data, so it counts only if it also gives the printed scale.
    by_route = round(as_drawn - eleven, 9) if abs(as_drawn - _TOP_OF_SCALE) < _READ_TO else None
    measured = f"At a gain of {pct(gain)}, 11 months give {num(eleven, 3)} and 12 give {num(twelve, 3)}"
    yield "twelfth_month", Evidence(round(twelve - eleven, 9), by_route=by_route, measured=measured)
    in_five, in_six = (Closure.lasting(1, period).growth_rate(model, gain) for period in (5, 6))
    yield "one_month_in_five", Evidence(with_setting=in_five >= 1 > in_six)
