"""The features of parts of recordings: from the cache, or else from whichever workers there are."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

import numpy as np
import soundfile
from threadpoolctl import threadpool_limits

from stethokit_codegen.program import SAMPLE_RATE

from .. import audio, features
from ..audio import Samples, require_sound, sample_digest, windows
from ..audio.conversion import convert
from ..audio.decoding import decoder_for, files_read, self_contained
from ..base.cache import Cache, code_version, file_digest
from ..base.errors import RuntimeFault, StethoError
from ..base.files import digest, reason
from ..base.parallel import on_cluster, spread
from ..base.progress import track
from ..datasets.dataset import Clip
from ..features import _kernels
from ..features.native import Extractor, faults, normalise
from ..features.recipe import Recipe

# As JSON: a clip's `features`, `lengths`, `faults`, `digest` and `rate`; a file's `clips`,
# `damage` and `seconds`; or the `problem` with either.
Result: TypeAlias = dict[str, Any]


def extract_clip(samples: Samples, rate: int, extractor: Extractor, window: int) -> Result:
    require_sound(samples)
    rows, lengths, found = [], [], []
    for _, part in windows.windows(samples, window):
        if (x := normalise(part)) is not None:
            rows.append(extractor(x).tolist())
            lengths.append(len(x))
            found.append(faults(part))
    if not rows:
        raise StethoError("silent: in each window, all samples are equal")
    by_window = {"features": rows, "lengths": lengths, "faults": found}
    return {**by_window, "digest": sample_digest(samples), "rate": rate}


def extract_files(
    files: Mapping[Path, Sequence[Clip]], recipe: Recipe, window: int
) -> Iterator[tuple[Path, Result]]:
    """Each file's result, in any order."""
    method = _method(recipe, window)

    def key(path: Path) -> str | None:
        with suppress(OSError, ValueError):  # reading it as audio will say what is wrong
            if cache.enabled and path.is_file():
                return digest(
                    [
                        method,
                        *map(file_digest, files_read(path)),
                        [(c.start, c.end, c.channel) for c in files[path]],
                    ]
                )
        return None

    with Cache() as cache:
        missing: dict[Path, str | None] = {}
        for path in track(files, "Looking in the cache", len(files)):
            if (name := key(path)) and (results := cache.get(name)):
                yield path, results
            else:
                missing[path] = name
        here = not on_cluster() and not any(call.on_host for call in recipe.calls)
        tasks = (
            partial(
                _extract_file, path, None if here else _parcel(path), files[path], recipe, window
            )
            for path in missing
        )
        with threadpool_limits(1):  # BLAS would spin on every core for products of one column
            done = spread(tasks, "Extracting features", len(missing), threads=here)
            for (path, name), results in zip(missing.items(), done, strict=True):
                if name and "clips" in results and name == key(path):  # still that audio
                    cache.put(name, results)
                yield path, results


def _method(recipe: Recipe, window: int) -> str:
    """A digest of all that decides the features, beside the audio."""
    code = code_version(_kernels, audio, features, sys.modules[__name__])
    libraries = [np.__version__, soundfile.__libsndfile_version__]
    with suppress(metadata.PackageNotFoundError):
        libraries.append(metadata.version("soxr"))
    if any(call.on_host for call in recipe.calls):
        with suppress(metadata.PackageNotFoundError):
            libraries += [metadata.version(name) for name in ("scipy", "EMD-signal")]
    constants = [[int(value) for value in call.constants] for call in recipe.calls]
    return digest([code, libraries, recipe.to_json(), constants, window])


def _parcel(path: Path) -> bytes | str:
    """A file for a worker that may not see our disk, or why it cannot be read."""
    try:
        decoder_for(path)  # refuses what has no end, such as a pipe
        return self_contained(path)
    except (OSError, StethoError) as error:
        return _cause(error)


def _cause(error: Exception) -> str:
    return reason(error) if isinstance(error, OSError) else str(error)


@contextmanager
def _unpacked(path: Path, parcel: bytes | None) -> Iterator[Path]:
    if parcel is None:
        yield path
        return
    with TemporaryDirectory(prefix="stethokit-") as folder:
        copy = Path(folder, f"recording{path.suffix}")
        copy.write_bytes(parcel)
        yield copy


def _extract_file(
    path: Path, parcel: bytes | str | None, clips: Sequence[Clip], recipe: Recipe, window: int
) -> Result:
    """Damage is returned and not warned of, so that it reaches the user from anywhere."""
    if isinstance(parcel, str):
        return {"problem": parcel}
    try:
        with _unpacked(path, parcel) as copy:
            decoder = decoder_for(copy)
            decoded = {channel: convert(decoder, channel) for channel in {c.channel for c in clips}}
    except (OSError, StethoError) as error:
        return {"problem": _cause(error)}
    extractor, results = Extractor(recipe.calls), []
    for clip in clips:
        recording, source = decoded[clip.channel]
        try:
            results.append(extract_clip(clip.cut(recording), source.rate, extractor, window))
        except RuntimeFault:
            raise
        except StethoError as error:
            results.append({"problem": str(error)})
    return {"clips": results, "damage": source.damage, "seconds": len(recording) / SAMPLE_RATE}
