"""The choices a reviewer may change, read from assumptions.toml."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from smallfisheries.errors import InputError
from smallfisheries.inputs import read_toml
from smallfisheries.paths import book_root
from smallfisheries.prose import symbol


class Setting(NamedTuple):
    """A key of assumptions.toml. `published` is the value that the book's words were written for."""

    table: str
    meaning: str
    published: Any
    kind: type = int
    low: float = 10
    high: float = 1_000_000
    two_patch_only: bool = False


# The start, horizon and threshold are the thesis's.
SETTINGS = {
    "seed": Setting("", "Seed of every random draw", 1, int, 0, 2**32 - 1),
    "collapse_threshold": Setting("", "Collapse threshold", 0.2, float, 0.001, 0.999, two_patch_only=True),
    "years": Setting("", "Year at which stocks are judged", 100, float, 1, 10_000, two_patch_only=True),
    **{
        name: Setting("initial_state", f"Initial {symbol(name)}", start, float, 0, 1, two_patch_only=True)
        for name, start in {"F1": 0.406, "F2": 0.406, "X1": 0.24, "X2": 0.24}.items()
    },
    "bootstrap": Setting("sample_sizes", "Bootstrap resamples", 10_000),
    "entry_noise": Setting("sample_sizes", "Perturbed matrices for each noise level", 10_000),
    "surveys": Setting("sample_sizes", "Simulated surveys for each design", 300),
    "survey_bootstrap": Setting("sample_sizes", "Resamples of each simulated survey", 200),
    "sobol": Setting("sample_sizes", "Sobol base samples, four inputs", 8192, int, 64, 2**20, True),
    "sobol_all": Setting("sample_sizes", "Sobol base samples, all inputs", 4096, int, 64, 2**20, True),
    "plane": Setting("sample_sizes", "Cells along a side of a parameter plane", 101, int, 3, 2001, True),
}
_TABLES = ("initial_state", "sample_sizes")


def _published(table: str) -> dict[str, Any]:
    return {name: setting.published for name, setting in SETTINGS.items() if setting.table == table}


@dataclass(frozen=True)
class Assumptions:
    """The settings of assumptions.toml, under the same names.

    Examples
    --------
    >>> PUBLISHED.settings()["X1"]
    0.24
    """

    seed: int
    collapse_threshold: float
    years: float
    initial_state: dict[str, float]
    sample_sizes: dict[str, int]

    def settings(self) -> dict[str, float]:
        """Every setting by its name, whichever table it is in."""
        return {name: getattr(self, name) for name in _published("")} | self.initial_state | self.sample_sizes

    @property
    def sobol_samples(self) -> dict[str, int]:
        """The base samples of the Sobol studies that are repeated many times, or need only a ranking."""
        whole = self.sample_sizes["sobol"]
        return {
            "pairs": max(whole // 2, 2),  # with second-order indices
            "choice": max(whole // 4, 8),  # for each choice in the study of robustness
            "map": max(whole // 32, 4),  # for each start on a map
            "ledger": min(whole, 1024),
        }

    def on_thesis_settings(self) -> "Assumptions":
        """This seed and these sample sizes, with the thesis's own start, horizon and threshold."""
        return replace(PUBLISHED, seed=self.seed, sample_sizes=self.sample_sizes)


PUBLISHED = Assumptions(
    **_published(""), initial_state=_published("initial_state"), sample_sizes=_published("sample_sizes")
)
_in_use: Assumptions | None = None


def _check(path: Path, table: str, values: object) -> None:
    where = f"{path.name}, [{table}]" if table else path.name
    if not isinstance(values, dict):
        raise InputError(f"{path.name} needs a [{table}] table.")
    allowed = _published(table)
    for key in sorted(values.keys() - allowed.keys()):
        raise InputError(f"{where}: unknown setting {key!r}; the settings are {', '.join(allowed)}.")
    for key in allowed:
        value, setting = values.get(key), SETTINGS[key]
        kind, low, high = setting.kind, setting.low, setting.high
        if value is None:
            raise InputError(f"{where}: {key} is missing.")
        if type(value) not in (int, kind) or not low <= value <= high:
            number = "a whole number" if kind is int else "a number"
            raise InputError(f"{where}: {key} must be {number} from {low:,} to {high:,}, not {value!r}.")
        if key.startswith("sobol") and value & (value - 1):
            raise InputError(f"{where}: {key} must be a power of two, such as 1024, not {value}.")


def use_assumptions(assumptions: Assumptions | None) -> None:
    """Make `load_assumptions()` give these, as a downloaded notebook does; None goes back to the file."""
    global _in_use
    _in_use = assumptions


def load_assumptions(path: Path | None = None) -> Assumptions:
    """Read and check an assumptions file.

    Parameters
    ----------
    path : Path, optional
        By default the `assumptions.toml` of the checkout in use, or else the one that came with the package.

    Examples
    --------
    >>> load_assumptions().collapse_threshold
    0.2
    """
    if path is None and _in_use is not None:
        return _in_use
    path = Path(path) if path else book_root() / "assumptions.toml"
    values = read_toml(path)
    top_level = {key: value for key, value in values.items() if key not in _TABLES}
    for table in ("", *_TABLES):
        _check(path, table, values.get(table) if table else top_level)
    return Assumptions(**values)
