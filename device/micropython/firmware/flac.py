"""Writes FLAC (RFC 9639), the lossless code in which a take is held and stored.

Each sample is predicted from those before it. What the prediction misses is the residual, which is
small for a smooth sound, and a Rice code spends few bits on small numbers.
"""

import struct

import micropython
from micropython import const

from ..core.words import PAD, clear, sample_buffer, words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints

FRAME = const(512)  # samples
# Bytes. A folded residual has 19 bits at most, and its code 3 more on average.
LONGEST_FRAME = const(FRAME * 22 // 8 + 32)

_PARTITION_BITS = const(3)  # a frame has 2^3 partitions, each with a Rice parameter of its own
_PARTITION = const(FRAME >> _PARTITION_BITS)
_MOST_ORDER = const(3)
# Fixed block size; 512 samples; 8 kHz; mono; 16 bits.
_FRAME_START = b"\xff\xf8\x94\x08"


def stream_header(count: int, application: bytes) -> bytes:
    """What goes before the frames of `count` samples: STREAMINFO, and an APPLICATION block."""
    sizes = struct.pack(">HH", FRAME, FRAME) + bytes(6)  # of frames in bytes: not known
    sound = struct.pack(">HHI", 8000 >> 4, (16 - 1) << 4, count)
    information = b"\x00\x00\x00\x22" + sizes + sound + bytes(16)  # without an MD5
    return b"fLaC" + information + bytes((0x82, 0, 0, len(application))) + application


@micropython.viper
def _round_and_widen(samples: ptr16, out: ptr32, dropped: int) -> object:
    """Rounds off that many low bits of the samples. `out` gets the bits that are left."""
    half, most = (1 << dropped) >> 1, 32767 >> dropped
    for i in range(FRAME):
        value = ((samples[i] ^ 0x8000) - 0x8000 + half) >> dropped
        if value > most:
            value = most
        out[i] = value
        samples[i] = value << dropped


@micropython.viper
def _saved_by_differences(values: ptr32, first: int) -> int:
    """How much smaller the values from `first` on would be, if each lost the one before it."""
    pad = int(PAD)
    before = values[first - 1] << pad >> pad
    saved = 0
    for i in range(first, FRAME):
        value = values[i] << pad >> pad
        step = value - before
        saved += (value if value > 0 else 0 - value) - (step if step > 0 else 0 - step)
        before = value
    return saved


@micropython.viper
def _take_differences(values: ptr32, first: int) -> object:
    i = FRAME - 1
    while i >= first:
        values[i] -= values[i - 1]
        i -= 1


@micropython.viper
def _fold(values: ptr32, start: int, end: int) -> int:
    """Turns 0, -1, 1, -2 ... into 0, 1, 2, 3 ..., and returns their sum."""
    pad = int(PAD)
    total = 0
    for i in range(start, end):
        value = values[i] << pad >> pad
        value = (value << 1) ^ (value >> 31)
        values[i] = value
        total += value
    return total


@micropython.viper
def _put(out: ptr8, at: int, value: int, count: int) -> int:
    """Writes up to 17 bits at bit `at` of bytes that are zero there. Returns the next bit."""
    byte = at >> 3
    value <<= 24 - count - (at & 7)
    out[byte] |= value >> 16
    out[byte + 1] = value >> 8
    out[byte + 2] = value
    return at + count


@micropython.viper
def _put_rice(out: ptr8, at: int, partition: object, parameter: int) -> int:
    """For each value: its high part as that many zeros, a one, and its `parameter` low bits."""
    values = ptr32(partition)  # type: ignore[arg-type]
    one = 1 << parameter
    for i in range(int(len(partition))):  # type: ignore[arg-type]  # noqa: RUF046
        value = values[i]
        at += value >> parameter
        code = (one | (value & (one - 1))) << (31 - parameter - (at & 7))
        byte = at >> 3
        out[byte] |= code >> 24
        out[byte + 1] = code >> 16
        out[byte + 2] = code >> 8
        out[byte + 3] = code
        at += parameter + 1
    return at


@micropython.viper
def _crc(data: ptr8, count: int, polynomial: int) -> int:
    """Of 16 bits. With the polynomial in the high byte, that byte is a CRC of 8."""
    crc = 0
    for i in range(count):
        crc ^= data[i] << 8
        for _ in range(8):
            crc = ((crc << 1) ^ (polynomial & (0 - (crc >> 15)))) & 0xFFFF
    return crc


class Encoder:
    """Fill `samples`, and call `frame`. Frames are numbered from zero, up to 2,047."""

    def __init__(self) -> None:
        self.samples: Ints = memoryview(sample_buffer(FRAME))
        self._values: Ints = memoryview(words(FRAME))
        self._out: Ints = bytearray(LONGEST_FRAME)

    def frame(self, number: int, dropped: int = 0) -> memoryview:
        """Its bytes, which last until the next call. `samples` first lose `dropped` low bits."""
        _round_and_widen(self.samples, self._values, dropped)
        out, order = self._out, self._predict()
        clear(out, LONGEST_FRAME // 4)
        at = 0
        for byte in _FRAME_START:
            at = _put(out, at, byte, 8)
        if number < 128:  # it is coded as UTF-8 codes a character
            at = _put(out, at, number, 8)
        else:
            at = _put(out, at, 0xC080 | number >> 6 << 8 | number & 63, 16)
        at = _put(out, at, _crc(out, at // 8, 0x07 << 8) >> 8, 8)

        at = _put(out, at, 0b001000 | order, 7)  # a fixed predictor of that order
        at = _put(out, at, 1 << dropped | 1 if dropped else 0, 1 + dropped)  # FLAC's "wasted bits"
        for i in range(order):
            at = _put(out, at, (self.samples[i] & 0xFFFF) >> dropped, 16 - dropped)
        at = _put(out, at, 0b01 << 4 | _PARTITION_BITS, 6)  # Rice parameters of 5 bits
        for end in range(_PARTITION, FRAME + 1, _PARTITION):
            at = self._put_partition(at, max(order, end - _PARTITION), end)

        size = (at + 7) // 8
        _put(out, 8 * size, _crc(out, size, 0x8005), 16)
        return memoryview(out)[: size + 2]

    def _predict(self) -> int:
        """Leaves the residuals. Returns the order: how often it took differences."""
        values, order = self._values, 0
        while order < _MOST_ORDER and _saved_by_differences(values, order + 1) > 0:
            order += 1
            _take_differences(values, order)
        return order

    def _put_partition(self, at: int, start: int, end: int) -> int:
        total, parameter = _fold(self._values, start, end), 0
        while (end - start) << (parameter + 1) < total:  # 2^parameter is half the mean, or more
            parameter += 1
        at = _put(self._out, at, parameter, 5)
        return _put_rice(self._out, at, self._values[start:end], parameter)
