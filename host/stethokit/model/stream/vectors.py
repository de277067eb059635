"""A stream model's test vector: a sound, how it is pushed, and all that the host made of it."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass
from itertools import cycle
from typing import Any, Self

import numpy as np

from stethokit_codegen.program import Event, Outcome, Program

from ...audio import Samples
from ...base.errors import StethoError
from ...features.frames import Words
from ...runtimes.base import Stream
from ...runtimes.native_stream import NativeStream
from ..packing import (
    outcome_from_json,
    outcome_to_json,
    pack,
    require_lengths,
    require_whole,
    unpack,
)

STEP = 4000  # samples from one look at a stream to the next. Stored vectors depend on it.
WHOLE = (STEP,)
MIXED = (1, 7, 255, 257, 1480, 2333)  # inside a hop, either side of its end, and many at once


@dataclass(frozen=True)
class Look:
    """What a stream shows after a step of sound, or after it is finished."""

    digests: tuple[int, ...]  # of the frame features, the network and the chest check
    events: tuple[Event, ...]  # since the look before
    in_beat: bool
    outcome: Outcome  # the recent result; or once finished, that for all the sound

    def to_json(self) -> dict[str, Any]:
        events = [list(astuple(event)) for event in self.events]
        shown = {"digests": list(self.digests), "events": events, "in_beat": self.in_beat}
        return shown | outcome_to_json(self.outcome)

    @classmethod
    def from_json(cls, entry: dict[str, Any], program: Program) -> Self:
        require_lengths(len(entry["digests"]) == 3)
        require_whole(*entry["digests"], *(value for event in entry["events"] for value in event))
        events = tuple(Event(*event) for event in entry["events"])
        outcome = outcome_from_json(entry, program)
        return cls(tuple(entry["digests"]), events, _flag(entry["in_beat"]), outcome)


def play(stream: Stream, samples: Samples, pushes: tuple[int, ...]) -> Iterator[Look]:
    """pushes: their lengths, over and over. The end of a step cuts one short."""

    def look(events: list[Event], outcome: Outcome) -> Look:
        return Look(tuple(stream.probe()[:3]), tuple(events), stream.in_beat(), outcome)

    lengths = cycle(pushes)
    for start in range(0, len(samples), STEP):
        rest, events = samples[start : start + STEP], []
        while len(rest):
            length = next(lengths)
            events += stream.push(rest[:length])
            rest = rest[length:]
        yield look(events, stream.recent())
    last = stream.finish()
    yield look(last, stream.read())


@dataclass(frozen=True, eq=False)
class StreamVector:
    name: str
    samples: Samples
    pushes: tuple[int, ...]  # how a runtime is to be given them
    waived: bool  # whether the checks of the signal are off
    frames: Words  # a row for each, of the values that StreamDesign.probe_columns names
    looks: tuple[Look, ...]

    @property
    def outcome(self) -> Outcome:
        return self.looks[-1].outcome

    @classmethod
    def record(
        cls,
        program: Program,
        name: str,
        samples: Samples,
        pushes: tuple[int, ...] = MIXED,
        waived: bool = False,
    ) -> Self:
        """The host takes whole steps, so a runtime that agrees has also shown that the lengths of
        its pushes change nothing."""
        stream = NativeStream(program, waived)
        stream.trace = [np.zeros((0, _width(program)), np.int32)]
        looks = tuple(play(stream, samples, WHOLE))
        return cls(name, samples, pushes, waived, np.concatenate(stream.trace), looks)

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "samples": pack(self.samples),
            "pushes": list(self.pushes),
            "waived": self.waived,
            "frames": pack(self.frames),
            "looks": [look.to_json() for look in self.looks],
        }

    @classmethod
    def from_json(cls, entry: dict[str, Any], program: Program) -> Self:
        assert program.stream
        looks = tuple(Look.from_json(look, program) for look in entry["looks"])
        samples = unpack(entry["samples"], np.int16, STEP * len(looks))
        shape = program.stream.frontend.frames_in(len(samples)), _width(program)
        frames, pushes = unpack(entry["frames"], np.int32, shape[0] * shape[1]), entry["pushes"]
        require_lengths(len(looks) == len(range(0, len(samples), STEP)) + 1)
        require_lengths(len(frames) == shape[0] * shape[1])
        require_whole(*pushes)
        if not pushes or not all(0 < length <= STEP for length in pushes):
            raise StethoError(f"a vector's pushes must each be 1 to {STEP} samples")
        waived = _flag(entry["waived"])
        return cls(str(entry["name"]), samples, tuple(pushes), waived, frames.reshape(shape), looks)


def _width(program: Program) -> int:
    assert program.stream
    return sum(map(len, program.stream.probe_columns.values()))


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise StethoError("a vector holds something other than true or false")
    return value
