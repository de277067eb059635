"""Tells from its first lines which tool wrote a file of labels, and reads it with that reader."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from ...base.errors import StethoError
from ..request import Request
from ..summary import quietly
from ..tables import columns
from ..tables.reading import TableFile
from ..text import head
from . import audacity, elan, hf_labels, label_studio, praat, tiers, timed_table
from .tiers import Tiers

SUFFIXES = frozenset(".txt .tsv .csv .lab .textgrid .eaf .json .xlsx".split())

_Reader: TypeAlias = Callable[[Path, Path, Request], Tiers]


def is_track(path: Path, request: Request) -> bool:
    """And not notes, heart states or a signal that share a recording's name."""
    return _reader(path, request) is not None


def names_recordings(path: Path) -> bool:
    """Whether a tool wrote it for any number of recordings, so that its own name tells nothing."""
    reader, text = _reader(path, Request()), _head(path)
    if reader is timed_table.read:
        return timed_table.names_recordings(text)
    return reader is label_studio.read or (reader is elan.read and elan.names_recordings(text))


def lacks_header(path: Path) -> bool:
    return _reader(path, Request()) in (audacity.read, hf_labels.read) and path.suffix != ".csv"


def read(track: Path, recording: Path | None, request: Request) -> Tiers:
    """recording: the one that it is named after. None will do if it names its recordings."""
    reader = _reader(track, request) or audacity.read
    if reader is timed_table.read:
        return timed_table.read(track, recording, request)
    if reader is label_studio.read:
        found = label_studio.read(track, recording, request)
    else:
        found = reader(track, recording or track, request)
    wanted = request.columns.get("label")
    return tiers.only(found, wanted, track) if wanted else found


def _reader(path: Path, request: Request) -> _Reader | None:
    if path.suffix.lower() not in SUFFIXES:
        return None
    text = _head(path)
    if label_studio.recognises(text):
        return label_studio.read
    if path.suffix.lower() == ".json":
        return None
    if praat.recognises(text):
        return praat.read
    if columns.by_number(request.columns) and re.search(r"\d[\s,;|]+\d", text):
        return timed_table.read
    if elan.recognises(text):
        return elan.read
    if timed_table.recognises(text, request):
        return timed_table.read
    if hf_labels.recognises(text):
        return hf_labels.read
    return audacity.read if audacity.recognises(path, text) else None


def _head(path: Path) -> str:
    """Of a workbook, the header."""
    if path.suffix.lower() != ".xlsx":
        return head(path)
    with suppress(StethoError), quietly():
        return "\t".join(TableFile(path).likely_header())
    return ""
