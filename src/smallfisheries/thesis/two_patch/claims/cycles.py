"""Claims about when the stocks cycle, from the thesis and the late draft."""

from smallfisheries.ledger.verdicts import Findings
from smallfisheries.patches import Scenario
from smallfisheries.prose import num
from smallfisheries.thesis.two_patch.claims.measures import JUMP, TENTHS, TRACE, long_run, run
from smallfisheries.thesis.two_patch.experiments import NORM_STRENGTHS, Experiments

_OTHER_OPINIONS = TENTHS[1:-1]
_CHEAP_CONSERVATION = 0.2  # the ω of the sustainable patch in thesis Table 3


def _like_then_unlike(scenario: Scenario) -> list[Scenario]:
    return [scenario, *(scenario.replace(X2=opinion) for opinion in _OTHER_OPINIONS)]


def _of_unlike_starts(count: int) -> str:
    return f"{count} of {len(_OTHER_OPINIONS)} starts with X₂ from 0.1 to 0.9"


def _figure_7(experiments: Experiments) -> Findings:
    bauch, hierarchy = experiments.scenario("bauch"), experiments.scenario("hierarchy")
    others = [bauch, bauch.both(m=0.2, rho=0.3), bauch.both(rho=0.3), bauch.both(m=0.01, rho=0.01)]
    alone, coupled, influenced, weakly, like, *unlike = long_run(
        others + _like_then_unlike(bauch.both(m=0.2))
    )["cycles"]
    yield "bauch_cycles", run(alone)
    yield "coupling_ends_cycle", run(not coupled)
    measured = (
        f"Movement alone ends the cycle from {_of_unlike_starts(unlike.count(False))}. From the figure's "
        f"own start it {'does not' if like else 'does'}, and influence alone "
        f"{'does not' if influenced else 'does'}"
    )
    ended, from_unlike = alone and not coupled, not any(unlike)
    yield "movement_ends_cycle", run(ended, widely=not like, conditionally=from_unlike, measured=measured)

    swept = [hierarchy.both(rho=value) for value in TENTHS]
    swept += [hierarchy.replace(**{name: value}) for name in ("m1", "m2") for value in TENTHS]
    tried = [coupled, *long_run([experiments.scenario("baseline"), hierarchy, *swept])["cycles"]]
    measured = (
        f"Of {len(tried)} runs from its figures and defaults, {sum(tried) or 'none'} cycle. With m = ρ = "
        f"0.01, which it does not report, Fig. 7's model {'cycles' if weakly else 'is steady'}"
    )
    yield "never_cycles", run(not any(tried), measured=measured)


def _late_draft_movement(experiments: Experiments) -> Findings:
    cycling = experiments.scenario("oscillating")
    usual, like, *unlike = long_run([cycling, *_like_then_unlike(cycling.both(m=0.1))])["swing"]
    yield "default_cycles", run(usual > TRACE)
    inert, changed = abs(like - usual) < TRACE, sum(abs(swing - usual) >= TRACE for swing in unlike)
    measured = f"Movement of 0.1 changes the swing of F₁ from {_of_unlike_starts(changed)}"
    yield "equal_movement_inert", run(inert, widely=not changed, conditionally=inert, measured=measured)

    rates = [0.01, 0.05, 0.1, 0.15, *TENTHS[2:]]
    one_way = long_run([cycling.replace(m1=rate) for rate in rates]).set_axis(rates)
    strong = one_way.loc[0.05:]
    stocked, emptied = (strong["cycles"][rows] for rows in (strong["F2"] > TRACE, strong["F2"] <= TRACE))
    yield "one_way_ends_cycle", run(one_way["cycles"][0.01] and not one_way["cycles"][0.1])
    measured = (
        f"With m₁ from 0.05 to 1, F₁ cycles in {stocked.sum()} of the {len(stocked)} runs that leave "
        f"fish in patch 2, and in {emptied.sum()} of the {len(emptied)} that empty it"
    )
    steady, always = not one_way["cycles"][0.1], not strong["cycles"].any()
    if_stocked = len(stocked) and not stocked.any()
    yield "strong_movement_steady", run(steady, widely=always, conditionally=if_stocked, measured=measured)


def _late_draft_norms(experiments: Experiments) -> Findings:
    cycling, size = experiments.scenario("oscillating"), len(NORM_STRENGTHS)
    grid = [
        cycling.replace(d1=d1, **{name: rho})
        for name in ("rho2", "rho1")
        for d1 in NORM_STRENGTHS
        for rho in NORM_STRENGTHS
    ]
    swings = long_run(grid)["swing"].to_numpy().reshape(2, size, size)
    as_drawn, over_patch_1 = swings
    by_norm = list(as_drawn[:, 0])
    yield "norms_widen", run(by_norm == sorted(by_norm) and by_norm[-1] > by_norm[0] + TRACE)

    # The draft varies ρ₂ but argues about ρ₁, so a narrower swing under either would bear it out.
    in_figure = (swings < swings[..., :1] - JUMP / 2).any()
    conserving = cycling.replace(omega2=_CHEAP_CONSERVATION)
    deaf, listening = long_run([conserving, conserving.replace(rho1=0.5)])["swing"]
    measured = (
        f"At d₁ = 0, F₁ swings by {num(as_drawn[0, 0], 2)} without influence, by {num(as_drawn[0, -1], 2)} "
        f"at ρ₂ = 0.5 and by {num(over_patch_1[0, -1], 2)} at ρ₁ = 0.5. At the default d₁, with ω₂ lowered "
        f"to {_CHEAP_CONSERVATION}, ρ₁ = 0.5 takes the swing from {num(deaf, 2)} to {num(listening, 2)}"
    )
    narrows, if_conserving = as_drawn[0, -1] < as_drawn[-1, 0] - JUMP, listening < deaf - JUMP
    yield "portfolio", run(narrows, widely=in_figure, conditionally=if_conserving, measured=measured)


CHECKS = (_figure_7, _late_draft_movement, _late_draft_norms)
