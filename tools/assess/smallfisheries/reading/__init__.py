"""Read stage counts from the files people keep them in.

`survey` has the two public functions, and `result` the Survey that they return. `pipeline` takes a file
through five steps, each a subpackage:

1. `cells`: bytes become a grid of text, whatever the format and the encoding.
2. `tables`: the grid becomes named columns, with time running down, and only the rows that are wanted.
3. `times`: each row gets its place on a line of consecutive time steps.
4. `counts`: every layout becomes one tidy table of row, stage and count, which is summed by step.
5. `checks`: closed, stray and partial steps become gaps, and what could mislead becomes a warning.

All five use `spelling` (what one cell means), `options` (what the analyst said) and `limits`. A step that
cannot go on without a choice raises an `options.Question` with the ways to answer it. `proposals` tries
each, so every command in a refusal or a warning has read the file. `counts.kinds` has the rule for which
columns are read, and `checks.rivals` keeps the others for `assess` to compare. `checks.faults` finds the rows
that the status must not rest on.
"""

from smallfisheries.reading.options import STEPS_PER_YEAR
from smallfisheries.reading.result import Survey
from smallfisheries.reading.survey import read_counts, read_survey

__all__ = ["STEPS_PER_YEAR", "Survey", "read_counts", "read_survey"]
