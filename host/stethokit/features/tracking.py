"""From the networks' outputs to events and results, by the device's own C."""

from typing import NamedTuple

import numpy as np

from stethokit_codegen.program import Event, Outcome, Program, Status
from stethokit_codegen.stream import CHEST_OUTPUTS, QUEUE

from . import _stream
from .frames import Words

EVENT = np.dtype([("start", "<u8"), ("end", "<u8"), ("kind", "<i4"), ("confidence", "<i4")])


class Outputs(NamedTuple):
    """Some frames, and what a design's networks made of them."""

    features: Words  # [frames, features]
    clipped: Words  # [frames]
    network: Words  # [frames, outputs]
    chest: Words  # [frames, 3]
    tail: Words  # [lag, outputs]: of the zeros that end a stream. Only `finish` reads it.

    def part(self, rows: slice) -> "Outputs":
        return Outputs(
            self.features[rows], self.clipped[rows], self.network[rows], self.chest[rows], self.tail
        )


class Tracker:
    """device/c/stream/stream.h, from the networks' outputs on. waived: turns the checks off."""

    def __init__(self, program: Program, waived: bool = False) -> None:
        assert program.stream
        self._program, self._design = program, program.stream
        self._plan = _plan(program, 0 if waived else program.gate)
        self._state = bytearray(_stream.state_sizes()[1])

    def push(self, outputs: Outputs, samples: int) -> list[Event]:
        """Takes the frames that so many samples completed."""
        design, count = self._design, len(outputs.clipped)
        arrays = (
            _words(outputs.features, count, len(design.frontend.columns)),
            _words(outputs.clipped, count),
            _words(outputs.network, count, design.heads.outputs),
            _words(outputs.chest, count, CHEST_OUTPUTS),
        )
        events = np.empty(count * len(design.events) + QUEUE, EVENT)
        found = _stream.push(self._state, self._plan, samples, *arrays, events)
        return [Event(*fields) for fields in events[:found].tolist()]

    def finish(self, tail: Words) -> list[Event]:
        tail = _words(tail, self._design.lag, self._design.heads.outputs)
        events = np.empty(QUEUE, EVENT)
        found = _stream.finish(self._state, self._plan, tail, events)
        return [Event(*fields) for fields in events[:found].tolist()]

    def read(self, recent: bool = False) -> Outcome:
        features = np.zeros(len(self._design.columns), np.int32)
        status, reason, heart, breathing = _stream.result(self._state, self._plan, recent, features)
        if status:
            return Outcome(Status(status))
        classifier, listed = self._program.classifier, tuple(features.tolist())
        assert classifier
        if reason:
            return Outcome(Status.OK, listed, (0,) * classifier.classes, classifier.classes, reason)
        scores = tuple(classifier.scores(features[None].astype(np.int64))[0].tolist())
        return Outcome(Status.OK, listed, scores, scores.index(max(scores)), 0, heart, breathing)

    def in_beat(self) -> bool:
        return bool(_stream.look(self._state)[0])

    def digests(self) -> list[int]:
        """Of all the frames' features, outputs and chest checks."""
        return _stream.look(self._state)[1]


def _plan(program: Program, checks: int) -> Words:
    """Four numbers of sk_stream_plan, and then the words of sk_tracker_plan."""
    design = program.stream
    assert design
    stream = design.stream_plan(len(program.labels))
    numbers = [stream[key] for key in ("features", "outputs", "classes", "first_sample")]
    for struct in (
        design.tracker_plan(program.window, checks),
        design.rules.settings,
        *design.rules.event_rules(len(design.event_heads)),
    ):
        numbers += struct.values()
    return np.array(numbers, np.int32)


def _words(values: Words, *shape: int) -> Words:
    """The C trusts the shape."""
    if values.shape != shape:
        raise ValueError(f"expected an array of shape {shape}, not {values.shape}")
    return np.ascontiguousarray(values, np.int32)
