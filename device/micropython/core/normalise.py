"""Subtracts the mean and divides by the largest absolute value."""

import micropython
from micropython import const

from ..core.words import WideSums

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints

_RUN = const(2048)  # samples in one call of viper
_Q15_MAX = const(32767)
_GAIN_BITS = const(14)

# The parts of a survey, by word. The extremes are those so far.
_TOTAL = const(0)
_LOWEST = const(1)
_HIGHEST = const(2)

# Samples are read as x + 32768 throughout, which needs no sign.
_sum = WideSums(_HIGHEST + 1)


@micropython.viper
def _survey(x: ptr16, at: int, end: int, parts: ptr32) -> object:
    lowest = parts[_LOWEST]
    highest = parts[_HIGHEST]
    part = 0
    while at < end:
        sample = x[at] ^ 0x8000
        part += sample
        if sample < lowest:
            lowest = sample
        if sample > highest:
            highest = sample
        at += 1
    parts[_TOTAL] = part
    parts[_LOWEST] = lowest
    parts[_HIGHEST] = highest


try:
    from ..tuned.thumb_survey import _survey  # type: ignore[assignment]
except (ImportError, SyntaxError):  # not on Arm
    pass


@micropython.viper
def _amplify(x: ptr16, at: int, end: int, mean: int, gain: int, offset: int) -> object:
    while at < end:
        x[at] = (((x[at] ^ 0x8000) - mean) * gain + offset) >> _GAIN_BITS
        at += 1


def survey(x: "Ints", start: int, end: int) -> "tuple[int, int, int]":
    """The sum, the lowest and the highest of x + 32768."""
    _sum.clear()
    _sum.parts[_LOWEST] = 65535
    _sum.parts[_HIGHEST] = 0
    while start < end:
        _survey(x, start, min(start + _RUN, end), _sum.parts)
        _sum.carry(1)
        start += _RUN
    return _sum.total(_TOTAL), _sum.parts[_LOWEST], _sum.parts[_HIGHEST]


def normalise(x: "Ints", n: int) -> bool:
    """In place, to Q15 within +-32767. False, with nothing changed, if all samples are equal."""
    total, lowest, highest = survey(x, 0, n)
    if lowest == highest:
        return False

    # Both are n times the distance that they name.
    above = n * highest - total
    below = total - n * lowest
    gain = (n * _Q15_MAX << _GAIN_BITS) // max(above, below)
    mean = lowest + below // n
    offset = (1 << (_GAIN_BITS - 1)) - below % n * gain // n
    for at in range(0, n, _RUN):
        _amplify(x, at, min(at + _RUN, n), mean, gain, offset)
    return True
