"""The NumPy engine: Dormand and Prince's eighth-order method on many runs at once, a step size per run.

Only elementwise operations touch the runs. A BLAS product would round a run according to its place in the
array, and results would then depend on the chunking.
"""

from threading import Event

import numpy as np
from scipy.integrate import DOP853

from smallfisheries.patches.coordinates import System
from smallfisheries.patches.equations import Array

_STAGES = DOP853.n_stages
_FIRST_STEP = 0.5
_REVIEW_EVERY = 4000
_OUTPUT_BLOCK = 2048


def integrate(
    constants: Array, times: Array, tolerance: float, max_steps: int, stop: Event, system: System
) -> Array:
    """Positions at increasing `times`, shape (times, coordinates, n). A run that fails ends in NaN."""
    size, n, end = len(system.coordinates), constants.shape[1], times[-1]
    positions = np.full((len(times), size, n), np.nan)
    runs, live = np.arange(n), constants
    now, step, position = np.zeros(n), np.full(n, _FIRST_STEP), np.zeros((size, n))
    passed = []
    # A trial step that overflows is rejected like any other.
    with np.errstate(all="ignore"):
        for taken in range(1, max_steps + 1):
            later = np.minimum(now + step, end)
            step = later - now
            trial, slopes = _advance(system, live, position, step)
            error = _error(slopes, step, position, tolerance)
            accepted = error <= 1
            if len(times) > 1:
                passed.append((runs[accepted], now[accepted], later[accepted], position[:, accepted]))
            now, position = np.where(accepted, later, now), np.where(accepted, trial, position)
            step = step * np.fmin(np.fmax(0.85 * error**-0.125, 0.2), 5)

            ended = (now == end) | (now + step == now)
            if taken % _REVIEW_EVERY == 0:
                # A run on course to need twenty times its budget fails now instead of in a minute.
                ended |= 20 * now / end < taken / max_steps
            if ended.any():
                arrived = now == end
                positions[-1][:, runs[arrived]] = position[:, arrived]
                runs, live, now, step, position = (
                    each.compress(~ended, axis=-1) for each in (runs, live, now, step, position)
                )
            if not runs.size or stop.is_set():
                break
        if passed:
            steps = (np.hstack(each) for each in zip(*passed, strict=True))
            _fill_in(system, positions, constants, times, *steps)
    return positions


def _advance(system: System, constants: Array, position: Array, step: Array) -> tuple[Array, Array]:
    """The position one step later, and the slopes at the stages."""
    slopes = np.empty((_STAGES, *position.shape))
    slopes[0] = system.velocity(constants, position)
    for stage in range(1, _STAGES):
        slopes[stage] = system.velocity(constants, position + step * _blend(DOP853.A[stage], slopes[:stage]))
    return position + step * _blend(DOP853.B, slopes), slopes


def _blend(weights: Array, slopes: Array) -> Array:
    return np.einsum("s,sin->in", weights[: len(slopes)], slopes)


def _error(slopes: Array, step: Array, position: Array, tolerance: float) -> Array:
    """Hairer's estimate of the local error, as a share of what is allowed."""
    # Far from the origin, rounding alone would exceed an absolute tolerance.
    allowed = tolerance * (1 + 1e-3 * np.abs(position))
    fifth, third = (np.square(_blend(row, slopes) / allowed).max(axis=0) for row in (DOP853.E5, DOP853.E3))
    return step * fifth / np.sqrt(fifth + 0.01 * third + 1e-300)


def _fill_in(
    system: System,
    positions: Array,
    constants: Array,
    times: Array,
    runs: Array,
    starts: Array,
    ends: Array,
    origins: Array,
) -> None:
    """Reach each output time by one shorter step from the start of the accepted step that spans it.

    These steps are independent of each other, so they are taken together.
    """
    first, last = np.searchsorted(times[:-1], [starts, ends])
    counts = last - first
    spanning = np.repeat(np.arange(len(runs)), counts)
    outputs = np.arange(counts.sum()) + (last - counts.cumsum())[spanning]
    for block in range(0, len(outputs), _OUTPUT_BLOCK):
        steps, output = spanning[block : block + _OUTPUT_BLOCK], outputs[block : block + _OUTPUT_BLOCK]
        reached, _ = _advance(
            system,
            constants.take(runs[steps], axis=1),
            origins.take(steps, axis=1),
            times[output] - starts[steps],
        )
        positions[output, :, runs[steps]] = reached.T
