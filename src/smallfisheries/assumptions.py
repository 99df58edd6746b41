"""The choices a reviewer may change, read from assumptions.toml."""

from dataclasses import dataclass, replace
from pathlib import Path

from smallfisheries.errors import InputError
from smallfisheries.inputs import read_toml
from smallfisheries.paths import book_root

# For each table of the file, its keys with their type and range.
_ALLOWED: dict[str, dict[str, tuple[type, float, float]]] = {
    "": {
        "seed": (int, 0, 2**32 - 1),
        "collapse_threshold": (float, 0.001, 0.999),
        "years": (float, 1, 10_000),
    },
    "initial_state": dict.fromkeys(("F1", "F2", "X1", "X2"), (float, 0, 1)),
    "sample_sizes": {
        **dict.fromkeys(("bootstrap", "entry_noise", "surveys", "survey_bootstrap"), (int, 10, 1_000_000)),
        **dict.fromkeys(("sobol", "sobol_all"), (int, 64, 2**20)),
        "plane": (int, 3, 2001),
    },
}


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
        return {name: getattr(self, name) for name in _ALLOWED[""]} | self.initial_state | self.sample_sizes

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


# What the book's words were written for. The start, horizon and threshold are the thesis's.
PUBLISHED = Assumptions(
    seed=1,
    collapse_threshold=0.2,
    years=100,
    initial_state={"F1": 0.406, "F2": 0.406, "X1": 0.24, "X2": 0.24},
    sample_sizes={
        "bootstrap": 10_000,
        "entry_noise": 10_000,
        "surveys": 300,
        "survey_bootstrap": 200,
        "sobol": 8192,
        "sobol_all": 4096,
        "plane": 101,
    },
)
_in_use: Assumptions | None = None


def _check(path: Path, table: str, values: object) -> None:
    where = f"{path.name}, [{table}]" if table else path.name
    if not isinstance(values, dict):
        raise InputError(f"{path.name} needs a [{table}] table.")
    allowed = _ALLOWED[table]
    for key in sorted(values.keys() - allowed.keys()):
        raise InputError(f"{where}: unknown setting {key!r}; the settings are {', '.join(allowed)}.")
    for key, (kind, low, high) in allowed.items():
        value = values.get(key)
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
    top_level = {key: value for key, value in values.items() if key not in _ALLOWED}
    for table in _ALLOWED:
        _check(path, table, values.get(table) if table else top_level)
    return Assumptions(**values)
