"""Assess any fishery's counts: status, trend, closure advice, the stage rates, and the thesis's method.

`assessment` runs the analysis on the entries that `life_cycle` allows. `standing`, `outlook` and `rebuilding`
decide what the totals may say, `rates` the stage model, and `wood` Wood's fit. `doubts` tests the status.
`sections` puts it all in order, and `summary` and `report` lay that out.
"""

from smallfisheries.assess.assessment import Assessment, assess
from smallfisheries.assess.summary import as_json, as_text

__all__ = ["Assessment", "as_json", "as_text", "assess"]
