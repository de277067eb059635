"""Drives harness/serve.c, wherever that runs."""

from abc import abstractmethod
from dataclasses import replace
from enum import IntEnum
from pathlib import Path

import numpy as np

from stethokit_codegen.export import c_library
from stethokit_codegen.program import Event, Outcome, Program, Status

from ..audio import Samples
from ..features.tracking import EVENT
from .base import Cost, QueuedStream, Runner, Stream

HARNESS = Path(__file__).parent / "harness"

_NO_SAMPLES = np.zeros(0, np.int16)


class Request(IntEnum):
    """As in serve.c."""

    CLASSIFY = 0
    START = 1
    START_WAIVED = 2
    PUSH = 3
    FINISH = 4
    READ = 5
    RECENT = 6
    PROBE = 7
    IN_BEAT = 8


def served_sources(program: Program) -> dict[str, str]:
    """The export under the name `model`, and serve.c."""
    library = c_library(replace(program, name="model", checks=()))
    return library | {"serve.c": (HARNESS / "serve.c").read_text("utf-8")}


class Served(Runner):
    """A runtime for the C export need only call `serve`, and show what became of the samples."""

    def __init__(self, program: Program) -> None:
        self.program = program

    @abstractmethod
    def serve(self, request: Request, samples: Samples) -> tuple[list[int], Cost]:
        """The words of the answer, and what it cost."""

    def run(self, samples: Samples) -> Outcome:
        answer, cost = self.serve(Request.CLASSIFY, samples)
        return replace(_outcome(self.program, answer), cost=cost)

    def stream(self, waived: bool = False) -> Stream:
        self.serve(Request.START_WAIVED if waived else Request.START, _NO_SAMPLES)
        return _ServedStream(self)


class _ServedStream(QueuedStream):
    def __init__(self, runner: Served) -> None:
        super().__init__(runner.program)
        self._runner = runner

    def _ask(self, request: Request, samples: Samples = _NO_SAMPLES) -> list[int]:
        answer, cost = self._runner.serve(request, samples)
        self._spend(cost)
        return answer

    def _push(self, samples: Samples) -> list[Event]:
        return _events(self._ask(Request.PUSH, samples))

    def finish(self) -> list[Event]:
        return _events(self._ask(Request.FINISH))

    def read(self) -> Outcome:
        return _outcome(self._runner.program, self._ask(Request.READ))

    def recent(self) -> Outcome:
        return _outcome(self._runner.program, self._ask(Request.RECENT))

    def in_beat(self) -> bool:
        return bool(self._ask(Request.IN_BEAT)[0])

    def probe(self) -> list[int]:
        return self._ask(Request.PROBE)


def _events(answer: list[int]) -> list[Event]:
    return [Event(*fields) for fields in np.array(answer, "<i4").view(EVENT).tolist()]


def _outcome(program: Program, answer: list[int]) -> Outcome:
    """From a status and the words of the export's result struct."""
    status, label, reason, rate, confidence, *rest, breathing = answer
    if status:
        return Outcome(Status(status))
    scores, features = rest[: len(program.labels)], rest[len(program.labels) :]
    heart = rate, confidence
    return Outcome(Status.OK, tuple(features), tuple(scores), label, reason, heart, breathing)
