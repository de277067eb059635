"""Hjorth parameters in one pass.

The variances of a series and of its first and second differences follow exactly from its sum, its
products at lags 0, 1 and 2, and two values from each end.
"""

import micropython
from micropython import const

from ..core.fixed import log2, log_divide, log_root
from ..core.plan import emit
from ..core.words import PAD, WideSums, words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints

_SPLIT = const(11)  # a value is split at this bit, so that sums of products fit 32
_SPLIT_MASK = const((1 << _SPLIT) - 1)
_SPREAD_BITS = const(37)  # as far as the C can multiply a sum of squares by the count

# A block's sums, by word: its total, and then terms of the products at lags 0, 1 and 2.
_TOTAL = const(0)
_TERM0 = const(1)  # the lowest
_TERM1 = const(4)
_TERM2 = const(7)  # only for wide values


@micropython.viper
def _products(y: ptr32, count: int, last: ptr32, parts: ptr32) -> object:
    # A product goes whole into a word that may wrap, and its top half into another.
    y1 = last[0]
    y2 = last[1]
    total = wrapped0 = wrapped1 = wrapped2 = top0 = top1 = top2 = 0
    i = 0
    while i < count:
        y0 = y[i]
        total += y0
        product = y0 * y0
        wrapped0 += product
        top0 += int(uint(product) >> 16)
        product = y0 * y1
        wrapped1 += product
        top1 += int(uint(product) >> 16)
        product = y0 * y2
        wrapped2 += product
        top2 += int(uint(product) >> 16)
        y2 = y1
        y1 = y0
        i += 1
    last[0] = y1
    last[1] = y2
    parts[_TOTAL] = total
    parts[_TERM0] = wrapped0 - (top0 << 16)
    parts[_TERM0 + 1] = wrapped1 - (top1 << 16)
    parts[_TERM0 + 2] = wrapped2 - (top2 << 16)
    parts[_TERM1] = top0
    parts[_TERM1 + 1] = top1
    parts[_TERM1 + 2] = top2


@micropython.viper
def _wide_products(y: ptr32, count: int, last: ptr32, parts: ptr32) -> object:
    # Each value is split. A product is then three terms, of at most 22 bits each.
    pad = int(PAD)
    y1 = last[0] << pad >> pad
    y2 = last[1] << pad >> pad
    high1 = y1 >> _SPLIT
    low1 = y1 & _SPLIT_MASK
    high2 = y2 >> _SPLIT
    low2 = y2 & _SPLIT_MASK
    total = bottom0 = bottom1 = bottom2 = middle0 = middle1 = middle2 = top0 = top1 = top2 = 0
    i = 0
    while i < count:
        y0 = y[i] << pad >> pad
        high = y0 >> _SPLIT
        low = y0 & _SPLIT_MASK
        total += y0
        bottom0 += low * low
        middle0 += high * low
        top0 += high * high
        bottom1 += low * low1
        middle1 += high * low1 + low * high1
        top1 += high * high1
        bottom2 += low * low2
        middle2 += high * low2 + low * high2
        top2 += high * high2
        high2 = high1
        low2 = low1
        high1 = high
        low1 = low
        i += 1
    last[0] = (high1 << _SPLIT) + low1
    last[1] = (high2 << _SPLIT) + low2
    parts[_TOTAL] = total
    parts[_TERM0] = bottom0
    parts[_TERM0 + 1] = bottom1
    parts[_TERM0 + 2] = bottom2
    parts[_TERM1] = 2 * middle0
    parts[_TERM1 + 1] = middle1
    parts[_TERM1 + 2] = middle2
    parts[_TERM2] = top0
    parts[_TERM2 + 1] = top1
    parts[_TERM2 + 2] = top2


try:
    from ..tuned.thumb_wide_products import _wide_products  # type: ignore[assignment]
except (ImportError, SyntaxError):  # not on Arm
    pass


def log_variance(total: int, squares: int, n: int) -> int:
    """Q16 log2 of the population variance of n values, from their sum and their sum of squares."""
    size = abs(total)
    mean, rest = divmod(size, n)
    spread = squares - mean * (size + rest)  # about the whole mean
    if spread >> _SPREAD_BITS:
        return log2(spread - rest * rest // n) - log2(n)
    return log_divide(log2(spread * n - rest * rest), 2 * log2(n))


class LagSums:
    """Takes values in 0..65535, or if `wide`, signed values of less than 2^21 in size."""

    def __init__(self, wide: bool = False) -> None:
        self._products = _wide_products if wide else _products
        self._split = _SPLIT if wide else 16  # how many bits apart the terms of a product are
        self._size = _TERM2 + 3 if wide else _TERM1 + 3
        self.totals = WideSums(self._size)
        self._count = 0
        self._first = words(2)  # y[0], y[1]
        self.last = words(2)  # y[n - 1], y[n - 2]

    def add(self, y: "Ints", count: int) -> None:
        """Adds up to BLOCK values, without allocating."""
        if self._count < 2:
            for i in range(min(count, 2 - self._count)):
                self._first[self._count + i] = y[i]
        self._products(y, count, self.last, self.totals.parts)
        self.carry(count)

    def carry(self, count: int) -> None:
        """Takes in the sums that a kernel has left in `totals.parts` for that many values."""
        self._count += count
        self.totals.carry(self._size)

    def _lag(self, lag: int) -> int:
        total = 0
        for index in range(self._size - 3 + lag, 0, -3):
            total = (total << self._split) + self.totals.total(index)
        return total

    def emit_hjorth(self, out: "list[int]", unit: int, wanted: int) -> None:
        """Emits activity, mobility and complexity as Q16 log2.

        `unit` is the Q16 log2 of the number that stands for 1.0 in the series, which must hold at
        least three values.
        """
        first, last, n = self._first, self.last, self._count
        lag = [self._lag(k) for k in range(3)]
        # The lag sums give the differences of the series padded with zeros. Take the padding out.
        ends1 = first[0] ** 2 + last[0] ** 2
        ends2 = ends1 + (first[1] - 2 * first[0]) ** 2 + (last[1] - 2 * last[0]) ** 2
        v0 = log_variance(self.totals.total(_TOTAL), lag[0], n)
        v1 = log_variance(last[0] - first[0], 2 * (lag[0] - lag[1]) - ends1, n - 1)
        v2 = log_variance(
            last[0] - last[1] - first[1] + first[0],
            6 * lag[0] - 8 * lag[1] + 2 * lag[2] - ends2,
            n - 2,
        )
        mobility = log_root(log_divide(v1, v0))
        complexity = log_divide(log_root(log_divide(v2, v1)), mobility)
        emit(out, (log_divide(v0, 2 * unit), mobility, complexity), wanted)
