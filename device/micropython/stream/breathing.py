"""The breathing rate, from the lung's frames: the lag at which five bands' levels best repeat.

The C header explains the numbers.
"""

import micropython
from micropython import const

from ..core.words import PAD, clear, words

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints

_RESP_BANDS = const(5)
_RESP_FIRST = const(5)
_RESP_LIMIT = const(64)
_RESP_MEDIAN = const(9)
_RESP_STEP = const(4)

_RESP_PULSE = const(4)
_RESP_FASTEST = const(9)
_RESP_SLOWEST = const(62)
_RESP_LAGS = const(72)
_RESP_WIDENING = const(10)
_RESP_TAPER = const(256)
_RESP_MEMORY_BITS = const(7)
_RESP_FULL = const(4096)

_RESP_SURE = const(3584)
_RESP_PROMINENCE = const(1638)
_RESP_MINUTE = const(1200000)

_STEPS = const(_RESP_LAGS)  # lagged sums are a product for each lag, and then their Q8 steps
_SIGN = const(0x80)  # of a level or a median, which are signed bytes


@micropython.viper
def _add_levels(features: ptr32, levels: ptr8) -> object:
    pad = int(PAD)
    for b in range(_RESP_BANDS):
        x = _RESP_FIRST + 4 * b
        level = (features[x] + features[x + 1] + features[x + 2] + features[x + 3]) << pad >> pad
        level >>= 3
        if level > _RESP_LIMIT:
            level = _RESP_LIMIT
        first = _RESP_MEDIAN * b
        at = first + _RESP_MEDIAN - 1
        while at > first:
            levels[at] = levels[at - 1]
            at -= 1
        levels[first] = -_RESP_LIMIT if level < -_RESP_LIMIT else level


@micropython.viper
def _median(levels: ptr8, first: int) -> int:
    """The highest level that has at most half of the others below it."""
    median = _SIGN - _RESP_LIMIT
    for i in range(_RESP_MEDIAN):
        level = levels[first + i] ^ _SIGN
        below = 0
        for j in range(_RESP_MEDIAN):
            if levels[first + j] ^ _SIGN < level:
                below += 1
        if below <= _RESP_MEDIAN // 2 and level > median:
            median = level
    return median - _SIGN


@micropython.viper
def _add_products(median: int, medians: ptr8, first: int, products: ptr32) -> object:
    """Shifts the median in as it goes."""
    lagged = median
    for lag in range(_RESP_LAGS):
        products[lag] += median * lagged
        older = (medians[first + lag] ^ _SIGN) - _SIGN
        medians[first + lag] = lagged
        lagged = older


@micropython.viper
def _lagged_add(sums: ptr32, window: ptr32, fade: int) -> object:
    """Takes away `fade` parts in 2^_RESP_MEMORY_BITS, and then adds the window."""
    pad = int(PAD)
    for i in range(_STEPS + 1):
        sums[i] += window[i] - (sums[i] << pad >> pad >> _RESP_MEMORY_BITS) * fade


@micropython.viper
def _smoothed(correlations: ptr32, lag: int) -> int:
    """Q14, from Q10 correlations: their mean under a triangle that widens with the lag."""
    pad = int(PAD)
    weights = lag + _RESP_WIDENING
    total = weights * correlations[lag]
    by = 1
    weight = lag
    while weight > 0:
        total += weight * (correlations[lag - by] + correlations[lag + by])
        weights += 2 * weight
        by += 1
        weight -= _RESP_WIDENING
    return (16 * total << pad >> pad) // weights


class Breathing:
    def __init__(self) -> None:
        # The last two hold only the fit windows.
        self._window, self._whole, self._recent = (words(_STEPS + 1) for _ in range(3))
        # In bytes, for each band: the latest frames and steps, the newest first.
        self._levels = words((_RESP_BANDS * _RESP_MEDIAN + 3) // 4)
        self._medians = words(_RESP_BANDS * _RESP_LAGS // 4)
        self._into_step = 0

    def start(self) -> None:
        for values in self._window, self._whole, self._recent, self._levels, self._medians:
            clear(values, len(values))
        self._into_step = 0

    def add(self, features: "Ints") -> None:
        """Takes a frame's features."""
        _add_levels(features, self._levels)
        self._into_step += 1
        if self._into_step < _RESP_STEP:
            return

        self._into_step = 0
        self._window[_STEPS] += 256
        for b in range(_RESP_BANDS):
            median = _median(self._levels, _RESP_MEDIAN * b)
            _add_products(median, self._medians, _RESP_LAGS * b, self._window)

    def close(self, fit: bool) -> None:
        """Ends a window. After a poor one, the chest may be another."""
        every, window = 1 << _RESP_MEMORY_BITS, self._window
        if fit:
            full = self._whole[_STEPS] >> 8 >= _RESP_FULL
            _lagged_add(self._whole, window, every // 2 if full else 0)
            _lagged_add(self._recent, window, min(window[_STEPS] >> 8, every))
        else:
            clear(self._recent, _STEPS + 1)
        clear(window, _STEPS + 1)

    def rate(self, recent: bool) -> int:
        """Tenths of a breath a minute, or zero. The window so far counts."""
        sums, window = self._recent if recent else self._whole, self._window
        steps = (sums[_STEPS] + window[_STEPS]) >> 8
        if steps < _RESP_SLOWEST:
            return 0

        correlations = words(_RESP_LAGS)  # Q10
        unit = ((sums[0] + window[0]) >> 10) + 1
        for lag in range(_RESP_LAGS):
            correlations[lag] = max(-1024, min((sums[lag] + window[lag]) // unit, 1024))

        period = best_merit = 0  # Q8 steps, or zero while the best peak will not do
        before = lowest = _smoothed(correlations, 1)
        height = _smoothed(correlations, 2)
        for lag in range(2, min(_RESP_SLOWEST + 1, (steps + 1) // 2)):
            after = _smoothed(correlations, lag + 1)
            merit = height * (_RESP_TAPER - lag)
            if lag >= _RESP_PULSE and before < height >= after and merit > best_merit:
                sure = height >= _RESP_SURE and height - lowest >= _RESP_PROMINENCE
                # The top of the parabola through the three.
                offset = 128 * (after - before) // (2 * height - before - after)
                period = 256 * lag + offset if sure and lag >= _RESP_FASTEST else 0
                best_merit = merit
            lowest = min(lowest, height)
            before, height = height, after
        return (_RESP_MINUTE + period // 2) // period if period else 0
