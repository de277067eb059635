"""Plays blocks into a stream model as they come."""

from collections.abc import Iterable, Iterator

import numpy as np

from stethokit_codegen.program import MIN_SAMPLES, Outcome, Program, Status
from stethokit_codegen.program import Event as Found

from ..audio import Samples
from ..model.stream.prediction import as_prediction, as_sound_event
from ..runtimes.native_stream import NativeStream
from .events import Block, Detection, Event, Reading, level, spoilt


def streamed(events: Iterable[Event], program: Program) -> Iterator[Event]:
    """The events, with each sound as it is found, and a reading after each window.

    A break would pass for a crackle and shift every time after it, so the stream starts anew there.
    """
    run = None
    for event in events:
        yield event
        if not isinstance(event, Block) or not len(event.samples):
            continue
        if not event.damaged:
            run = run or _Run(program, event.start)
            yield from run.push(event.samples)
        elif run:
            yield from run.break_off(event)
            run = None
    if run:
        yield from run.finish()


class _Run:
    """One stream, over sound without a break."""

    def __init__(self, program: Program, start: int) -> None:
        self._program, self._stream = program, NativeStream(program)
        self._since = self._window_start = start
        self._window, self._filled = np.empty(program.window, np.int16), 0  # for its level

    def push(self, samples: Samples) -> Iterator[Event]:
        while len(part := samples[: len(self._window) - self._filled]):
            self._window[self._filled :][: len(part)] = part
            self._filled, samples = self._filled + len(part), samples[len(part) :]
            yield from map(self._detection, self._stream.push(part))
            if self._filled == len(self._window):
                yield self._reading()

    def finish(self) -> Iterator[Event]:
        if self._filled >= MIN_SAMPLES:
            yield self._reading()
        yield from map(self._detection, self._stream.finish())

    def break_off(self, block: Block) -> Iterator[Event]:
        yield from map(self._detection, self._stream.finish())
        heard = np.concatenate([self._window[: self._filled], block.samples])
        nothing = Outcome(Status.OK, scores=(0,) * len(self._program.labels))
        said = as_prediction(self._program, nothing, self._window_start, block.end)
        yield Reading(self._program.name, spoilt(said), level(heard))

    def _reading(self) -> Reading:
        end = self._window_start + self._filled
        said = as_prediction(self._program, self._stream.recent(), self._window_start, end)
        reading = Reading(self._program.name, said, level(self._window[: self._filled]))
        self._window_start, self._filled = end, 0
        return reading

    def _detection(self, event: Found) -> Detection:
        return Detection(self._program.name, as_sound_event(self._program, event, self._since))
