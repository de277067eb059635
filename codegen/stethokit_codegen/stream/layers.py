"""The layers of a frame network, in integers: the kernels in device/c/stream/, for arrays.

Values fit 16 bits. A layer that exists cannot overflow 32 bits, whatever its input.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..layers.base import NARROW, SCORE_ONE, IntegerTables, Ints, ints

WEIGHT_LIMIT = 127
BIAS_LIMIT = (1 << 30) - 1
MAX_SHIFT = 20
MAX_GAIN_SHIFT = 30
TAP_BITS = 12
TAP_LIMIT = (4 << TAP_BITS) - 1
TAP_SUM_LIMIT = (1 << 16) - 1  # of the sizes of one channel's taps

MAX_WIDTH = 768  # channels
MAX_ROW = 2048  # weights that give one output
MAX_LENGTH = 256  # of a convolution
MAX_SPAN = 4096  # frames from a convolution's first tap to its last

# As in device/c/stream/gru.h.
GATE_BITS = 10
STATE_BITS = 14
_LOGISTIC_STEP_BITS = 7
_LOGISTIC_STEPS = 96
_LOGISTIC_TABLE = np.rint(SCORE_ONE / (1 + np.exp(np.arange(_LOGISTIC_STEPS + 1) / 8))).astype(int)


@dataclass(frozen=True, eq=False)
class NetworkLayer(IntegerTables, ABC):
    sources: ClassVar[int] = 1  # how many earlier values it reads

    @property
    @abstractmethod
    def inputs(self) -> int:
        """The channels of each value that it reads."""

    @property
    def outputs(self) -> int:
        return self.inputs

    @property
    def history_size(self) -> int:
        """The 16-bit values that it remembers on the device."""
        return 0

    def start(self) -> Ints:
        """What it remembers before the first frame."""
        return np.zeros((0, self.inputs), np.int64)

    @abstractmethod
    def advance(self, given: list[Ints], history: Ints, low: int) -> Ints:
        """A row for each frame, with no value under `low`. Moves the history on, in place."""

    def tables(self) -> dict[str, Any]:
        """In their device types."""
        return {}


@dataclass(frozen=True, eq=False)
class FrameLayer(NetworkLayer):
    """A dense layer: 8-bit weights, with a power of two for each row."""

    kernel = "dense"

    weights: Ints = ints(-WEIGHT_LIMIT, WEIGHT_LIMIT, 2)  # a row for each output
    biases: Ints = ints(-BIAS_LIMIT, BIAS_LIMIT, 1)
    shifts: Ints = ints(0, MAX_SHIFT, 1)

    def __post_init__(self) -> None:
        super().__post_init__()
        rows, columns = self.weights.shape
        self.require(len(self.biases) == len(self.shifts) == rows, "each row needs a bias")
        self.require(columns <= MAX_ROW, f"at most {MAX_ROW} weights fit in a row")
        self.require(rows <= MAX_WIDTH, f"at most {MAX_WIDTH} rows fit")
        largest = np.abs(self.weights).sum(axis=1) * NARROW + np.abs(self.biases)
        self.require(largest.max() < 2**31, "a sum could overflow")

    @property
    def inputs(self) -> int:
        return int(self.weights.shape[1])

    @property
    def outputs(self) -> int:
        return len(self.weights)

    def run(self, x: Ints, low: int) -> Ints:
        sums = (x.astype(float) @ self.weights.T.astype(float)).astype(np.int64)  # exact
        out: Ints = np.clip((sums + self.biases) >> self.shifts, low, NARROW)
        return out

    def advance(self, given: list[Ints], history: Ints, low: int) -> Ints:
        return self.run(given[0], low)

    def tables(self) -> dict[str, Any]:
        return {
            "weights": self.weights.astype(np.int8),
            "biases": self.biases.astype(np.int32),
            "shifts": self.shifts.astype(np.uint8),
        }


class Causal(NetworkLayer):
    """What both kinds of convolution share: they read `length` frames, `dilation` apart."""

    dilation: int
    length: Any

    @property
    def span(self) -> int:
        return int(self.length - 1) * self.dilation

    @property
    def ring(self) -> int:
        """The frames that the device keeps. A power of two lets its count of frames wrap."""
        return 1 << (self.span - 1).bit_length()

    @property
    def history_size(self) -> int:
        return self.ring * self.inputs

    def start(self) -> Ints:
        return np.zeros((self.span, self.inputs), np.int64)

    def require_reach(self) -> None:
        self.require(2 <= self.length <= MAX_LENGTH, f"there must be 2 to {MAX_LENGTH} taps")
        self.require(self.span <= MAX_SPAN, f"the taps must lie within {MAX_SPAN} frames")

    def delayed(self, x: Ints, history: Ints) -> list[Ints]:
        """What each tap reads, oldest first."""
        known = np.concatenate([history, x])
        history[:] = known[len(x) :]
        return [known[tap * self.dilation :][: len(x)] for tap in range(self.length)]


@dataclass(frozen=True, eq=False)
class Convolution(FrameLayer, Causal):
    """A dense layer of several frames. A row has every channel of the oldest frame first."""

    kernel = "convolution"

    length: int = ints(2, MAX_LENGTH)
    dilation: int = ints(1, MAX_SPAN)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require(self.weights.shape[1] % self.length == 0, "each tap needs every channel")
        self.require_reach()

    @property
    def inputs(self) -> int:
        return int(self.weights.shape[1]) // self.length

    def advance(self, given: list[Ints], history: Ints, low: int) -> Ints:
        return self.run(np.hstack(self.delayed(given[0], history)), low)


@dataclass(frozen=True, eq=False)
class Depthwise(Causal):
    """A convolution of each channel by itself."""

    kernel = "depthwise"

    taps: Ints = ints(-TAP_LIMIT, TAP_LIMIT, 2)  # Q12: a row for each channel, oldest first
    dilation: int = ints(1, MAX_SPAN)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require(np.abs(self.taps).sum(axis=1).max() <= TAP_SUM_LIMIT, "a sum could overflow")
        self.require_reach()

    @property
    def inputs(self) -> int:
        return len(self.taps)

    @property
    def length(self) -> int:
        return int(self.taps.shape[1])

    def advance(self, given: list[Ints], history: Ints, low: int) -> Ints:
        frames = self.delayed(given[0], history)
        sums = sum(x * taps for x, taps in zip(frames, self.taps.T, strict=True))
        out: Ints = np.clip((sums + (1 << TAP_BITS - 1)) >> TAP_BITS, low, NARROW)
        return out

    def tables(self) -> dict[str, Any]:
        return {"taps": self.taps.astype(np.int16)}


@dataclass(frozen=True, eq=False)
class Affine(NetworkLayer):
    """A gain and a bias for each channel, such as a batch norm that no other layer can take in."""

    kernel = "affine"

    gains: Ints = ints(-NARROW, NARROW, 1)
    biases: Ints = ints(-BIAS_LIMIT, BIAS_LIMIT, 1)
    shifts: Ints = ints(0, MAX_GAIN_SHIFT, 1)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require(len(self.biases) == len(self.shifts) == self.inputs, "each gain needs a bias")

    @property
    def inputs(self) -> int:
        return len(self.gains)

    def advance(self, given: list[Ints], history: Ints, low: int) -> Ints:
        out: Ints = np.clip((given[0] * self.gains + self.biases) >> self.shifts, low, NARROW)
        return out

    def tables(self) -> dict[str, Any]:
        return {
            "gains": self.gains.astype(np.int16),
            "biases": self.biases.astype(np.int32),
            "shifts": self.shifts.astype(np.uint8),
        }


@dataclass(frozen=True, eq=False)
class Add(NetworkLayer):
    """The sum of two values, as at the end of a residual block."""

    kernel = "add"
    sources = 2

    channels: int = ints(1, MAX_WIDTH)

    @property
    def inputs(self) -> int:
        return self.channels

    def advance(self, given: list[Ints], history: Ints, low: int) -> Ints:
        out: Ints = np.clip(given[0] + given[1], low, NARROW)
        return out


@dataclass(frozen=True, eq=False)
class Gru(FrameLayer):
    """The recurrent half of a GRU: its weights read the Q14 state, which is also its output.

    Its input, and its rows, are Q10: the update gates, the reset gates, then the candidates.
    """

    kernel = "gru"

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require(self.inputs == 3 * self.outputs, "each unit needs three rows")

    @property
    def inputs(self) -> int:
        return len(self.weights)

    @property
    def outputs(self) -> int:
        return int(self.weights.shape[1])

    @property
    def history_size(self) -> int:
        return self.outputs

    def start(self) -> Ints:
        return np.zeros(self.outputs, np.int64)

    def advance(self, given: list[Ints], history: Ints, low: int) -> Ints:
        units, half, state = self.outputs, SCORE_ONE // 2, history
        out = np.empty((len(given[0]), units), np.int64)
        for frame, x in enumerate(given[0]):
            recurrent = self.run(state, -NARROW)
            gates = logistic(x[: 2 * units] + recurrent[: 2 * units])
            update, reset = gates[:units], gates[units:]
            drive = x[2 * units :] + ((reset * recurrent[2 * units :] + half) >> 15)
            candidate = logistic(2 * drive) - half  # tanh, in Q14
            out[frame] = state = candidate + ((update * (state - candidate) + half) >> 15)
        history[:] = state
        return out


def _logistic_curve() -> Ints:
    """sk_logistic of every input between its two level ends."""
    size = np.arange(_LOGISTIC_STEPS << _LOGISTIC_STEP_BITS)
    step, between = np.divmod(size, 1 << _LOGISTIC_STEP_BITS)
    high, low = _LOGISTIC_TABLE[step], _LOGISTIC_TABLE[step + 1]
    tail = np.append(high - ((high - low) * between >> _LOGISTIC_STEP_BITS), 0)
    return np.concatenate([tail[:0:-1], SCORE_ONE - tail])


_LOGISTIC_CURVE = _logistic_curve()


def logistic(x: Ints) -> Ints:
    """1 / (1 + e^-x), from Q10 to Q15."""
    return _LOGISTIC_CURVE.take(x + len(_LOGISTIC_CURVE) // 2, mode="clip")


KINDS: dict[str, type[NetworkLayer]] = {
    "dense": FrameLayer,
    "convolution": Convolution,
    "depthwise": Depthwise,
    "affine": Affine,
    "add": Add,
    "gru": Gru,
}
