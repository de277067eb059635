"""The ONNX operators that compute."""

from dataclasses import replace
from functools import reduce

import numpy as np
from scipy.linalg import block_diag

from stethokit_codegen.nodes import CausalExpr, ConvolutionExpr, DenseExpr, Floats, GruExpr
from stethokit_codegen.quantise.folding import identity
from stethokit_codegen.stream.layers import MAX_WIDTH

from ...base.errors import StethoError
from .arguments import Arguments
from .layouts import summed, with_rank
from .signals import Role, Signal, require_size


def convolution(node: Arguments) -> Signal:
    weights, groups = node.floats(1), node.get("group", 1)  # outputs x inputs of a group x kernel
    x, length, dilation = _padded(node, weights.shape[2:])
    outputs = len(weights)
    biases = node.floats(2, np.zeros(outputs)).reshape(outputs)
    weights = weights.reshape(outputs, -1, length)
    if weights.shape[1] * groups != x.channels:
        raise ValueError(f"its weights are not for the {x.channels} channels that it is given")
    if 1 < groups == x.channels == outputs:
        if length == 1:
            return node.graph.scale(x, weights.ravel(), biases)
        y = node.graph.convolve(CausalExpr(weights[:, 0], dilation), x, length, dilation)
        return node.graph.scale(y, biases=biases) if biases.any() else y

    # Other groups become a full convolution, with zeros between them.
    require_size(outputs, x.channels * length)
    rows = np.hstack([block_diag(*np.split(weights[:, :, tap], groups)) for tap in range(length)])
    if length == 1:
        return node.graph.apply(DenseExpr(rows, biases), x).with_channels_on(1)
    stage = ConvolutionExpr(rows, biases, length, dilation)
    return node.graph.convolve(stage, x, length, dilation).with_channels_on(1)


def average_pool(node: Arguments) -> Signal:
    x, length, dilation = _padded(node, node.get("kernel_shape"))
    if x.length != node.x.length and not node.get("count_include_pad"):
        raise StethoError("it leaves its padding out of the mean; pad with F.pad(x, (n, 0))")
    if length == 1:
        return x
    taps = np.broadcast_to(1 / length, (x.channels, length))
    return node.graph.convolve(CausalExpr(taps, dilation), x, length, dilation)


def _padded(node: Arguments, kernel: tuple[int, ...]) -> tuple[Signal, int, int]:
    """The input with the node's own padding, and the length and dilation of its kernel in time.

    Keras writes a 1-D convolution as a 2-D one of height 1.
    """
    x, rank = node.x, len(kernel)
    axes = x.axes[2:]
    if [roles for roles in axes if roles] != [(Role.TIME,)] or not x.runs(Role.CHANNELS, 1):
        raise StethoError(
            "it is 2-D; use Conv1d along time, with the features as its channels"
            if rank > 1
            else "it does not slide along time; give it [batch, channels, time]"
        )
    at = axes.index((Role.TIME,))
    pads = node.get("pads", [0] * 2 * rank)
    length, dilation = kernel[at], node.get("dilations", [1] * rank)[at]
    if len(axes) != rank or min(length, dilation) < 1 or min(pads) < 0:
        raise ValueError("its kernel does not fit its input")
    left, right, span = pads[at], pads[rank + at], (length - 1) * dilation
    if np.prod(kernel) != length or sum(pads) != left + right:
        raise StethoError("it is 2-D; use Conv1d along time, with the features as its channels")
    if node.get("strides", [1] * rank)[at] != 1:
        raise StethoError("it has a stride; every frame needs a logit, so use dilation instead")
    if (mode := node.get("auto_pad")) in ("SAME_UPPER", "SAME_LOWER"):
        left = (span + (mode == "SAME_LOWER")) // 2
        right = span - left
    return node.graph.pad(x, left, right, np.zeros(x.channels)), length, dilation


def matrix_product(node: Arguments) -> Signal:
    """x @ weights, or weights @ x."""
    if isinstance(node.inputs[0], Signal):
        x, axis, weights = node.channels_on(-1), -1, _matrix(node.floats(1)).T
    else:
        x, axis = replace(node, inputs=node.inputs[::-1]).channels_on(-2), -2
        weights = _matrix(node.floats(0))
    return node.graph.apply(DenseExpr(weights, np.zeros(len(weights))), x).with_channels_on(axis)


def _matrix(weights: Floats) -> Floats:
    if weights.ndim < 2:
        raise StethoError("it multiplies by a vector; use Linear")
    return weights.reshape(weights.shape[-2:])


def gemm(node: Arguments) -> Signal:
    if node.get("transA"):
        node = replace(node, inputs=[replace(node.x, axes=node.x.axes[::-1]), *node.inputs[1:]])
    weights = node.get("alpha", 1.0) * (node.floats(1) if node.get("transB") else node.floats(1).T)
    stage = DenseExpr(_matrix(weights), np.zeros(len(weights)))
    y = node.graph.apply(stage, node.channels_on(-1)).with_channels_on(-1)
    biases = _by_channel(y, node.floats(2, np.zeros(1)))
    return node.graph.scale(y, biases=node.get("beta", 1.0) * biases)


