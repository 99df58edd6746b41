"""What counts can tell of a stock, once sampling noise is kept apart from real change."""

from typing import TYPE_CHECKING

from smallfisheries.inference.stage_priors import StagePriors
from smallfisheries.inference.stages import StageFit, fit_stages, too_large_for_stages
from smallfisheries.inference.status import Level
from smallfisheries.inference.trend import TrendFit, fit_trend
from smallfisheries.inference.worlds import WORLDS, SimulatedSurvey, World
from smallfisheries.seam import on_demand

if TYPE_CHECKING:
    from smallfisheries.priors import prior_sample
    from smallfisheries.sites import fit_sites

__all__ = [
    "WORLDS",
    "Level",
    "SimulatedSurvey",
    "StageFit",
    "StagePriors",
    "TrendFit",
    "World",
    "fit_sites",
    "fit_stages",
    "fit_trend",
    "prior_sample",
    "too_large_for_stages",
]
__getattr__, __dir__ = on_demand(__name__), __all__.copy
