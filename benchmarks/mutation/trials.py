"""Run tests in a copy of the project: once to see which lines each one runs, then against each mutant."""

import compileall
import gc
import multiprocessing
import os
import pickle
import resource
import shutil
import signal
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from py_compile import PycInvalidationMode

import coverage
import pytest

# Each run is forked from a process that has already imported the libraries, which saves seconds.
_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload(
    ["__main__", "hypothesis", "matplotlib.pyplot", "pandas", "playwright.sync_api", "scipy.stats"]
)
_MOST_MEMORY = 8 << 30
_LONGEST_WAIT = 900


@dataclass(eq=False)
class Test:
    name: str
    seconds: float  # of CPU, with those of its fixtures
    lines: set[tuple[str, int]]


def copy_project(root: Path, to: Path) -> Path:
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=root, text=True).splitlines():
        (to / name).parent.mkdir(parents=True, exist_ok=True)
        with suppress(FileNotFoundError):
            shutil.copy(root / name, to / name)
    # Bytecode that went by size and time could hide a mutant.
    for folder in ("src", "tools"):
        compileall.compile_dir(to / folder, quiet=1, invalidation_mode=PycInvalidationMode.CHECKED_HASH)
    return to


def trace(copy: Path, paths: list[str]) -> list[Test]:
    if _run(copy, paths, _Tracer(copy), _LONGEST_WAIT) != pytest.ExitCode.OK:
        raise SystemExit(f"The tests fail with no mutant:\n{(copy / 'log').read_text()}")
    return pickle.loads((copy / "traced").read_bytes())


def attempt(copy: Path, tests: list[Test], file: Path, edited: str) -> str:
    """Whether this edit of a file is "caught", is "endless" or has "survived"."""
    if not tests:
        return "survived"
    # The quick tests go first. Within a band the order is kept, so that shared fixtures are built once.
    names = [test.name for test in sorted(tests, key=lambda t: sum(t.seconds > s for s in (0.1, 0.5, 3)))]
    # Test files are collected before doctests, as in `make test`, or pytest would import a module twice.
    files = sorted({name.partition("::")[0] for name in names}, reverse=True)
    limit, source = int(15 + 3 * sum(test.seconds for test in tests)), (copy / file).read_bytes()
    (copy / "started").write_text("1")
    (copy / file).write_text(edited, encoding="utf-8")
    code = _run(copy, files, _Chooser(names), limit)
    (copy / file).write_bytes(source)
    if code == pytest.ExitCode.OK:
        return "survived"
    # The control: a failure counts only if the same tests, in the same order, pass without the edit.
    started = names[: int((copy / "started").read_text())]
    if _run(copy, files, _Chooser(started), limit) != pytest.ExitCode.OK:
        raise SystemExit(f"These tests fail with no mutant:\n{(copy / 'log').read_text()}")
    return "caught" if code > 0 else "endless"


def _run(copy: Path, paths: list[str], plugin: object, cpu_seconds: int) -> int:
    process = _PROCESSES.Process(target=_pytest, args=(copy, paths, plugin, cpu_seconds))
    process.start()
    process.join(_LONGEST_WAIT)
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.join()
    return process.exitcode


def _pytest(copy: Path, paths: list[str], plugin: object, cpu_seconds: int) -> None:
    gc.freeze()  # Or pytest spends most of a short run collecting the libraries' garbage.
    os.setsid()
    os.chdir(copy)
    resource.setrlimit(resource.RLIMIT_CPU, (cpu_seconds, cpu_seconds))
    resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    multiprocessing.set_start_method(None, force=True)
    os.environ["PYTHONPATH"], sys.dont_write_bytecode = str(copy / "src"), False
    sys.path.insert(0, str(copy / "src"))
    with Path("log").open("w") as log:
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
    options = ["-xq", "--tb=line", "-pno:cacheprovider", "-pno:nbval", f"--basetemp={copy}-tests"]
    sys.exit(int(pytest.main([*paths, *options], plugins=[plugin])))


@dataclass(eq=False)
class _Chooser:
    names: list[str]

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        found = {item.nodeid: item for item in items}
        items[:] = [found[name] for name in self.names if name in found]

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: pytest.Item) -> None:
        (item.config.rootpath / "started").write_text(str(self.names.index(item.nodeid) + 1))


@dataclass(eq=False)
class _Tracer:
    """Notes what each test and fixture runs. A fixture is built once, but counts for all who use it."""

    copy: Path

    def pytest_configure(self) -> None:
        self.seconds, self.running = defaultdict(float), ""
        self.coverage = coverage.Coverage(
            data_file=None, source=[str(self.copy / name) for name in ("src", "tools")], config_file=False
        )
        self.coverage.set_option("run:core", "ctrace")
        self.coverage.start()

    @contextmanager
    def noting(self, name: str) -> Iterator[None]:
        outer, self.running, before = self.running, name, sum(os.times()[:4])
        self.coverage.switch_context(name)
        yield
        self.seconds[name] = max(self.seconds[name], sum(os.times()[:4]) - before)
        self.running = outer
        self.coverage.switch_context(outer)

    @pytest.hookimpl(hookwrapper=True)
    def pytest_fixture_setup(self, fixturedef: pytest.FixtureDef) -> Iterator[None]:
        with self.noting(fixturedef.argname):
            yield

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Iterator[None]:
        with self.noting(item.nodeid):
            yield

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        self.coverage.stop()
        data, lines = self.coverage.get_data(), defaultdict(set)
        for file in data.measured_files():
            name = Path(file).relative_to(self.copy).as_posix()
            for line, runners in data.contexts_by_lineno(file).items():
                for runner in runners:
                    lines[runner].add((name, line))
        tests = []
        for item in session.items:
            parts = {item.nodeid, *item.fixturenames}
            seconds, run = sum(map(self.seconds.__getitem__, parts)), set().union(*(lines[p] for p in parts))
            tests.append(Test(item.nodeid, seconds, run))
        (self.copy / "traced").write_bytes(pickle.dumps(tests))
