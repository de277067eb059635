"""The table of a network's outputs. device/c/stream/tracker.h reads them in the same order."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

HEART_STATES = ("S1", "systole", "S2", "diastole")


class Head(NamedTuple):
    """Some neighbouring outputs with one job. A model without that job has an empty head."""

    name: str
    columns: tuple[str, ...]
    outputs: slice
    lag: int  # frames that the network hears beyond a sound before this head speaks of it


class Heads(NamedTuple):
    clip: Head  # a logit for each sound, which is pooled for the verdict
    event: Head  # a logit for each sound that is marked in time
    state: Head  # the four states of the heart's cycle
    beat: Head  # S1 with no lag, which can light an LED

    @classmethod
    def of(cls, sounds: Sequence[str], events: Sequence[str], beats: bool, lag: int) -> Self:
        table = (
            (tuple(sounds), 0),
            (tuple(events), lag),
            (HEART_STATES if beats else (), lag),
            (("S1 now",) if beats else (), 0),
        )

        def heads() -> Iterator[Head]:
            start = 0
            for name, (columns, late) in zip(cls._fields, table, strict=True):
                yield Head(name, columns, slice(start, start + len(columns)), late)
                start += len(columns)

        return cls(*heads())

    @property
    def outputs(self) -> int:
        return sum(len(head.columns) for head in self)
