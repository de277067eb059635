"""Draws augmented crops so that each source and class gets its share, and packs them in batches."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...base.parallel import spread
from .config import TrainingConfig
from .data import Recording
from .targets import UNKNOWN, Example, Targets
from .weights import Scaler

Draw: TypeAlias = Callable[[Recording, np.random.Generator], Example]

_BACKGROUND_SHARE = 0.55  # of a source's labelled crops
_UNLABELLED_WEIGHT = 0.25  # of a recording without a class, against the mean of those with one
_FRAMES_A_CROP = 32  # a batch has room for crops that are this short on average


class Stratum(NamedTuple):
    """Recordings that are alike, such as one class of one recorder."""

    recordings: Sequence[Recording]
    share: float  # of the crops in a batch
    draw: Draw  # makes a new random crop of one


def by_class(
    recordings: Sequence[Recording], share: float, draw: Draw, background: str | None
) -> list[Stratum]:
    """The background gets about half. The rest goes by the square root of each class's size."""
    classes: dict[str | None, list[Recording]] = defaultdict(list)
    for recording in recordings:
        classes[recording.label].append(recording)
    sizes = {label: len(its) for label, its in classes.items() if label is not None}
    weights: dict[str | None, float] = {k: n**0.5 for k, n in sizes.items() if k != background}
    if background in sizes:
        others = sum(weights.values()) or 1
        weights[background] = others * _BACKGROUND_SHARE / (1 - _BACKGROUND_SHARE)
    if None in classes:
        mean = sum(weights.values()) / sum(sizes.values()) if sizes else 1
        weights[None] = _UNLABELLED_WEIGHT * mean * len(classes[None])
    total = sum(weights.values())
    return [Stratum(classes[k], share * weight / total, draw) for k, weight in weights.items()]


@dataclass(frozen=True, eq=False)
class Crops:
    """Augmented crops, each made afresh. They are made once, and the folds share them."""

    examples: Sequence[Example]
    strata: Sequence[int]  # of each example, an index into `shares`
    shares: Sequence[float]

    def of(self, wanted: Callable[[Example], bool]) -> "Crops":
        kept = [i for i, example in enumerate(self.examples) if wanted(example)]
        return Crops([self.examples[i] for i in kept], [self.strata[i] for i in kept], self.shares)

    @property
    def probabilities(self) -> NDArray[np.float64]:
        """A stratum's share is spread evenly over its crops."""
        strata = np.array(self.strata)
        weights: NDArray[np.float64] = np.array(self.shares)[strata] / np.bincount(strata)[strata]
        return weights / float(weights.sum())


def draw_crops(strata: Sequence[Stratum], count: int, seed: int) -> Crops:
    """About that many, and at least one of each recording.

    Within a stratum, a patient's share is proportional to the square root of their recordings.
    """
    strata = [stratum for stratum in strata if stratum.recordings and stratum.share]
    total, jobs = sum(stratum.share for stratum in strata), []
    for number, (recordings, share, draw) in enumerate(strata):
        sizes = Counter(recording.group for recording in recordings)
        weights = np.array([sizes[recording.group] ** -0.5 for recording in recordings])
        quotas = np.maximum(np.rint(count * share / total * weights / weights.sum()), 1)
        jobs += [(number, draw, r, int(n)) for r, n in zip(recordings, quotas, strict=True)]
    tasks = (partial(_drawn, *job[1:], (seed, index)) for index, job in enumerate(jobs))
    examples = [e for some in spread(tasks, "Augmenting", len(jobs), here=True) for e in some]
    numbers = [number for number, _, _, quota in jobs for _ in range(quota)]
    return Crops(examples, numbers, [stratum.share for stratum in strata])


def _drawn(draw: Draw, recording: Recording, count: int, seed: tuple[int, int]) -> list[Example]:
    rng = np.random.default_rng(seed)
    return [draw(recording, rng) for _ in range(count)]


class Batch(NamedTuple):
    """Crops of any lengths, packed end to end in time."""

    features: NDArray[np.float32]  # [rows, inputs], standardised
    age: NDArray[np.int32]  # [rows]: how many rows of the same crop come before
    crop: NDArray[np.int32]  # [rows]: which crop it is part of
    frames: NDArray[np.int32]  # [crops]: how many of its rows are sound
    frame_targets: Targets  # [rows, outputs]
    clip_targets: Targets  # [crops, sounds]


def batches(
    crops: Crops, scaler: Scaler, bands: int, config: TrainingConfig, rng: np.random.Generator
) -> Iterator[Batch]:
    """Without end. `bands` is how many of the first features are those of frequency bands."""
    bounds, most = np.cumsum(crops.probabilities), config.batch_frames // _FRAMES_A_CROP
    while True:
        chosen = np.minimum(bounds.searchsorted(rng.random(most)), len(bounds) - 1)
        batch = pack([crops.examples[index] for index in chosen], scaler, config.batch_frames)
        kept = _feature_masks(most, len(scaler.centres), bands, config, rng)
        yield batch._replace(features=batch.features * kept[batch.crop])


def pack(examples: Sequence[Example], scaler: Scaler, rows: int) -> Batch:
    """As many as fill the rows. If they are too few, the first ones come again."""
    lengths = np.array([len(example.features) for example in examples])
    starts, inputs = np.cumsum(lengths) - lengths, len(scaler.centres)
    used = examples[: starts.searchsorted(rows)]
    order = np.arange(rows) % lengths[: len(used)].sum()
    features = np.concatenate([example.features[:, :inputs] for example in used])[order]
    crop = np.repeat(np.arange(len(used)), lengths[: len(used)])[order]
    clip_targets = np.array([example.clip_targets for example in examples])
    clip_targets[starts + lengths > rows] = UNKNOWN  # it is cut short, or left out
    return Batch(
        (features - scaler.centres) / scaler.spreads,
        (order - starts[crop]).astype(np.int32),
        crop.astype(np.int32),
        np.array([example.frames for example in examples], np.int32),
        np.concatenate([example.frame_targets for example in used])[order],
        clip_targets,
    )


def _feature_masks(
    crops: int, inputs: int, bands: int, config: TrainingConfig, rng: np.random.Generator
) -> NDArray[np.float32]:
    """[crops, inputs]: frequency masking, as in SpecAugment, and dropout."""
    width = rng.integers(config.masked_bands + 1, size=(crops, 1))
    first, feature = rng.integers(bands - width + 1), np.arange(inputs)
    masked = (first <= feature) & (feature < first + width)
    dropped = rng.random((crops, inputs)) < config.dropout
    return (~(masked | dropped) / (1 - config.dropout)).astype(np.float32)
