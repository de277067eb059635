"""What we add to m2cgen's AST."""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .m2c import ast

Expr: TypeAlias = Any  # m2cgen has no type annotations
Floats: TypeAlias = NDArray[np.float64]


class ChainExpr(ast.VectorExpr):
    """Stages in order. A `FeatureRef` in a stage reads the output of the stage before it."""

    def __init__(self, stages: list[Expr]) -> None:
        self.stages: list[Expr] = []
        for stage in stages:
            self.stages += stage.stages if isinstance(stage, ChainExpr) else [stage]
        self.output_size = stages[-1].output_size


@dataclass(eq=False)
class DenseExpr(ast.VectorExpr):
    """A stage that gives weights @ x + biases, or with `relu`, as much of that as is above zero."""

    weights: Floats  # outputs x inputs
    biases: Floats
    relu: bool = False

    def __post_init__(self) -> None:
        self.weights = np.ascontiguousarray(self.weights, float)
        self.biases = np.ascontiguousarray(self.biases, float)
        self.output_size = len(self.biases)


@dataclass(eq=False)
class CausalExpr(ast.VectorExpr):
    """Over frames: a causal convolution of each channel by itself."""

    taps: Floats  # channels x length, oldest first
    dilation: int

    def __post_init__(self) -> None:
        self.output_size = len(self.taps)


@dataclass(eq=False)
class ResidualExpr(ast.VectorExpr):
    """A stage that adds to its input what a dense layer makes of its convolution."""

    convolution: CausalExpr
    mix: DenseExpr

    def __post_init__(self) -> None:
        self.output_size = self.mix.output_size


@dataclass(eq=False)
class ConvolutionExpr(ast.VectorExpr):
    """Over frames: a dense layer of the latest `length` frames, `dilation` apart."""

    weights: Floats  # outputs x (length * inputs), with every input of the oldest frame first
    biases: Floats
    length: int
    dilation: int

    def __post_init__(self) -> None:
        self.output_size = len(self.biases)


@dataclass(eq=False)
class AffineExpr(ast.VectorExpr):
    """Each channel times its gain, plus its bias."""

    gains: Floats
    biases: Floats

    def __post_init__(self) -> None:
        self.output_size = len(self.gains)


class AddExpr(ast.VectorExpr):
    """The sum of two values in a graph."""

    def __init__(self, channels: int) -> None:
        self.output_size = channels


@dataclass(eq=False)
class GruExpr(ast.VectorExpr):
    """Over frames: the recurrent half of a GRU. A dense layer before it gives the input's half."""

    weights: Floats  # (3 * units) x units: the update gates, the reset gates, the candidates
    biases: Floats

    def __post_init__(self) -> None:
        self.output_size = self.weights.shape[1]


class Node(NamedTuple):
    """A stage in a graph. Value 0 is the graph's input, and value n is what its nth node gives."""

    stage: Expr
    sources: tuple[int, ...]  # the values that it reads
    relu: bool = False
    name: str = ""  # for messages


class GraphExpr(ast.VectorExpr):
    """Stages over frames, each of which may read any before it. The last gives the output."""

    def __init__(self, inputs: int, nodes: list[Node]) -> None:
        self.inputs, self.nodes = inputs, nodes
        self.output_size = nodes[-1].stage.output_size


class MeanExpr(ast.VectorExpr):
    """The mean of several classifiers' scores. Flat, where m2cgen's sums nest once a member."""

    def __init__(self, members: list[Expr], weights: Floats | None = None) -> None:
        self.members = members
        self.weights = weights
        self.output_size = members[0].output_size


class VoteExpr(ast.VectorExpr):
    """libsvm's vote among one-against-one decisions, which m2cgen leaves to its user."""

    def __init__(self, classes: int) -> None:
        self.output_size = classes


class BranchesExpr(ast.VectorExpr):
    """The outputs of several stages or chains on the same input, side by side."""

    def __init__(self, members: list[Expr]) -> None:
        self.members = members
        self.output_size = sum(member.output_size for member in members)


@dataclass(eq=False)
class BoostedExpr(ast.VectorExpr):
    """For each output, a bias plus its trees: nested `if`s with a number in each leaf."""

    trees: list[list[Expr]]
    biases: Floats
    precision: type[np.floating[Any]] = np.float32  # in which a split compares

    def __post_init__(self) -> None:
        self.output_size = len(self.biases)


class Curve(NamedTuple):
    """Straight between its knots, whose xs rise, and level beyond them."""

    xs: Floats
    ys: Floats


@dataclass(eq=False)
class CurvesExpr(ast.VectorExpr):
    """Output i is curves[i] of input columns[i]."""

    columns: list[int]
    curves: list[Curve]

    def __post_init__(self) -> None:
        self.output_size = len(self.columns)


@dataclass(eq=False)
class SharesExpr(ast.VectorExpr):
    """Each class's weight over their total, or equal shares if that is zero."""

    weights: CurvesExpr
    logs: bool = False  # whether the curves give the weights' natural logs
    ranked_by_input: bool = False  # whether the label is the highest input's, where weights tie

    def __post_init__(self) -> None:
        self.output_size = self.weights.output_size


class OneVsOneExpr(ast.VectorExpr):
    """scikit-learn's decision for each class, from one-against-one decisions in libsvm's sense."""

    def __init__(self, classes: int) -> None:
        self.output_size = classes


class CouplingExpr(ast.VectorExpr):
    """libsvm's class probabilities, from those that the first of each pair of classes wins."""

    def __init__(self, duels: CurvesExpr, classes: int) -> None:
        self.duels = duels
        self.output_size = classes


@dataclass(eq=False)
class SupportVectorsExpr(ast.VectorExpr):
    """The decisions of a kernel SVM. As scalar nodes, 500 vectors overflow Python's stack."""

    vectors: Floats
    counts: list[int]  # of each class
    coefficients: Floats  # a row for each vector: against each other class
    biases: Floats
    degree: int  # 0 for a Gaussian
    gamma: float
    offset: float

    def __post_init__(self) -> None:
        self.output_size = len(self.biases)


@dataclass(eq=False)
class NeighboursExpr(ast.VectorExpr):
    """k nearest neighbours, averaged over subspaces."""

    points: Floats
    labels: NDArray[np.int64]
    class_weights: NDArray[np.int64]
    subspaces: NDArray[np.int64]  # a row of columns for each
    k: int
    power: int  # of the Minkowski distance, or 0 for the cosine
    falloff: int  # a neighbour weighs 1 / distance to this power

    def __post_init__(self) -> None:
        self.output_size = len(self.class_weights)
