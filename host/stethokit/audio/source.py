"""What every decoder gives, and the limits that it is held to."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..base.errors import StethoError

Block: TypeAlias = NDArray[np.float64]  # a column for each channel, with 1.0 as full scale

MIN_RATE, MAX_RATE = 1000, 768_000
MAX_CHANNELS = 64
MAX_HOURS = 8  # a night, which takes 460 MB
MAX_VALUES = 3 * 10**9  # over all channels: as long, in stereo at 48 kHz
EMPTY = "the recording is empty: it has a header and no samples"

_BLOCK_VALUES = 1 << 18
_TOO_MANY = f"it has more samples than the limit of {MAX_VALUES:,}; resample or divide it"


@dataclass
class Source:
    """An open recording."""

    rate: int
    channels: int
    read: Callable[[int], Block]  # up to that many frames, and none at the end
    frames: int | None = None  # as its header says
    damage: str | None = None  # what is wrong with a file that can still be read

    def __post_init__(self) -> None:
        if not MIN_RATE <= self.rate <= MAX_RATE:
            raise StethoError(
                f"its sample rate is {self.rate:,} Hz; the limits are {MIN_RATE:,} and {MAX_RATE:,}"
            )
        if not 0 < self.channels <= MAX_CHANNELS:
            raise StethoError(f"it has {self.channels} channels; the limit is {MAX_CHANNELS}")
        if (hours := (self.frames or 0) / self.rate / 3600) > MAX_HOURS:
            raise StethoError(f"its header says {hours:,.1f} hours; the limit is {MAX_HOURS}")
        if (self.frames or 0) * self.channels > MAX_VALUES:
            raise StethoError(_TOO_MANY)

    def blocks(self) -> Iterator[Block]:
        count = 0
        while len(block := self.read(_BLOCK_VALUES // self.channels)):
            count += len(block)
            if count > MAX_HOURS * 3600 * self.rate:
                raise StethoError(f"longer than the limit of {MAX_HOURS} hours")
            if count * self.channels > MAX_VALUES:
                raise StethoError(_TOO_MANY)
            yield block
        if self.frames and count < self.frames:
            self.damage = f"cut short or damaged: its header says {self.frames / self.rate:,.2f} s"


Decoder: TypeAlias = Callable[[], AbstractContextManager[Source]]  # starts from the beginning
