"""Trains a model of either kind."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..audio.windows import window_samples
from ..base.errors import UsageError, warn
from ..base.files import PathLike, require_writable
from ..datasets import Data, Dataset, load_dataset
from ..model import TrainedModel, load_model
from ..scoring.metrics import Evaluation
from .stream.training import NAME as NETWORK
from .stream.training import NetworkRequest, is_network, train_network
from .window.training import train_windows, window_design


def train(
    data: Data,
    features: str | Iterable[str] | None = None,
    classifier: Any = None,
    *,
    preset: str | None = None,
    window: float | None = None,
    folds: int = 5,
    seed: int = 0,
    heart_rate: bool | None = None,
    relabel: Mapping[str, str | None] | None = None,
    report: PathLike | None = None,
    start_from: TrainedModel | PathLike | None = None,
    chest_check: bool | None = None,
) -> TrainedModel:
    """Trains on the device's own features. `Model.training` holds the cross-validated scores.

    data: one data set, or a list of several.
    features: by default the preset's, or msld-a and time.
    classifier: a name, or a scikit-learn classifier or pipeline, of which a copy is fitted. By
        default the preset's, or mlp. "network" gives a stream model.
    preset: a paper's name, for the features and classifier that it found best.
    window: seconds classified at a time. By default it fits nine clips in ten, up to 4 s.
    folds: 0 skips cross-validation.
    heart_rate: whether to give one too. By default, for data that are known to be of hearts.
    relabel: new names for labels. Those with the same one merge, and those with None are dropped.
    report: an HTML page to write about the cross-validation.
    start_from: a stream model to adapt, such as "lung".
    chest_check: whether a stream model refuses what is no chest, as the shipped ones do. By
        default, if the model that it starts from does.
    """
    if folds < 0 or folds == 1:
        raise UsageError(f"folds must be 2 or more, or 0 for no cross-validation, not {folds}")
    require_seed(seed)
    if report is not None:
        if not folds:
            raise UsageError("a report is of the cross-validation, so it needs 2 or more folds")
        require_writable(report)
    samples = None if window is None else window_samples(window)

    def dataset() -> Dataset:
        return load_dataset(data).relabel(relabel or {})

    if start_from is not None or is_network(classifier):
        if features is not None or preset is not None or not is_network(classifier or NETWORK):
            raise UsageError(
                "a stream model has its own frame features and network, so it takes no features, "
                "no preset and no other classifier"
            )
        start = None if start_from is None else load_model(start_from)
        request = NetworkRequest(classifier or NETWORK, start, samples, heart_rate, chest_check)
        request.require_possible()
        model, evaluation = train_network(dataset(), request, folds, seed)
    elif chest_check:
        raise UsageError(
            "only a stream model has a chest check: add --classifier network or --from"
        )
    else:
        features, learner = window_design(features, classifier, preset, seed)
        model, evaluation = train_windows(
            dataset(), features, learner, samples, heart_rate, folds, seed
        )
    if report is not None:
        _report(report, model, evaluation)
    return model


def _report(path: PathLike, model: TrainedModel, evaluation: Evaluation | None) -> None:
    from ..report.page import write_report  # slow to import

    if evaluation is None:
        warn(f"without a score there is no report, so {path} was not written")
    else:
        write_report(path, model, evaluation)


def require_seed(seed: int) -> None:
    if not 0 <= seed < 2**32:
        raise UsageError(f"the seed must be from 0 to {2**32 - 1}, not {seed}")