def batch_norm(node: Arguments) -> Signal:
    if node.get("training_mode"):
        raise StethoError("it is in training mode; call model.eval() before you export")
    x = node.channels_on(1)
    gains, biases, means, variances = (node.floats(i).reshape(x.channels) for i in range(1, 5))
    gains = gains / np.sqrt(variances + node.get("epsilon", 1e-5))
    return node.graph.scale(x, gains, biases - gains * means)


def relu(node: Arguments) -> Signal:
    return node.graph.apply(identity(node.x.channels), node.x, relu=True)


def clip(node: Arguments) -> Signal:
    """Clip and Max, where they are a ReLU."""
    low, high = node.get("min", node.constant(1)), node.get("max", node.constant(2))
    if low is None or np.any(low) or (high is not None and np.min(high) < 1e30):
        raise StethoError("it clamps its values; use ReLU")
    return relu(node)


def negate(node: Arguments) -> Signal:
    return node.graph.scale(node.x, -1)


def add(node: Arguments) -> Signal:
    """Add, Sub and Sum."""
    signs = [1, -1] if node.operator == "Sub" else [1] * len(node.inputs)
    signals, constants = [], []
    for index, (term, sign) in enumerate(zip(node.inputs, signs, strict=True)):
        if isinstance(term, Signal):
            signals.append(term if sign > 0 else node.graph.scale(term, -1))
        else:
            constants.append(sign * node.floats(index))
    total = reduce(lambda a, b: summed(node, a, b), signals)
    for constant in constants:
        total = with_rank(total, constant.ndim)
        total = node.graph.scale(total, biases=_by_channel(total, constant))
    return total


def multiply(node: Arguments) -> Signal:
    """Mul and Div."""
    x, factor = node.inputs
    if node.operator == "Mul" and not isinstance(x, Signal):
        x, factor = factor, x
    if isinstance(factor, Signal) or not isinstance(x, Signal):
        raise StethoError(
            "it multiplies or divides by what depends on the sound, as gates and norms do; use "
            "ReLU or a GRU, and normalise with BatchNorm1d or by constants"
        )
    constant = replace(node, inputs=[factor]).floats(0)
    x = with_rank(x, constant.ndim)
    gains = _by_channel(x, constant)
    if node.operator == "Div" and not gains.all():
        raise StethoError("it divides by zero; add a small constant to the divisor")
    return node.graph.scale(x, 1 / gains if node.operator == "Div" else gains)


def _by_channel(x: Signal, constant: Floats) -> Floats:
    """A constant that is broadcast against `x`, as a value for each channel or one for all."""
    constant = constant.reshape((1,) * (len(x.axes) - constant.ndim) + constant.shape)
    for axis, (size, own) in enumerate(zip(constant.shape, x.shape, strict=True)):
        varies = np.ptp(constant, axis=axis).any()
        if size not in (1, own) or (varies and not x.runs(Role.CHANNELS, axis)):
            raise StethoError(
                "its constant varies with time, as a position encoding does, or does not fit; "
                "give it one value for each channel"
            )
        constant = constant if varies else constant.take([0], axis)
    return constant.ravel()


def gru(node: Arguments) -> Signal:
    _require_plain_gru(node)
    x, batch_first = node.channels_on(-1), node.get("layout", 0)
    if len(x.axes) != 3 or not x.runs(Role.TIME, batch_first):
        raise StethoError("it does not step along time; check its batch_first")
    (weights,), (recurrent,) = node.floats(1), node.floats(2)  # (3 * units) x inputs, or x units
    units = recurrent.shape[1]
    if 3 * units > MAX_WIDTH:
        raise StethoError(f"it has {units:,} units, and the limit is {MAX_WIDTH // 3}; use fewer")
    if not len(weights) == len(recurrent) == 3 * units:
        raise ValueError("its weights do not match")
    biases, recurrent_biases = node.floats(3, np.zeros(6 * units)).reshape(2, 3 * units)

    gates = node.graph.apply(DenseExpr(weights, biases), node.graph.delay(x))
    y = node.graph.recur(GruExpr(recurrent, recurrent_biases), gates).with_channels_on(-1)
    directions = 1 + batch_first  # an axis of size 1
    return replace(y, axes=(*y.axes[:directions], (), *y.axes[directions:]))


def _require_plain_gru(node: Arguments) -> None:
    curves = [name.lower() for name in node.get("activations", ["sigmoid", "tanh"])]
    lengths = node.constant(4)
    if node.get("direction", "forward") != "forward":
        raise StethoError(
            "it runs backwards too, so it looks ahead, and a stream must be causal; use "
            "bidirectional=False"
        )
    if not node.get("linear_before_reset"):
        raise StethoError("it resets before its weights; use nn.GRU, or reset_after=True in Keras")
    if curves != ["sigmoid", "tanh"] or node.get("clip") is not None:
        raise StethoError("it has activations of its own; use sigmoid and tanh, and no clip")
    if lengths is not None and (lengths != node.x.length).any():
        raise StethoError("it takes packed sequences; export it with plain tensors")
    if np.any(node.constant(5)):
        raise StethoError("its first state is not zero; leave the initial state out")
