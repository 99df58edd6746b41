"""The chapters are plain Quarto: its own Jupyter engine gives the page that the book's engine does."""

import os
import re
import subprocess
import sys
from html import unescape

import yaml

PAGE = "chapters/octopus.html"


def read(page):
    """Its words, code and pictures' descriptions. One chapter alone cannot number the others' figures."""
    main = re.search(r"(?s)</header>.*</main>", page.read_text(encoding="utf-8").split("<main")[1])[0]
    ours_alone = r'<div class="downloads">.*?</div>|<summary>.*?</summary>|<a href="../source/.*?</a>'
    main = re.sub(rf"(?s)<a [^>]*quarto-xref.*?</a>|{ours_alone}", "", main)
    folds = r"(?s)<details.*?</details>"  # Ours stand beneath their figures.
    main = re.sub(folds, "", main) + " ".join(re.findall(folds, main))
    words = unescape(re.sub(r"<[^>]+>|\?(fig|tbl|sec|eq)-[\w-]+", "", main))
    return words.split(), re.findall(r'<img [^>]*alt="([^"]+)"', main)


def test_a_real_chapter_comes_out_the_same(quarto_program, checkout, site):
    config = yaml.safe_load((checkout / "_quarto.yml").read_text(encoding="utf-8"))
    del config["engines"], config["project"]["pre-render"], config["project"]["post-render"]
    (checkout / "_quarto.yml").write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    command = [quarto_program, "render", "chapters/octopus.qmd", "--to", "html", "--no-execute-daemon"]
    environment = os.environ | {"QUARTO_PYTHON": sys.executable}
    run = subprocess.run(command, cwd=checkout, env=environment, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stderr
    assert "Starting python3 kernel" in run.stderr
    words, pictures = read(checkout / "_book" / PAGE)
    assert len(pictures) > 5
    ours = read(site / PAGE)
    assert words == ours[0]
    assert pictures == ours[1]
