"""What passes from a source of sound to those who show, keep or classify it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from stethokit_codegen.program import MIN_SAMPLES, POOR_SIGNAL, SAMPLE_RATE

from ..audio import Samples
from ..base.errors import UsageError
from ..model.prediction import Prediction, SoundEvent

FLOOR = -100.0  # dBFS: the level of silence, just under that of one 16-bit step

_FULL_SCALE = 32768
_CLIPPED_SHARE = 0.005


@dataclass(frozen=True, eq=False)
class Block:
    """Sound at 8 kHz. An empty one only says that the source is still waiting."""

    start: int  # in samples, counting those that are known to be lost
    samples: Samples
    damaged: bool = False  # some sound is missing, in it or just before it
    clipped: bool = False

    @property
    def end(self) -> int:
        return self.start + len(self.samples)


WAITING = Block(0, np.zeros(0, np.int16))


@dataclass(frozen=True)
class Reading:
    """The answer for one window."""

    model: str
    prediction: Prediction
    level: float | None  # dBFS. A board does not report it.

    def record(self) -> dict[str, object]:
        """The columns of `classify --timeline`, and the same keys whatever the source."""
        said = self.prediction
        return {
            "start": said.start,
            "end": said.end,
            **said.as_row(),
            "reason": said.reason,
            "heart_rate": said.heart_rate,
            "breathing_rate": said.breathing_rate,
            "level": None if self.level is None else round(self.level, 1),
            "model": self.model,
        }


@dataclass(frozen=True)
class Detection:
    """A sound that a stream model has found."""

    model: str
    sound: SoundEvent

    def record(self) -> dict[str, object]:
        """The columns of `classify --events`."""
        return {**self.sound.as_row(), "model": self.model}


@dataclass(frozen=True)
class Hint:
    """Something that the user should put right."""

    message: str
    ends_sound: bool = False  # no block will follow


Event: TypeAlias = Block | Reading | Detection | Hint


def spoilt(said: Prediction) -> Prediction:
    """What is left of an answer for sound that has lost samples."""
    nothing = replace(said, confidence=0.0, scores=dict.fromkeys(said.scores, 0.0))
    nothing = replace(nothing, heart_rate=None, breathing_rate=None)
    return replace(nothing, label=POOR_SIGNAL, reason="lost-samples")


def level(samples: Samples) -> float:
    """The RMS about the mean, in dBFS."""
    rms = float(samples.std()) / _FULL_SCALE
    return max(FLOOR, 20 * math.log10(rms)) if rms else FLOOR


def is_clipped(values: np.ndarray, full_scale: float = _FULL_SCALE) -> bool:
    edge = 0.999 * full_scale
    return int(np.count_nonzero((values >= edge) | (values <= -edge))) > _CLIPPED_SHARE * len(
        values
    )


def duration_samples(seconds: float | None) -> int | None:
    shortest = MIN_SAMPLES / SAMPLE_RATE
    if seconds is not None and not shortest <= seconds < 1e9:
        raise UsageError(f"the duration must be {shortest:g} seconds or more, not {seconds:g}")
    return None if seconds is None else round(seconds * SAMPLE_RATE)


def limited(events: Iterable[Event], count: int | None) -> Iterator[Event]:
    """Ends after exactly `count` samples."""
    for event in events:
        if count is not None and isinstance(event, Block):
            if len(event.samples) >= count:
                yield replace(event, samples=event.samples[:count])
                return
            count -= len(event.samples)
        yield event
