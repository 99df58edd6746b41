"""Time `final_states` beside a SciPy loop and diffrax, at equal accuracy: python benchmarks/ensemble.py

The work is `hierarchy` for 100 years with m1, m2, rho1 and rho2 drawn uniformly from 0 to 1. The error is the
largest absolute error in F1, F2, X1 or X2 of any run. Each contender gets the loosest power of ten as its
tolerance that keeps this under 1e-6. Compilation is not timed. Needs Linux or macOS; diffrax is optional.
"""

import argparse
import math
import os
import platform
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp
from scipy.special import expit, logit

from smallfisheries.patches import PARAMETERS, available_engines, final_states, scenario

SCENARIO = scenario("hierarchy")
START = [SCENARIO.F1, SCENARIO.F2, logit(SCENARIO.X1), logit(SCENARIO.X2)]
YEARS = 100
ERROR_BOUND = 1e-6
HARDEST = 100

# From the varied parameters and a tolerance to final states, (runs, 4).
Contender = Callable[[pd.DataFrame, float], np.ndarray]


def draw(runs: int) -> pd.DataFrame:
    return pd.DataFrame(np.random.default_rng(1).random((runs, 4)), columns=["m1", "m2", "rho1", "rho2"])


def parameter_rows(varied: pd.DataFrame) -> np.ndarray:
    fixed = {name: getattr(SCENARIO, name) for name in PARAMETERS if name not in varied}
    return varied.assign(**fixed)[list(PARAMETERS)].to_numpy()


def scalar_rates(state: Any, parameters: Any, tanh: Callable[[Any], Any]) -> list[Any]:
    """The model as the rivals run it fastest: unrolled scalar arithmetic in F and logit X."""
    F1, F2, u1, u2 = state
    r1, r2, s1, s2, h1, h2, k1, k2, omega1, omega2, c1, c2, d1, d2, m1, m2, rho1, rho2 = parameters
    lean1, lean2, flow = tanh(u1 / 2), tanh(u2 / 2), m1 * F2 - m2 * F1
    return [
        F1 * (r1 * (1 - F1) - h1 * (1 - lean1) / (2 * (F1 + s1))) + flow,
        F2 * (r2 * (1 - F2) - h2 * (1 - lean2) / (2 * (F2 + s2))) - flow,
        k1 * (1 / (F1 + c1) - omega1 + d1 * lean1 + rho1 * lean2),
        k2 * (1 / (F2 + c2) - omega2 + d2 * lean2 + rho2 * lean1),
    ]


def from_logits(ends: np.ndarray) -> np.ndarray:
    return np.hstack([ends[:, :2], expit(ends[:, 2:])])


def ours(engine: str, varied: pd.DataFrame, tolerance: float | None) -> np.ndarray:
    return final_states(SCENARIO, varied, YEARS, engine=engine, tolerance=tolerance).to_numpy()


def scipy_loop(method: str, varied: pd.DataFrame, tolerance: float) -> np.ndarray:
    def rates(_: float, state: np.ndarray, parameters: list[float]) -> list[float]:
        return scalar_rates(state.tolist(), parameters, math.tanh)

    solve = partial(solve_ivp, rates, (0, YEARS), START, method, rtol=tolerance, atol=tolerance)
    return from_logits(np.array([solve(args=(row,)).y[:, -1] for row in parameter_rows(varied).tolist()]))


def diffrax_vmap(method: str) -> Contender:
    """Compiled and vectorised, in cache-sized chunks on a thread per core, which beats one large vmap."""
    import diffrax
    import jax

    jax.config.update("jax_enable_x64", True)
    term = diffrax.ODETerm(lambda _, state, row: tuple(scalar_rates(state, row, jax.numpy.tanh)))

    @jax.jit
    @partial(jax.vmap, in_axes=(0, None))
    def solve(row: Any, tolerance: float) -> Any:
        controller = diffrax.PIDController(rtol=tolerance, atol=tolerance)
        solution = diffrax.diffeqsolve(
            term, getattr(diffrax, method)(), 0, YEARS, 0.5, tuple(START), row, stepsize_controller=controller
        )
        return jax.numpy.concatenate(solution.ys)

    def run(varied: pd.DataFrame, tolerance: float) -> np.ndarray:
        chunks = np.array_split(parameter_rows(varied), math.ceil(len(varied) / 1000))
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return from_logits(
                np.vstack(list(pool.map(lambda rows: np.asarray(solve(rows, tolerance)), chunks)))
            )

    return run


