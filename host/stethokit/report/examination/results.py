"""What an examination gives."""

from dataclasses import dataclass, field, fields
from typing import Any, Self


@dataclass(frozen=True)
class Murmur:
    phase: str  # systolic, diastolic or systolic+diastolic
    timing: str  # early, mid, late or holo
    level: float  # decibels over the quietest part of the beat
    loudest: str | None = None  # the site, for a patient's murmur


@dataclass(frozen=True)
class _Result:
    label: str
    confidence: float
    heart_rate: float | None
    breathing_rate: float | None
    murmur: Murmur | None
    borderline: bool


def _shared(row: dict[str, Any]) -> dict[str, Any]:
    """The fields of a `_Result`."""
    shared = {each.name: row[each.name] for each in fields(_Result)}
    return shared | {"murmur": row["murmur"] and Murmur(**row["murmur"])}


@dataclass(frozen=True)
class SiteResult(_Result):
    site: str | None
    file: str
    reason: str | None  # why the label is "poor-signal"


@dataclass(frozen=True)
class Examination(_Result):
    """Of one patient."""

    patient: str
    sites: tuple[SiteResult, ...] = field(repr=False)
    _row: dict[str, Any] = field(repr=False, compare=False)

    @classmethod
    def from_row(cls, row: dict[str, Any]) -> Self:
        def site(each: dict[str, Any]) -> SiteResult:
            return SiteResult(**_shared(each), **{k: each[k] for k in ("site", "file", "reason")})

        sites = tuple(map(site, row["sites"]))
        return cls(**_shared(row), patient=row["patient"], sites=sites, _row=row)

    def as_row(self) -> dict[str, Any]:
        """Its line of `stetho examine --format json`."""
        return self._row
