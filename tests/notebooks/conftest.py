import os

from nbval.kernel import RunningKernel
from nbval.plugin import IPyNbCell

from smallfisheries.figure_record import HEADING, differences

# Run before the first cell. The chapters must then do with what is in src/.
WITHOUT_TOOLS = """
import smallfisheries.figure_record
del smallfisheries.__path__[1:], smallfisheries
"""


def figures(outputs):
    bundles = (output.get("data", {}) for output in outputs)
    return [bundle for bundle in bundles if bundle.get("text/plain", "").startswith(HEADING)]


def compare_outputs(cell, test, ref, skip_compare=None, *, exactly=IPyNbCell.compare_outputs):
    """As nbval does, but with room for rounding in a figure, and only its changed lines in the report."""
    for drawn, recorded in zip(figures(test), figures(ref), strict=False):
        if changed := differences(recorded["text/plain"], drawn["text/plain"]):
            cell.comparison_traceback = ["The figure has changed (- recorded, + drawn):", *changed]
            return False
        drawn["text/plain"] = recorded["text/plain"]
    return exactly(cell, test, ref, skip_compare)


def execute_cell_input(kernel, code, allow_stdin=None):
    """As Jupyter does, with history, which is where IPython looks for the `;` that silences a cell."""
    if os.environ.get("SMALLFISHERIES_WITHOUT_TOOLS") and "record_figures()" in code:
        code = WITHOUT_TOOLS + code
    return kernel.kc.execute(code, allow_stdin=allow_stdin, stop_on_error=False)


IPyNbCell.compare_outputs = compare_outputs
RunningKernel.execute_cell_input = execute_cell_input


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):
        collector.config.option.nbval_current_env = True
        # The book leaves warnings out too: they name paths and vary between machines.
        collector.skip_compare += ("stderr",)
