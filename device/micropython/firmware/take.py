"""Gathers a take in RAM, as FLAC. Writing to flash stops I2S, so that waits until it is over."""

import binascii
import gc
import struct

import uctypes
from micropython import const

from ..firmware.conditioner import BLOCK
from ..firmware.flac import FRAME, Encoder, stream_header

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..core.plan import Ints

SHORTEST = const(8192)  # samples: about a second
LONGEST = 240_128  # half a minute, in whole frames

_PROMISED = const(120_320)  # 15 s. Low bits are rounded off only where that would not be reached.
_LEAN_FRAME = FRAME * 6 // 8  # bytes: what a rounded frame is held to, if need be

_VERSION = const(2)  # of the file
_BITS = const(9)  # for a sample of loud chest sound, with a microphone's hiss
_MOST_PIECES = const(256)
# In bytes.
_PIECES = (4096, 1024, 256)  # the small ones fit the holes that imports leave in the heap
_UPKEEP = const(24)  # of a piece
_LONGEST_LINE = const(2048)  # the largest thing that a running board allocates
_CRUMBS = const(3072)  # left free even while the pieces are allocated


class Take:
    """Starts in the model's buffer, and goes on in what it borrows. `most` is in bytes.

    It has no gap: lost samples end it, or start it again if it is still too short to keep.
    """

    in_beat = None

    def __init__(self, buffer: "Ints", most: int) -> None:
        self._encoder, self._most = Encoder(), min(most, 2 * LONGEST)
        self._room = min(2 * len(buffer), self._most)
        # A list keeps its room when it is cut down, and a full heap would have none to grow it.
        self._pieces: list[Any] = [None] * _MOST_PIECES
        self._pieces[:] = [uctypes.bytearray_at(uctypes.addressof(buffer), self._room)]
        self.is_over = self.was_cut = False
        self._restart()

    def _restart(self) -> None:
        self.count = self._crc = 0  # of the samples in whole frames
        self._exact = 0  # samples before the first that was rounded
        self._waiting = self._dead = 0  # samples
        self._size = 0  # bytes
        self._index = self._at = 0  # a piece, and the place in it

    @property
    def expected(self) -> int:
        """About how many samples of chest sound it can hold."""
        count = min(8 * self._room // _BITS, LONGEST)
        return max(count, _PROMISED) if self._room >= _PROMISED else count

    def borrow(self, spare: int) -> None:
        """All of the heap but `spare` bytes, which are for whatever else needs it meanwhile.

        On an ESP32, mem_free also counts the system's memory, into which the heap can grow. I2S
        keeps its share of that while it runs, so it finds room again after the take.
        """
        kept: list[bytearray] = []
        for size in _PIECES:
            try:
                kept = kept or [bytearray(_LONGEST_LINE) for _ in range(spare // _LONGEST_LINE)]
                gc.collect()
                for _ in range((gc.mem_free() - _CRUMBS) // (size + _UPKEEP)):
                    if self._room + size > self._most:
                        break
                    self._pieces.append(bytearray(size))
                    self._room += size
            except MemoryError:  # what is free lies in smaller holes
                pass
        kept.clear()

    def push(self, block: "Ints", alive: bool, position: int) -> int:
        if self.is_over:
            return 0
        self._encoder.samples[self._waiting : self._waiting + BLOCK][:] = block
        self._waiting += BLOCK
        self._dead += 0 if alive else BLOCK
        if self._waiting == FRAME:
            self._waiting = 0
            self.is_over = not self._add_frame() or self.count >= LONGEST
        return 0

    def _add_frame(self) -> bool:
        """Returns whether it fitted."""
        number, left, dropped = self.count // FRAME, self._room - self._size, 0
        frame = self._encoder.frame(number)
        # A take with under a byte for each promised sample is short, rather than mostly rounded.
        if self.count < _PROMISED <= self._room:
            left -= (_PROMISED // FRAME - number - 1) * _LEAN_FRAME
            while len(frame) > left:
                dropped += (len(frame) - left) * 8 // FRAME + 1
                frame = self._encoder.frame(number, dropped)
        if len(frame) > left:
            return False
        self._keep(frame)
        if self._exact == self.count and not dropped:
            self._exact += FRAME
        self.count += FRAME
        self._crc = binascii.crc32(self._encoder.samples, self._crc)
        return True

    def _keep(self, data: memoryview) -> None:
        self._size += len(data)
        while len(data):
            place = memoryview(self._pieces[self._index])[self._at : self._at + len(data)]
            place[:] = data[: len(place)]
            data, self._at = data[len(place) :], self._at + len(place)
            if self._at == len(self._pieces[self._index]):
                self._index, self._at = self._index + 1, 0

    def gap(self) -> int:
        if self.is_over or self.count >= SHORTEST:
            self.was_cut, self.is_over = self.was_cut or not self.is_over, True
        else:
            self._restart()
        return 0

    def step(self) -> bool:
        return False

    def file(self, decibels: int) -> "list[Any]":
        """Its bytes, in pieces. Raises ValueError if the take is not worth keeping."""
        if self.count < SHORTEST:
            raise ValueError("too short")
        if 2 * self._dead > self.count:
            raise ValueError("no microphone")
        if self._at:
            self._pieces[self._index] = memoryview(self._pieces[self._index])[: self._at]
        del self._pieces[self._index + bool(self._at) :]
        about = b"stko" + struct.pack("<HHII", _VERSION, decibels, self._crc, self._exact)
        self._pieces.insert(0, stream_header(self.count, about))
        return self._pieces

    def release(self) -> None:
        """Gives the heap back, even if a stale word on the stack still points here."""
        self._pieces.clear()
