"""Edge Impulse's export: folders named training and testing, and info.labels."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ...audio import extent
from ...base.errors import StethoError
from ..dataset import Clip, Dataset
from ..locating import locate
from ..request import Request
from ..search import files_under, recordings_under, unlisted, warn_unlabelled
from ..spelling import means_unlabelled, respelt
from ..splits import split_named
from ..summary import note, warn_left_out
from ..tables import columns
from ..text import read_text

NAME = "info.labels"

_NOT_AUDIO = (".json", ".cbor")


def read_folder(root: Path, request: Request) -> Dataset | None:
    """The list at the top has every file, and that in each side's folder has its own."""
    lists = [path for path in files_under(root, {".labels"}, 1) if path.name.lower() == NAME]
    if not lists:
        return None
    return read([path for path in lists if path.parent == root] or lists, request, root)


def read(lists: Sequence[Path], request: Request, root: Path) -> Dataset:
    clips = [clip for path in lists for clip in _parse(path, request)]
    others = sorted({c.path.name for c in clips if c.path.suffix.lower() in _NOT_AUDIO})
    warn_left_out(root, others, "sample", "in JSON or CBOR, which must be exported as WAV")
    clips = [clip for clip in clips if clip.label and clip.path.suffix.lower() not in _NOT_AUDIO]
    around = recordings_under(request.audio or root)[0]
    warn_unlabelled(root, unlisted(around, (clip.path for clip in clips)))
    note(f"labels from {NAME}")
    return Dataset(root.resolve().name, respelt(clips, root))


def read_names(root: Path, recordings: Sequence[Path]) -> Dataset | None:
    """An export without info.labels, whose files are named LABEL.ANYTHING.wav."""
    folders = {path.resolve().parent.name for path in recordings}
    labels = {path: path.stem.partition(".")[0] for path in recordings if "." in path.stem}
    if not labels or len(labels) < len(recordings) or not folders <= {"training", "testing"}:
        return None
    warn_unlabelled(root, [path.name for path, label in labels.items() if means_unlabelled(label)])
    note("labels from the names of files, up to the first dot")
    clips = [Clip(path, label) for path, label in labels.items() if not means_unlabelled(label)]
    return Dataset(root.resolve().name, respelt(clips, root))


def _parse(path: Path, request: Request) -> list[Clip]:
    try:
        entries = json.loads(read_text(path))["files"]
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

    def detail(role: str) -> str | None:
        names = request.columns.get(role, [name for name in details if columns.is_role(name, role)])
        return next((str(details[name]) for name in names if details.get(name)), None)

    def clip(text: Any, start: float | None = None, end: float | None = None) -> Clip:
        name = "" if text is None or means_unlabelled(str(text)) else str(text).strip()
        side = split_named(entry.get("category") or "")
        return Clip(path, name, detail("patient"), start, end, detail("recorder"), side)

    if label.get("type") != "multi-label" or path.suffix.lower() in _NOT_AUDIO:
        yield clip(label.get("label"))
        return
    if not (known := extent(path)):
        raise StethoError(f"{path}: its labels count samples, but it cannot be read for its rate")
    for part in label["labels"]:  # from one sample to another, both included
        first, last = int(part["startIndex"]), int(part["endIndex"])
        if not 0 <= first <= last:
            raise ValueError(f"a label runs from sample {first} to {last}")
        yield clip(part["label"], first / known[1], (last + 1) / known[1])
