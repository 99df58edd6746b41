"""Results as figures. Each function returns a matplotlib Figure and leaves pyplot's state alone.

Given `ax`, a function draws there instead, and returns the figure that holds it.
"""

from smallfisheries.seam import on_demand

__getattr__ = on_demand(__name__)
