"""Runs code in a Jupyter kernel on this interpreter."""

import json
import os
import re
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from threading import Event
from typing import Any

from smallfisheries.errors import RenderError
from smallfisheries.render.sources import Code

TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_STARTS = 3


def run_in_kernel(pieces: list[Code], folder: Path, settings: Mapping[str, str], stop: Event) -> None:
    """Fill in each piece's outputs, as plain JSON. `settings` are added to the environment."""
    # Jupyter can take seconds to import, which a build with nothing to run is spared.
    from nbclient.exceptions import DeadKernelError
    from nbformat.v4 import new_code_cell, new_notebook

    notebook = new_notebook(cells=[new_code_cell(code.source) for code in pieces])
    with ExitStack() as stack:
        client = _start(stack, notebook, folder, settings)
        for index, (code, cell) in enumerate(zip(pieces, notebook.cells, strict=True)):
            if stop.is_set():
                return
            try:
                client.execute_cell(cell, index)
            except DeadKernelError as error:
                raise RenderError(f"{code.place}: {error}") from None
            if not code.option("error") and (failure := _failure(cell.outputs)):
                raise RenderError(TERMINAL_COLOUR.sub("", f"{code.place}: {failure}").strip())
            for output in (output for output in cell.outputs if output.output_type == "error"):
                lines = (TERMINAL_COLOUR.sub("", line) for line in output.traceback)
                output.traceback = [line for line in lines if line.strip("-")]  # Its rule is too wide.
            code.outputs = json.loads(json.dumps(cell.outputs))


def _start(stack: ExitStack, notebook: Any, folder: Path, settings: Mapping[str, str]) -> Any:
    """A client with its kernel running until the stack closes."""
    import zmq
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient

    # Jupyter chooses ports before the kernel binds them, and another program can take one in between.
    for _ in range(_STARTS):
        # With no folders to search, "python3" is ipykernel on sys.executable.
        kernels = KernelSpecManager(kernel_dirs=[])
        manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=kernels)
        if zmq.has("curve"):
            manager.transport_encryption = "auto"
        client = NotebookClient(notebook, km=manager, coalesce_streams=True, record_timing=False)
        client.allow_errors = True
        try:
            stack.enter_context(
                client.setup_kernel(cwd=str(folder), env={**os.environ, **settings}, cleanup_kc=True)
            )
            return client
        except RuntimeError as error:
            cause = error
    raise RenderError(f"A Jupyter kernel did not start in {_STARTS} tries: {cause}")


def _failure(outputs: list[Any]) -> str | None:
    """The first exception. If it arose while displaying a value, the kernel's reply may not even say so."""
    error = next((output for output in outputs if output.output_type == "error"), None)
    if error and error.ename in ("InputError", "ComputationError"):  # These explain themselves.
        return f"the chapter cannot go on with these inputs. {error.evalue}"
    return error and "\n".join([f"{error.ename}: {error.evalue}", *error.traceback])
