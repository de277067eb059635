"""A causal network over frames, in integers: device/c/stream/network.h, for arrays."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from ..errors import StethoError
from ..layers.base import NARROW, IntegerTables, Ints, ints

VALUE_BITS = 8  # values are Q8
TAP_BITS = 12
WEIGHT_LIMIT = 127
TAP_LIMIT = (4 << TAP_BITS) - 1
BIAS_LIMIT = (1 << 30) - 1
MAX_SHIFT = 20
MAX_INPUTS = 256  # so that a sum of products is under 2^30
MAX_CHANNELS = 128
MAX_DILATION = 64
MAX_BLOCKS = 12


@dataclass(frozen=True, eq=False)
class FrameLayer(IntegerTables):
    """A dense layer. Whatever its 16-bit inputs, no sum can overflow."""

    kernel = "frame"

    weights: Ints = ints(-WEIGHT_LIMIT, WEIGHT_LIMIT, 2)
    biases: Ints = ints(-BIAS_LIMIT, BIAS_LIMIT, 1)
    shifts: Ints = ints(0, MAX_SHIFT, 1)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require(len(self.biases) == len(self.shifts) == self.outputs, "each row needs a bias")
        self.require(self.inputs <= MAX_INPUTS, f"at most {MAX_INPUTS} inputs fit")
        self.require(self.outputs <= MAX_CHANNELS, f"at most {MAX_CHANNELS} outputs fit")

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

    def tables(self) -> dict[str, Any]:
        """In their device types."""
        return {
            "weights": self.weights.astype(np.int8),
            "biases": self.biases.astype(np.int32),
            "shifts": self.shifts.astype(np.uint8),
        }


@dataclass(frozen=True, eq=False)
class Taps(IntegerTables):
    """A causal convolution of each channel by itself."""

    kernel = "convolution"

    taps: Ints = ints(-TAP_LIMIT, TAP_LIMIT, 2)  # for each channel: two dilations ago, one, now
    dilation: int = ints(1, MAX_DILATION)

    def __post_init__(self) -> None:
        super().__post_init__()
        self.require(self.taps.shape[1] == 3, "each channel needs three taps")
        self.require(self.dilation.bit_count() == 1, "the dilation must be a power of two")

    def run(self, x: Ints) -> Ints:
        """For the rows of x after the first two dilations."""
        count = len(x) - 2 * self.dilation
        sums = sum(x[i * self.dilation :][:count] * self.taps[:, i] for i in range(3))
        out: Ints = np.clip((sums + (1 << TAP_BITS - 1)) >> TAP_BITS, -NARROW, NARROW)
        return out


@dataclass(frozen=True, eq=False)
class Block:
    """Adds to its input the ReLU of a dense layer of a convolution."""

    convolution: Taps
    mix: FrameLayer

    @property
    def history(self) -> int:
        """The frames that it remembers."""
        return 2 * self.convolution.dilation


@dataclass(frozen=True, eq=False)
class Network:
    """It reads the first `first.inputs` of a frame's features, and gives Q8 base-2 logits."""

    first: FrameLayer
    blocks: tuple[Block, ...]
    last: FrameLayer

    def __post_init__(self) -> None:
        if not 1 <= len(self.blocks) <= MAX_BLOCKS:
            raise StethoError(f"a network has 1 to {MAX_BLOCKS} blocks, not {len(self.blocks)}")
        widths = {self.last.inputs}
        for block in self.blocks:
            widths |= {len(block.convolution.taps), block.mix.inputs, block.mix.outputs}
        if widths != {self.channels}:
            raise StethoError(f"each layer of the network must have {self.channels} channels")

    @property
    def channels(self) -> int:
        return self.first.outputs

    @property
    def inputs(self) -> int:
        return self.first.inputs

    @property
    def outputs(self) -> int:
        return self.last.outputs

    @property
    def format_version(self) -> int:
        """The oldest version of the model file that can hold it."""
        return 2

    @property
    def history_size(self) -> int:
        """The 16-bit values that it remembers."""
        return self.channels * sum(block.history for block in self.blocks)

    @property
    def table_bytes(self) -> int:
        layers = (self.first, *(block.mix for block in self.blocks), self.last)
        dense = sum(table.nbytes for layer in layers for table in layer.tables().values())
        return int(dense) + sum(2 * block.convolution.taps.size for block in self.blocks)

    def start(self) -> list[Ints]:
        """Each block's history, before the first frame."""
        return [np.zeros((block.history, self.channels), np.int64) for block in self.blocks]

    def run(self, features: Ints, histories: list[Ints]) -> Ints:
        """A row of outputs for each frame. Moves the histories on."""
        values = self.first.run(features[:, : self.first.inputs], 0)
        for number, block in enumerate(self.blocks):
            known = np.concatenate([histories[number], values])
            histories[number] = known[len(values) :].copy()
            values = np.minimum(values + block.mix.run(block.convolution.run(known), 0), NARROW)
        return self.last.run(values, -NARROW)

    def to_json(self) -> dict[str, Any]:
        blocks = [block.convolution.fields() | block.mix.fields() for block in self.blocks]
        return {"first": self.first.fields(), "blocks": blocks, "last": self.last.fields()}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        blocks = (Block(Taps.from_json(b), FrameLayer.from_json(b)) for b in stored["blocks"])
        first, last = (FrameLayer.from_json(stored[key]) for key in ("first", "last"))
        return cls(first, tuple(blocks), last)
