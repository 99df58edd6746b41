"""Runs inside a chapter's kernel. What a cell shows follows its options, and says which function made it.

The redline copies this file into the package of an earlier commit, so it cannot lean on today's.
"""

import ast
import inspect
import sys
import warnings
from contextlib import suppress
from functools import reduce
from typing import Any

MADE_BY, VECTOR = "made by", "vector"  # in an output's metadata, which only Quarto's editions use

_Size = list[float | None]  # inches across and down; None leaves that side alone
_sizes: dict[str, _Size] = {"cell": [None, None], "chapter": [None, None]}


def set_up() -> None:
    from IPython import get_ipython

    shell = get_ipython()
    assert shell
    # Python's own wording names a temporary file on the author's machine.
    warnings.formatwarning = lambda message, category, *_, **__: f"{category.__name__}: {message}\n"
    shell.config.InlineBackend.figure_formats = {"retina"}  # Sharp enough to print.
    show, cells = shell.display_formatter.format, [""]
    shell.events.register("pre_run_cell", lambda cell: cells.append(cell.raw_cell))

    def traced(data: Any, metadata: Any) -> Any:
        maker = _maker(cells[-1], shell.user_ns) if data else None
        return data, metadata | ({MADE_BY: maker} if maker else {})

    def show_at_size(value: Any, *args: Any, **kwargs: Any) -> Any:
        if not _is_figure(value):
            return traced(*show(value, *args, **kwargs))
        from smallfisheries.figure_record import record_figures

        record_figures()
        _give_a_picture(shell, value)
        own = value.get_size_inches().copy()
        value.set_size_inches(_size_for(value), forward=False)
        try:
            if not hasattr(value, "shown"):
                return traced(*show(value, *args, **kwargs))
            data, metadata = traced(*value.shown())
            shell.display_pub.publish(data, metadata | {VECTOR: _as_laid_out(value)})
            return {}, {}
        finally:
            value.set_size_inches(own, forward=False)

    shell.display_formatter.format = show_at_size


def choose(cell: _Size, chapter: _Size) -> None:
    _sizes.update(cell=cell, chapter=chapter)


def _as_laid_out(figure: Any) -> str:
    """The SVG of a figure that has just been drawn, which spares working out its layout again."""
    engine = figure.get_layout_engine()
    figure.set_layout_engine(None)
    try:
        return str(figure.svg())
    finally:
        figure.set_layout_engine(engine)


def _maker(cell: str, names: dict[str, Any]) -> list[str] | None:
    """The file and name of the package's function with which the cell ends, as `f(x)` or `cached(f)(x)`."""
    with suppress(SyntaxError, AttributeError, IndexError, KeyError, TypeError):
        statement: Any = ast.parse(cell).body[-1]
        called = statement.value.func
        first, *rest = ast.unparse(called.args[0] if isinstance(called, ast.Call) else called).split(".")
        function = inspect.unwrap(reduce(getattr, rest, names[first]))
        package, *inside = function.__module__.split(".")
        inside += ["__init__"] * inspect.getfile(function).endswith("__init__.py")
        if package == "smallfisheries":
            return ["/".join(inside) + ".py", function.__qualname__.partition(".<locals>")[0]]
    return None


def _size_for(figure: Any) -> list[float]:
    """The cell's options come first, then a `figsize` that its code gave, then the chapter's options."""
    own = list(figure.get_size_inches())
    unchosen = _draws_itself(figure) or own == list(sys.modules["matplotlib"].rcParams["figure.figsize"])
    default = _sizes["chapter"] if unchosen else own
    return [next(filter(None, sides)) for sides in zip(_sizes["cell"], default, own, strict=True)]


def _is_figure(value: object) -> bool:
    """Without importing matplotlib, which a chapter may not need."""
    return isinstance(value, getattr(sys.modules.get("matplotlib.figure"), "Figure", ()))


def _draws_itself(figure: Any) -> bool:
    return hasattr(figure, "_ipython_display_")


def _give_a_picture(shell: Any, figure: Any) -> None:
    """Jupyter shows a figure as text until pyplot has been used."""
    if not _draws_itself(figure) and "matplotlib_inline.backend_inline" not in sys.modules:
        from IPython.core.pylabtools import select_figure_formats

        select_figure_formats(shell, "retina")
