"""Find the character encoding of a text file."""

import codecs
import re

from charset_normalizer import from_bytes

from smallfisheries.errors import InputError
from smallfisheries.reading.options import Question

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
WESTERN_CODE_PAGES = ("cp1252", "cp850", "mac-roman")
NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0àâäáãçèéêëíîïñóôöõùúûüßœÀÂÇÈÉÊÎÔÛŒÑ°²µ±×«»’“”–—…€£©]|[À-ÿ]{4}")
NOT_TEXT = re.compile(r"[\x00-\x08\x0e-\x19]|\A\s*(%PDF|<\?xml|<!doctype|<html|<table|\[?\s*\{)", re.I)


def find_encoding(content: bytes, given: str | None) -> tuple[str, bool]:
    """An encoding that decodes the whole file to text, and whether it is a guess."""
    known = given or _marked(content) or ("utf-8" if _decoded(content, "utf-8") is not None else None)
    encoding = known or _code_page(content)
    try:
        text = content.decode(encoding)
    except LookupError as error:
        raise Question(
            f"--encoding {encoding} is not known. Try utf-8, utf-16 or cp1252.", encoding=None
        ) from error
    except UnicodeError as error:
        raise Question(
            f"The file is not valid {encoding} text. Name its encoding with --encoding, such as cp1252, "
            "or save it again as CSV UTF-8.",
            encoding=None,
        ) from error
    if NOT_TEXT.search(text[:4096].rstrip("\x00")):
        raise InputError("The file is not a table in a known format. Save it as CSV, TSV, xlsx, xls or ods.")
    return encoding, known is None


def _marked(content: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows itself: digits and separators have a zero as every other byte.
    head = content[:4096]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if head[offset::2].count(0) > len(head) / 4:
            return encoding
    return None


def _code_page(content: bytes) -> str:
    # A statistical detector has too little to go on in a table with three accents, so French goes first.
    for encoding in WESTERN_CODE_PAGES:
        text = _decoded(content, encoding)
        if text is not None and not NOT_WESTERN.search(text):
            return encoding
    telling = b"\n".join(line for line in content[:1_000_000].splitlines() if not line.isascii())
    best = from_bytes(telling, cp_isolation=[f"cp{page}" for page in range(1250, 1259)]).best()
    return best.encoding if best and telling else "cp1252"


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError:
        return None
