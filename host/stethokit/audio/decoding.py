"""Chooses a decoder by what a file holds, whatever its name, and runs libsndfile."""

import io
import os
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from ..base.errors import StethoError
from ..base.files import PathLike
from . import edge_impulse, ffmpeg, wfdb
from .chatter import hushed
from .headers import Header, inspect
from .source import EMPTY, MAX_CHANNELS, Block, Decoder, Source

_UNKNOWN_LENGTH = 2**63 - 1
_UNRECOGNISED = "cannot be read as audio (expected a format such as WAV, FLAC, OGG, MP3 or M4A)"
_NO_FORMAT, _NOT_MPEG, _TOO_MANY_CHANNELS = 1, 7, "Too many channels"  # libsndfile's errors


class _Refusal(StethoError):
    """By libsndfile, of a file that ffmpeg may yet read."""


def decoder_for(path: PathLike) -> Decoder:
    header = _header(path)
    if record := _wfdb_record(path):
        signal = record.sound()
        if record.is_plain_audio(signal) and signal.file.is_file():
            return decoder_for(signal.file)
        return partial(wfdb.decode, record)
    if header.edge_impulse:
        return partial(edge_impulse.decode, path)
    if header.container:
        return partial(ffmpeg.decode, path, header.container)
    if header.estimated and _stops_early(path, header):
        return partial(ffmpeg.decode, path, "mp3")
    return partial(_decode_with_either, path, header)


def stated_duration(path: PathLike) -> float | None:
    if (header := _header(path)).container:
        return None
    is_ours = header.edge_impulse or _wfdb_record(path)
    with decoder_for(path)() if is_ours else _decode(path, header) as source:
        return None if source.frames is None else source.frames / source.rate


def files_read(path: Path) -> list[Path]:
    """All that decide a recording's samples."""
    header = wfdb.header_of(path)
    return [path, header] if header else [path]


def self_contained(path: Path) -> bytes:
    """A file with the same samples that needs no other beside it."""
    if not _wfdb_record(path):
        return path.read_bytes()
    with decoder_for(path)() as source:
        samples = np.concatenate([np.empty((0, source.channels)), *source.blocks()])
    soundfile.write(copy := io.BytesIO(), samples, source.rate, "DOUBLE", format="WAV")
    return copy.getvalue()


def _wfdb_record(path: PathLike) -> wfdb.Record | None:
    if not (header := wfdb.header_of(path)):
        return None
    record = wfdb.read_header(header)
    if header != Path(path) and (name := record.sound().file.name) != os.path.basename(path):
        raise StethoError(f"holds no sound; its WFDB header says that is in {name}")
    return record


@contextmanager
def _decode_with_either(path: PathLike, header: Header) -> Iterator[Source]:
    """ffmpeg takes over where libsndfile gives up: at the header, or part of the way through."""
    current: Source
    done = 0

    def second_try(refusal: _Refusal) -> Source:
        if not ffmpeg.is_installed():
            raise StethoError(f"{refusal}; ffmpeg reads more, but is not installed")
        with suppress(StethoError):
            return stack.enter_context(ffmpeg.decode(path))
        raise refusal

    def read(frames: int) -> Block:
        nonlocal current, done
        try:
            block = current.read(frames)
        except _Refusal as refusal:
            current, source.damage = second_try(refusal), str(refusal)
            if (current.rate, current.channels) != (source.rate, source.channels):
                raise
            while done and len(skipped := current.read(min(done, frames))):
                done -= len(skipped)
            block = current.read(frames)
        done += len(block)
        source.damage = source.damage or current.damage
        return block

    with ExitStack() as stack:
        try:
            current = stack.enter_context(_decode(path, header))
        except _Refusal as refusal:
            current = second_try(refusal)
            current.damage = header.damage
        source = replace(current, read=read)
        yield source


def _header(path: PathLike) -> Header:
    try:
        status = os.stat(path)
    except ValueError:
        raise StethoError("no file can have this name on this system") from None
    if not stat.S_ISREG(status.st_mode) and not stat.S_ISDIR(status.st_mode):
        raise StethoError("is a pipe or a device; save the recording to a file first")
    with open(path, "rb") as file:
        if not status.st_size:
            raise StethoError("the file is empty")
        return inspect(file)


class _Forward(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        """Or soundfile would seek after each read, which fails if the header's length is wrong."""
        return False


class _Stream(io.FileIO):
    """A file in which an unfilled length reads as the largest, which means: to the end."""

    def __init__(self, path: PathLike, unfilled: int | None = None) -> None:
        super().__init__(path)
        self.name = ""  # or soundfile would go by its ending
        self._length = range(0) if unfilled is None else range(unfilled, unfilled + 4)

    def readinto(self, buffer: Any) -> int:
        start, count = self.tell(), super().readinto(buffer) or 0
        for at in self._length:
            if 0 <= at - start < count:
                buffer[at - start : at - start + 1] = b"\xff"
        return count

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        try:
            return super().seek(offset, whence)
        except OSError:  # raised inside libsndfile's callback, it would only be printed
            return -1


def _stops_early(path: PathLike, header: Header) -> bool:
    """libsndfile stops where it expects an MP3 to end, from the bit rate of its first frame."""
    with suppress(_Refusal), _Stream(path) as stream, _decode(path, header, stream) as source:
        for _ in source.blocks():
            pass
        return stream.tell() < 0.98 * os.path.getsize(path) - 512
    return False


@contextmanager
def _decode(path: PathLike, header: Header, stream: _Stream | None = None) -> Iterator[Source]:
    quietly = hushed if header.mpeg else nullcontext
    left: int

    def read(frames: int) -> Block:
        nonlocal left
        try:
            with quietly():
                block: Block = file.read(out=np.empty((min(frames, left), file.channels)))
        except soundfile.LibsndfileError as error:
            raise _Refusal(f"cut short or damaged ({_cause(error)})") from None
        left -= len(block)
        return block

    with ExitStack() as stack:
        # By name is faster and can be interrupted, but some endings make libsndfile guess.
        plain = os.path.splitext(path)[1].lower() in (".wav", ".flac", ".ogg", ".aif", ".aiff")
        if stream is None and (header.unfilled or header.mpeg or not plain):
            stream = stack.enter_context(_Stream(path, header.unfilled))
        name = os.path.abspath(path) if os.name == "nt" else os.fsencode(os.path.abspath(path))
        try:
            with quietly():
                file = stack.enter_context(_Forward(stream or name))
        except soundfile.LibsndfileError as error:
            raise _refusal(error) from None
        if not (left := file.frames) and file.format not in ("WAV", "WAVEX"):
            raise _Refusal(EMPTY)  # or written to a pipe, so that its length was left at 0
        stated = not header.estimated and file.frames != _UNKNOWN_LENGTH
        unended = file.format == "OGG" and "lacks an end-of-stream" in file.extra_info
        damage = "cut short: it has no end mark" if unended else header.damage
        yield Source(file.samplerate, file.channels, read, file.frames if stated else None, damage)


def _cause(error: Any) -> str:
    return str(error.error_string).removeprefix("Error : ").rstrip(".")


def _refusal(error: Any) -> StethoError:
    if error.code in (_NO_FORMAT, _NOT_MPEG):
        return _Refusal(_UNRECOGNISED)
    if _cause(error).startswith(_TOO_MANY_CHANNELS):
        return StethoError(f"it has more channels than the limit of {MAX_CHANNELS}")
    cause = "its header is damaged" if _cause(error).startswith("Internal") else _cause(error)
    return _Refusal(f"cannot be read as audio ({cause})")
