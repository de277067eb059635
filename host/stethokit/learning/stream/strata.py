"""Which crops a network is trained on, for a user's own recordings."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from stethokit_codegen.program import SAMPLE_RATE

from ...base.errors import warn
from .augment import Augmentation
from .data import Recording
from .heads import Task
from .learner import NetworkLearner
from .sampling import Crops, Stratum, by_class, draw_crops
from .synthetic import SYNTHETIC_SOUNDS

_USES = 4  # how often a crop is trained on, about
_MOST_CROPS = 30_000
_LOOPED = 0.15  # against a source's other crops: short recordings, repeated to a crop's length
_SYNTHETIC = 0.1  # of all crops, for each sound that the recordings lack


def crops_for(learner: NetworkLearner, recordings: Sequence[Recording], seed: int) -> Crops:
    """Small sources are oversampled: each one's share goes by the square root of its patients."""
    task, config = learner.task, learner.config
    draw = partial(learner.crop, augment=Augmentation())
    sources: dict[str, list[Recording]] = defaultdict(list)
    for recording in _with_usable_segments(recordings, task):
        sources[recording.source].append(recording)

    strata: list[Stratum] = []
    for its in sources.values():
        share = len({recording.group for recording in its}) ** 0.5
        short = [recording for recording in its if recording.seconds < config.crop_seconds / 2]
        segments = [cut for recording in its for cut in recording.cut_segments()]
        looped_share = share * _LOOPED * len(short) / len(its)
        strata += by_class(its, share, draw, task.background)
        strata += by_class(segments, share, draw, task.background)
        strata += by_class(short, looped_share, partial(draw, loop=True), task.background)

    # So that an adapted model does not unlearn the sounds that these recordings lack.
    normal = [recording for recording in recordings if recording.label == task.background]
    share = _SYNTHETIC * sum(stratum.share for stratum in strata)
    for sound in _lacking(recordings, task):
        if normal and sound in SYNTHETIC_SOUNDS:
            strata.append(Stratum(normal, share, partial(draw, add=SYNTHETIC_SOUNDS[sound])))

    seconds = np.mean([min(recording.seconds, config.crop_seconds) for recording in recordings])
    trained = config.steps * config.batch_frames * task.frontend.frame_samples / SAMPLE_RATE
    return draw_crops(strata, min(round(trained / seconds / _USES), _MOST_CROPS), seed)


def _with_usable_segments(recordings: Sequence[Recording], task: Task) -> Sequence[Recording]:
    """Cut out, abnormal segments without normal ones would teach that what is short is abnormal."""
    labels = {span.label for recording in recordings for span in recording.segments}
    if not task.background or task.background in labels:
        return recordings
    return [replace(each, segments=(), annotations=each.timed) for each in recordings]


def _lacking(recordings: Sequence[Recording], task: Task) -> list[str]:
    labels = {recording.label for recording in recordings if recording.label}
    labels |= {span.label for recording in recordings for span in recording.segments}
    heard = np.any([task.has(label) for label in labels], axis=0)
    if lacking := [sound for sound, known in zip(task.sounds, heard, strict=True) if not known]:
        warn(
            f"no recording is labelled {' or '.join(lacking)}; the model keeps that label, but "
            "these recordings cannot show how well it still finds it"
        )
    return lacking
