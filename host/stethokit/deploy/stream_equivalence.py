"""Holds a stream on a runtime against the host's, stage by stage."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, fields
from itertools import islice

import numpy as np

from stethokit_codegen.program import SAMPLE_RATE, Event, Program

from ..audio import Samples
from ..audio.synthesis import breath_sounds, edge_signals, stream_signals
from ..model.stream.vectors import MIXED, STEP, WHOLE, Look, StreamVector, play
from ..runtimes.base import Runner
from .mismatch import Mismatch, Stage, buffer_stages, first_mismatch, named, result_stages

_EVEN = (333,)  # no hop is a multiple of it
_EVENT_FIELDS = [field.name for field in fields(Event)]


def standard_stream_vectors(program: Program) -> list[StreamVector]:
    """A chest check may well refuse a synthetic sound, so the checks are off for some of them."""
    assert program.stream
    chest, other, moving = stream_signals(program.window, program.stream.beats).items()
    edges = edge_signals(STEP)
    plans = [
        (*chest, MIXED, True),
        (*other, _EVEN, False),
        (*moving, WHOLE, True),
        ("full scale, for a whole step", edges.pop("longest"), WHOLE, True),
        *((name, samples, (511,), False) for name, samples in edges.items()),
    ]
    if program.gives_breathing_rate:
        breaths = breath_sounds(27, 9 * SAMPLE_RATE, np.random.default_rng(0))
        plans.append(("four breaths", breaths, WHOLE, True))
    return [StreamVector.record(program, *plan) for plan in plans]


def vectors_of_sound(program: Program, name: str, samples: Samples) -> list[StreamVector]:
    """As a user would play it; and if that is refused, also with the checks off."""
    checked = StreamVector.record(program, name, samples)
    if program.reasons[checked.outcome.reason] in (None, "silence"):
        return [checked]
    return [checked, StreamVector.record(program, f"{name}, unchecked", samples, WHOLE, True)]


def compare_stream(program: Program, vector: StreamVector, runner: Runner) -> Mismatch | None:
    looks = []
    playing = play(runner.stream(vector.waived), vector.samples, vector.pushes)
    for step, (expected, got) in enumerate(zip(vector.looks, playing, strict=True)):
        if got.digests != expected.digests:
            return first_mismatch(vector.name, _frame_stages(program, vector, runner, step, got))
        looks.append(got)
    return first_mismatch(vector.name, _later_stages(program, vector, runner, looks))


def _frame_stages(
    program: Program, vector: StreamVector, runner: Runner, step: int, got: Look
) -> Iterator[Stage]:
    """Plays the sound again, and the step whose checksums were wrong a frame at a time."""
    assert program.stream
    frontend, columns = program.stream.frontend, program.stream.probe_columns
    stream, heard = runner.stream(vector.waived), min(step * STEP, len(vector.samples))
    for _ in islice(play(stream, vector.samples, vector.pushes), step):
        pass
    frames = range(frontend.frames_in(heard), frontend.frames_in(heard + STEP))
    for frame in frames[: len(vector.frames) - frames.start]:
        end = (frame + 2) * frontend.frame_samples
        stream.push(vector.samples[heard:end])
        heard, ours, theirs = end, iter(vector.frames[frame].tolist()), iter(stream.probe()[3:])
        place = f"frame {frame} at {end / SAMPLE_RATE:g} s"
        for stage, names in columns.items():
            values = (list(islice(side, len(names))) for side in (ours, theirs))
            yield Stage(stage, named(*(f"{place}, {name}" for name in names)), *values)
    pushes = ", ".join(map(str, vector.pushes))
    place = f"the checksum from {step * STEP / SAMPLE_RATE:g} s on, in pushes of {pushes} samples"
    for stage, right, found in zip(columns, vector.looks[step].digests, got.digests, strict=True):
        yield Stage(stage, named(place), [right], [found])


def _later_stages(
    program: Program, vector: StreamVector, runner: Runner, looks: Sequence[Look]
) -> Iterator[Stage]:
    yield Stage("events", _event_place, _event_values(vector.looks), _event_values(looks))
    yield from result_stages(program, vector.outcome, looks[-1].outcome)
    for step, (expected, got) in enumerate(zip(vector.looks, looks, strict=True), 1):
        when = f"at {min(step * STEP, len(vector.samples)) / SAMPLE_RATE:g} s"
        yield Stage(
            "events", named(f"how many came {when}"), [len(expected.events)], [len(got.events)]
        )
        yield Stage(
            "events", named(f"in a beat {when}"), [int(expected.in_beat)], [int(got.in_beat)]
        )
        recent = result_stages(program, expected.outcome, got.outcome)
        yield from _inside("recent result", f"{when}, ", recent)
    if not vector.waived and len(vector.samples) <= STEP:  # any board has room for so many
        at_once = result_stages(program, vector.outcome, runner.run(vector.samples))
        yield from _inside("classify", "", at_once)
        yield from buffer_stages("samples, which must be left alone", vector.samples, runner)


def _inside(outer: str, prefix: str, stages: Iterable[Stage]) -> Iterator[Stage]:
    for name, place, expected, got in stages:
        places = (f"{prefix}{name} {place(i)}".strip() for i in range(len(expected)))
        yield Stage(outer, named(*places), expected, got)


def _event_values(looks: Iterable[Look]) -> list[int]:
    return [value for look in looks for event in look.events for value in astuple(event)]


def _event_place(index: int) -> str:
    event, field = divmod(index, len(_EVENT_FIELDS))
    return f"the {_EVENT_FIELDS[field]} of event {event}"
