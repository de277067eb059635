"""What a file's first bytes say, where libsndfile does not tell or would be misled."""

import os
import re
import struct
from typing import BinaryIO, NamedTuple

from ..base.errors import StethoError
from . import edge_impulse

_LFS_POINTER = b"version https://git-lfs"
_CUT_SHORT = "cut short: its header promises more than the file holds"

# Formats that only ffmpeg reads, by its names for them.
_CONTAINERS = {
    "mov": rb"....ftyp",
    "matroska": rb"\x1aE\xdf\xa3",
    "aac": rb"\xff[\xf0\xf1\xf8\xf9]",
    "amr": rb"#!AMR",
    "asf": rb"0&\xb2u",
}
_UNFILLED = 0x7FFF0000  # streaming writers give a length near 2 or 4 GB, and others give 0
_MOST_CHUNKS = 1000
_MPEG_IN_WAV = b"\x55\x00"
_PADDING = 4096  # bytes after the sound that are not worth a warning


class Header(NamedTuple):
    container: str | None = None  # for ffmpeg
    mpeg: bool = False
    estimated: bool = False  # an MP3 that does not state its length
    unfilled: int | None = None  # where a WAV's length is, if that was left at 0
    damage: str | None = None
    edge_impulse: bool = False


def inspect(file: BinaryIO) -> Header:
    size, head = os.fstat(file.fileno()).st_size, file.read(edge_impulse.SNIFFED)
    require_content(head)
    if edge_impulse.recognises(head):
        return Header(edge_impulse=True)
    head = head[:64]
    if head.startswith(b"RIFF") and head[8:12] == b"WAVE":
        return _wav(file, size)
    if head.startswith(b"FORM"):
        return Header(damage=_CUT_SHORT if size < int.from_bytes(head[4:8]) < _UNFILLED else None)
    if tagged := head.startswith(b"ID3"):
        file.seek(10 + sum(byte << 7 * place for place, byte in enumerate(head[9:5:-1])))
        head = file.read(64)
    for container, start in _CONTAINERS.items():
        if re.match(start, head, re.DOTALL):
            return Header(container)
    if re.match(rb"\xff[\xe0-\xff]", head) or (tagged and not head.startswith(b"fLaC")):
        return Header(mpeg=True, estimated=not re.search(b"Xing|Info", head))
    return Header()


def require_content(head: bytes) -> None:
    if head.removeprefix(b"\xef\xbb\xbf").startswith(_LFS_POINTER):
        raise StethoError(
            "is a Git LFS pointer, not the file itself; install Git LFS and run `git lfs pull`"
        )


def _wav(file: BinaryIO, size: int) -> Header:
    at, mpeg = 12, False
    for _ in range(_MOST_CHUNKS):
        file.seek(at)
        if len(chunk := file.read(8)) < 8:
            break
        name, length = struct.unpack("<4sI", chunk)
        end = at + 8 + length + length % 2
        mpeg = mpeg or (name == b"fmt " and file.read(2) == _MPEG_IN_WAV)
        if name == b"data" and not mpeg:
            if end > size + 1:
                return Header(damage=_CUT_SHORT if length < _UNFILLED else None)
            if end >= size or _is_chunk(file, end, size) or _is_chunk(file, end - length % 2, size):
                break
            if not length:
                return Header(unfilled=at + 4)
            if size - end > _PADDING:
                return Header(damage=f"its header leaves out the last {size - end:,} bytes")
            break
        at = end
    return Header(mpeg=mpeg, estimated=mpeg)


def _is_chunk(file: BinaryIO, at: int, size: int) -> bool:
    file.seek(at)
    chunk = file.read(8)
    fits = at + 8 + int.from_bytes(chunk[4:], "little") <= size
    return chunk.startswith(b"ID3") or (fits and bool(re.match(rb"[\w ]{4}", chunk)))
