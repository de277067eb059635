from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Words: TypeAlias = NDArray[np.int32]

def state_sizes() -> tuple[int, int]: ...
def frames(
    state: bytearray,
    settings: tuple[int, ...],
    tables: tuple[Words, ...],
    x: NDArray[np.int16],
    width: int,
    features: Words,
    clipped: Words,
    /,
) -> int: ...
def push(
    state: bytearray,
    plan: Words,
    samples: int,
    features: Words,
    clipped: Words,
    outputs: Words,
    chest: Words,
    events: NDArray[np.void],
    /,
) -> int: ...
def finish(state: bytearray, plan: Words, outputs: Words, events: NDArray[np.void], /) -> int: ...
def result(
    state: bytearray, plan: Words, recent: bool, features: Words, /
) -> tuple[int, int, tuple[int, int], int]: ...
def look(state: bytearray, /) -> tuple[int, list[int]]: ...
