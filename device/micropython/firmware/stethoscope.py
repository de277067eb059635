"""Samples in, results and events out."""

import gc
import time

from micropython import const

from ..core.words import sample_buffer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable  # noqa: UP035

    from ..core.plan import Ints
    from ..firmware.console import Console

_AUDIO_SAMPLES = const(512)  # in a line
_LOSS_SETTLES = const(500)  # milliseconds: a stall is counted piece by piece, and told once
_RESULT_KEYS = ("label", "confidence", "scores", "reason", "heart_rate", "breathing_rate")
_NO_MICROPHONE = (
    "no sound on the microphone's data pin: check its power and its SCK, WS and SD wires, "
    "and that L/R goes to ground"
)


def _new_stream(model: "Any") -> "Any":
    gc.collect()  # or its state would lie beyond the garbage, and split what is free
    return model.Stream() if hasattr(model, "Stream") else None


def _describe(model: "Any") -> "dict[str, Any]":
    about = {"labels": model.LABELS, "window": model.WINDOW, "rate": 8000}
    about["fingerprint"], about["events"] = model.FINGERPRINT, getattr(model, "EVENTS", ())
    return about


class Stethoscope:
    """`hear` and `miss` are for the microphone's callback. The rest is for the main loop.

    The sound goes to one listener at a time: Windows, Streaming or a Take, which share the buffer.
    A listener's `push` and `gap` return how many samples it has had to let go.

    All models are loaded at once: some ports never free native code, so none is ever unloaded.
    `note` is what `as_note` gave before a restart. If that was for a take, no model is loaded.
    """

    def __init__(
        self,
        settings: "Any",
        load: "Callable[[str], Any]",
        console: "Console",
        show_result: "Callable[[dict[str, Any]], object]",
        show_event: "Callable[[str], object]",
        note: "dict[str, Any] | None" = None,
    ) -> None:
        note = note or {}
        self._names, self._buffer, self._console = settings.MODELS, settings.BUFFER, console
        self._show_result, self._show_event = show_result, show_event
        self.has_models = not note.get("for_take")
        self._models = [load(name) for name in self._names if self.has_models]
        self._about = list(map(_describe, self._models)) or note["about"]
        self._streams = [_new_stream(model) for model in self._models]
        self._packet, self._packed = memoryview(sample_buffer(_AUDIO_SAMPLES)), 0
        self.position = note.get("position", 0)  # samples since the start, lost ones too
        self.lost = self._lost_told = note.get("lost", 0)
        self._losing_since: int | None = None
        self.take: Any = None
        self._index = note.get("index", 0) - 1
        self.next_model()

    @property
    def name(self) -> str:
        return self._names[self._index]

    def next_model(self) -> None:
        self._index = (self._index + 1) % len(self._names)
        if self.has_models:
            self.model = self._models[self._index]
            self.listen(self.take)
        self.hello()

    def listen(self, take: "Any" = None) -> None:
        """Starts afresh with the model, or else gives the sound to a take."""
        self.take = take
        if take:
            self.listener = take
        elif stream := self._streams[self._index]:
            # Imported here, as `flash` leaves out the module that no model needs.
            from ..firmware.streaming import Streaming

            self.listener = Streaming(self._buffer, self.model, stream, self)
        else:
            from ..firmware.windows import Windows

            self.listener = Windows(self._buffer, self.model, self)

    def as_note(self, for_take: bool) -> "dict[str, Any]":
        note = {"for_take": for_take, "about": self._about, "index": self._index}
        note["position"], note["lost"] = self.position, self.lost
        return note

    def command(self, letter: str) -> None:
        if letter == "?":
            self.hello()
        elif letter == "n":
            self.next_model()
        elif letter == "s":
            self._console.start_audio()
        elif letter == "x":
            self._console.streaming = False

    # ---- In ----

    def hear(self, block: "Ints", alive: bool = True) -> None:
        count = len(block)
        self.lost += self.listener.push(block, alive, self.position)
        self.position += count
        if not self._console.streaming:
            self._packed = 0
            return
        self._packet[self._packed : self._packed + count] = block
        self._packed += count
        if self._packed + count > _AUDIO_SAMPLES:
            self._send_packet()

    def miss(self, count: int) -> None:
        if self._packed:
            self._send_packet()
        self.lost += count + self.listener.gap()
        self.position += count

    def step(self) -> bool:
        """Does a piece of the model's work, if there is any."""
        if self.lost != self._lost_told:
            if self._losing_since is None:
                self._losing_since = time.ticks_ms()
            elif time.ticks_diff(time.ticks_ms(), self._losing_since) > _LOSS_SETTLES:
                self._tell_loss()
        return self.listener.step()

    def end(self) -> None:
        """For a recording that is played in, with the microphone off: says all that is left."""
        self.listener.end()

    # ---- Out ----

    def hello(self) -> None:
        self._hinted = False
        about = {"model": self.name, "models": self._names}
        about.update(self._about[self._index])
        self._console.say("hello", about)

    def conclude(self, result: "Any", start: int, count: int, took_ms: int) -> None:
        """`result` is the model's, or None if the microphone gave nothing."""
        self._tell_loss()
        report: dict[str, Any] = {name: getattr(result, name, None) for name in _RESULT_KEYS}
        if not result:
            if not self._hinted:
                self._console.notice(_NO_MICROPHONE)
            report.update({"label": self.model.POOR_SIGNAL, "reason": "no-microphone"})
            report.update({"confidence": 0, "scores": [0] * len(self.model.LABELS)})
        self._hinted = not result
        report.update({"model": self.name, "start": start, "count": count, "took_ms": took_ms})
        gc.collect()
        report.update({"lost": self.lost, "dropped": self._console.dropped, "free": gc.mem_free()})
        self._console.say("result", report)
        self._show_result(report)

    def announce(self, event: "Any", origin: int) -> None:
        """`origin` is the position from which the event's times count."""
        fields = {"model": self.name, "event": event.name, "confidence": event.confidence}
        fields["start"], fields["end"] = origin + event.start, origin + event.end
        self._console.say("event", fields)
        self._show_event(event.name)

    def _tell_loss(self) -> None:
        fresh, self._lost_told, self._losing_since = self.lost - self._lost_told, self.lost, None
        if fresh:
            self._console.notice("lost %d samples, %d in all" % (fresh, self._lost_told))

    def _send_packet(self) -> None:
        self._console.audio(self.position - self._packed, self._packet[: self._packed])
        self._packed = 0
