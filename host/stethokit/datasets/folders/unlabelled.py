"""Who was recorded, and where, in a folder that needs no labels: from the names alone."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ...base.errors import warn
from ..dataset import Clip
from ..people import is_numbered_patient, personal_folders
from ..published import circor, hf_lung, icbhi, kauh, sprsound
from ..sites import is_site, site_named, split_at_site
from ..spelling import is_chest_class

_PUBLISHED = (circor, hf_lung, icbhi, kauh, sprsound)
_MOST_OF_ONE_PATIENT = 12  # recordings in a folder, if nothing says whose they are


def identify(root: Path, recordings: Sequence[Path]) -> list[Clip]:
    """An unlabelled clip of each recording under `root`, with its patient and any site."""
    clips: dict[Path, Clip] = {}
    by_folder: dict[tuple[str, ...], list[Path]] = {}
    for path in recordings:
        if (known := _as_published(path)) and known.patient:
            clips[path] = known
        else:
            by_folder.setdefault(personal_folders(root, path), []).append(path)
    uses = Counter(folders[-1:] for folders in by_folder)
    for folders, paths in by_folder.items():
        person = "/".join(folders if uses[folders[-1:]] > 1 else folders[-1:])
        for path, patient in zip(paths, _patients(root, paths, person), strict=True):
            clips[path] = Clip(path, "", patient, site=site_of(path))
    return [clips[path] for path in recordings]


def site_of(recording: Path) -> str | None:
    """From its name, or else from its folder's."""
    if known := _as_published(recording):
        return known.site
    folder = recording.parent.name
    return split_at_site(recording.stem)[1] or (site_named(folder) if is_site(folder) else None)


def _as_published(recording: Path) -> Clip | None:
    return next(filter(None, (dataset.identify(recording) for dataset in _PUBLISHED)), None)


def _patients(root: Path, paths: Sequence[Path], person: str) -> list[str]:
    """For the recordings of one folder. `person` is its name, if that could be a person's."""
    names, sites = zip(*(split_at_site(path.stem) for path in paths), strict=True)
    own = person or root.resolve().name
    is_few = len(paths) <= _MOST_OF_ONE_PATIENT or is_numbered_patient(own)
    if person and is_few:
        return [person] * len(paths)
    # 1_AV and 2_MV are of one patient, but 1_AV and 2_AV are of two.
    is_numbered = len(set(names)) == len(set(sites)) == len(paths)
    if len(set(names) - {""}) > 1 and not is_numbered:
        return [name or path.stem for name, path in zip(names, paths, strict=True)]
    if len(set(names)) == 1 and names[0] and not person:
        return list(names)
    homes = {path.resolve().parent.name for path in paths}
    is_crowd = not is_few and not all(sites)
    is_class = not person and any(map(is_chest_class, homes)) and not any(sites)
    if len(paths) > 1 and (is_crowd or is_class):
        warn(
            f"{root / person}: nothing says whose its {len(paths)} recordings are, so each is "
            "taken for another patient; a manifest.csv with file, patient and site would say"
        )
        return [Path(os.path.relpath(path, root)).with_suffix("").as_posix() for path in paths]
    return [paths[0].stem if len(paths) == 1 and not person and not sites[0] else own] * len(paths)
