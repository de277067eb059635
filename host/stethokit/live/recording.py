"""Adds one recording to a collection."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from stethokit_codegen.program import MIN_SAMPLES, SAMPLE_RATE

from ..base.errors import StethoError
from ..base.files import reason
from .board import open_board
from .collection import Collection, Details
from .events import Block, Detection, Event, Hint, Reading, duration_samples, limited
from .interrupts import uninterrupted
from .microphone import open_microphone
from .watch import PERMISSION, WIRING, watched
from .wav import MAX_SAMPLES

_NO_SOUND = 20.0  # seconds


@dataclass(frozen=True)
class Source:
    name: str  # for the manifest
    events: Iterator[Event]


@contextmanager
def open_source(device: str | None, port: str | None, duration: float | None) -> Iterator[Source]:
    count = min(duration_samples(duration) or MAX_SAMPLES, MAX_SAMPLES)
    if port is None:
        with open_microphone(device) as microphone:
            events = watched(limited(microphone, count), PERMISSION)
            yield Source(f"microphone {microphone.name}", events)
    else:
        with open_board(port) as board:
            yield Source("board", watched(limited(_sound_of(board.events(True)), count), WIRING))


def _sound_of(events: Iterable[Event]) -> Iterator[Event]:
    """Without the model's opinion, which should not sway the label."""
    unheard = 0.0  # seconds that the board has classified since it last sent sound
    for event in events:
        if isinstance(event, Hint) and event.ends_sound:
            raise StethoError(event.message)
        if isinstance(event, Detection):
            continue
        if not isinstance(event, Reading):
            unheard = 0 if isinstance(event, Block) and len(event.samples) else unheard
            yield event
        elif event.prediction.reason == "no-microphone":
            raise StethoError(f"the board hears no microphone; {WIRING}")
        elif (unheard := unheard + event.prediction.end - event.prediction.start) > _NO_SOUND:
            raise StethoError(
                "the board sends results but no sound; try another cable, or flash it again"
            )


class Recorder:
    """Lists its file as soon as that holds sound, so that whatever ends it leaves it usable.

    A file that never held sound is removed.
    """

    def __init__(self, collection: Collection, details: Details, source: str) -> None:
        self._collection, self._details, self._source = collection, details, source
        self._first: int | None = None
        self._varies = self.is_listed = False
        self.clipped = 0.0  # seconds
        self.breaks = 0  # places where sound is missing
        self._was_damaged = False
        with _writing(collection.folder):
            self._wav = collection.new_wav(details)
        self.path = self._wav.path

    @property
    def seconds(self) -> float:
        return self._wav.count / SAMPLE_RATE

    def add(self, block: Block) -> None:
        if not len(samples := block.samples):
            return
        self._first = int(samples[0]) if self._first is None else self._first
        self._varies = self._varies or bool((samples != self._first).any())
        self.clipped += block.clipped * len(samples) / SAMPLE_RATE
        self.breaks += block.damaged and not self._was_damaged
        self._was_damaged = block.damaged
        with _writing(self.path):
            self._wav.append(samples)
        if self._varies and self._wav.count >= MIN_SAMPLES and not self.is_listed:
            with _writing(self._collection.manifest):
                self._collection.list_wav(self._wav, self._details, self._source)
                self.is_listed = True

    def close(self) -> None:
        with _writing(self.path):
            if self.is_listed:
                self._wav.close()
            else:
                self._wav.discard()


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        with uninterrupted():
            yield
    except OSError as error:
        raise StethoError(f"cannot write {path}: {reason(error)}") from None
