"""Makes a frame network's graph shorter, with no change to what it computes.

A batch norm, a bias or a ReLU goes into the layer before it, or else into those after it.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from ..nodes import (
    AddExpr,
    AffineExpr,
    CausalExpr,
    ConvolutionExpr,
    DenseExpr,
    Expr,
    GraphExpr,
    GruExpr,
    Node,
)


def identity(channels: int) -> AffineExpr:
    return AffineExpr(np.ones(channels), np.zeros(channels))


def folded(graph: GraphExpr) -> GraphExpr:
    """In the form that `Calibration` takes."""
    nodes = _needed(graph.nodes)
    while _fold_one(nodes):
        nodes = _needed(nodes)
    return GraphExpr(graph.inputs, _with_free_terms(nodes))


def with_outputs_twice(graph: GraphExpr) -> GraphExpr:
    """Its last layer is then a dense one, or a convolution."""
    *nodes, last = graph.nodes
    if not isinstance(last.stage, DenseExpr | ConvolutionExpr):
        nodes, size = graph.nodes, graph.output_size
        last = Node(DenseExpr(np.eye(size), np.zeros(size)), (len(nodes),), name=last.name)
    weights, biases = np.tile(last.stage.weights, (2, 1)), np.tile(last.stage.biases, 2)
    twice = last._replace(stage=replace(last.stage, weights=weights, biases=biases))
    return GraphExpr(graph.inputs, [*nodes, twice])


def _fold_one(nodes: list[Node]) -> bool:
    """Makes one node read past the node that it read. Returns whether there was such a node."""
    readers = Counter(source for node in nodes for source in node.sources)
    for at, node in enumerate(nodes):
        source, *others = node.sources
        if others or not source or nodes[source - 1].relu:
            continue
        earlier = nodes[source - 1]
        if readers[source] == 1 and (stage := _followed_by(earlier.stage, node.stage)):
            nodes[at] = Node(stage, earlier.sources, node.relu, earlier.name)
            return True
        if stage := _preceded_by(node.stage, earlier.stage):
            nodes[at] = node._replace(stage=stage, sources=earlier.sources)
            return True
    return False


def _followed_by(stage: Expr, later: Expr) -> Expr | None:
    """`stage`, changed to do the work of the later one too, if it can."""
    match stage, later:
        case DenseExpr() | ConvolutionExpr(), AffineExpr(gains, biases):
            weights = stage.weights * gains[:, None]
            return replace(stage, weights=weights, biases=stage.biases * gains + biases)
        case DenseExpr() | ConvolutionExpr(), DenseExpr(weights, biases):
            if len(weights) * stage.weights.shape[1] <= weights.size + stage.weights.size:
                biases = weights @ stage.biases + biases
                return replace(stage, weights=weights @ stage.weights, biases=biases)
        case AffineExpr(), AffineExpr(gains, biases):
            return AffineExpr(stage.gains * gains, stage.biases * gains + biases)
        case CausalExpr(taps, dilation), AffineExpr(gains, biases) if not biases.any():
            return CausalExpr(taps * gains[:, None], dilation)
        case AddExpr(), AffineExpr(gains, biases) if (gains == 1).all() and not biases.any():
            return stage
    return None


def _preceded_by(stage: Expr, earlier: Expr) -> Expr | None:
    """The same for an earlier stage. A convolution cannot take in a bias, as its zeros before the
    first frame have none."""
    match earlier, stage:
        case AffineExpr(gains, biases), DenseExpr(weights):
            return DenseExpr(weights * gains, weights @ biases + stage.biases)
        case AffineExpr(gains, biases), ConvolutionExpr(weights) if not biases.any():
            return replace(stage, weights=weights * np.tile(gains, stage.length))
        case AffineExpr(gains, biases), CausalExpr(taps, dilation) if not biases.any():
            return CausalExpr(taps * gains[:, None], dilation)
    return None


def _needed(nodes: list[Node]) -> list[Node]:
    """Without those that the last does not depend on."""
    needed = {0, len(nodes)}
    for number in range(len(nodes), 0, -1):
        if number in needed:
            needed.update(nodes[number - 1].sources)
    renumbered = {old: new for new, old in enumerate(sorted(needed))}
    return [
        node._replace(sources=tuple(renumbered[source] for source in node.sources))
        for number, node in enumerate(nodes, 1)
        if number in needed
    ]


def _with_free_terms(nodes: list[Node]) -> list[Node]:
    """The terms of a sum share a unit. The input and a GRU have fixed units, and a depthwise
    convolution can change its input's only so far, so each reaches a sum through a gain."""
    out: list[Node] = []
    renumbered = [0]
    for node in nodes:
        sources = []
        for source in node.sources:
            bound = not source or isinstance(nodes[source - 1].stage, GruExpr | CausalExpr)
            if bound and isinstance(node.stage, AddExpr):
                gain = identity(node.stage.output_size)
                out.append(Node(gain, (renumbered[source],), name=node.name))
                sources.append(len(out))
            else:
                sources.append(renumbered[source])
        out.append(node._replace(sources=tuple(sources)))
        renumbered.append(len(out))
    return out
