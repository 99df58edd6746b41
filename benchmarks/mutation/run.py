"""Make wrong edits where a silent error would do harm, and count how many the tests catch.

Usage: python benchmarks/mutation/run.py [--sample 300] [--seed 1] [matrix ledger/scores.py cache.py:95 ...]

Each part of the package is tried against its own unit tests, in a copy. Linux and macOS only.
"""

import argparse
import difflib
import os
import random
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from queue import SimpleQueue

from mutants import Mutant, mutants_of
from trials import Test, attempt, copy_project, trace

ROOT = Path(__file__).resolve().parents[2]
PACKAGE, BUILD = Path("src/smallfisheries"), Path("tools/build/smallfisheries")
QUICK = 0.05  # seconds

# The code that is mutated, and the tests that should notice.
PARTS = {
    "matrix": (["matrix/*.py"], ["tests/matrix", f"{PACKAGE}/matrix"]),
    "patches": (["patches/*.py"], ["tests/patches", f"{PACKAGE}/patches"]),
    "inference": (["inference/*.py"], ["tests/inference", f"{PACKAGE}/inference"]),
    "cache": (["store.py", "snapshot.py", "watch.py", "imports.py"], ["tests/tools/build/cache"]),
    "figure records": (["figure_record.py"], ["tests/tools/build/test_figure_record.py"]),
    "verdicts": (["ledger/verdicts.py", "ledger/scores.py"], ["tests/ledger"]),
}


def files_matching(patterns: list[str]) -> list[tuple[Path, Path]]:
    """Each file, after the folder of the package that holds it."""
    return sorted(
        (top, file) for top in (PACKAGE, BUILD) for each in patterns for file in (ROOT / top).glob(each)
    )


def population(places: list[str]) -> dict[Mutant, str]:
    """Each mutant in these folders, files or lines, with its part."""
    found, wanted = {}, [place.partition(":") for place in places]
    for part, (patterns, _) in PARTS.items():
        for top, file in files_matching(patterns):
            name = file.relative_to(ROOT / top)
            lines = [line for path, _, line in wanted if name.is_relative_to(path)]
            for mutant in mutants_of(ROOT, top / name) if lines else ():
                if "" in lines or str(mutant.line) in lines:
                    found[mutant] = part
    return found


def tests_for(mutant: Mutant, tests: list[Test], slowest: float) -> list[Test]:
    file = mutant.file.as_posix()
    statement = {(file, line) for line in mutant.statement}
    chosen = [test for test in tests if test.lines & statement]
    # A statement that runs only once, on import or behind a cache, serves every test of its file.
    if len(chosen) <= 1 or not mutant.in_function:
        chosen = [test for test in tests if any(name == file for name, _ in test.lines)]
    # Coverage is blind to audit hooks and generated methods, and quick tests cost little.
    chosen += [test for test in tests if test.seconds < QUICK and test not in chosen]
    return [test for test in chosen if test.seconds <= slowest]


@contextmanager
def borrowed(copies: SimpleQueue) -> Iterator[Path]:
    copy = copies.get()
    try:
        yield copy
    finally:
        copies.put(copy)


def judge(mutant: Mutant, tests: list[Test], copies: SimpleQueue) -> str:
    with borrowed(copies) as copy:
        source = (copy / mutant.file).read_text(encoding="utf-8")
        outcome = attempt(copy, tests, mutant.file, edited := mutant.apply(source))
    if outcome != "caught":
        changes = difflib.ndiff(source.splitlines(), edited.splitlines())
        lines = [f"    {line[0]} {line[2:].strip()}" for line in changes if line[0] in "+-"]
        print("\n".join([f"{outcome}: {mutant.file}:{mutant.line}", *lines]), flush=True)
    return outcome


def report(outcomes: dict[Mutant, str], parts: dict[Mutant, str]) -> None:
    tallies = defaultdict(Counter)
    for group_of in (parts.get, lambda mutant: f"kind: {mutant.kind}", lambda _: "all"):
        for mutant, outcome in outcomes.items():
            tallies[group_of(mutant)][outcome] += 1
    for group, tally in tallies.items():
        caught = tally.total() - tally["survived"]
        print(f"{group:18}{caught:5} of {tally.total():<5}{caught / tally.total():5.0%}")
    print(f"{tallies['all']['endless']} of those caught never finished. In all there are {len(parts)}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("places", nargs="*", default=["."], help="folders, files or file:line in the package")
    parser.add_argument("--sample", type=int, help="how many mutants to draw; by default all")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--tests", nargs="+", help="test files to use in place of each part's own")
    parser.add_argument("--slowest", type=float, default=float("inf"), help="skip tests of more CPU seconds")
    options = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

    if not (parts := population(options.places)):
        parser.error(f"there are no mutants in {' '.join(options.places)}")
    size = min(options.sample or len(parts), len(parts))
    drawn = set(random.Random(options.seed).sample(list(parts), size))
    sample = [mutant for mutant in parts if mutant in drawn]
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(options.jobs) as pool:
        copies = SimpleQueue()
        for job in range(options.jobs):
            copies.put(copy_project(ROOT, Path(folder, str(job)).resolve()))

        def traced(part: str) -> list[Test]:
            with borrowed(copies) as copy:
                return trace(copy, options.tests or PARTS[part][1])

        needed = sorted({parts[mutant] for mutant in sample})
        tests = dict(zip(needed, pool.map(traced, needed), strict=True))
        chosen = (tests_for(mutant, tests[parts[mutant]], options.slowest) for mutant in sample)
        outcomes = pool.map(partial(judge, copies=copies), sample, chosen)
        report(dict(zip(sample, outcomes, strict=True)), parts)


if __name__ == "__main__":
    main()
