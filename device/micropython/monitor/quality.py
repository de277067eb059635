"""What is wrong with a window of raw samples, if anything. Only silence and hiss depend on gain."""

import micropython
from micropython import const

from ..core.normalise import survey
from ..core.words import WideSums

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints

# Bit i - 1 of a mask stands for reason i. Where several hold, the first is given.
REASONS = (None, "silence", "lost-contact", "clipping", "noise")
SILENCE = const(1)
_LOST_CONTACT = const(2)
_CLIPPING = const(3)
_NOISE = const(4)

_BLOCK = const(256)  # samples

# Spans, from the lowest sample to the highest, in steps of 16 bits.
_GATE_SILENT = const(4)
_GATE_FAINT = const(32)  # noise within this is only hiss
_GATE_FLAT_SHIFT = const(8)  # a block is flat within 1/256 of the window's span
_GATE_EXTREME_SHIFT = const(7)  # a sample is extreme within 1/128 of it from either end

# Flat blocks in a row that mean lost contact: half of the window, within these.
_GATE_DROP_LEAST = const(16)  # 0.5 s
_GATE_DROP_MOST = const(40)  # 1.3 s

# Changes are taken at every few samples, and shifted down so that their squares can be summed.
_GATE_STRIDE = const(4)
_GATE_CHANGE_BITS = const(12)
_GATE_HUM_50 = const(160)  # samples in a period
_GATE_HUM_60 = const(133)
_GATE_MOVEMENT_LAG = const(16)  # 2 ms

# Shares, as one in this many.
_GATE_HUM = const(4)  # of the variance, under which the change over a period is hum
_GATE_SQUARE = const(4)  # of the samples, extreme in a square wave, which is not hum
_GATE_CLIPPED = const(16)  # of the samples, extreme in a clipped window
_GATE_BROADBAND = const(16)  # of the variance, over which the change in one sample is noise
_GATE_STEADY = const(64)  # of the mean movement: a steady block strays by under STRAY of these
_GATE_STRAY = const(7)

# The sums that _changes leaves.
_FROM_MEAN = const(0)
_OVER_50 = const(1)
_OVER_60 = const(2)
_OVER_ONE = const(3)
_CHANGES = const(4)

_totals = WideSums(_CHANGES)


@micropython.viper
def _movement(x: ptr16, at: int) -> int:
    """How much a block moves from one sample to that 2 ms later."""
    sign = 0x8000
    end = at + (_BLOCK - _GATE_MOVEMENT_LAG)
    total = 0
    while at < end:
        change = (x[at + _GATE_MOVEMENT_LAG] ^ sign) - (x[at] ^ sign)
        total += 0 - change if change < 0 else change
        at += 1
    return total


def _is_steady(x: "Ints", blocks: int) -> bool:
    """Whether all blocks move alike, as they do in noise and do not in a breath or a heartbeat."""
    movements = [_movement(x, b * _BLOCK) for b in range(blocks)]
    total = sum(movements)
    mean = total // blocks
    return _GATE_STEADY * sum(abs(movement - mean) for movement in movements) < _GATE_STRAY * total


@micropython.viper
def _changes(x: ptr16, at: int, end: int, mean: int, shift: int, parts: ptr32) -> object:
    """Squared changes from the mean, over a period of each hum, and over one sample."""
    sign = 0x8000
    for k in range(_CHANGES):
        lag = _GATE_HUM_50 if k == _OVER_50 else _GATE_HUM_60 if k == _OVER_60 else 1
        i = at
        total = 0
        while i < end:
            change = (x[i] ^ sign) - (x[i - lag] ^ sign if k else mean)
            change = (0 - change if change < 0 else change) >> shift
            total += change * change
            i += _GATE_STRIDE
        parts[k] = total


@micropython.viper
def _count_extremes(x: ptr16, at: int, end: int, low: int, high: int) -> int:
    count = 0
    while at < end:
        sample = x[at] ^ 0x8000
        if sample >= high or sample <= low:
            count += 1
        at += 1
    return count


def faults(x: "Ints", n: int) -> int:
    total, lowest, highest = survey(x, 0, n)
    span = highest - lowest
    if span <= _GATE_SILENT:
        return 1 << (SILENCE - 1)

    blocks = n // _BLOCK
    run = longest = extreme = 0  # a run is of flat blocks
    bottom, top = lowest + (span >> _GATE_EXTREME_SHIFT), highest - (span >> _GATE_EXTREME_SHIFT)
    for at in range(0, n, _BLOCK):
        end = min(at + _BLOCK, n)
        _, low, high = survey(x, at, end)
        if low <= bottom or high >= top:
            extreme += _count_extremes(x, at, end, bottom, top)
        if end - at == _BLOCK:
            run = run + 1 if high - low <= max(span >> _GATE_FLAT_SHIFT, _GATE_SILENT) else 0
            longest = max(longest, run)

    shift, mean = 0, total // n
    while span >> shift >> _GATE_CHANGE_BITS:
        shift += 1
    _totals.clear()
    for at in range(_GATE_HUM_50, n, _BLOCK):
        _changes(x, at, min(at + _BLOCK, n), mean, shift, _totals.parts)
        _totals.carry(_CHANGES)
    variance = _totals.total(_FROM_MEAN)
    dropped = longest >= min(max(blocks // 2, _GATE_DROP_LEAST), _GATE_DROP_MOST)
    hum = (
        _GATE_SQUARE * extreme <= n
        and _GATE_HUM * min(_totals.total(_OVER_50), _totals.total(_OVER_60)) < variance
    )
    noise = _GATE_BROADBAND * _totals.total(_OVER_ONE) > variance and _is_steady(x, blocks)
    lost = dropped or hum or (noise and span <= _GATE_FAINT)
    clipped = _GATE_CLIPPED * extreme > n
    return lost << (_LOST_CONTACT - 1) | clipped << (_CLIPPING - 1) | noise << (_NOISE - 1)


def quality(x: "Ints", n: int, checks: int) -> int:
    """The first reason among the `checks` that holds, or zero."""
    found = faults(x, n) & checks if checks else 0
    for reason in range(SILENCE, len(REASONS)):
        if found >> (reason - 1) & 1:
            return reason
    return 0
