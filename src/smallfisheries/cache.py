"""Keeps heavy results between builds, under a key made of everything that they depend on.

The cache is off unless SMALLFISHERIES_CACHE is set, which only a build of the book does.
"""

import hashlib
import io
import os
import pickle
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from platformdirs import user_cache_path

from smallfisheries.paths import book_root
from smallfisheries.snapshot import EXPECTED, Snapshot
from smallfisheries.watch import Watch

SETTING = "SMALLFISHERIES_CACHE"

# Modules whose results follow from their arguments and from the files that a `Watch` sees them open.
PREDICTABLE = {
    *("smallfisheries", "numpy", "scipy", "pandas", "matplotlib", "SALib", "IPython"),
    *("builtins", "calendar", "collections", "copy", "csv", "dataclasses", "decimal", "enum", "fractions"),
    *("functools", "itertools", "json", "math", "operator", "re", "statistics", "string", "textwrap"),
    *("tomllib", "typing"),
}

_SHELVES_KEPT = 4
_CHECKSUM_BYTES = 32
_UNPICKLABLE = (pickle.PicklingError, TypeError, AttributeError, ValueError, RecursionError)

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

# What this process loaded is what is on disk only while the files stay as they were when it began.
_AT_START = os.environ.get(EXPECTED) or Snapshot(book_root()).stamp


def cache_folder(setting: str | None) -> Path | None:
    """`setting` is "on" for the user's cache folder, "off" or nothing for no cache, or a folder."""
    if not setting or setting == "off":
        return None
    return (user_cache_path("smallfisheries") if setting == "on" else Path(setting)).resolve()


class Shelf:
    """The entries for one state of the code, libraries, integrator, data and assumptions."""

    def __init__(self, base: Path, inputs: Snapshot) -> None:
        self.folder, self.inputs = base / f"shelf-{inputs.checksum()}", inputs

    def _path(self, key: bytes) -> Path:
        return self.folder / hashlib.sha256(key).hexdigest()

    def _checksum(self, key: bytes, content: bytes) -> bytes:
        return hashlib.sha256(self.folder.name.encode() + key + content).digest()

    def get(self, key: bytes) -> Any:
        """What was stored, or None if it is missing or damaged."""
        with suppress(OSError):
            stored = self._path(key).read_bytes()
            if stored[:_CHECKSUM_BYTES] == self._checksum(key, stored[_CHECKSUM_BYTES:]):
                return pickle.loads(stored[_CHECKSUM_BYTES:])
        return None

    def put(self, key: bytes, value: object) -> None:
        """Nothing is kept if an input has been saved meanwhile. A failure to write only costs time."""
        if self.inputs.changed():
            return
        with suppress(OSError, *_UNPICKLABLE):
            content = pickle.dumps(value)
            self.folder.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=self.folder, delete=False) as draft:
                draft.write(self._checksum(key, content) + content)
            Path(draft.name).replace(self._path(key))
            shelves = sorted(self.folder.parent.glob("shelf-" + "?" * 64), key=os.path.getmtime)
            for old in shelves[:-_SHELVES_KEPT]:
                shutil.rmtree(old, ignore_errors=True)


class _KeyWriter(pickle.Pickler):
    """Pickle stores code by name, so it must be code that the shelf's name accounts for."""

    def reducer_override(self, value: object) -> Any:
        named = callable(value) and hasattr(value, "__qualname__")
        # pandas keeps its labels in pyarrow, if that is installed.
        if named and str(value.__module__).partition(".")[0] not in {*PREDICTABLE, "pyarrow"}:
            raise pickle.PicklingError(value)
        return NotImplemented


def _key(*call: object) -> bytes | None:
    writer = _KeyWriter(key := io.BytesIO())
    writer.fast = True  # Equal arguments then give equal bytes, whichever of them are one object.
    try:
        writer.dump(call)
    except _UNPICKLABLE:
        return None
    return key.getvalue()


def cached(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Reuse a function's results during builds of the book.

    A call is simply run if it involves code written in a cell, or uses any file but the installed code,
    `data/` and `assumptions.toml`.

    Examples
    --------
    >>> import smallfisheries as sf
    >>> cached(sf.simulate)(sf.scenario("baseline"), [0]).F1.item()
    0.406
    """

    @wraps(function)
    def call(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        base = cache_folder(os.environ.get(SETTING))
        if not base or (inputs := Snapshot(book_root())).stamp != _AT_START:
            return function(*args, **kwargs)
        if not (key := _key(function, args, kwargs)):
            return function(*args, **kwargs)
        shelf = Shelf(base, inputs)
        if (result := shelf.get(key)) is None:
            with Watch(inputs.files, base) as watch:
                result = function(*args, **kwargs)
            if not watch.outside:
                shelf.put(key, result)
        return result

    return call
