"""Keeps output readable on any console, such as one in cp1252, and commands fit to paste."""

import codecs
import io
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

from smallfisheries.errors import InputError, RenderError
from smallfisheries.prose import one_line

_SYMBOLS = {"−": "-", "–": "-", "—": "-", "→": "->", "≥": ">=", "≤": "<=", "∞": "inf", "≈": "~", "±": "+/-"}
_SYMBOLS |= {"λ": "lambda", "×": "x", "…": "...", "‘": "'", "’": "'", "“": '"', "”": '"'}


def _spelt(char: str) -> str:
    name = unicodedata.name(char, "")
    if char in _SYMBOLS or name.startswith("GREEK SMALL LETTER"):
        return _SYMBOLS.get(char) or name.split()[-1].lower()
    # A subscript becomes its digit and an accent is dropped. Anything else keeps its code point.
    plain = unicodedata.normalize("NFKD", char).encode("ascii", "ignore")
    return (plain or char.encode("ascii", "backslashreplace")).decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelt, error.object[error.start : error.end])), error.end


def split_command(message: str) -> tuple[str, str]:
    """A message as one line, and the commands that follow it, a line each, with their spacing kept."""
    words, *commands = re.split(r"\n(?=smallfisheries assess )", message)
    return one_line(words), "\n".join("".join(map(_printable, command)) for command in commands)


def _printable(char: str) -> str:
    return char if char.isprintable() or unicodedata.category(char) == "Zs" else " "


def be_readable() -> None:
    codecs.register_error("smallfisheries", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="smallfisheries")


@contextmanager
def as_a_command() -> Iterator[None]:
    """A fault of the user's files ends the process with its message, and with no traceback."""
    be_readable()
    try:
        yield
    except (InputError, RenderError, OSError) as error:
        sys.exit(f"\nsmallfisheries: {error}\n")
    except KeyboardInterrupt:
        sys.exit(130)
