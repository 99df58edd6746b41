"""Read stage counts from the files people keep them in.

A file becomes a grid of text (`files`, `text`, `workbook`), the grid a table with a header (`table`),
and the table a count for each time step and stage (`timeline`, `wide`, `records`).
"""

from smallfisheries.reading.steps import STEPS_PER_YEAR
from smallfisheries.reading.survey import Survey, read_counts, read_survey

__all__ = ["STEPS_PER_YEAR", "Survey", "read_counts", "read_survey"]
