"""The heyoka engine: a compiled Taylor method that carries one run in each SIMD lane."""

import copy
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import Event, Lock
from typing import Any

import heyoka
import numpy as np
from scipy.spatial import KDTree

from smallfisheries.patches import runge_kutta
from smallfisheries.patches.coordinates import System
from smallfisheries.patches.equations import Array

# Twice the widest SIMD register, which halves the work done in Python for each run.
_LANES = 16

# A Taylor step is sized from its start and never checked. Where X is saturated or F is tiny the motion looks
# linear, and one step could leap over the whole recovery. So no step may move further than this.
_LONGEST_MOVE = 10.0

# With c near 0 that rule leaves no useful step. Such runs go to Runge-Kutta, which rejects a bad step.
_FASTEST = 2000.0

_idle: defaultdict[tuple[float, System], list[Any]] = defaultdict(list)
_idle_lock = Lock()


def integrate(
    constants: Array, times: Array, tolerance: float, max_steps: int, stop: Event, system: System
) -> Array:
    """Positions at increasing `times`, shape (times, coordinates, n). A run that fails ends in NaN."""
    positions = np.full((len(times), len(system.coordinates), constants.shape[1]), np.nan)
    speed = system.speed_limit(constants)
    # So do long runs whose capped steps alone would use up half of their budget.
    too_fast = speed > min(_FASTEST, _LONGEST_MOVE * max_steps / (2 * times[-1]))
    if too_fast.any():
        positions[..., too_fast] = runge_kutta.integrate(
            constants.compress(too_fast, axis=1), times, max(tolerance, 1e-13), max_steps, stop, system
        )
    runs = _like_with_like(constants, speed)
    runs = runs[~too_fast[runs]]
    while runs.size and not stop.is_set():
        batches = np.pad(runs, (0, -len(runs) % _LANES), mode="edge").reshape(-1, _LANES)
        longest_steps = _LONGEST_MOVE / np.maximum(speed[batches], 1e-9)
        with _integrator(tolerance, system) as integrator:
            reached, arrived = _propagate(
                integrator, constants[:, batches], longest_steps, times, max_steps, stop
            )
        positions[..., batches[arrived]] = reached[..., arrived]
        # One overflow halts its whole batch. The others go again, so that the right run takes the blame.
        overflowed = ~np.isfinite(reached[-1]).all(axis=0)
        runs = batches[~arrived & ~overflowed & overflowed.any(axis=1, keepdims=True)]
    return positions


def _like_with_like(constants: Array, speed: Array) -> Array:
    """An order that puts similar runs side by side, because a batch takes as long as its slowest run."""
    varying = [trait for trait in (*constants[:-2], np.log1p(speed)) if (trait != trait[:1]).any()]
    if not varying:
        return np.arange(len(speed))
    return KDTree(np.column_stack(varying).clip(-10, 10), leafsize=_LANES, compact_nodes=False).indices


def _propagate(
    integrator: Any, constants: Array, longest_steps: Array, times: Array, max_steps: int, stop: Event
) -> tuple[Array, Array]:
    """Positions (times, coordinates, batches, lanes) from constants (…, batches, lanes), and who arrived."""
    end, with_path = float(times[-1]), len(times) > 1
    grid = np.repeat(np.union1d(0.0, times)[:, None], _LANES, axis=1)
    reached = np.zeros((len(times), integrator.dim, *longest_steps.shape))
    clocks = np.zeros_like(longest_steps)
    # Views of the integrator's own memory. This loop holds the GIL except while it propagates, so it is lean.
    pars, state, clock = integrator.pars, integrator.state, integrator.time
    for batch, longest in enumerate(longest_steps.tolist()):
        if stop.is_set():
            break
        pars[:] = constants[:, batch]
        state.fill(0)
        integrator.set_time(0.0)
        if with_path:
            reached[:, :, batch] = integrator.propagate_grid(grid, max_steps, longest)[-1][-len(times) :]
        else:
            integrator.propagate_until(end, max_steps, longest)
        reached[-1, :, batch] = state
        clocks[batch] = clock
    return reached, clocks == end


@contextmanager
def _integrator(tolerance: float, system: System) -> Iterator[Any]:
    """Lend an integrator to one thread. They are kept because even a copy costs milliseconds."""
    with _idle_lock:
        idle = _idle[tolerance, system]
        integrator = idle.pop() if idle else copy.copy(_compile(tolerance, system))
    try:
        yield integrator
    finally:
        idle.append(integrator)


@cache
def _compile(tolerance: float, system: System) -> Any:
    # heyoka logs to stdout, for instance when it cannot write its disk cache.
    heyoka.set_logger_level_critical()
    position = np.array(heyoka.make_vars(*system.coordinates), dtype=object)
    constants = np.array([heyoka.par[index] for index in range(system.constants)], dtype=object)
    exp, tanh = np.frompyfunc(heyoka.exp, 1, 1), np.frompyfunc(heyoka.tanh, 1, 1)
    equations = list(zip(position, system.velocity(constants, position, exp, tanh), strict=True))
    return heyoka.taylor_adaptive_batch(equations, np.zeros((len(position), _LANES)), tol=tolerance)
