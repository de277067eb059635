"""What is known of a tensor that depends on the sound, and the graph that computes such tensors.

ONNX works on whole arrays, and the device on one frame at a time. Transposing, reshaping, padding
and cropping compute nothing on the device: they change only which frame an index stands for.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import Self

import numpy as np

from stethokit_codegen.nodes import AddExpr, AffineExpr, CausalExpr, Expr, Floats, Node
from stethokit_codegen.quantise.ranges import run_stage
from stethokit_codegen.stream.layers import MAX_LENGTH, MAX_ROW, MAX_SPAN, MAX_WIDTH

from ...base.errors import StethoError

MAX_WEIGHTS = 1 << 22
_MAX_STAGES = 1024  # before batch norms and the like are folded

Role = Enum("Role", ["BATCH", "CHANNELS", "TIME"])


@dataclass(frozen=True)
class Signal:
    value: int  # in the graph
    axes: tuple[tuple[Role, ...], ...]  # what runs along each axis. A role of size 1 is in none.
    batch: int
    before: Floats  # each channel's value before the first frame, where `lead` is above zero
    length: int  # of its time axis
    lead: int = 0  # index i of that axis stands for frame i - lead

    @property
    def channels(self) -> int:
        return len(self.before)

    def size(self, role: Role) -> int:
        return {Role.BATCH: self.batch, Role.CHANNELS: self.channels, Role.TIME: self.length}[role]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(math.prod(map(self.size, roles)) for roles in self.axes)

    def runs(self, role: Role, axis: int) -> bool:
        """Whether that axis is of that role, and of nothing else."""
        return self.axes[axis] == ((role,) if self.size(role) > 1 else ())

    def with_channels_on(self, axis: int) -> Self:
        """After a layer that changed their number."""
        axes = list(self.axes)
        axes[axis] = (Role.CHANNELS,) if self.channels > 1 else ()
        return replace(self, axes=tuple(axes))

    def reshaped(self, shape: Sequence[int]) -> Self:
        waiting, axes = [role for roles in self.axes for role in roles], []
        for size in shape:
            roles: tuple[Role, ...] = ()
            while waiting and math.prod(map(self.size, roles)) < size:
                roles += (waiting.pop(0),)
            axes.append(roles)
        reshaped = replace(self, axes=tuple(axes))
        if waiting or reshaped.shape != tuple(shape):
            raise StethoError(
                "it splits or mixes the axes of channels and time; to swap them, use transpose"
            )
        return reshaped


class Builder:
    """Collects the nodes of a graph. Each gets the `name` that is set when it is added."""

    def __init__(self, frames: int) -> None:
        self.frames = frames  # in the input
        self.nodes: list[Node] = []
        self.name = ""
        self._weights = 0

    def apply(self, stage: Expr, *given: Signal, relu: bool = False) -> Signal:
        """A stage that reads the present frame alone."""
        before = run_stage(stage, *(signal.before[None] for signal in given))[0]
        value = self._add(stage, given, relu)
        return replace(given[0], value=value, before=np.maximum(before, 0) if relu else before)

    def scale(self, x: Signal, gains: Floats | float = 1, biases: Floats | float = 0) -> Signal:
        ones = np.ones(x.channels)
        return self.apply(AffineExpr(gains * ones, biases * ones), x)

    def add(self, a: Signal, b: Signal) -> Signal:
        lead = min(a.lead, b.lead)
        return self.apply(AddExpr(a.channels), self.delay(a, lead), self.delay(b, lead))

    def pad(self, x: Signal, left: int, right: int, values: Floats) -> Signal:
        """Along time, with `values` for each channel. A negative amount crops."""
        if right > 0 and x.length - x.lead < self.frames:
            raise StethoError("it pads where frames were cut off; pad on the left only")
        if left > 0 and not np.array_equal(x.before, values):
            x = replace(self.delay(x, 0), before=values)
        if x.lead + left < 0:
            raise _looking_ahead(-x.lead - left, "crop the end, as in x[..., :-n], not the start")
        if x.length + left + right < 2:
            raise StethoError("it keeps a single frame; give a logit for every frame")
        return replace(x, lead=x.lead + left, length=x.length + left + right)

    def convolve(self, stage: Expr, x: Signal, length: int, dilation: int) -> Signal:
        """With no padding of its own."""
        span = (length - 1) * dilation
        if length > MAX_LENGTH or span > MAX_SPAN:
            raise StethoError(
                f"it has {length:,} taps over {span + 1:,} frames, and the limit is {MAX_LENGTH} "
                f"taps within {MAX_SPAN:,} frames; use a stack of dilated convolutions, or a GRU"
            )
        if x.lead < span:
            advice = f"pad on the left only, as in F.pad(x, ({span}, 0)), and give it no padding"
            raise _looking_ahead(span - x.lead, advice)

        # The device's history starts as zeros, so it keeps what differs from the value before.
        taps = np.tile(x.before, length)
        is_depthwise = isinstance(stage, CausalExpr)
        steady = stage.taps.sum(axis=1) * x.before if is_depthwise else stage.weights @ taps
        moved = self.scale(x, biases=-x.before) if x.before.any() else x
        before = np.zeros(x.channels) if is_depthwise else stage.biases
        y = replace(x, value=self._add(stage, [moved]), before=before)
        y = self.scale(y, biases=steady) if steady.any() else y
        return replace(y, lead=x.lead - span, length=x.length - span)

    def delay(self, x: Signal, lead: int = 0) -> Signal:
        """The same tensor with a smaller lead, which takes a delay on the device."""
        if x.lead == lead:
            return x
        taps = np.tile([1.0, 0.0], (x.channels, 1))
        delayed = self.convolve(CausalExpr(taps, x.lead - lead), x, 2, x.lead - lead)
        return replace(delayed, length=x.length)

    def recur(self, stage: Expr, x: Signal) -> Signal:
        """`x` must have no lead."""
        return replace(x, value=self._add(stage, [x]), before=np.zeros(stage.output_size))

    def _add(self, stage: Expr, given: Sequence[Signal], relu: bool = False) -> int:
        weights = getattr(stage, "weights", np.empty((stage.output_size, 0)))
        require_size(*weights.shape)
        self._weights += weights.size
        if self._weights > MAX_WEIGHTS or len(self.nodes) >= _MAX_STAGES:
            raise StethoError(
                f"it takes the network past {MAX_WEIGHTS:,} weights or {_MAX_STAGES:,} operations; "
                "use fewer or narrower layers"
            )
        self.nodes.append(Node(stage, tuple(signal.value for signal in given), relu, self.name))
        return len(self.nodes)


def require_size(outputs: int, columns: int) -> None:
    if not 1 <= outputs <= MAX_WIDTH or columns > MAX_ROW:
        raise StethoError(
            f"it has {outputs:,} outputs of {columns:,} weights each, and the limit is "
            f"{MAX_WIDTH} of {MAX_ROW:,}; use fewer channels, or a depthwise convolution"
        )


def _looking_ahead(frames: int, advice: str) -> StethoError:
    ahead = f"{frames:,} frame{'s' * (frames > 1)}"
    return StethoError(f"it looks ahead by {ahead}, and a stream must be causal; {advice}")
