"""Works out where the labels are, in a folder that has no manifest and is not published."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ...base.errors import StethoError, UsageError, warn
from .. import manifest, people
from ..annotations import formats, model_labelled, pairing, tracks
from ..annotations.pairing import Tracks
from ..dataset import Clip, Dataset, is_normal
from ..published import kauh
from ..request import Request
from ..search import files_under, is_document, is_hidden, recordings_under, warn_unmatched
from ..spelling import fold, is_chest_class
from ..splits import split_named
from ..summary import counted, listed, note_left_out, warn_left_out
from ..tables import reading
from . import class_folders, edge_impulse, wfdb_comments

_TABLE_DEPTH = 2
_GIVE_TABLE = "to use a table with file and label, give that as the data"


def read(root: Path, request: Request) -> Dataset:
    home = request.audio or root
    recordings, others = _contents(home)
    others += recordings_under(root)[1] if request.audio else []
    texts = files_under(root, formats.SUFFIXES)
    found = pairing.find(recordings, texts, request)
    classes = class_folders.class_folders(home, recordings)
    names = set(filter(class_folders.could_be_class, classes.values()))
    manifests = _manifests(root, recordings, found, request)
    if manifests and (len(names) < 2 or request.columns or _one_in_each(manifests, root, names)):
        return manifest.read(_together(root, manifests), request, root)

    name = root.resolve().name
    if not found and len(names) < 2 and (dataset := kauh.read(home, recordings)):
        return dataset
    unread = pairing.unread(recordings, others, {*found, *manifests})
    others = sorted(p for p in set(others) - {*unread, *found} if p.suffix != model_labelled.SUFFIX)
    unreadable = [path.name for path in others if not is_document(path)]
    warn_left_out(home, unreadable, "file", "that cannot be read as audio")
    if found and not _folders_are_classes(names, recordings, found, request):
        orphans = [t for t in texts if t not in found and formats.is_track(t, request)]
        warn_unmatched(root, [path.name for path in orphans])
        pairing.warn_unread(root, [path for path in unread if path not in orphans], "the others")
        known = people.from_folders([Clip(path, "") for path in recordings], home)
        if len(names) > 1 and not request.prefers_tracks and not any(c.patient for c in known):
            warn(f"{root}: labels are from the label tracks, not from the names of the folders")
        return tracks.read(name, known, found, request)
    if len(names) < 2 and (dataset := _labelled_singly(home, recordings, request)):
        pairing.warn_unread(root, unread, "the recordings' own names or headers")
        return dataset
    if _is_one_class(name, names):
        classes, names = dict.fromkeys(recordings, name), {name}
    if (
        request.columns
        or request.sheet
        or not (clips := class_folders.read(home, recordings, classes))
    ):
        raise _nothing_labelled(root, recordings, unread, request)
    for path in manifests:
        warn(f"{root}: labels are from its folders, and not from {path.name}; {_GIVE_TABLE}")
    pairing.warn_unread(root, unread, f"the names of the folders: {listed(sorted(names), 5)}")
    if documents := [path.name for path in others if is_document(path)]:
        note_left_out(len(documents), "other file", f"without sound: {listed(documents, 3)}")
    clips = people.from_folders(clips, home)
    marks = tracks.marks_beside(found)
    return Dataset(name, clips, events=tracks.events_of(name, clips, marks, found, "the folders"))


def read_track(track: Path, request: Request) -> Dataset | None:
    """For one that is given in place of a folder."""
    recordings = recordings_under(request.audio or track.parent, 3 if request.audio else 0)[0]
    if found := pairing.find(recordings, [track], request):
        return tracks.read(track.name, [], found, request)
    if track.suffix.lower() not in reading.SUFFIXES or formats.lacks_header(track):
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


def _is_one_class(name: str, within: set[str]) -> bool:
    """Whether a folder is itself a class. Folders in murmur may be people, or kinds of murmur."""
    if not name.isalpha() or not is_chest_class(name) or any(map(is_chest_class, within)):
        return False
    return is_normal(name) or len(within) < 2


def _tables(root: Path, recordings: Sequence[Path]) -> list[Path]:
    """Those that do not go with one recording."""
    stems = {fold(path.stem) for path in recordings}
    found = files_under(root, reading.SUFFIXES, _TABLE_DEPTH)
    return [p for p in found if fold(p.stem) not in stems and not p.name.startswith("~$")]


def _manifests(
    root: Path, recordings: Sequence[Path], found: Tracks, request: Request
) -> list[Path]:
    candidates = (path for path in _tables(root, recordings) if path not in found)
    return [path for path in candidates if manifest.is_manifest(path, request)]


def _one_in_each(manifests: Sequence[Path], root: Path, names: set[str]) -> bool:
    """Whether the folders that look like classes are data sets of their own, or pieces of some."""
    homes = {path.relative_to(root).parts[0] for path in manifests}
    return names <= homes or all(map(manifest.is_named_so, manifests))


def _together(root: Path, manifests: Sequence[Path]) -> Sequence[Path]:
    """Tables are of one data set if each has a split or a folder to itself."""
    places = {(path.parent, split_named(path.stem)) for path in manifests}
    are_splits = [bool(split_named(path.stem)) for path in manifests]
    if len(places) < len(manifests) or any(are_splits) != all(are_splits):
        names = listed([os.path.relpath(path, root) for path in manifests], 5)
        raise UsageError(f"{root}: has several tables of labels; give one as the data: {names}")
    return manifests


def _folders_are_classes(
    names: set[str], recordings: Sequence[Path], found: Tracks, request: Request
) -> bool:
    """Although there are label tracks."""
    if request.columns or not names:
        return False
    marked = tracks.labels_in(found, request)
    if len(names) < 2:
        return not marked or (all(map(is_chest_class, names)) and len(marked) < len(recordings))
    labels = {label for each in marked.values() for label in each}
    is_sparse = 2 * len(marked) < len(recordings)
    return is_sparse or any(fold(name) in labels or is_chest_class(name) for name in names)


def _nothing_labelled(
    root: Path, recordings: Sequence[Path], unread: Sequence[Path], request: Request
) -> StethoError:
    for path in _tables(root, recordings):
        if path.suffix.lower() != ".txt":
            with suppress(UsageError):
                manifest.require_columns(path, request)
    also = f"; {pairing.describe(unread)}" if unread else ""
    if request.columns or request.sheet:
        return UsageError(
            f"{root}: has no table or label track for --column or --sheet to apply to{also}"
        )
    found = f" among its {counted(len(recordings), 'recording')}" if recordings else ""
    return StethoError(
        f"{root}: found no labelled recordings{found}; expected a folder for each class, a table "
        "with file and label, a label track beside each, or a published data set in its own "
        f"layout{also}"
    )
