"""The dense layer of a frame network, and the residual block of our own networks as one call.
Values fit 16 bits, and weights 8. Loading a model proves from them that no sum can overflow."""

import micropython
from micropython import const

from ..core.words import PAD

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints

_VALUE_LIMIT = const(32767)
_TAP_BITS = const(12)  # a tap is under 4 in size, so three products fit 32 bits
_TAP_SIGN = const(0x8000)
_WEIGHT_SIGN = const(0x80)


class FrameLayer:
    def __init__(
        self, inputs: int, outputs: int, low: int, weights: "Ints", biases: "Ints", shifts: "Ints"
    ) -> None:
        self.inputs, self.outputs = inputs, outputs
        self.low = low  # of an output: zero is a ReLU
        self.weights, self.biases = weights, biases  # a row for each output
        self.shifts = shifts  # the fraction bits of each row's weights


class FrameBlock:
    def __init__(self, dilation: int, offset: int, taps: "Ints", mix: FrameLayer) -> None:
        self.dilation = dilation  # a power of two
        self.offset = offset  # of its part of the network's history
        self.taps = taps  # for each channel: two dilations ago, one ago, and now
        self.mix = mix


@micropython.viper
def _dense(
    x: ptr32,
    out: ptr32,
    inputs: int,
    outputs: int,
    low: int,
    weights: ptr8,
    biases: ptr32,
    shifts: ptr8,
) -> object:
    """Loads are unsigned, so it sums with each weight 128 too high, and then takes that off."""
    pad = int(PAD)
    excess = 0
    for i in range(inputs):
        excess += _WEIGHT_SIGN * x[i]
    for row in range(outputs):
        total = biases[row] - excess
        rest = inputs & 3
        for i in range(rest):
            total += (weights[i] ^ _WEIGHT_SIGN) * x[i]
        w = ptr8(int(weights) + rest)  # viper is quickest with constant indices
        v = ptr32(int(x) + 4 * rest)
        weights = ptr8(int(weights) + inputs)
        while int(w) != int(weights):
            total += (w[0] ^ _WEIGHT_SIGN) * v[0]
            total += (w[1] ^ _WEIGHT_SIGN) * v[1]
            total += (w[2] ^ _WEIGHT_SIGN) * v[2]
            total += (w[3] ^ _WEIGHT_SIGN) * v[3]
            w = ptr8(int(w) + 4)
            v = ptr32(int(v) + 16)
        total = total << pad >> pad >> shifts[row]
        out[row] = low if total < low else _VALUE_LIMIT if total > _VALUE_LIMIT else total


def frame_dense(x: "Ints", out: "Ints", layer: FrameLayer) -> None:
    inputs, outputs = layer.inputs, layer.outputs
    _dense(x, out, inputs, outputs, layer.low, layer.weights, layer.biases, layer.shifts)


@micropython.viper
def _convolve(
    values: ptr32, taps: ptr16, history: ptr16, oldest: int, older: int, work: ptr32, channels: int
) -> object:
    """No value here is below zero, as each comes from a ReLU."""
    at = 0
    for c in range(channels):
        total = (
            ((taps[at] ^ _TAP_SIGN) - _TAP_SIGN) * history[oldest + c]
            + ((taps[at + 1] ^ _TAP_SIGN) - _TAP_SIGN) * history[older + c]
            + ((taps[at + 2] ^ _TAP_SIGN) - _TAP_SIGN) * values[c]
            + (1 << (_TAP_BITS - 1))
        ) >> _TAP_BITS
        if total > _VALUE_LIMIT:
            total = _VALUE_LIMIT
        work[c] = -_VALUE_LIMIT if total < -_VALUE_LIMIT else total
        history[oldest + c] = values[c]
        at += 3


@micropython.viper
def _add(values: ptr32, mixed: ptr32, channels: int) -> object:
    for c in range(channels):
        total = values[c] + mixed[c]
        values[c] = _VALUE_LIMIT if total > _VALUE_LIMIT else total


def frame_residual(
    values: "Ints", block: FrameBlock, history: "Ints", frame: int, convolved: "Ints", mixed: "Ints"
) -> None:
    """Adds to each value what a causal convolution and a dense layer make of them. Its history is a
    ring of the last two dilations of frames, and the last two arguments are scratch."""
    channels, dilation = block.mix.inputs, block.dilation
    slot = frame & (2 * dilation - 1)
    oldest, older = block.offset + slot * channels, block.offset + (slot ^ dilation) * channels
    _convolve(values, block.taps, history, oldest, older, convolved, channels)
    frame_dense(convolved, mixed, block.mix)
    _add(values, mixed, channels)


try:
    from ..tuned.thumb_dense import FrameLayer, frame_dense  # type: ignore[assignment]
    from ..tuned.thumb_residual import frame_residual  # noqa: F401
except (ImportError, SyntaxError):  # not on Arm
    pass
