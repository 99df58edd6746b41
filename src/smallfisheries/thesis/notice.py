"""Tells a reader when a page was built from other assumptions or choices than it was written for."""

from smallfisheries.assumptions import SETTINGS, Assumptions
from smallfisheries.prose import Markdown, series, warning


def changed_assumptions(assumptions: Assumptions, *, two_patch: bool = True) -> Markdown | None:
    """A callout that lists the changes, or nothing. The octopus pages pass `two_patch=False`."""
    changes = [
        f"`{name}` is {value:g}, not {SETTINGS[name].published:g}"
        for name, value in assumptions.settings().items()
        if value != SETTINGS[name].published and (two_patch or not SETTINGS[name].two_patch_only)
    ]
    if not changes:
        return None
    return warning(
        "Built from changed assumptions",
        f"This build differs from the published book: {series(changes)}. "
        "The numbers, tables and figures follow the change, and a tested conclusion that no longer holds is "
        "struck through. Headings, captions and explanations were written for the published assumptions.",
    )


def changed_choices(own: object, usual: object) -> Markdown | None:
    """A callout if a cell's choices are no longer those that the other pages use, or nothing."""
    if not (changed := [f"`{name}`" for name, value in vars(own).items() if value != getattr(usual, name)]):
        return None
    return warning(
        "A cell's choices were changed",
        f"This chapter changes {series(changed)}. What it computes from that follows the change. Its "
        "headings, captions and explanations do not, and nor do the other pages.",
    )
