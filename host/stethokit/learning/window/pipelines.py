"""Parts a user's scikit-learn pipeline into our features and what follows them."""

import copy
from typing import Any

from sklearn.calibration import CalibratedClassifierCV
from sklearn.frozen import FrozenEstimator
from sklearn.pipeline import FeatureUnion, Pipeline

from ...base.errors import UsageError
from ...features.recipe import Recipe
from ...features.transformer import Features


def steps(estimator: Any) -> list[Any]:
    """In order, through nested pipelines, fitted searches and frozen estimators."""
    return [step for step, _ in _steps(estimator, False)]


def _steps(estimator: Any, frozen: bool) -> list[tuple[Any, bool]]:
    if isinstance(estimator, FrozenEstimator):
        return _steps(estimator.estimator, True)
    if hasattr(estimator, "best_estimator_"):
        return _steps(estimator.best_estimator_, frozen)
    if isinstance(estimator, Pipeline):
        kept = (step for _, step in estimator.steps if step not in (None, "passthrough"))
        return [inner for step in kept for inner in _steps(step, frozen)]
    return [(estimator, frozen)]


def split(estimator: Any, features: str | None) -> tuple[str | None, Any]:
    """The features that it begins with, or else those given, and the rest of it."""
    (first, frozen), *rest = _steps(estimator, False) or [(None, False)]
    if isinstance(first, CalibratedClassifierCV) and not rest:
        features, first = _split_calibrated(first, features)
        return features, _freeze(first, frozen)
    if not isinstance(first, Features | FeatureUnion):
        return features, estimator
    own = _text(first)
    if features is not None and Recipe.parse(features) != Recipe.parse(own):
        raise UsageError(f"the pipeline computes {own}, so the features cannot be {features}")
    if not rest:
        raise UsageError("the pipeline has features, but no classifier after them")
    return own, Pipeline([(str(number), _freeze(*step)) for number, step in enumerate(rest)])


def _freeze(step: Any, frozen: bool) -> Any:
    """So that `train` does not fit again what the user froze."""
    return FrozenEstimator(step) if frozen else step


def _split_calibrated(calibrated: Any, features: str | None) -> tuple[str | None, Any]:
    """It may hold a whole pipeline, and once fitted, a copy of that for each fold."""
    rest = copy.copy(calibrated)
    if not hasattr(rest, "calibrated_classifiers_"):
        features, rest.estimator = split(rest.estimator, features)
        return features, rest
    rest.calibrated_classifiers_ = [copy.copy(fold) for fold in rest.calibrated_classifiers_]
    for fold in rest.calibrated_classifiers_:
        features, fold.estimator = split(fold.estimator, features)
    return features, rest


def _text(step: Any) -> str:
    if isinstance(step, FeatureUnion) and not step.transformer_weights:
        return ",".join(_text(part) for _, part in step.transformer_list if part != "drop")
    if not isinstance(step, Features):
        raise UsageError(
            "a FeatureUnion can be exported only if it joins Features, without weights"
        )
    if step.units != "model":
        raise UsageError(
            f"the pipeline has Features(units={step.units!r}), but a device gives its classifier "
            "units='model'; fit it again with those"
        )
    return step.as_text()
