"""Compares an integer model with the estimator that it was made from."""

import warnings
from typing import Any

import numpy as np

from stethokit_codegen.layers import FEATURE_ONE, SCORE_ONE, Classifier, Ints

from ...base.errors import StethoError, warn
from ...measuring.table import Table

AGREEMENT_TARGET = 0.995
SCORE_TOLERANCE = 0.05

# The share of windows that may be wrong. Where a result jumps, rounding can put it on either side:
# at a tie between neighbours, or at the boundary of a classifier that gives only labels.
_WRONG = 0.01
_WRONG_WITH_JUMPS = 0.1


def ask(estimator: Any, method: str, features: Ints) -> Any:
    """What one of its methods gives for Q16 features."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "X does not have valid feature names")
            return getattr(estimator, method)(features / FEATURE_ONE)
    except (AttributeError, LookupError, TypeError, ValueError) as error:
        cause = " ".join(str(error).split())
        raise StethoError(f"the estimator's own {method} fails on the features: {cause}") from error


def agreement(estimator: Any, integer: Classifier, reads: list[int], table: Table) -> float:
    """The share of windows on which the integer model gives scikit-learn's label."""
    features = table.all_windows()
    classes, theirs = np.asarray(estimator.classes_), ask(estimator, "predict", features)
    ours = classes[integer.scores(features[:, reads]).argmax(axis=1)]
    share = float(np.mean(ours == theirs))
    if share < AGREEMENT_TARGET:
        cause = ""
        if hasattr(estimator, "predict_proba"):
            likeliest = classes[ask(estimator, "predict_proba", features).argmax(axis=1)]
            if np.mean(ours == likeliest) > share:
                cause = (
                    ": its label is the likeliest class, which this estimator's predict is not "
                    "always, as with SVC(probability=True)"
                )
        warn(f"the integer model agrees with scikit-learn on only {share:.1%} of windows{cause}")
    return share


def score_difference(
    estimator: Any, integer: Classifier, reads: list[int], table: Table
) -> float | None:
    """The furthest that a score is from the estimator's probability, or None if it gives none.

    Raises if the integer model is not a faithful copy.
    """
    features = table.all_windows()
    ours = integer.scores(features[:, reads])
    if not hasattr(estimator, "predict_proba"):
        labels = np.asarray(estimator.classes_)[ours.argmax(axis=1)]
        wrong = labels != ask(estimator, "predict", features)
        if wrong.mean() > _WRONG_WITH_JUMPS:
            raise _unfaithful(
                f"another label on {wrong.sum():,} of {len(wrong):,} windows", integer
            )
        return None
    theirs = ask(estimator, "predict_proba", features)
    if np.shape(theirs) != ours.shape or not np.isfinite(theirs).all():
        raise StethoError("the estimator's own predict_proba does not give a number for each class")
    gaps = np.abs(ours / SCORE_ONE - theirs).max(axis=1)
    wrong = gaps > SCORE_TOLERANCE
    found = (
        f"scores up to {gaps.max():.2f} from the estimator's, and over {SCORE_TOLERANCE} on "
        f"{wrong.sum():,} of {len(wrong):,} windows"
    )
    if wrong.mean() > (_WRONG_WITH_JUMPS if "neighbours" in integer.kernels else _WRONG):
        raise _unfaithful(found, integer)
    if 1 - wrong.mean() < AGREEMENT_TARGET:
        warn(f"the integer model gives {found}")
    return float(gaps.max())


def _unfaithful(found: str, integer: Classifier) -> StethoError:
    remedy = "scale its features and regularise it more"
    if "curves" in integer.kernels:
        remedy += ", or if it is calibrated, use method='sigmoid'"
    return StethoError(
        f"this estimator is too sensitive for 16-bit integers, which give {found}; {remedy}"
    )
