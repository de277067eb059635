"""A gated recurrent unit, as PyTorch defines it. A dense layer before it gives the input's part of
each gate; this adds the state's. Gates are Q10 before their curve and Q15 after. The state is Q14,
and always lies between -1 and 1."""

from array import array

import micropython
from micropython import const

from ..core.words import PAD
from ..stream.network import FrameLayer, frame_dense

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..core.plan import Ints

_Q15 = const(15)
_Q15_ONE = const(32768)
_Q15_HALF = const(16384)
_SIGN = const(0x8000)
_LOGISTIC_STEP_BITS = const(7)  # an eighth, in Q10
_LOGISTIC_STEPS = const(96)

# 1 / (1 + e^(i / 8)) in Q15, for i = 0..96.
# fmt: off
_LOGISTIC_TABLE = array("h", (
    16384, 15361, 14347, 13348, 12371, 11424, 10513, 9641, 8813, 8031, 7297, 6613,
    5978, 5391, 4851, 4357, 3906, 3496, 3124, 2789, 2486, 2213, 1969, 1750,
    1554, 1379, 1223, 1084, 961, 851, 753, 666, 589, 521, 461, 407,
    360, 318, 281, 248, 219, 194, 171, 151, 133, 118, 104, 92,
    81, 72, 63, 56, 49, 43, 38, 34, 30, 26, 23, 21,
    18, 16, 14, 12, 11, 10, 9, 8, 7, 6, 5, 5,
    4, 4, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1,
    1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0,
    0,
))
# fmt: on


class FrameGru:
    def __init__(self, offset: int, layer: FrameLayer) -> None:
        self.offset = offset  # of its state in the network's history
        self.layer = layer  # from the state to the update gates, the reset gates and the candidates


@micropython.viper
def _logistic(values: ptr32, start: int, end: int) -> object:
    """1 / (1 + e^-x) in place, from Q10 to Q15. At most 0.0003 off."""
    pad = int(PAD)
    table = ptr16(_LOGISTIC_TABLE)
    for i in range(start, end):
        x = values[i] << pad >> pad
        size = 0 - x if x < 0 else x
        step = size >> _LOGISTIC_STEP_BITS
        tail = 0
        if step < _LOGISTIC_STEPS:
            between = size - (step << _LOGISTIC_STEP_BITS)
            fall = table[step] - table[step + 1]
            tail = table[step] - (fall * between >> _LOGISTIC_STEP_BITS)
        values[i] = tail if x < 0 else _Q15_ONE - tail


@micropython.viper
def _recall(history: ptr16, offset: int, out: ptr32, units: int) -> object:
    for u in range(units):
        out[u] = (history[offset + u] ^ _SIGN) - _SIGN


@micropython.viper
def _sum_gates(x: ptr32, work: ptr32, units: int) -> object:
    for i in range(2 * units):
        work[i] += x[i]


@micropython.viper
def _drive(x: ptr32, work: ptr32, units: int) -> object:
    """Twice each candidate's drive, as tanh(x) is 2 logistic(2x) - 1."""
    pad = int(PAD)
    for i in range(2 * units, 3 * units):
        reset = work[i - units]
        recalled = (reset * (work[i] << pad >> pad) + _Q15_HALF) >> _Q15
        work[i] = 2 * (x[i] + recalled)


@micropython.viper
def _blend(work: ptr32, out: ptr32, history: ptr16, offset: int, units: int) -> object:
    pad = int(PAD)
    for u in range(units):
        update = work[u]
        candidate = work[2 * units + u] - _Q15_HALF  # tanh, in Q14
        state = candidate + ((update * ((out[u] << pad >> pad) - candidate) + _Q15_HALF) >> _Q15)
        out[u] = state
        history[offset + u] = state


def frame_recur(x: "Ints", out: "Ints", gru: FrameGru, history: "Ints", work: "Ints") -> None:
    """`x` and `work` have three values for each unit. No product is over 2^30 in size."""
    units = gru.layer.inputs
    _recall(history, gru.offset, out, units)
    frame_dense(out, work, gru.layer)
    _sum_gates(x, work, units)
    _logistic(work, 0, 2 * units)
    _drive(x, work, units)
    _logistic(work, 2 * units, 3 * units)
    _blend(work, out, history, gru.offset, units)
