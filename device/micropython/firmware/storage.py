"""Takes on the board's file system. docs/formats.md describes the files.

Each is written under another name and then renamed, so a power cut leaves all of it or none.
"""

import json
import os
import time

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FOLDER = "stetho-takes"
_DRAFT = _FOLDER + "/draft"
_NOTE = "stetho-restart"
_NOTE_LASTS = const(20_000)  # milliseconds
_OVERHEAD = const(4)  # blocks: for the folder, the header and the file system's own links


def room(reserve: int) -> int:
    """How many bytes would fit, and still leave `reserve` bytes. It is slow: I2S must be off."""
    _remove(_DRAFT)
    block, _, _, _, free = os.statvfs(".")[:5]
    return max(0, (free - _OVERHEAD) * block - reserve)


def save(pieces: "list[Any]") -> int:
    """Returns the take's number. I2S must be off."""
    if _FOLDER not in os.listdir():
        os.mkdir(_FOLDER)
    number = 1
    for entry in os.ilistdir(_FOLDER):
        if (stem := entry[0].partition(".")[0]).isdigit():
            number = max(number, int(stem) + 1)
    try:
        with open(_DRAFT, "wb") as file:
            for piece in pieces:
                file.write(piece)
        os.rename(_DRAFT, "%s/%04d.flac" % (_FOLDER, number))
    finally:
        _remove(_DRAFT)
    return number


def leave_note(note: "dict[str, Any]") -> None:
    """For the firmware itself, after a soft reset. I2S must be off."""
    with open(_NOTE, "w") as file:
        file.write(json.dumps([time.ticks_ms(), note]))


def read_note() -> "dict[str, Any]":
    """Once only. The clock runs on through a soft reset, which tells one from a power cut."""
    try:
        with open(_NOTE) as file:
            written, note = json.load(file)
    except (OSError, ValueError):
        written, note = 0, {}
    _remove(_NOTE)
    return note if 0 <= time.ticks_diff(time.ticks_ms(), written) < _NOTE_LASTS else {}


def _remove(path: str) -> None:
    try:
        os.remove(path)
    except OSError:
        pass
