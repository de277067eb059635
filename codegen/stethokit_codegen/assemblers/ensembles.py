"""Classifiers that are made of several others."""

from typing import Any

import numpy as np

from ..errors import StethoError
from ..nodes import BranchesExpr, ChainExpr, Expr, MeanExpr, OneVsOneExpr
from . import links, points
from .assembly import Assemble, Assembly, rescaled, softmax_of
from .transforms import select


def bagging(model: Any, assemble: Assemble) -> Assembly:
    if any(len(member.classes_) < len(model.classes_) for member in model.estimators_):
        raise StethoError(
            "a member of the ensemble has not seen every class, so it cannot be exported"
        )
    if not hasattr(model.estimators_[0], "predict_proba"):
        raise StethoError("an ensemble's members must give probabilities to be exported")
    members = [assemble(member) for member in model.estimators_]
    if hasattr(model.estimators_[0], "kneighbors"):
        return Assembly(points.subspace_neighbours(model))
    pairs = zip(members, model.estimators_features_, strict=True)
    return Assembly(MeanExpr([member.after(select(columns)).scores for member, columns in pairs]))


def voting(model: Any, assemble: Assemble) -> Assembly:
    if model.voting != "soft":
        raise StethoError("a VotingClassifier needs voting='soft' to be exported")
    weights = model._weights_not_none
    if weights is not None and not (min(weights) >= 0 and max(weights) > 0):
        raise StethoError("a VotingClassifier's weights must not be negative, or all zero")
    members = [assemble(member).scores for member in model.estimators_]
    return Assembly(MeanExpr(members, None if weights is None else np.array(weights, float)))


def one_against_the_rest(model: Any, assemble: Assemble) -> Assembly:
    members = [assemble(member) for member in model.estimators_]
    if len(members) == 1:
        return members[0]
    decisions = _side_by_side([member.decisions for member in members])
    if not hasattr(model, "predict_proba"):
        return Assembly(softmax_of(_required(decisions, model)), decisions)
    if logits := _side_by_side([member.log_odds for member in members]):
        return Assembly(ChainExpr([logits, links.sigmoid_shares(len(members))]), decisions)
    chances = BranchesExpr([ChainExpr([member.scores, select([1])]) for member in members])
    shares = links.shares([links.UNCHANGED_SHARE] * len(members))
    return Assembly(ChainExpr([chances, shares]), decisions)


def one_against_one(model: Any, assemble: Assemble) -> Assembly:
    members = [assemble(member) for member in model.estimators_]
    decisions = _required(_side_by_side([member.decisions for member in members]), model)
    if len(members) == 1:
        return Assembly(softmax_of(decisions))
    first_wins = rescaled([-1] * len(members))
    votes = ChainExpr([decisions, first_wins, OneVsOneExpr(len(model.classes_))])
    return Assembly(softmax_of(votes), votes)


def _side_by_side(parts: list[Expr | None]) -> Expr | None:
    return BranchesExpr(parts) if all(parts) else None


def _required(decisions: Expr | None, model: Any) -> Expr:
    if decisions is None:
        raise StethoError(
            f"a {type(model).__name__} of {type(model.estimators_[0]).__name__} cannot be "
            "exported: it needs members with a decision_function, such as linear models or SVMs"
        )
    return decisions
