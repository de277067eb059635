"""What a stream model makes of a clip, in the form that is scored."""

from collections.abc import Sequence
from typing import NamedTuple

from stethokit_codegen.layers import SCORE_ONE
from stethokit_codegen.program import MIN_SAMPLES, Outcome, Program

from ...audio import Samples
from ...features.frames import Framer
from ...features.tracking import Outputs, Tracker
from ...runtimes.native_stream import run_networks
from ..prediction import SoundEvent
from .prediction import as_sound_event


class Inference(NamedTuple):
    scores: Sequence[int]  # Q15. A poor signal gets them too, as if it had not been checked.
    reason: str | None
    events: Sequence[SoundEvent]
    heart_rate: float | None
    breathing_rate: float | None = None
    features: Sequence[int] = ()  # Q16, from which the scores came; none if all is silence


def infer(program: Program, samples: Samples) -> Inference:
    assert program.stream
    outputs = run_networks(program.stream, Framer(program.stream.frontend)(samples))
    return replay(program, outputs, len(samples))


def replay(program: Program, outputs: Outputs, samples: int | None = None) -> Inference:
    """The same from the outputs of `run_networks`, which serve any rules, checks or classifier.

    samples: the clip's length. By default, that of its frames.
    """
    samples = _length(program, outputs) if samples is None else samples
    tracker = Tracker(program)
    events = tracker.push(outputs, samples) + tracker.finish(outputs.tail)
    outcome = unchecked = tracker.read()
    if outcome.reason:
        tracker = Tracker(program, waived=True)
        tracker.push(outputs, samples)
        unchecked = tracker.read()
    classes, scored = len(program.labels), any(unchecked.scores)
    return Inference(
        unchecked.scores if scored else [SCORE_ONE // classes] * classes,
        program.reasons[outcome.reason],
        [as_sound_event(program, event) for event in events],
        outcome.heart_rate[0] / 10 or None,
        outcome.breathing_rate / 10 or None,
        unchecked.features if scored else (),
    )


def replay_recent(program: Program, outputs: Outputs) -> list[Outcome]:
    """What a board shows: the recent result at the end of each window, and of the clip."""
    assert program.stream
    frames_in, length = program.stream.frontend.frames_in, _length(program, outputs)
    tracker, shown = Tracker(program), []
    for start in range(0, length - MIN_SAMPLES + 1, program.window):
        end = min(start + program.window, length)
        tracker.push(outputs.part(slice(frames_in(start), frames_in(end))), end - start)
        shown.append(tracker.read(recent=True))
    return shown


def _length(program: Program, outputs: Outputs) -> int:
    """The fewest samples that give those frames."""
    assert program.stream
    return (len(outputs.clipped) + 1) * program.stream.frontend.frame_samples
