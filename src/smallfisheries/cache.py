"""Marks the heavy calls, whose results a build of the book keeps."""

import os
import time
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from smallfisheries.seam import load, on_demand

__getattr__ = on_demand(__name__)

SETTING = "SMALLFISHERIES_CACHE"  # Only a build sets it.
LOADED_AT = time.time_ns()

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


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
        if os.environ.get(SETTING, "") in ("", "off"):
            return function(*args, **kwargs)
        return load("store").reuse(function, args, kwargs)

    return call
