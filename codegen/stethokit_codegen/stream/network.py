"""A causal network over frames, in integers: a list of layers, and its stored forms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

from ..errors import StethoError
from ..layers.base import NARROW, Ints
from .layers import (
    BIAS_LIMIT,
    KINDS,
    MAX_WIDTH,
    TAP_LIMIT,
    WEIGHT_LIMIT,
    Add,
    Depthwise,
    FrameLayer,
    Gru,
    NetworkLayer,
)

__all__ = ["BIAS_LIMIT", "TAP_LIMIT", "WEIGHT_LIMIT", "Block", "FrameLayer", "Network", "Step"]

VALUE_BITS = 8  # features and logits are Q8

MAX_LAYERS = 128
MAX_HISTORY = 1 << 18  # values

# What version 2 of the model file can hold.
MAX_INPUTS = 256
MAX_CHANNELS = 128
MAX_DILATION = 64
MAX_BLOCKS = 12


class Step(NamedTuple):
    """A layer in its place. Value 0 is the frame's features, and value n is what layer n gives."""

    layer: NetworkLayer
    sources: tuple[int, ...]  # the values that it reads
    relu: bool = False

    @property
    def low(self) -> int:
        return 0 if self.relu else -NARROW


class Block(NamedTuple):
    """Three layers that add to a value the ReLU of a dense layer of its convolution."""

    convolution: Depthwise
    mix: FrameLayer

    def steps(self, source: int) -> list[Step]:
        """As the layers that follow value `source`."""
        return [
            Step(self.convolution, (source,)),
            Step(self.mix, (source + 1,), relu=True),
            Step(Add(self.mix.outputs), (source, source + 2)),
        ]


