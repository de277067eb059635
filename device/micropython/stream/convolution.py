"""Causal convolutions of any length and dilation. Values fit 16 bits. Loading a model proves, from
its weights, that no sum can overflow."""

import micropython
from micropython import const

from ..core.words import PAD, clear
from ..stream.network import FrameLayer, frame_dense

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints

_VALUE_LIMIT = const(32767)
_TAP_BITS = const(12)
_SIGN = const(0x8000)


class FrameRing:
    """The frames that a convolution reads, and where it keeps them."""

    def __init__(self, channels: int, length: int, dilation: int, frames: int, offset: int) -> None:
        self.channels, self.length, self.dilation = channels, length, dilation
        self.frames = frames  # that it keeps: a power of two, and at least (length - 1) * dilation
        self.offset = offset  # of its part of the network's history

    def row(self, frame: int, tap: int) -> int:
        """Where the frame that a tap reads is kept. The last tap's is where this frame will go."""
        age = (self.length - 1 - tap) * self.dilation
        return self.offset + ((frame - age) & (self.frames - 1)) * self.channels


class FrameConvolution:
    def __init__(self, ring: FrameRing, layer: FrameLayer) -> None:
        self.ring = ring
        self.layer = layer  # a row has every channel of the oldest frame first


class FrameDepthwise:
    def __init__(self, ring: FrameRing, low: int, taps: "Ints") -> None:
        self.ring = ring
        self.low = low  # of an output: zero is a ReLU
        self.taps = taps  # Q12: a row for each channel, oldest first


@micropython.viper
def _keep(x: ptr32, history: ptr16, row: int, channels: int) -> object:
    for c in range(channels):
        history[row + c] = x[c]


@micropython.viper
def _gather(history: ptr16, row: int, work: ptr32, at: int, channels: int) -> object:
    for c in range(channels):
        work[at + c] = (history[row + c] ^ _SIGN) - _SIGN


def frame_convolve_full(
    x: "Ints", out: "Ints", convolution: FrameConvolution, history: "Ints", frame: int, work: "Ints"
) -> None:
    """`work` has room for a row's inputs."""
    ring = convolution.ring
    channels, last = ring.channels, ring.length - 1
    for tap in range(ring.length):
        row = ring.row(frame, tap)
        if tap == last:  # only now, as it may take the place of the oldest
            _keep(x, history, row, channels)
        _gather(history, row, work, tap * channels, channels)
    frame_dense(work, out, convolution.layer)


@micropython.viper
def _multiply_add(
    history: ptr16, row: int, taps: ptr16, tap: int, length: int, out: ptr32, channels: int
) -> object:
    for c in range(channels):
        out[c] += ((taps[tap] ^ _SIGN) - _SIGN) * ((history[row + c] ^ _SIGN) - _SIGN)
        tap += length


@micropython.viper
def _round(out: ptr32, channels: int, low: int) -> object:
    pad = int(PAD)
    for c in range(channels):
        total = ((out[c] << pad >> pad) + (1 << (_TAP_BITS - 1))) >> _TAP_BITS
        out[c] = low if total < low else _VALUE_LIMIT if total > _VALUE_LIMIT else total


def frame_convolve_depthwise(
    x: "Ints", out: "Ints", depthwise: FrameDepthwise, history: "Ints", frame: int
) -> None:
    """`out` must not overlap `x`."""
    ring = depthwise.ring
    channels, length = ring.channels, ring.length
    clear(out, channels)
    for tap in range(length):
        row = ring.row(frame, tap)
        if tap == length - 1:  # only now, as it may take the place of the oldest
            _keep(x, history, row, channels)
        _multiply_add(history, row, depthwise.taps, tap, length, out, channels)
    _round(out, channels, depthwise.low)
