"""Time a build of the book with an empty cache, and again after two kinds of edit to its prose.

Usage: python benchmarks/build.py [builtin|quarto]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from smallfisheries.cache import SETTING
from smallfisheries.paths import shipped_root
from smallfisheries.render.output import stage

EDITS = {
    "cold": "",
    "after a change of prose": "\nOne more sentence.\n",
    "after a change of prose with a new inline value": '\nAnd `{python} "one"` more.\n',
}

with tempfile.TemporaryDirectory() as name:
    root = Path(name, "book")
    stage(shipped_root(), root)
    command = [sys.executable, "-m", "smallfisheries", "render", "--engine", [*sys.argv, "builtin"][1]]
    for title, words in EDITS.items():
        with (root / "chapters" / "two-patch.qmd").open("a", encoding="utf-8") as chapter:
            chapter.write(words)
        start, before = time.perf_counter(), os.times()
        subprocess.run(command, cwd=root, env=os.environ | {SETTING: name}, check=True, capture_output=True)
        cpu = sum(os.times()[2:4]) - sum(before[2:4])
        print(f"{time.perf_counter() - start:5.0f} s  {cpu:5.0f} CPU-s  {title}")
