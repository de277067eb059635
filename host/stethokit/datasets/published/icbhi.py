"""ICBHI 2017: a text file of cycles for each recording, named PATIENT_INDEX_SITE_MODE_RECORDER."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from ...base.errors import StethoError, warn
from ...base.files import PathLike
from ..dataset import Clip, Dataset, Span
from ..request import Request
from ..search import audio_by_stem, files_under, named, paired, parse_each, warn_unmatched
from ..sites import usual_site
from ..splits import split_of
from ..summary import listed, note_left_out, quietly
from ..text import NUMBER, read_columns, read_text
from . import recording
from .recording import lung_label

CREDIT = "ICBHI 2017: Rocha et al., 2019"
SPLITS = ("train", "test")

_NAME = re.compile(
    r"(?:(\d*)_)?(?:(\d[a-z]\d+)?_)?(?:(tc|[apl][lr])?_)?(?:([sm]c)?(?:_|$))?([a-z0-9]*)",
    re.IGNORECASE,
)
_FLAGS = {"0": 0, "1": 1}
_LABELS = (("normal", "wheeze"), ("crackle", "both"))  # by crackles, then wheezes


@dataclass(frozen=True, kw_only=True)
class Recording(recording.Recording):
    diagnosis: str  # empty without the list of diagnoses


def read(root: Path, request: Request) -> Dataset | None:
    home = request.audio or root
    if not (audio := _annotated(root, home)):
        return None
    in_folders = any(split_of(path, home) for path in audio.values())
    if split := request.split if _lists(root, "train_test") or not in_folders else None:
        splits = _official_splits(root, [path.stem.lower() for path in audio])
        audio = {path: audio[path] for path in audio if splits.get(path.stem.lower()) == split}
        note_left_out(len(splits) - len(audio), "recording", f"not in the {split} split")
    found = _recordings(audio)
    cycles = (r.clip(label, start, end) for r in found for start, end, label in r.segments)
    clips = [replace(clip, side=split) for clip in cycles]
    name = f"ICBHI 2017 ({split})" if split else "ICBHI 2017"
    return Dataset(name, clips, CREDIT, len(audio) - len(found), scoring="icbhi")


def recordings(root: PathLike) -> list[Recording]:
    """Each with its breathing cycles as its segments."""
    folder, splits = Path(root), {}
    found = _recordings(_annotated(folder, folder))
    if _lists(folder, "train_test"):
        with quietly():  # of faults that matter only to whoever uses the split
            splits = _official_splits(folder, [each.path.stem.lower() for each in found])
    lines = (line for path in _lists(folder, "diagnosis") for line in read_text(path).splitlines())
    diagnoses = dict(pair for line in lines for pair in re.findall(r"^(\d+)\W+(\w+)", line))
    return [
        replace(r, split=splits.get(r.path.stem.lower()), diagnosis=diagnoses.get(r.patient, ""))
        for r in found
    ]


def identify(path: Path) -> Clip | None:
    """An unlabelled clip, if the name is one of this data set's. It may lack one field."""
    if not (name := _NAME.fullmatch(path.stem)) or sum(map(bool, name.groups())) < 4:
        return None
    patient, _, site, _, recorder = name.groups()
    return Clip(path, "", patient or None, recorder=recorder or None, site=usual_site(site or ""))


def _annotated(root: Path, home: Path) -> dict[Path, Path]:
    """The recording of each file of cycles."""
    texts = named(files_under(root, {".txt"}), ".*")
    if not any(map(identify, texts)):
        return {}
    audio = audio_by_stem(home)
    return paired(home, [path for path in texts if identify(path) or path.stem.lower() in audio])


def _recordings(audio: Mapping[Path, Path]) -> list[Recording]:
    return list(parse_each(audio, lambda file: _recording(file, audio[file])).values())


def _recording(file: Path, path: Path) -> Recording:
    cycles = []
    for row in read_columns(file, ("start", "end", "crackles", "wheezes"), NUMBER):
        label = _LABELS[row.choice("crackles", _FLAGS)][row.choice("wheezes", _FLAGS)]
        start, end = row.span()
        cycles.append(Span(start or 0.0, end or 0.0, label))
    if not cycles:
        raise StethoError(f"{file}: lists no cycles")
    known = identify(file) or Clip(path, "", "".join(re.findall(r"^\d+(?=_)", file.stem)))
    return Recording(
        path=path,
        patient=known.patient or path.stem,
        recorder=known.recorder or "",
        site=known.site,
        label=lung_label(cycle.label for cycle in cycles),
        segments=cycles,
        diagnosis="",
    )


def _lists(root: Path, ending: str) -> list[Path]:
    """In the folder or beside it."""
    beside = files_under(root.resolve().parent, {".txt"}, depth=0)
    return named([*files_under(root, {".txt", ".csv"}), *beside], f".*{ending}")


def _official_splits(root: Path, stems: list[str]) -> dict[str, str]:
    """The official split of each recording."""
    if not (lists := _lists(root, "train_test")):
        raise StethoError(f"{root}: the split needs ICBHI_challenge_train_test.txt in or beside it")
    path, splits, unmatched = lists[0], {}, []
    known = set(stems)
    without_recorder = {stem.rpartition("_")[0]: stem for stem in stems}
    patients: dict[str, set[str]] = {split: set() for split in SPLITS}
    for row in read_columns(path, ("recording", "split"), r"\d+_"):
        name, split = row["recording"], row.choice("split", {split: split for split in SPLITS})
        patients[split].add(name.partition("_")[0])
        if name.lower() in known:
            splits[name.lower()] = split
        elif stem := without_recorder.get(name.lower().rpartition("_")[0]):
            warn(f"{path}: {name} matches no recording; took it for the one by another recorder")
            splits.setdefault(stem, split)
        else:
            unmatched.append(name)
    warn_unmatched(path, unmatched)
    if unlisted := [stem for stem in stems if stem not in splits]:
        warn(f"{path}: left out {len(unlisted)} in neither split: {listed(unlisted)}")
    if both := sorted(patients["train"] & patients["test"]):
        warn(f"{path}: these patients are on both sides of the official split: {listed(both)}")
    return splits
