"""Lowers the AST of a frame network to integers, and raises it again to go on training it.

A value's unit is the integer that stands for 1. Each row of weights gets its own power of two.
"""

import math
from collections.abc import Sequence

import numpy as np

from ..errors import StethoError
from ..layers import FEATURE_ONE, Classifier, Dense, Scale, Softmax
from ..layers.base import NARROW, WIDE, Ints
from ..nodes import (
    AddExpr,
    AffineExpr,
    CausalExpr,
    ChainExpr,
    ConvolutionExpr,
    DenseExpr,
    Expr,
    Floats,
    GraphExpr,
    GruExpr,
    Node,
    ResidualExpr,
)
from ..stream.layers import (
    BIAS_LIMIT,
    MAX_GAIN_SHIFT,
    MAX_SHIFT,
    TAP_BITS,
    TAP_LIMIT,
    WEIGHT_LIMIT,
    Add,
    Affine,
    Convolution,
    Depthwise,
    FrameLayer,
    Gru,
    NetworkLayer,
)
from ..stream.network import VALUE_BITS, Network, Step
from .builder import LOGIT_BITS, dense_layer, rounded
from .rounding import Moments, rounded_rows

_ROW_SUM_LIMIT = 1 << 15  # of a row's weights, in size: half of what could overflow
_POOLED_UNIT = 1024  # a pooled feature is within 16 of zero, so this fits 16 bits
_SCALE_SHIFT = 20  # the scaler drops the bits beyond 15 first, so 32 of a feature fit its 17


def lower_frames(chain: ChainExpr) -> Network:
    """From features in units of one to base-2 logits. Every value is Q8, so it needs no data."""
    nodes: list[Node] = []
    for stage in chain.stages:
        nodes += _nodes(stage, len(nodes))
    graph = GraphExpr(chain.stages[0].weights.shape[1], nodes)
    widths = [graph.inputs, *(node.stage.output_size for node in nodes)]
    units = [np.full(width, 2.0**VALUE_BITS) for width in widths]
    return lower_graph(graph, units, [None] * len(nodes))


def lower_graph(
    graph: GraphExpr, units: Sequence[Floats], moments: Sequence[Moments | None]
) -> Network:
    """units: of each channel of each value. moments: of what each node's weights multiply."""
    steps = []
    for node, unit, seen in zip(graph.nodes, units[1:], moments, strict=True):
        try:
            layer = _lower(node.stage, units[node.sources[0]], unit, seen)
        except StethoError as error:
            raise StethoError(f"{node.name}: {error}" if node.name else str(error)) from None
        steps.append(Step(layer, node.sources, node.relu))
    return Network(tuple(steps))


def raise_frames(network: Network) -> ChainExpr:
    """The AST that `lower_frames` lowers to just that network."""
    first, last = network.first, network.last
    if not (network.blocks and isinstance(first, FrameLayer) and isinstance(last, FrameLayer)):
        raise StethoError("its network is not one that training makes")
    blocks = [
        ResidualExpr(
            CausalExpr(block.convolution.taps / 2**TAP_BITS, block.convolution.dilation),
            _dense(block.mix, relu=True),
        )
        for block in network.blocks
    ]
    return ChainExpr([_dense(first, relu=True), *blocks, _dense(last, relu=False)])