@dataclass(frozen=True, eq=False)
class Network:
    """It reads the first `inputs` of a frame's features. Its last layer gives Q8 base-2 logits."""

    steps: tuple[Step, ...]

    def __post_init__(self) -> None:
        if not 1 <= len(self.steps) <= MAX_LAYERS:
            raise StethoError(f"a network has 1 to {MAX_LAYERS} layers, not {len(self.steps)}")
        widths = [self.inputs]
        for number, step in enumerate(self.steps, 1):
            _require_place(number, step, widths)
            widths.append(step.layer.outputs)
        if unread := set(range(len(self.steps))) - self.readers.keys():
            raise StethoError(f"nothing reads layer {min(unread)} of the network")
        if self.history_size > MAX_HISTORY:
            raise StethoError(
                f"the network remembers {self.history_size:,} values, and at most "
                f"{MAX_HISTORY:,} fit; use fewer channels or smaller dilations"
            )

    @classmethod
    def of_blocks(cls, first: FrameLayer, blocks: Sequence[Block], last: FrameLayer) -> Self:
        steps = [Step(first, (0,), relu=True)]
        for block in blocks:
            steps += block.steps(len(steps))
        return cls((*steps, Step(last, (len(steps),))))

    @property
    def inputs(self) -> int:
        return self.first.inputs

    @property
    def outputs(self) -> int:
        return self.last.outputs

    @property
    def first(self) -> NetworkLayer:
        return self.steps[0].layer

    @property
    def last(self) -> NetworkLayer:
        return self.steps[-1].layer

    @property
    def channels(self) -> int:
        """Of its widest layer but the last."""
        return max(step.layer.outputs for step in self.steps[:-1] or self.steps)

    @property
    def history_size(self) -> int:
        """The 16-bit values that it remembers, in whole words."""
        size = sum(step.layer.history_size for step in self.steps)
        return size + size % 2

    @property
    def table_bytes(self) -> int:
        return sum(table.nbytes for step in self.steps for table in step.layer.tables().values())

    @cached_property
    def readers(self) -> dict[int, list[int]]:
        """For each value, the numbers of the layers that read it."""
        readers: dict[int, list[int]] = {}
        for number, step in enumerate(self.steps, 1):
            for source in step.sources:
                readers.setdefault(source, []).append(number)
        return readers

    def start(self) -> list[Ints]:
        """Each layer's history, before the first frame."""
        return [step.layer.start() for step in self.steps]

    def trace(self, features: Ints, histories: list[Ints]) -> Iterator[Ints]:
        """What each layer gives: a row for each frame. Moves the histories on."""
        values = {0: features[:, : self.inputs]}
        for number, (step, history) in enumerate(zip(self.steps, histories, strict=True), 1):
            given = [values[source] for source in step.sources]
            values = {at: value for at, value in values.items() if self.readers[at][-1] > number}
            values[number] = step.layer.advance(given, history, step.low)
            yield values[number]

    def run(self, features: Ints, histories: list[Ints]) -> Ints:
        """A row of outputs for each frame. Moves the histories on."""
        for values in self.trace(features, histories):
            outputs = values
        return outputs

    def block_after(self, source: int) -> Block | None:
        """The next three layers, if they alone read that value and are such a block as
        sk_frame_residual computes."""
        match self.steps[source : source + 3]:
            case [
                Step(Depthwise(length=3) as convolution, _, False),
                Step(FrameLayer(kernel="dense") as mix, _, True),
                Step(Add(), _, _),
            ]:
                readers = [self.readers[source + at] for at in range(3)]
                wired = readers == [[source + 1, source + 3], [source + 2], [source + 3]]
                if wired and convolution.dilation.bit_count() == 1 and self._never_negative(source):
                    return Block(convolution, mix)
        return None

    def _never_negative(self, value: int) -> bool:
        safe = [False]
        for step in self.steps[:value]:
            is_sum = isinstance(step.layer, Add)
            safe.append(step.relu or (is_sum and all(safe[source] for source in step.sources)))
        return safe[value]

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """Of a network that is a dense layer, blocks and a dense layer. Of any other, none."""
        found = [self.block_after(source) for source in range(1, len(self.steps) - 1, 3)]
        ends = type(self.first) is type(self.last) is FrameLayer and not self.steps[-1].relu
        return tuple(filter(None, found)) if ends and all(found) else ()

    @property
    def format_version(self) -> int:
        """The oldest that can hold it."""
        fits = (
            1 <= len(self.blocks) <= MAX_BLOCKS
            and self.inputs <= MAX_INPUTS
            and max(self.channels, self.outputs) <= MAX_CHANNELS
            and all(block.convolution.dilation <= MAX_DILATION for block in self.blocks)
        )
        return 2 if fits else 3

    def to_json(self) -> dict[str, Any]:
        if self.format_version == 2:
            blocks = [block.convolution.fields() | block.mix.fields() for block in self.blocks]
            return {"first": self.first.fields(), "blocks": blocks, "last": self.last.fields()}
        layers = [
            {"kind": layer.kernel, "reads": list(sources), "relu": relu, **layer.fields()}
            for layer, sources, relu in self.steps
        ]
        return {"layers": layers}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        if "layers" in stored:
            return cls(tuple(map(_stored_step, stored["layers"])))
        blocks = [Block(Depthwise.from_json(b), FrameLayer.from_json(b)) for b in stored["blocks"]]
        first, last = (FrameLayer.from_json(stored[key]) for key in ("first", "last"))
        network = cls.of_blocks(first, blocks, last)
        if network.format_version != 2:
            raise StethoError(
                f"a network of blocks has 1 to {MAX_BLOCKS} blocks of up to {MAX_CHANNELS} "
                f"channels, three taps, and a dilation that is a power of two up to {MAX_DILATION}"
            )
        return network


def _stored_step(stored: dict[str, Any]) -> Step:
    if stored["kind"] not in KINDS:
        raise StethoError(f"unknown kind of network layer {stored['kind']!r:.60}")
    return Step(KINDS[stored["kind"]].from_json(stored), tuple(stored["reads"]), stored["relu"])


def _require_place(number: int, step: Step, widths: list[int]) -> None:
    """`widths` are those of the values before it."""
    layer, where = step.layer, f"layer {number} of the network"
    earlier = all(type(source) is int and 0 <= source < number for source in step.sources)
    if len(step.sources) != layer.sources or not earlier:
        raise StethoError(f"{where} must read {layer.sources} of the values before it")
    for source in step.sources:
        if widths[source] != layer.inputs:
            raise StethoError(f"{where} must have {widths[source]} channels, as what it reads has")
    if layer.outputs > MAX_WIDTH:
        raise StethoError(f"{where} has over {MAX_WIDTH} channels")
    if type(step.relu) is not bool or (step.relu and isinstance(layer, Gru)):
        raise StethoError(f"in {where}, relu must be true or false, and false for a GRU")
