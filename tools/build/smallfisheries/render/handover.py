"""How a run reaches Quarto and the scripts around it. theme/engine.js is the other end."""

import copy
import json
import os
import pickle
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any
from urllib.parse import quote

from smallfisheries.render.citation import read_citation
from smallfisheries.render.display import VECTOR
from smallfisheries.render.output import write_files
from smallfisheries.render.provenance import marked_values
from smallfisheries.render.run import Run
from smallfisheries.render.sources import Chapter, Code
from smallfisheries.render.values import as_markdown

# In the environment: the run's folder, a sign that the run is there, and where a preview copied the book to.
HANDOVER, READY, PREVIEW = "SMALLFISHERIES_RUN", "SMALLFISHERIES_RUN_READY", "SMALLFISHERIES_PREVIEW"


def hand_over(run: Run, folder: Path) -> None:
    chapters = {chapter.file: _results(chapter) for chapter in run.ran}
    citation = read_citation(run.book)
    # JavaScript cannot hold a time in nanoseconds.
    files = {name: time and time / 1e6 for name, time in run.files.items()}
    results = json.dumps({"chapters": chapters, "files": files}).encode()
    cited = json.dumps(asdict(citation) | {"imprint": citation.imprint}).encode()
    write_files(folder, {"run.pickle": pickle.dumps(run), "results.json": results, "citation.json": cited})


def _results(chapter: Chapter) -> list[Any]:
    marked = marked_values(chapter)
    return [
        [code.inline, code.source, _for_quarto(code, marked.get(index))]
        for index, code in enumerate(chapter.code)
    ]


def _for_quarto(code: Code, marked: str | None) -> list[Any]:
    """An output may have a `marked` or a `vector` form, which the engine takes where it suits."""
    if code.inline:
        # Quarto would print a string's repr, with its escapes.
        html = "text/html" in code.value and "text/markdown" not in code.value
        return [
            {"data": code.value} if html else {"data": {"text/markdown": as_markdown(code)}, "marked": marked}
        ]
    outputs = copy.deepcopy(code.outputs or [])
    for output in (output for output in outputs if "data" in output):
        output["vector"] = output.get("metadata", {}).pop(VECTOR, None)
        if explorer_data(output):
            output["data"] = {"text/markdown": f"<!-- explorer {quote(code.place)} -->"}
        if width := str(code.option("out-width", "")).removesuffix("px"):  # Typst has no such unit.
            output["metadata"] = {kind: {"out-width": width} for kind in output["data"]}
    return outputs


def explorer_data(output: Any) -> str | None:
    """This can be half a megabyte, which Quarto takes seconds to parse. `quarto_html.mend` puts it in."""
    found = re.fullmatch(r"<!-- explorer (.*) -->", output.get("data", {}).get("text/markdown", ""))
    return found[1] if found else None


def handed_over() -> Run | None:
    """None under a `_quarto.yml` from before the engine, which lets Quarto run the cells."""
    folder = os.environ.get(HANDOVER)
    return pickle.loads(Path(folder, "run.pickle").read_bytes()) if folder else None
