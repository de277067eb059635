"""Trains a stream model on a user's recordings: anew, or from another model."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from stethokit_codegen.layers import SCORE_ONE
from stethokit_codegen.program import SAMPLE_RATE

from ...base import option_syntax
from ...base.errors import UsageError, warn
from ...base.option_syntax import Setting
from ...base.progress import track
from ...datasets import Clip, Dataset
from ...datasets.annotations.states import STATES
from ...features.frames import FRONTENDS
from ...measuring.table import Table, usable
from ...model import TrainedModel
from ...model.loading import load_shipped
from ...scoring.leaks import warn_about_leaks, warn_about_overlap, with_fingerprints
from ...scoring.metrics import Evaluation
from ...scoring.own_marks import with_own_marks_flagged
from ...scoring.stream_scores import Listened, listen, of_clips, with_events
from ..calibration.margins import score_margins
from ..folds import Fold
from ..protocol import class_labels, is_of_hearts, plan_folds, record_of
from .adapting import adapter, stream_method, with_model_labelled_beats
from .calibrate import balanced_threshold
from .candidate import Candidate, Thresholds, all_checks
from .config import CONFIGS, LAGS, WINDOWS
from .data import Recording, recordings_of
from .heads import Task
from .learner import Fitted, NetworkLearner, require_jax
from .strata import crops_for

NAME = "network"
SETTINGS = {
    "frames": Setting("auto", choices=("auto", *FRONTENDS)),
    "channels": Setting(32, 4, 128),
    "steps": Setting(0, 0, 1_000_000),  # zero: by the amount of sound
}

_LONGEST_WINDOW = 16  # seconds
_STEPS = (400, 4000)  # for a new network: one for each second of sound, within these


@dataclass(frozen=True)
class NetworkRequest:
    """What `train` was asked for. `classifier` is "network", with any settings."""

    classifier: str
    start: TrainedModel | None
    window: int | None
    heart_rate: bool | None
    chest_check: bool | None

    @property
    def options(self) -> dict[str, option_syntax.Value]:
        _, pairs, words = option_syntax.split(self.classifier)
        if self.start and (fixed := sorted(pairs.keys() & {"frames", "channels"})):
            raise UsageError(
                f"an adapted model keeps the {fixed[0]} of the one that it starts from"
            )
        return option_syntax.resolve(NAME, SETTINGS, {**pairs, **dict.fromkeys(words, "")})

    def require_possible(self) -> None:
        """Fails before the recordings are read."""
        if self.options and self.start:
            stream_method(self.start)
        if (self.window or 0) > _LONGEST_WINDOW * SAMPLE_RATE:
            raise UsageError(
                f"a stream model judges a window of up to {_LONGEST_WINDOW} s at a time"
            )
        require_jax()


def is_network(classifier: object) -> bool:
    return isinstance(classifier, str) and option_syntax.split(classifier)[0] == NAME


def train_network(
    dataset: Dataset, request: NetworkRequest, folds: int, seed: int
) -> tuple[TrainedModel, Evaluation | None]:
    start = request.start
    dataset, inherits = _in_labels_of(start, dataset) if start else (dataset, False)
    dataset = (with_own_marks_flagged(dataset, start) if start else dataset).by_recording()
    class_labels(dataset.name, dataset.labels)
    table = usable(dataset)
    labels = class_labels(dataset.name, [clip.label for clip in table.clips])
    labels = start.labels if start and inherits else labels
    cautions = warn_about_leaks(table)
    cautions += warn_about_overlap(table, start.training.get("seen")) if start and folds else []

    if unknown := sorted({event.label for event in dataset.events} - {*labels, *STATES}):
        warn(
            f"the marks named {', '.join(unknown)} are not learnt, as no class has that name; "
            f"the classes are {', '.join(labels)}"
        )
    recordings = recordings_of(dataset, table.clips, labels)
    learner, thresholds = _learner(dataset, labels, recordings, request)
    if learner.task.beats:
        teacher = start if start and start.program.gives_heart_rate else load_shipped("heart")
        recordings = [with_model_labelled_beats(each, teacher) for each in recordings]
    crops = crops_for(learner, recordings, seed)

    def fit(clips: Sequence[Clip], description: str | None = None) -> Candidate:
        paths = {clip.path for clip in clips}
        fitted = learner.fit(crops.of(lambda crop: crop.path in paths), seed, description)
        return _candidate(learner.task, fitted, request)

    candidate, evaluation = fit(table.clips, "Training"), None
    planned, protocol = plan_folds(table, folds, seed)
    if planned:
        listened, thresholds = _cross_validate(fit, table, planned, thresholds)
        evaluation = replace(of_clips(labels, table.clips, listened), skipped=table.skipped)
        evaluation = with_events(evaluation, dataset, listened, learner.task.beats)
        evaluation = replace(evaluation, dataset=dataset, cautions=cautions)
    config = learner.config
    record = record_of(
        dataset,
        table,
        features=f"{learner.task.frontend.name} frames",
        classifier=f"a network of {config.channels} channels, trained for {config.steps:,} steps",
        seed=seed,
        cross_validation=evaluation and protocol | evaluation.summary(),
    )
    if start:
        credits = filter(None, (dataset.credit, start.training.get("credit")))
        record["adapted_from"], record["credit"] = start.name, "; ".join(map(str, credits))
        record["seen"] = with_fingerprints(record["seen"], start.training.get("seen"))
        record["before_adapting"] = _unadapted(start, table) if inherits else None
    return replace(candidate.model(thresholds), training=record), evaluation


def _in_labels_of(start: TrainedModel, dataset: Dataset) -> tuple[Dataset, bool]:
    """If the model knows all the labels, or their customary coarser ones, it keeps its own."""
    known = {label.casefold() for label in start.labels}
    for label in set(dataset.labels):
        if not {label.casefold(), (dataset.coarser.get(label) or label).casefold()} & known:
            return dataset, False
    return dataset.for_model(start.labels, "trained"), True


def _learner(
    dataset: Dataset,
    labels: Sequence[str],
    recordings: Sequence[Recording],
    request: NetworkRequest,
) -> tuple[NetworkLearner, Thresholds]:
    options, steps, beats = request.options, int(request.options["steps"]), request.heart_rate
    if start := request.start:
        beats = start.program.gives_heart_rate if beats is None else beats
        learner, thresholds = adapter(start, labels, beats)
        config = replace(learner.config, steps=steps or learner.config.steps)
        return replace(learner, config=config), thresholds
    of_hearts = bool(beats) or is_of_hearts(labels, dataset)
    name = str(options["frames"]).replace("auto", "heart" if of_hearts else "lung")
    task = Task.of(labels, FRONTENDS[name], name == "heart" if beats is None else beats, LAGS[name])
    steps = steps or int(np.clip(sum(recording.seconds for recording in recordings), *_STEPS))
    config = replace(CONFIGS[name], channels=int(options["channels"]), steps=steps)
    return NetworkLearner(task, config, task.frontend.portable), Thresholds()


def _candidate(task: Task, fitted: Fitted, request: NetworkRequest) -> Candidate:
    """The chest check is not trained again. It is the start's, or a shipped model's."""
    start, name = request.start and stream_method(request.start), task.frontend.name
    plain = Candidate(task, fitted, request.window or (start.window if start else WINDOWS[name]))
    inherited = start if start and start.design.chest else None
    if not (inherited if request.chest_check is None else request.chest_check):
        return plain
    design = (inherited or stream_method(load_shipped(name))).design
    rules = design.rules if task.beats == design.beats else plain.rules
    return replace(plain, chest=design.chest, checks=all_checks(task), rules=rules)


def _cross_validate(
    fit: Callable[[Sequence[Clip]], Candidate],
    table: Table,
    folds: Sequence[Fold],
    start: Thresholds,
) -> tuple[dict[Path, Listened], Thresholds]:
    """Each recording as a model without its fold hears it, and the threshold that all folds give.

    A fold is scored with the threshold of the other folds, so that it does not choose its own.
    """
    clips, margins = table.clips, np.zeros(len(table.clips))
    splits = track(folds, "Cross-validating", len(folds))
    candidates = [fit(table.take(learnt).clips) for learnt, _ in splits]
    task = candidates[0].task
    abnormal = np.array([bool(task.background) and c.label != task.background for c in clips])
    if task.background:
        for candidate, (_, held) in zip(candidates, folds, strict=True):
            its = table.take(held).clips
            scores = of_clips(task.labels, its, listen(candidate.program(start), its)).probabilities
            margins[held] = score_margins(SCORE_ONE * scores, task.labels.index(task.background))

    def chosen_on(rows: Sequence[int]) -> Thresholds:
        patients = len({clips[row].patient or clips[row].path for row in rows})
        return replace(start, normal=balanced_threshold(margins[rows], abnormal[rows], patients))

    listened: dict[Path, Listened] = {}
    for candidate, (learnt, held) in zip(candidates, folds, strict=True):
        listened |= listen(candidate.program(chosen_on(learnt.tolist())), table.take(held).clips)
    return listened, chosen_on(list(range(len(clips))))


def _unadapted(start: TrainedModel, table: Table) -> dict[str, float]:
    """What the adapted model's scores are to be set beside."""
    summary = of_clips(start.labels, table.clips, listen(start.program, table.clips)).summary()
    return {key: summary[key] for key in ("accuracy", "balanced_accuracy")}
