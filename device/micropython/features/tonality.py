"""tonality: how far spectral peaks stand above their neighbours, and whether they last."""

from array import array

import micropython
from micropython import const

from ..core.fixed import ONE, log2
from ..core.parts import average_parts
from ..core.words import PAD, WideSums, carve, clear

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.frames import Frames
    from ..core.plan import Ints, Plan

_TONALITY_RANGES = const(6)
_TONALITY_STATISTICS = const(4)
_TONALITY_BINS = const(94)  # of 15.6 Hz
_TONALITY_FLOOR = const(28)  # log2 of what is added to a bin's power
_TONALITY_LASTS = const(3)  # frames over which a peak is summed

# A bin's prominence is its level less the mean of those within a reach of it.
_TONALITY_REACH = const(4)
_TONALITY_SPAN = const(2 * _TONALITY_REACH + 1)
_TONALITY_SHIFT = const(9)  # from Q16 times the span, so that it fits 16 bits
_TONALITY_ONE = const(1152)  # one bit of prominence
_TONALITY_PRODUCT_SHIFT = const(8)  # of a product of two

_BELOW_ANY = const(-0x1000000)

_EDGES = array("i", (5, 9, 14, 20, 32, 52, 90))

_totals = WideSums(2 * _TONALITY_RANGES)


@micropython.viper
def _frame(levels: ptr32, last: ptr32, before: ptr32, sums: ptr32, parts: ptr32) -> object:
    """Leaves each range's peak, and then each range's product, in `parts`."""
    pad = int(PAD)
    edges = ptr32(_EDGES)
    around = 0  # the bins about bin k
    for k in range(_TONALITY_SPAN):
        around += levels[k]
    for r in range(_TONALITY_RANGES):
        peak = _BELOW_ANY
        product = 0
        k = edges[r]
        while k < edges[r + 1]:
            around += levels[k + _TONALITY_REACH] - levels[k - (_TONALITY_REACH + 1)]
            now = (
                _TONALITY_SPAN * levels[k] - around + (1 << (_TONALITY_SHIFT - 1))
            ) >> _TONALITY_SHIFT
            lasting = (now + last[k] + before[k]) << pad >> pad
            peak = lasting if lasting > peak else peak
            product += (
                now * (last[k] << pad >> pad) + (1 << (_TONALITY_PRODUCT_SHIFT - 1))
            ) >> _TONALITY_PRODUCT_SHIFT
            sums[k] += now
            before[k] = last[k]
            last[k] = now
            k += 1
        parts[r] = peak
        parts[_TONALITY_RANGES + r] = product


def _part(frames: "Frames", first: int, count: int) -> "list[int]":
    levels, last, before, sums = carve(
        frames.rest, _TONALITY_BINS, _TONALITY_BINS, _TONALITY_BINS, _TONALITY_BINS
    )
    highest = [_BELOW_ANY] * _TONALITY_RANGES
    clear(frames.rest, 4 * _TONALITY_BINS)
    _totals.clear()
    for t in range(count):
        frames.levels(first + t, None, _TONALITY_BINS, 1 << _TONALITY_FLOOR, levels)
        _frame(levels, last, before, sums, _totals.parts)
        _totals.carry(2 * _TONALITY_RANGES)
        for r in range(_TONALITY_RANGES):
            highest[r] = max(highest[r], _totals.parts[r])
    grid: list[int] = []
    for r in range(_TONALITY_RANGES):
        one = (
            (_EDGES[r + 1] - _EDGES[r])
            * count
            * (_TONALITY_ONE * _TONALITY_ONE >> _TONALITY_PRODUCT_SHIFT)
        )
        grid += [
            _totals.total(r) * ONE // (_TONALITY_LASTS * _TONALITY_ONE * count),
            highest[r] * ONE // (_TONALITY_LASTS * _TONALITY_ONE),
            log2(one + max(_totals.total(_TONALITY_RANGES + r), 0)) - log2(one),
            max(sums[_EDGES[r] : _EDGES[r + 1]]) * ONE // (_TONALITY_ONE * count),
        ]
    return grid


def tonality(x: "Ints", n: int, plan: "Plan", out: "list[int]") -> None:
    average_parts(x, n, plan, out, _part, _TONALITY_RANGES, _TONALITY_STATISTICS)
