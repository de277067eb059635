"""What the firmware prints: a JSON object a line, among whatever else reaches the port."""

import base64
import json
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

import numpy as np

from stethokit_codegen.layers import SCORE_ONE

from ..audio import Samples
from ..base.errors import RuntimeFault

VERSION = 1
MAX_LINE = 1 << 17  # bytes: room for a hello with the most and longest labels

# What the firmware obeys.
SAY_HELLO, START_AUDIO, STOP_AUDIO, NEXT_MODEL = b"?", b"s", b"x", b"n"
NO_AUDIO = "no-audio"  # the code of the notice with which it refuses START_AUDIO

_MAX_NUMBER = 1 << 53

T = TypeVar("T")


@dataclass(frozen=True)
class Hello:
    model: str
    models: tuple[str, ...]
    labels: tuple[str, ...]
    window: int
    rate: int
    fingerprint: str
    events: tuple[str, ...] = ()  # that the model can find


@dataclass(frozen=True)
class Result:
    model: str
    start: int
    count: int
    label: str
    confidence: float
    scores: tuple[int, ...]  # Q15, in the order of the hello's labels
    reason: str | None
    heart_rate: float | None
    lost: int  # samples, since the board started
    took_ms: float
    free: int
    dropped: int = 0  # lines, since the board started
    breathing_rate: float | None = None


@dataclass(frozen=True)
class Event:
    model: str
    name: str
    start: int  # in samples, as a result's
    end: int
    confidence: float


@dataclass(frozen=True, eq=False)
class Audio:
    sequence: int
    start: int  # lost samples count too
    samples: Samples


@dataclass(frozen=True)
class Notice:
    message: str
    code: str | None = None


@dataclass(frozen=True)
class Text:
    """A line that is no message, such as MicroPython's banner or a traceback."""

    line: str


Message: TypeAlias = Hello | Result | Event | Audio | Notice | Text


class _BadChecksum(ValueError):
    pass


class Parser:
    """Takes the port's bytes in pieces of any size. A damaged line costs only itself."""

    def __init__(self) -> None:
        self.bad_checksums = 0
        self.gaps = 0  # breaks in the sequence of good audio messages
        self.malformed = 0  # lines that began as a message and were none, or were too long
        self.unfinished = b""  # what has come since the last line ended, such as a prompt
        self._overlong = False
        self._sequence: int | None = None

    def feed(self, data: bytes) -> list[Message]:
        return [message for line in self._lines(data) if (message := self._parse(line))]

    def damage(self) -> str:
        """In words. Empty if there was none."""
        counts = {
            "bad checksums": self.bad_checksums,
            "gaps in the audio": self.gaps,
            "unreadable lines": self.malformed,
        }
        return ", ".join(f"{kind}: {count}" for kind, count in counts.items() if count)

    def _lines(self, data: bytes) -> Iterator[bytes]:
        *lines, self.unfinished = (self.unfinished + data).split(b"\n")
        for line in lines:
            if self._overlong or len(line) > MAX_LINE:
                self._overlong = False
                self.malformed += 1
            else:
                yield line
        if len(self.unfinished) > MAX_LINE:
            self.unfinished, self._overlong = b"", True

    def _parse(self, data: bytes) -> Message | None:
        line = data.decode(errors="replace").strip()
        bare = line.removeprefix(">>> ")
        if not bare.startswith("{"):
            return Text(line) if line else None
        try:
            fields = json.loads(bare)
            version = _whole(fields["version"], least=1)
            read = _READERS.get(_text(fields["type"])) if version == VERSION else None
            message = read(fields) if read else None  # a type that we do not know is skipped
        except _BadChecksum:
            self.bad_checksums += 1
            return None
        except (ValueError, KeyError, RecursionError):
            self.malformed += 1
            return None
        if version > VERSION:
            raise RuntimeFault(
                f"the board speaks stream version {version}, newer than the {VERSION} that this "
                "stethokit reads; upgrade stethokit, or flash the board again"
            )
        if isinstance(message, Audio):
            self.gaps += self._sequence is not None and message.sequence != self._sequence + 1
            self._sequence = message.sequence
        return message


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError("not a text")
    return value


def _number(value: Any, least: int = 0, most: int = _MAX_NUMBER) -> float:
    if type(value) not in (int, float) or not least <= value <= most:
        raise ValueError("not a number in range")
    return float(value)


def _whole(value: Any, least: int = 0, most: int = _MAX_NUMBER) -> int:
    if type(value) is not int or not least <= value <= most:
        raise ValueError("not a whole number in range")
    return value


def _each(read: Callable[[Any], T], values: Any) -> tuple[T, ...]:
    if not isinstance(values, list):
        raise ValueError("not a list")
    return tuple(map(read, values))


def _hello(fields: dict[str, Any]) -> Hello:
    return Hello(
        _text(fields["model"]),
        _each(_text, fields["models"]),
        _each(_text, fields["labels"]),
        _whole(fields["window"], least=1),
        _whole(fields["rate"], least=1),
        _text(fields["fingerprint"]),
        _each(_text, fields.get("events", [])),
    )


def _result(fields: dict[str, Any]) -> Result:
    return Result(
        _text(fields["model"]),
        _whole(fields["start"]),
        _whole(fields["count"]),
        _text(fields["label"]),
        _number(fields["confidence"], most=1),
        _each(lambda score: _whole(score, most=SCORE_ONE), fields["scores"]),
        None if fields["reason"] is None else _text(fields["reason"]),
        None if fields["heart_rate"] is None else _number(fields["heart_rate"]),
        _whole(fields["lost"]),
        _number(fields["took_ms"]),
        _whole(fields["free"]),
        _whole(fields.get("dropped", 0)),
        None if fields.get("breathing_rate") is None else _number(fields["breathing_rate"]),
    )


def _event(fields: dict[str, Any]) -> Event:
    start = _whole(fields["start"])
    return Event(
        _text(fields["model"]),
        _text(fields["event"]),
        start,
        _whole(fields["end"], least=start),
        round(_number(fields["confidence"], most=1) * SCORE_ONE) / SCORE_ONE,  # from seven digits
    )


def _notice(fields: dict[str, Any]) -> Notice:
    return Notice(_text(fields["message"]), _text(fields["code"]) if "code" in fields else None)


def _audio(fields: dict[str, Any]) -> Audio:
    data = base64.b64decode(_text(fields["data"]), validate=True)
    if zlib.crc32(data) != _whole(fields["crc"]):
        raise _BadChecksum
    samples = np.frombuffer(data, "<i2").astype(np.int16)
    return Audio(_whole(fields["sequence"]), _whole(fields["start"]), samples)


_READERS: dict[str, Callable[[dict[str, Any]], Message]] = {
    "hello": _hello,
    "result": _result,
    "audio": _audio,
    "event": _event,
    "notice": _notice,
}
