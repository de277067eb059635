"""The ONNX operators that move values about."""

import math
from dataclasses import replace

import numpy as np

from stethokit_codegen.nodes import DenseExpr

from ...base.errors import StethoError
from .arguments import Arguments
from .signals import Role, Signal, require_size

_FLOAT_TYPES = (1, 10, 11, 16)  # float, float16, double and bfloat16


def identity(node: Arguments) -> Signal:
    return node.x


def dropout(node: Arguments) -> Signal:
    if np.any(node.constant(2)):
        raise StethoError("it is in training mode; call model.eval() before you export")
    return node.x


def cast(node: Arguments) -> Signal:
    if node.get("to") not in _FLOAT_TYPES:
        raise StethoError("it rounds to whole numbers; export the network in floating point")
    return node.x


def transpose(node: Arguments) -> Signal:
    axes = node.x.axes
    order = node.get("perm", range(len(axes))[::-1])
    if sorted(order) != list(range(len(axes))):
        raise ValueError("its order of axes is not valid")
    return replace(node.x, axes=tuple(axes[axis] for axis in order))


def reshape(node: Arguments) -> Signal:
    old = node.x.shape
    shape = [size or old[axis] for axis, size in enumerate(node.integers("shape", 1))]
    if -1 in shape:
        shape[shape.index(-1)] = math.prod(old) // -math.prod(shape)
    return node.x.reshaped(shape)


def flatten(node: Arguments) -> Signal:
    shape, axis = node.x.shape, node.get("axis", 1)
    return node.x.reshaped([math.prod(shape[:axis]), math.prod(shape[axis:])])


def squeeze(node: Arguments) -> Signal:
    shape = node.x.shape
    gone = [axis % len(shape) for axis in node.integers("axes", 1)]
    gone = gone or [axis for axis, size in enumerate(shape) if size == 1]
    return node.x.reshaped([size for axis, size in enumerate(shape) if axis not in gone])


def unsqueeze(node: Arguments) -> Signal:
    shape, added = list(node.x.shape), node.integers("axes", 1)
    for axis in sorted(axis % (len(shape) + len(added)) for axis in added):
        shape.insert(axis, 1)
    return node.x.reshaped(shape)


def expand(node: Arguments) -> Signal:
    return node.x.reshaped(np.broadcast_shapes(node.x.shape, tuple(node.integers("shape", 1))))


def pad(node: Arguments) -> Signal:
    x, amounts = node.x, node.integers("pads", 1)
    axes = node.integers("axes", 3) or list(range(len(x.axes)))
    value = node.floats(2, np.array(node.get("value", 0.0))).item()
    for axis, left, right in zip(axes, amounts[: len(axes)], amounts[len(axes) :], strict=True):
        if not left and not right:
            continue
        if (mode := node.get("mode", "constant")) != "constant":
            raise StethoError(
                f"it pads in {mode!r:.20} mode, which a stream cannot; pad with zeros"
            )
        if x.runs(Role.TIME, axis):
            x = node.graph.pad(x, left, right, np.full(x.channels, value))
        elif x.runs(Role.CHANNELS, axis) and not value:
            x = _placed(node, x, axis, left, x.channels + left + right)
        else:
            raise StethoError("it pads an axis other than time; use F.pad(x, (n, 0))")
    return x


def slice_(node: Arguments) -> Signal:
    x, starts, ends = node.x, node.integers("starts", 1), node.integers("ends", 2)
    axes = node.integers("axes", 3) or list(range(len(starts)))
    steps = node.integers("steps", 4) or [1] * len(starts)
    for axis, start, end, step in zip(axes, starts, ends, steps, strict=True):
        size = x.shape[axis]
        kept = range(size)[start:end:step]
        if kept == range(size):
            continue
        if x.runs(Role.TIME, axis) and step == 1:
            x = node.graph.pad(x, -kept.start, kept.stop - size, x.before)
        else:
            x = _picked(node, x, axis, np.array(kept[: 1 << 12], int))
    return x


def gather(node: Arguments) -> Signal:
    x, indices = node.x, np.asarray(node.constant(1))
    axis = range(len(x.axes))[node.get("axis", 0)]
    if x.shape[axis] > 1 or indices.size > 1:
        x = _picked(node, x, axis, indices.ravel())
    return x.reshaped([*x.shape[:axis], *indices.shape, *x.shape[axis + 1 :]])


def concat(node: Arguments) -> Signal:
    signals = [part for part in node.inputs if isinstance(part, Signal)]
    x, axis = signals[0], node.get("axis")
    if len(node.inputs) == 1:
        return x
    if x.runs(Role.TIME, axis) and len(signals) == 1:
        return _padded_by_hand(node, x, axis)
    if len(signals) < len(node.inputs) or not all(s.runs(Role.CHANNELS, axis) for s in signals):
        raise StethoError("it joins along an axis other than the channels; to pad, use F.pad")
    starts = np.cumsum([0, *(signal.channels for signal in signals)]).tolist()
    total = _placed(node, x, axis, 0, starts[-1])
    for signal, start in zip(signals[1:], starts[1:-1], strict=True):
        total = summed(node, total, _placed(node, signal, axis, start, starts[-1]))
    return total


def summed(node: Arguments, a: Signal, b: Signal) -> Signal:
    rank = max(len(a.axes), len(b.axes))
    a, b = (with_rank(each, rank) for each in (a, b))
    if (a.axes, a.shape) != (b.axes, b.shape):
        raise StethoError("it adds tensors of different shapes; crop or project one of them first")
    return node.graph.add(a, b)


def with_rank(x: Signal, rank: int) -> Signal:
    """As broadcasting sees it."""
    return replace(x, axes=((),) * (rank - len(x.axes)) + x.axes)


def _padded_by_hand(node: Arguments, x: Signal, axis: int) -> Signal:
    """As in torch.cat([zeros, x], dim=2)."""
    at = next(at for at, part in enumerate(node.inputs) if part is x)
    for index in (*reversed(range(at)), *range(at + 1, len(node.inputs))):
        part = node.floats(index)
        if np.ptp(part):
            raise StethoError("it pads with values that differ; use F.pad(x, (n, 0))")
        left, right = (part.shape[axis], 0) if index < at else (0, part.shape[axis])
        x = node.graph.pad(x, left, right, np.full(x.channels, part.flat[0]))
    return x


def _picked(node: Arguments, x: Signal, axis: int, indices: np.ndarray) -> Signal:
    if not x.runs(Role.CHANNELS, axis):
        raise StethoError("it picks, skips or reverses frames; give a logit for every frame")
    require_size(len(indices), x.channels)
    stage = DenseExpr(np.eye(x.channels)[indices], np.zeros(len(indices)))
    return node.graph.apply(stage, x).with_channels_on(axis)


def _placed(node: Arguments, x: Signal, axis: int, start: int, channels: int) -> Signal:
    """Among that many channels of zeros."""
    require_size(channels, x.channels)
    stage = DenseExpr(np.eye(channels, x.channels, -start), np.zeros(channels))
    return node.graph.apply(stage, x).with_channels_on(axis)
