import pytest

from smallfisheries.render.provenance import marked_values
from smallfisheries.render.sources import Chapter, Code


@pytest.mark.parametrize(
    ("before", "value", "after", "is_marked"),
    [
        ("It is ", "0.98", ".", True),
        ("With $x$ and $y = 2$ and `z` it is (", "0.98", ")", True),
        ("$$\nx\n$$ {#eq-x}\n\n", "**A finding** of @fig-x.", "", True),
        ("It is $\\lambda = ", "0.98", "$.", False),
        ("At $5 it is $x = ", "0.98", "$.", False),
        ("$$\nx = ", "0.98", "\n$$", False),
        ("```\na\n\nb = ", "0.98", "\n```", False),
        ('::: {title="', "0.98", '"}', False),
        ("[Here](page-", "2", ".html)", False),
        ("Look!", "2", "", False),
        ("", "| a |\n|---|", "", False),
    ],
)
def test_a_value_gets_a_span_only_in_plain_prose(before, value, after, is_marked):
    code = Code("a.qmd:1", "x", inline=True, outputs=[{"data": {"text/markdown": value}}])
    marked = marked_values(Chapter("a.qmd", parts=[before, code, after]))
    assert marked == ({0: f"[{value}]{{.value code=0}}"} if is_marked else {})
