"""What a user's estimator must be, before any audio is read to convert it."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, is_classifier
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

from stethokit_codegen.assemblers import assemble

from ...base.errors import UsageError
from . import pipelines
from .fidelity import ask

_SEVERAL_LABELS = "the estimator was fitted on several labels a clip; a model gives one"


def require_fitted_classifier(estimator: Any) -> None:
    parts = pipelines.steps(estimator)
    last = parts[-1] if parts else estimator
    if not parts or not hasattr(last, "__sklearn_tags__") or not is_classifier(last):
        raise UsageError(f"a {type(last).__name__} is not a classifier")
    if hasattr(last, "cv_results_") and hasattr(last, "refit"):
        raise UsageError("the search has no best estimator; fit it again with refit=True")
    for part in (last, *(part for part in parts if isinstance(part, BaseEstimator))):
        try:
            check_is_fitted(part)
        except (NotFittedError, TypeError):  # the second, if it cannot be fitted at all
            raise UsageError(
                f"the {type(part).__name__} is not fitted; fit it first, or pass it to train"
            ) from None
    if not hasattr(last, "classes_"):
        raise UsageError(f"the {type(last).__name__} does not say which classes it has")
    if isinstance(last.classes_, list) and np.ndim(last.classes_[0]):
        raise UsageError(_SEVERAL_LABELS)


def require_exportable(estimator: Any, columns: int) -> None:
    """For one that takes that many features."""
    assemble(estimator)
    if ask(estimator, "predict", np.zeros((1, columns), np.int64)).shape != (1,):
        raise UsageError(_SEVERAL_LABELS)
