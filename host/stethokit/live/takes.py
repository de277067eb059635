"""Brings the takes that a board has recorded on its battery into a collection."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from stethokit_codegen.program import SAMPLE_RATE

from ..audio import Samples, load_audio
from ..base.errors import RuntimeFault, StethoError, warn
from ..base.files import PathLike, reason
from ..base.progress import track
from ..board.link import connect
from ..board.takes import StoredTakes
from .collection import Collection, Details
from .events import is_clipped
from .interrupts import uninterrupted

UNLABELLED = "unlabelled"

_LESS_GAIN = "consider flashing with a lower --gain"


@dataclass(frozen=True)
class FetchedTake:
    number: int  # as the board's display showed it
    path: Path | None  # None if it could not be read, and is still on the board
    seconds: float
    is_new: bool  # whether the folder did not have it yet


def fetch_takes(
    folder: PathLike,
    *,
    port: str | None = None,
    label: str = UNLABELLED,
    patient: str = "",
    site: str = "",
    keep: bool = False,
) -> tuple[FetchedTake, ...]:
    """Adds the board's takes to the folder and its manifest, oldest first.

    Each leaves the board only once its copy is listed, and has been read back from the disk.
    keep: leave them all on the board. A take that the folder already has is not added again.
    """
    details, collection = Details(label, patient, site), Collection(folder)
    earlier, fetched = collection.files(), []
    with connect(port) as link:
        stored = StoredTakes(link)
        for name, number in track(stored.numbers.items(), "Fetching", len(stored.numbers)):
            try:
                samples = stored.read(name)
            except RuntimeFault:
                raise
            except StethoError as error:
                warn(f"take {number} stays on the board as {name}: {error}")
                fetched.append(FetchedTake(number, None, 0.0, False))
                continue
            source = "board"
            if (exact := stored.exact_counts[name]) is not None:
                rounding = f"low bits rounded off after {exact / SAMPLE_RATE:.1f} s"
                source = f"board: {rounding}"
                warn(f"take {number} was too loud to fit exactly, and has {rounding}; {_LESS_GAIN}")
            known = _claim_copy(earlier, samples)
            path = known or _add(collection, details, samples, number, source)
            if not keep:
                stored.remove(name)
            if is_clipped(samples):
                warn(f"take {number} is clipped; {_LESS_GAIN}")
            fetched.append(FetchedTake(number, path, len(samples) / SAMPLE_RATE, not known))
    return tuple(fetched)


def _holds(path: Path, samples: Samples) -> bool:
    try:
        is_as_large = 0 <= path.stat().st_size - samples.nbytes < 4096
        return is_as_large and np.array_equal(load_audio(path), samples)
    except (OSError, StethoError):
        return False


def _claim_copy(files: list[Path], samples: Samples) -> Path | None:
    """One that an earlier call left: with `keep`, or when the cable came out at the last moment."""
    if copy := next((path for path in files if _holds(path, samples)), None):
        files.remove(copy)
    return copy


def _add(
    collection: Collection, details: Details, samples: Samples, number: int, source: str
) -> Path:
    stays = f"take {number} and any after it are still on the board"
    try:
        with uninterrupted():
            wav = collection.new_wav(details)
            try:
                wav.append(samples)
                wav.close()
                if not _holds(wav.path, samples):
                    raise StethoError(f"{wav.path} does not read back as it was written; {stays}")
                collection.list_wav(wav, details, source)
            except (OSError, StethoError):
                wav.discard()
                raise
    except OSError as error:
        raise StethoError(
            f"cannot write to {collection.folder}: {reason(error)}; {stays}"
        ) from None
    _sync_names(collection.folder)
    return wav.path


def _sync_names(folder: Path) -> None:
    """So that the new file outlives a power cut here. Windows cannot open a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