def seconds(work: Callable[[], object], repeats: int) -> tuple[float, float]:
    """Wall and CPU seconds of the fastest repeat."""
    timings = []
    for _ in range(repeats):
        wall, cpu = time.perf_counter(), time.process_time()
        work()
        timings.append((time.perf_counter() - wall, time.process_time() - cpu))
    return min(timings)


def loosest_tolerance(contender: Contender, varied: pd.DataFrame, truth: np.ndarray) -> float:
    for tolerance in 10.0 ** -np.arange(5, 14):
        if np.abs(contender(varied, tolerance) - truth).max() < ERROR_BOUND:
            return float(tolerance)
    raise SystemExit(f"{contender} does not reach an error of {ERROR_BOUND} at any tolerance.")


def report_scaling(runs: int, repeats: int) -> None:
    small, large = draw(runs), draw(10 * runs)
    for engine in available_engines():
        ours(engine, small, None)
        short = seconds(partial(ours, engine, small, None), repeats)[0]
        long = seconds(partial(ours, engine, large, None), repeats)[0]
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        print(
            f"{engine}: {runs:,} runs in {short:.2f} s, {10 * runs:,} in {long:.2f} s "
            f"({long / short:.1f} times as long); peak memory of the process so far {peak / 1e6:.0f} MB"
        )


def report_comparison(runs: int, loop_runs: int, repeats: int) -> None:
    varied, fastest = draw(runs), available_engines()[0]
    truth = ours(fastest, varied, 1e-14)
    # The runs that end nearest a basin boundary magnify errors most, and decide every tolerance.
    hardest = np.argsort(np.abs(ours("numpy", varied, 1e-6) - truth).max(axis=1))[-HARDEST:]
    sample = np.union1d(np.arange(min(loop_runs, runs)), hardest)
    gap = np.abs(scipy_loop("DOP853", varied.iloc[sample], 3e-14) - truth[sample]).max()
    print(f"The reference is within {gap:.0e} of DOP853 on {len(sample):,} runs, the hardest included.")
    print(f"The loops are calibrated on those, and timed on the first {min(loop_runs, runs):,}.\n")

    rows = {}

    def measure(name: str, contender: Any, checked: Any, timed: pd.DataFrame, calibrate: bool = True) -> None:
        tolerance = loosest_tolerance(contender, varied.iloc[checked], truth[checked]) if calibrate else None
        error = np.abs(contender(varied.iloc[checked], tolerance) - truth[checked]).max()
        wall, cpu = seconds(partial(contender, timed, tolerance), repeats)
        rows[name] = {
            "tolerance": f"{tolerance:.0e}" if tolerance else "default",
            "error": f"{error:.1e}",
            "wall µs/run": 1e6 * wall / len(timed),
            "CPU µs/run": 1e6 * cpu / len(timed),
        }

    every = slice(None)
    for method in ("LSODA", "DOP853"):
        measure(f"solve_ivp loop, {method}", partial(scipy_loop, method), sample, varied[:loop_runs])
    best_loop = min(row["wall µs/run"] for row in rows.values())
    for engine in available_engines():
        measure(f"final_states, {engine}", partial(ours, engine), every, varied)
        measure(f"final_states, {engine}, as shipped", partial(ours, engine), every, varied, calibrate=False)
    if find_spec("diffrax"):
        for method in ("Tsit5", "Dopri8"):
            measure(f"diffrax vmap, {method}", diffrax_vmap(method), every, varied)
    else:
        print('diffrax is left out. To include it: pip install ".[benchmark]"')
    table = pd.DataFrame.from_dict(rows, orient="index")
    table["times the best loop"] = best_loop / table["wall µs/run"]
    print(table.to_string(float_format="{:,.1f}".format))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100_000)
    parser.add_argument("--loop-runs", type=int, default=500, help="runs on which the SciPy loops are timed")
    parser.add_argument("--repeats", type=int, default=3, help="the fastest repeat counts")
    options = parser.parse_args()
    libraries = [name for name in ("numpy", "scipy", "heyoka", "diffrax", "jax") if find_spec(name)]
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    print(", ".join(f"{name} {version(name)}" for name in libraries), end="\n\n")
    # First, so that the peak memory is not a rival's.
    report_scaling(options.runs, options.repeats)
    report_comparison(options.runs, options.loop_runs, options.repeats)


if __name__ == "__main__":
    main()
