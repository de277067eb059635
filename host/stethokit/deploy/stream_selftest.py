"""The test vectors that a stream model's export carries.

Seconds of sound are played from a few short patterns, so they take little flash and no buffer.
"""

from collections.abc import Iterator
from dataclasses import astuple
from itertools import cycle
from typing import TypeAlias

from stethokit_codegen.program import SAMPLE_RATE, Event, Program, StreamCheck

from ..audio import Samples
from ..audio.synthesis import chest_patterns
from ..runtimes.native_stream import NativeStream

Parts: TypeAlias = tuple[tuple[str, int], ...]  # a pattern, and the samples that it fills

_HEARTBEAT: Parts = (("S1", 400), ("breath", 1700), ("S2", 240), ("hush", 2900))
_BREATH: Parts = (
    *(("hush", 900), ("breath", 2500), ("crackle", 2400), ("breath", 1200)),
    *(("hush", 1500), ("wheeze", 4000)),
)


def stream_checks(program: Program) -> tuple[StreamCheck, ...]:
    """The first passes the end of a window, and reaches the classifier whatever it sounds like."""
    assert program.stream
    chest = _HEARTBEAT if program.stream.beats else _BREATH
    long = max(program.window, 2 * SAMPLE_RATE) + 1000
    plans: list[tuple[str, Parts, int, bool]] = [
        ("a chest, with the checks of the signal off", chest, long, True),
        ("a chest, with them on", chest, 2400, False),
        ("full scale", (("full scale", 1500),), 1500, False),
        ("silence", (("silence", 777),), 777, False),
    ]
    used = {pattern for _, parts, _, _ in plans for pattern, _ in parts}
    patterns = {name: samples for name, samples in chest_patterns().items() if name in used}
    return tuple(_record(program, patterns, *plan) for plan in plans)


def _record(
    program: Program,
    patterns: dict[str, Samples],
    name: str,
    parts: Parts,
    count: int,
    waived: bool,
) -> StreamCheck:
    stream, events, beats = NativeStream(program, waived), [], 0
    for samples in _pushes(patterns, parts, count):
        events += stream.push(samples)
        beats += stream.in_beat()
    recent = stream.recent()
    events += stream.finish()
    return StreamCheck(
        name,
        tuple(patterns.values()),
        tuple((list(patterns).index(pattern), length) for pattern, length in parts),
        count,
        waived,
        tuple(stream.probe()[:3]),
        _checksum(events),
        beats,
        recent,
        stream.read(),
    )


def _checksum(events: list[Event]) -> int:
    """As the self-tests compute it."""
    total = 0
    for event in events:
        for value in astuple(event):
            total = (total * 8191 + value) & 0x3FFFFFFF
    return total


def _pushes(patterns: dict[str, Samples], parts: Parts, left: int) -> Iterator[Samples]:
    for name, length in cycle(parts):
        pattern, count = patterns[name], min(length, left)
        yield from (pattern[: count - at] for at in range(0, count, len(pattern)))
        if not (left := left - count):
            return
