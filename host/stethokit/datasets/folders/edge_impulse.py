"""Edge Impulse's export: folders named training and testing, and info.labels."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...audio import extent
from ...base.errors import StethoError, warn
from ..dataset import Clip, Dataset
from ..locating import locate
from ..request import Request
from ..search import files_under, recordings_under, unlisted, warn_unlabelled
from ..spelling import means_unlabelled, respelt
from ..splits import split_named
from ..summary import counted, note, warn_left_out
from ..tables import columns
from ..text import read_json

NAME = "info.labels"

# "Split sample" adds .s1, .s2 and so on to the names of the pieces.
_PIECE = re.compile(r"(.+?)\.s\d+(\..*)?")
_EXPORTED = ".ingestion-"


def read_folder(root: Path, request: Request) -> Dataset | None:
    """The list at the top has every file, and that in each split's folder has its own."""
    lists = [path for path in files_under(root, {".labels"}, 1) if path.name.lower() == NAME]
    if not lists:
        return None
    return read([path for path in lists if path.parent == root] or lists, request, root)


def read(lists: Sequence[Path], request: Request, root: Path) -> Dataset:
    clips = [clip for path in lists for clip in _parse(path, request)]
    others = sorted({clip.path.name for clip in clips if _is_cbor(clip.path)})
    warn_left_out(root, others, "sample", "in CBOR, which must be exported as WAV or JSON")
    clips = [clip for clip in clips if clip.label and not _is_cbor(clip.path)]
    around = recordings_under(request.audio or root)[0]
    warn_unlabelled(root, unlisted(around, (clip.path for clip in clips)))
    note(f"labels from {NAME}")
    return Dataset(root.resolve().name, respelt(clips, root))


def read_names(root: Path, recordings: Sequence[Path]) -> Dataset | None:
    """An export without info.labels, whose files are named LABEL.ANYTHING.wav."""
    folders = {path.resolve().parent.name for path in recordings}
    labels = {path: path.stem.partition(".")[0] for path in recordings if "." in path.stem}
    is_export = folders <= {"training", "testing"} or all(_EXPORTED in p.name for p in labels)
    if 2 * len(labels) <= len(recordings) or not is_export:
        return None
    labels = {path: label for path, label in labels.items() if not means_unlabelled(label)}
    warn_unlabelled(root, [path.name for path in recordings if path not in labels])
    note("labels from the names of files, up to the first dot")
    clips = [Clip(path, label, origin=_origin(path.stem)) for path, label in labels.items()]
    return Dataset(root.resolve().name, respelt(clips, root))


def with_origins(dataset: Dataset) -> Dataset:
    """Exported pieces are known by their names, also when they have been sorted or listed anew."""
    clips = [
        replace(clip, origin=_origin(clip.path.stem)) if _EXPORTED in clip.path.name else clip
        for clip in dataset.clips
    ]
    clips = [old if old.origin else new for old, new in zip(dataset.clips, clips, strict=True)]
    splits: dict[str, set[str | None]] = {}
    for clip in clips:
        if clip.origin:
            splits.setdefault(clip.origin, set()).add(clip.side)
    if splits:
        note(f"cut from {counted(len(splits), 'longer recording')}, whose pieces share a fold")
    if shared := sum(len(each) > 1 for each in splits.values()):
        warn(
            f"{dataset.name}: pieces of {counted(shared, 'recording')} are in more than one split, "
            "which flatters a score on its test split"
        )
    return replace(dataset, clips=clips)


def _origin(name: str) -> str | None:
    """What a piece was cut from. Without its label, as a piece may have been relabelled."""
    if not (piece := _PIECE.fullmatch(name)):
        return None
    return piece[1].partition(".")[2] if _EXPORTED in piece[1] else piece[1]


def _is_cbor(path: Path) -> bool:
    return path.suffix.lower() == ".cbor"


def _parse(path: Path, request: Request) -> list[Clip]:
    try:
        entries = read_json(path)["files"]
        files = locate(path, [entry["path"] for entry in entries], request.audio)
        return [clip for entry in entries for clip in _clips(entry, files[entry["path"]], request)]
    except StethoError:
        raise
    except KeyError as error:
        raise StethoError(f"{path}: {error} is missing") from None
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise StethoError(f"{path}: not Edge Impulse's list of labels: {error}") from None


def _clips(entry: Any, path: Path, request: Request) -> Iterator[Clip]:
    details, label = entry.get("metadata") or {}, entry.get("label") or {}
    known = Clip(
        path,
        "",
        columns.detail(details, "patient", request.columns),
        recorder=columns.detail(details, "recorder", request.columns),
        side=split_named(entry.get("category") or ""),
        origin=_origin(path.stem) or _origin(entry.get("name") or ""),
    )

    def clip(text: Any, start: float | None = None, end: float | None = None) -> Clip:
        name = "" if text is None or means_unlabelled(str(text)) else str(text).strip()
        return replace(known, label=name, start=start, end=end)

    if label.get("type") != "multi-label" or _is_cbor(path):
        yield clip(label.get("label"))
        return
    if not (found := extent(path)):
        raise StethoError(f"{path}: its labels count samples, but it cannot be read for its rate")
    for segment in label["labels"]:  # from one sample to another, both included
        first, last = int(segment["startIndex"]), int(segment["endIndex"])
        if not 0 <= first <= last:
            raise ValueError(f"a label runs from sample {first} to {last}")
        yield clip(segment["label"], first / found[1], (last + 1) / found[1])
