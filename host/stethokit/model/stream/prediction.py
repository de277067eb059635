"""Plays a clip of any length into a stream, on a runtime that is open."""

from collections.abc import Sequence
from dataclasses import replace

from stethokit_codegen.layers import SCORE_ONE
from stethokit_codegen.program import MIN_SAMPLES, SAMPLE_RATE, Event, Outcome, Program

from ...audio import Sound, as_samples, require_sound
from ...base.errors import UsageError
from ...runtimes.base import Runner
from ..prediction import Prediction, SoundEvent, describe, naming


def predict(program: Program, runner: Runner, sound: Sound) -> Prediction:
    """Each of its `windows` is what the stream said of the last few seconds, at its end."""
    samples, events, timeline = as_samples(sound), [], []
    with naming(sound):
        if len(samples) < MIN_SAMPLES:
            require_sound(samples)
        stream = runner.stream()
        for start in range(0, len(samples), program.window):
            part = samples[start : start + program.window]
            events += stream.push(part)
            if len(part) >= MIN_SAMPLES:
                timeline.append(as_prediction(program, stream.recent(), start, start + len(part)))
        events += stream.finish()
        whole = as_prediction(program, stream.read(), 0, len(samples))
    events.sort(key=lambda event: (event.start, event.kind))
    found = tuple(as_sound_event(program, event) for event in events)
    return replace(whole, windows=tuple(timeline), events=found)


def require_events(model: str, events: Sequence[str]) -> None:
    if not events:
        raise UsageError(
            f"{model} finds no events: it only labels whole windows. Use a stream model, such as "
            "lung, heart or one from `stetho train --classifier network`"
        )


def as_prediction(program: Program, outcome: Outcome, start: int, end: int) -> Prediction:
    said = describe(program, outcome.scores, outcome.reason, outcome.heart_rate[0], start, end)
    breathing_rate = outcome.breathing_rate / 10 or None
    return replace(said, breathing_rate=breathing_rate, _of_breaths=program.gives_breathing_rate)


def as_sound_event(program: Program, event: Event, since: int = 0) -> SoundEvent:
    """since: the sample at which the stream started."""
    assert program.stream
    start, end = ((since + at) / SAMPLE_RATE for at in (event.start, event.end))
    return SoundEvent(start, end, program.stream.events[event.kind], event.confidence / SCORE_ONE)
