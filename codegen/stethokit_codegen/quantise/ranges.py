"""Runs a frame network in floating point on real frames, to choose the unit of each value."""

import numpy as np

from ..errors import StethoError
from ..layers.base import NARROW
from ..nodes import (
    AddExpr,
    AffineExpr,
    CausalExpr,
    ConvolutionExpr,
    DenseExpr,
    Expr,
    Floats,
    GraphExpr,
    GruExpr,
)
from ..stream.layers import GATE_BITS, STATE_BITS, TAP_BITS, TAP_LIMIT, TAP_SUM_LIMIT, WEIGHT_LIMIT
from ..stream.network import VALUE_BITS, Network
from .frames import lower_graph
from .rounding import Moments

HEADROOM = 8  # a channel saturates at this many times the largest value that it was seen to have
_LEAST_PEAK = 1e-12
_MOST_PEAK = 1e12
_SLACK = 0.9  # of the limits on weights, for their rounding


class Calibration:
    """Give it frames with `run`, and then call `lower`."""

    def __init__(self, graph: GraphExpr) -> None:
        self.graph = graph
        self.peaks = [np.full(node.stage.output_size, _LEAST_PEAK) for node in graph.nodes]
        self._moments = [
            Moments(node.stage.weights.shape[1]) if hasattr(node.stage, "weights") else None
            for node in graph.nodes
        ]

    def run(self, features: Floats) -> Floats:
        """The outputs for one sound: frames x channels, in and out."""
        values = [features[:, : self.graph.inputs]]
        for node, peaks, moments in zip(self.graph.nodes, self.peaks, self._moments, strict=True):
            given = [values[source] for source in node.sources]
            out = run_stage(node.stage, *given)
            # Before the ReLU, so that a channel which seldom fires still gets a range.
            np.maximum(peaks, np.abs(out).max(axis=0), out=peaks)
            if not (peaks < _MOST_PEAK).all():
                raise StethoError(f"{node.name} gives values over {_MOST_PEAK:g}; train it again")
            if moments:
                moments.add(_multiplied(node.stage, given[0], out))
            values.append(np.maximum(out, 0) if node.relu else out)
        return values[-1]

    def lower(self, output_units: Floats) -> Network:
        """A sum must not read the input or a GRU directly, nor be the output: those have fixed
        units."""
        nodes = self.graph.nodes
        fixed = {0: np.full(self.graph.inputs, 2.0**VALUE_BITS), len(nodes): output_units}
        for number, node in enumerate(nodes, 1):
            if isinstance(node.stage, GruExpr):
                fixed[node.sources[0]] = np.full(len(node.stage.biases), 2.0**GATE_BITS)
                fixed[number] = np.full(node.stage.output_size, 2.0**STATE_BITS)
        units = [fixed[0], *(NARROW / HEADROOM / peaks for peaks in self.peaks)]
        units = [fixed.get(number, unit) for number, unit in enumerate(units)]

        # Lowering one unit can call for lowering others, before it and after.
        for _ in nodes:
            before = np.concatenate(units)
            for number, node in enumerate(nodes, 1):
                if isinstance(node.stage, AddExpr):  # a sum and its terms share a unit
                    shared = np.min([units[at] for at in (number, *node.sources)], axis=0)
                    for at in (number, *node.sources):
                        units[at] = shared
                elif number not in fixed:
                    most = _largest_unit(node.stage, units[node.sources[0]])
                    units[number] = np.minimum(units[number], most)
            if np.array_equal(before, np.concatenate(units)):
                break
        return lower_graph(self.graph, units, self._moments)


def run_stage(stage: Expr, x: Floats, other: Floats | None = None) -> Floats:
    """frames x channels, in and out. Before the first frame, `x` was zero."""
    match stage:
        case DenseExpr(weights, biases):
            return x @ weights.T + biases
        case ConvolutionExpr(weights, biases, length, dilation):
            return np.hstack(_delayed(x, length, dilation)) @ weights.T + biases
        case CausalExpr(taps, dilation):
            frames = _delayed(x, taps.shape[1], dilation)
            return np.asarray(sum(each * tap for each, tap in zip(frames, taps.T, strict=True)))
        case AffineExpr(gains, biases):
            return x * gains + biases
        case GruExpr():
            return _run_gru(stage, x)
    assert other is not None
    return x + other


def _run_gru(gru: GruExpr, x: Floats) -> Floats:
    units = gru.output_size
    state, out = np.zeros(units), np.empty((len(x), units))
    for frame, given in enumerate(x):
        recurrent = gru.weights @ state + gru.biases
        gates = (1 + np.tanh((given + recurrent)[: 2 * units] / 2)) / 2  # the logistic curve
        update, reset = gates[:units], gates[units:]
        candidate = np.tanh(given[2 * units :] + reset * recurrent[2 * units :])
        out[frame] = state = candidate + update * (state - candidate)
    return out


def _delayed(x: Floats, length: int, dilation: int) -> list[Floats]:
    """What each tap reads, oldest first."""
    padded = np.pad(x, (((length - 1) * dilation, 0), (0, 0)))
    return [padded[tap * dilation :][: len(x)] for tap in range(length)]


def _multiplied(stage: Expr, x: Floats, out: Floats) -> Floats:
    """What a stage's weights multiply: a row for each frame."""
    if isinstance(stage, ConvolutionExpr):
        return np.hstack(_delayed(x, stage.length, stage.dilation))
    return out if isinstance(stage, GruExpr) else x


def _largest_unit(stage: Expr, given: Floats) -> Floats:
    """Of each output, for which its weights still fit. `given` are the units of its input."""
    if isinstance(stage, CausalExpr):
        taps = np.abs(stage.taps) / given[:, None] * 2**TAP_BITS
        fullness = np.maximum(taps.max(axis=1) / TAP_LIMIT, taps.sum(axis=1) / TAP_SUM_LIMIT)
    elif isinstance(stage, AffineExpr):
        fullness = np.abs(stage.gains) / given / NARROW
    else:
        columns = np.resize(given, stage.weights.shape[1])  # over and over, for a convolution
        fullness = np.abs(stage.weights / columns).max(axis=1) / WEIGHT_LIMIT
    return np.asarray(_SLACK / np.maximum(fullness, 1e-300))
