"""Trains a stream model on a user's recordings: anew, or from another model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from stethokit_codegen.program import SAMPLE_RATE
from stethokit_codegen.stream import Network

from ...base import option_syntax
from ...base.errors import UsageError, warn
from ...base.option_syntax import Setting
from ...base.progress import track
from ...datasets import Dataset
from ...datasets.annotations.states import STATES
from ...features.frames import FRONTENDS
from ...measuring.table import Table, usable
from ...model import StreamMethod, TrainedModel
from ...model.loading import load_shipped
from ...model.stream.method import CHEST_CHECKS
from ...scoring.leaks import warn_about_leaks, warn_about_overlap, with_fingerprints
from ...scoring.metrics import Evaluation
from ...scoring.stream_scores import Listened, listen, of_clips, with_events
from ..folds import Fold
from ..protocol import class_labels, plan_folds, record_of
from .adapting import adapter, stream_method, with_model_labelled_beats
from .augment import Variation
from .config import LAGS, PLANS, WINDOWS
from .examples import Example, examples_of
from .heads import Task
from .learner import NetworkLearner, measure_all, require_jax
from .recordings import Take, takes_of
from .synthetic import INSERTIONS

NAME = "network"
SETTINGS = {
    "frames": Setting("auto", choices=("auto", *FRONTENDS)),
    "channels": Setting(32, 4, 128),
    "steps": Setting(0, 0, 1_000_000),  # zero: by the amount of sound
}

_LONGEST_WINDOW = 16  # seconds
_SOUND = 15_000  # seconds that the augmented copies should total
_COPIES = (2, 16)  # the fewest and the most of each recording
_STEPS = (400, 4000)  # for a new network: one for each second of sound, within these


@dataclass(frozen=True)
class NetworkRequest:
    """What `train` was asked for. `classifier` is "network", with any settings."""

    classifier: str
    start: TrainedModel | None
    window: int | None
    heart_rate: bool | None
    chest_check: bool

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
    dataset = dataset.by_recording()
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
    takes = takes_of(dataset, table.clips, labels)
    learner = _learner(dataset, labels, takes, request)
    window = request.window or (
        start.window_samples if start else WINDOWS[learner.task.frontend.name]
    )
    trainer = _Trainer(learner, window, *_checks(learner.task, request), seed)
    examples = _examples(takes, learner.task, request, seed)

    model = trainer.fit([e for some in examples.values() for e in some], "Training")
    planned, protocol = plan_folds(table, folds, seed)
    evaluation = _cross_validate(trainer, examples, dataset, table, planned) if planned else None
    evaluation = evaluation and replace(evaluation, dataset=dataset, cautions=cautions)
    plan = learner.plan
    record = record_of(
        dataset,
        table,
        features=f"{learner.task.frontend.name} frames",
        classifier=f"a network of {plan.channels} channels, trained for {plan.steps:,} steps",
        seed=seed,
        cross_validation=evaluation and protocol | evaluation.summary(),
    )
    if start:
        credits = (dataset.credit, start.training.get("credit"))
        record["adapted_from"], record["credit"] = (
            start.name,
            "; ".join(map(str, filter(None, credits))),
        )
        record["seen"] = with_fingerprints(record["seen"], start.training.get("seen"))
        record["before_adapting"] = _unadapted(start, table) if inherits else None
    return replace(model, training=record), evaluation


@dataclass(frozen=True)
class _Trainer:
    learner: NetworkLearner
    window: int
    chest: Network | None
    checks: tuple[str, ...]
    seed: int

    def fit(self, examples: Sequence[Example], description: str | None = None) -> TrainedModel:
        fitted = self.learner.fit(examples, self.seed, description)
        method = StreamMethod(self.window, *self.learner.design(fitted, self.chest), self.checks)
        return TrainedModel(self.learner.task.labels, method)


def _in_labels_of(start: TrainedModel, dataset: Dataset) -> tuple[Dataset, bool]:
    """If the model knows all the labels, or their customary coarser ones, it keeps its own."""
    known = {label.casefold() for label in start.labels}
    for label in set(dataset.labels):
        if not {label.casefold(), (dataset.coarser.get(label) or label).casefold()} & known:
            return dataset, False
    return dataset.for_model(start.labels, "trained"), True


def _learner(
    dataset: Dataset, labels: tuple[str, ...], takes: Sequence[Take], request: NetworkRequest
) -> NetworkLearner:
    options, steps = request.options, int(request.options["steps"])
    if start := request.start:
        beats = (
            stream_method(start).design.beats if request.heart_rate is None else request.heart_rate
        )
        learner = adapter(start, labels, beats)
        return replace(learner, plan=replace(learner.plan, steps=steps or learner.plan.steps))
    of_heart = (
        bool(request.heart_rate)
        or dataset.scoring in ("circor", "physionet")
        or any(take.states for take in takes)
        or any("murmur" in label.lower() for label in labels)
    )
    name = str(options["frames"]).replace("auto", "heart" if of_heart else "lung")
    beats = name == "heart" if request.heart_rate is None else request.heart_rate
    steps = steps or int(np.clip(_seconds(takes), *_STEPS))
    plan = replace(PLANS[name], channels=int(options["channels"]), steps=steps)
    task = Task.of(labels, FRONTENDS[name], beats, LAGS[name])
    return NetworkLearner(task, plan, task.frontend.portable)


def _checks(task: Task, request: NetworkRequest) -> tuple[Network | None, tuple[str, ...]]:
    """The chest check is not trained again. It is the start's, or a shipped model's."""
    if not request.chest_check:
        return None, ("silence",)
    own = request.start and stream_method(request.start).design.chest
    chest = own or stream_method(load_shipped(task.frontend.name)).design.chest
    return chest, ("silence", "clipping", *CHEST_CHECKS, *["no-heartbeat"] * task.beats)


def _seconds(takes: Sequence[Take]) -> float:
    return sum(len(take.samples) for take in takes) / SAMPLE_RATE


def _examples(
    takes: Sequence[Take], task: Task, request: NetworkRequest, seed: int
) -> dict[Path, list[Example]]:
    if task.beats:
        knows = request.start and request.start.program.gives_heart_rate
        teacher = request.start if request.start and knows else load_shipped("heart")
        takes = [with_model_labelled_beats(take, teacher) for take in takes]
    # Cut out, a few marked crackles would only teach that what is short is abnormal.
    cut = not task.background or any(p.label == task.background for t in takes for p in t.parts)
    labelled = {label for t in takes for label in (t.label, *(p.label for p in t.parts)) if label}
    lacking = [f for i, f in enumerate(task.findings) if not any(task.has(k)[i] for k in labelled)]
    if lacking:
        warn(
            f"no recording is labelled {' or '.join(lacking)}; the model keeps that label, but "
            "these recordings cannot show how well it still finds it"
        )
    copies, vary = int(np.clip(_SOUND / _seconds(takes), *_COPIES)), Variation()

    def job(take: Take, rng: np.random.Generator) -> Iterator[Example]:
        for copy in (take, *(vary(take, rng) for _ in range(copies))):
            yield from examples_of(copy, task, cut)
        if take.label == task.background:  # so that what the data lack is not unlearnt
            for add in [INSERTIONS[name] for name in lacking if name in INSERTIONS] * 2:
                yield from examples_of(vary(add(take, rng), rng), task)

    found = measure_all([partial(job, take) for take in takes], seed)
    return {take.path: its for take, its in zip(takes, found, strict=True)}


def _cross_validate(
    trainer: _Trainer,
    examples: dict[Path, list[Example]],
    dataset: Dataset,
    table: Table,
    folds: Sequence[Fold],
) -> Evaluation:
    """Each recording is heard by an integer model that was fitted without its fold."""
    listened: dict[Path, Listened] = {}
    for learnt, held in track(folds, "Cross-validating", len(folds)):
        paths = dict.fromkeys(clip.path for clip in table.take(learnt).clips)
        model = trainer.fit([example for path in paths for example in examples[path]])
        listened |= listen(model.program, table.take(held).clips)
    task = trainer.learner.task
    evaluation = replace(of_clips(task.labels, table.clips, listened), skipped=table.skipped)
    return with_events(evaluation, dataset, listened, task.beats)


def _unadapted(start: TrainedModel, table: Table) -> dict[str, float]:
    """What the adapted model's scores are to be set beside."""
    summary = of_clips(start.labels, table.clips, listen(start.program, table.clips)).summary()
    return {key: summary[key] for key in ("accuracy", "balanced_accuracy")}
