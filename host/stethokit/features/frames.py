"""The frame features of stream models, from the device's own C."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from stethokit_codegen.stream import Frontend
from stethokit_codegen.stream.network import VALUE_BITS

from ..audio import Samples, Sound, as_samples
from ..base.errors import unknown
from . import _stream

Words: TypeAlias = NDArray[np.int32]

# Stored models depend on these numbers, so a new definition needs a new name.
FRONTENDS = {
    "lung": Frontend(  # 64 ms every 32, in bins of 15.6 Hz
        "lung",
        size=256,
        hop=128,
        memory=96,
        band_edges=(
            *(3, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 22, 24, 26),
            *(29, 32, 35, 38, 42, 46, 50, 55, 60, 66, 73, 81, 90, 101, 114),
        ),
        range_edges=(5, 12, 22, 40, 80),
    ),
    "heart": Frontend(  # 32 ms every 20, in bins of 31.25 Hz
        "heart",
        size=128,
        hop=80,
        memory=128,
        band_edges=(1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 17, 20, 24, 29, 40, 57),
    ),
}


class Frames(NamedTuple):
    features: Words  # Q8, a row for each frame
    clipped: Words  # how many of a frame's samples lie at the extremes, or -1 for silence


class Framer:
    """Takes samples as they come."""

    def __init__(self, frontend: Frontend) -> None:
        self._frontend = frontend
        self._state = bytearray(_stream.state_sizes()[0])

    def __call__(self, samples: Samples) -> Frames:
        """The frames that these samples complete."""
        frontend, width = self._frontend, len(self._frontend.columns)
        most = len(samples) // frontend.frame_samples + 1
        features, clipped = np.zeros((most, width), np.int32), np.empty(most, np.int32)
        plan = tuple(frontend.settings.values()), tuple(frontend.tables.values())
        x = np.ascontiguousarray(samples, np.int16)
        count = _stream.frames(self._state, *plan, x, width, features, clipped)
        return Frames(features[:count], clipped[:count])


def frontend_named(name: str) -> Frontend:
    if name not in FRONTENDS:
        raise unknown("kind of frame", name, FRONTENDS)
    return FRONTENDS[name]


def frames(sound: Sound, kind: str) -> NDArray[np.float32]:
    """The frame features that a device computes from the start of a sound: frames x features.

    sound: a file, or an array of samples at 8 kHz.
    kind: "lung", for 78 features every 32 ms, or "heart", for 42 every 20 ms.
    """
    features = Framer(frontend_named(kind))(as_samples(sound)).features
    return np.asarray(features / 2**VALUE_BITS, np.float32)
