"""Which marks a model made, and no person has checked.

Beside the track NAME.txt lies NAME.model-labelled, a copy of the model's lines. The track stays one
that any tool can edit, and a mark that someone adds, moves or renames is in no such copy. Once all
are checked, the copy has only its first line.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from ...base.errors import StethoError
from ..dataset import Clip, Span
from ..text import read_text

SUFFIX = ".model-labelled"
HEADER = (
    "# stethokit 1: a model made the marks below. Delete those lines once you have checked them.\n"
)

_VERSION = 1


def flagged(marks: Sequence[Clip], track: Path) -> list[Clip]:
    """A track's marks, each with whether it is model-labelled, if that was stored."""
    if not (copy := track.with_suffix(SUFFIX)).is_file():
        return list(marks)
    theirs = Marks(_read(copy))
    return [replace(mark, model_labelled=mark in theirs) for mark in marks]


class Marks:
    """A set of marks, whose times need only agree to a millisecond."""

    def __init__(self, spans: Iterable[Span]) -> None:
        self._keys = {
            (round(start * 1000), round(end * 1000), label.casefold())
            for start, end, label in spans
        }

    def __contains__(self, mark: Clip) -> bool:
        start, end = (round((time or 0) * 1000) for time in (mark.start, mark.end))
        near = ((start + a, end + b) for a in (0, -1, 1) for b in (0, -1, 1))
        return any((*times, mark.label.casefold()) in self._keys for times in near)


def _read(copy: Path) -> list[Span]:
    header, *lines = read_text(copy).splitlines() or [""]
    if (version := re.match(r"# stethokit (\d{1,9})", header)) and int(version[1]) > _VERSION:
        raise StethoError(f"{copy}: is from a newer stethokit; upgrade this one")
    try:
        rows = [line.split("\t") for line in (header, *lines) if line.strip() and line[0] != "#"]
        spans = [Span(float(start), float(end), label.strip()) for start, end, label in rows]
        if all(0 <= span.start <= span.end < 1e9 for span in spans):
            return spans
    except ValueError:
        pass
    raise StethoError(f"{copy}: is damaged; delete it if a person has checked the marks")
