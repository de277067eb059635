"""The takes that a board has recorded by itself: its folder of them, and their format."""

import base64
import io
import re
import struct
import zlib

import numpy as np
import soundfile

from stethokit_codegen.program import SAMPLE_RATE

from ..audio import Samples
from ..base.errors import StethoError
from .link import Link

FOLDER = "stetho-takes"
VERSION = 2

_NAME = re.compile(r"(\d+)\.\w+")
# Version 1 is WAV, and version 2 is FLAC. Each starts with a header that holds our own chunk.
_WAV = struct.Struct("<4sI8sIHHIIHH4sI8s4sI")
_FLAC = struct.Struct(">4s18xI20x4s8s")
_OURS = struct.Struct("<HHI")  # the version, the gain in dB, and the samples' CRC-32
_EXACT = struct.Struct("<I")  # follows that from version 2 on
_PIECE = 32 * 1536  # bytes fetched by one call
_TOOLS = f"""
import binascii, os
def takes():
 if {FOLDER!r} not in os.listdir(): return {{}}
 return {{name: os.stat('{FOLDER}/' + name)[6] for name in os.listdir({FOLDER!r})}}
def send_take(name, start):
 with open('{FOLDER}/' + name, 'rb') as file:
  file.seek(start)
  for _ in range({_PIECE // 1536}): print(binascii.b2a_base64(file.read(1536)).decode(), end='')
"""


class DamagedTake(StethoError):
    pass


def decode(data: bytes) -> Samples:
    """The samples of a take's file."""
    if len(data) <= max(_WAV.size, _FLAC.size + _EXACT.size):
        raise DamagedTake("it is too short to be a take")
    samples, crc = _from_flac(data) if data.startswith(b"fLaC") else _from_wav(data)
    if zlib.crc32(samples.astype("<i2").tobytes()) != crc:
        raise DamagedTake("its checksum does not match")
    return samples


def exact_count(data: bytes) -> int | None:
    """Of a take that decodes: its samples before the board began to round, if it had to."""
    if not data.startswith(b"fLaC"):
        return None
    count, (exact,) = _FLAC.unpack_from(data)[1], _EXACT.unpack_from(data, _FLAC.size)
    return exact if exact < count else None


def _checksum_in(name: bytes, chunk: bytes) -> int:
    version, _, crc = _OURS.unpack(chunk)
    if name != b"stko" or not version:
        raise DamagedTake("it is not a take, or its header is damaged")
    if version > VERSION:
        raise StethoError(
            f"it has take format version {version}, newer than the {VERSION} that this stethokit "
            "reads; upgrade stethokit"
        )
    return int(crc)


def _from_wav(data: bytes) -> tuple[Samples, int]:
    header, sound = _WAV.unpack_from(data), data[_WAV.size :]
    riff, _, wave, _, coding, channels, rate, _, _, bits, name, _, ours, chunk, size = header
    crc = _checksum_in(name, ours)
    layout = riff, wave, coding, channels, rate, bits, chunk
    if layout != (b"RIFF", b"WAVEfmt ", 1, 1, SAMPLE_RATE, 16, b"data") or size % 2:
        raise DamagedTake("its header is damaged")
    if len(sound) != size:
        raise DamagedTake(f"it has {len(sound):,} bytes of sound, where its header says {size:,}")
    return np.frombuffer(sound, "<i2").astype(np.int16), crc


def _from_flac(data: bytes) -> tuple[Samples, int]:
    _, count, name, ours = _FLAC.unpack_from(data)
    crc = _checksum_in(name, ours)
    try:
        with soundfile.SoundFile(io.BytesIO(data)) as file:
            is_as_written = (file.samplerate, file.channels, file.frames) == (SAMPLE_RATE, 1, count)
            if not is_as_written or count > 8 * len(data):  # a sample takes a bit at least
                raise DamagedTake("its header is damaged")
            return file.read(dtype="int16"), crc
    except soundfile.SoundFileError:
        raise DamagedTake("it is cut short, or a frame's checksum does not match") from None


class StoredTakes:
    def __init__(self, link: Link) -> None:
        self._link = link
        link.execute(_TOOLS)
        self._sizes: dict[str, int] = link.evaluate("takes()")
        self.exact_counts: dict[str, int | None] = {}  # of those that have been read
        found = (match for name in self._sizes if (match := _NAME.fullmatch(name)))
        self.numbers = dict(sorted(((m[0], int(m[1])) for m in found), key=lambda item: item[1]))

    def read(self, name: str) -> Samples:
        """A take that arrives damaged is fetched once more, as the cable may be to blame."""
        try:
            samples = decode(data := self._fetch(name))
        except DamagedTake:
            samples = decode(data := self._fetch(name))
        self.exact_counts[name] = exact_count(data)
        return samples

    def remove(self, name: str) -> None:
        self._link.execute(f"os.remove('{FOLDER}/{name}')")

    def _fetch(self, name: str) -> bytes:
        starts = range(0, self._sizes[name], _PIECE)
        text = "".join(self._link.execute(f"send_take({name!r}, {start})") for start in starts)
        try:
            return base64.b64decode(text)
        except ValueError:
            raise DamagedTake("it was damaged on its way; try another cable") from None
