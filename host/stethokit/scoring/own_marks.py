"""Notices marks that a model made, in tracks that do not say so, as earlier releases' do not."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import chain

from stethokit_codegen.program import SAMPLE_RATE, Program

from ..audio import read_again
from ..base.errors import StethoError
from ..datasets import Clip, Dataset
from ..datasets.annotations.model_labelled import Marks
from ..datasets.dataset import Span, by_file
from ..model import TrainedModel
from ..model.loading import EARLIER, SHIPPED, shipped_model
from ..model.stream.inference import infer


def with_own_marks_flagged(dataset: Dataset, model: TrainedModel) -> Dataset:
    """Marks are model-labelled where most in a recording are this model's, or a shipped one's.

    No person places two marks where a model does, to the millisecond at both ends.
    """
    if dataset.scoring:  # it is a published one
        return dataset
    marks = [m for m in (*dataset.clips, *dataset.events) if m.is_part and m.model_labelled is None]
    own: set[Clip] = set()
    for indices in by_file(marks).values():
        with suppress(StethoError):  # scoring will name a recording that cannot be read
            own.update(_by_a_model([marks[index] for index in indices], model))
    if not own:
        return dataset
    clips, events = (
        [replace(mark, model_labelled=True) if mark in own else mark for mark in each]
        for each in (dataset.clips, dataset.events)
    )
    return replace(dataset, clips=clips, events=events)


def _by_a_model(marks: Sequence[Clip], model: TrainedModel) -> list[Clip]:
    """Of one recording."""
    for program in chain([model.program], _shipped()):
        if _is_most(list(_on_frames(marks, program)), marks):
            events = infer(program, read_again(marks[0].path)).events
            theirs = Marks(Span(event.start, event.end, event.event) for event in events)
            if _is_most(same := [mark for mark in marks if mark in theirs], marks):
                return same
    return []


def _is_most(some: Sequence[Clip], marks: Sequence[Clip]) -> bool:
    return 2 * len(some) > len(marks)


def _on_frames(marks: Sequence[Clip], program: Program) -> Iterator[Clip]:
    """Those that last a whole number of its frames. This spares most recordings the listening."""
    if design := program.stream:
        for mark in marks:
            samples = round(((mark.end or 0) - (mark.start or 0)) * SAMPLE_RATE)
            if mark.label in design.events and (samples + 1) % design.frontend.frame_samples <= 2:
                yield mark


@cache
def _shipped() -> list[Program]:
    return [shipped_model(name).program for name in (*SHIPPED, *EARLIER)]
