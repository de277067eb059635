"""Finds and names the first value in which a runtime differs from the host."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from stethokit_codegen.program import Outcome, Program

from ..audio import Samples, sample_digest
from ..runtimes.base import Runner


@dataclass(frozen=True)
class Mismatch:
    """The first value that differs in one vector."""

    vector: str
    stage: str  # docs/export.md lists them
    where: str
    expected: int | None
    got: int | None

    def __str__(self) -> str:
        place = f"{self.stage}, {self.where}" if self.where else self.stage
        return (
            f"{self.vector}: first difference in {place}: expected {self.expected}, got {self.got}"
        )


class Stage(NamedTuple):
    name: str
    place: Callable[[int], str]  # of a value, by its index
    expected: Sequence[int]
    got: Sequence[int]


def first_mismatch(vector: str, stages: Iterable[Stage]) -> Mismatch | None:
    for stage in stages:
        for at, (ours, theirs) in enumerate(zip_longest(stage.expected, stage.got)):
            if ours != theirs:
                return Mismatch(vector, stage.name, stage.place(at), ours, theirs)
    return None


def named(*names: str) -> Callable[[int], str]:
    return lambda index: names[index] if index < len(names) else "one too many"


def buffer_stages(name: str, expected: Samples, runner: Runner) -> Iterator[Stage]:
    """What the runner's last run left in its sample buffer."""
    if runner.normalised_digest() != sample_digest(expected):
        yield Stage(name, "sample {}".format, expected.tolist(), runner.normalised().tolist())


def result_stages(program: Program, expected: Outcome, got: Outcome) -> list[Stage]:
    """The status is the first."""
    features = "pooled features" if program.stream else "features"
    return [
        Stage("status", named(""), [int(expected.status)], [int(got.status)]),
        Stage("signal quality", named(""), [expected.reason], [got.reason]),
        Stage(features, named(*program.columns), expected.features, got.features),
        Stage("scores", named(*program.labels), expected.scores, got.scores),
        Stage("label", named(""), [expected.label], [got.label]),
        Stage("heart rate", named("tenths", "confidence"), expected.heart_rate, got.heart_rate),
        Stage("breathing rate", named("tenths"), [expected.breathing_rate], [got.breathing_rate]),
    ]