def lower_verdict(logits: DenseExpr) -> Classifier:
    """The classifier of a stream's pooled features, from each class's natural logit."""
    inputs = logits.weights.shape[1]
    gains = np.full(inputs, _POOLED_UNIT * 2**_SCALE_SHIFT // FEATURE_ONE)
    scale = Scale(np.zeros(inputs, np.int64), gains, np.full(inputs, _SCALE_SHIFT))
    unit = 2**LOGIT_BITS / math.log(2)
    weights, biases = _finite(logits.weights) * unit / _POOLED_UNIT, _finite(logits.biases) * unit
    return Classifier(
        [scale, dense_layer(weights, biases, -WIDE, WIDE), Softmax(1, LOGIT_BITS)], inputs
    )


def raise_verdict(classifier: Classifier) -> DenseExpr:
    """The logits that `lower_verdict` was given, to within rounding."""
    match classifier.layers:
        case (Scale(), Dense() as dense, Softmax(bits=bits)):
            unit = 2 ** (bits + dense.shift) / math.log(2)
            return DenseExpr(
                dense.weights / 2**dense.drop / unit * _POOLED_UNIT, dense.biases / unit
            )
    raise StethoError("its verdict is not one that training makes")


def _nodes(stage: Expr, source: int) -> list[Node]:
    """A stage of a chain, as the nodes that follow value `source`."""
    match stage:
        case DenseExpr():
            return [Node(stage, (source,), stage.relu)]
        case ResidualExpr(CausalExpr(taps, dilation), DenseExpr(weights, biases, relu)):
            # A channel whose taps are too large gives some of its gain to the dense layer.
            excess = np.maximum(np.abs(_finite(taps)).max(axis=1) * 2**TAP_BITS / TAP_LIMIT, 1)
            return [
                Node(CausalExpr(taps / excess[:, None], dilation), (source,)),
                Node(DenseExpr(weights * excess, biases), (source + 1,), relu),
                Node(AddExpr(len(biases)), (source, source + 2)),
            ]
    raise StethoError(f"{type(stage).__name__} has no integer form in a frame network")


def _lower(stage: Expr, given: Floats, unit: Floats, seen: Moments | None) -> NetworkLayer:
    """`given` and `unit` are the units of its input and of its output."""
    match stage:
        case DenseExpr(weights, biases):
            return FrameLayer(*_rows(weights, biases, given, unit, seen))
        case ConvolutionExpr(weights, biases, length, dilation):
            rows = _rows(weights, biases, np.tile(given, length), unit, seen)
            return Convolution(*rows, length, dilation)
        case GruExpr(weights, biases):  # its weights read its own output, and add to its input
            return Gru(*_rows(weights, biases, unit, given, seen))
        case CausalExpr(taps, dilation):
            return Depthwise(rounded(taps * (unit / given)[:, None] * 2**TAP_BITS), dilation)
        case AffineExpr(gains, biases):
            gains, biases = gains * unit / given, biases * unit
            scales = _scales(np.abs(gains) / NARROW, biases, MAX_GAIN_SHIFT)
            return Affine(rounded(gains * scales), *_offsets(biases * scales, scales))
    assert isinstance(stage, AddExpr)
    return Add(stage.output_size)


def _rows(
    weights: Floats, biases: Floats, given: Floats, unit: Floats, seen: Moments | None
) -> tuple[Ints, Ints, Ints]:
    """The weights, biases and shifts of a dense layer."""
    weights, biases = _finite(weights) * unit[:, None] / given, _finite(biases) * unit
    sizes = np.abs(weights)
    fullness = np.maximum(sizes.max(axis=1) / WEIGHT_LIMIT, sizes.sum(axis=1) / _ROW_SUM_LIMIT)
    scales = _scales(fullness, biases, MAX_SHIFT)
    weights, biases = weights * scales[:, None], biases * scales
    if seen is None:
        return rounded(weights), *_offsets(biases, scales)
    whole, drift = rounded_rows(weights, seen, given)
    return whole, *_offsets(biases - drift, scales)


def _scales(fullness: Floats, biases: Floats, most_bits: int) -> Floats:
    """For each output, the largest power of two by which its weights and its bias still fit."""
    fullness = np.maximum(fullness, np.abs(biases) * 2 / BIAS_LIMIT)
    shifts = np.floor(-np.log2(np.maximum(fullness, 2.0**-most_bits)))
    if shifts.min() < 0:
        raise StethoError(
            "the network's weights are too large for 8 bits, and would saturate; train it again, "
            "with normalised inputs and weight decay"
        )
    return np.asarray(2**shifts)


def _offsets(biases: Floats, scales: Floats) -> tuple[Ints, Ints]:
    """The biases and shifts. Half a step more turns rounding down into rounding."""
    return rounded(biases + scales // 2), rounded(np.log2(scales))


def _dense(layer: FrameLayer, relu: bool) -> DenseExpr:
    scale = 2.0**layer.shifts
    biases = (layer.biases - scale // 2) / scale / 2**VALUE_BITS
    return DenseExpr(layer.weights / scale[:, None], biases, relu)


def _finite(values: Floats) -> Floats:
    if not np.isfinite(values).all():
        raise StethoError("the network has weights that are not finite; train it again")
    return values
