"""A figure's record shows whatever would mislead a reader, and nothing that rounding error could cause."""

import io

import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize, TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.offsetbox import AnchoredText
from matplotlib.patches import FancyArrowPatch, Patch, Polygon

from smallfisheries.figure_record import describe, differences, record_figures

WAVE = np.sin(np.linspace(0, 9, 500))
GRID = np.array([[2.0, 3, 5], [7, 8, 4]])
X, Y = [1, 2, 4], [3, 7, 5]


def panel():
    """Positions along x are kept to two decimals, and along y to one."""
    axes = Figure().add_axes((0.1, 0.1, 0.8, 0.8))
    axes.set(xlim=(-2, 8), ylim=(-10, 90), xticks=[], yticks=[], autoscale_on=False)
    return axes


def record(draw, *arguments):
    axes = panel()
    draw(axes, *arguments)
    return describe(axes.figure)


def drawn(draw):
    """The record's lines below its heading and the two axes."""
    return [line.strip() for line in record(draw).splitlines()[4:]]


def shows(draw, first, second):
    return bool(differences(record(draw, first), record(draw, second)))


# How to draw something with a setting, and two settings that a reader would tell apart.
CHANGES = {
    "a long series": (lambda a, v: a.plot(v), WAVE, -WAVE),
    "one spike": (lambda a, v: a.plot(v), WAVE, np.where(np.arange(500) == 7, 2, WAVE)),
    "line colour": (lambda a, v: a.plot(Y, color=v), "r", "b"),
    "line alpha": (lambda a, v: a.plot(Y, alpha=v), 0.9, 0.1),
    "line style": (lambda a, v: a.plot(Y, v), "-", "--"),
    "line width": (lambda a, v: a.plot(Y, lw=v), 1, 0),
    "steps": (lambda a, v: a.step(X, Y, where=v), "pre", "post"),
    "marker": (lambda a, v: a.plot(Y, v), ".", "*"),
    "marker alpha": (lambda a, v: a.plot(Y, "o", alpha=v), 0.9, 0.1),
    "hollow marker": (lambda a, v: a.plot(Y, "o", fillstyle=v), "full", "none"),
    "hidden line": (lambda a, v: a.plot(Y, visible=v), True, False),
    "covered line": (lambda a, v: (a.plot(Y), a.axhspan(0, 9, zorder=v)), 1, 3),
    "bar alpha": (lambda a, v: a.bar(X, Y, alpha=v), 0.9, 0.1),
    "hatching": (lambda a, v: a.bar(X, Y, hatch=v), "//", None),
    "error bars": (lambda a, v: a.errorbar(X, Y, v), 1, 2),
    "band": (lambda a, v: a.fill_between(X, Y, v), 8, 9),
    "band alpha": (lambda a, v: a.fill_between(X, Y, alpha=v), 0.3, 0),
    "dot alpha": (lambda a, v: a.scatter(X, Y, alpha=v), 0.9, 0.1),
    "dot shape": (lambda a, v: a.scatter(X, Y, marker=v), "^", "v"),
    "dot sizes": (lambda a, v: a.scatter(X, Y, s=v), [9, 20, 40], [9, 40, 20]),
    "dot colours": (lambda a, v: a.scatter(X, Y, c=list(v)), "rrb", "rbb"),
    "dot values": (lambda a, v: a.scatter(X, Y, c=v), [1, 2, 9], [1, 3, 9]),
    "dot colour map": (lambda a, v: a.scatter(X, Y, c=Y, cmap=v), "RdBu", "RdBu_r"),
    "dot colour limits": (lambda a, v: a.scatter(X, Y, c=Y, vmax=v), 7, 70),
    "alpha of each mapped dot": (lambda a, v: a.scatter(X, Y, c=Y, alpha=v), [1, 1, 0], [0, 1, 1]),
    "alpha of mapped dots": (lambda a, v: a.scatter(X, Y, c=Y, alpha=v), None, 0),
    "contour levels": (lambda a, v: a.contour(GRID, levels=v), [4, 6], [4, 7]),
    "colour map": (lambda a, v: a.imshow(GRID, cmap=v), "RdBu", "RdBu_r"),
    "one class's colour": (lambda a, v: a.imshow(GRID, cmap=ListedColormap(list(v))), "rgbcmyk", "rgbwmyk"),
    "colour of gaps": (lambda a, v: a.imshow(GRID, cmap=colormaps["Blues"].with_extremes(bad=v)), "r", "b"),
    "logarithmic colours": (lambda a, v: a.imshow(GRID, norm=v(2, 8)), Normalize, LogNorm),
    "centre of the colours": (lambda a, v: a.imshow(GRID, norm=TwoSlopeNorm(v, 2, 8)), 4, 5),
    "image alpha": (lambda a, v: a.imshow(GRID, alpha=v), 0.9, 0.1),
    "image upside down": (lambda a, v: a.imshow(GRID, extent=(0, 3, 0, 2), origin=v), "upper", "lower"),
    "red for blue": (lambda a, v: a.imshow([[v]]), (1.0, 0, 0), (0, 0, 1.0)),
    "colour bar": (lambda a, v: a.figure.colorbar(ScalarMappable(cmap=v), ax=a), "RdBu", "RdBu_r"),
    "arrow head": (lambda a, v: a.add_patch(FancyArrowPatch((1, 2), (3, 4), arrowstyle=v)), "->", "<-"),
    "a number in words": (lambda a, v: a.text(1, 1, v), "Growth [0.25]", "Growth [0.26]"),
    "a number in a possessive": (lambda a, v: a.set_title(v), "Wood's [3]", "Wood's [4]"),
    "text alpha": (lambda a, v: a.text(1, 1, "Collapse", alpha=v), 1, 0),
    "boxed text": (lambda a, v: a.add_artist(AnchoredText(v, "center")), "Rises", "Falls"),
    "hidden heading": (lambda a, v: a.figure.suptitle("Stock", visible=v), True, False),
    "subfigure": (lambda a, v: a.figure.subfigures().suptitle(v), "Rises", "Falls"),
    "logarithmic axis": (lambda a, v: a.set(ylim=(1, 9), yscale=v), "linear", "log"),
    "reversed axis": (lambda a, v: a.set_ylim(v), (1, 9), (9, 1)),
    "tick places": (lambda a, v: a.set_xticks(v, ["Low", "High"]), [1, 2], [1, 3]),
    "hidden ticks": (lambda a, v: (a.set_xticks(X), a.tick_params(labelbottom=v)), True, False),
    "ticks above": (lambda a, v: (a.set_xticks([1], [v]), a.xaxis.tick_top()), "Low", "High"),
    "hidden axis": (lambda a, v: a.yaxis.set_visible(v), True, False),
    "no axes": (lambda a, v: a.axis(v), "on", "off"),
    "hidden panel": (lambda a, v: a.set_visible(v), True, False),
    "twin axis": (lambda a, v: a.twinx().set_ylim(0, v), 1, 2),
    "secondary axis": (
        lambda a, v: a.secondary_xaxis(1, functions=(lambda x: x * v, lambda x: x / v)),
        12,
        52,
    ),
    "inset": (lambda a, v: a.inset_axes((0.5, 0.5, 0.4, 0.4)).plot(v), Y, Y[::-1]),
    "legend title": (lambda a, v: a.legend([Patch()], ["1"], title=v), "Patch", "Stage"),
    "hidden legend": (lambda a, v: a.legend([Patch()], ["1"]).set_visible(v), True, False),
    "hidden figure legend": (lambda a, v: a.figure.legend([Patch()], ["1"]).set_visible(v), True, False),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_that_a_reader_would_see_shows(change):
    draw, first, second = CHANGES[change]
    before = record(draw, first)
    assert record(draw, first) == before
    assert differences(before, record(draw, second))


def test_drawing_a_figure_leaves_its_record_as_it_was():
    axes = panel()
    for change in ("dot values", "contour levels", "error bars", "secondary axis", "inset", "legend title"):
        draw, setting, _ = CHANGES[change]
        draw(axes, setting)
    axes.hlines(Y, 0, 1).set_array(X)
    before = describe(axes.figure)
    axes.figure.savefig(io.BytesIO(), format="raw", dpi=20)
    assert describe(axes.figure) == before


def test_a_whole_figure_worked_by_hand(monkeypatch):
    axes = panel()
    axes.set_xticks([-2.01, -2, 3, 8, 8.01], ["before", "first", "middle", "last", "after"])
    axes.set(xlabel="Year", ylabel="Stock", yscale="log", xlim=(-2, 8), ylim=(1000, 10))
    axes.set_yticks([100], ["hundred"])
    axes.set_title("a)", loc="left")
    axes.set_title("Reef", loc="right")
    axes.plot([1, 4], [20, 500], "r--", lw=2, label="F₁")
    axes.inset_axes((0.5, 0.5, 0.4, 0.4), title="Detail").axis("off")
    axes.figure.legend()
    axes.figure.suptitle("Landings")
    axes.figure.add_subplot().axis("off")
    monkeypatch.setattr(Figure, "__repr__", Figure.__repr__)
    record_figures()
    assert repr(axes.figure).splitlines() == [
        "<Figure>",
        "text 'Landings'",
        "legend 'F₁' #ff0000 -- width 2",
        "panel 1 'a) Reef'",
        "  x axis 'Year' ticks 'first | middle | last' at [-2.00 3.00 8.00] linear [-2.00 8.00]",
        "  y axis 'Stock' ticks 'hundred' at [2.000] log [3.000 1.000]",
        "  line 'F₁' #ff0000 -- width 2 x [1.00 4.00] y [1.301 2.699]",
        "  inset 'Detail'",
        "panel 2 ''",
    ]


@pytest.mark.parametrize(
    ("draw", "line"),
    [
        (
            lambda a: a.plot([3], [7], "s", mfc="r", mec="b", ms=2.25, alpha=0.2),
            "line marker s #ff000033 edge #0000ff33 size 2.25 x [3.00] y [7.0]",
        ),
        (lambda a: a.step([], [], "b:", lw=2), "line #0000ff : width 2 steps-pre x [] y []"),
        (
            lambda a: a.axhline(7, 0.2, 0.9, color="b", lw=2),
            "line #0000ff - width 2 x [0.00 7.00] y [7.0 7.0]",
        ),
        (
            lambda a: a.bar([3], [7], 0.5, 2, color="r", label="Catch"),
            "bar 'Catch' #ff0000 x [2.75 3.25] y [2.0 9.0]",
        ),
        (lambda a: a.axvspan(2, 3, color="#00ff00", lw=0), "bar #00ff00 x [2.00 3.00] y [-10.0 90.0]"),
        (
            lambda a: a.add_patch(Polygon(np.c_[X, Y], closed=False, fill=False, ec="b", ls=":", lw=2)),
            "polygon none edge #0000ff : width 2 x [1.00 2.00 4.00] y [3.0 7.0 5.0]",
        ),
        (
            lambda a: a.add_patch(FancyArrowPatch((1, 2), (3, 4), arrowstyle="wedge", fc="r", lw=0)),
            "arrow Wedge #ff0000 x [1.00 3.00] y [2.0 4.0]",
        ),
        (
            lambda a: a.vlines([1, 2], 3, [5, 7], colors=["r", "r"], linestyles=[(0, (4, 2))], lw=1),
            "segments none edge #ff0000×2 4 2 width 1 x [1.00 1.00 2.00 2.00] y [3.0 5.0 3.0 7.0]",
        ),
        (
            lambda a: a.fill_between([], [], fc="r", ec="b", lw=2),
            "band #ff0000 edge #0000ff solid width 2 x [] y []",
        ),
        (
            lambda a: a.scatter([1, 2], [3, 7], [20, 50], "r", marker=[(0, 0), (1, 0), (0, 1)], lw=0),
            "dots #ff0000 marker [0.000 0.000 0.500 0.000 0.000 0.500] sizes [20.0 50.0] "
            "x [1.00 2.00] y [3.0 7.0]",
        ),
        (lambda a: a.text(3, 7, "Peak", color="r"), "text 'Peak' #ff0000 x [3.00] y [7.0]"),
        (lambda a: a.annotate("Peak", (3, 7), (5, 9), color="r"), "text 'Peak' #ff0000 x [3.00] y [7.0]"),
        (lambda a: a.legend([Patch(fc="r", lw=0, hatch="x")], ["Ban"]), "legend 'Ban' #ff0000 hatch x"),
    ],
)
def test_each_kind_of_mark_worked_by_hand(draw, line):
    assert drawn(draw) == [line]


@pytest.mark.parametrize(
    ("draw", "edges"),
    [
        (
            lambda a, *grid, **look: a.pcolormesh([1, 2, 4, 7], [10, 30, 80], *grid, **look),
            "x [1.00 2.00 4.00 7.00] y [10.0 30.0 80.0]",
        ),
        (
            lambda a, *grid, **look: a.imshow(*grid, extent=(1, 7, 10, 80), **look),
            "x [1.00 7.00] y [80.0 10.0]",
        ),
    ],
)
def test_a_grid_worked_by_hand(draw, edges):
    colours = ListedColormap(["#110000", "#220000", "#330000"]).with_extremes(under="b", over="r")
    assert drawn(lambda a: draw(a, np.ma.masked_equal(GRID, 3), cmap=colours, vmin=1, vmax=9)) == [
        f"cells (2, 3) {edges} scale [1.00 9.00] steps [0.000 0.250 0.500 0.750 1.000] "
        "#110000 #220000 #330000 alpha 1 under, over, missing #0000ff #ff0000 none",
        "row [2.00 nan 5.00]",
        "row [7.00 8.00 4.00]",
    ]


def test_a_colour_bar_is_recorded_by_its_scale_alone():
    text = record(lambda a: a.figure.colorbar(ScalarMappable(Normalize(70, 75), "gray"), ax=a))
    assert text.splitlines()[-1].startswith("  scale [70.00 75.00] ")
    assert "] #000000 #" in text
    assert "#ffffff alpha" in text


def heights(values):
    return drawn(lambda axes: axes.plot(values))[0].partition(" y ")[2]


def listed(values):
    return f"[{' '.join(f'{value:.1f}' for value in values)}]"


def test_a_long_series_is_kept_as_twenty_means_of_its_known_values_and_its_range():
    assert heights(np.arange(20)) == listed(range(20))
    assert heights(np.arange(21)) == f"means {listed([0.5, *range(2, 21)])} range [0.0 20.0]"
    gaps = np.r_[np.nan, 1:57, np.nan, np.nan, np.nan]
    assert heights(gaps) == f"means {listed([1.5, *range(4, 56, 3), np.nan])} range [1.0 56.0]"
    assert heights(np.full(50, np.nan)) == listed([np.nan] * 20)


def test_a_large_grid_is_kept_as_13_by_13_means():
    grid = np.add.outer(10 * np.arange(26), np.arange(39))
    rows = drawn(lambda axes: axes.imshow(grid, vmin=0, vmax=4))[1:]
    assert rows == [f"row {listed(20 * row + 5 + 3 * np.arange(13) + 1)}" for row in range(13)]


@pytest.mark.parametrize(
    ("top", "height"),
    [(0.01, "0.12346"), (0.33, "0.1235"), (0.34, "0.123"), (3.3, "0.123"), (3.4, "0.12"), (1e5, "0")],
)
def test_a_value_is_kept_to_about_a_thousandth_of_its_axis(top, height):
    assert drawn(lambda a: (a.set_ylim(0, top), a.text(1, 0.123456, "")))[0].endswith(f"y [{height}]")


def test_a_grid_of_one_value_has_a_record():
    assert drawn(lambda axes: axes.imshow([[0.25]]))[-1] == "row [0.250]"


def test_rounding_error_does_not_show():
    def draw(axes, error):
        axes.plot([error], [1.05 + error])
        axes.scatter(X, Y, s=np.add([9, 20.05, 40], error), c=[0, 0.5 + error, 1])
        axes.set_xticks([-2, 8])
        axes.set_xlim(-2 + error, 8 + error)

    below, above = record(draw, -1e-12), record(draw, 1e-12)
    assert below != above
    assert differences(below, above) == []
    assert "-0.00" not in below


@pytest.mark.parametrize(
    ("old", "near", "far"),
    [
        ("[0.250 7.125]", "[0.251 7.124]", "[0.250 7.127]"),
        ("[-3.5] y [2.25]", "[-3.6] y [2.26]", "[-3.7] y [2.25]"),
        ("[120]", "[119]", "[118]"),
        ("[nan -inf 2.0]", "[nan -inf 2.1]", "[0.0 -inf 2.0]"),
        ("[1.0 2.0]", "[1.1 2.0]", "[1.0 2.0 3.0]"),
        ("[1.0 2.0]", "[1.1 2.0]", "[1.0]"),
    ],
)
def test_a_value_may_differ_by_one_in_its_last_digit_and_no_more(old, near, far):
    old, near, far = (f"line 'F₁' x {values}" for values in (old, near, far))
    assert differences(old, near) == []
    assert differences(old, far) == [f"- {old}", f"+ {far}"]


def test_one_run_on_the_edge_of_a_basin_does_not_show_but_a_moved_edge_does():
    def basins(axes, flipped):
        outcomes = np.zeros((65, 65))
        outcomes[:flipped, 30] = 1
        axes.pcolormesh(outcomes, vmin=-0.5, vmax=3.5)

    assert not shows(basins, 0, 1)
    assert shows(basins, 0, 5)


@pytest.mark.parametrize(("side", "fine"), [(2, True), (13, True), (14, False)])
def test_only_a_grid_kept_cell_by_cell_shows_a_two_hundredth_of_its_scale(side, fine):
    assert shows(lambda a, value: a.imshow(np.full((side, side), value), vmin=0, vmax=4), 1, 1.02) == fine


def test_differences_stand_under_the_heading_of_their_panel():
    old = "<Figure>\ntext 'b'\npanel 1\n  same\npanel 2\n  same\n  one\n  two"
    new = "<Figure>\ntext 'a'\npanel 1\n  same\npanel 2\n  same\n  un\n  deux"
    expected = ["- text 'b'", "+ text 'a'", "  panel 2", "-   one", "+   un", "-   two", "+   deux"]
    assert differences(old, new) == expected


def test_lines_that_came_or_went_are_listed():
    assert differences("a\nb\nc", "a\nd") == ["- b", "- c", "+ d"]
    assert differences("a", "a\nb") == ["+ b"]
    assert differences("a\nb", "a\nb\nb") == ["2 lines became 3"]


def test_tick_labels_may_be_numbers():
    figure = Figure()
    figure.subplots().set_xticks([0, 1], [12, 36])
    assert "'12 | 36'" in describe(figure)
