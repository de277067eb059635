"""PhysioNet/CinC 2016: a folder for each source, with a REFERENCE.csv of names and -1 or 1.

Its folder of annotations adds diagnoses, subjects, signal quality and hand-corrected heart states.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...base.errors import warn
from ...base.files import PathLike
from ..annotations.states import file_beside
from ..dataset import Clip, Dataset
from ..request import Request
from ..search import audio_by_stem, files_under, named, parse_each, warn_unlabelled, warn_unmatched
from ..sites import usual_site
from ..summary import note_left_out
from ..tables.reading import read_table
from ..text import Row, read_columns, whole
from . import recording
from .recording import heart_states, whole_clips

CREDIT = "PhysioNet/CinC Challenge 2016: Liu et al., Physiol. Meas. 37(12):2181, 2016"

_STEM = r"[a-i]\d{4,5}"
_LABELS = {"-1": "normal", "1": "abnormal"}
_REPEATS = "that repeat recordings of another folder"


@dataclass(frozen=True, kw_only=True)
class Recording(recording.Recording):
    diagnosis: str  # such as MVP or CAD; empty without the appendix
    usable: bool  # unless its authors found it too noisy to be sure of


def read(root: Path, request: Request) -> Dataset | None:
    labels = _references(root, request.audio)
    return _dataset(_recordings(root, labels)) if labels else None


def recordings(root: PathLike) -> list[Recording]:
    return _recordings(Path(root), _references(Path(root), None))


def recognise(root: Path, clips: Sequence[Clip]) -> Dataset | None:
    """For clips that have their labels from the WFDB headers."""
    ours = (re.fullmatch(_STEM, c.path.stem) and c.label in _LABELS.values() for c in clips)
    if not all(ours):
        return None
    first = {clip.path.stem: clip for clip in reversed(clips)}
    note_left_out(len(clips) - len(first), "recording", _REPEATS)
    return _dataset(_recordings(root, {c.path: c.label for c in clips if first[c.path.stem] is c}))


def _dataset(found: Sequence[Recording]) -> Dataset:
    clips, events = whole_clips(found), heart_states(found)
    return Dataset("PhysioNet 2016", clips, CREDIT, scoring="physionet", events=events)


def _references(root: Path, home: Path | None) -> dict[Path, str]:
    """Each recording's label. `home` is their folder, if they are not with their tables."""
    tables = [path for path in files_under(root, {".csv"}) if path.stem.lower() == "reference"]
    everything = audio_by_stem(home or root) if tables else {}
    if not named(everything.values(), _STEM):
        return {}
    found: dict[str, tuple[Path, str]] = {}
    for table in sorted(tables, key=lambda path: path.parent.name.lower() == "validation"):
        audio = audio_by_stem(home or table.parent)
        if not audio and "annotations" in table.relative_to(root).parts:
            continue
        rows = read_columns(table, ("recording", "label"), _STEM)
        labels = {row["recording"].lower(): row.choice("label", _LABELS) for row in rows}
        warn_unmatched(table, [stem for stem in labels if stem not in audio])
        if not home:
            warn_unlabelled(table, [p.name for stem, p in audio.items() if stem not in labels])
        if repeats := labels.keys() & found.keys():
            warn(f"{table}: left out {len(repeats)} {_REPEATS}")
            note_left_out(len(repeats), "recording", _REPEATS)
        for stem, label in labels.items():
            if stem in audio:
                found.setdefault(stem, (audio[stem], label))
    folders = [] if home else [table.parent for table in tables]
    apart = (p for p in everything.values() if not any(map(p.is_relative_to, folders)))
    warn_unlabelled(root, [path.name for path in apart if path.stem.lower() not in found])
    return dict(found.values())


def _recordings(root: Path, labels: Mapping[Path, str]) -> list[Recording]:
    files = [
        *files_under(root, {".csv", ".mat"}),
        *files_under(root.resolve().parent / "annotations", {".csv", ".mat"}),
    ]
    appendix, noisy = _appendix(files), _noisy(files)
    # The states that an algorithm gave, before they were corrected, end in _StateAns0.
    states = {p.stem.lower().partition("_")[0]: p for p in named(files, f"{_STEM}_StateAns")}
    found = []
    for path, label in labels.items():
        name = path.stem.lower()
        row = appendix.get(name, Row(root, 0, {}))
        found.append(
            Recording(
                path=path,
                patient=_subject(name[0], label, row) or path.stem,
                recorder=f"training-{name[0]}",  # each hospital had its own equipment
                site=usual_site(row["transducer site on body"]),
                label=label,
                states_file=states.get(name) or file_beside(path),
                diagnosis=row["diagnosis"],
                usable=name not in noisy,
            )
        )
    return found


def _appendix(files: Iterable[Path]) -> dict[str, Row]:
    key = "challenge record name"
    tables = named(files, r"online[ _]appendix[ _]training[ _]set")
    return {
        row[key].lower(): row for table in tables for row in read_table(table, (key, "diagnosis"))
    }


def _noisy(files: Iterable[Path]) -> set[str]:
    """The recordings whose signal quality index is 0."""
    lists = [path for path in files if re.fullmatch(r"(?i)reference[_-](with)?sqi", path.stem)]
    parsed = parse_each(lists, lambda p: read_columns(p, ("recording", "label", "quality"), _STEM))
    rows = (row for each in parsed.values() for row in each)
    return {row["recording"].lower() for row in rows if whole(row["quality"]) == "0"}


def _subject(source: str, label: str, row: Row) -> str | None:
    """Each source says it in its own way, and d and f do not say."""
    if subject := whole(row["subject id"]):
        return f"{source}-{subject}"
    if source in "ac" and (name := re.match(r"(C|id)\d+", row["original record name"])):
        return f"{source}-{name[0]}"
    if raw := whole(row["# raw record"]):  # that was cut into pieces; each class counts from 1
        return f"{source}-{label}-{raw}"
    return None
