"""Works out where the labels are, in a folder that has no manifest and is not published."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from ...base.errors import StethoError, UsageError, warn
from .. import manifest
from ..annotations import track_files, tracks
from ..annotations.states import state_named
from ..dataset import Clip, Dataset
from ..published import kauh
from ..request import Request
from ..search import files_under, is_document, is_hidden, recordings_under, warn_unmatched
from ..spelling import fold
from ..splits import split_named
from ..summary import counted, listed, note_left_out, warn_left_out
from ..tables import reading
from . import class_folders, edge_impulse, wfdb_comments

_TABLE_DEPTH = 2
_GIVE_TABLE = "to use a table with file and label, give that as the data"
_PLAINLY_CLASSES = {"normal", "abnormal", "healthy", "murmur", "wheeze", "crackle"}


def read(root: Path, request: Request) -> Dataset:
    home = request.audio or root
    recordings, others = _contents(home)
    texts = files_under(root, track_files.SUFFIXES)
    found = track_files.find(recordings, texts)
    classes = class_folders.class_folders(home, recordings)
    names = set(filter(class_folders.could_be_class, classes.values()))
    manifests = _manifests(root, recordings, found, request)
    if manifests and (len(names) < 2 or request.columns or _one_in_each(manifests, root, names)):
        return manifest.read(_together(root, manifests), request, root)

    name = root.resolve().name
    unreadable = [path.name for path in others if not is_document(path)]
    warn_left_out(home, unreadable, "file", "that cannot be read as audio")
    if found and not _folders_are_classes(names, recordings, found, request):
        if len(names) > 1 and not request.prefers_tracks:
            warn(f"{root}: labels are from the label tracks, not from the names of the folders")
        warn_unmatched(root, [t.name for t in texts if t not in found and track_files.is_track(t)])
        known = [Clip(path, "", class_folders.patient_of(path, home)) for path in recordings]
        return tracks.read(name, known, found, request)
    if len(names) < 2 and (dataset := _labelled_singly(home, recordings, request)):
        return dataset
    if (
        request.columns
        or request.sheet
        or not (clips := class_folders.read(home, recordings, classes))
    ):
        raise _nothing_labelled(root, recordings, request)
    for path in manifests:
        warn(f"{root}: labels are from its folders, and not from {path.name}; {_GIVE_TABLE}")
    documents = len(others) - len(unreadable) - len(found)
    note_left_out(max(documents, 0), "other file", "without sound")
    return Dataset(name, clips, events=tracks.events_of(name, clips, found, "the folders"))


def read_track(track: Path, request: Request) -> Dataset | None:
    """For one that is given in place of a folder."""
    recordings = recordings_under(request.audio or track.parent, 3 if request.audio else 0)[0]
    if found := track_files.find(recordings, [track]):
        return tracks.read(track.name, [Clip(found[track], "")], found, request)
    if track.suffix.lower() == ".txt" and not track_files.has_header(track):
        raise StethoError(f"{track}: found no recording of its name; --audio names their folder")
    return None


def _contents(root: Path) -> tuple[list[Path], list[Path]]:
    """Folder by folder, since two classes may link to the same place."""
    inner = sorted(path for path in root.iterdir() if path.is_dir() and not is_hidden(path.name))
    found = [recordings_under(root, 0), *map(recordings_under, inner)]
    return [p for each in found for p in each[0]], [p for each in found for p in each[1]]


def _labelled_singly(root: Path, recordings: Sequence[Path], request: Request) -> Dataset | None:
    """Each recording by its own name or header."""
    return (
        kauh.read(root, recordings)
        or wfdb_comments.read(root, recordings, request)
        or edge_impulse.read_names(root, recordings)
    )


def _tables(root: Path, recordings: Sequence[Path]) -> list[Path]:
    """Those that do not go with one recording."""
    stems = {fold(path.stem) for path in recordings}
    found = files_under(root, reading.SUFFIXES, _TABLE_DEPTH)
    return [p for p in found if fold(p.stem) not in stems and not p.name.startswith("~$")]


def _manifests(
    root: Path, recordings: Sequence[Path], found: Mapping[Path, Path], request: Request
) -> list[Path]:
    candidates = (path for path in _tables(root, recordings) if path not in found)
    return [path for path in candidates if manifest.is_manifest(path, request)]


def _one_in_each(manifests: Sequence[Path], root: Path, names: set[str]) -> bool:
    """Whether the folders that look like classes are data sets of their own, or parts of some."""
    homes = {path.relative_to(root).parts[0] for path in manifests}
    return names <= homes or all(map(manifest.is_named_so, manifests))


def _together(root: Path, manifests: Sequence[Path]) -> Sequence[Path]:
    """Tables are parts of one data set if each has a side or a folder to itself."""
    parts = {(path.parent, split_named(path.stem)) for path in manifests}
    sides = [bool(split_named(path.stem)) for path in manifests]
    if len(parts) < len(manifests) or any(sides) != all(sides):
        names = listed([os.path.relpath(path, root) for path in manifests], 5)
        raise UsageError(f"{root}: has several tables of labels; give one as the data: {names}")
    return manifests


def _folders_are_classes(
    names: set[str], recordings: Sequence[Path], found: Mapping[Path, Path], request: Request
) -> bool:
    """Although there are label tracks."""
    if request.columns or not names:
        return False
    labels, marked = set(_PLAINLY_CLASSES), set()
    for track, recording in found.items():
        own = {
            fold(label)
            for label in track_files.labels_in(track, recording)
            if not state_named(label)
        }
        labels |= own
        marked |= {recording} if own else set()
    if len(names) < 2:
        return not marked
    return 2 * len(marked) < len(recordings) or any(fold(name) in labels for name in names)


def _nothing_labelled(root: Path, recordings: Sequence[Path], request: Request) -> StethoError:
    for path in _tables(root, recordings):
        if path.suffix.lower() != ".txt":
            with suppress(UsageError):
                manifest.require_columns(path, request)
    if request.columns or request.sheet:
        return UsageError(
            f"{root}: has no table or label track for --column or --sheet to apply to"
        )
    found = f" among its {counted(len(recordings), 'recording')}" if recordings else ""
    return StethoError(
        f"{root}: found no labelled recordings{found}; expected a folder for each class, a table "
        "with file and label, a label track beside each, or a published data set in its own layout"
    )
