"""Lists recordings with their patient and site, where no labels are needed."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..base.errors import StethoError
from . import manifest
from .dataset import Clip
from .folders.unlabelled import identify, site_of
from .request import Request
from .search import files_under, recordings_under, unlisted
from .summary import quietly, warn_left_out
from .tables.reading import SUFFIXES


def of_folder(folder: Path, request: Request) -> list[Clip]:
    """Those that its tables list, or else all of them."""
    recordings = recordings_under(request.audio or folder)[0]
    if tables := _tables(folder, recordings, request):
        clips = [clip for table in tables for clip in manifest.recordings(table, request)]
        others = unlisted(recordings, (clip.path for clip in clips))
        warn_left_out(folder, others, "recording", f"that {tables[0].name} does not list")
        return completed(clips, request.audio or folder)
    if not recordings:
        raise StethoError(f"{folder}: holds no recordings")
    return identify(request.audio or folder, recordings)


def of_table(table: Path, request: Request) -> list[Clip]:
    return completed(manifest.recordings(table, request), request.audio or table.parent)


def of_files(paths: Sequence[Path]) -> list[Clip]:
    """They are one patient's, unless their names, their folders or a manifest there say not."""
    listed: dict[str, Clip] = {}
    for folder in {path.parent for path in paths}:
        with suppress(StethoError), quietly():
            for clip in manifest.recordings(folder / manifest.NAME, Request()):
                listed[os.path.realpath(clip.path)] = clip
    clips = [replace(listed.get(os.path.realpath(p), Clip(p, "")), path=p) for p in paths]
    return completed(clips)


def completed(clips: Iterable[Clip], root: Path | None = None) -> list[Clip]:
    """One for each recording. Its path gives the patient and site that it lacks."""
    first: dict[Path, Clip] = {}
    for clip in clips:
        first.setdefault(clip.path, Clip(clip.path, "", clip.patient, site=clip.site))
    root = root or Path(os.path.commonpath([os.path.abspath(path.parent) for path in first]))
    guesses = identify(root, [path for path, clip in first.items() if not clip.patient])
    patients = {clip.path: clip.patient for clip in guesses}
    return [
        replace(clip, patient=clip.patient or patients[path], site=clip.site or site_of(path))
        for path, clip in first.items()
    ]


def _tables(folder: Path, recordings: Sequence[Path], request: Request) -> list[Path]:
    """Its manifest, or those of its folders, or else the tables at its top that name patients."""
    stems = {path.stem for path in recordings}
    found = [path for path in files_under(folder, SUFFIXES, 2) if path.stem not in stems]
    named = [path for path in found if manifest.is_named_so(path)]
    top = [path for path in found if path.parent == folder]
    return (
        [path for path in named if path in top][:1]
        or named
        or [path for path in top if manifest.names_patients(path, request)]
    )
