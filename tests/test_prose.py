import math

import numpy as np
import pytest

from smallfisheries.prose import escape, finding, num, pct, series, sig


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (num(np.float64(-1234.567), 1), "−1,234.6"),
        (num(-0.0001, 2), "0.00"),
        (num(math.nan), "undefined"),
        (pct(math.nan), "undefined"),
        (pct(0.0766, 1), "7.7%"),
        (sig(0.00012345), "0.000123"),
        (sig(12345.6), "12,346"),
        (series("abc"), "a, b and c"),
        (escape("a|b\n*c*\x1b"), r"a\|b \*c\*"),
    ],
)
def test_wording(text, expected):
    assert text == expected


def test_a_finding_is_marked_only_when_it_fails():
    assert finding(True, "it holds").text == "it holds"
    assert finding(np.False_, "it holds").text.startswith("[it holds]{.overturned}")
