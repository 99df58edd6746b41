"""Choose an engine, and turn inputs into states with it."""

import os
from dataclasses import dataclass
from importlib.util import find_spec
from threading import Event
from typing import NamedTuple

import numpy as np

from smallfisheries.errors import ComputationError, InputError
from smallfisheries.inputs import whole_number
from smallfisheries.patches import checks
from smallfisheries.patches.coordinates import THESIS, System
from smallfisheries.patches.equations import INPUTS, PARAMETERS, STATE, Array
from smallfisheries.seam import load

MAX_STEPS = 200_000


class _Engine(NamedTuple):
    module: str
    ensemble_tolerance: float
    precise_tolerance: float


_ENGINES = {
    "heyoka": _Engine("patches.taylor", 1e-8, 1e-14),
    "numpy": _Engine("patches.runge_kutta", 1e-8, 1e-11),
}


def available_engines() -> tuple[str, ...]:
    """The integrators installed here, fastest first. The first is the default.

    Examples
    --------
    >>> available_engines()[-1]
    'numpy'
    """
    return tuple(name for name in _ENGINES if find_spec(name))


@dataclass(frozen=True)
class Solver:
    """An engine with its settings; small enough to send to another machine."""

    engine: str
    tolerance: float
    max_steps: int
    system: System = THESIS

    def solve(self, inputs: Array, times: Array, stop: Event | None = None) -> Array:
        """States (times, 4, n) of the runs in the columns of `inputs`, whose rows `system` names."""
        states = np.empty((len(times), len(STATE), inputs.shape[1]))
        if times[-1] > 0 and states.size:
            constants = self.system.encode(inputs)
            integrate = load(_ENGINES[self.engine].module).integrate
            moves = integrate(constants, times, self.tolerance, self.max_steps, stop or Event(), self.system)
            states = self.system.decode(constants, moves)
        states[times == 0] = inputs[len(PARAMETERS) : len(INPUTS)]
        failed = ~np.isfinite(states).all(axis=(0, 1))
        if failed.any():
            culprit = zip(self.system.inputs, inputs[:, failed.argmax()].tolist(), strict=True)
            settings = ", ".join(f"{name}={value!r}" for name, value in culprit)
            raise ComputationError(
                f"A run did not reach year {times[-1]:g}: it overflowed or needs over {self.max_steps:,} "
                f"steps in the {self.engine} engine. Shorten it, or give simulate or final_states a larger "
                f"max_steps. Its settings were {settings}."
            )
        return states


def solver(
    engine: str | None = None,
    tolerance: float | None = None,
    max_steps: int = MAX_STEPS,
    *,
    precise: bool = False,
) -> Solver:
    """Check the settings and fill in defaults. `precise` is for long runs, derivatives and root finding."""
    if engine is None:
        engine = os.environ.get("SMALLFISHERIES_ENGINE") or available_engines()[0]
    if engine not in tuple(_ENGINES):
        raise InputError(
            f"Unknown engine {engine!r}. The engine, or SMALLFISHERIES_ENGINE, is {' or '.join(_ENGINES)}."
        )
    if engine not in available_engines():
        raise InputError(f"The {engine} engine is not installed here. Use the numpy engine.")
    if tolerance is None:
        tolerance = _ENGINES[engine].precise_tolerance if precise else _ENGINES[engine].ensemble_tolerance
    if not 1e-15 <= checks.number("tolerance", tolerance) <= 1e-4:
        raise InputError(f"tolerance must be between 1e-15 and 1e-4, not {tolerance}.")
    return Solver(engine, float(tolerance), whole_number("max_steps", max_steps, 1))
