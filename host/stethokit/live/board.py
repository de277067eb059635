"""A flashed board as a source: its own results, and its sound if that is asked for."""

import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from stethokit_codegen.layers import SCORE_ONE
from stethokit_codegen.program import SAMPLE_RATE

from ..base.errors import RuntimeFault, unknown, warn
from ..board import stream
from ..board.port import find_port, open_port
from ..model.prediction import Prediction, SoundEvent
from .events import WAITING, Block, Detection, Event, Hint, Reading, is_clipped

_ASK_EVERY = 2.0  # seconds
_PATIENCE = 10.0  # for a first sign of the firmware
_URL_PATIENCE = 90.0  # the same behind a URL, where an emulator may be
_WORK_PATIENCE = 30.0  # for a restart, a hello or a result, beside the time for its window
_SLOWEST = 8  # times real time, to hear a window and classify it
_URL_WORK_PATIENCE = 600.0
_CHATTER = 20  # lines of text that are more than a banner and a traceback
_PROMPT = b">>> "


class Board:
    """Never interrupts the firmware: it only listens, and sends the letters that it obeys."""

    def __init__(self, port: Any, name: str) -> None:
        self.name, self.parser = name, stream.Parser()
        self._port, self._last_text = port, ""
        self._early: deque[stream.Message] = deque(maxlen=100)  # what came with the hello
        self._behind_url = "://" in name
        self._waited = 0.0  # seconds spent in reading: a clock that stops while our caller works
        self.hello = self._greet()
        if self.hello.rate != SAMPLE_RATE:
            raise RuntimeFault(f"the board on {name} samples at {self.hello.rate} Hz, not at 8000")

    def choose(self, model: str) -> None:
        """Switches to another of the models that were flashed."""
        if model not in self.hello.models:
            raise unknown("model on the board", model, self.hello.models)
        for _ in self.hello.models:
            if self.hello.model != model:
                self._send(stream.NEXT_MODEL)
                self.hello = self._await_switch()
                self._early = deque(m for m in self._early if isinstance(m, stream.Notice))
        if self.hello.model != model:
            raise RuntimeFault(f"the board on {self.name} does not switch to {model}")

    def events(self, audio: bool) -> Iterator[Event]:
        self._send(stream.START_AUDIO if audio else stream.STOP_AUDIO)
        expected: int | None = None
        deadline = self._deadline(self.hello.window)
        for message in self._messages():
            if isinstance(message, stream.Result | stream.Audio):
                deadline = self._deadline(self.hello.window)
            elif self._waited > deadline:
                raise RuntimeFault(
                    f"the board on {self.name} has fallen silent{self._last_words()}; unplug it, "
                    "switch off its battery and plug it in again, or run: stetho check-board"
                )
            if message is None:
                yield WAITING
            elif isinstance(message, stream.Hello):
                self.hello = message
                if audio:  # it may have started afresh
                    self._send(stream.START_AUDIO)
            elif isinstance(message, stream.Notice):
                refused = message.code == stream.NO_AUDIO
                audio = audio and not refused
                yield Hint(f"the board says: {message.message}", ends_sound=refused)
            elif isinstance(message, stream.Result):
                yield from self._reading(message)
            elif isinstance(message, stream.Event):
                span = message.start / SAMPLE_RATE, message.end / SAMPLE_RATE
                yield Detection(message.model, SoundEvent(*span, message.name, message.confidence))
            elif isinstance(message, stream.Audio) and audio:
                start, samples = message.start, message.samples
                yield Block(start, samples, expected not in (None, start), is_clipped(samples))
                expected = start + len(samples)

    def close(self) -> None:
        with suppress(OSError):
            self._port.write(stream.STOP_AUDIO)

    def _reading(self, result: stream.Result) -> Iterator[Reading]:
        if result.model != self.hello.model or len(result.scores) != len(self.hello.labels):
            self._send(stream.SAY_HELLO)  # we have missed a switch
            return
        scores = {k: s / SCORE_ONE for k, s in zip(self.hello.labels, result.scores, strict=True)}
        prediction = Prediction(
            result.label,
            scores.get(result.label, result.confidence),  # exact, where the board's is rounded
            scores,
            result.start / SAMPLE_RATE,
            (result.start + result.count) / SAMPLE_RATE,
            reason=result.reason,
            heart_rate=result.heart_rate,
            breathing_rate=result.breathing_rate,
        )
        yield Reading(result.model, prediction, None)

    def _patience(self, window: int = 0) -> float:
        usual = _WORK_PATIENCE + _SLOWEST * window / SAMPLE_RATE
        return _URL_WORK_PATIENCE if self._behind_url else usual

    def _deadline(self, window: int) -> float:
        return self._waited + self._patience(window)

    def _greet(self) -> stream.Hello:
        began, texts = time.monotonic(), 0
        patience = _URL_PATIENCE if self._behind_url else _PATIENCE
        asked, restarted, rebooted = began - _ASK_EVERY, False, False
        while (now := time.monotonic()) < began + patience:
            if now >= asked + _ASK_EVERY and not restarted:
                self._send(stream.SAY_HELLO)
                asked = now
            messages = self._receive()
            if hello := self._first_hello(messages, lambda _: True):
                return hello
            for message in messages:
                if not isinstance(message, stream.Text):
                    patience, texts = self._patience(), 0
                elif "soft reboot" in message.line:
                    rebooted, patience = True, max(patience, min(self._patience(), _URL_PATIENCE))
                elif (texts := texts + 1) > _CHATTER:  # another program, and no slow one
                    patience = min(patience, _WORK_PATIENCE)
            if self.parser.unfinished == _PROMPT:
                if restarted and rebooted:
                    break
                if not restarted:
                    self._send(b"\x04")  # a soft reset, which starts main.py
                    restarted, rebooted = True, False
            elif self.parser.unfinished.endswith(stream.SAY_HELLO) and not restarted:
                self._send(b"\r")  # an echo: if that is the REPL, this brings a fresh prompt
        raise RuntimeFault(
            f"no stethoscope firmware answers on {self.name}{self._last_words()}; flash it first: "
            "stetho flash lung"
        )

    def _await_switch(self) -> stream.Hello:
        deadline = self._deadline(self.hello.window)
        while self._waited < deadline:
            if hello := self._first_hello(self._receive(), lambda h: h.model != self.hello.model):
                return hello
            self._require_running()
        raise RuntimeFault(f"the board on {self.name} does not switch its model; flash it again")

    def _first_hello(
        self, messages: list[stream.Message], fits: Callable[[stream.Hello], bool]
    ) -> stream.Hello | None:
        """Keeps the results, events and notices for later."""
        kept = stream.Result | stream.Event | stream.Notice
        self._early += [m for m in messages if isinstance(m, kept)]
        return next((m for m in messages if isinstance(m, stream.Hello) and fits(m)), None)

    def _messages(self) -> Iterator[stream.Message | None]:
        """None while nothing comes."""
        while self._early:
            yield self._early.popleft()
        while True:
            messages = [m for m in self._receive() if not isinstance(m, stream.Text)]
            yield from messages
            if not messages:
                yield None
            self._require_running()

    def _require_running(self) -> None:
        if self.parser.unfinished.startswith(_PROMPT):
            raise RuntimeFault(f"the firmware on {self.name} has stopped{self._last_words()}")

    def _last_words(self) -> str:
        return f" ({self._last_text[:200]})" if self._last_text else ""

    def _receive(self) -> list[stream.Message]:
        began = time.monotonic()
        with self._connected():
            messages = self.parser.feed(self._port.read(1 << 16))
        self._waited += min(time.monotonic() - began, 1)  # any more, and we were suspended
        for message in messages:
            if isinstance(message, stream.Text) and "Error" in message.line:
                # A syntax error is the REPL's answer to our own question mark.
                self._last_text = "" if "SyntaxError" in message.line else message.line
        return messages

    def _send(self, letter: bytes) -> None:
        with self._connected():
            self._port.write(letter)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except OSError:
            raise RuntimeFault(f"lost the board on {self.name}; check its cable") from None


@contextmanager
def open_board(name: str) -> Iterator[Board]:
    """A port, a pyserial URL, or "auto"."""
    name = find_port() if name == "auto" else name
    with open_port(name) as port:
        board = Board(port, name)
        try:
            yield board
        finally:
            board.close()
            if damage := board.parser.damage():
                warn(f"the stream from {name} was damaged ({damage})")
