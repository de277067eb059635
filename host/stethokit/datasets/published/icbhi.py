"""ICBHI 2017: a text file of cycles for each recording, named PATIENT_INDEX_SITE_MODE_RECORDER."""

import re
from dataclasses import replace
from pathlib import Path

from ...base.errors import StethoError, warn
from ..dataset import Clip, Dataset
from ..request import Request
from ..search import files_under, listed, named, paired, parse_each, warn_unmatched
from ..sites import usual_site
from ..splits import side_of
from ..summary import note_left_out
from ..text import NUMBER, read_columns

CREDIT = "ICBHI 2017: Rocha et al., 2019"
SIDES = ("train", "test")

_STEM = r"\d+_\d[a-z]\d+_[a-z]{2}_[sm]c_[a-z0-9]+"
_FLAGS = {"0": 0, "1": 1}
_LABELS = (("normal", "wheeze"), ("crackle", "both"))  # by crackles, then wheezes


def read(root: Path, request: Request) -> Dataset | None:
    if not (files := named(files_under(root, {".txt"}), _STEM)):
        return None
    audio = paired(home := request.audio or root, files)
    in_folders = any(side_of(path, home) for path in audio.values())
    if split := request.split if _split_lists(root) or not in_folders else None:
        sides = _sides(root, [path.stem.lower() for path in audio])
        audio = {path: audio[path] for path in audio if sides.get(path.stem.lower()) == split}
        note_left_out(len(sides) - len(audio), "recording", f"not on the {split} side")
    cycles = parse_each(audio, lambda path: _cycles(path, audio[path]))
    clips = [replace(clip, side=split) for each in cycles.values() for clip in each]
    name = f"ICBHI 2017 ({split})" if split else "ICBHI 2017"
    return Dataset(name, clips, CREDIT, len(audio) - len(cycles), scoring="icbhi")


def identify(path: Path) -> Clip | None:
    """An unlabelled clip, if the name is one of this data set's."""
    if not re.fullmatch(_STEM, path.stem, re.IGNORECASE):
        return None
    patient, _, site, _, recorder = path.stem.split("_")
    return Clip(path, "", patient, recorder=recorder, site=usual_site(site))


def _cycles(path: Path, recording: Path) -> list[Clip]:
    patient, *_, recorder = path.stem.split("_")
    clips = []
    for row in read_columns(path, ("start", "end", "crackles", "wheezes"), NUMBER):
        label = _LABELS[row.choice("crackles", _FLAGS)][row.choice("wheezes", _FLAGS)]
        clips.append(Clip(recording, label, patient, *row.span(), recorder))
    if not clips:
        raise StethoError(f"{path}: lists no cycles")
    return clips


def _split_lists(root: Path) -> list[Path]:
    """In the folder or beside it."""
    beside = files_under(root.resolve().parent, {".txt"}, depth=0)
    return named([*files_under(root, {".txt"}), *beside], r".*train_test")


def _sides(root: Path, stems: list[str]) -> dict[str, str]:
    """The official side of each recording."""
    if not (lists := _split_lists(root)):
        raise StethoError(f"{root}: the split needs ICBHI_challenge_train_test.txt in or beside it")
    path, sides, unmatched = lists[0], {}, []
    known = set(stems)
    without_recorder = {stem.rpartition("_")[0]: stem for stem in stems}
    patients: dict[str, set[str]] = {side: set() for side in SIDES}
    for row in read_columns(path, ("recording", "side"), r"\d+_"):
        name, side = row["recording"], row.choice("side", {side: side for side in SIDES})
        patients[side].add(name.partition("_")[0])
        if name.lower() in known:
            sides[name.lower()] = side
        elif stem := without_recorder.get(name.lower().rpartition("_")[0]):
            warn(f"{path}: {name} matches no recording; took it for the one by another recorder")
            sides.setdefault(stem, side)
        else:
            unmatched.append(name)
    warn_unmatched(path, unmatched)
    if unlisted := [stem for stem in stems if stem not in sides]:
        warn(f"{path}: left out {len(unlisted)} on neither side: {listed(unlisted)}")
    if both := sorted(patients["train"] & patients["test"]):
        warn(f"{path}: these patients are on both sides of the official split: {listed(both)}")
    return sides
