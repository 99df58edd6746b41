"""The words by which headings and labels are recognised, from `words.toml`, and how text is compared."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from importlib.resources import files

LANGUAGES = tomllib.loads(files(__package__).joinpath("words.toml").read_text(encoding="utf-8"))


@lru_cache
def vocabulary(*keys: str) -> frozenset[str]:
    """The words under these keys, in every language."""
    return frozenset(
        word for words in LANGUAGES.values() for key in keys for word in words.get(key, "").split()
    )


def _ranked(key: str) -> dict[str, int]:
    lines = (line for words in LANGUAGES.values() for line in enumerate(words.get(key, ())))
    return {word: place for place, line in lines for word in line.split()}


TIME_WORDS = {
    role: vocabulary(role)
    for role in ("date", "year", "quarter", "month", "fortnight", "week", "day", "step")
}
ANY_TIME = vocabulary(*TIME_WORDS)
STAGE, CLASS = vocabulary("stage"), vocabulary("stage", "age", "grade", "stage_synonyms")
LENGTH, WEIGHT, UNITS = vocabulary("length"), vocabulary("weight"), vocabulary("units")
STAGE_QUALIFIERS = LENGTH | WEIGHT | vocabulary("stage_qualifiers") | {"cm", "mm"}
LIFE_ORDER, SIZE_ORDER = _ranked("life_order"), _ranked("size_order")
LIFE_STAGES = vocabulary("life_stages").union(LIFE_ORDER)
OF_A_STAGE = LIFE_STAGES.union(vocabulary("stage", "age"), SIZE_ORDER)
UNSTAGED, MISSING, CLOSED = vocabulary("unstaged"), vocabulary("missing"), vocabulary("closed")
HEAD_COUNT, COUNT = vocabulary("count"), vocabulary("count", "amount", "value")
BOUNDS = vocabulary("bounds")
EFFORT, EFFORT_UNITS = vocabulary("effort"), vocabulary("effort_units")
OF_WORK = EFFORT | EFFORT_UNITS
TOTAL = vocabulary("total")
TOTAL_QUALIFIERS = COUNT | STAGE | vocabulary("total_qualifiers")
STATISTICS, SHARES = vocabulary("statistics"), vocabulary("shares")
NOTES = vocabulary("notes")
# The first that fits a heading wins: "Jenis kelamin" is the sex, and "Boat trip" the trip.
GROUP_WORDS = {role: vocabulary(role) for role in ("sex", "gear", "species", "trip", "boat", "site")}
INDEX, PER = vocabulary("index"), vocabulary("per")
NOT_STOCK = SHARES | BOUNDS | vocabulary("not_stock")
OTHER = NOT_STOCK | NOTES | vocabulary("covariates")
# Columns that often hold numbers and are neither a stage nor a count.
COVARIATES = OTHER | INDEX | PER | LENGTH | WEIGHT | OF_WORK | vocabulary("site", "sex", "boat", "trip")
NOT_GROUP = (
    (COUNT - HEAD_COUNT) | (INDEX - {"stock"}) | OF_WORK | LENGTH | WEIGHT | STAGE | LIFE_STAGES | NOTES
)
_OF_GEAR = vocabulary("boat", "trip", "gear", "not_animals")
NOT_SIZE = COUNT | INDEX | SHARES | CLASS | OF_A_STAGE | STATISTICS | _OF_GEAR
OF_A_CLASS = OF_A_STAGE | CLASS | vocabulary("length", "sexes", "count")
NOT_TIME = CLASS | LIFE_STAGES | TOTAL | EFFORT | vocabulary("not_time")
# Who fishes and for how long, run together, as in "boatday".
_TIME_AT_WORK = re.compile(
    f"({'|'.join(GROUP_WORDS['boat'])})({'|'.join(TIME_WORDS['day'] | EFFORT_UNITS)})s?"
)


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Drop letter case and accents."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("œ", "oe"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def name_key(name: str) -> str:
    """What two spellings of one name have in common: "Stage 1", "stage_1" and "STAGE1" agree."""
    if name.isascii() and name.isdecimal():  # A log may number a hundred thousand trips.
        return name
    return re.sub(r"[\s_]+", "", fold(name)).replace(",", ".").rstrip(".")


def words_in(text: str) -> set[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).replace("%", " percent ")
    return set(re.findall(r"[^\W\d_]+", _TIME_AT_WORK.sub("effort", fold(spaced))))


def says(text: str, *keys: str) -> bool:
    """Whether a text has any of the words under these keys of `words.toml`."""
    return not words_in(text).isdisjoint(vocabulary(*keys))


def without_brackets(heading: str) -> str:
    return re.sub(r"[(\[][^()\[\]]*[)\]]", " ", heading)


def is_missing(cell: str) -> bool:
    return not cell.strip("-‐‑‒–—―−") or cell.casefold() in MISSING


def is_total(label: str) -> bool:
    words = words_in(without_brackets(label))
    return bool(words & TOTAL) and words <= TOTAL | TOTAL_QUALIFIERS


@lru_cache(maxsize=4096)
def time_role(heading: str) -> str | None:
    """The key of TIME_WORDS that a heading names, if any."""
    bare = without_brackets(heading)
    words = words_in(bare)
    if len(words) > 4 or words & NOT_TIME or re.search(r"\d", bare):
        return None
    roles = [role for role, names in TIME_WORDS.items() if words & names]
    if roles == ["step"]:
        # "Time (months)" keeps its unit in the brackets.
        roles = [role for role, names in TIME_WORDS.items() if words_in(heading) & names]
    if {"year", "month"} <= set(roles):
        return "month"
    return roles[0] if roles else None


def names_stage_column(heading: str) -> bool:
    # Survey forms put the name of a group of questions first, as in "catch/stage".
    bare = without_brackets(heading).rpartition("/")[2]
    words = words_in(bare) - STAGE_QUALIFIERS
    return bool(words) and words <= CLASS and not re.search(r"\d", bare)


def is_size_heading(heading: str) -> bool:
    """Whether a heading names a length or a weight of one animal, as "Length_cm" and "TL" do."""
    words = words_in(without_brackets(heading))
    return bool(words & (LENGTH | WEIGHT)) and not words & NOT_SIZE and not re.search(r"\d", heading)


@lru_cache(maxsize=4096)
def group_role(heading: str) -> str | None:
    """The key of GROUP_WORDS that a heading names, if any. "Catch per trip" and "Boat length" name none."""
    bare = without_brackets(heading)
    words = words_in(bare)
    if words & NOT_GROUP or time_role(heading) or re.search(r"\d", bare):
        return None
    role = next((role for role, names in GROUP_WORDS.items() if words & names), None)
    return None if role == "species" and words & HEAD_COUNT else role


@lru_cache(maxsize=4096)
def measure(heading: str) -> str | None:
    """What a heading says its numbers are: "index", "effort", "count", "catch", "weight" or "other"."""
    words = words_in(heading)
    rate = words & PER or re.search(r"/ ?\d* ?(h|ha|k?m[2²]?|set|tow|haul|trip|day)\b", fold(heading))
    if words & (OTHER - BOUNDS if words & GROUP_WORDS["site"] else OTHER):
        return "other"
    amount = words <= PER or words & COUNT or (words & WEIGHT and not words & STATISTICS)
    if words & INDEX or (rate and amount):
        return "index"
    if words & OF_WORK and not words & (COUNT - HEAD_COUNT) and not rate:
        return "effort"
    kinds = {"other": PER, "count": HEAD_COUNT, "catch": COUNT, "weight": WEIGHT}
    return next((kind for kind, names in kinds.items() if words & names), None)


# A multiplier, as in "Hooks (1000s)", and the gear in "Fish in traps".
_IN_GEAR = " ({}) ({})".format(*("|".join(sorted(vocabulary(key))) for key in ("caught_in", "gears")))
_ASIDES = re.compile(rf"(?i)(?:\bx|×) ?10+\b|\b10+s\b|\(10+\)|{_IN_GEAR}")


@lru_cache(maxsize=4096)
def not_a_stage(name: str) -> str | None:
    """What a name given as a stage plainly is instead: "effort", "time" or "other"."""
    name = _ASIDES.sub("", name)
    words, bare = words_in(name), words_in(without_brackets(name))
    if bare & EFFORT and not bare & OF_A_STAGE:
        return "effort"
    if not bare or words & OF_A_STAGE:
        return None
    # "30 days" and "Second year" may well be stages, and "Trap catches" are no effort.
    plain = not re.search(r"\d", name)
    if plain and words & EFFORT_UNITS and not (bare <= ANY_TIME or words & (COUNT - HEAD_COUNT)):
        return "effort"
    if plain and all({word, word.removesuffix("s")} & ANY_TIME for word in bare):
        return "time"
    return "other" if plain and (is_total(name) or bare <= INDEX | vocabulary("covariates")) else None


def unlike_things(names: Iterable[str]) -> dict[str, str]:
    """The first name of each kind among these: "index", "effort" and "stage". Two kinds have no sum."""
    kinds: dict[str, str] = {}
    for name in names:
        kind, fault = measure(name), not_a_stage(name)
        if kind == "index" or (kind == "effort" and fault):
            kinds.setdefault(kind, name)
        elif kind != "other":
            kinds.setdefault("effort" if fault == "effort" else "stage", name)
    return kinds


@dataclass(frozen=True, eq=False)
class Headed:
    """What the heading of a column says."""

    name: str

    def says(self, *keys: str) -> bool:
        return says(self.name, *keys)

    @property
    def words(self) -> set[str]:
        return words_in(self.name)

    @property
    def measure(self) -> str | None:
        return measure(self.name)

    @property
    def time_role(self) -> str | None:
        return time_role(self.name)

    @property
    def group_role(self) -> str | None:
        return group_role(self.name)


def quoted(text: str) -> str:
    """File text for a message: short, and free of characters that would steer a terminal."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in text[:60])
    return f'"{shown}…"' if len(text) > 60 else f'"{shown}"'


def listed(items: Iterable[object], most: int = 8) -> str:
    every = list(items)
    shown = ", ".join(map(str, every[:most]))
    return f"{shown} and {len(every) - most:,} more" if len(every) > most else shown


def quoted_list(texts: Iterable[str], most: int = 8) -> str:
    return listed(map(quoted, texts), most)


def closest(name: str, names: Iterable[str], likeness: float = 0.6) -> str | None:
    """The one of `names` for which `name` may be a slip of the pen."""
    spellings = {name_key(other): other for other in names}
    return next((spellings[key] for key in get_close_matches(name_key(name), spellings, 1, likeness)), None)
