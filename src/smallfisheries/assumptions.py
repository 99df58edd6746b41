"""The choices a reviewer may change, read from assumptions.toml."""

from dataclasses import dataclass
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
    seed: int
    collapse_threshold: float
    years: float
    initial_state: dict[str, float]
    sample_sizes: dict[str, int]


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


def load_assumptions(path: Path | None = None) -> Assumptions:
    path = path or book_root() / "assumptions.toml"
    values = read_toml(path)
    top_level = {key: value for key, value in values.items() if key not in _ALLOWED}
    for table in _ALLOWED:
        _check(path, table, values.get(table) if table else top_level)
    return Assumptions(**values)
