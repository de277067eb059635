"""What a stream model makes of a clip, in the form that is scored."""

from collections.abc import Sequence
from typing import NamedTuple

from stethokit_codegen.layers import SCORE_ONE
from stethokit_codegen.program import Program

from ...audio import Samples
from ...runtimes.native_stream import NativeStream
from ..prediction import SoundEvent
from .prediction import as_sound_event


class Heard(NamedTuple):
    scores: Sequence[int]  # Q15. A poor signal gets them too, as if it had not been checked.
    reason: str | None
    events: Sequence[SoundEvent]
    heart_rate: float | None


def hear(program: Program, samples: Samples) -> Heard:
    stream = NativeStream(program)
    events = stream.push(samples) + stream.finish()
    outcome = unchecked = stream.read()
    if outcome.reason:
        stream = NativeStream(program, waived=True)
        stream.push(samples)
        unchecked = stream.read()
    classes = len(program.labels)
    return Heard(
        unchecked.scores if any(unchecked.scores) else [SCORE_ONE // classes] * classes,
        program.reasons[outcome.reason],
        [as_sound_event(program, event) for event in events],
        outcome.heart_rate[0] / 10 or None,
    )
