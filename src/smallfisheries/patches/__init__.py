"""The thesis's second model: fish stocks and conservation opinion in two patches.

All of it is in `equations`, and its settings are in `scenarios`. `ensemble` runs it, by way of `engines`, and
`variants` and `communities` depart from it. The other modules each ask one kind of question of it.
"""

from smallfisheries.patches.communities import simulate_communities
from smallfisheries.patches.cycles import Cycle, attractor, cycle
from smallfisheries.patches.effort import critical_effort, fixed_effort
from smallfisheries.patches.engines import available_engines
from smallfisheries.patches.ensemble import final_states, simulate
from smallfisheries.patches.equations import PARAMETERS, STATE
from smallfisheries.patches.scenarios import Scenario, scenario, scenario_sources
from smallfisheries.patches.sensitivity import local_sensitivity
from smallfisheries.patches.sobol import SobolResult, SobolStudy, around, sobol_indices, sobol_study
from smallfisheries.patches.stability import HopfPoint, equilibria, hopf_point
from smallfisheries.patches.sweeps import Outcome, catch, collapsed, outcomes, plane, sweep, tipping_point

__all__ = [
    "PARAMETERS",
    "STATE",
    "Cycle",
    "HopfPoint",
    "Outcome",
    "Scenario",
    "SobolResult",
    "SobolStudy",
    "around",
    "attractor",
    "available_engines",
    "catch",
    "collapsed",
    "critical_effort",
    "cycle",
    "equilibria",
    "final_states",
    "fixed_effort",
    "hopf_point",
    "local_sensitivity",
    "outcomes",
    "plane",
    "scenario",
    "scenario_sources",
    "simulate",
    "simulate_communities",
    "sobol_indices",
    "sobol_study",
    "sweep",
    "tipping_point",
]
