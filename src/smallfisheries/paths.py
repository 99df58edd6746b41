"""Where the book's sources and data are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_LANDMARKS = ("assumptions.toml", "data/landings.csv", "data/scenarios.toml")


def shipped_root() -> Path:
    """The book that came with this package: inside it for a wheel, around it for an editable install."""
    packaged = _PACKAGE / "book"
    return packaged if packaged.is_dir() else _PACKAGE.parents[1]


def book_root() -> Path:
    """The checkout the user is working in, so that their edits count; otherwise the shipped book."""
    here = Path.cwd()
    for folder in (here, *here.parents):
        if all((folder / landmark).is_file() for landmark in _LANDMARKS):
            return folder
    return shipped_root()


def data_file(name: str) -> Path:
    return book_root() / "data" / name
