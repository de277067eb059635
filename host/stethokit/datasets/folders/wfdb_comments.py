"""WFDB records whose headers give their label in a comment."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ...audio.wfdb import read_header
from ...base.errors import StethoError
from ..dataset import Clip, Dataset
from ..published import physionet
from ..request import Request
from ..search import warn_unlabelled
from ..spelling import is_missing, respelt
from ..summary import note
from ..tables import columns

_FIELD = re.compile(r"<([^>]+)>:?\s*([^<]*)|^([^:<]+):\s*(.*)")
_MOST_WORDS = 3  # in a comment that is nothing but the label


def read(root: Path, recordings: Sequence[Path], request: Request) -> Dataset | None:
    clips = {path: clip for path in recordings if (clip := _clip(path, request))}
    if not clips:
        return None
    warn_unlabelled(root, [path.name for path in recordings if path not in clips])
    note("labels from the comments of WFDB headers")
    found = respelt(list(clips.values()), root)
    return physionet.recognise(root, [replace(c, label=c.label.lower()) for c in found]) or Dataset(
        root.resolve().name, found
    )


def _clip(path: Path, request: Request) -> Clip | None:
    comments: list[str] = []
    with suppress(StethoError):
        comments = [text for text in read_header(path.with_suffix(".hea")).comments if text]
    matches = (match for text in comments for match in _FIELD.finditer(text))
    fields = {columns.key(m[1] or m[3]): (m[2] or m[4] or "").strip() for m in matches}

    def value(role: str, *others: str) -> str | None:
        usual = [*(name for name in fields if columns.is_role(name, role)), *others]
        found = (fields.get(columns.key(name), "") for name in request.columns.get(role, usual))
        return next((text for text in found if not is_missing(text)), None)

    label = value("label", "diagnosis", "diagnoses", "dx")
    if not fields and len(comments) == 1 and len(comments[0].split()) <= _MOST_WORDS:
        label = comments[0]
    return Clip(path, label, value("patient")) if label else None
