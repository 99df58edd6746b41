"""The README's findings and picture are the built book's."""

import base64
import html
import io
import re

import numpy as np
from PIL import Image

from smallfisheries.paths import shipped_root
from smallfisheries.render.notebooks import README_PICTURE


def numbers(text):
    return re.findall(r"\d+(?:[.,]\d+)*%?", text)


def test_each_finding_is_on_the_front_page_with_the_same_numbers(site):
    readme = (shipped_root() / "README.md").read_text(encoding="utf-8")
    section = readme.split("## Findings")[1].split("\n## ")[0]
    findings = re.findall(r"(?ms)^- \*\*(.+?)\*\*(.*?)(?=^- |\n\n)", section)
    page = (site / "index.html").read_text(encoding="utf-8").replace("’", "'")
    paragraphs = [html.unescape(re.sub(r"<[^>]+>", "", p)) for p in re.findall(r"(?s)<p>(.*?)</p>", page)]
    assert len(findings) == section.count("\n- ") > 0
    for headline, rest in findings:
        (paragraph,) = (
            text for text in paragraphs if headline.split() == text.split()[: len(headline.split())]
        )
        remaining = iter(numbers(paragraph))
        assert [number for number in numbers(headline + rest) if number not in remaining] == [], headline


def test_the_picture_is_the_books(site):
    (picture,) = re.findall(r'"image/png": "(.*?)"', (site / "index.ipynb").read_text(encoding="utf-8"))
    built = io.BytesIO(base64.b64decode(picture))
    drawn, kept = (
        np.asarray(Image.open(path).convert("L"), int) for path in (built, shipped_root() / README_PICTURE)
    )
    assert drawn.shape == kept.shape
    # Another platform may shade the edges of letters and lines differently.
    assert (abs(drawn - kept) > 96).mean() < 3e-4, "Run: make accept"
