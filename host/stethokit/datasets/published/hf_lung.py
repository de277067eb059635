"""HF_Lung V1: recordings named for their recorder and time, each with a NAME_label.txt."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...base.files import PathLike
from ..annotations import hf_labels
from ..annotations.hf_labels import COARSER
from ..dataset import Clip, Dataset, Span
from ..request import Request
from ..search import files_under, named, paired, parse_each
from ..splits import split_of
from ..summary import note, note_left_out
from . import recording
from .recording import lung_label, whole_clips

CREDIT = "HF_Lung V1: Hsu et al., doi:10.1371/journal.pone.0254134 (CC BY 4.0)"

_ENDING = "_label"
_NAME = re.compile(r"(steth|trunc)_(\d{4}-?\d\d-?\d\d)?[\d_-]*(?:L([1-8])[\d_]*)?", re.IGNORECASE)
_RECORDERS = {"steth": "Litt3200", "trunc": "HF-Type-1"}
_PLACES = ("upper anterior", "lower anterior", "upper lateral", "lower lateral")
_SITES = [f"{side} {place}" for side in ("right", "left") for place in _PLACES]  # L1 to L8


@dataclass(frozen=True, kw_only=True)
class Recording(recording.Recording):
    phases: Sequence[Span]  # inhalation and exhalation
    sounds: Sequence[Span]  # crackle and wheeze
    events: Sequence[Span]  # the segments, in the finer labels of COARSER


def read(root: Path, request: Request) -> Dataset | None:
    if not (files := _label_files(root)):
        return None
    found, skipped = _recordings(request.audio or root, files)
    clips = [r.clip(label, start, end) for r in found for start, end, label in r.events]
    note("each day of recording is taken for a patient, as its authors advise")
    note_left_out(sum(not r.events for r in found), "recording", "without labels")
    return Dataset("HF_Lung", clips, CREDIT, skipped, COARSER, wholes=whole_clips(found))


def recordings(root: PathLike) -> list[Recording]:
    files = _label_files(Path(root))
    return _recordings(Path(root), files)[0] if files else []


def identify(path: Path) -> Clip | None:
    """An unlabelled clip, if the name is one of this data set's."""
    if not (name := _NAME.fullmatch(path.stem)):
        return None
    patient = name[2] and f"hf-{name[2].replace('-', '')}"
    site = _SITES[int(name[3]) - 1] if name[3] else None
    return Clip(path, "", patient, recorder=_RECORDERS[name[1].lower()], site=site)


def _label_files(root: Path) -> list[Path]:
    """All of them, if any has a name of this data set's."""
    files = named(files_under(root, {".txt"}), f".*{_ENDING}")
    return files if named(files, rf"(steth|trunc)_\d[\d_L-]*{_ENDING}") else []


def _recordings(root: Path, files: Sequence[Path]) -> tuple[list[Recording], int]:
    audio, found = paired(root, files, _ENDING), []
    for file, (phases, sounds) in parse_each(audio, hf_labels.phases_and_sounds).items():
        path, events = audio[file], hf_labels.segments(phases, sounds)
        known = identify(path) or Clip(path, "")
        found.append(
            Recording(
                path=path,
                patient=known.patient or path.stem,
                recorder=known.recorder or "",
                site=known.site,
                label=lung_label(COARSER[event.label] for event in events),
                segments=[event._replace(label=COARSER[event.label]) for event in events],
                split=split_of(path, root),
                phases=phases,
                sounds=[sound._replace(label=COARSER[sound.label]) for sound in sounds],
                events=events,
            )
        )
    return found, len(audio) - len(found)
