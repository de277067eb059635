"""A stream on the host itself: the built-in C, with the integer networks run by NumPy."""

import numpy as np

from stethokit_codegen.program import Event, Outcome, Program
from stethokit_codegen.stream import CHEST_OUTPUTS, StreamDesign

from ..audio import Samples
from ..features.frames import Framer, Frames, Words
from ..features.tracking import Outputs, Tracker
from .base import Stream

_PIECE = 1024  # frames that go through the networks together


class Networks:
    """A design's networks, with their histories."""

    def __init__(self, design: StreamDesign) -> None:
        self._design = design
        self._histories = {name: network.start() for name, network in design.networks.items()}

    def __call__(self, frames: Frames) -> Outputs:
        network, chest = (self._run(name, frames.features) for name in ("network", "chest_check"))
        return Outputs(*frames, network, chest, tail=network[:0])

    def tail(self) -> Words:
        """The outputs for the frames of zeros that end a stream."""
        shape = self._design.lag, len(self._design.frontend.columns)
        return self._run("network", np.zeros(shape, np.int32))

    def _run(self, name: str, features: Words) -> Words:
        if not (network := self._design.networks.get(name)):
            return np.zeros((len(features), CHEST_OUTPUTS), np.int32)
        outputs = np.empty((len(features), network.outputs), np.int32)
        for at in range(0, len(features), _PIECE):
            piece = features[at : at + _PIECE].astype(np.int64)
            outputs[at : at + _PIECE] = network.run(piece, self._histories[name])
        return outputs


def run_networks(design: StreamDesign, frames: Frames) -> Outputs:
    """Over a whole recording, from a cold start."""
    networks = Networks(design)
    return networks(frames)._replace(tail=networks.tail())


class NativeStream(Stream):
    def __init__(self, program: Program, waived: bool = False) -> None:
        assert program.stream
        self.trace: list[Words] | None = None  # if a list, it gains the values of every frame
        self._program, self._design = program, program.stream
        self._start(waived)

    def _start(self, waived: bool) -> None:
        self._framer, self._networks = Framer(self._design.frontend), Networks(self._design)
        self._tracker, self._finished = Tracker(self._program, waived), False
        self._latest = [0] * sum(map(len, self._design.probe_columns.values()))

    def push(self, samples: Samples) -> list[Event]:
        if self._finished and len(samples):
            self._start(waived=False)
        outputs = self._networks(self._framer(samples))
        stages = outputs.features, outputs.network, outputs.chest
        if len(outputs.features):
            self._latest = np.concatenate([values[-1] for values in stages]).tolist()
        if self.trace is not None:
            self.trace.append(np.hstack(stages))
        return self._tracker.push(outputs, len(samples))

    def finish(self) -> list[Event]:
        self._finished = True
        return self._tracker.finish(self._networks.tail())

    def read(self) -> Outcome:
        return self._tracker.read()

    def recent(self) -> Outcome:
        return self._tracker.read(recent=True)

    def in_beat(self) -> bool:
        return self._tracker.in_beat()

    def probe(self) -> list[int]:
        return self._tracker.digests() + self._latest
