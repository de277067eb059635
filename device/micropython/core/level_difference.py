"""The series that msld-a and msdownld share."""

import micropython
from micropython import const

from ..core.plan import BLOCK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.lag_sums import LagSums
    from ..core.plan import Ints

try:
    from ..tuned.thumb_level_products import level_products
except (ImportError, SyntaxError):  # not on Arm
    level_products = None  # type: ignore[assignment]

_RUN = const(8192)  # values: 2 ms of Thumb

# What level_products finds in the parts, by word, before it leaves the sums there.
_AT = const(0)
_DISTANCE = const(1)
_COUNT = const(2)


@micropython.viper
def _fill(x: ptr16, at: int, work: ptr32, count: int, d: int, step: int) -> object:
    sign = 0x8000
    i = 0
    while i < count:
        difference = (x[at] ^ sign) - (x[at + d] ^ sign)
        if difference < 0:
            difference = 0 - difference
        work[i] = difference
        at += step
        i += 1


def sum_level_differences(
    sums: "LagSums", x: "Ints", n: int, d: int, step: int, work: "Ints"
) -> None:
    """Sums |x[i] - x[i + d]| for i = 0, step, 2 step... Needs BLOCK words of work."""
    length = (n - d + step - 1) // step
    _fill(x, 0, work, 2, d, step)
    sums.add(work, 2)
    at = 2
    while at < length:
        if level_products is not None and step == 1:
            count = min(_RUN, length - at)
            parts = sums.totals.parts
            parts[_AT], parts[_DISTANCE], parts[_COUNT] = at, d, count
            level_products(x, sums.last, parts)
            sums.carry(count)
        else:
            count = min(BLOCK, length - at)
            _fill(x, at * step, work, count, d, step)
            sums.add(work, count)
        at += count
