"""Everything that an export holds, from samples to label, in a form that needs no host."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from .defines import round_up, size_of
from .errors import StethoError
from .layers import Classifier
from .names import require_name
from .stream import StreamDesign

SAMPLE_RATE = 8000
MIN_SAMPLES = 512
POOR_SIGNAL = "poor-signal"  # the label after the classes
REASONS = (None, "silence", "lost-contact", "clipping", "noise")  # device/c/monitor/quality.h
STREAM_REASONS = (*REASONS, "not-a-chest", "no-heartbeat")  # device/c/stream/pooling.h


class Status(IntEnum):
    """What `classify` returns in C."""

    OK = 0
    TOO_SHORT = 1
    SILENT = 2  # only without a classifier; with one, silence is a poor signal


@dataclass(frozen=True)
class FeatureCall:
    """One call of a feature kernel. device/c/core/plan.h explains the fields."""

    kernel: str
    rows: tuple[tuple[int, int], ...]
    constants: tuple[int, ...]
    work: int
    columns: tuple[str, ...]
    # For a family without a kernel: why it has none, and what the host does instead.
    refusal: str = ""
    on_host: Callable[[NDArray[np.int16]], NDArray[np.int32]] | None = field(
        default=None, compare=False
    )


@dataclass(frozen=True)
class Outcome:
    """What one call of an export gives. Without a good status, the rest is as it is here."""

    status: Status
    features: tuple[int, ...] = ()
    scores: tuple[int, ...] = ()
    label: int = -1
    reason: int = 0
    heart_rate: tuple[int, int] = (0, 0)  # tenths of a beat a minute, and a confidence
    breathing_rate: int = 0  # tenths of a breath a minute
    cost: Mapping[str, float] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Event:
    """A sound that a stream found. Times are in samples since its start."""

    start: int
    end: int
    kind: int  # an index into the design's events
    confidence: int  # Q15


@dataclass(frozen=True)
class Check:
    """A test vector inside an export. Its input is `pattern`, repeated to `count` samples."""

    name: str
    pattern: NDArray[np.int16]
    count: int
    normalised_crc: int
    outcome: Outcome


@dataclass(frozen=True)
class StreamCheck:
    """A stream model's test vector. Its input is `parts`, over and over, up to `count` samples.

    A part is a pattern, by its index, and how many samples are filled by repeating it. Each
    repeat is one push.
    """

    name: str
    patterns: tuple[NDArray[np.int16], ...]  # the same for all the checks of a program
    parts: tuple[tuple[int, int], ...]
    count: int
    waived: bool
    digests: tuple[int, ...]  # of the frame features, the network and the chest check
    events: int  # the checksum of each one's start, end, kind and confidence
    beats: int  # pushes after which it was in a beat
    recent: Outcome  # before the stream is finished
    outcome: Outcome


@dataclass(frozen=True)
class Program:
    """Without a classifier, it stops at the features. A stream model has `stream`, and no calls."""

    name: str
    window: int
    calls: tuple[FeatureCall, ...]
    labels: tuple[str, ...] = ()
    classifier: Classifier | None = None
    checks: tuple[Check, ...] | tuple[StreamCheck, ...] = ()
    fingerprint: str = ""
    gate: int = 0  # bit i - 1 turns on the check for reasons[i]
    focus: int = -1  # the class that pooling looks past, or -1; see device/c/monitor/verdict.h
    heart_rate: FeatureCall | None = None
    stream: StreamDesign | None = None

    def __post_init__(self) -> None:
        require_name(self.name)

    @property
    def reasons(self) -> tuple[str | None, ...]:
        return STREAM_REASONS if self.stream else REASONS

    @property
    def events(self) -> tuple[str, ...]:
        """The kinds of sound that it finds."""
        return self.stream.events if self.stream else ()

    @property
    def gives_heart_rate(self) -> bool:
        return self.stream.beats if self.stream else self.heart_rate is not None

    @property
    def gives_breathing_rate(self) -> bool:
        return bool(self.stream and self.stream.rules.breathing)

    @property
    def rates(self) -> tuple[str, ...]:
        """The names of those that it gives."""
        given = {"heart rate": self.gives_heart_rate, "breathing rate": self.gives_breathing_rate}
        return tuple(name for name, gives in given.items() if gives)

    @property
    def stream_macros(self) -> dict[str, int]:
        """What fits the structs of device/c/stream to a stream model."""
        assert self.stream
        return {
            "SK_MAX_FRAME": self.stream.frontend.size,
            "SK_FRAME_FEATURES": len(self.stream.frontend.columns),
            "SK_OUTPUTS": self.stream.heads.outputs,
            "SK_CLIP_HEADS": len(self.stream.clip_heads),
            "SK_EVENT_HEADS": max(len(self.stream.event_heads), 1),
            "SK_CLASSES": len(self.labels),
            "SK_BREATHING": int(self.gives_breathing_rate),
        }

    @property
    def state_bytes(self) -> int:
        """The size of a stream model's NAME_stream."""
        assert self.stream
        size = size_of("stream/stream", "sk_stream", self.stream_macros)
        return round_up(size + 2 * self.stream.history_size, 8)

    @property
    def buffer_samples(self) -> int:
        """How many samples the caller must hold at once. A stream takes them as they come."""
        return 0 if self.stream else self.window

    @property
    def table_bytes(self) -> int:
        """The size of all its weights on the device."""
        return sum(part.table_bytes for part in (self.classifier, self.stream) if part)

    @property
    def columns(self) -> list[str]:
        if self.stream:
            return self.stream.columns
        return [column for call in self.calls for column in call.columns]

    @property
    def all_calls(self) -> tuple[FeatureCall, ...]:
        return (*self.calls, self.heart_rate) if self.heart_rate else self.calls

    @property
    def work(self) -> int:
        """Words of scratch space. The families take turns with it."""
        return max([1, *(call.work for call in self.all_calls)])

    @property
    def kernels(self) -> list[str]:
        """The device sources that it calls, as paths without an ending."""
        for call in self.calls:
            if call.refusal:
                raise StethoError(call.refusal)
        layers = [f"layers/{name}" for name in self.classifier.kernels] if self.classifier else []
        if self.stream:
            networks = [f"stream/{name}" for name in self.stream.network_kernels]
            return [*networks, "stream/stream", *layers]
        names = [f"features/{call.kernel}" for call in self.calls]
        names += layers
        names += ["monitor/quality", "monitor/verdict"] if self.classifier else []
        names += ["monitor/heart_rate"] if self.heart_rate else []
        return ["core/normalise", *dict.fromkeys(names)]
