"""This edition's version, date, licence and citation, all from CITATION.cff."""

import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import yaml

from smallfisheries.errors import RenderError
from smallfisheries.paths import shipped_root
from smallfisheries.render.archive import repository
from smallfisheries.render.sources import Book

FILE = "CITATION.cff"
_MONTHS = "January February March April May June July August September October November December"
_TEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_TEX |= {sign: f"\\{sign}" for sign in "&%$#_{}"}


@dataclass(frozen=True)
class Citation:
    """All plain text, and empty where the file is silent."""

    released: str = ""  # as 2026-12-31; never the day of the build, so that two builds agree
    date: str = ""  # the same, in words
    version: str = ""
    licence: str = ""
    message: str = ""
    reference: str = ""
    bibtex: str = ""

    @property
    def imprint(self) -> str:
        return " · ".join(filter(None, (self.version, self.date, self.licence)))


def read_citation(book: Book) -> Citation:
    """A folder that holds only the book and its data goes by the package's file."""
    if not (path := next(filter(Path.is_file, (book.root / FILE, shipped_root() / FILE)), None)):
        return Citation()
    try:
        # Read as text throughout, or version 1.10 would become 1.1.
        return _citation(yaml.load(path.read_text(encoding="utf-8-sig"), yaml.BaseLoader), book)
    except KeyError as error:
        raise RenderError(f"{FILE}: {error} is missing") from error
    except (yaml.YAMLError, AttributeError, TypeError, ValueError) as error:
        raise RenderError(f"{FILE}: cannot be read: {error}") from error


def _citation(file: dict[str, Any], book: Book) -> Citation:
    title, version, doi = " ".join(file["title"].split()), file.get("version", ""), file.get("doi", "")
    released, licence = file.get("date-released", ""), file.get("license", "")
    year, address = released[:4], file.get("url") or file.get("repository-code") or repository(book)
    names = [_name(author) for author in file["authors"]]
    fields = {
        "author": " and ".join(
            _tex(name) if ", " in name and person else f"{{{_tex(name)}}}" for name, person in names
        ),
        "title": f"{{{_tex(title)}}}",
        "year": year,
        "note": version and f"Version {_tex(version)}",
        "doi": doi,
        "url": address,
    }
    key = re.sub(r"[^A-Za-z0-9]", "", book.pdf.removesuffix(".pdf")) + year
    lines = ",\n".join(f"  {name} = {{{value}}}" for name, value in fields.items() if value)
    byline = "; ".join(name for name, _ in names) + f" ({year})" * bool(year)
    parts = (byline, title, version and f"Version {version}")
    link = f"https://doi.org/{doi}" if doi else address or ""
    return Citation(
        released=released,
        date=released and _in_words(released, str(book.config.get("lang", "en"))),
        version=version and f"Version {version}",
        licence=licence and f"Licence: {licence if isinstance(licence, str) else ', '.join(licence)}",
        message=file.get("message", ""),
        reference=" ".join([*(part.rstrip(".") + "." for part in parts if part), link]).strip(),
        bibtex=f"@misc{{{key},\n{lines}\n}}",
    )


def _name(author: dict[str, str]) -> tuple[str, bool]:
    """The name, and whether it is a person's."""
    if "name" in author:
        return author["name"], False
    family = " ".join(filter(None, (author.get("name-particle"), author["family-names"])))
    return ", ".join(filter(None, (family, author.get("name-suffix"), author.get("given-names")))), True


def _tex(text: str) -> str:
    return text.translate(str.maketrans(_TEX))


def _in_words(released: str, language: str) -> str:
    if not re.fullmatch(r"\d{4}-\d\d-\d\d", released):
        raise ValueError(f"date-released is written as 2026-12-31, not {released}")
    day = date.fromisoformat(released)
    return f"{day.day} {_MONTHS.split()[day.month - 1]} {day.year}" if language[:2] == "en" else released
