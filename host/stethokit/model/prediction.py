"""What a model of either kind says of a clip, in the units that people use."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from stethokit_codegen.layers import SCORE_ONE
from stethokit_codegen.program import POOR_SIGNAL, SAMPLE_RATE, Program

from ..audio import Sound
from ..base.errors import RuntimeFault, StethoError


@dataclass(frozen=True)
class SoundEvent:
    """A sound that a stream model found. Times are in seconds, with the model's delay taken out."""

    start: float
    end: float
    event: str
    confidence: float

    def as_row(self, for_people: bool = False) -> dict[str, object]:
        """The columns that commands print."""
        start, end, confidence = (
            f"{value:.3f}" if for_people else round(value, 6)
            for value in (self.start, self.end, self.confidence)
        )
        return {"start": start, "end": end, "event": self.event, "confidence": confidence}


@dataclass(frozen=True)
class Prediction:
    """For a whole clip, or for one of its `windows`. Times are in seconds."""

    label: str
    confidence: float
    scores: dict[str, float]
    start: float
    end: float
    reason: str | None = None  # why the label is "poor-signal"
    heart_rate: float | None = None  # beats a minute, from a heart model that is sure of it
    windows: tuple["Prediction", ...] = field(default=(), repr=False)
    _of_heart: bool = field(default=False, repr=False)
    events: tuple[SoundEvent, ...] = field(default=(), repr=False)  # in order of their start
    breathing_rate: float | None = None  # breaths a minute, from a lung model that is sure of it
    _of_breaths: bool = field(default=False, repr=False)

    def as_row(self, for_people: bool = False) -> dict[str, object]:
        """The columns that commands print."""
        shares = {"confidence": self.confidence, **{f"p_{k}": v for k, v in self.scores.items()}}
        shown = {k: f"{v:.3f}" if for_people else round(v, 6) for k, v in shares.items()}
        rate = {"heart_rate": self.heart_rate} if self._of_heart else {}
        breaths = {"breathing_rate": self.breathing_rate} if self._of_breaths else {}
        return {"label": self.label, **shown, **rate, "reason": self.reason, **breaths}


@contextmanager
def naming(sound: Sound) -> Iterator[None]:
    """Puts a file's name in front of what is wrong with its samples."""
    try:
        yield
    except RuntimeFault:
        raise
    except StethoError as error:
        name = sound if isinstance(sound, str | os.PathLike) else "the clip"
        raise StethoError(f"{name}: {error}") from None


def describe(
    program: Program, scores: Sequence[int], reason: int, rate: int, start: int, end: int
) -> Prediction:
    """From an export's integers, for the samples from `start` to `end`."""
    shares = {k: s / SCORE_ONE for k, s in zip(program.labels, scores, strict=True)}
    return Prediction(
        label=POOR_SIGNAL if reason else max(shares, key=shares.__getitem__),
        confidence=max(shares.values()),
        scores=shares,
        start=start / SAMPLE_RATE,
        end=end / SAMPLE_RATE,
        reason=program.reasons[reason],
        heart_rate=rate / 10 or None,
        _of_heart=program.gives_heart_rate,
    )
