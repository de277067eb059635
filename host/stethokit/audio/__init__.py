"""Any recording as 8 kHz mono int16."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from stethokit_codegen.program import MIN_SAMPLES, SAMPLE_RATE

from ..base.errors import StethoError, warn
from ..base.files import OUT_OF_MEMORY, PathLike, reason
from . import memory
from .conversion import FULL_SCALE, convert, quantise, require_finite
from .conversion import Samples as Samples
from .decoding import decoder_for, stated_duration

Sound: TypeAlias = (
    PathLike | ArrayLike | IO[bytes] | tuple[ArrayLike, float] | tuple[float, ArrayLike]
)

MAX_SAMPLES = 1 << 25  # 69 minutes: as much as the kernels' sums can take at once


def load_audio(path: Sound) -> Samples:
    """Reads whatever libsndfile or ffmpeg can, and WFDB records, as 8 kHz mono int16.

    path: a path, a file's bytes, a file open in binary mode, or a pair of samples and their rate
        in either order. A sound that already is 8 kHz mono int16 comes back unchanged.
    """
    return as_samples(path)


def read_audio(
    path: PathLike, name: str | None = None, channel: int | None = None
) -> tuple[Samples, int]:
    """The samples, and the rate at which they were recorded. Messages call the file `name`.

    channel: from 1. By default all are mixed.
    """
    with _naming(name or path):
        samples, source = convert(decoder_for(path), channel)
    if source.damage:
        seconds = len(samples) / SAMPLE_RATE
        warn(f"{name or path}: {source.damage}; using the {seconds:,.2f} s that were read")
    return samples, source.rate


def read_again(path: PathLike, channel: int | None = None) -> Samples:
    """A recording whose damage, if it has any, has been reported already."""
    with _naming(path):
        return convert(decoder_for(path), channel)[0]


@contextmanager
def _naming(name: object) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StethoError(f"{name}: {reason(error)}") from None
    except StethoError as error:
        raise StethoError(f"{name}: {error}") from None
    except MemoryError:
        raise StethoError(f"{name}: {OUT_OF_MEMORY}") from None


def duration(path: PathLike) -> float | None:
    """In seconds, from the header alone. None if that does not say, or cannot be read."""
    try:
        return stated_duration(path)
    except (OSError, StethoError):
        return None


def extent(path: PathLike) -> tuple[float, int] | None:
    """Seconds and sample rate, by decoding if the header does not say. None if it is unreadable."""
    with suppress(OSError, StethoError), decoder_for(path)() as source:
        frames = source.frames or sum(map(len, source.blocks()))
        return frames / source.rate, source.rate
    return None


def channel_count(path: PathLike) -> int:
    """0 if it is unreadable."""
    with suppress(OSError, StethoError), decoder_for(path)() as source:
        return source.channels
    return 0


def as_samples(sound: Sound) -> Samples:
    """A bare array is of 8 kHz mono samples: integers, or floats with 1.0 as full scale."""
    if isinstance(sound, str | os.PathLike):
        return read_audio(sound)[0]
    if memory.is_file_content(sound):
        own_name = getattr(sound, "name", None)
        name = "the open file" if hasattr(sound, "read") else "the bytes given"
        name = own_name if isinstance(own_name, str) else name
        with ExitStack() as stack:
            with _naming(name):
                copy = stack.enter_context(memory.as_file(sound))
            return read_audio(copy, name)[0]
    with _naming("the samples given"):
        if decoder := memory.with_rate(sound):
            return convert(decoder)[0]
    values = memory.as_array(sound)
    if values.ndim != 1:
        raise StethoError(
            f"expected mono samples in one dimension, or a pair of samples and their rate; got the "
            f"shape {values.shape}"
        )
    if values.dtype == np.int16:
        return values
    floats = values.astype(np.float64) / (1 if values.dtype.kind == "f" else FULL_SCALE)
    require_finite(floats, 0, SAMPLE_RATE)
    return quantise(lambda: [floats], len(floats))


def require_sound(samples: Samples) -> None:
    """Raises unless there is something to measure."""
    if len(samples) < MIN_SAMPLES:
        raise StethoError(
            f"too short: {len(samples) * 1000 / SAMPLE_RATE:g} ms, and the least is "
            f"{MIN_SAMPLES * 1000 // SAMPLE_RATE} ms"
        )
    if samples.min() == samples.max():
        raise StethoError("silent: all its samples are equal")


def sample_digest(samples: Samples) -> str:
    return hashlib.sha256(samples.astype("<i2").tobytes()).hexdigest()
