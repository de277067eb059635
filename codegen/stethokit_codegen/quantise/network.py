"""Lowers a chain of stages to integer layers."""

import numpy as np

from ..errors import StethoError
from ..layers import SCORE_ONE, Average, Branches, Coupling, OneVsOne, Pick, Shares, Softmax, Vote
from ..layers.average import MAX_TOTAL_WEIGHT
from ..layers.coupling import MAX_COUPLED
from ..layers.one_vs_one import WIN_BITS
from ..m2c import ast
from ..nodes import (
    BoostedExpr,
    BranchesExpr,
    ChainExpr,
    CouplingExpr,
    CurvesExpr,
    DenseExpr,
    Expr,
    Floats,
    MeanExpr,
    NeighboursExpr,
    OneVsOneExpr,
    SharesExpr,
    SupportVectorsExpr,
    VoteExpr,
)
from .affine import Affine
from .builder import LOGIT_BITS, Builder, logit_unit, rounded
from .points import add_neighbours, add_support_vectors
from .trees import is_trees, lower_boosted, lower_trees

_WEIGHT_ONE = 1 << 28  # a class's weight keeps its precision, however small the others are


def lower(expr: Expr, features: Floats) -> Builder:
    """`features` are typical rows, which set the number formats."""
    stages, builder = ChainExpr([expr]).stages, Builder(features)
    for at, stage in enumerate(stages):
        if _begin(builder, stages[:at], stage, features):
            stages = stages[at + 1 :]
            break
    for stage in stages:
        _add(builder, stage)
    return builder


def _begin(builder: Builder, before: list[Expr], stage: Expr, features: Floats) -> bool:
    """Lowers a stage that reads the features itself, together with those before it."""
    if is_trees(stage):
        trees, builder.reads = lower_trees(before, stage)
        builder.add(trees, stage.output_size, SCORE_ONE)
    elif isinstance(stage, BoostedExpr):
        boosted, builder.reads, bits = lower_boosted(before, stage)
        builder.add(boosted, stage.output_size, logit_unit(bits))
    elif isinstance(stage, MeanExpr | BranchesExpr) and not _merges(stage):
        members = [lower(ChainExpr([*before, member]), features) for member in stage.members]
        _add_branches(builder, stage, members)
    else:
        return False
    return True


def _add(builder: Builder, stage: Expr) -> None:
    size = stage.output_size
    match stage:
        case DenseExpr(relu=True):
            builder.apply(Affine.of(stage, builder.size))
            builder.relu()
        case DenseExpr() | ast.VectorVal():
            builder.apply(Affine.of(stage, builder.size))
        case BranchesExpr():
            builder.apply(_stacked(stage.members, builder.size))
        case ast.SoftmaxExpr() | MeanExpr():
            members = stage.members if isinstance(stage, MeanExpr) else [stage]
            builder.apply(_stacked(members, builder.size))
            builder.add(Softmax(len(members), builder.logits()), size, SCORE_ONE)
        case NeighboursExpr():
            add_neighbours(builder, stage)
        case SupportVectorsExpr():
            add_support_vectors(builder, stage)
        case VoteExpr():
            bits = builder.logits()
            lead = max(1, 2**bits >> 6)  # enough to show in a Q15 score
            builder.add(Vote(size, lead), size, logit_unit(bits))
            builder.add(Softmax(1, bits), size, SCORE_ONE)
        case OneVsOneExpr():
            one = round(logit_unit(builder.logits()))
            builder.add(OneVsOne(size, one), size, 2**WIN_BITS)
        case CurvesExpr():
            builder.curves(stage, logit_unit(LOGIT_BITS))
        case SharesExpr():
            _add_shares(builder, stage)
        case CouplingExpr():
            if size > MAX_COUPLED:
                raise StethoError(f"an SVM with probability=True can have {MAX_COUPLED} classes")
            builder.curves(stage.duels, SCORE_ONE)
            builder.add(Coupling(size), size, SCORE_ONE)
        case _:
            raise StethoError(f"{type(stage).__name__} has no integer form")


def _add_shares(builder: Builder, stage: SharesExpr) -> None:
    weights, unit = stage.weights, logit_unit(LOGIT_BITS) if stage.logs else _WEIGHT_ONE
    if stage.ranked_by_input:
        builder.curves(weights, unit, then_inputs=True)
    else:
        builder.curves(CurvesExpr(weights.columns * 2, weights.curves * 2), unit)
    builder.add(Shares(int(stage.logs), LOGIT_BITS), stage.output_size, SCORE_ONE)


def _merges(stage: Expr) -> bool:
    """Whether its members are linear, and so can share one dense layer."""
    for member in stage.members:
        steps = ChainExpr([member]).stages
        if isinstance(stage, MeanExpr):
            *steps, last = steps
            if stage.weights is not None or not isinstance(last, ast.SoftmaxExpr):
                return False
        if not all(isinstance(s, ast.VectorVal | DenseExpr) for s in steps):
            return False
        if any(isinstance(step, DenseExpr) and step.relu for step in steps):
            return False
    return True


def _stacked(members: list[Expr], inputs: int) -> Affine:
    """What linear members give before any softmax, side by side."""
    steps = []
    for member in members:
        step = Affine.identity(inputs)
        for stage in ChainExpr([member]).stages:
            step = Affine.of(stage, len(step.biases)).after(step)
        steps.append(step)
    return Affine(np.vstack([s.weights for s in steps]), np.hstack([s.biases for s in steps]))


def _add_branches(builder: Builder, stage: Expr, members: list[Builder]) -> None:
    """Each member picks the features that it reads from those that any of them does."""
    unit = SCORE_ONE if isinstance(stage, MeanExpr) else logit_unit(LOGIT_BITS)
    for member in members:
        member.give(unit)
    builder.reads = sorted({column for member in members for column in member.reads})
    for member in members:
        if member.reads != builder.reads:
            member.layers.insert(0, Pick(np.searchsorted(builder.reads, member.reads)))
    branches = Branches([member.layers for member in members])
    builder.add(branches, sum(member.size for member in members), unit)
    if isinstance(stage, MeanExpr):
        weights = np.ones(len(members))
        if stage.weights is not None:
            weights = np.floor(stage.weights / stage.weights.sum() * MAX_TOTAL_WEIGHT)
        builder.add(Average(rounded(weights)), stage.output_size, SCORE_ONE)
