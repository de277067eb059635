"""Machine words in viper: signed loads, constant tables, and sums wider than a word.

The kernels give the same bits on a 32-bit board and on a 64-bit desktop build:

- Pointer loads are unsigned. A signed half-word is `(p[i] ^ 0x8000) - 0x8000`, and a signed word
  is `p[i] << pad >> pad` with `pad = int(PAD)`.
- Integers from 2^30 up allocate outside viper, so viper functions neither take nor return them.
- Viper does not accept `-> None`, so a function without a result is annotated `-> object`.
- Viper cannot be interrupted, so a call handles one short block.
"""

import sys
from array import array

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints

PAD = 32 if sys.maxsize >> 32 else 0
MIN_SAMPLES = const(512)  # for a result

_LOW_BITS = const(20)
_LOW_MASK = const((1 << _LOW_BITS) - 1)


@micropython.viper
def _keeps_its_index(values: ptr32, i: int) -> bool:
    values[i] = values[i]
    return i == 1


# It is the compiler that matters, and not the version that runs this.
if not _keeps_its_index(bytearray(32), 1):  # type: ignore[arg-type]
    raise ImportError("MicroPython 1.26 and 1.27 miscompile viper; use mpy-cross 1.28 or later")


def words(count: int) -> "Ints":
    """That many signed 32-bit zeros."""
    return array("i", bytes(4 * count))


def sample_buffer(count: int) -> "Ints":
    """Room for that many samples, not cleared. Unlike bytes, a range takes no heap of its own."""
    return array("h", range(-(count // 2), count - count // 2))


def as_samples(samples: "Ints") -> "Ints":
    """A view of 16-bit samples. A list is copied first."""
    samples = memoryview(array("h", samples) if isinstance(samples, (list, tuple)) else samples)
    if len(samples) and len(bytes(samples[:1])) != 2:
        raise TypeError('samples must be 16-bit: an array("h")')
    return samples


def require_samples(count: int) -> None:
    if count < MIN_SAMPLES:
        raise ValueError(f"{count} samples are too few: the least is {MIN_SAMPLES}")


def carve(values: "Ints", *sizes: int) -> "list[Ints]":
    """Views of consecutive parts of an array. The last is cut short if it does not fit."""
    view, parts, at = memoryview(values), [], 0
    for size in sizes:
        parts.append(view[at : at + size])
        at += size
    return parts


@micropython.viper
def clear(values: ptr32, count: int) -> object:
    for i in range(count):
        values[i] = 0


@micropython.viper
def move_down(values: ptr32, at: int, by: int, count: int) -> object:
    """Moves `count` values down to `at`, from `by` places further on."""
    end = at + count
    while at < end:
        values[at] = values[at + by]
        at += 1


@micropython.viper
def _misalignment(data: object) -> int:
    return int(ptr8(data)) & 3  # type: ignore[arg-type]


def table(data: bytes) -> "bytes | bytearray":
    """`data` where word loads can reach it. Frozen into firmware, bytes may lie at any address."""
    return bytearray(data) if _misalignment(data) else data


@micropython.viper
def _carry(parts: ptr32, wide: ptr32, count: int) -> object:
    pad = int(PAD)
    for i in range(count):
        part = parts[i] << pad >> pad
        low = wide[2 * i] + (part & _LOW_MASK)
        wide[2 * i] = low & _LOW_MASK
        wide[2 * i + 1] += (part >> _LOW_BITS) + (low >> _LOW_BITS)


class WideSums:
    """Signed sums of 51 bits that grow without allocating.

    A kernel leaves one block's sums in `parts`, and `carry` adds them in.
    """

    def __init__(self, count: int) -> None:
        self.parts = words(count)
        self._wide = words(2 * count)

    def clear(self) -> None:
        clear(self._wide, len(self._wide))

    def carry(self, count: int) -> None:
        _carry(self.parts, self._wide, count)

    def total(self, index: int) -> int:
        return (self._wide[2 * index + 1] << _LOW_BITS) + self._wide[2 * index]
