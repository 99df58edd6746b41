"""How a verdict follows from a printed claim and the evidence computed for it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any

from smallfisheries.errors import InputError
from smallfisheries.inputs import read_toml
from smallfisheries.paths import data_file
from smallfisheries.prose import num


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    WITH_SETTING = "reproduced with an unprinted setting"
    DIFFERS = "differs"
    NOT_SUPPORTED = "not supported"


@dataclass(frozen=True)
class Scatter:
    """The range over which rounding error moves a result."""

    low: float
    high: float


@dataclass(frozen=True)
class Evidence:
    """What the code found. A number or a truth value; None where that way of checking does not apply."""

    as_printed: float | None = None  # from the printed description alone
    with_setting: float | None = None  # with a setting the text omits
    by_route: float | Scatter | None = None  # by the flawed route thought to have given the printed value
    holds_widely: bool = True  # whether the wider analysis bears the claim out


Findings = Iterator[tuple[str, Evidence]]


@dataclass(frozen=True)
class Claim:
    id: str
    source: str
    says: str
    printed: float
    see: str
    precision: float | None = None  # the last digit that counts; None for a claim in words
    setting: str = ""
    cause: str = ""
    wider: str = ""

    @property
    def in_thesis(self) -> bool:
        return self.source.startswith("Thesis")

    def matches(self, value: float | Scatter | None) -> bool:
        if value is None:
            return False
        if isinstance(value, Scatter):
            return value.low <= self.printed <= value.high
        if self.precision is None:
            return bool(value) == self.printed
        return bool(abs(value - self.printed) <= self.precision * (0.5 + 1e-9))

    def show(self, value: float) -> str:
        if self.precision is None:
            return "yes" if value else "no"
        # Never fewer digits than were printed, even where the last of them is not compared.
        printed_decimals = len(f"{self.printed:.12f}".rstrip("0").partition(".")[2])
        return num(value, max(round(-math.log10(self.precision)), printed_decimals))


@dataclass(frozen=True)
class Entry:
    claim: Claim
    evidence: Evidence

    @property
    def recomputed(self) -> float:
        """The value under the authors' settings, as far as they are known; NaN if there is none."""
        found = self.evidence
        known = (value for value in (found.with_setting, found.as_printed) if value is not None)
        return next(known, math.nan)

    @property
    def verdict(self) -> Verdict:
        claim, found = self.claim, self.evidence
        if not found.holds_widely:
            return Verdict.NOT_SUPPORTED
        if claim.matches(found.as_printed):
            return Verdict.REPRODUCED
        return Verdict.WITH_SETTING if claim.matches(found.with_setting) else Verdict.DIFFERS

    @property
    def route_reproduces(self) -> bool:
        return self.claim.matches(self.evidence.by_route)

    @property
    def explanation(self) -> str:
        """The note for this verdict. A cause is offered only when its route gives the printed value."""
        claim, route = self.claim, self.evidence.by_route
        if self.verdict is not Verdict.DIFFERS:
            return {Verdict.WITH_SETTING: claim.setting, Verdict.NOT_SUPPORTED: claim.wider}.get(
                self.verdict, ""
            )
        if route is None or not self.route_reproduces:
            return "Cause unknown"
        outcome = (
            "scatters either side of the printed value"
            if isinstance(route, Scatter)
            else f"gives {claim.show(route)}"
        )
        return f"{claim.cause}; that route {outcome}"

    def as_json(self) -> dict[str, Any]:
        claim, route = self.claim, self.evidence.by_route
        value = self.recomputed
        return {
            **{key: getattr(claim, key) for key in ("id", "source", "says", "printed", "precision", "see")},
            "recomputed": bool(value) if claim.precision is None else value,
            "by_printed_route": asdict(route) if isinstance(route, Scatter) else route,
            "verdict": self.verdict.value,
            "explanation": self.explanation,
        }


def read_claims() -> list[Claim]:
    claims = []
    for fields in read_toml(data_file("claims.toml")).get("claim", []):
        try:
            claim = Claim(**fields)
        except TypeError as error:
            raise InputError(f"claims.toml, claim {fields.get('id')!r}: {error}") from None
        if isinstance(claim.printed, bool) != (claim.precision is None):
            raise InputError(
                f"claims.toml, claim {claim.id!r}: a number needs a precision, and only a number."
            )
        claims.append(claim)
    return claims


def judge(claims: Sequence[Claim], evidence: Mapping[str, Evidence]) -> list[Entry]:
    if unmatched := {claim.id for claim in claims} ^ evidence.keys():
        raise InputError(
            f"Each claim needs an entry in claims.toml and a check; one is missing for {sorted(unmatched)}."
        )
    return [Entry(claim, evidence[claim.id]) for claim in claims]
