"""The Summary's figure: a panel for each finding, drawn as in its chapter."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from smallfisheries.figures.bars import SMALL, draw_opposed, draw_signed
from smallfisheries.figures.palette import GREY, PALE
from smallfisheries.figures.style import WIDTH, BookFigure, styled
from smallfisheries.ledger import Score
from smallfisheries.thesis.margins import ends
from smallfisheries.thesis.notice import thesis_method
from smallfisheries.thesis.octopus import choices
from smallfisheries.thesis.robustness import Robustness
from smallfisheries.thesis.two_patch import figures
from smallfisheries.thesis.two_patch.moderation import REVERSED
from smallfisheries.thesis.two_patch.pressure import CONFORMITY, LINK, Pressure

_TITLES = (
    "a) Is the octopus stock growing?",
    "b) Would it grow with the ban?",
    "c) What does social pressure do?",
    "d) Does heeding those who conserve pay?",
    "e) Which matters more?",
    "f) How much reproduces?",
)


@styled
def findings(
    octopus: Robustness, pressure: Pressure, gains: pd.DataFrame, sobol: pd.DataFrame, scores: Sequence[Score]
) -> BookFigure:
    """`gains` are from `moderation`, `sobol` is `conclusions.sobol_totals`, and each model has a score."""
    figure = BookFigure(figsize=(WIDTH, 3.9), layout="constrained")
    cells = np.ravel(np.array(figure.subfigures(3, 2, height_ratios=[1.1, 1.3, 1.05])))
    for cell, title in zip(cells, _TITLES, strict=True):
        cell.suptitle(title, x=0.02, ha="left", size=9.5, weight="bold")
    trend, ban, social, moderate, couplings, claims = (cell.subplots() for cell in cells)

    grows, enough = octopus.margins("grows"), octopus.margins("ban_enough")
    estimates = [
        {thesis_method().capitalize(): grows[choices.AS_IN_THE_THESIS], "Our estimate": octopus.own["grows"]},
        {
            "The fitted stock": octopus.own["ban_enough"],
            "Without odd months": enough[choices.PREFERRED],
            "Fishing made up later": enough[choices.MADE_UP],
        },
    ]
    for axes, rows in zip((trend, ban), estimates, strict=True):
        values = pd.DataFrame([(each, *ends(each)) for each in rows.values()]) * 100
        reach = 1.1 * max(1, values.abs().max(axis=None))
        draw_signed(axes, dict(enumerate(values.itertuples(index=False))), reach, decimals=1)
        axes.set_yticks(range(len(rows)), list(rows))
        axes.set_ylim(len(rows) - 0.4, -0.6)
        axes.set_xlabel("Change per month (%)", size=SMALL)

    collapses = pressure.shares.loc[[LINK, CONFORMITY], ["sinks", "saves"]]
    collapses.index, collapses.columns = ["From next door", "From within"], ["Causes collapse", "Averts it"]
    draw_opposed(social, collapses)
    social.set_xlabel("Share of the settings tried", size=SMALL)
    figures.draw_gains(moderate, gains[[REVERSED]])
    moderate.set(xlabel="What a conservationist still lands", ylabel="Net gain")
    figures.draw_totals(couplings, sobol)

    reproduced, checked = ([getattr(each, name) for each in scores] for name in ("reproduced", "checked"))
    claims.barh(["Octopus", "Two patches"], checked, 0.7, color=PALE)
    claims.bar_label(
        claims.containers[0], [f" {n} of {of}" for n, of in zip(reproduced, checked, strict=True)], size=SMALL
    )
    claims.barh(["Octopus", "Two patches"], reproduced, 0.7, color=GREY)
    claims.set(xlim=(0, 1.35 * max(*checked, 1)), ylim=(1.6, -0.6))
    claims.set_xlabel("Claims that come out as printed", size=SMALL)
    for axes in (moderate, couplings, claims):
        axes.tick_params(labelsize=SMALL)
        for label in (axes.xaxis.label, axes.yaxis.label):
            label.set_size(SMALL)
    return figure
