"""Serves an exported model to the laptop. It is sent to a REPL, and never installed.

Bulk data comes in as base64, so that Ctrl-C keeps working, and a line at a time on request, so
that a UART's small buffer cannot overflow.
"""

import binascii
import gc
import hashlib
import json
import sys
import time
from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Iterator  # noqa: UP035


def receive(size: int, chunk: int) -> "Iterator[bytes]":
    while size:
        count = min(size, chunk)
        sys.stdout.write("?")
        yield binascii.a2b_base64(sys.stdin.buffer.read((count + 2) // 3 * 4))
        size -= count


def receive_file(path: str, size: int, chunk: int) -> None:
    with open(path, "wb") as file:
        for data in receive(size, chunk):
            file.write(data)


def file_digest(path: str) -> str:
    digest = hashlib.sha256()
    with open(path, "rb") as file:
        while data := file.read(512):
            digest.update(data)
    return binascii.hexlify(digest.digest()).decode()


class Session:
    """Takes room for samples before it imports the model, while the heap is in one piece."""

    def __init__(self, module: str, room: int) -> None:
        gc.collect()
        self.buffer = self.samples = memoryview(array("h", range(-(room // 2), room - room // 2)))
        self.model: Any = __import__(module, None, None, ["classify"])

    def select(self, count: int) -> None:
        self.samples = self.buffer[:count]

    def receive(self, chunk: int) -> None:
        at = 0
        for data in receive(2 * len(self.samples), chunk):
            part = array("h", data)
            self.samples[at : at + len(part)] = part
            at += len(part)

    def classify(self) -> None:
        """Prints the microseconds, the free bytes, and the fields of the host's Outcome."""
        gc.collect()
        self._judge(lambda: self.model.classify(self.samples), len(self.samples), [gc.mem_free()])

    def _judge(self, call: "Any", heard: int, extra: "list[int]") -> None:
        model = self.model
        answer: list[Any] = [1]  # too short
        start = time.ticks_us()
        try:
            result = call()
        except ValueError:
            if heard >= model.MIN_SAMPLES:
                raise
        else:
            answer = [2] if result is None else [0, list(result.features), result.scores]  # silent
            if result:
                answer += [result.index, model.REASONS.index(result.reason), result._beat]
                answer.append(getattr(result, "_breathing", 0))  # an older export has none
        print(json.dumps([time.ticks_diff(time.ticks_us(), start)] + extra + answer))

    def start(self, waived: bool) -> None:
        """Opens a stream, and prints the free bytes."""
        self.stream: Any = None
        gc.collect()
        self.stream, self.heard = self.model.Stream(), 0
        if waived:
            self.stream._waive()
        gc.collect()
        print(gc.mem_free())

    def push(self, finish: bool = False) -> None:
        """Or finishes. Prints the microseconds, and the fields of each of the host's Events."""
        events = []
        start = time.ticks_us()
        if finish:
            self.stream.finish()
        else:
            self.stream.push(self.samples)
            self.heard += len(self.samples)
        while event := self.stream.next_event():
            events.append([event.start, event.end, event.index, event._score])
        print(json.dumps([time.ticks_diff(time.ticks_us(), start), events]))

    def read(self, recent: bool) -> None:
        self._judge(self.stream.recent if recent else self.stream.read, self.heard, [])

    def digest(self) -> None:
        print(binascii.hexlify(hashlib.sha256(self.samples).digest()).decode())

    def send(self) -> None:
        for at in range(0, len(self.samples), 192):
            sys.stdout.write(binascii.b2a_base64(bytes(self.samples[at : at + 192])))
        print()
