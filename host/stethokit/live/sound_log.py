"""The latest sounds that a model has found, for a view to draw."""

from collections import Counter, deque
from collections.abc import Sequence

from stethokit_codegen.program import SAMPLE_RATE

from ..model.prediction import SoundEvent
from .events import Block, Detection, Reading

_KEPT = 500  # more than any view has room for


class SoundLog:
    def __init__(self, model: str, names: Sequence[str]) -> None:
        self._model, self._heard_to = model, 0
        self.names = list(names)  # of the kinds of sound
        self.latest: deque[SoundEvent] = deque(maxlen=_KEPT)
        self.counts: Counter[str] = Counter()  # since the model began
        self.now = 0.0  # seconds, on the clock of the source

    def note(self, event: Block | Reading | Detection) -> None:
        if isinstance(event, Block):
            if len(event.samples):
                if event.start < self._heard_to:  # the board has started afresh
                    self.latest.clear()
                self._heard_to, self.now = event.end, event.end / SAMPLE_RATE
            return
        if event.model != self._model:  # its button was pressed
            self._model, self.names, self.counts = event.model, [], Counter()
            self.latest.clear()
        if isinstance(event, Detection):
            sound = event.sound
            if sound.event not in self.names:
                self.names.append(sound.event)
            self.latest.append(sound)
            self.counts[sound.event] += 1
        # A board may send no sound, which would tell the time.
        self.now = max(
            self.now, (event.sound if isinstance(event, Detection) else event.prediction).end
        )
