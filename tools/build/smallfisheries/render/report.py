"""One self-contained article in the book's style, from Markdown that holds no code."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

from smallfisheries.errors import InputError, RenderError
from smallfisheries.paths import shipped_root
from smallfisheries.render.document import read_markdown
from smallfisheries.render.output import stage, write_files
from smallfisheries.render.sources import Chapter
from smallfisheries.render.weave import enclose


def write_report(markdown: str, *, title: str, images: Mapping[str, bytes], target: Path) -> None:
    """Write one self-contained file in the book's style, whole or not at all.

    Parameters
    ----------
    markdown : str
        The text, in the syntax of a chapter but with no cells.
    title : str
        Literal text, never read as Markdown.
    images : mapping of str to bytes
        Each image that the text names, by its file name.
    target : Path
        An .html or .pdf file.

    Examples
    --------
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_report("It *grows*.", title="A stock", images={}, target=Path(folder, "stock.html"))
    ...     "<em>grows</em>" in Path(folder, "stock.html").read_text(encoding="utf-8")
    True
    """
    suffix = target.suffix.lower()
    if suffix not in (".html", ".pdf"):
        raise InputError(f"A report is an .html or a .pdf file, not {target.name}.")
    with tempfile.TemporaryDirectory(prefix="smallfisheries-") as name:
        folder = Path(name)
        stage(shipped_root() / "theme", folder / "theme")
        write_files(folder, images)
        document = read_markdown(enclose(Chapter(""), markdown), folder, [], locate=lambda *_: target.name)
        document.give_notice()
        document.tree["meta"]["title"] = {
            "t": "MetaInlines",
            "c": [{"t": "Str", "c": " ".join(title.split())}],
        }
        if suffix == ".pdf":
            content = document.pdf("--metadata=report")
        else:
            content = document.html("--embed-resources", "--fail-if-warnings").encode()
    try:
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".swap-") as name:
            draft = Path(name) / target.name
            draft.write_bytes(content)
            draft.replace(target)
    except OSError as error:
        raise RenderError(f"{target} could not be written: {error.strerror}") from error
