"""Results as Markdown tables, which both engines typeset and nbval can compare."""

from smallfisheries.seam import on_demand

__getattr__ = on_demand(__name__)
