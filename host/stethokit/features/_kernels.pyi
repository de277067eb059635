from typing import Any

from numpy.typing import NDArray

def normalise(samples: NDArray[Any], /) -> bool: ...
def faults(samples: NDArray[Any], /) -> int: ...
def murmur(samples: NDArray[Any], sounds: NDArray[Any], out: NDArray[Any], /) -> None: ...
def extract(
    kernel: str,
    samples: NDArray[Any],
    rows: NDArray[Any],
    constants: NDArray[Any],
    work: NDArray[Any],
    out: NDArray[Any],
    /,
) -> None: ...
