"""Claims about the scenarios of the early draft."""

from smallfisheries.ledger.verdicts import Findings
from smallfisheries.patches import Scenario, fixed_effort
from smallfisheries.prose import num
from smallfisheries.thesis.two_patch.claims.measures import STOCKS, TRACE, run
from smallfisheries.thesis.two_patch.experiments import Experiments, trajectory


def _early_draft(experiments: Experiments) -> Findings:
    baseline, runs = experiments.scenario("baseline"), experiments.early_draft()

    def lasts(scenario: Scenario) -> bool:
        return bool(experiments.final(scenario)[STOCKS].min() >= experiments.threshold)

    yield "half_may_fish", run(lasts(fixed_effort(baseline, 0.5, 0.5)))
    one_spared, neither = (lasts(fixed_effort(baseline, 0.75, share)) for share in (0.25, 0.75))
    yield "uneven_effort", run(one_spared and not neither)
    yield "default_collapses", run(experiments.collapses(runs["Default"]))
    yield "sustainable", run(lasts(runs["Sustainable"]))
    yield "one_sinks_both", run(experiments.collapses(runs["One patch overfished"]))
    yield "rarity_rescues", run(lasts(runs["Rescue by rarity"]))
    equal, ranked = (
        trajectory(runs[name], experiments.years) for name in ("Uneven patches", "Uneven, with hierarchy")
    )
    conserves_longer = ranked["X1"].mean() > equal["X1"].mean()
    yield "hierarchy_delays", run(conserves_longer and ranked["F1"].iloc[-1] < experiments.threshold)
    # The draft sets no threshold here: any lasting stock is a revival.
    none, slow = (experiments.final(runs[name])["F2"] for name in ("No dispersal", "Slow dispersal"))
    measured = f"F₂ ends at {num(slow, 2)} with dispersal and {num(none, 2)} without"
    yield "dispersal_revives", run(none < TRACE < slow, measured=measured)


CHECKS = (_early_draft,)
