"""Scores a stream model on clips, on the whole recordings that they come from, and on events."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from stethokit_codegen.program import SAMPLE_RATE, Program

from ..audio import read_again
from ..base.parallel import spread
from ..datasets import Clip, Dataset
from ..datasets.annotations.states import STATES
from ..datasets.dataset import by_file, checked_events, spans_by_file
from ..model.labels import background_of
from ..model.stream.inference import Inference, infer
from .event_scores import Annotated, event_scores
from .metrics import Evaluation


class Listened(NamedTuple):
    """One recording."""

    seconds: float
    whole: Inference
    clips: dict[Clip, Inference]  # each from a cold start


def listen(
    program: Program, clips: Sequence[Clip], description: str | None = None
) -> dict[Path, Listened]:
    """For clips that are known to be usable."""
    files = {path: [clips[i] for i in at] for path, at in by_file(clips).items()}
    tasks = (partial(_listen, program, path, its) for path, its in files.items())
    return dict(zip(files, spread(tasks, description, len(files), here=True), strict=True))


def _listen(program: Program, path: Path, clips: Sequence[Clip]) -> Listened:
    samples = read_again(path)
    whole = infer(program, samples)
    channels = {
        channel: read_again(path, channel) for channel in {c.channel for c in clips} - {None}
    }
    cuts = {c: c.cut(channels.get(c.channel, samples)) for c in clips if c.is_part or c.channel}
    alone = {clip: infer(program, cut) for clip, cut in cuts.items()}
    return Listened(len(samples) / SAMPLE_RATE, whole, dict.fromkeys(clips, whole) | alone)


def of_clips(
    labels: tuple[str, ...], clips: Sequence[Clip], listened: Mapping[Path, Listened]
) -> Evaluation:
    heard = [listened[c.path].clips.get(c, listened[c.path].whole) for c in clips]
    scores = np.array([each.scores for each in heard], np.int64)
    poor = sum(each.reason is not None for each in heard)
    return Evaluation(labels, clips, scores, poor_signal=poor, heard=heard)


def with_events(
    evaluation: Evaluation, dataset: Dataset, listened: Mapping[Path, Listened], beats: bool
) -> Evaluation:
    """Adds what the data set's annotations allow to be scored beside its clips."""
    labels, clips = evaluation.labels, evaluation.clips
    segments = [clip for clip in clips if clip.is_part and not clip.model_labelled]
    events = checked_events(dataset.events)
    intervals = spans_by_file([*segments, *(event for event in events if event.label in labels)])
    states = spans_by_file(event for event in events if event.label in STATES)
    groups = {clip.path: clip.patient or clip.path for clip in (*clips, *dataset.extras)}
    recordings = [
        Annotated(groups[path], each.seconds, each.whole, intervals[path], states[path])
        for path, each in listened.items()
    ]
    wholes = [c for c in dataset.wholes if c.path in listened and c.label in labels]
    return replace(
        evaluation,
        events=event_scores(recordings, background_of(labels), beats),
        wholes=replace(of_clips(labels, wholes, listened), dataset=dataset) if wholes else None,
    )
