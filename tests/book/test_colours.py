"""A colour means one thing throughout, by the records of the published figures."""

import colorsys
import re

from matplotlib.colors import to_rgb

from smallfisheries.changes.lines import figure_record
from smallfisheries.changes.records import FOLDER, recorded_code
from smallfisheries.paths import shipped_root

# Each hue, in degrees, with the words of which a key in that hue must have one.
MEANINGS = {
    (0, 15): "collapse",
    (35, 50): "catch|ban|village|closed|survival|recruits in",
    (150, 175): "movement|^m[₁₂]",
    (
        195,
        220,
    ): "stock|last|stage|fitted|band|resamples|half|predicted|mean over",
    (320, 340): "conserv|influence|^ρ",
}
KEY = r"legend ['\"](.*?)['\"] (#\w{6})"


def keys():
    for notebook in (shipped_root() / FOLDER).glob("*.ipynb"):
        for output in (output for code in recorded_code(notebook) for output in code.results):
            record = figure_record(output) or ""
            axis = "stock: " * ("Total stock at year" in record)  # There the axis says what the lines are.
            yield from ((axis + label, colour) for label, colour in re.findall(KEY, record))


def test_a_key_s_hue_goes_with_its_subject():
    coloured = {}
    for label, colour in keys():
        hue, saturation, _ = colorsys.rgb_to_hsv(*to_rgb(colour))
        if saturation > 0.1:
            coloured[label, colour] = [
                words for (low, high), words in MEANINGS.items() if low <= 360 * hue <= high
            ]
    assert len(coloured) > 30
    assert [key for key, words in coloured.items() if not (words and re.search(words[0], key[0], re.I))] == []
