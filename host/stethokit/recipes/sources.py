"""Finds the public data sets that the shipped models are made from, and reads all of each."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from ..base.errors import StethoError, warn
from ..base.progress import track
from ..datasets.published import circor, hf_lung, icbhi, kauh, physionet, sprsound
from ..learning.stream.data import Recording
from . import readers

Sets: TypeAlias = Mapping[str, Sequence[Recording]]

SPRSOUND, KAUH, ICBHI, HF_LUNG = "SPRSound", "KAUH", "ICBHI", "HF_Lung"
CIRCOR, PHYSIONET, NOT_CHEST = "CirCor", "PhysioNet", "not a chest"
YASEEN, BMD, MANIKIN = "Yaseen", "BMD-HS", "manikin"


@dataclass(frozen=True)
class Source:
    folders: tuple[str, ...]  # a folder is its own if its name holds one of these
    read: Callable[[Path, str], Iterable[Recording]]
    credit: str
    trains: bool = True  # or else it is only scored, and may be absent


SOURCES = {
    SPRSOUND: Source(
        ("sprsound",), readers.read_sprsound, f"{sprsound.CREDIT} (open access, citation asked)"
    ),
    KAUH: Source(("kauh", "jwyy9np4gv"), readers.read_kauh, f"{kauh.CREDIT} (CC BY 4.0)"),
    ICBHI: Source(("icbhi",), readers.read_icbhi, f"{icbhi.CREDIT} (free for research)"),
    HF_LUNG: Source(("hf_lung",), readers.read_hf_lung, hf_lung.CREDIT),
    CIRCOR: Source(("circor",), readers.read_circor, circor.CREDIT),
    PHYSIONET: Source(
        ("physionet", "challenge-2016", "challenge2016"),
        readers.read_physionet,
        f"{physionet.CREDIT} (ODC-By)",
    ),
    NOT_CHEST: Source(
        ("not-chest", "esc-50", "free-spoken-digit"),
        readers.read_not_chest,
        "ESC-10: Piczak, ACM Multimedia 2015 (CC BY 3.0); "
        "Free Spoken Digit Dataset: Jackson et al. (CC BY-SA 4.0)",
    ),
    YASEEN: Source(
        ("yaseen",),
        readers.read_yaseen,
        "for scoring only: Yaseen, Son and Kwon, Appl. Sci. 8(12):2344, 2018",
        trains=False,
    ),
    BMD: Source(
        ("bmd",),
        readers.read_table,
        "for scoring only: BMD-HS, Ali et al., arXiv 2409.00724",
        trains=False,
    ),
    MANIKIN: Source(
        ("manikin-hearts",),
        readers.read_table,
        "for scoring only: HLS-CMDS, Torabi et al., doi:10.1109/IEEEDATA.2025.3566012",
        trains=False,
    ),
}


def read_sets(root: Path, names: Sequence[str], allow_missing: bool) -> dict[str, list[Recording]]:
    """`root` holds a folder for each data set, or is itself the first, which must be there."""
    folders = {name: found for name in names if (found := _folders(root, SOURCES[name]))}
    folders = folders if names[0] in folders else {names[0]: [root]} | folders
    first = _read(names[0], folders[names[0]], required=folders[names[0]] != [root])
    if not first:
        raise StethoError(f"{root}: is not {names[0]}, and has no folder {_named([names[0]])}")
    if missing := missing_sets(names, folders):
        lacks = f"{root} has no folder {_named(missing)}"
        if not allow_missing:
            raise StethoError(f"{lacks}; add what it lacks, or go on without: --allow-missing")
        warn(f"{lacks}; the model is made without, and may do worse on other stethoscopes")
    others = [name for name in folders if name != names[0]]
    read = {name: _read(name, folders[name]) for name in track(others, "Reading", len(others))}
    return {names[0]: first} | read


def missing_sets(names: Sequence[str], present: Collection[str]) -> list[str]:
    return [name for name in names if SOURCES[name].trains and name not in present]


def _named(names: Iterable[str]) -> str:
    return ", ".join(SOURCES[name].folders[0] for name in names)


def _folders(root: Path, source: Source) -> list[Path]:
    def plain(name: str) -> str:
        return re.sub(r"[\W_]", "", name.lower())

    inside = (path for path in sorted(root.iterdir()) if path.is_dir())
    return [path for path in inside if any(plain(n) in plain(path.name) for n in source.folders)]


def _read(name: str, folders: Sequence[Path], required: bool = True) -> list[Recording]:
    """A recording that two folders hold is taken from the one that says more about it."""
    best: dict[tuple[str, str], Recording] = {}
    for folder in folders:
        found = list(SOURCES[name].read(folder, name))
        if required and not found:
            raise StethoError(f"{folder}: has no labelled recordings of {name}")
        for recording in found:
            key = recording.source, recording.path.stem
            best[key] = max(best.get(key, recording), recording, key=_detail)
    # Beside named patients, one without a name could be any of them, and so leak between folds.
    named = {recording.source for recording in best.values() if recording.patient}
    kept = [each for each in best.values() if each.patient or each.source not in named]
    if len(kept) < len(best):
        warn(f"{name}: left out {len(best) - len(kept)} recordings whose patient is not known")
    return kept


def _detail(recording: Recording) -> tuple[bool, float]:
    return bool(recording.patient), recording.seconds
