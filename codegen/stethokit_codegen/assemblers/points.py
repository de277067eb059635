"""SVMs and kNNs."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import StethoError
from ..nodes import (
    ChainExpr,
    CouplingExpr,
    DenseExpr,
    Expr,
    NeighboursExpr,
    OneVsOneExpr,
    SupportVectorsExpr,
    VoteExpr,
)
from . import links
from .assembly import Assembly, as_array, rescaled, softmax_of

_POWERS = {"cosine": 0, "manhattan": 1, "cityblock": 1, "l1": 1, "euclidean": 2, "l2": 2}


def svc(model: Any) -> Assembly:
    classes, duels = len(model.classes_), _duels(model)
    votes = ChainExpr([duels, OneVsOneExpr(classes)])
    if classes == 2:
        decisions = ChainExpr([duels, rescaled([-1])])
    else:
        decisions = votes if model.decision_function_shape == "ovr" else duels
    if hasattr(model, "predict_proba"):
        return Assembly(_platt(model, duels), decisions)
    if model.break_ties and classes > 2:
        return Assembly(softmax_of(votes), decisions)
    return Assembly(ChainExpr([duels, VoteExpr(classes)]), decisions)


def _duels(model: Any) -> Expr:
    """libsvm's decision for each pair of classes: above zero, the first wins."""
    sign = -1 if len(model.classes_) == 2 else 1  # scikit-learn turns a lone decision round
    if model.kernel == "linear":
        return DenseExpr(sign * as_array(model.coef_), sign * model.intercept_)
    polynomial = model.kernel == "poly"
    if model.kernel != "rbf" and not (polynomial and 1 <= model.degree <= 3):
        raise StethoError("an SVM's kernel must be linear, rbf, or poly up to degree 3")
    return SupportVectorsExpr(
        vectors=as_array(model.support_vectors_),
        counts=model.n_support_.tolist(),
        coefficients=sign * as_array(model.dual_coef_).T,
        biases=sign * model.intercept_,
        degree=model.degree if polynomial else 0,
        gamma=model._gamma,
        offset=model.coef0 if polynomial else 0,
    )


def _platt(model: Any, duels: Expr) -> Expr:
    """With probability=True, a logistic function of each decision says how often the first wins."""
    classes, slopes, offsets = len(model.classes_), model._probA, model._probB
    if not len(slopes):
        raise StethoError("the SVM was given probability=True after it was fitted; fit it again")
    if classes == 2:
        return softmax_of(duels, rescaled(slopes, offsets))
    coupling = CouplingExpr(links.each(links.SIGMOID, len(slopes)), classes)
    return ChainExpr([duels, rescaled(-slopes, -offsets), coupling])


def knn(model: Any) -> Assembly:
    return Assembly(neighbours(model))


def neighbours(model: Any) -> NeighboursExpr:
    metric, parameters = model.effective_metric_, model.effective_metric_params_
    power = parameters.get("p") if metric == "minkowski" else _POWERS.get(metric)
    falloff = _falloff(model.weights)
    if power not in (0, 1, 2, 3) or parameters.get("w") is not None or (falloff and not power):
        raise StethoError(
            "a kNN's metric must be Minkowski with p = 1, 2 or 3, or cosine with uniform weights"
        )
    return NeighboursExpr(
        points=as_array(model._fit_X),
        labels=model._y,
        class_weights=getattr(model, "class_weights_", np.ones(len(model.classes_), int)),
        subspaces=np.arange(model.n_features_in_)[None],
        k=model.n_neighbors,
        power=int(power),
        falloff=falloff,
    )


def _falloff(weights: Any) -> int:
    """The power of the distance that a neighbour's weight falls with."""
    if not callable(weights):
        return 1 if weights == "distance" else 0
    distances = np.array([[0.5, 1.0, 3.0, 7.0]])
    given = weights(distances)
    for falloff in (0, 1, 2):
        if np.allclose(given / given[0][1], distances**-falloff, rtol=1e-4):
            return falloff
    raise StethoError("a kNN's weights must be uniform, 1 / distance or 1 / distance squared")


def subspace_neighbours(model: Any) -> Expr:
    """The members have the same points, so one table of them serves all."""
    first = neighbours(model.estimators_[0])
    count = len(first.labels)
    points, labels = np.zeros((count, model.n_features_in_)), np.zeros(count, np.int64)
    members = zip(
        model.estimators_, model.estimators_samples_, model.estimators_features_, strict=True
    )
    for member, samples, columns in members:
        if not np.array_equal(np.sort(samples), range(count)) or not first.power:
            raise StethoError(
                "an ensemble of kNNs needs bootstrap=False, all samples and a Minkowski metric"
            )
        points[np.ix_(samples, columns)], labels[samples] = as_array(member._fit_X), member._y
    return replace(
        first, points=points, labels=labels, subspaces=np.array(model.estimators_features_)
    )
