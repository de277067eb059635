"""Draws examples into batches of one shape, so that each source and class gets its share."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .examples import UNKNOWN, YES, Example
from .heads import Task

_BACKGROUND_SHARE = 0.55  # of a source's labelled examples
_UNLABELLED_WEIGHT = 0.25  # of an example without a class, against the mean of those with one
_FROM_THE_START = 0.25  # the share of long examples that are heard from their start


class Batch(NamedTuple):
    """Frames come first, then examples."""

    features: NDArray[np.int16]
    targets: NDArray[np.int8]
    sound: NDArray[np.bool_]  # whether a frame is pooled for the verdict
    labels: NDArray[np.int32]
    kept: NDArray[np.float32]  # for each example and feature: zero if it is dropped out


class Batcher:
    """shares: of each source. By default, by the square root of how many patients it has."""

    def __init__(
        self,
        examples: Sequence[Example],
        task: Task,
        shape: tuple[int, int],  # frames and examples
        shares: Mapping[str, float],
    ) -> None:
        self._examples, self._task, self._shape = examples, task, shape
        counts = Counter((example.source, example.label) for example in examples)
        patients = Counter(source for source, _ in {(e.source, e.group) for e in examples})
        weights: dict[tuple[str, int], float] = {}
        for source, heard in patients.items():
            share = shares.get(source, 0) if shares else heard**0.5
            classes = {label: n for (its, label), n in counts.items() if its == source}
            for label, part in _class_shares(classes, task).items():
                weights[source, label] = share * part / classes[label]
        self._bounds = np.cumsum([weights[e.source, e.label] for e in examples])

    def draw(self, rng: np.random.Generator, inputs: int, dropout: float) -> Batch:
        (frames, size), task = self._shape, self._task
        features = np.zeros((frames, size, inputs), np.int16)
        targets = np.full((frames, size, self._examples[0].targets.shape[1]), UNKNOWN, np.int8)
        sound, labels = np.zeros((frames, size), bool), np.empty(size, np.int32)
        chosen = np.searchsorted(self._bounds, rng.random(size) * self._bounds[-1])
        for column, index in enumerate(chosen):
            example = self._examples[index]
            spare = len(example.features) - frames
            at = int(rng.integers(spare + 1)) if spare > 0 and rng.random() > _FROM_THE_START else 0
            rows = min(frames, len(example.features))
            features[:rows, column] = example.features[at : at + rows, :inputs]
            targets[:rows, column] = example.targets[at : at + rows]
            sound[: example.frames - at, column] = True
            labels[column] = example.label
            if example.timed and (spare > 0 or example.label == UNKNOWN):
                labels[column] = _label_of(targets[:, column], example, task)
        kept = ((rng.random((size, inputs)) >= dropout) / (1 - dropout)).astype(np.float32)
        return Batch(features, targets, sound, labels, kept)


def _class_shares(counts: Mapping[int, int], task: Task) -> dict[int, float]:
    """The background gets about half. The rest goes by the square root of each class's size."""
    background = task.labels.index(task.background) if task.background else None
    shares = {label: n**0.5 for label, n in counts.items() if label not in (UNKNOWN, background)}
    if background is not None and background in counts:
        others = sum(shares.values()) or 1
        shares[background] = others * _BACKGROUND_SHARE / (1 - _BACKGROUND_SHARE)
    if UNKNOWN in counts:
        labelled = sum(counts.values()) - counts[UNKNOWN]
        mean = sum(shares.values()) / labelled if labelled else 1
        shares[UNKNOWN] = _UNLABELLED_WEIGHT * mean * counts[UNKNOWN]
    return {label: share / sum(shares.values()) for label, share in shares.items()}


def _label_of(targets: NDArray[np.int8], example: Example, task: Task) -> int:
    """The class of a stretch, from the findings that are marked in it."""
    marks = targets[task.lag :, len(task.findings) : 2 * len(task.findings)]
    found = (marks == YES).any(axis=0)
    if not found.any() and example.label == UNKNOWN and (marks == UNKNOWN).mean() > 0.5:
        return UNKNOWN
    classes = np.flatnonzero((task.membership == found).all(axis=1))
    return int(classes[0]) if len(classes) else UNKNOWN
