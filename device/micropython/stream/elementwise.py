"""The layers of a frame network that treat each channel by itself. Values fit 16 bits."""

import micropython
from micropython import const

from ..core.words import PAD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints

_VALUE_LIMIT = const(32767)
_SIGN = const(0x8000)


class FrameAffine:
    def __init__(
        self, channels: int, low: int, gains: "Ints", biases: "Ints", shifts: "Ints"
    ) -> None:
        self.channels = channels
        self.low = low  # of an output: zero is a ReLU
        self.gains, self.shifts = gains, shifts
        self.biases = biases  # under 2^30, as each product is


@micropython.viper
def _scale(
    x: ptr32, out: ptr32, channels: int, low: int, gains: ptr16, biases: ptr32, shifts: ptr8
) -> object:
    pad = int(PAD)
    for c in range(channels):
        total = x[c] * ((gains[c] ^ _SIGN) - _SIGN) + biases[c]
        total = total << pad >> pad >> shifts[c]
        out[c] = low if total < low else _VALUE_LIMIT if total > _VALUE_LIMIT else total


def frame_scale(x: "Ints", out: "Ints", affine: FrameAffine) -> None:
    _scale(x, out, affine.channels, affine.low, affine.gains, affine.biases, affine.shifts)


@micropython.viper
def frame_add(a: ptr32, b: ptr32, out: ptr32, channels: int, low: int) -> object:
    pad = int(PAD)
    for c in range(channels):
        total = (a[c] + b[c]) << pad >> pad
        out[c] = low if total < low else _VALUE_LIMIT if total > _VALUE_LIMIT else total
