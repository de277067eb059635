"""Labels and IDs as people type them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from ..base.errors import warn
from .dataset import Clip
from .text import whole

_CHEST_CLASS = re.compile(
    r"(.*[ _+-])?((ab)?normal|(un)?healthy|murmur|wheeze|wheezing|crackle|rhonchi|stridor|both)s?"
)
_MISSING = re.compile(r"|n/?a|nan|null|\?+|#(n/a|name\?|(ref|value|null|num|div/0)!)")
_UNLABELLED = re.compile(
    r".*un(label|annotat|sorted|classified|categori|tagged).*"
    r"|(no|not|non|without|to|tobe|needs?)(label|annotat|sort|classif|review|check)[a-z]*"
    r"|todo|tbd|inbox|pending"
)


def fold(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()


def is_missing(cell: str) -> bool:
    """Empty, or what R, pandas and spreadsheets write for that."""
    return bool(_MISSING.fullmatch(cell.lower()))


@lru_cache(1024)
def means_unlabelled(name: str) -> bool:
    return bool(_UNLABELLED.fullmatch(re.sub(r"[\W\d_]", "", name.lower())))


def label_or_empty(cell: str) -> str:
    return "" if is_missing(cell) or means_unlabelled(cell) else cell


def is_chest_class(name: str) -> bool:
    """Whether it is plainly a class of heart or lung sound."""
    return bool(_CHEST_CLASS.fullmatch(name.lower()))


def respelt(clips: Sequence[Clip], source: object) -> list[Clip]:
    """Labels, patients and recorders that differ only in how they were typed become the first."""
    labels = _spellings((clip.label for clip in clips), "label", source)
    patients = _spellings((clip.patient for clip in clips), "patient", source)
    recorders = _spellings((clip.recorder for clip in clips), "recorder", source)
    return [
        replace(
            clip,
            label=labels.get(clip.label, ""),
            patient=patients.get(clip.patient or ""),
            recorder=recorders.get(clip.recorder or ""),
        )
        for clip in clips
    ]


def _plain(value: str) -> str:
    """Without case, wide letters, doubled spaces, a full stop or a spreadsheet's decimal zero."""
    return whole(" ".join(fold(unicodedata.normalize("NFKC", value)).split()).removesuffix("."))


def _spellings(values: Iterable[str | None], kind: str, source: object) -> dict[str, str]:
    first: dict[str, str] = {}
    spellings = {v: first.setdefault(_plain(v), v) for v in dict.fromkeys(values) if v}
    for value, spelling in spellings.items():
        if value != spelling:
            warn(f"{source}: took the {kind} {value!r} to be {spelling!r}")
    return spellings
